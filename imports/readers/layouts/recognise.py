"""Finds a grid's header, and hands the rows under it to the reader that knows them."""

import re
from collections.abc import Iterator

from imports.readers.cells.spellings import squeezed
from imports.readers.cells.units import UNITS, is_other_unit, words_of
from imports.readers.containers.grid import Body, Grid, without_trailing_blanks
from imports.readers.formats.meter_files import read_meter_file
from imports.readers.formats.prices import read_prices
from imports.readers.formats.reading_table import read_readings
from imports.readers.formats.tables import read_table
from imports.readers.layouts.column_meanings import Role, read_heading
from imports.readers.layouts.meter_columns import Layout, Notes, find_layout, implied_header
from imports.readers.layouts.table_headers import Match, best_matches, nearest_match
from imports.readers.layouts.time_columns import find_slots, loose_stamp
from imports.readers.pieces import Piece
from imports.readers.report import Report, quoted
from leafkit.book import ALLOCATIONS, ENROLLMENTS, OFFSETS, PERIODS, PRICES, READINGS
from leafkit.errors import Problem, Refused

_CHANGE_A_READING = (Role.UNIT, Role.DIRECTION, Role.KIND, Role.ZONE, Role.ESTIMATED)


class NoTable(Refused):
    """Nothing here looks like a table, as in a workbook's cover sheet."""


def read_grids(grids: list[Grid], report: Report) -> Iterator[Piece]:
    """Reads the first of these views of one table that has a header."""
    for grid in grids:
        if pieces := _find(grid, report):
            yield from pieces
            yield from report.notices()
            return
    raise _unknown(grids[0], report)


def _headers(grid: Grid) -> Iterator[tuple[int, int, list[str]]]:
    """Each row that may be a header: its index, the index of its last line, and its cells."""
    for index, (_, cells) in enumerate(grid.top):
        header = without_trailing_blanks(cells)
        below = grid.top[index + 1][1] if index + 1 < len(grid.top) else []
        if len(header) > 1 and _is_row_of_units(below):
            units = [unit.strip("()[]-") for unit in below] + [""] * len(header)
            joined = zip(header, units, strict=False)
            yield index, index + 1, [f"{name} ({unit})" if unit else name for name, unit in joined]
        yield index, index, header


def _is_row_of_units(cells: list[str]) -> bool:
    words = [words_of(cell) for cell in cells if cell.strip("-")]
    known = [each for each in words if len(each) == 1 and each[0] in (*UNITS, "$", "%")]
    dated = [each for each in words if set(each) <= {"yyyy", "mm", "dd", "hh", "ss", "min"}]
    return bool(known) and all(each in known + dated or is_other_unit(each) for each in words)


def _find(grid: Grid, report: Report) -> Iterator[Piece] | None:
    fallback = None
    for first, last, header in _headers(grid):
        line = grid.top[last][0]
        rows = [cells for _, cells in grid.sample[last + 1 :]]
        matches = best_matches(header)
        if matches and not _needs_meter_reader(matches[0], header):
            report.name_layout(map(squeezed, header))
            return _read_match(Body(grid, line, header, report), matches)
        layout = find_layout(header, rows)
        if not layout and (implied := implied_header(header)) and not fallback:
            if first and len(without_trailing_blanks(grid.top[first - 1][1])) == len(header):
                return None  # the row above is a header, and what it says is not understood
            line, layout = line - 1, find_layout(implied, [header, *rows])
        if layout and (layout.timing.has_times or layout.slots):
            return _read_layout(grid, first, line, layout, report)
        if matches:
            report.name_layout(map(squeezed, header))
            return _read_match(Body(grid, line, header, report), matches)
        # Totals by day may be only a summary above the readings.
        if layout and not fallback and not _is_nearly_a_table(header):
            fallback = _read_layout(grid, first, line, layout, report)
    return fallback


def _is_nearly_a_table(header: list[str]) -> bool:
    match = nearest_match(header)
    return match.shape.table is not READINGS and len(match.places) > 2


def _needs_meter_reader(match: Match, header: list[str]) -> bool:
    """Whether columns that the table does not know would change what its rows mean."""
    others = [read_heading(at, header[at]) for at in match.others]
    if match.shape.table is PERIODS:
        return any(each.role is Role.TIME and each.words & {"time", "hour"} for each in others)
    return match.shape.table is READINGS and any(
        each.role in _CHANGE_A_READING
        or (each.role is Role.TIME and each.words == {"date"})
        or (each.role is Role.VALUE and each.direction == "received")
        for each in others
    )


def _read_layout(
    grid: Grid, index: int, line: int, layout: Layout, report: Report
) -> Iterator[Piece]:
    notes = Notes.read(grid.top[:index])
    marks = [*map(squeezed, layout.header), *notes.customer]
    if line < grid.top[index][0]:
        marks += ["no header", re.sub("[0-9]+", "9", grid.top[index][1][0])]
    report.name_layout(marks)
    yield from read_meter_file(Body(grid, line, layout.header, report), layout, notes)


def _read_match(body: Body, matches: list[Match]) -> Iterator[Piece]:
    match = matches[0]
    if len(matches) > 1:
        names = " and ".join(each.shape.table.name for each in matches)
        body.report.stop(body.header_line, f"the header fits {names} equally well")
    # These tables may have all that periods need, and so fit periods when they lack a column.
    near = nearest_match(body.header)
    rival = len(near.missing) == 1 and (
        near.shape.table in (ALLOCATIONS, ENROLLMENTS, OFFSETS)
        or bool(near.places.keys() & {"role", "adjustment", "installed_by"})
    )
    if rival and match.shape.table is PERIODS and "kwh" not in match.places:
        body.report.stop(body.header_line, _lacks(near))
    if match.doubled:
        body.report.stop(body.header_line, f"more than one column gives {match.doubled[0]}")
    if match.shape.table is READINGS:
        return read_readings(body, match)
    if match.shape.table is PRICES:
        return read_prices(body, match)
    return read_table(body, match)


def _lacks(match: Match) -> str:
    return f"looks like {match.shape.table.name}, but has no column for {', '.join(match.missing)}"


def _unknown(grid: Grid, report: Report) -> Refused:
    name = report.origin.name
    if grid.damage:
        return Refused(grid.damage)
    if not grid.top:
        return NoTable(Problem("is empty", name))
    line, cells = max(grid.top, key=lambda record: len(nearest_match(record[1]).places))
    match = nearest_match(cells)
    if len(match.places) >= 2 and len(match.places) > len(match.missing):
        return Refused(Problem(_lacks(match), name, line))
    for line, cells in grid.top:
        roles = {read_heading(at, text).role for at, text in enumerate(cells)}
        if (
            Role.TIME in roles
            and len(without_trailing_blanks(cells)) > 1
            and not (loose_stamp(cells[1]) or loose_stamp(cells[0]))
        ):
            lacks = "rows with a date" if find_slots(cells) else "a date, a time and a reading"
            cause = f"looks like a meter file, but {lacks} cannot be found under this header"
            return Refused(Problem(f"{cause}: {quoted(', '.join(cells))}", name, line))
    line, cells = grid.top[0]
    cause = f"has no header of a known table or meter file; it starts {quoted(', '.join(cells))}"
    problem = Problem(cause, name, line)
    # Rows of figures are data that someone meant to import, whatever their header.
    figures = sum(sum(cell[:1].isdigit() for cell in cells) > 1 for _, cells in grid.top)
    return Refused(problem) if figures > 2 else NoTable(problem)
