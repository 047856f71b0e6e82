"""Green Button XML: electric energy for each usage point and direction."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from imports.readers import limits
from imports.readers.cells.units import UNIT_NAMES, UNITS, to_millionths
from imports.readers.formats.channels import choose_channels, name_meter
from imports.readers.formats.espi_feed import NO_QUALITY, NOT_A_READING, Entry, Feed, quality_of
from imports.readers.formats.espi_series import WHOLE_METER, Series, finest, whole_meter
from imports.readers.formats.lengths import spaced_lengths
from imports.readers.formats.registers import Placed, differences
from imports.readers.layouts.description import IGNORE, Layout
from imports.readers.layouts.recognise import stated_layout
from imports.readers.pieces import Channel, IntervalChunk, Piece
from imports.readers.report import Report, quoted
from leafkit.book import READINGS
from leafkit.intervals import Int64s, Quality

# The codes of the ESPI schema.
_WATT_HOURS, _WATTS = "72", "38"
_DIRECTIONS = {"0": "delivered", "1": "delivered", "19": "received", "4": "net"}
_ELECTRICITY = ("0", "1", "2", "26")
# Of accumulationBehaviour. Power may also be "indicating" or "instantaneous".
_PER_INTERVAL = {_WATT_HOURS: ("0", "4"), _WATTS: ("0", "4", "6", "12")}
_REGISTERS = ("1", "2", "3", "9")
_PLAIN_QUALIFIERS = ("0", "2", "12", "26")


def _why_not(point: Entry | None, kind: dict[str, str], layout: Layout) -> str:
    """Why a series is not interval energy that can be billed."""
    service = point.fields.get("kind", "0") if point else "0"
    if service != "0" or kind.get("commodity", "0") not in _ELECTRICITY:
        gas = service == "1" or kind.get("commodity") == "7"
        return "it is gas" if gas else "it is not electricity"
    if (unit := kind.get("uom", "missing")) not in (_WATT_HOURS, _WATTS):
        return "it is gas" if unit == "169" else f"its unit (uom {unit}) is not Wh or W"
    if (flow := kind.get("flowDirection", "0")) not in _DIRECTIONS:
        return f"its flowDirection {flow} is neither delivered nor received"
    accumulation = kind.get("accumulationBehaviour", "0")
    if accumulation not in _PER_INTERVAL[unit] and layout.values != "interval":
        if unit == _WATTS:
            return "it is a cumulative demand register, unless --values interval says otherwise"
        if accumulation not in _REGISTERS or layout.values != "register":
            return "it holds register totals, whose differences --values register would take"
    if kind.get("dataQualifier", "0") not in _PLAIN_QUALIFIERS:
        return "it holds peaks or other statistics"
    return ""


def _as_told(block: Entry, spare: list[Entry], report: Report) -> Entry | None:
    """A reading type for a block that has none. `spare` are those that nothing links to."""
    lacks = "no ReadingType is linked to this block"
    direction = report.described.constants.get("direction", "").casefold()
    is_mixed = any(
        _why_not(None, each.fields, Layout())
        or each.fields.get("flowDirection", "0") not in ("0", "1")
        for each in spare
    )
    if direction not in ("delivered", "received") and (direction or is_mixed):
        hint = "if it is electric energy, give --unit and --set direction=delivered (or received)"
        report.fault(block.line, f"{lacks}, so what it measures is unknown: {hint}", "column")
        return None
    said = block.fields.get("unitOfMeasure", "")
    if said and said.casefold() not in UNITS:
        return Entry(block.line, fields={"uom": said})
    if not (unit := UNITS.get((said or report.options.unit).casefold())):
        cause = f"{lacks}, so its unit is unknown: give --unit, one of {UNIT_NAMES}"
        report.ask("unit", cause, block.line)
        return None
    report.note(f"a block with no ReadingType is read as {unit.name} {direction or 'delivered'}")
    fields = {
        "uom": _WATTS if unit.is_rate else _WATT_HOURS,
        "powerOfTenMultiplier": str(unit.power + 3),
        "flowDirection": "19" if direction == "received" else "1",
        "intervalLength": block.fields.get("secondsPerInterval", ""),
    }
    return Entry(block.line, fields=fields)


def _series(feed: Feed, report: Report) -> dict[tuple[Entry | None, Entry], list[Entry]]:
    """The blocks of each usage point and reading type."""
    series = defaultdict(list)
    blocks = feed.entries["IntervalBlock"]
    readings = [feed.parent(block, "MeterReading") or block for block in blocks]
    kinds = [feed.reading_type(reading) for reading in readings]
    linked = set(kinds)
    told: dict[object, Entry] = {}
    spare = [each for each in feed.entries["ReadingType"] if each not in linked]
    for block, reading, linked_kind in zip(blocks, readings, kinds, strict=True):
        kind = linked_kind or _as_told(block, spare, report)
        if kind and not linked_kind:
            kind = told.setdefault(tuple(kind.fields.items()), kind)
        point = feed.parent(reading, "UsagePoint")
        if not kind:
            continue
        if not point and feed.entries["UsagePoint"]:
            report.fault(
                block.line, "no UsagePoint is linked to this block, so its meter is unknown"
            )
        elif len(block.readings):
            series[point, kind].append(block)
    report.check()
    return series


def _names(points: set[Entry | None]) -> dict[Entry | None, str]:
    """The last part of each usage point's address, or all of it where those are not distinct."""
    full = {point: point.href if point else "" for point in points}
    short = {point: href.rpartition("/")[2] for point, href in full.items()}
    return short if len(set(short.values())) == len(set(full.values())) else full


def read_green_button(path: Path, report: Report) -> Iterator[Piece]:
    if path.stat().st_size > limits.XML_BYTES:
        report.stop(0, f"is XML larger than the limit of {limits.size_text(limits.XML_BYTES)}")
    with path.open("rb") as file:
        feed = Feed(file, report)
    if not feed.entries["IntervalBlock"]:
        report.stop(0, "is XML, but holds no Green Button readings; save a table as .xlsx or CSV")
    stated = stated_layout(report)
    report.follow(replace(stated, table=READINGS.name), stated)
    usable, reasons = {}, []
    for (point, kind), blocks in _series(feed, report).items():
        if reason := _why_not(point, kind.fields, stated):
            reasons.append(f"the series at line {blocks[0].line} is left out: {reason}")
            report.note(reasons[-1])
        else:
            usable[point, kind] = np.concatenate([each.readings.drain() for each in blocks], axis=1)
    if not usable:
        report.stop(0, "; ".join(["has no readings of electric energy", *reasons[:3]]))
    names = _names({point for point, _ in usable})
    # Many utilities call every usage point 1, which ties it to no customer.
    marks = sorted(f"{each.href} {each.fields.get('id', '')}" for each in filter(None, names))
    report.name_layout(["Green Button", *marks])
    is_distinct = any(re.search("[1-9][0-9]{3}|uuid", mark) for mark in marks)
    only = name_meter(set(names.values()), report, remember=is_distinct)
    by_channel = defaultdict(list)
    for (point, kind), rows in usable.items():
        direction = _DIRECTIONS[kind.fields.get("flowDirection", "0")]
        meter = names[point] if only is None else only
        by_channel[Channel(meter, direction, is_rate=False)].append((kind, rows))
    kept = choose_channels(by_channel, report)
    yield report.recognised(READINGS.name, "Green Button XML")
    for channel, own in by_channel.items():
        if channel in kept:
            yield from _chunks(channel, own, report)
    report.check()
    yield from report.notices()


def _chunks(channel: Channel, own: list[tuple[Entry, Int64s]], report: Report) -> Iterator[Piece]:
    # Intervals stand before the register that counts them.
    own = [each for each in own if not _is_register(each[0], report)] or own
    series = [found for kind, rows in own if (found := _converted(kind, rows, channel, report))]
    report.check()
    for readings in finest(whole_meter(series, report), report) if series else ():
        index = np.zeros(len(readings.start), np.int64)
        names = [channel.meter]
        yield IntervalChunk(report.origin, READINGS, names, index, *readings, channel.direction)


def _is_register(kind: Entry, report: Report) -> bool:
    said = kind.fields.get("accumulationBehaviour", "0")
    is_energy = kind.fields["uom"] == _WATT_HOURS
    return report.described.values == "register" and is_energy and said in ("0", *_REGISTERS)


def _converted(kind: Entry, rows: Int64s, channel: Channel, report: Report) -> Series | None:
    is_rate, is_register = kind.fields["uom"] == _WATTS, _is_register(kind, report)
    if re.fullmatch("[0-9]{1,9}", length := kind.fields.get("intervalLength", "")):
        rows[1, rows[1] == 0] = int(length)
    if not rows[1].all() and not is_register:
        rows[1] = np.where(rows[1] == 0, _lengths(rows, report), rows[1])
    rows[0] += rows[6] * rows[1]
    power = kind.fields.get("powerOfTenMultiplier", "0")
    if not re.fullmatch("[-+]?(0?[0-9]|1[0-2])", power):
        report.stop(kind.line, f"powerOfTenMultiplier is {quoted(power)}, not from -12 to 12")
    default = max(quality_of(kind.fields.get("defaultQuality", "")), Quality.ACTUAL)
    rows[4, rows[4] == NO_QUALITY] = default
    if (unmetered := rows[4] == NOT_A_READING).any():
        first, count = int(rows[5, unmetered.argmax()]), int(unmetered.sum())
        report.tally("a forecast or weather-normalised value is left out", first, count)
    if unmetered.all():
        return None
    start, seconds, digits, places, quality, line = rows[:6, ~unmetered]
    # A Wh is a million billionths of a kWh.
    shift = (int(power) + 6 - places).astype(object)
    size = np.abs(digits).astype(object) * 10 ** np.maximum(shift, 0)
    size //= 10 ** np.maximum(-shift, 0)
    value = to_millionths(size * np.sign(digits), seconds, is_rate, line, report)
    if channel.direction == "received" and value.max() <= 0 > value.min():
        report.note("exported energy is written as negative, and is read as its size")
        value = -value
    readings: Placed | None = Placed(start, seconds, value, quality, line)
    if is_register:
        if seconds.any() and not report.options.stamps:
            cause = "a total may be taken at the start of its timePeriod or at the end"
            report.ask("stamps", f"{cause}: give --stamps start or --stamps end", kind.line)
        moments = start + seconds if report.options.stamps == "end" else start
        totals = Placed(moments, seconds, value, quality, line)
        readings = differences(totals, int(power) - 3, report)
    phase = kind.fields.get("phase", "0")
    if phase in WHOLE_METER or "phase" in report.described.columns.get(IGNORE, ()):
        phase = ""
    return Series(readings, is_rate, phase) if readings and len(readings.start) else None


def _lengths(rows: Int64s, report: Report) -> Int64s | int:
    if report.options.minutes:
        return int(report.options.minutes) * 60
    spaced = None if rows[6].any() else spaced_lengths(rows[0], rows[5], report, ends=False)
    if spaced is None:
        cause = "the readings do not say how long they are: give --minutes"
        report.ask("minutes", cause, int(rows[5, 0]))
    return 0 if spaced is None else spaced
