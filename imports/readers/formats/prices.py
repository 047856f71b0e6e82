"""NYISO's day-ahead zonal prices."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from imports.readers import limits
from imports.readers.buffers.stream import NO_READING, WITHDRAWAL, Stream, locate
from imports.readers.cells.clock import Clock
from imports.readers.cells.column_cells import read_flag
from imports.readers.cells.dates import DateStyle, numeric_dates, read_offset
from imports.readers.cells.numerals import NumberStyle
from imports.readers.cells.quantities import ROUNDED, is_missing, read_millionths, read_stamp
from imports.readers.cells.spellings import ZONE_NAMES, squeezed
from imports.readers.cells.styles import date_style, number_style
from imports.readers.containers.grid import Body
from imports.readers.layouts.table_headers import WITHDRAWN, Match
from imports.readers.pieces import Piece
from imports.readers.report import quoted
from leafkit.book import PRICES
from leafkit.intervals import Quality
from leafkit.spans import HOUR, NEW_YORK

_NEIGHBOURS = {"hq", "npx", "oh", "pjm"}
_WANTED = "the day-ahead zonal file (damlbmp_zone) is needed"


def _dates(body: Body, at: int, numbers: NumberStyle) -> DateStyle:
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


def read_prices(body: Body, match: Match) -> Iterator[Piece]:
    report, places = body.report, match.places
    # The hourly real-time file differs from the day-ahead one in nothing but its name.
    if re.search(r"\d{8}(rtlbmp|realtime)", report.origin.name.rpartition("/")[2], re.I):
        report.stop(0, f"is named as NYISO's real-time prices; {_WANTED}")
    prices = body.sample(places[name] for name in ("lbmp",) if name in places)
    numbers = number_style(prices, body.grid.separator, report)
    dates = _dates(body, places["time_stamp"], numbers)
    body.leave_out(at for at in match.others if "marginalcost" not in squeezed(body.header[at]))
    # --timezone describes meter files, and must not move the prices that come with them.
    stream = Stream(PRICES, Clock(report, NEW_YORK, is_given=True))

    @lru_cache(maxsize=1000)
    def start_of(text: str, zone: str) -> tuple[int, bool]:
        stamp = read_stamp(text, dates)
        if zone and stamp.offset is None:
            if (offset := read_offset(zone)) is None:
                raise ValueError(f"is in the time zone {quoted(zone)}, not EST or EDT")
            stamp = stamp._replace(offset=offset)
        return locate(stamp, stream.clock)

    zone_of = lru_cache(maxsize=1000)(squeezed)
    yield report.recognised(PRICES.name, "NYISO day-ahead zonal prices")
    for line, cells in body.rows([places["time_stamp"]], limits.READINGS_ROWS):
        row = {name: cells[at] for name, at in places.items()}
        if zone_of(row["name"]) in _NEIGHBOURS:
            continue
        if not (zone := ZONE_NAMES.get(zone_of(row["name"]))):
            report.fault(line, f"Name is {quoted(row['name'])}, not a load zone; {_WANTED}", "Name")
            continue
        column, value, quality = "Time Stamp", 0, int(Quality.ACTUAL)
        try:
            start, waits = start_of(row["time_stamp"], row.get("time_zone", ""))
            if start % HOUR:
                when = quoted(row["time_stamp"])
                report.stop(line, f"{when} is within an hour, as in real-time prices; {_WANTED}")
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
        rows = stream.waiting if waits else stream.ready
        rows.add(stream.number_of(zone), start, HOUR, value, quality, line)
        if stream.is_full:
            yield from stream.flush()
    yield from stream.finish()
