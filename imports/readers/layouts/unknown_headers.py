"""Refusals of a header that is not known, each with the options that would settle it."""

from imports.readers.containers.grid import Grid, without_trailing_blanks
from imports.readers.layouts.header_rows import Header, headers_in, likeliest_header
from imports.readers.layouts.meter_headings import Role, read_heading
from imports.readers.layouts.price_columns import WANTED, is_other_market, speaks_of_prices
from imports.readers.layouts.table_headers import Match, nearest_match
from imports.readers.layouts.time_columns import find_slots, loose_stamp
from imports.readers.report import Report, quoted, typed
from leafkit.errors import Problem, Refused

_ANY_TABLE = "--table TABLE, and --column NAME=HEADING for each column"


class NoTable(Refused):
    """Nothing here looks like a table, as in a workbook's cover sheet."""


def lacking(match: Match, header: Header) -> str:
    table, first = match.shape.table.name, match.missing[0]
    options = " ".join(f"--column {name}=HEADING" for name in match.missing)
    return (
        f"looks like {table}, but has no column for {', '.join(match.missing)}. The headings are "
        f"{header.listed()}. Give --table {typed(table)} {options}, or --set {first}=VALUE for "
        "what every row shares"
    )


def unknown_header(grids: list[Grid], report: Report) -> Refused:
    grid, name = grids[0], report.origin.name
    if grid.damage:
        return Refused(grid.damage)
    if not grid.top:
        return NoTable(Problem("is empty", name))
    line, cause = _cause(grid)
    if cause:
        return Refused(Problem(cause, name, line, "" if WANTED in cause else "column"))
    header = likeliest_header(grid)
    if header and not header.row:
        line, cells = grid.top[len(header.above)]
        shown = f"it starts {quoted(', '.join(cells))}"
        options = "--header-row 0 --table TABLE, and --column NAME=POSITION for each column"
    else:
        header = header or next(headers_in(grid))
        line, shown, options = header.row, f"its headings are {header.listed()}", _ANY_TABLE
    cause = f"has no header of a known table or meter file; {shown}. Give {options}"
    problem = Problem(cause, name, line, "column")
    return NoTable(problem) if is_cover(grid) else Refused(problem)


def is_cover(grid: Grid) -> bool:
    """Rows of figures are data that someone meant to import, whatever their header."""
    return sum(sum(cell[:1].isdigit() for cell in cells) > 1 for _, cells in grid.top) <= 2


def _cause(grid: Grid) -> tuple[int, str]:
    """Blank where the grid is like nothing known."""
    for line, cells in grid.top:
        if speaks_of_prices(cells) and (said := next(filter(is_other_market, cells), "")):
            return line, f"{quoted(said)} says real-time or hour-ahead prices; {WANTED}"
    header = max(headers_in(grid), key=lambda each: len(nearest_match(each.cells).places))
    match = nearest_match(header.cells)
    if len(match.places) >= 2 and len(match.places) > len(match.missing) > 0:
        return header.row, f"{lacking(match, header)}. For another table, give {_ANY_TABLE}"
    for header in headers_in(grid):
        cells = without_trailing_blanks(header.cells)
        if len(cells) < 2 or loose_stamp(cells[1]) or loose_stamp(cells[0]):
            continue
        if speaks_of_prices(cells) or "congestion" in " ".join(cells).casefold():
            options = "--column time_stamp=HEADING --column name=HEADING --column lbmp=HEADING"
            return header.row, (
                f"looks like prices, but its headings are not known: {header.listed()}. If they "
                f"are NYISO's day-ahead zonal prices, give --table prices {options}"
            )
        if Role.TIME in {read_heading(at, text).role for at, text in enumerate(cells)}:
            lacks = "rows with a date" if find_slots(cells) else "a date, a time and a reading"
            return header.row, (
                f"looks like a meter file, but {lacks} cannot be found under this header: "
                f"{header.listed()}. Give --column start=HEADING (or end=, or date=) and --column "
                f"kwh=HEADING. For billing periods or another table, give {_ANY_TABLE}"
            )
    return 0, ""
