"""NYISO's day-ahead zonal prices."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

from imports.readers import limits
from imports.readers.cells.clock import Clock, offsets, read_zone
from imports.readers.cells.column_cells import date_style, number_style, read_flag
from imports.readers.cells.dates import DateStyle, numeric_dates, read_offset
from imports.readers.cells.numerals import NumberStyle
from imports.readers.cells.quantities import (
    ROUNDED,
    is_missing,
    read_millionths,
    read_stamp,
    read_version,
)
from imports.readers.cells.spellings import NEW_YORK_CLOCK, ZONE_NAMES, squeezed
from imports.readers.formats.streamed_rows import NO_READING, WITHDRAWAL, Stream, locate
from imports.readers.layouts.laid_out_rows import LaidOut
from imports.readers.layouts.meter_headings import zone_elsewhere
from imports.readers.layouts.table_headers import (
    WANTED,
    WITHDRAWN,
    Match,
    is_day_ahead,
    is_other_market,
)
from imports.readers.pieces import Piece
from imports.readers.report import quoted
from leafkit.book import PRICES
from leafkit.intervals import Quality
from leafkit.spans import HOUR, NEW_YORK

_NEIGHBOURS = {"hq", "npx", "oh", "pjm"}


def _dates(body: LaidOut, at: int, numbers: NumberStyle) -> DateStyle:
    """NYISO writes the month first, so only a file that was saved again can differ."""
    texts = list(body.sample([at]))
    dates = numeric_dates(texts)
    months = sorted({first for first, _, _ in dates})
    # 01/03, 02/03 and 03/03 are more likely three days in a row than the third of three months.
    in_a_row = len({second for _, _, second in dates}) == 1 and any(
        later == earlier + 1 for earlier, later in pairwise(months)
    )
    as_published = dates and all(first <= 12 and mark == "/" for first, mark, _ in dates)
    if as_published and not in_a_row and not body.report.options.dates:
        return DateStyle("month-first")
    return date_style(texts, numbers, body.report, daily=True)


def _hour_of(row: dict[str, str], dates: DateStyle) -> tuple[object, ...]:
    zone = ZONE_NAMES.get(squeezed(row["name"]))
    return zone, dates.read(row["time_stamp"]), row.get("time_zone", "").upper()


def _highest_versions(
    body: LaidOut, places: dict[str, int], dates: DateStyle
) -> dict[tuple[object, ...], int]:
    """A first pass, since a later version may stand anywhere in the file."""
    highest: dict[tuple[object, ...], int] = defaultdict(int)
    for cells in body.skim() if "version" in places else ():
        row = {name: cells[at] for name, at in places.items()}
        with suppress(ValueError):
            hour = _hour_of(row, dates)
            highest[hour] = max(highest[hour], read_version(row["version"], dates))
    return highest


def read_prices(body: LaidOut, match: Match) -> Iterator[Piece]:
    report, places = body.report, match.places
    # The hourly real-time file differs from the day-ahead one in nothing but its name.
    parts = report.origin.name.split("/")
    said = [part for part in parts if is_other_market(part) or is_day_ahead(part)]
    if said and is_other_market(said[-1]):
        report.stop(0, f"is named as NYISO's real-time or hour-ahead prices; {WANTED}")
    prices = body.sample(places[name] for name in ("lbmp",) if name in places)
    numbers = number_style(prices, body.grid.separator, report)
    dates = _dates(body, places["time_stamp"], numbers)
    body.leave_out(at for at in match.others if "marginalcost" not in squeezed(body.header[at]))
    # A time zone that is given must not move the prices that come with a meter file.
    heading = body.header[places["time_stamp"]]
    in_utc = bool(re.search("(?i)utc|gmt", heading)) and not zone_elsewhere(heading)
    stated = "UTC" if in_utc else "" if "time_zone" in places else report.stated_answer("timezone")
    stream = Stream(PRICES, Clock(report, read_zone(stated) if stated else NEW_YORK, is_given=True))

    @lru_cache(maxsize=1000)
    def start_of(text: str, zone: str) -> tuple[int, bool]:
        stamp = read_stamp(text, dates)
        if stamp.offset is None and not in_utc and squeezed(zone) not in ("", *NEW_YORK_CLOCK):
            if (offset := read_offset(zone)) is None:
                raise ValueError(f"is in the time zone {quoted(zone)}, not EST or EDT")
            stamp = stamp._replace(offset=offset)
        return locate(stamp, stream.clock)

    zone_of = lru_cache(maxsize=1000)(squeezed)
    highest = _highest_versions(body, places, dates)
    yield report.recognised(PRICES.name, "NYISO day-ahead zonal prices")
    for line, cells in body.rows([places["time_stamp"]], limits.READINGS_ROWS):
        row = {name: cells[at] for name, at in places.items()}
        if zone_of(row["name"]) in _NEIGHBOURS:
            continue
        if "market" in row and not is_day_ahead(row["market"]):
            cause = f"the market is {quoted(row['market'])}, and not day-ahead; {WANTED}"
            report.stop(line, cause)
        if not (zone := ZONE_NAMES.get(zone_of(row["name"]))):
            report.fault(line, f"Name is {quoted(row['name'])}, not a load zone; {WANTED}", "Name")
            continue
        column, value, quality = "Time Stamp", 0, int(Quality.ACTUAL)
        try:
            start, waits = start_of(row["time_stamp"], row.get("time_zone", ""))
            if start % HOUR:
                when = quoted(row["time_stamp"])
                report.stop(line, f"{when} is within an hour, as in real-time prices; {WANTED}")
            if highest and read_version(row["version"], dates) < highest[_hour_of(row, dates)]:
                if waits and len(set(offsets(start))) > 1:
                    raise ValueError("is in the repeated hour, whose versions need EDT or EST")
                report.tally("a price is left out for a higher version", line)
                continue
            column = WITHDRAWN
            if read_flag(row.get(WITHDRAWN, "")):
                quality = WITHDRAWAL
            elif is_missing(row.get("lbmp", "")):
                report.tally("an hour has no price, and stays missing", line)
                quality = NO_READING
            else:
                column = "LBMP"
                value, rounded = read_millionths(row["lbmp"], numbers)
                if rounded:
                    report.tally(ROUNDED, line)
        except ValueError as error:
            report.bad_cell(line, column, error)
            continue
        yield from stream.add(waits, zone, start, HOUR, value, quality, line)
    yield from stream.finish()
