"""Asks about a note or an unused column, where it might change what the rows mean."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from imports.readers.cells.clock import zone_answers
from imports.readers.cells.dates import read_offset
from imports.readers.cells.numerals import is_number
from imports.readers.cells.quantities import UNITS, is_other_unit, unit_in, words_of
from imports.readers.cells.spellings import squeezed
from imports.readers.containers.grid import Record
from imports.readers.layouts.laid_out_rows import LaidOut
from imports.readers.layouts.meter_headings import (
    FUELS,
    Heading,
    Role,
    direction_said,
    is_only_a_direction,
    read_heading,
)
from imports.readers.layouts.time_columns import loose_stamp
from imports.readers.report import VALUES, quoted, together, use_column
from leafkit.book import BILLED, PERIODS, PRICES, Kind, Table
from leafkit.errors import give

_ABOUT_THE_CUSTOMER = re.compile("account|acct|meter|service(?!period|date)|address|premise")
_ABOUT_TIMES = re.compile(
    r"(?i)\b(time(s|zone)?|(time)?stamps?|hours?|intervals?|dat(a|es)|read(ing)?s|values)\b"
)
# A zone that follows a clock time belongs to that time, as in "Printed 09:30 UTC".
_A_MOMENT = re.compile(r"(?i)\d:\d\d[\d:.]* ?([ap]m)? ?\(?[a-z]+")
_ANOTHER_CLOCK = re.compile(
    r"\b((?i:UTC|GMT)([-+][\d:]+)?|[CMP][SDP]T|EST(?! ?/ ?EDT)|(US|America|Europe)/(?!New_|East)\w+"
    r"|(?i:(eastern standard|(central|mountain|pacific)( standard| daylight)?|standard"
    r"|universal|greenwich mean) time))\b"
)
EASTERN = re.compile(
    r"(?i)(us/)?eastern( prevailing)?( time)?( \(.*\))?|e[pd]?t|est/edt"
    r"|america/new_york|local( time)?"
)
_NOTED_UNIT = re.compile(r"(?i)\b(?:units?|uom|(?:are|is) in)\W+(m?wh)\b")
_NOTED_MULTIPLIER = re.compile(
    r"(?i)(?:multipl(?:y|ie[rd])|\bmult\b|(?:meter|billing|kwh|^) ?constant|[cpv]t ratio"
    r"|(?:scal(?:e|ing)|meter) factor|^scal(?:e|ar|ing)\b|(?:values|readings) ?[x\xd7](?= ?\d))"
    r"\D*(\d(?:[\d,.:/]| (?=\d{3}))*(?<=\d))?"
)
_NOTED_ESTIMATES = re.compile(
    r"(?i)\b(is|are|was|were|been)( \w+ly| all)? (an |based on )?estimate[ds]?\b"
    r"|\bestimated (read(ing)?s?|values|data|usage|intervals|consumption|kwh)\b"
    r"|^\W*(\w+\W+)?estimate[ds]\W*(y|yes|true)?\W*$"
)
_NOTED_TOTALS = re.compile(
    r"(?i)\b(cumulative|accumulat(ed|ing)|running totals?|(register|dial) (read|value|total)\w*)\b"
)
_INTERVAL = "(?:interval|hour|period)"
_NOTED_SIDE = re.compile(
    rf"(?i)\b{_INTERVAL}s?[- ](ending|beginning|starting)\b(?!\W*(?:on |at )?(?:\w+ )?\d)"
    rf"|\b(end|start|beginning)[- ]of[- ](?:(?:the|each|its|an?|every) )?(?:\S+ )?{_INTERVAL}\b"
    r"(?!\W*\d)|\binterval[- ](end|start)\b(?!\W*\d)"
)
# A denial, or a disclaimer that every download has.
_SAYS_NOTHING = re.compile(r"\bmay\b|(?i:\b(not|non|none|never|might|can|no(?!\W*\d))\b|: ?0$)")
_CHANGE_A_READING = (Role.UNIT, Role.DIRECTION, Role.KIND, Role.ZONE, Role.ESTIMATED, Role.VERSION)
_MULTIPLIER = "mult(iplier)?|constant|[cp]t ratio|scal(e|ar|ing)"
_VERSION = "version|revision|^ver$|^rev$"
_ZONE = "time ?zone|tz|dst|utc offset"
_PLACE = (
    "meter|mtr|serial|device|recorder|site|premises?|location|building|facility|service|point|"
    "esi|esiid|nmi|mpan|sdp|pod|account|acct|customer|address|^name$"
)
# What a heading may say of an optional column that the file seems to lack.
_HINTS = {
    "on_peak_kwh": "(on ?)?peak kwh|on ?(peak|pk)|kwh on",
    "max_kw": "kw|demand|dmd",
    "kwh": "[km]?wh|usage|consumption|energy|qty|quantity",
    "zone": "(?<!time )zone",
    "volts": "volts?|voltage|kv",
    "adjustment": f"adj(ust(ment)?)?|{_MULTIPLIER}",
    "loss": "loss(es)?",
    "percent": "percent(age)?|pct|share",
    "last_day": "(end|thru|through|term[a-z]*|exp|expir[a-z]+|remov[a-z]+|stop|to) (date|day|dt)",
    "first_day": "(start|begin|eff|effective|from|install) (date|day|dt|on)",
    "status": "status|state",
    "actual_cost": "actual costs?",
    "actual_recovery": "actual recover[a-z]+",
}
_WITHDRAWALS = re.compile("(?i)cancell?ed|void(ed)?|reversed|deleted")
_BILLS = "bills"  # in place of a meaning, where the whole file is another table
_MEASURED = ("kwh", "kw", "value", "received", "net", "meter_values", "slot")


@dataclass(frozen=True)
class Notes:
    facts: dict[str, str]
    zone_in_passing: str  # one that a sentence names, as in "All times are UTC"
    multipliers: list[str]  # blank for one whose number is not on its line
    unit: str  # Wh or MWh, which a heading of kWh contradicts
    claims: list[str]  # the clauses that state something

    @classmethod
    def read(cls, records: list[Record]) -> "Notes":
        facts = {}
        for _, cells in records:
            filled = [cell for cell in cells if cell]
            name, _, value = filled[0].partition(":")
            if value := value.strip() or " ".join(filled[1:]):
                facts[squeezed(name)] = value
        lines = [_A_MOMENT.sub("", " ".join(cells)[:500]) for _, cells in records]
        zones = (_ANOTHER_CLOCK.search(line) for line in lines if _ABOUT_TIMES.search(line))
        multipliers = [number for line in lines for number in _NOTED_MULTIPLIER.findall(line)]
        unit = next((each for line in lines for each in _NOTED_UNIT.findall(line)), "")
        clauses = (clause for line in lines for clause in re.split(r"[.;,] | and | but |\(", line))
        claims = [clause for clause in clauses if not _SAYS_NOTHING.search(clause)]
        return cls(facts, next((zone[0] for zone in zones if zone), ""), multipliers, unit, claims)

    def claim(self, pattern: re.Pattern[str]) -> str:
        return next(filter(pattern.search, self.claims), "")

    @property
    def sides(self) -> set[str]:
        """The ends of an interval that they say a time marks."""
        said = ("".join(found) for claim in self.claims for found in _NOTED_SIDE.findall(claim))
        return {"end" if word.casefold().startswith("end") else "start" for word in said}

    def about(self, role: Role) -> str:
        said = {value for name, value in self.facts.items() if read_heading(0, name).role is role}
        return said.pop() if len(said) == 1 else ""

    @property
    def zone(self) -> str:
        return self.about(Role.ZONE) or self.zone_in_passing

    @property
    def direction(self) -> str:
        ways = (self.about(Role.DIRECTION), self.about(Role.KIND))
        return next((direction_said(way) for way in ways if is_only_a_direction(way)), "")

    @property
    def of_every_reading(self) -> dict[str, tuple[str, str]]:
        """By a column's name, what a note says in its place and what holds without either."""
        said = {}
        if self.direction == "received":
            said["direction"] = ("received", "delivered")
        is_labelled = self.about(Role.QUALITY).casefold() in ("estimated", "estimate")
        if is_labelled or self.claim(_NOTED_ESTIMATES):
            said["quality"] = ("estimated", "actual")
        if scales := [it for it in self.multipliers if not re.fullmatch(r"1(\.0*|[:/]1)?", it)]:
            is_plain = len(scales) == 1 and re.fullmatch(r"\d+(\.\d+)?", scales[0])
            said["multiplier"] = (scales[0] if is_plain else "", "1")
        return said

    @property
    def customer(self) -> list[str]:
        """The notes that tell this customer's downloads from another's."""
        return [value for name, value in self.facts.items() if _ABOUT_THE_CUSTOMER.match(name)]


def ask_about_readings(body: LaidOut, notes: Notes) -> None:
    """Such a note may be of every row, or only of the meter."""
    said = notes.of_every_reading
    if notes.unit and any("kwh" in words_of(body.header[at]) for at in _places(body, "kwh")):
        said.setdefault("multiplier", ("0.001" if notes.unit.casefold() == "wh" else "1000", "1"))
    changing = set(said)
    if notes.direction == "delivered":
        said["direction"] = ("delivered", "received")
    if notes.multipliers:
        said.setdefault("multiplier", ("1", "1"))
    stand_ins = {"direction": ("received", "kind"), "quality": ("estimated", "remark")}
    for name, (value, otherwise) in said.items():
        # A saved layout's constant was given for another file.
        saved = body.layout.constants.get(name) if name != "quality" else None
        is_stated = name in body.report.given_layout.constants
        is_given = body.places.keys() & {name, *stand_ins.get(name, ())}
        is_outdated = not is_stated and saved not in (None, value, "1")
        if is_outdated or (name in changing and not is_given):
            cause = f"a note implies that the {name} is {value or 'other than 1'}"
            noted = give("set", f"{name}={value}", "to apply it", blank="N" * (not value))
            usual = give("set", f"{name}={otherwise}", "if it does not apply to the readings")
            body.report.ask(0, cause, "column", noted, usual)
    if (claim := notes.claim(_NOTED_TOTALS)) and not body.report.described.values:
        body.report.ask(0, f"a note speaks of running totals: {quoted(claim)}", "values", *VALUES)


def ask_about_side(body: LaidOut, notes: Notes) -> None:
    """Where a note contradicts the heading, or an answer that was remembered."""
    report, side = body.report, body.stamped_side
    if not side or len(notes.sides) != 1 or side in notes.sides or report.options.stamps:
        return
    (noted,) = notes.sides
    renamed = [
        use_column(name.replace(side, noted), body.top.sources()[at])
        for name, places in body.places.items()
        for at in places
        if name.startswith(side)
    ]
    report.ask(
        0,
        f"a note says that a time is the {noted} of its interval, but it is read as the {side}",
        "stamps",
        together(*renamed or [give("stamps", noted)], purpose="if the note is right"),
        give("stamps", side, "if it is not"),
    )


def ask_about_zone(body: LaidOut, zone: str, where: str) -> None:
    report, is_prices = body.report, body.layout.table == PRICES.name
    is_said = body.places.keys() & {"timezone", "time_zone"}
    if not zone or is_said or EASTERN.fullmatch(zone) or has_offsets(body):
        return
    if not (report.stated_answer("timezone") if is_prices else report.answer("timezone")):
        # A time zone reaches prices only when it can have been meant for no other file.
        table = [give("table", PRICES.name)] * is_prices
        remedies = (together(*table, each, purpose=each.purpose) for each in zone_answers(zone))
        report.ask(0, f"{where} that the times are {quoted(zone)}", "timezone", *remedies)


def _says(heading: str, pattern: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", " ".join(words_of(heading[:200]))))


def _say_export(cells: set[str]) -> bool:
    return any(is_only_a_direction(cell) and direction_said(cell) == "received" for cell in cells)


def _cells(body: LaidOut, at: int) -> set[str]:
    return set(body.sample([at])) - {body.header[at]}


def _ask_about_unused(body: LaidOut, may_give: Callable[[int], tuple[str, str] | None]) -> None:
    """`may_give` returns a column's likely content, and the meanings by which it could be used."""
    for at in body.unused:
        if found := _overruled(body, at) or may_give(at):
            (what, meanings), source = found, body.top.sources()[at]
            name = quoted(body.header[at]) if body.top.cells[at] else f"column {at + 1}"
            remedies = [use_column(meaning, source, "to use it") for meaning in meanings.split()]
            if meanings == _BILLS:
                remedies = [give("table", PERIODS.name, "if each row is a bill")]
            remedies.append(give("ignore", source, "to leave it out"))
            line = body.top.row or body.first_line
            body.report.ask(line, f"{name} may give {what}", "column", *remedies)


def _overruled(body: LaidOut, at: int) -> tuple[str, str] | None:
    """A column that says otherwise than a constant of the same name."""
    for name, text in body.layout.constants.items():
        is_namesake = squeezed(name) == squeezed(body.header[at])
        if is_namesake and set(map(squeezed, _cells(body, at))) - {squeezed(text)}:
            return f"another {name} than the one that is set", ""
    return None


def _scales(body: LaidOut, at: int) -> bool:
    return _says(body.header[at], _MULTIPLIER) and not all(
        re.fullmatch(r"1([.,]0*)?", cell) for cell in _cells(body, at)
    )


def changes_a_reading(heading: Heading, body: LaidOut) -> bool:
    """Whether a further column makes the book's table of readings a meter file."""
    if not heading.text:
        return False
    cells = _cells(body, heading.at) if heading.at < body.width else set()
    return (
        heading.role in _CHANGE_A_READING
        or (heading.role is Role.TIME and heading.words == {"date"})
        or (heading.role is Role.VALUE and direction_said(heading.text) == "received")
        or (bool(cells) and all(map(is_only_a_direction, cells)))
    )


def check_unused_in_table(body: LaidOut, table: Table) -> None:
    kinds = {table.column[name].kind for name in body.places if name in table.column}
    has_energy = any(re.search("kwh?$", name) for name in body.places)
    charges = [at for at in body.unused if _says(body.header[at], "chg|charge|line|item|qty|amt")]
    if table is PERIODS and charges and not (has_energy or body.report.stated.table):
        cause = f"{quoted(body.header[charges[0]])} is no column of billing periods"
        billed = give("table", BILLED.name, "if this is what another system billed")
        body.report.stop(body.top.row, cause, "table", billed, give("table", PERIODS.name))

    def may_give(at: int) -> tuple[str, str] | None:
        heading, cells = body.header[at], _cells(body, at)
        if not cells:
            return None
        for name, hint in _HINTS.items():
            column = table.column.get(name)
            if column and name not in body.places and _says(heading, hint):
                is_off_peak = _says(heading, "off|cost|charges?|amount|amt|rate")
                if not (is_off_peak and name.endswith(("kw", "kwh"))):
                    return name, name
        if _says(heading, _VERSION):
            return "a version of each row, of which only one may stand", ""
        if any(map(_WITHDRAWALS.fullmatch, cells)):
            return "rows that were cancelled", "withdrawn"
        if has_energy and _scales(body, at):
            return "a multiplier, which would not be applied", ""
        units = {cell.casefold() for cell in cells}
        if has_energy and units <= UNITS.keys() and units - {"kwh", "kw"}:
            return "a unit other than kWh or kW", ""
        if has_energy and _say_export(cells):
            return "a direction", ""
        if kinds & {Kind.INSTANT, Kind.MOMENT} and _says(heading, _ZONE):
            return "a time zone, which only an offset in each time can state", ""
        return None

    _ask_about_unused(body, may_give)


def check_unused_in_prices(body: LaidOut) -> None:
    def may_give(at: int) -> tuple[str, str] | None:
        if _says(body.header[at], _VERSION):
            return "the version of each price", "version"
        if _says(body.header[at], _ZONE) or _are_zones(_cells(body, at)):
            return "the time zone", "time_zone"
        return None

    _ask_about_unused(body, may_give)


def _are_zones(cells: Iterable[str]) -> bool:
    region = "(?i)(US|America|Europe|Etc)/.+|(pacific|mountain)( time)?|.+ (standard|daylight) time"
    known = [
        (cell[0].isalpha() and len(cell) > 2 and read_offset(cell) is not None)
        or bool(re.fullmatch(region, cell))
        for cell in cells
    ]
    return bool(known) and all(known)


def check_unused_in_readings(body: LaidOut) -> None:
    places = body.places
    if not body.unused and "kind" not in places:
        return
    names = places.get("meter") or places.get("meter_label") or []
    is_chosen = any(name in body.report.stated.columns for name in _MEASURED)
    keys = _row_keys(body)
    repeats = len(keys) > len(set(keys))

    def may_give(at: int) -> tuple[str, str] | None:
        text, cells = body.header[at], _cells(body, at)
        heading = read_heading(at, text)
        if not cells:
            return None
        is_zone = _says(text, _ZONE) or _are_zones(cells)
        if is_zone and "timezone" not in places and not has_offsets(body):
            return "the time zone", "timezone"
        if "direction" not in places and (_says(text, "direction|flow|dir") or _say_export(cells)):
            return "the direction", "direction"
        if squeezed(text) == "rev":
            return "exported energy, or else a version", "received version"
        if repeats and "version" not in places and _says(text, _VERSION):
            return "the version of each reading", "version"
        if "multiplier" not in places and _scales(body, at):
            return "a multiplier that is yet to be applied", "multiplier"
        if any(cell.casefold() in ("estimated", "estimate") for cell in cells):
            return "the quality", "quality"
        if _says(text, "phase") and cells <= {"A", "B", "C", "L1", "L2", "L3"}:
            return "one phase of the meter, which is not the whole", ""
        if _says(text, f"{_HINTS['max_kw']}|{_HINTS['on_peak_kwh']}") and _spans_days(body):
            return "a billing period's figures", _BILLS
        if _tells_apart(body, at, keys):
            return "the meter, a direction or a version: it tells repeated times apart", "meter"
        is_place = _says(text, _PLACE) and not (heading.role is Role.TIME or _is_measure(heading))
        if is_place and not (names or "meter_values" in places) and _varies(body, at):
            return "the meter", "meter"
        if not is_chosen and _is_more_energy(heading, body) and any(map(is_number, cells)):
            return "energy that was exported, or another meter's", "received"
        return None

    for at in places.get("kind", ()):
        cells = _cells(body, at)
        is_generation = any(
            _says(cell, "produc(tion|ed)|generated|solar")
            and not _says(cell, "generation|export(ed)?|received")
            for cell in cells
        )
        if len(cells) > 1 and (is_generation or _tells_apart(body, at, keys)):
            kinds = ", ".join(map(quoted, sorted(cells)[:5]))
            body.report.ask(
                body.top.row,
                f"{quoted(body.header[at])} has channels whose meaning is not known ({kinds})",
                "column",
                give("code", "kind:", "for one that is export", blank="THEIRS=received"),
                give("code", "kind:", "for any other that is not load", blank="THEIRS=ignore"),
                give("ignore", body.top.sources()[at], "if all are load"),
            )
    _ask_about_unused(body, may_give)


def _spans_days(body: LaidOut) -> bool:
    """Whether the first row covers more than a day, as a bill does."""
    dated = _places(body, "start", "start_date", "end", "end_date")
    stamps = (loose_stamp(row[at]) for row in _whole_rows(body)[:1] for at in dated)
    days = [stamp.day for stamp in stamps if stamp]
    return bool(days) and (max(days) - min(days)).days > 1


def _places(body: LaidOut, *meanings: str) -> list[int]:
    return [at for meaning in meanings for at in body.places.get(meaning, ())]


def _is_measure(heading: Heading) -> bool:
    measures = "reads?|reading|register|multiplier|constant|status|type|charge|cost"
    return bool(heading.unit) or _says(heading.text, measures)


def _is_more_energy(heading: Heading, body: LaidOut) -> bool:
    if heading.role is not Role.VALUE or not heading.label or _places(body, "slot", "received"):
        return False
    if heading.words & {"phase", "peak"}:
        return False  # a part of the total that is being read
    is_energy = bool(heading.unit and not heading.unit.is_rate)
    return is_energy or _says(heading.text, "solar|production|produced|pv|feed ?in")


def has_offsets(body: LaidOut) -> bool:
    stamps = _places(body, "start", "end", "stamp", "time_stamp")
    if any(read_heading(at, body.header[at]).zone in ("UTC", "GMT") for at in stamps):
        return True
    found = [re.search(r":\d\d.*(Z|[-+]\d\d:?\d\d)$", cell) for cell in body.sample(stamps)]
    return bool(found) and all(found)


def _varies(body: LaidOut, at: int) -> bool:
    """In the whole file, since one meter's rows may all come before the next one's."""
    seen = {"", body.header[at]}
    for cells in body.skim():
        if sum(map(bool, cells[: body.width])) > 2:
            seen.add(cells[at])
            if len(seen) > 3:
                return True
    return False


def _row_keys(body: LaidOut) -> list[tuple[object, ...]]:
    """All that is understood of each of the first rows, but for its readings."""
    unsaid = (*_MEASURED, "quality", "estimated", "remark", "kind")
    places = _places(body, *body.places.keys() - unsaid)

    def kind(text: str) -> object:
        words = words_of(text)
        return direction_said(text), unit_in(words), is_other_unit(words), FUELS & set(words)

    kinds = {cell: kind(cell) for cell in set(body.sample(body.places.get("kind", ())))}
    return [
        (*(row[at] for at in places), *(kinds.get(row[at]) for at in body.places.get("kind", ())))
        for row in _whole_rows(body)
    ]


def _whole_rows(body: LaidOut) -> list[list[str]]:
    return [row for row in body.first_rows if len(row) >= len(body.header)]


def _tells_apart(body: LaidOut, at: int, keys: list[tuple[object, ...]]) -> bool:
    cells = [row[at] for row in _whole_rows(body)]
    is_few = len(keys) > 2 and 2 * max(len(set(keys)), len(set(cells))) <= len(keys)
    return is_few and len(set(zip(keys, cells, strict=True))) == len(keys)
