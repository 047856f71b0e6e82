"""The book's own table of readings: meter, start, minutes, kwh."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from imports.readers import limits
from imports.readers.containers.grid import Body
from imports.readers.formats.reading_rows import ReadingRows
from imports.readers.formats.registers import look_like_totals
from imports.readers.layouts.laid_out_rows import LaidOut
from imports.readers.layouts.table_headers import Match
from imports.readers.pieces import Piece
from leafkit.book import READINGS

# Below this, reading row by row takes less time than importing pyarrow.
FAST_FROM_BYTES = 400_000


def read_readings(body: Body, match: Match) -> Iterator[Piece]:
    report, path = body.report, body.grid.utf8_path
    rows = ReadingRows(body, match)
    body.leave_out(match.others)
    report.overrule("unit", "kWh")
    report.overrule("stamps", "start")
    if report.options.meter:
        report.note(f"--meter {report.options.meter} is not used, since each row names its meter")
    _warn_of_totals(rows)
    yield report.recognised(READINGS.name, body.grid.format)
    is_plain = not match.missing and (not isinstance(body, LaidOut) or body.is_as_written)
    if path and path.stat().st_size >= FAST_FROM_BYTES and body.first_line and is_plain:
        from imports.readers.formats.bulk_readings import FastReader

        yield from FastReader(rows, path).read(body.first_line)
        body.finish()
    else:
        yield from rows.read(body.rows([match.places["start"]], limits.READINGS_ROWS))
    yield from rows.stream.finish()


def _warn_of_totals(rows: ReadingRows) -> None:
    """This table's headings say that each value is an interval's, so a doubt is only a notice."""
    body = rows.body
    if "kwh" not in rows.places or body.report.described.values:
        return
    with suppress(ValueError):
        amounts = map(rows.readers["kwh"], islice(body.sample([rows.places["kwh"]]), 100))
        values = np.array([amount[0] for amount in amounts if amount], np.int64)
        if look_like_totals(values, is_called_a_reading=False):
            body.report.note(
                "the first readings only rise: if they are running totals, give --values register"
            )
