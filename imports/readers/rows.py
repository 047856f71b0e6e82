"""A tolerant reader for a table that is not one of a book's."""

from collections.abc import Sequence
from pathlib import Path

from imports.readers import limits
from imports.readers.archives import Unpacker
from imports.readers.delimited import text_grids
from imports.readers.grid import Body, Record
from imports.readers.pieces import Options, Origin
from imports.readers.report import Report, refuse


def read_plain(
    path: Path, name: str, columns: Sequence[str] = ()
) -> tuple[list[str], list[Record]]:
    """The header and the (line, cells) rows of one table."""
    for document, inner in Unpacker(path, name).documents():
        report = Report(Origin(inner, ""), Options())
        grid = text_grids(document, report)[0]
        if grid.top:
            body = Body(grid, *grid.top[0], report)
            rows = list(body.rows([], limits.TABLE_ROWS))
            report.check()
            return body.header, rows
    refuse(name, "is empty")
