"""Works out what the columns of a meter file mean."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import NoReturn

from imports.readers.cells.numerals import is_number
from imports.readers.cells.quantities import UNITS, is_missing, unit_in, words_of
from imports.readers.cells.spellings import squeezed
from imports.readers.containers.grid import without_trailing_blanks
from imports.readers.layouts.description import IGNORE
from imports.readers.layouts.header_rows import kind_of
from imports.readers.layouts.laid_out_rows import LaidOut
from imports.readers.layouts.meter_headings import (
    GENERATED,
    Heading,
    Role,
    direction_said,
    is_only_a_direction,
    is_only_generation,
    may_name_a_meter,
    meter_rank,
    read_heading,
    side_of,
    split_meter_label,
)
from imports.readers.layouts.table_headers import WITHDRAWN
from imports.readers.layouts.time_columns import (
    HOUR_NUMBER,
    Slots,
    Timing,
    find_slots,
    find_timing,
    is_date,
    loose_stamp,
)
from imports.readers.report import quoted, use_column

_INWARD = {"forward", "delivered", "import", "imported"}
RUNNING_TOTAL = {"register", "cumulative"}
_UNNAMED_ROLES = (Role.TIME, Role.VALUE, Role.OTHER, Role.ACCOUNT)
_ROLES = {role.value: role for role in Role if role not in _UNNAMED_ROLES}
_ROLES["meter_label"] = Role.METER
_MAY_REPEAT = {Role.TIME, Role.VALUE, Role.KIND, Role.SERVICE}
_TIMES = {
    **dict.fromkeys(("start", "start_date", "start_time"), "start"),
    **dict.fromkeys(("end", "end_date", "end_time"), "end"),
    **dict.fromkeys(("stamp", "date", "time", "hour"), ""),
}
_MINUTES = re.compile(r"(?i)(\d{1,4}) ?min(ute)?s?")
_OF_SUPPLY = re.compile("(?i)elec|gas|water|steam|solar|wh")
# Dates that tell of the record, and not of the energy.
_CLERICAL = re.compile(
    "(?i)bill|due|creat|updat|modif|revis|export|print|report|load(ed)? ?(at|on)"
)


@dataclass(frozen=True)
class MeterColumns:
    """A meter file's columns, in the terms that its reader needs."""

    headings: list[Heading]
    timing: Timing
    slots: Slots | None
    values: list[Heading]  # none where there are slots
    meanings: dict[int, str] = field(default_factory=dict)  # of the columns that were left open
    has_labels: bool = False  # a meter's name may carry a rate period or a direction

    def places(self, role: Role) -> list[int]:
        return [each.at for each in self.headings if each.role is role]

    @property
    def value_places(self) -> list[int]:
        return list(self.slots.clock) if self.slots else [each.at for each in self.values]

    @property
    def name_place(self) -> int | None:
        meters = [each for each in self.headings if each.role is Role.METER]
        others = self.places(Role.ACCOUNT)
        return min(meters, key=meter_rank).at if meters else next(iter(others), None)

    @property
    def format(self) -> str:
        if self.slots:
            return f"a row for each day, with {len(self.slots.clock)} intervals"
        if len({each.label for each in self.values}) > 1:
            return "a column for each meter"
        return "a row for each interval" if self.timing.has_times else "a row for each day"


def _holds_numbers(heading: Heading, rows: list[list[str]]) -> bool:
    cells = [row[heading.at] for row in rows[:200] if heading.at < len(row)]
    return any(map(is_number, cells)) or all(map(is_missing, cells))


def _choose_values(
    headings: list[Heading], rows: list[list[str]], is_register: bool
) -> list[Heading]:
    """Columns that only name a measure come first. Failing those, each column is a meter."""
    values = [each for each in headings if each.role is Role.VALUE]
    named = [each for each in values if each.label and (each.unit or _holds_numbers(each, rows))]
    plain = [each for each in values if not each.label]
    has_names = any(each.role in (Role.METER, Role.ACCOUNT) for each in headings)
    if [each for each in plain if "total" not in each.words] or not named or has_names:
        values = plain or [each._replace(label="") for each in named if each.unit]
    else:
        values = [each for each in named if each.unit] or named

    def rank(heading: Heading) -> tuple[bool, ...]:
        unit = heading.unit
        vague = bool(heading.words & {"amount", "read", "reading", "total"})
        is_rate = unit.is_rate if unit else bool(heading.words & {"demand", "power"})
        return not unit, is_rate, vague != is_register, not heading.words & _INWARD

    best: dict[tuple[str, str], tuple[bool, ...]] = {}
    for each in values:
        key = (each.label, each.direction)
        best[key] = min(rank(each), best.get(key, rank(each)))
    return [each for each in values if rank(each) == best[each.label, each.direction]]


def _registers(headings: list[Heading], rows: list[list[str]]) -> list[Heading]:
    found = []
    for each in headings:
        if each.role is Role.OTHER and each.words & RUNNING_TOTAL and _holds_numbers(each, rows):
            words = (word for word in words_of(each.text) if word not in RUNNING_TOTAL)
            rest = read_heading(each.at, " ".join(words) or "value")
            if rest.role is Role.VALUE and not rest.label:
                unit = unit_in(words_of(each.text))
                found.append(each._replace(role=Role.VALUE, unit=unit, direction=rest.direction))
    return found


def may_head_readings(header: list[str], rows: list[list[str]]) -> bool:
    """A note such as "Start date, 06/17/2025" does not, and nor does a header of prices."""
    if not header or not rows or loose_stamp(header[0]) or any(map(is_date, header[:4])):
        return False
    spelt = [squeezed(text) for text in header]
    if any(text.startswith(("lbmp", "ptid")) for text in spelt):
        return False
    is_priced = any(re.search("lb?mp|congestion", text) for text in spelt)
    return not is_priced or any(read_heading(0, text).unit for text in header)


def _choose_columns(body: LaidOut, headings: list[Heading]) -> MeterColumns | None:
    header, rows, is_register = body.header, body.first_rows, body.layout.values == "register"
    closed = body.ignored | (body.used - set(body.places.get("slot", ())))  # these have a meaning
    slots = find_slots(["" if at in closed else text for at, text in enumerate(header)])
    headings = [
        each._replace(role=Role.VALUE) if slots and each.at in slots.clock else each
        for each in headings
    ]
    has_time = any(each.role is Role.TIME for each in headings)
    if rows and not (slots or has_time or 0 in closed):
        first = loose_stamp(rows[0][0])
        if first and first.seconds is not None and re.search("[0-9]:[0-9]", rows[0][0]):
            headings[0] = headings[0]._replace(role=Role.TIME)
    timing = find_timing(headings, rows)
    if not timing or not any(_has_date(row, timing) for row in rows[:2]):
        return None
    if not _has_date(rows[0], timing) and len(without_trailing_blanks(rows[0])) > len(header):
        return None  # this is a note, and the header is next
    values = [] if slots else _choose_values(headings, rows, is_register)
    wants_registers = is_register and not any(each.at in closed for each in values)
    if not slots and (wants_registers or not values):
        values = _registers([each for each in headings if each.at not in closed], rows) or values
    if not (timing.has_times or slots or any(each.unit or not each.label for each in values)):
        return None
    return MeterColumns(headings, timing, slots, values) if slots or values else None


def _has_date(row: list[str], timing: Timing) -> bool:
    return timing.stamp.date < len(row) and loose_stamp(row[timing.stamp.date]) is not None


def _heading(body: LaidOut, at: int, meaning: str) -> Heading:
    """The column's heading, as it is to be understood once it has this meaning."""
    heading = read_heading(at, body.header[at])
    if meaning in _ROLES:
        return heading._replace(role=_ROLES[meaning])
    if meaning in _TIMES:
        side = _TIMES[meaning] or heading.side
        # The book calls its one time `start`, so that is what a person may call an end.
        if meaning == "start" and not heading.side and not body.places.keys() & {"end", "end_time"}:
            side = body.report.options.stamps or body.layout.stamps or side
        words = heading.words | {"hour" if meaning == "hour" else "time"}
        return heading._replace(role=Role.TIME, side=side, words=words)
    if meaning == WITHDRAWN:
        return heading._replace(role=Role.OTHER, words=frozenset({WITHDRAWN}))
    if heading.role is not Role.VALUE:
        heading = heading._replace(unit=unit_in(words_of(heading.text)), label=heading.text)
    heading = heading._replace(role=Role.VALUE, unit=heading.unit if at < body.width else None)
    way = meaning if meaning in ("received", "net") else ""
    if meaning in ("meter_values", "slot") or len(body.places[meaning]) > 1:
        return heading._replace(direction=way or heading.direction)
    return heading._replace(label="", direction=way or "delivered")


def _stated(body: LaidOut) -> dict[int, Heading]:
    return {at: _heading(body, at, name) for name, places in body.places.items() for at in places}


def _unused(body: LaidOut, at: int) -> Heading:
    return Heading(at, body.header[at], Role.OTHER, frozenset())


def refuse_as_incomplete(body: LaidOut) -> NoReturn:
    """Says what a stated layout lacks, where no meter file can be worked out from it."""
    report, line = body.report, body.top.row
    headings = _read_headings(body, _stated(body))
    if not (times := [each for each in headings if each.role is Role.TIME]):
        either = map(use_column, ("start", "end", "date"))
        report.stop(line, "has no column for the time", "column", *either)
    if "slot" in body.places:
        report.stop(line, "the headings of the slots do not cover a day in equal steps", "column")
    if not any(each.role is Role.VALUE and each.at in body.used for each in headings):
        report.stop(line, "has no column for the readings", "column", use_column("kwh"))
    cells = (f"{quoted(it.text)} holds {quoted(next(body.sample([it.at]), ''))}" for it in times)
    cause = f"no date and time can be made of these columns: {', '.join(cells)}"
    report.stop(body.first_line or line, cause, "column")


def meter_columns(body: LaidOut, *, loosely: bool = False) -> MeterColumns | None:
    """What the layout states, and a guess at the rest. `loosely` knows times by their cells."""
    stated = _stated(body)
    coarser = _coarser_columns(body)
    body.ignored.update(coarser)
    taken = {each.role for each in stated.values()} - _MAY_REPEAT
    directions = {each.direction for each in stated.values() if each.role is Role.VALUE}
    headings = []
    for at, heading in enumerate(_read_headings(body, stated)):
        if heading.role is Role.METER and Role.METER in taken:
            heading = heading._replace(role=Role.SERVICE)
        is_rival = bool(directions and (heading.direction in directions or heading.label))
        is_spare = heading.role in taken or (heading.role is Role.VALUE and is_rival)
        is_open = at not in body.ignored and not is_spare and bool(body.top.row)
        headings.append(stated.get(at) or (heading if is_open else _unused(body, at)))
    if loosely:
        headings = [each if each.at in stated else _as_time(each, body) for each in headings]
    stated_times = {at for at, each in stated.items() if each.role is Role.TIME}
    columns = _choose_columns(body, headings)
    if stated_times and not (columns and stated_times <= columns.timing.columns):
        headings = [
            _unused(body, each.at) if each.role is Role.TIME and each.at not in stated else each
            for each in headings
        ]
        columns = _choose_columns(body, headings)
    if not columns:
        return None
    times = set(columns.places(Role.TIME)) - stated.keys()
    if loosely and not stated_times and times - columns.timing.columns:
        return None
    astray = stated_times - columns.timing.columns
    if not columns.timing.numbers_hours and any(stated[at].side for at in astray):
        return None
    if "slot" in body.places and not columns.slots:
        return None
    meanings = dict.fromkeys(coarser, IGNORE) | _meanings(columns, body)
    meanings = {at: meaning for at, meaning in meanings.items() if at not in stated}
    return _settled(columns, stated, meanings, body)


def _settled(
    columns: MeterColumns, stated: dict[int, Heading], meanings: dict[int, str], body: LaidOut
) -> MeterColumns:
    """With one column to name the meter, and every stated reading among the values."""
    roles = {at: _ROLES[meaning] for at, meaning in meanings.items() if meaning in _ROLES}
    values = [each for each in stated.values() if each.role is Role.VALUE and not columns.slots]
    values += (
        each._replace(direction="received") if meanings[each.at] == "received" else each
        for each in columns.values
        if each.at in meanings
    )
    headings = {it.at: it._replace(role=roles.get(it.at, it.role)) for it in columns.headings}
    return replace(
        columns,
        headings=list((headings | {each.at: each for each in values}).values()),
        values=sorted(values, key=lambda each: each.at),
        meanings=meanings,
        has_labels="meter_label" in (*body.places, *meanings.values()),
    )


def column_sets(body: LaidOut) -> list[list[int]]:
    """Where headings repeat: the first column of each such heading, then the second of each."""
    places = defaultdict(list)
    for at, text in enumerate(body.top.cells):
        if text and at not in body.ignored:
            places[squeezed(text)].append(at)
    return list(map(list, zip(*(each for each in places.values() if len(each) > 1), strict=False)))


def _coarser_columns(body: LaidOut) -> list[int]:
    """Of sets of columns that each state their interval, the finest stands."""
    sets, minutes = column_sets(body), []
    for places in sets:
        bare = [at for at in places if read_heading(at, body.header[at]).role is Role.LENGTH]
        texts = {*body.sample(places), *(f"{text} min" for text in body.sample(bare))}
        lengths = filter(None, map(_MINUTES.fullmatch, texts))
        minutes.append(min((int(length[1]) for length in lengths), default=math.inf))
    if len(set(minutes)) < max(len(sets), 2) or any(body.used.intersection(each) for each in sets):
        return []
    del sets[minutes.index(min(minutes))]
    return [at for places in sets for at in places]


def _read_headings(body: LaidOut, stated: dict[int, Heading]) -> list[Heading]:
    headings = [_by_its_cells(read_heading(at, text), body) for at, text in enumerate(body.header)]
    headings = [_unused(body, it.at) if it.at in body.ignored else it for it in headings]
    headings = [stated.get(each.at, each) for each in headings]
    has_forward = any("forward" in each.words for each in headings)
    has_meter = any(each.role is Role.METER for each in headings)
    for at, each in enumerate(headings):
        if at not in stated and squeezed(each.text) == "rev" and not has_forward:
            headings[at] = _unused(body, at)  # it may as well be a revision as reverse energy
        elif at not in stated and not has_meter and may_name_a_meter(each):
            varies = len(set(body.sample([at]))) > 1
            headings[at] = each._replace(role=Role.METER) if varies else each
    ways = {each.direction for each in headings if each.role is Role.VALUE and not each.label}
    # Beside consumption, generation is the export. Alone, it is a generator's own meter.
    for each in headings if "delivered" in ways and "received" not in ways else ():
        if each.role is Role.VALUE and is_only_generation(each):
            headings[each.at] = each._replace(label="", direction="received")
    return headings


def _by_its_cells(heading: Heading, body: LaidOut) -> Heading:
    """A unit, a direction or a length shows in its cells, whatever the heading."""
    may_show = heading.role in (Role.OTHER, Role.VALUE, Role.TIME) and not heading.unit
    is_service = squeezed(heading.text) in ("service", "premise")
    if not (may_show or is_service):
        return heading
    cells = {row[heading.at] for row in body.first_rows[:200] if heading.at < len(row)}
    cells = {cell for cell in cells if cell != heading.text and not is_missing(cell)}
    # A service may be a fuel or a direction, or else it is one of an account's several.
    are_names = is_service and len(cells) > 1 and not any(map(_is_supply, cells))
    if are_names or (is_service and re.search("[0-9]", "".join(cells))):
        return heading._replace(role=Role.SERVICE)
    if not (may_show and 0 < len(cells) <= 6):
        return heading
    # "Production" alone may as well be the meter's purpose, or the system that made the file.
    if all(map(is_only_a_direction, cells)) and not GENERATED.issuperset(map(str.casefold, cells)):
        return heading._replace(role=Role.DIRECTION)
    if all(cell.casefold() in UNITS.keys() - {"w"} for cell in cells):
        return heading._replace(role=Role.UNIT)
    if all(map(_MINUTES.fullmatch, cells)):
        return heading._replace(role=Role.LENGTH)
    return heading


def _is_supply(cell: str) -> bool:
    return bool(_OF_SUPPLY.search(cell) or direction_said(cell))


def _as_time(heading: Heading, body: LaidOut) -> Heading:
    if heading.role not in (Role.OTHER, Role.VALUE) or not heading.words:
        return heading
    if _CLERICAL.search(heading.text) and "period" not in heading.words:
        return heading
    cells = [row[heading.at] for row in body.first_rows[:2] if heading.at < len(row)]
    is_hour = "hour" in heading.words and not heading.unit
    is_timed = any(kind_of(cell) in ("date", "time") for cell in cells)
    if is_timed or (is_hour and all(map(HOUR_NUMBER.fullmatch, cells))):
        return heading._replace(role=Role.TIME, side=side_of(heading.words))
    return heading


def _meanings(columns: MeterColumns, body: LaidOut) -> dict[int, str]:
    meanings = {each.at: each.role.value for each in columns.headings if each.role in _ROLES}
    meanings |= dict.fromkeys(columns.places(Role.METER) + columns.places(Role.ACCOUNT), "service")
    meanings |= {each.at: WITHDRAWN for each in columns.headings if each.words == {WITHDRAWN}}
    if (at := columns.name_place) is not None:
        labels = {text: split_meter_label(text) for text in set(body.sample([at]))}
        has_labels = any(way or not text.endswith(name) for text, (name, way) in labels.items())
        meanings[at] = "meter_label" if has_labels else "meter"
    for when in filter(None, (columns.timing.end, columns.timing.stamp)):
        side = columns.headings[when.date].side
        if when.time is None:
            meanings[when.date] = side or ("stamp" if columns.timing.has_times else "date")
        else:
            meanings[when.date] = f"{side}_date" if side else "date"
            side = columns.headings[when.time].side
            meanings[when.time] = f"{side}_time" if side else "time"
    # "Energy received time period" may be all that says which way the energy went.
    stamp = columns.headings[columns.timing.stamp.date]
    says_export = "period" in stamp.words and direction_said(stamp.text) == "received"
    is_export = says_export and len(columns.values) == 1
    for each in columns.values:
        if each.label:
            meanings[each.at] = "meter_values"
        elif each.direction != "delivered" or is_export:
            meanings[each.at] = "received" if is_export else each.direction
        else:
            unit = each.unit.name.casefold() if each.unit else ""
            meanings[each.at] = unit if unit in ("kwh", "kw") else "value"
    return meanings | dict.fromkeys(columns.slots.clock if columns.slots else (), "slot")
