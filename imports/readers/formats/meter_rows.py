"""Reads the cells of a meter file's rows, given its layout."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache, partial
from typing import TypeVar

from imports.readers.cells.clock import read_zone
from imports.readers.cells.column_cells import date_style, number_style, read_flag
from imports.readers.cells.dates import DAY, DateStyle, Stamp, read_offset, read_time
from imports.readers.cells.numerals import EXACT, without_unit
from imports.readers.cells.quantities import (
    NO_VALUE,
    ROUNDED,
    UNIT_NAMES,
    Unit,
    is_missing,
    is_other_measure,
    is_other_unit,
    read_billionths,
    read_meter,
    read_minutes,
    read_quality,
    read_stamp,
    read_version,
    unit_in,
    words_of,
)
from imports.readers.cells.spellings import NEW_YORK_CLOCK, QUALITIES, squeezed
from imports.readers.formats.placing import NO_OFFSET
from imports.readers.formats.streamed_rows import NO_READING
from imports.readers.layouts.description import TITLES
from imports.readers.layouts.laid_out_rows import LaidOut
from imports.readers.layouts.meter_columns import MeterColumns
from imports.readers.layouts.meter_headings import (
    FUELS,
    Role,
    direction_in,
    direction_said,
    is_rate_period,
    split_meter_label,
    without_rate_period,
)
from imports.readers.layouts.time_columns import HOUR_NUMBER, When, is_time, split_range
from imports.readers.pieces import Channel
from imports.readers.report import UnknownCode, Unsettled, quoted, use_column
from leafkit.intervals import LARGEST_VALUE, Quality
from leafkit.spans import HOUR

read_clock_time = lru_cache(maxsize=2000)(read_time)
Value = TypeVar("Value")
Reading = tuple[Channel, tuple[int, ...]]


def read_hour(text: str) -> tuple[int, None]:
    found = HOUR_NUMBER.fullmatch(text)
    if not found or int(found[1]) > 25:
        raise ValueError(f"is {quoted(text)}, not an hour from 0 to 25")
    return int(found[1]) * HOUR, None


@lru_cache(maxsize=1000)
def read_unit(text: str) -> Unit:
    if unit := unit_in(words_of(text)):
        return unit
    raise UnknownCode(text, f"one of {UNIT_NAMES}")


def read_kinds(*cells: str) -> tuple[Unit | None, str] | None:
    """The unit and direction that a row's kind gives. None if it is not real electric energy."""
    words = [word for cell in cells for word in words_of(cell)]
    if FUELS.intersection(words) or is_other_unit(words) or any(map(is_other_measure, cells)):
        return None
    return unit_in(words), "received" if "generation" in words else direction_in(words)


@lru_cache(maxsize=1000)
def read_direction(text: str) -> str:
    letters = {"d": "delivered", "r": "received"}
    if direction := letters.get(text.casefold()) or direction_said(text):
        return direction
    raise UnknownCode(text, "delivered or received")


def read_estimated(text: str) -> bool:
    quality = QUALITIES.get(squeezed(text))
    return read_flag(text) if quality is None else quality is Quality.ESTIMATED


@lru_cache(maxsize=1000)
def read_zone_cell(text: str) -> tuple[int | None, str]:
    """An offset, or else the name of a region's clock."""
    if not text or (offset := read_offset(text)) is not None:
        return offset if text else None, ""
    if squeezed(text) in NEW_YORK_CLOCK:
        return None, "America/New_York"
    try:
        read_zone(text)
    except ValueError:
        raise UnknownCode(text, "a time zone such as US/Pacific, EDT or -05:00") from None
    return None, text


class _BadRow(Exception):
    """The fault is on the report."""


class MeterRows:
    """Turns each row into readings: a channel, then the fields of `placing.Rows`."""

    def __init__(self, body: LaidOut, layout: MeterColumns, unit: Unit | None) -> None:
        self.body = body
        self.layout = layout
        self.unit = unit  # for values whose heading and row name none
        self._at = {role: layout.places(role) for role in Role}
        self._name_at, self._values_at = layout.name_place, layout.value_places
        qualifiers = (Role.UNIT, Role.DIRECTION, Role.METER, Role.LENGTH)
        self._qualifiers_at = [at for role in qualifiers for at in self._at[role]]
        self._has_rate_periods = sum(map(is_rate_period, layout.values)) > 1
        self._labels = {each.at: each.label for each in layout.values}
        if self._has_rate_periods:
            body.report.note("the columns of a meter's rate periods are added together")
            self._labels = {at: without_rate_period(label) for at, label in self._labels.items()}
        report = body.report
        self.numbers = number_style(body.sample(layout.value_places), body.grid.separator, report)
        dated = body.sample([layout.timing.stamp.date])
        self.dates = date_style(dated, self.numbers, report, daily=True)
        times = body.sample(layout.timing.columns)
        self.has_ranges = any(split_range(text)[1] for text in set(times))
        self._stamp = lru_cache(maxsize=100_000)(self._read_stamp)
        self.zones: dict[str, str] = {}  # by meter, where its rows name a region's clock
        self.sections = body.sections if report.described.sections in ("", TITLES) else None
        self._version = lru_cache(maxsize=1000)(partial(read_version, dates=self.dates))
        self._read_meter = lru_cache(maxsize=1000, typed=True)(read_meter)
        self._kinds = lru_cache(maxsize=1000)(read_kinds)
        stamp = layout.headings[layout.timing.stamp.date]
        self._zones_at = [] if stamp.zone in ("UTC", "GMT") else self._at[Role.ZONE]
        self._amount = lru_cache(maxsize=100_000, typed=True)(self._read_amount)

    def readings(self, line: int, cells: list[str]) -> Iterator[Reading]:
        with suppress(_BadRow):
            found = self._readings(line, cells)
            yield from _added_up(found) if self._has_rate_periods else found

    def _cell(self, line: int, cells: list[str], at: int, read: Callable[[str], Value]) -> Value:
        try:
            return read(cells[at])
        except ValueError as error:
            meaning = next((name for name, places in self.body.places.items() if at in places), "")
            name = self.layout.headings[at].text or f"column {at + 1}"
            self.body.report.bad_cell(line, name, error, meaning)
            if isinstance(error, Unsettled) and error.option == "dates":
                self.dates = DateStyle()  # a guess, by which to reach the other questions
                return self._cell(line, cells, at, read)
            raise _BadRow from None

    def _readings(self, line: int, cells: list[str]) -> Iterator[Reading]:
        layout, report = self.layout, self.body.report
        kinds = self._kinds(*(cells[at] for at in self._at[Role.KIND] + self._at[Role.UNIT]))
        if kinds is None:
            report.tally("a row that is not real electric energy is left out", line)
            return
        if all(is_missing(cells[at]) for at in self._values_at) and any(
            is_missing(cells[at]) for at in self._qualifiers_at
        ):
            report.tally(NO_VALUE, line)
            return
        row_unit, direction = kinds
        for at in self._at[Role.UNIT][:1]:
            if cells[at] or not self.unit:
                row_unit = self._cell(line, cells, at, read_unit)
        if direction == "received":
            report.tally("a row is read as exported energy, going by its type", line)
        for at in self._at[Role.DIRECTION]:
            direction = self._cell(line, cells, at, read_direction)
        meter, meter_direction = self._meter(line, cells)
        service = tuple(cells[at] for at in self._at[Role.SERVICE])
        version = 0
        for at in self._at[Role.VERSION]:
            version = max(version, self._version(cells[at]))
        multipliers = [
            self._cell(line, cells, at, self._read_multiplier) for at in self._at[Role.MULTIPLIER]
        ]
        quality = self._quality(line, cells)
        midnight, time, offset, seconds, zone = self._when(line, cells)
        if layout.slots:
            seconds = layout.slots.seconds
            columns = [(layout.headings[at], label) for at, label in layout.slots.clock.items()]
        else:
            columns = [(heading, time) for heading in layout.values]
        for heading, time in columns:
            unit = heading.unit or row_unit or self.unit
            if not unit:
                continue
            if row_unit and row_unit != unit and len(columns) == 1:
                cause = f"the row says {row_unit.name}, but its heading says {unit.name}"
                report.fault(line, cause)
            try:
                amount = self._amount(cells[heading.at], unit)
            except ValueError as error:
                report.bad_cell(line, heading.text, error)
                continue
            if amount is None and time <= DAY:
                report.tally(NO_VALUE, line)
            elif amount and amount[1]:
                report.tally(ROUNDED, line)
            way = heading.direction if heading.direction != "delivered" else direction
            name = meter if layout.slots else meter or self._labels[heading.at]
            value, grade = (amount[0], quality) if amount else (0, NO_READING)
            for multiplier in multipliers:
                value = int(EXACT.multiply(multiplier, value))
                if abs(value) > LARGEST_VALUE * 1000:
                    report.stop(line, "the reading is too large once it is multiplied")
            if zone and self.zones.setdefault(name, zone) != zone:
                report.stop(line, f"one meter's times are in both {self.zones[name]} and {zone}")
            channel = Channel(name, meter_direction or way or "delivered", unit.is_rate, service)
            yield channel, (midnight, time, offset, seconds, value, grade, line, version)

    def _meter(self, line: int, cells: list[str]) -> tuple[str, str]:
        """The row's meter, and the direction that its name or its section gives, if any."""
        meter, direction = "", ""
        if self._name_at is not None:
            meter = self._cell(line, cells, self._name_at, self._read_meter)
        if self.layout.has_labels:
            label, (meter, direction) = meter, split_meter_label(meter)
            if meter != label:
                text = "a rate period or direction is taken out of a meter's name"
                self.body.report.note(text, use_column("meter", "", "to keep names whole"))
        if sections := self.sections:
            first, section = sections.first, sections.current
            if not meter and section.meter != first.meter:
                meter = section.meter
            may_export = "received" in (first.direction, section.direction)
            if may_export and len(self.layout.values) <= 1 and sections.differ_in_direction:
                direction = section.direction or "delivered"
                if direction == "received":
                    text = "a row is read as exported energy, going by its section"
                    self.body.report.tally(text, line)
        return meter, direction

    def _read_multiplier(self, text: str) -> Decimal:
        if (multiplier := self.numbers.amount(text)) <= 0:
            raise ValueError(f"is {quoted(text)}, and must be above 0")
        return multiplier

    def _read_amount(self, text: str, unit: Unit) -> tuple[int, bool] | None:
        if is_missing(text):
            return None
        return read_billionths(without_unit(text, unit.name), self.numbers, unit.power)

    def _quality(self, line: int, cells: list[str]) -> int:
        found = [self._cell(line, cells, at, read_quality) for at in self._at[Role.QUALITY]]
        for at in self._at[Role.ESTIMATED]:
            if cells[at] and self._cell(line, cells, at, read_estimated):
                found.append(Quality.ESTIMATED)
        for at in self._at[Role.REMARK] + self._at[Role.KIND]:
            if re.search("(?<!not )estimated", cells[at], re.I):
                found.append(Quality.ESTIMATED)
            elif cells[at] and at in self._at[Role.REMARK]:
                if squeezed(cells[at]) not in QUALITIES:
                    self.body.report.tally("a reading has a remark, which is not used", line)
                found.append(QUALITIES.get(squeezed(cells[at]), Quality.ACTUAL))
        return max(found, default=Quality.ACTUAL)

    def _read_stamp(self, text: str) -> tuple[int, Stamp]:
        stamp = read_stamp(text, self.dates)
        return Stamp(stamp.day).wall, stamp

    def _moment(self, line: int, cells: list[str], when: When) -> tuple[int, int, int | None]:
        midnight, stamp = self._cell(line, cells, when.date, self._stamp)
        if when.time is None:
            return midnight, stamp.seconds or 0, stamp.offset
        read = read_hour if self.layout.timing.numbers_hours else read_clock_time
        return midnight, *self._cell(line, cells, when.time, read)

    def _when(self, line: int, cells: list[str]) -> tuple[int, int, int, int, str]:
        timing, end = self.layout.timing, self.layout.timing.end
        later = cells
        if self.has_ranges and not end:
            at = timing.stamp.date if timing.stamp.time is None else timing.stamp.time
            cells, later, end = cells.copy(), cells.copy(), timing.stamp
            cells[at], later[at] = split_range(cells[at])
            if timing.stamp.time is None and is_time(later[at]):
                later[at] = f"{self._cell(line, cells, at, self._stamp)[1].day} {later[at]}"
        midnight, time, offset = self._moment(line, cells, timing.stamp)
        zone = ""
        for at in self._zones_at:
            if offset is None:
                offset, zone = self._cell(line, cells, at, read_zone_cell)
        seconds = HOUR if timing.numbers_hours else 0 if timing.has_times else DAY
        if end:
            end_midnight, end_time, end_offset = self._moment(line, later, end)
            seconds = end_midnight + end_time - midnight - time
            if offset is not None and end_offset is not None:
                seconds -= end_offset - offset
            is_same_date = end.date == timing.stamp.date
            # An end of 00:00 may be dated the day that it closes.
            closes_day = end_midnight == midnight and not end_time and time > 0
            passes_midnight = is_same_date and (seconds < -HOUR or not seconds | end_time)
            if passes_midnight or (closes_day and seconds < 0):
                seconds += DAY
            seconds = _closed(time, seconds)
        elif self._at[Role.LENGTH] and not self.layout.slots:
            seconds = self._cell(line, cells, self._at[Role.LENGTH][0], self._read_length)
        return midnight, time, NO_OFFSET if offset is None else offset, seconds, zone

    def _read_length(self, text: str) -> int:
        words = self.layout.headings[self._at[Role.LENGTH][0]].words
        if not re.search("[0-9]", text):
            return 0  # left to the spacing of the stamps, or to an answer
        if hours := re.fullmatch(r"(?i)(?:pt)?([0-9]{1,2}) ?h(?:(?:ou)?rs?)?", text):
            return int(hours[1]) * HOUR
        if ":" in text and (seconds := read_time(text)[0]):
            return seconds
        count = read_minutes(re.sub(r"(?i)^pt| ?m(in(ute)?s?)?$", "", text), self.numbers)
        if words & {"seconds", "secs", "sec", "s"}:
            return count
        is_said = any(word.startswith("min") for word in words)
        # No meter keeps intervals of 300 or 900 minutes.
        return count if not is_said and count in (300, 600, 900, 1800, 3600) else count * 60


def _added_up(readings: Iterator[Reading]) -> Iterator[Reading]:
    """One row's readings, summed by channel. A period that is not in force may be blank."""
    sums: dict[Channel, tuple[int, ...]] = {}
    for channel, fields in readings:
        earlier = sums.setdefault(channel, fields)
        if earlier is not fields:
            value, quality = earlier[4] + fields[4], max(earlier[5], fields[5])
            sums[channel] = (*fields[:4], value, quality, *fields[6:])
    return iter(sums.items())


def _closed(start: int, seconds: int) -> int:
    """Portals write the last minute or second of an interval as its end: 00:00 to 00:14."""
    if (start + seconds) % 60 == 59:
        return seconds + 1
    return seconds + 60 if start % 300 == 0 and seconds % 300 == 240 else seconds
