"""A tolerant reader for a table that is not one of a book's."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from imports.readers import limits
from imports.readers.archives import Unpacker
from imports.readers.delimited import text_grids
from imports.readers.grid import Body, Grid, Record
from imports.readers.pieces import Options, Origin
from imports.readers.report import Report, refuse
from imports.readers.sheets import is_workbook, sheet_grids
from imports.readers.spellings import COLUMNS, squeezed
from leafkit.errors import Problem, Refused


def read_plain(
    path: Path, name: str, columns: Sequence[str] = ()
) -> tuple[list[str], list[Record]]:
    """The header and the (line, cells) rows of the first table in a file. Raises Refused.

    The file may be text in any encoding and with any separator, or a workbook, and may be packed.
    Cells are trimmed but not converted: `cells.parse_cell` does that. Each row is as wide as the
    header. Empty rows, totals and footnotes are left out.

    Without `columns`, the header is the first row. With them it is the first row, on any sheet,
    that has them all in any spelling, and the returned header spells them as they were given.
    """
    try:
        for report, grid in _grids(path, name):
            for line, cells in grid.top:
                header = [_as_wanted(cell, columns) for cell in cells]
                if all(header.count(column) == 1 for column in columns):
                    body = Body(grid, line, header, report)
                    width = len(body.header)
                    rows = [(at, row[:width]) for at, row in body.rows([], limits.TABLE_ROWS)]
                    report.check()
                    return body.header, rows
    except OSError as error:
        refuse(name, f"cannot be read: {error.strerror or error}")
    cause = f"has no header with {', '.join(columns)}" if columns else "is empty"
    raise Refused(Problem(cause, name))


def _as_wanted(heading: str, columns: Sequence[str]) -> str:
    spelling = squeezed(heading)
    exact = [column for column in columns if squeezed(column) == spelling]
    dated = [
        each for each in columns if each.endswith("_day") and spelling in COLUMNS.get(each, ())
    ]
    return next(iter(exact + dated), heading)


def _grids(path: Path, name: str) -> Iterator[tuple[Report, Grid]]:
    for document, inner_name in Unpacker(path, name).documents():
        report = Report(Origin(inner_name, ""), Options())
        with document.open("rb") as file:
            start = file.read(8)
        if is_workbook(start):
            sheets = sheet_grids(document, inner_name)
            yield from ((report, grid) for _, visible, grid in sheets if visible)
        else:
            yield from ((report, grid) for grid in text_grids(document, report))
