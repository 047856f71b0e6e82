"""The plain tables of a book: accounts, meters, periods and the rest."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from imports.readers import limits
from imports.readers.cells.column_cells import CellReader, read_flag
from imports.readers.cells.numerals import SheetNumber, decimal_marks, says_no_value
from imports.readers.cells.styles import date_style, number_style
from imports.readers.containers.grid import Body
from imports.readers.layouts.table_headers import WITHDRAWN, Match, says_percent
from imports.readers.pieces import FileRow, Piece, TableRows
from leafkit.book import NUMERIC, Column, Kind

_DATED = (Kind.DAY, Kind.MONTH, Kind.INSTANT, Kind.MOMENT)
_MIDNIGHT = re.compile(r"[T ](0?0:00|12:00(:00)? ?AM)", re.IGNORECASE)
_WORDS = (Kind.TEXT, Kind.ACCOUNT, Kind.METER, Kind.VALUE)


def _cell_reader(body: Body, columns: dict[int, Column]) -> CellReader:
    def sample(*kinds: Kind) -> Iterator[str]:
        return body.sample(at for at, column in columns.items() if column.kind in kinds)

    # Nobody groups the thousands of a rate, so 1,078 there puts the whole file in doubt.
    _, doubtful_rates = decimal_marks(sample(Kind.FRACTION, Kind.PERCENT, Kind.VALUE))
    numbers = number_style(
        sample(*NUMERIC, Kind.VALUE),
        body.grid.separator,
        body.report,
        thousands_likely=not doubtful_rates,
    )
    return CellReader(numbers, date_style(sample(*_DATED), numbers, body.report))


def read_table(body: Body, match: Match) -> Iterator[Piece]:
    table, report = match.shape.table, body.report
    columns = {at: table.column[name] for name, at in match.places.items() if name != WITHDRAWN}
    reader = _cell_reader(body, columns)
    body.leave_out(match.others)
    body.needed = [at for at, column in columns.items() if column.needs_value]
    numbered = [
        at
        for at, column in columns.items()
        if column.name in match.shape.key and column.kind in (*NUMERIC, *_DATED)
    ]
    rows = []
    for line, cells in body.rows(numbered, limits.TABLE_ROWS):
        try:
            withdrawn = WITHDRAWN in match.places and read_flag(cells[match.places[WITHDRAWN]])
        except ValueError as error:
            report.bad_cell(line, WITHDRAWN, error)
            continue
        if match.missing and not withdrawn:
            report.fault(line, f"a row that is not withdrawn needs {', '.join(match.missing)}")
        values = {}
        for at, column in columns.items():
            if withdrawn and column.name not in table.key:
                continue
            try:
                values[column.name] = reader.read(column, _meant(body, line, at, column, cells[at]))
            except ValueError as error:
                report.bad_cell(line, column.name, error)
        if (
            report.described.ends_exclusive
            and (day := values.get("last_day", ""))
            and len(day) == 10
        ):
            values["last_day"] = (date.fromisoformat(day) - timedelta(days=1)).isoformat()
        rows.append(FileRow(line, values, withdrawn))
    report.check()
    yield report.recognised(table.name, body.grid.format)
    yield TableRows(report.origin, table, rows)


def _meant(body: Body, line: int, at: int, column: Column, text: str) -> str:
    """The cell's text, given what its heading and its kind of cell add."""
    if not text:
        return text
    if column.kind not in _WORDS and not column.needs_value and says_no_value(text):
        body.report.tally(f"{column.name} of {text!r} is read as blank", line)
        return ""
    if column.kind is Kind.FRACTION and says_percent(body.header[at]) and "%" not in text:
        body.report.tally(f"{column.name} is read as a percentage, as its heading says", line)
        return type(text)(f"{text}%")
    if column.kind is Kind.MOMENT and column.name == "last_day" and _MIDNIGHT.search(text):
        body.report.tally("a last_day at 00:00 ends service as that day begins", line)
    if column.kind in (Kind.ACCOUNT, Kind.METER) and isinstance(text, SheetNumber):
        body.report.tally(f"{column.name} is a number cell, which keeps no leading zeros", line)
    return text
