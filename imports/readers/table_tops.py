"""The top of each table in a file, for a person who is to check or state its layout."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from imports.readers.containers.archives import Unpacker
from imports.readers.containers.documents import is_paperwork, kind_of_document, tables_in
from imports.readers.containers.grid import Grid, Record
from imports.readers.layouts.description import Layout
from imports.readers.layouts.header_rows import Header, headers_in, likeliest_header
from imports.readers.layouts.recognise import Recognition, recognise, stated_header
from imports.readers.layouts.table_headers import matches_of, tables_for
from imports.readers.options import checked_options
from imports.readers.pieces import Options, Origin
from imports.readers.report import Report
from leafkit.errors import Refused

_WITH_TABLES = ("text", "workbook", "parquet")
_ROWS_SHOWN = 10


@dataclass(frozen=True)
class TableTop:
    """With the best guess at its layout, whether or not it can be read."""

    origin: Origin
    header: Header
    rows: list[Record]  # the first under the header
    layout: Layout  # whose table is blank if none is near
    saved_as: str = ""

    @property
    def chosen(self) -> list[str]:
        """Each column's meaning in that layout, or blank."""
        chosen: dict[int, str] = {}
        for meaning, sources in self.layout.columns.items():
            for source in sources:
                with suppress(ValueError):
                    chosen.setdefault(self.header.place_of(source), meaning)
        return [chosen.get(at, "") for at in range(len(self.header.cells))]


def peek(path: Path, name: str, options: Options) -> list[TableTop]:
    """Never refuses: what cannot be opened has no tables, and nor has Green Button XML."""
    tops: list[TableTop] = []
    try:
        options = checked_options(options)
    except Refused:
        options = Options(saved=options.saved)
    with suppress(Refused, OSError):
        for document, inner_name in Unpacker(path, name).documents():
            if is_paperwork(inner_name, name) or kind_of_document(document) not in _WITH_TABLES:
                continue
            for table, grids in tables_in(document, Report(Origin(inner_name, ""), options)):
                if grids and grids[0].top:
                    tops.append(_top(grids, Report(Origin(table, ""), options)))
    return tops


def _top(grids: list[Grid], report: Report) -> TableTop:
    try:
        found = recognise(grids, report)
    except Refused:
        found = _best_effort(grids, Report(report.origin, report.options))
    below = [record for record in found.grid.sample if record[0] > found.header.last_line]
    return TableTop(report.origin, found.header, below[:_ROWS_SHOWN], found.layout, found.saved_as)


def _best_effort(grids: list[Grid], report: Report) -> Recognition:
    """The likeliest header, with what was stated and what the nearest table knows of it."""
    stated = report.given_layout
    grid, header = grids[0], likeliest_header(grids[0]) or next(headers_in(grids[0]))
    with suppress(Refused):
        grid, header = stated_header(grids, stated, report)
    # An extract that has gained or lost a column is still much as it was saved.
    saved = [each.layout for each in report.options.saved.values() if each.layout.table]
    fitting = [_fitted(layout, header) for layout in saved if stated.table in ("", layout.table)]
    near = max([_nearest(header, stated), *fitting], key=lambda layout: len(layout.columns))
    near = next((each for each in fitting if len(each.columns) == len(near.columns) > 1), near)
    return Recognition(grid, header, replace(stated.over(near), header_row=header.row))


def _fitted(layout: Layout, header: Header) -> Layout:
    columns = {
        name: headings
        for name, headings in layout.columns.items()
        if all(map(header.has, headings))
    }
    return replace(layout, columns=columns) if 2 * len(columns) > len(layout.columns) else Layout()


def _nearest(header: Header, stated: Layout) -> Layout:
    matches = matches_of(header.cells, tables_for(stated))
    near = max(matches, key=lambda each: (len(each.places), -len(each.missing)), default=None)
    if not near or (len(near.places) < 2 and len(matches) > 1):
        return Layout()
    sources = header.sources()
    columns = {name: (sources[at],) for name, at in near.places.items()}
    return Layout(near.shape.table.name, columns=columns)
