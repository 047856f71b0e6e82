"""Green Button XML: electric energy for each usage point and direction.

The codes are those of espi.xsd in NAESB's ESPI 4.0, and each set is named for its type there.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np

from imports.readers import limits
from imports.readers.cells.clock import Clock, offsets
from imports.readers.cells.dates import DAY
from imports.readers.cells.quantities import UNITS, to_millionths
from imports.readers.formats.espi_feed import (
    NO_QUALITY,
    NOT_A_READING,
    Feed,
    FeedEntry,
    Series,
    finest,
    quality_of,
    repeats,
    whole_meter,
)
from imports.readers.formats.meters import choose_channels, name_meters
from imports.readers.formats.placing import unstated_lengths
from imports.readers.formats.registers import Placed, differences
from imports.readers.layouts.description import IGNORE, Layout
from imports.readers.pieces import Channel, Identity, Piece
from imports.readers.report import VALUES, Report, quoted
from leafkit.book import READINGS
from leafkit.errors import Option, give
from leafkit.exact import from_millionths, plain
from leafkit.intervals import Int64s, Quality
from leafkit.spans import HOUR, start_of

Source = tuple[FeedEntry | None, FeedEntry]  # a usage point and a reading type
_LATEST = start_of(f"{limits.LAST_YEAR}-12-31")
_WATT_HOURS, _WATTS = "72", "38"  # UnitSymbolKind
# FlowDirectionKind: none, forward, quadrants 1 and 4, quadrants 2 and 3, reverse, net.
_DIRECTIONS = dict.fromkeys(("0", "1", "8"), "delivered") | dict.fromkeys(("10", "19"), "received")
_DIRECTIONS["4"] = "net"
_ELECTRICITY = ("0", "1", "2", "26")  # CommodityKind: none, secondary, primary, transmission
# AccumulationKind: none, deltaData, indicating; and bulk, continuous, cumulative, summation.
_PER_INTERVAL = {_WATT_HOURS: ("0", "4"), _WATTS: ("0", "4", "6")}
_REGISTERS = ("1", "2", "3", "9")
# TimeAttributeKind and TimePeriodOfInterest, short of the rolling blocks that begin at 57.
_FIXED_PERIODS = tuple(map(str, range(57)))
# What else a ReadingType must say, if it says anything, and what a series is otherwise.
_ENERGY = {
    # MeasurementKind: none, demand, energy, power.
    "kind": (("0", "8", "12", "37"), "losses or some other measure"),
    # DataQualifierKind: none, average, normal, sum.
    "dataQualifier": (("0", "2", "12", "26"), "peaks or other statistics"),
    "timeAttribute": (_FIXED_PERIODS, "rolling averages"),
    "measuringPeriod": (_FIXED_PERIODS, "rolling averages"),
    "flowDirection": (tuple(_DIRECTIONS), "neither delivered nor received energy"),
}


def _why_not(point: FeedEntry | None, kind: dict[str, str], layout: Layout) -> str:
    """Why a series is not interval energy that can be billed."""
    service = point.fields.get("kind", "0") if point else "0"
    if service != "0" or kind.get("commodity", "0") not in _ELECTRICITY:
        gas = service == "1" or kind.get("commodity") == "7"
        return "it is gas" if gas else "it is not electricity"
    if (unit := kind.get("uom", "missing")) not in (_WATT_HOURS, _WATTS):
        return "it is gas" if unit == "169" else f"its unit (uom {unit}) is not Wh or W"
    for name, (codes, otherwise) in _ENERGY.items():
        if kind.get(name, "0") not in codes:
            return f"it holds {otherwise} ({name} {kind[name]})"
    accumulation = kind.get("accumulationBehaviour", "0")
    if accumulation in _PER_INTERVAL[unit] or layout.values == "interval":
        return ""
    if accumulation not in _REGISTERS:
        return f"it holds samples, and no averages (accumulationBehaviour {accumulation})"
    if unit == _WATTS:
        return "it is a cumulative demand register"
    return "" if layout.values == "register" else "it holds register totals"


def _direction(kind: FeedEntry) -> str:
    return _DIRECTIONS[kind.fields.get("flowDirection", "0")]


def _as_told(block: FeedEntry, spare: list[FeedEntry], report: Report) -> FeedEntry:
    """A reading type for a block that has none. `spare` are those that nothing links to."""
    unlinked = "no ReadingType is linked to this block"
    direction = report.described.constants.get("direction", "").casefold()
    is_mixed = any(
        _why_not(None, each.fields, Layout()) or _direction(each) != "delivered" for each in spare
    )
    if direction not in ("delivered", "received") and (direction or is_mixed):
        ways = (give("set", f"direction={way}") for way in ("delivered", "received"))
        report.ask(block.line, f"{unlinked}, so it may not be energy delivered", "column", *ways)
    report.unused.pop(Option("set", "direction"), None)
    said = block.fields.get("unitOfMeasure", "")
    if said and said.casefold() not in UNITS:
        return FeedEntry(block.line, fields={"uom": said})
    if not (said or report.options.unit):
        report.ask(block.line, f"{unlinked}, so its unit is unknown", "unit")
    unit = UNITS[(said or report.options.unit or "kwh").casefold()]
    report.note(f"a block with no ReadingType is read as {unit.name} {direction or 'delivered'}")
    fields = {
        "uom": _WATTS if unit.is_rate else _WATT_HOURS,
        "powerOfTenMultiplier": str(unit.power + 3),
        "flowDirection": "19" if direction == "received" else "1",
        "intervalLength": block.fields.get("secondsPerInterval", ""),
    }
    return FeedEntry(block.line, fields=fields)


def _series(feed: Feed, report: Report) -> dict[Source, list[FeedEntry]]:
    """The blocks of each usage point and reading type."""
    series = defaultdict(list)
    blocks = feed.entries["IntervalBlock"]
    readings = [feed.parent(block, "MeterReading") or block for block in blocks]
    kinds = [feed.reading_type(reading) for reading in readings]
    linked = set(kinds)
    told: dict[object, FeedEntry] = {}
    spare = [each for each in feed.entries["ReadingType"] if each not in linked]
    for block, reading, linked_kind in zip(blocks, readings, kinds, strict=True):
        kind = linked_kind or _as_told(block, spare, report)
        if not linked_kind:
            kind = told.setdefault(tuple(kind.fields.items()), kind)
        point = feed.parent(reading, "UsagePoint")
        if not point and feed.entries["UsagePoint"]:
            report.fault(block.line, "no UsagePoint is linked to this block, so it has no meter")
        elif len(block.readings):
            series[point, kind].append(block)
    report.check()
    return series


def _names(points: set[FeedEntry | None]) -> dict[FeedEntry | None, str]:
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
    stated = report.given_layout
    report.follow(replace(stated, table=READINGS.name), stated)
    used = {"table", "values", "rollover", "meter", "unit", "minutes", "clock", "timezone"}
    for option in report.options.given() - {Option("set", "multiplier"), Option(IGNORE, "phase")}:
        if option.name not in used:
            report.unused[option] = "a Green Button feed has no use for it"
    usable = _usable(feed, report)
    # Many utilities call every usage point 1, which ties it to no customer.
    points = {point for point, _ in usable}
    marks = sorted(f"{each.href} {each.fields.get('id', '')}" for each in filter(None, points))
    report.name_layout(["Green Button", *marks])
    _follow_departures(feed, usable, report)
    series = {key: one for key, rows in usable.items() if (one := _converted(key[1], rows, report))}
    report.check()
    _drop_demand_points(series, report)
    by_point = _names({point for point, _ in series or usable})
    in_feed = {_identity(point): name for point, name in by_point.items()}
    is_distinct = any(re.search("[1-9][0-9]{3}|uuid", mark) for mark in marks)
    names = name_meters(in_feed, report, remember=is_distinct)
    by_channel = defaultdict(list)
    for (point, kind), one in series.items():
        by_channel[Channel("", _direction(kind), False, _identity(point))].append((kind, one))
    billed_from = choose_channels(by_channel, report)
    yield report.recognised(READINGS.name, "Green Button XML")
    for channel in filter(billed_from.__contains__, by_channel):
        # Intervals stand before the register that counts them.
        alike, identity = by_channel[channel], Identity(*channel.service)
        alike = [each for each in alike if not _is_register(each[0], report)] or alike
        # A primary value has been through the instrument transformers' ratios.
        alike = [each for each in alike if each[0].fields.get("commodity") == "2"] or alike
        for readings in finest(whole_meter([one for _, one in alike], report), report):
            yield readings.chunk(report, names[identity], channel.direction, identity)
    yield from report.finish()


def _identity(point: FeedEntry | None) -> Identity:
    said = (point.href, point.fields.get("title", "")) if point else ()
    return Identity(service=" ".join(said).strip())


def _usable(feed: Feed, report: Report) -> dict[Source, Int64s]:
    usable, reasons, remedies = {}, [], []
    for (point, kind), blocks in _series(feed, report).items():
        if not (reason := _why_not(point, kind.fields, report.described)):
            usable[point, kind] = np.concatenate([each.readings.drain() for each in blocks], axis=1)
            continue
        reasons.append(f"the series at line {blocks[0].line} is left out: {reason}")
        report.note(reasons[-1])
        if not _why_not(point, kind.fields, Layout(values="register")):
            remedies = [VALUES[0]]
    if not usable:
        cause = "; ".join(["has no readings of electric energy", *reasons[:3]])
        report.stop(0, cause, "values" * bool(remedies), *remedies)
    units = {(kind.fields["uom"] == _WATTS, _power(kind, report) - 3) for _, kind in usable}
    unit = UNITS.get(report.options.unit.casefold())
    if unit and (unit.is_rate, unit.power) not in units:
        report.drop(Option("unit"), "the feed states another unit, which a multiplier can correct")
    return usable


def _follow_departures(feed: Feed, usable: dict[Source, Int64s], report: Report) -> None:
    """A feed that breaks ESPI where that shows may also break it where it does not."""
    signs = []
    for (_, kind), rows in usable.items():
        if re.fullmatch("[0-9]{1,9}", length := kind.fields.get("intervalLength", "")):
            rows[1, rows[1] == 0] = int(length)
        if (short := rows[1] % 60 == 59).any():
            signs.append("its intervals are a second short")
            rows[1, short] += 1
        if not rows[1].all() and not _is_register(kind, report):
            if rows[6].any() and not report.options.minutes:
                cause = "the readings do not say how long they are"
                report.ask(int(rows[5, 0]), cause, "minutes", give("minutes", blank="N"))
            spaced = unstated_lengths(rows[0], rows[5], report, ends=False)
            rows[1] = np.where(rows[1] == 0, spaced, rows[1])
        elif (minutes := report.options.minutes) and (rows[1] != int(minutes) * 60).all():
            report.drop(Option("minutes"), "the feed gives its intervals another length")
        rows[0] += rows[6] * rows[1]
        if not (rows[0] < _LATEST).all():
            report.stop(int(rows[5, rows[0].argmax()]), f"the time is after {limits.LAST_YEAR}")
    if signs and "multiplier" not in report.described.constants:
        _ask_scale(usable, signs[0], report)
    if any(_changes_with_the_clocks(rows[0]) for rows in usable.values()):
        signs.insert(0, "it skips or repeats the hour that a local clock does")
    shifts = {each.fields.get("dstOffset", "0") for each in feed.entries["LocalTimeParameters"]}
    if shifts & {"-14400", "-18000"}:
        signs.append("its daylight saving shifts the clock by hours")
    answer = report.answer("clock") if signs or report.options.clock else "utc"
    if not answer:
        report.ask(0, f"the feed may count local time as UTC, since {signs[0]}", "clock")
    if answer != "local":
        if report.options.timezone not in ("", "UTC"):
            report.drop(Option("timezone"), "the feed's clock is read as UTC, and not as local")
        return
    clock = Clock.as_answered(report)
    clock.is_given = True
    for source, rows in usable.items():
        rows[0], kept = clock.place(rows[0], rows[5], rows[2] == 0)
        usable[source] = rows[:, kept]


def _changes_with_the_clocks(starts: Int64s) -> bool:
    hours, counts = np.unique(starts // HOUR * HOUR, return_counts=True)
    count = defaultdict(int, zip(hours.tolist(), counts.tolist(), strict=True))
    for hour in (hours[hours % DAY == HOUR]).tolist():
        repeated, skipped = (len(set(offsets(each))) > 1 for each in (hour, hour + HOUR))
        if repeated and count[hour] > max(count[hour - HOUR], count[hour + HOUR]) > 0:
            return True
        if skipped and count[hour + 2 * HOUR] and not count[hour + HOUR]:
            return True
    return False


def _ask_scale(usable: dict[Source, Int64s], sign: str, report: Report) -> None:
    (_, kind), rows = min(usable.items(), key=lambda pair: pair[0][1].fields["uom"] == _WATTS)
    first_day = _converted(kind, rows[:, rows[0] < rows[0].min() + DAY], report)
    total = from_millionths(int(first_day.readings.value.sum()) if first_day else 0)
    undone = plain(Decimal(1).scaleb(-power)) if (power := _power(kind, report)) else ""
    cause = f"the feed's scale may be wrong, since {sign}. Its first day comes to {total} kWh"
    corrected = give("set", f"multiplier={undone}", "to correct it", blank="N" * (not undone))
    report.ask(0, cause, "column", give("set", "multiplier=1", "if that is right"), corrected)


def _drop_demand_points(series: dict[Source, Series], report: Report) -> None:
    """Some feeds give a meter's demand as a usage point of its own."""
    metered = {point for (point, _), one in series.items() if not one.is_rate}
    energy = [one.readings for one in series.values() if not one.is_rate]
    for source, one in list(series.items()):
        if source[0] not in metered and any(repeats(one.readings, each) for each in energy):
            report.note("a usage point is left out, since its demand repeats another's energy")
            del series[source]


def _power(kind: FeedEntry, report: Report) -> int:
    power = kind.fields.get("powerOfTenMultiplier", "0")
    if not re.fullmatch("[-+]?(0?[0-9]|1[0-2])", power):
        report.stop(kind.line, f"powerOfTenMultiplier is {quoted(power)}, not from -12 to 12")
    return int(power)


def _is_register(kind: FeedEntry, report: Report) -> bool:
    said = kind.fields.get("accumulationBehaviour", "0")
    is_energy = kind.fields["uom"] == _WATT_HOURS
    return report.described.values == "register" and is_energy and said in ("0", *_REGISTERS)


def _converted(kind: FeedEntry, rows: Int64s, report: Report) -> Series | None:
    is_rate, is_register = kind.fields["uom"] == _WATTS, _is_register(kind, report)
    power, multiplier = _power(kind, report), report.described.constants.get("multiplier", "1")
    if not re.fullmatch(r"(?=.*[1-9])[0-9]{0,9}(\.[0-9]{1,12})?", multiplier):
        report.stop(0, f"the multiplier is {quoted(multiplier)}, not a number above 0", "column")
    numerator, denominator = Decimal(multiplier).as_integer_ratio()
    default = max(quality_of(kind.fields.get("defaultQuality", "")), Quality.ACTUAL)
    rows[4, rows[4] == NO_QUALITY] = default
    unmetered = rows[4] == NOT_A_READING
    report.tally_each("a forecast or weather-normalised value is left out", rows[5, unmetered])
    if unmetered.all():
        return None
    start, seconds, digits, places, quality, line = rows[:6, ~unmetered]
    # A Wh is a million billionths of a kWh.
    shift = (power + 6 - places).astype(object)
    size = np.abs(digits).astype(object) * numerator * 10 ** np.maximum(shift, 0)
    size //= denominator * 10 ** np.maximum(-shift, 0)
    value = to_millionths(size * np.sign(digits), seconds, is_rate, line, report)
    readings: Placed | None = Placed(start, seconds, value, quality, line)
    if is_register:
        report.unused.pop(Option("stamps"), None)
        if seconds.any() and not report.options.stamps:
            cause = "a total may be taken at the start of its timePeriod or at the end"
            report.ask(kind.line, cause, "stamps")
        moments = start + seconds if report.options.stamps == "end" else start
        totals = Placed(moments, seconds, value, quality, line)
        readings = differences(totals, power - 3, report)
    phase = kind.fields.get("phase", "0")
    return Series(readings, is_rate, phase) if readings and len(readings.start) else None
