"""Readings in the layouts that portals, meter systems and spreadsheets produce."""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import pairwise

import numpy as np

from imports.readers import limits
from imports.readers.buffers.grouper import Grouper
from imports.readers.cells.clock import Clock, read_zone
from imports.readers.cells.quantities import Columns
from imports.readers.cells.units import UNIT_NAMES, UNITS, Unit, unit_in, words_of
from imports.readers.containers.grid import Body
from imports.readers.formats.channels import choose_channels, name_meter
from imports.readers.formats.meter_cells import read_kinds
from imports.readers.formats.meter_rows import MeterRows
from imports.readers.formats.placing import Placer, Rows
from imports.readers.formats.registers import ASK
from imports.readers.layouts.meter_columns import RUNNING_TOTAL, MeterColumns, Notes
from imports.readers.layouts.meter_headings import Role, is_rate_period, without_rate_period
from imports.readers.layouts.time_columns import HOUR_NUMBER, loose_stamp
from imports.readers.pieces import Channel, IntervalChunk, Piece
from imports.readers.report import Report, quoted
from leafkit.book import READINGS

_ROWS_AT_ONCE = 200_000
_SCALED = re.compile(r"(?i)[ (][x*/\xd7] ?10+\b|\(1?,?000\b(?!\))|000'?s|thousand|\bgwh?\b|wh ?/")
_LIKE_A_REGISTER = {"read", "reading", "readings", "total", "counter", "odometer"}
_UNUSED = (Role.OTHER, Role.VALUE, Role.TIME)


def read_meter_file(body: Body, layout: MeterColumns, notes: Notes) -> Iterator[Piece]:
    report = body.report
    _check_columns(body, layout)
    for name, value in notes.facts.items():
        if re.search("multiplier|constant", name):
            report.note(f"the multiplier {quoted(value)} above the header is not applied")
    rows = MeterRows(body, layout, _default_unit(body, layout, notes))
    placer = Placer(
        _clock(body, layout, notes),
        ends=_side(body, layout, has_ranges=rows.has_ranges) == "end",
        numbered=layout.slots.are_numbered if layout.slots else layout.timing.numbers_hours,
        by_the_clock=not layout.slots
        and bool(layout.timing.end or rows.has_ranges or not layout.timing.has_times),
        is_called_a_reading=any(each.words & _LIKE_A_REGISTER for each in layout.values),
        power=next(
            (unit.power for unit in (*(each.unit for each in layout.values), rows.unit) if unit), 0
        ),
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
        kept = choose_channels(channels, report)
        own = {each.meter or notes.about(Role.METER) for each in channels}
        named = name_meter(
            own, report, remember=notes.has_customer_number and layout.name_place is None
        )
        yield report.recognised(READINGS.name, f"{body.grid.format}, {layout.format}")
        for keys, bounds, columns in grouper.batches():
            for key, (first, last) in zip(keys.tolist(), pairwise(bounds.tolist()), strict=True):
                if channels[key] in kept:
                    channel = channels[key]
                    channel = channel._replace(meter=channel.meter if named is None else named)
                    own_placer = _on_clock(placer, zones[key])
                    yield from _chunk(channel, Rows(*columns[:, first:last]), layout, own_placer)
    report.check()


def _on_clock(placer: Placer, zone: str) -> Placer:
    """For a meter whose rows name their time zone."""
    if not zone:
        return placer
    report = placer.clock.report
    report.overrule("timezone", zone)
    report.note(f"times without an offset are read on the clock of {zone}, as the file says")
    is_given = placer.clock.is_given or zone != "America/New_York"
    return replace(placer, clock=Clock(report, read_zone(zone), is_given=is_given))


def _gather(body: Body, rows: MeterRows, grouper: Grouper) -> list[Channel]:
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


def _chunk(channel: Channel, rows: Rows, layout: MeterColumns, placer: Placer) -> Iterator[Piece]:
    report = placer.clock.report
    if not (layout.timing.has_times or layout.slots or report.described.values == "register"):
        days = np.unique(rows.midnight)
        if len(days) < 2 or np.diff(days).min() > rows.seconds.min():
            cause = "has dates with no times, and they are not consecutive days"
            hint = "give --table periods, and --column NAME=HEADING for each column"
            report.stop(
                int(rows.line[0]),
                f"{cause}; a bill's total belongs in the periods table: {hint}",
                "table",
            )
    if not (placed := placer.place(rows, is_rate=channel.is_rate)) or not len(placed.start):
        return
    if channel.direction == "received" and placed.value.max() <= 0 > placed.value.min():
        report.note("exported energy is written as negative, and is read as its size")
        placed = placed._replace(value=-placed.value)
    elif negative := int((placed.value < 0).sum()):
        line = int(placed.line[(placed.value < 0).argmax()])
        report.tally("a reading is negative, and is kept so", line, negative)
    index = np.zeros(len(placed.start), np.int64)
    yield IntervalChunk(report.origin, READINGS, [channel.meter], index, *placed, channel.direction)


def _check_columns(body: Body, layout: MeterColumns) -> None:
    report, line = body.report, body.header_line
    seen: dict[tuple[str, str], str] = {}
    for each in layout.values:
        key = (
            each.label if layout.name_place is None or is_rate_period(each) else "",
            each.direction,
        )
        if key in seen:
            both = f"{quoted(seen[key])} and {quoted(each.text)}"
            report.stop(
                line,
                f"{both} could each be the {each.direction} energy: give --ignore HEADING for one",
                "column",
            )
        seen[key] = each.text
        if each.direction == "received":
            report.note(f"{quoted(each.text)} is read as energy that the customer exported")
        if _SCALED.search(each.text) and not layout.places(Role.MULTIPLIER):
            hint = f"give plain {UNIT_NAMES}, or --set multiplier=N"
            report.stop(line, f"{quoted(each.text)} is scaled; {hint}", "column")
        if each.words & RUNNING_TOTAL and not report.described.values:
            report.stop(line, f"{quoted(each.text)} may hold a register's totals: {ASK}", "values")
    parts = [each for each in layout.values if is_rate_period(each)]
    if len(parts) > 1 and any(
        each.label in {without_rate_period(part.label) for part in parts}
        and each.direction == parts[0].direction
        for each in layout.values
    ):
        report.stop(
            line,
            "has both a total and its rate periods: give --ignore HEADING for the total",
            "column",
        )
    if any(each.words == {"withdrawn"} for each in layout.headings):
        report.stop(line, "to withdraw readings, use only the columns meter, start, minutes, kwh")
    if (
        layout.slots
        and layout.timing.has_times
        and any(
            (stamp := loose_stamp(text)) is None or stamp.seconds
            for text in list(body.sample(layout.timing.columns))[:2]
        )
    ):
        report.stop(line, "has a column for each interval, so its rows need a date with no time")
    used = {*layout.value_places, *layout.timing.columns}
    body.leave_out(
        each.at for each in layout.headings if each.role in _UNUSED and each.at not in used
    )


def _default_unit(body: Body, layout: MeterColumns, notes: Notes) -> Unit | None:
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
    if layout.named_unit and not report.options.unit:
        return layout.named_unit
    if answer := report.answer("unit"):
        return UNITS[answer.casefold()]
    text = next(each.text for each in headings if not each.unit)
    what = "the readings" if layout.slots else quoted(text)
    report.ask("unit", f"the unit of {what} is not stated: give --unit, one of {UNIT_NAMES}")
    return None


def _side(body: Body, layout: MeterColumns, *, has_ranges: bool) -> str:
    report, timing = body.report, layout.timing
    side = layout.slots.side if layout.slots else "start" if has_ranges else timing.side
    texts = set(body.sample(timing.columns))
    if report.described.values == "register":
        if (timing.end or has_ranges) and not report.options.stamps:
            cause = "a row has a start and an end, and its total may be taken at either"
            report.ask("stamps", f"{cause}: give --stamps start or --stamps end")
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
            report.note(
                f"each time is read as the {side} of its interval, as the file's range shows"
            )
        return side
    if side := report.answer("stamps"):
        return side
    report.ask(
        "stamps",
        "the file does not say whether a time is the start or the end of its interval: "
        "give --stamps start or --stamps end",
    )
    return ""


def _clock(body: Body, layout: MeterColumns, notes: Notes) -> Clock:
    report = body.report
    zones = (layout.headings[at].zone for at in layout.timing.stamp if at is not None)
    stated = next(filter(None, zones), "") or notes.about(Role.ZONE)
    if stated.upper() in ("UTC", "GMT"):
        report.overrule("timezone", stated)
        return Clock(report, read_zone(stated), is_given=True)
    clock = Clock.as_answered(report)
    if stated and not clock.is_given and not any(body.sample(layout.places(Role.ZONE))):
        return _clock_as_stated(stated, report)
    stamps = [loose_stamp(text) for text in list(body.sample([layout.timing.stamp.date]))[:1]]
    is_said = clock.is_given or any(body.sample(layout.places(Role.ZONE)))
    if not is_said and any(stamp and stamp.offset is None for stamp in stamps):
        if notes.zone_in_passing:
            clock = Clock(report, doubt=notes.zone_in_passing)
        report.note("times without an offset are read on the New York clock")
    return clock


def _clock_as_stated(stated: str, report: Report) -> Clock:
    if re.fullmatch(r"(?i)(us/)?eastern( prevailing)?( time)?( \(.*\))?|e[pd]?t|est/edt", stated):
        return Clock(report)
    if re.fullmatch(r"\w+/[\w/]+", stated):
        try:
            return Clock(report, read_zone(stated))
        except ValueError:
            pass
    # People write EST both for the New York clock and for standard time all year.
    return Clock(report, doubt=stated)
