"""Tables as CSV and xlsx, in which text stays text and numbers stay exact."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from types import SimpleNamespace
from typing import IO, Any, NamedTuple

from leafkit.errors import Code, Refused

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
BINARY_TYPES = {"xlsx": XLSX_TYPE, "parquet": "application/vnd.apache.parquet"}
SHEET_ROWS = 1_048_576
# A spreadsheet holds 15 significant digits. A longer number goes in as text.
_SHEET_DIGITS = 15
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_FORMULA = re.compile(r"'*([\t\r\n]|\s*[=+\-@])")


def inert(cell: str) -> str:
    """With a leading apostrophe where a spreadsheet would take the text for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def unguarded(cell: str) -> str:
    """The text that `inert` was given. One that had an apostrophe of its own keeps it."""
    return cell[1:] if cell[:1] == "'" and inert(cell[1:]) == cell else cell


def csv_text(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """In pieces, so that a long table can be streamed."""
    buffer = io.StringIO()
    # The writer quotes a cell only for the characters of its own line ending.
    ending_in_lf = SimpleNamespace(write=lambda line: buffer.write(f"{line[:-2]}\n"))
    writer = csv.writer(ending_in_lf, lineterminator="\r\n")
    writer.writerow(map(inert, header))
    for row in rows:
        writer.writerow(map(inert, row))
        if buffer.tell() > 2**16:
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue()


def write_xlsx(
    stream: IO[bytes],
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    numeric: Collection[str] = (),
) -> None:
    """Only the `numeric` columns become numbers, so account 000417 keeps its zeros."""
    write_workbook(stream, [Worksheet(None, header, rows, numeric)])


def write_file(
    form: str,
    stream: IO[bytes],
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    numeric: Collection[str] = (),
) -> None:
    """In one of BINARY_TYPES."""
    if form == "parquet":
        from leafkit.parquet import write_parquet

        write_parquet(stream, header, rows, numeric)
    else:
        write_xlsx(stream, header, rows, numeric)


class Worksheet(NamedTuple):
    name: str | None  # of its sheet
    header: Sequence[str]
    rows: Iterable[Sequence[str]]
    numeric: Collection[str] = ()


def write_workbook(stream: IO[bytes], tables: Iterable[Worksheet]) -> None:
    from leafkit.workbooks import Workbook

    with Workbook(stream) as workbook:
        bold = workbook.add_format({"bold": True})
        formats = [
            workbook.add_format({"num_format": f"0.{'0' * places}".rstrip(".")})
            for places in range(_SHEET_DIGITS)
        ]
        for table in tables:
            _write_sheet(workbook.add_worksheet(table.name), table, bold, formats)


def _write_sheet(sheet: Any, table: Worksheet, bold: Any, formats: list[Any]) -> None:
    _, header, rows, numeric = table
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(header) - 1, 18)
    for column, name in enumerate(header):
        sheet.write_string(0, column, name, bold)
    for place, row in enumerate(rows, 1):
        if place >= SHEET_ROWS:
            raise Refused(
                f"A sheet holds {SHEET_ROWS:,} rows. Narrow the list, or take CSV.",
                code=Code.TOO_LARGE,
            )
        for column, cell in enumerate(row):
            if (
                header[column] in numeric
                and _NUMBER.fullmatch(cell)
                and sum(map(str.isdigit, cell)) <= _SHEET_DIGITS
            ):
                sheet.write_number(
                    place, column, Decimal(cell), formats[len(cell.partition(".")[2])]
                )
            elif cell:
                sheet.write_string(place, column, cell)
