"""Green Button XML: electric energy for each usage point and direction."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from imports.readers import limits
from imports.readers.cells.units import to_millionths
from imports.readers.formats.channels import choose_channels, name_meter
from imports.readers.formats.espi import NO_QUALITY, NOT_A_READING, Entry, Feed, quality_of
from imports.readers.pieces import Channel, IntervalChunk, Piece
from imports.readers.report import Report, quoted
from leafkit.book import READINGS
from leafkit.intervals import Int64s, Quality
from leafkit.spans import HOUR

# The codes of the ESPI schema.
_WATT_HOURS, _WATTS = "72", "38"
_DIRECTIONS = {"0": "delivered", "1": "delivered", "19": "received", "4": "net"}
_ELECTRICITY = ("0", "1", "2", "26")
_PER_INTERVAL = ("0", "4")
_PLAIN_QUALIFIERS = ("0", "2", "12", "26")


def _why_not(point: Entry | None, kind: dict[str, str]) -> str:
    """Why a series is not interval energy that can be billed."""
    service = point.fields.get("kind", "0") if point else "0"
    if service != "0" or kind.get("commodity", "0") not in _ELECTRICITY:
        gas = service == "1" or kind.get("commodity") == "7"
        return "it is gas" if gas else "it is not electricity"
    if (unit := kind.get("uom", "missing")) not in (_WATT_HOURS, _WATTS):
        return "it is gas" if unit == "169" else f"its unit (uom {unit}) is not Wh or W"
    if (flow := kind.get("flowDirection", "0")) not in _DIRECTIONS:
        return f"its flowDirection {flow} is neither delivered nor received"
    if unit == _WATT_HOURS and kind.get("accumulationBehaviour", "0") not in _PER_INTERVAL:
        return "it holds register totals, not the energy of each interval"
    if kind.get("dataQualifier", "0") not in _PLAIN_QUALIFIERS:
        return "it holds peaks or other statistics"
    return ""


def _series(feed: Feed, report: Report) -> dict[tuple[Entry | None, Entry], list[Entry]]:
    """The blocks of each usage point and reading type."""
    series = defaultdict(list)
    for block in feed.entries["IntervalBlock"]:
        reading = feed.parent(block, "MeterReading") or block
        kind, point = feed.reading_type(reading), feed.parent(reading, "UsagePoint")
        if not kind:
            report.fault(
                block.line, "no ReadingType is linked to this block, so its unit is unknown"
            )
        elif not point and feed.entries["UsagePoint"]:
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
    usable, reasons = {}, []
    for (point, kind), blocks in _series(feed, report).items():
        if reason := _why_not(point, kind.fields):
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
        by_channel[Channel(meter, direction, kind.fields["uom"] == _WATTS)].append((kind, rows))
    kept = choose_channels(by_channel, report)
    yield report.recognised(READINGS.name, "Green Button XML")
    for channel, series in by_channel.items():
        if channel in kept:
            yield from _chunks(channel, series, report)
    report.check()
    yield from report.notices()


def _chunks(
    channel: Channel, series: list[tuple[Entry, Int64s]], report: Report
) -> Iterator[Piece]:
    for kind, rows in series:
        if re.fullmatch("[0-9]{1,9}", length := kind.fields.get("intervalLength", "")):
            rows[1, rows[1] == 0] = int(length)
        rows[0] += rows[6] * rows[1]
    finest = min(int(rows[1].min()) for _, rows in series)
    for kind, rows in series:
        if rows[1].min() > HOUR >= finest:
            report.note("daily or monthly totals are left out, since intervals are given")
            continue
        power = kind.fields.get("powerOfTenMultiplier", "0")
        if not re.fullmatch("[-+]?(0?[0-9]|1[0-2])", power):
            report.stop(kind.line, f"powerOfTenMultiplier is {quoted(power)}, not from -12 to 12")
        default = max(quality_of(kind.fields.get("defaultQuality", "")), Quality.ACTUAL)
        rows[4, rows[4] == NO_QUALITY] = default
        if (unmetered := rows[4] == NOT_A_READING).any():
            first, count = int(rows[5, unmetered.argmax()]), int(unmetered.sum())
            report.tally("a forecast or weather-normalised value is left out", first, count)
        start, seconds, digits, places, quality, line = rows[:6, ~unmetered]
        # A Wh is a million billionths of a kWh.
        shift = (int(power) + 6 - places).astype(object)
        size = np.abs(digits).astype(object) * 10 ** np.maximum(shift, 0)
        size //= 10 ** np.maximum(-shift, 0)
        value = to_millionths(size * np.sign(digits), seconds, channel.is_rate, line, report)
        if channel.direction == "received" and len(value) and value.max() <= 0 > value.min():
            report.note("exported energy is written as negative, and is read as its size")
            value = -value
        index = np.zeros(len(start), np.int64)
        yield IntervalChunk(
            report.origin,
            READINGS,
            [channel.meter],
            *(index, start, seconds, value, quality, line),
            channel.direction,
        )
