"""The grids of any file, for a table that is not one of a book's."""

from collections.abc import Iterator
from pathlib import Path

from imports.readers.containers.archives import Unpacker
from imports.readers.containers.delimited import text_grids
from imports.readers.containers.grid import Grid
from imports.readers.containers.sheets import is_workbook, sheet_grids
from imports.readers.pieces import Options, Origin
from imports.readers.report import Report


def grids_of(path: Path, name: str, options: Options) -> Iterator[tuple[Report, Grid]]:
    """Each text file's grid and each visible sheet's, unpacking archives on the way."""
    for document, inner_name in Unpacker(path, name).documents():
        report = Report(Origin(inner_name, ""), options)
        with document.open("rb") as file:
            start = file.read(8)
        if is_workbook(start):
            sheets = sheet_grids(document, inner_name)
            yield from ((report, grid) for _, visible, grid in sheets if visible)
        else:
            yield from ((report, grid) for grid in text_grids(document, report))
