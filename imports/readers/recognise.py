"""Finds a grid's header, and hands the rows under it to the reader that knows them."""

from collections.abc import Iterator
from contextlib import suppress

from imports.readers.grid import Body, Grid, without_trailing_blanks
from imports.readers.headers import Match, best_matches, nearest_match
from imports.readers.pieces import Piece
from imports.readers.prices import read_prices
from imports.readers.readings import read_readings
from imports.readers.report import Report, quoted
from imports.readers.spellings import squeezed
from imports.readers.tables import read_table
from leafkit.book import PRICES, READINGS
from leafkit.errors import Problem, Refused


class NoTable(Refused):
    """Nothing here looks like a table, as in a workbook's cover sheet."""


def read_grids(grids: list[Grid], report: Report) -> Iterator[Piece]:
    """Reads the first of these views of one table that has a header."""
    for grid in grids:
        pieces = None
        with suppress(Refused):
            grid.top  # noqa: B018
            pieces = True
        if pieces and (found := _find(grid, report)):
            yield from found
            yield from report.notices()
            return
    raise _unknown(grids[0], report)


def _find(grid: Grid, report: Report) -> Iterator[Piece] | None:
    for line, cells in grid.top:
        header = without_trailing_blanks(cells)
        if matches := best_matches(header):
            report.name_layout(map(squeezed, header))
            return _read_match(Body(grid, line, header, report), matches)
    return None


def _read_match(body: Body, matches: list[Match]) -> Iterator[Piece]:
    match = matches[0]
    if len(matches) > 1:
        names = " and ".join(each.shape.table.name for each in matches)
        body.report.stop(body.header_line, f"the header fits {names} equally well")
    if match.doubled:
        body.report.stop(body.header_line, f"more than one column gives {match.doubled[0]}")
    if match.shape.table is READINGS:
        return read_readings(body, match)
    if match.shape.table is PRICES:
        return read_prices(body, match)
    return read_table(body, match)


def _unknown(grid: Grid, report: Report) -> Refused:
    name = report.origin.name
    if not grid.top:
        return NoTable(Problem("is empty", name))
    line, match = max(
        ((line, nearest_match(cells)) for line, cells in grid.top),
        key=lambda pair: len(pair[1].places),
    )
    if len(match.places) >= 2:
        table, missing = match.shape.table.name, ", ".join(match.missing)
        return Refused(Problem(f"looks like {table}, but has no column for {missing}", name, line))
    line, cells = grid.top[0]
    cause = (
        f"no header of a known table or meter file was found; it starts {quoted(','.join(cells))}"
    )
    return NoTable(Problem(cause, name, line))
