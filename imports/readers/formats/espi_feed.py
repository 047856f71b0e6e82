"""A Green Button (NAESB ESPI) feed's entries and links, and one meter's series made into one."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import IO, NamedTuple

import numpy as np

from imports.readers import limits
from imports.readers.cells.quantities import NO_VALUE, Columns
from imports.readers.containers.xml_walk import BadXml, walk_xml
from imports.readers.formats.registers import Placed
from imports.readers.report import Report, quoted
from leafkit.errors import give
from leafkit.intervals import Quality
from leafkit.spans import HOUR

_KINDS = ("UsagePoint", "MeterReading", "ReadingType", "IntervalBlock", "LocalTimeParameters")
_WITH_FIELDS = ("entry", "ReadingType", "ServiceCategory", "LocalTimeParameters")
_ATOM_FIELDS = ("id", "title", "published", "updated")
_WHOLE = re.compile(r"\+?([0-9]{1,12})(\.0*)?")
_VALUE = re.compile(r"([-+]?[0-9]{1,18})(?:\.([0-9]{0,18}))?")
NO_QUALITY = -1
NOT_A_READING = 3  # graver than any Quality
# QualityOfReading. Forecast and weather-normalised values were never metered.
_QUALITIES: dict[str, int] = {"7": Quality.EDITED, "12": NOT_A_READING, "15": NOT_A_READING}
_QUALITIES |= dict.fromkeys(("0", "14", "17", "18", "19"), Quality.ACTUAL)
_WORDED = {"actual": "0", "valid": "0", "edited": "7"}
# PhaseCodeKind. The whole meter is no phase, ABC, ABCN, s12 or either s12N.
_WHOLE_METER = ("0", "224", "225", "768", "769", "784")
_PHASES = {"128": "A", "129": "A", "64": "B", "65": "B", "32": "C", "33": "C"}
_PHASES |= {"528": "s1", "256": "s2", "272": "s2"}
_PHASES["512"] = "s1"  # not in the schema, which has s2 alone but no s1 alone
_COMPLETE = (["A", "B", "C"], ["s1", "s2"])


def quality_of(code: str) -> int:
    """Whatever is not known to be a measurement counts as an estimate."""
    return _QUALITIES.get(code, Quality.ESTIMATED) if code else NO_QUALITY


@dataclass(eq=False)
class FeedEntry:
    line: int
    kind: str = ""
    href: str = ""
    up: str = ""
    related: list[str] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)
    # start, seconds, the value's digits, its decimal places, quality, line, intervals after start
    readings: Columns = field(default_factory=lambda: Columns(7))


def _address(href: str) -> str:
    return href.strip().rpartition("/resource/")[2].strip("/")


class Feed:
    def __init__(self, file: IO[bytes], report: Report) -> None:
        self.entries: dict[str, list[FeedEntry]] = {kind: [] for kind in _KINDS}
        self._report = report
        self._entry = FeedEntry(1)
        self._reading: dict[str, str] | None = None
        self._line = self._count = self._position = 0
        self._block_start = ""
        try:
            walk_xml(file, self._start, self._end)
        except BadXml as error:
            report.stop(error.line, str(error))
        self._by_address: dict[tuple[str, str], list[FeedEntry]] = defaultdict(list)
        self._by_related: dict[tuple[str, str], list[FeedEntry]] = defaultdict(list)
        for kind, entries in self.entries.items():
            for entry in entries:
                self._by_address[kind, entry.href].append(entry)
                for href in entry.related:
                    self._by_related[kind, href].append(entry)

    def _start(self, path: list[str], attributes: dict[str, str], line: int) -> None:
        name = path[-1]
        if name == "IntervalBlock":
            self._block_start, self._position = "", 0
        if name == "IntervalReading":
            self._reading, self._line = {}, line
        elif name == "entry":
            self._entry = FeedEntry(line)
        elif name == "link" and path[-2:-1] == ["entry"]:
            href, relation = _address(attributes.get("href", "")), attributes.get("rel")
            if relation == "self":
                self._entry.href = href
            elif relation == "up":
                self._entry.up = href
            elif relation == "related" and href:
                self._entry.related.append(href)
        elif name in _KINDS and self._entry.kind != name and not set(path[:-1]) & set(_KINDS):
            if self._entry.kind:
                self._entry = FeedEntry(line)
            self._entry.kind = name
            self.entries[name].append(self._entry)
            if len(self.entries[name]) > limits.XML_ENTRIES:
                self._report.stop(line, f"a feed may have at most {limits.XML_ENTRIES:,} entries")

    def _end(self, path: list[str], text: str) -> None:
        name, reading = path[-1], self._reading
        if reading is None:
            parent = path[-2] if len(path) > 1 else ""
            if text and parent in _WITH_FIELDS:
                self._entry.fields[name] = text
            elif (parent, name) == ("interval", "start"):
                self._block_start = text
            elif text and name in ("unitOfMeasure", "secondsPerInterval"):
                # Not ESPI's, but Duke Energy writes them in a block that has no ReadingType.
                self._entry.fields[name] = text
        elif name == "IntervalReading":
            self._add(reading)
            self._reading = None
        elif name in ("quality", "readingQuality") and text:
            name, text = "quality", _WORDED.get(text.casefold(), text)
            reading[name] = max(reading.get(name, ""), text, key=quality_of)
        elif name in ("start", "duration", "value") and reading.setdefault(name, text) != text:
            self._report.fault(self._line, f"an IntervalReading has more than one {name}")

    def _add(self, reading: dict[str, str]) -> None:
        report, line = self._report, self._line
        # Readings without a timePeriod follow one another from the start of their block.
        later = 0 if "start" in reading else self._position
        reading.setdefault("start", self._block_start)
        self._count += 1
        self._position += 1
        if self._count > limits.HELD_READINGS:
            report.stop(line, f"a feed may have at most {limits.HELD_READINGS:,} readings")
        if self._entry.kind != "IntervalBlock":
            report.fault(line, "an IntervalReading lies outside any IntervalBlock")
        elif not reading.get("value"):
            report.tally(NO_VALUE, line)
        elif not (start := _WHOLE.fullmatch(reading["start"])):
            report.fault(line, f"start is {quoted(reading['start'])}, not seconds since 1970")
        elif not (seconds := _WHOLE.fullmatch(reading.get("duration", "0"))):
            cause = f"duration is {quoted(reading['duration'])}, not a number of seconds"
            report.fault(line, cause)
        elif not (value := _VALUE.fullmatch(reading["value"])) or len(value[0]) > 18:
            report.fault(line, f"value is {quoted(reading['value'])}, not a number of usual size")
        else:
            places = value[2] or ""
            quality = quality_of(reading.get("quality", ""))
            amount = (int(value[1] + places), len(places))
            self._entry.readings.add(int(start[1]), int(seconds[1]), *amount, quality, line, later)

    def parent(self, entry: FeedEntry, kind: str) -> FeedEntry | None:
        """The entry of that kind which links to this one, or whose address begins this one's."""
        for href in filter(None, (entry.up, entry.href)):
            if found := self._by_related.get((kind, href)):
                return self._only(found, entry)
        for href in (entry.href, entry.up):
            while href := href.rpartition("/")[0]:
                if found := self._by_address.get((kind, href)):
                    return self._only(found, entry)
        return self._sole(kind, entry.href)

    def reading_type(self, owner: FeedEntry) -> FeedEntry | None:
        linked = (self._by_address.get(("ReadingType", href), []) for href in owner.related)
        found = [each for entries in linked for each in entries]
        if found:
            return self._only(found, owner)
        types = self.entries["ReadingType"]
        inside = [each for each in types if owner.href and each.href.startswith(f"{owner.href}/")]
        return self._only(inside, owner) if inside else self._sole("ReadingType", *owner.related)

    def _sole(self, kind: str, *hrefs: str) -> FeedEntry | None:
        """A feed's only entry of a kind serves for all, unless a link names another."""
        entries = self.entries[kind]
        if len(entries) != 1:
            return None
        its_name = re.search(f"{kind}/([^/]+)", entries[0].href)
        named = {name for href in hrefs for name in re.findall(f"{kind}/([^/]+)", href)}
        return None if its_name and named - {its_name[1]} else entries[0]

    def _only(self, found: list[FeedEntry], asker: FeedEntry) -> FeedEntry:
        def meaning(entry: FeedEntry) -> object:
            facts = {name: text for name, text in entry.fields.items() if name not in _ATOM_FIELDS}
            return entry.href, entry.related, facts

        if any(meaning(each) != meaning(found[0]) for each in found[1:]):
            self._report.stop(asker.line, f"this entry is linked to more than one {found[0].kind}")
        return found[0]


class Series(NamedTuple):
    readings: Placed
    is_rate: bool
    phase: str = "0"

    @property
    def seconds(self) -> int:
        return int(self.readings.seconds.min())


def _joined(parts: list[Placed]) -> Placed:
    return Placed(*map(np.concatenate, zip(*parts, strict=True)))


def whole_meter(series: list[Series], report: Report) -> list[Series]:
    """A total stands before its phases, and all the phases together stand for a total."""
    whole = [each for each in series if each.phase in _WHOLE_METER]
    if whole and len(whole) < len(series):
        report.note("single phases are left out, since the meter's total is given")
    if whole:
        return whole
    alike: dict[tuple[bool, int], dict[str, list[Placed]]] = defaultdict(lambda: defaultdict(list))
    for each in series:
        name = _PHASES.get(each.phase, each.phase)
        alike[each.is_rate, each.seconds][name].append(each.readings)
    summed = [
        Series(_summed(list(map(_joined, phases.values())), report), is_rate)
        for (is_rate, _), phases in alike.items()
        if sorted(phases) in _COMPLETE or "phase" in report.described.columns.get("ignore", ())
    ]
    if not (summed := [each for each in summed if len(each.readings.start)]):
        names = ", ".join(sorted({name for phases in alike.values() for name in phases}))
        cause = f"gives only phase {names} of a meter, and neither its total nor all its phases"
        remedy = give("ignore", "phase", "if the meter has no other")
        report.stop(int(series[0].readings.line[0]), cause, "column", remedy)
    report.note("the meter's phases are added together")
    return summed


def _summed(phases: list[Placed], report: Report) -> Placed:
    common = phases[0].start
    for each in phases:
        common = np.intersect1d(common, each.start)
    parts = []
    for each in phases:
        starts, first, which = np.unique(each.start, return_index=True, return_inverse=True)
        for row in (each.value != each.value[first][which]).nonzero()[0]:
            report.fault(int(each.line[row]), "one phase has two different values for an interval")
        shared = np.isin(starts, common)
        text = "an interval lacks one of its phases, and stays missing"
        report.tally_each(text, each.line[first[~shared]])
        parts.append(each.take(first[shared]))
    for row in np.any([each.seconds != parts[0].seconds for each in parts], axis=0).nonzero()[0]:
        report.fault(int(parts[0].line[row]), "the phases of an interval differ in its length")
    value = np.sum([each.value for each in parts], axis=0)
    return parts[0]._replace(value=value, quality=np.max([each.quality for each in parts], axis=0))


def repeats(power: Placed, energy: Placed) -> bool:
    """Whether the power adds up to the energy, within 2%, over the time that both have."""
    ours = int(power.value[_overlapping(power, energy)].sum())
    theirs = int(energy.value[_overlapping(energy, power)].sum())
    return bool(_overlapping(power, energy).any()) and 50 * abs(ours - theirs) <= abs(theirs)


def finest(series: list[Series], report: Report) -> list[Placed]:
    """The finer of two resolutions, wherever both are given. Power must bear out the energy."""
    shortest = min(each.seconds for each in series)
    if shortest <= HOUR < max(each.seconds for each in series):
        report.note("daily or monthly totals are left out, since intervals are given")
        series = [each for each in series if each.seconds <= HOUR]
    energy = [each for each in series if not each.is_rate]
    if energy and len(energy) < len(series):
        metered = min(energy, key=lambda each: each.seconds)
        finer = [each for each in series if each.is_rate and each.seconds < metered.seconds]
        finer = [each for each in finer if repeats(each.readings, metered.readings)]
        if len(energy + finer) < len(series):
            report.note("demand is left out, since energy is given")
        series = energy + finer
    kept: list[Placed] = []
    for seconds in sorted({each.seconds for each in series}):
        readings = _joined([each.readings for each in series if each.seconds == seconds])
        if kept and (covered := _overlapping(readings, _joined(kept))).any():
            text = f"a reading of {seconds // 60} minutes is left out, since finer ones are given"
            report.tally_each(text, readings.line[covered])
            readings = readings.take(~covered)
        kept.append(readings)
    return kept


def _overlapping(coarse: Placed, fine: Placed) -> np.ndarray:
    starts, ends = np.sort(fine.start), np.sort(fine.start + fine.seconds)
    begun = starts.searchsorted(coarse.start + coarse.seconds)
    return np.asarray(begun > ends.searchsorted(coarse.start, "right"))
