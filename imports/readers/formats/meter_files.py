"""Readings in the layouts that portals, meter systems and spreadsheets produce."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from imports.readers import limits
from imports.readers.buffers.grouper import Grouper
from imports.readers.cells.clock import Clock, read_zone
from imports.readers.cells.dates import read_offset
from imports.readers.cells.quantities import UNITS, Columns, Unit, unit_in, words_of
from imports.readers.formats.meter_rows import MeterRows, read_kinds
from imports.readers.formats.meters import choose_channels, identify, name_meters, names_a_meter
from imports.readers.formats.placing import Placer, Rows
from imports.readers.formats.registers import Placed
from imports.readers.layouts.ambiguities import EASTERN, Notes
from imports.readers.layouts.description import IGNORE
from imports.readers.layouts.laid_out_rows import LaidOut
from imports.readers.layouts.meter_columns import RUNNING_TOTAL, MeterColumns, column_sets
from imports.readers.layouts.meter_headings import (
    Heading,
    Role,
    is_rate_period,
    without_rate_period,
)
from imports.readers.layouts.time_columns import HOUR_NUMBER, loose_stamp
from imports.readers.pieces import Channel, Identity, Piece
from imports.readers.report import VALUES, quoted, together, use_column
from leafkit.book import READINGS
from leafkit.errors import Option, Remedy, give

_ROWS_AT_ONCE = 200_000
_SCALED = re.compile(r"(?i)[ (][x*/\xd7] ?10+\b|\(1?,?000\b(?!\))|000'?s|thousand|\bgwh?\b|wh ?/")
_LIKE_A_REGISTER = {"read", "reading", "readings", "total", "counter", "odometer"}
_UNUSED = (Role.OTHER, Role.VALUE, Role.TIME)


def read_meter_file(body: LaidOut, layout: MeterColumns, notes: Notes) -> Iterator[Piece]:
    report = body.report
    _check_columns(body, layout)
    rows = MeterRows(body, layout, _default_unit(body, layout, notes))
    has_ends = bool(layout.timing.end or rows.has_ranges or not layout.timing.has_times)
    units = (*(each.unit for each in layout.values), rows.unit)
    clock, side = _clock(body, layout, notes), _side(body, layout, has_ranges=rows.has_ranges)
    is_settled = (has_ends and not layout.slots) or report.described.values == "register"
    body.stamped_side = "" if is_settled else side
    placer = Placer(
        clock,
        ends=side == "end",
        numbered=layout.slots.are_numbered if layout.slots else layout.timing.numbers_hours,
        by_the_clock=has_ends and not layout.slots,
        is_called_a_reading=any(each.words & _LIKE_A_REGISTER for each in layout.values),
        power=next((unit.power for unit in units if unit), 0),
    )
    report.check()
    with closing(Grouper()) as grouper:
        channels = _gather(body, rows, grouper)
        report.check()
        if not channels:
            report.stop(body.header_line, "has no readings of electric energy")
        zones = [rows.zones.get(each.meter, "") for each in channels]
        if rows.sections and layout.name_place is None and any(each.meter for each in channels):
            first_meter = rows.sections.first.meter
            channels = [each._replace(meter=each.meter or first_meter) for each in channels]
        billed_from = choose_channels(channels, report)
        identities, in_file = _whose(body, layout, notes, channels)
        has_number = any(re.search("[1-9][0-9]{2}", value) for value in notes.customer)
        names = name_meters(in_file, report, remember=has_number and layout.name_place is None)
        yield report.recognised(READINGS.name, f"{body.grid.format}, {layout.format}")
        for keys, bounds, columns in grouper.batches():
            for key, (first, last) in zip(keys.tolist(), pairwise(bounds.tolist()), strict=True):
                channel, identity = channels[key], identities[key]
                series, in_zone = Rows(*columns[:, first:last]), _on_clock(placer, zones[key])
                if channel in billed_from and (placed := _placed(channel, series, layout, in_zone)):
                    yield placed.chunk(report, names[identity], channel.direction, identity)


def _whose(
    body: LaidOut, layout: MeterColumns, notes: Notes, channels: list[Channel]
) -> tuple[list[Identity], dict[Identity, str]]:
    """All that the file says of each channel's meter, and the name that each meter goes by."""
    report, name_at, places = body.report, layout.name_place, layout.places(Role.SERVICE)
    # Spark and Hive move a column into the names of folders, as in meter=42/.
    noted = identify([*notes.facts.items(), *re.findall(r"(\w+)=([^/]+)/", report.origin.name)])
    labels = ["meter" if at is None else body.header[at] for at in (name_at, *places)]
    identities, names, services = [], {}, defaultdict(set)
    for channel in channels:
        said = identify(zip(labels, (channel.meter, *channel.service), strict=True), "meter")
        identity = Identity(*(ours or theirs for ours, theirs in zip(said, noted, strict=True)))
        name = channel.meter if names_a_meter(channel.meter) else ""
        identities.append(identity)
        names[identity] = name or identity.meter or said.service or said.account
        services[names[identity]].add(identity)
    for name, alike in services.items():
        clashes = ((a, b) for a, b in pairwise(sorted(alike)) if a.differs(b))
        one, other = next(clashes, (None, None))
        if one and other and one.differs(other) == "service" and name == one.account:
            # A short number tells services apart only beside their account's.
            names |= {it: f"{name}-" * (len(it.service) < 4) + it.service for it in alike}
        elif one:
            varying = [at for at in places if len(set(body.sample([at]))) > 1] or places
            sources = [body.top.sources()[at] for at in varying]
            apart = use_column("meter", sources[0], "if each is a meter")
            joined = together(*(give("ignore", each) for each in sources), purpose="if not")
            report.ask(0, f"one meter has rows of {one}, and of {other}", "service", apart, joined)
    return identities, names


def _on_clock(placer: Placer, zone: str) -> Placer:
    """For a meter whose rows name their time zone."""
    if not zone:
        return placer
    report = placer.clock.report
    report.overrule("timezone", zone)
    report.note(f"times without an offset are read on the clock of {zone}, as the file says")
    is_given = placer.clock.is_given or zone != "America/New_York"
    return replace(placer, clock=Clock(report, read_zone(zone), is_given=is_given))


def _gather(body: LaidOut, rows: MeterRows, grouper: Grouper) -> list[Channel]:
    numbers: dict[Channel, int] = {}
    pending = Columns(1 + len(Rows._fields))

    def hand_over() -> None:
        keys, *columns = pending.drain()
        grouper.add(keys, columns)

    for line, cells in body.rows([rows.layout.timing.stamp.date], limits.READINGS_ROWS):
        for channel, fields in rows.readings(line, cells):
            pending.add(numbers.setdefault(channel, len(numbers)), *fields)
        if len(numbers) > limits.SERIES:
            body.report.stop(line, f"a file may have at most {limits.SERIES:,} meters")
        if len(pending) >= _ROWS_AT_ONCE:
            hand_over()
    hand_over()
    if grouper.counts()[1].max(initial=0) > limits.HELD_READINGS:
        body.report.stop(0, f"one meter may have at most {limits.HELD_READINGS:,} readings")
    return list(numbers)


def _placed(channel: Channel, rows: Rows, layout: MeterColumns, placer: Placer) -> Placed | None:
    report = placer.clock.report
    if not (layout.timing.has_times or layout.slots or report.described.values == "register"):
        days = np.unique(rows.midnight)
        if len(days) < 2 or np.diff(days).min() > rows.seconds.min():
            cause = "has dates with no times, and they are not consecutive days"
            remedy = together(give("table", "periods"), use_column("NAME"), purpose="for bills")
            report.stop(int(rows.line[0]), cause, "table", remedy)
    return placer.place(rows, is_rate=channel.is_rate)


def _check_columns(body: LaidOut, layout: MeterColumns) -> None:
    report, line = body.report, body.header_line
    sources, sets = body.top.sources(), column_sets(body)

    def without(at: int) -> Remedy:
        """A heading that repeats goes with the unit and length that repeat beside it."""
        places = next((each for each in sets if at in each), [at])
        return together(*(give("ignore", sources[each]) for each in places if each < body.width))

    seen: dict[tuple[str, str], Heading] = {}
    for each in layout.values:
        label = each.label if layout.name_place is None or is_rate_period(each) else ""
        name = quoted(each.text)
        if (rival := seen.setdefault((label, each.direction), each)) is not each:
            cause = f"{quoted(rival.text)} and {name} could each be the {each.direction} energy"
            report.ask(line, cause, "column", without(rival.at), without(each.at))
        if each.direction == "received":
            report.note(f"{name} is read as energy that the customer exported")
        if _SCALED.search(each.text) and not layout.places(Role.MULTIPLIER):
            report.ask(line, f"{name} is scaled", "column", give("set", "multiplier=", blank="N"))
        if each.words & RUNNING_TOTAL and not report.described.values:
            report.ask(line, f"{name} may hold a register's totals", "values", *VALUES)
    parts = [each for each in layout.values if is_rate_period(each)]
    wholes = {(without_rate_period(part.label), part.direction) for part in parts}
    for each in layout.values:
        if len(parts) > 1 and (each.label, each.direction) in wholes:
            report.ask(line, "has both a total and its rate periods", "column", without(each.at))
    if IGNORE in body.layout.columns and IGNORE not in report.stated.columns:
        report.note("longer intervals are left out, since finer ones stand beside them")
    if any(each.words == {"withdrawn"} for each in layout.headings):
        report.stop(line, "to withdraw readings, use only the columns meter, start, minutes, kwh")
    firsts = map(loose_stamp, list(body.sample(layout.timing.columns))[:2])
    if layout.slots and layout.timing.has_times and any(not it or it.seconds for it in firsts):
        report.stop(line, "has a column for each interval, so its rows need a date with no time")
    used = {*layout.value_places, *layout.timing.columns}
    body.leave_out(
        each.at for each in layout.headings if each.role in _UNUSED and each.at not in used
    )


def _default_unit(body: LaidOut, layout: MeterColumns, notes: Notes) -> Unit | None:
    report = body.report
    headings = [layout.headings[at] for at in layout.value_places]
    in_rows = {
        unit_in(words_of(text))
        for text in set(body.sample(layout.places(Role.UNIT) + layout.places(Role.KIND)))
        if read_kinds(text)
    }
    stated = {each.unit for each in headings} - {None} or in_rows - {None}
    for name in sorted(each.name for each in stated if each):
        report.overrule("unit", name)
    if all(each.unit for each in headings) or layout.places(Role.UNIT):
        return None
    if in_rows and None not in in_rows and len(in_rows) == 1:
        return in_rows.pop()
    in_cells = {
        unit_in(words_of(re.sub("^[^a-zA-Z]*", "", text)))
        for text in set(body.sample(layout.value_places))
        if text[0].isdigit()
    }
    noted = unit_in(words_of(notes.about(Role.UNIT)))
    if unit := noted or (in_cells.pop() if len(in_cells) == 1 else None):
        report.overrule("unit", unit.name)
        return unit
    for name in ("kwh", "kw"):
        if name in report.stated.names and not report.options.unit:
            return UNITS[name]
    if answer := report.answer("unit"):
        report.unused.pop(Option("unit"), None)
        return UNITS[answer.casefold()]
    text = next(each.text for each in headings if not each.unit)
    what = "the readings" if layout.slots else quoted(text)
    report.ask(0, f"the unit of {what} is not stated", "unit")
    return UNITS["kwh"]


def _side(body: LaidOut, layout: MeterColumns, *, has_ranges: bool) -> str:
    report, timing = body.report, layout.timing
    side = layout.slots.side if layout.slots else "start" if has_ranges else timing.side
    texts = set(body.sample(timing.columns))
    if report.described.values == "register":
        if (timing.end or has_ranges) and not report.options.stamps:
            cause = "a row has a start and an end, and its total may be taken at either"
            report.ask(0, cause, "stamps")
        report.answer("stamps")
        return side or ("end" if timing.numbers_hours else "start")
    if not side and timing.numbers_hours:
        hours = {int(found[1]) for text in texts if (found := HOUR_NUMBER.fullmatch(text))}
        side = "start" if 0 in hours else "end" if 24 in hours else ""
    elif not side and any(re.search(r"(^|[ T])24:00", text) for text in texts):
        side = "end"
    if side:
        report.overrule("stamps", side)
        if side != timing.side or layout.slots:
            report.note(f"each time is read as the {side} of its interval, as their range shows")
        return side
    if side := report.answer("stamps"):
        return side
    cause = "the file does not say whether a time is the start or the end of its interval"
    report.ask(0, cause, "stamps")
    return "end"  # the guess that allows more at a change of clocks


def _clock(body: LaidOut, layout: MeterColumns, notes: Notes) -> Clock:
    report = body.report
    zones = (layout.headings[at].zone for at in layout.timing.stamp if at is not None)
    stated = next(filter(None, zones), "") or notes.about(Role.ZONE)
    if stated.upper() in ("UTC", "GMT"):
        report.overrule("timezone", stated)
        return Clock(report, read_zone(stated), is_given=True)
    clock = Clock.as_answered(report)
    if stated and not clock.is_given and not any(body.sample(layout.places(Role.ZONE))):
        if re.fullmatch(r"\w+/[\w/]+", stated):
            with suppress(ValueError):
                return Clock(report, read_zone(stated))
        # People write EST both for the New York clock and for standard time all year.
        return Clock(report, marked="" if EASTERN.fullmatch(stated) else stated)
    stamps = [loose_stamp(text) for text in list(body.sample([layout.timing.stamp.date]))[:1]]
    offset = read_offset(next(body.sample(layout.places(Role.ZONE)), ""))
    clock.compare(it._replace(offset=offset) if it and it.offset is None else it for it in stamps)
    is_said = clock.is_given or any(body.sample(layout.places(Role.ZONE)))
    if not is_said and any(stamp and stamp.offset is None for stamp in stamps):
        if notes.zone_in_passing:
            clock = Clock(report, marked=notes.zone_in_passing)
        report.note("times without an offset are read on the New York clock")
    return clock
