"""Finds a grid's header, and completes the layout that a person stated, if any."""

from dataclasses import replace
from typing import NamedTuple

from imports.readers.containers.grid import Grid
from imports.readers.layouts.description import IGNORE, TITLES, Layout
from imports.readers.layouts.guesses import Guess, Guesser, NoTable, is_cover, unknown_header
from imports.readers.layouts.header_rows import (
    Header,
    headers_in,
    is_position,
    kind_of,
    likeliest_header,
    no_header,
)
from imports.readers.layouts.meter_columns import MeterColumns
from imports.readers.layouts.table_headers import nearest_match, tables_for
from imports.readers.report import Report
from leafkit.book import PRICES, READINGS
from leafkit.errors import Refused, give


class Recognition(NamedTuple):
    grid: Grid
    header: Header
    layout: Layout  # with its table, and the meaning of every column that is used
    columns: MeterColumns | None = None  # of a meter file, where the guess has worked them out
    saved_as: str = ""


def recognise(grids: list[Grid], report: Report) -> Recognition:
    """The grids are views of one table, the likeliest first. Raises Refused."""
    stated = report.given_layout
    if _directs(stated) and (other := _another_table(grids, stated, report)):
        report.note(f"is a table of {other.layout.table}, so the stated layout is not used for it")
        report.unused |= dict.fromkeys(stated.options(), f"the file holds {other.layout.table}")
        return other
    if found := _as_saved(grids, stated, report):
        return found
    if _directs(stated):
        return _as_stated(grids, stated, report)
    if found := _unaided(grids, stated, report):
        return found
    raise unknown_header(grids, report)


def _directs(layout: Layout) -> bool:
    """Whether it says where the header is or what the table is, and not only how to read cells."""
    gives_column = layout.sections not in ("", TITLES, IGNORE)
    said = layout.table or layout.columns.keys() - {IGNORE} or layout.constants or gives_column
    return bool(said) or layout.header_row is not None


def _headings(layout: Layout) -> list[str]:
    sources = (each for name in layout.columns if name != IGNORE for each in layout.columns[name])
    return [source for source in sources if not is_position(source)]


def _has_headings(grids: list[Grid], layout: Layout) -> bool:
    headings = _headings(layout)
    rows = (header for grid in grids for header in headers_in(grid))
    return bool(headings) and any(all(map(header.has, headings)) for header in rows)


def _another_table(grids: list[Grid], stated: Layout, report: Report) -> Recognition | None:
    """One import's options reach all its files, such as the prices that come with a meter file."""
    if _has_headings(grids, stated):
        return None
    scout = Report(report.origin, report.options)
    rest = Layout(columns={IGNORE: stated.columns[IGNORE]} if IGNORE in stated.columns else {})
    try:
        found = _as_saved(grids, rest, scout) or _unaided(grids, rest, scout)
    except Refused:
        return None
    if not found:
        return None
    fitting = tables_for(stated)
    if found.layout.table == PRICES.name and fitting != [PRICES.name]:
        return found
    if not report.is_among_others or found.layout.table in fitting:
        return None
    try:
        # A constant or a position may be what makes this file a table of another kind.
        _as_stated(grids, stated, scout)
    except Refused:
        return found if _headings(stated) or not stated.table else None
    return None


def _as_saved(grids: list[Grid], stated: Layout, report: Report) -> Recognition | None:
    for grid in grids if report.options.saved else ():
        for header in headers_in(grid):
            saved = report.options.saved.get(header.digest)
            fits = saved and saved.layout.table in ("", *tables_for(stated))
            if saved and fits and stated.table in ("", saved.layout.table):
                report.note(f"is read by the saved layout {saved.name!r}")
                layout = stated.over(saved.layout)
                guess = Guesser(grid, header, layout, report).as_stated()
                return _found(grid, header, layout, guess)._replace(saved_as=saved.name)
    return None


def _found(grid: Grid, header: Header, stated: Layout, guess: Guess) -> Recognition:
    sources = header.sources()
    columns = dict(stated.columns)
    for name, places in sorted(guess.places.items(), key=lambda pair: pair[1]):
        columns[name] = (*columns.get(name, ()), *(sources[at] for at in places))
    sections = stated.sections or guess.sections
    layout = replace(
        stated, table=guess.table, header_row=header.row, columns=columns, sections=sections
    )
    return Recognition(grid, header, layout, guess.columns)


def _unaided(grids: list[Grid], stated: Layout, report: Report) -> Recognition | None:
    """Tables that came later, and looser guesses, never take a file from an earlier step."""
    steps = (_first_tables, _later_tables, _by_cells)
    tries = (step(grid, stated, report) for step in steps for grid in grids)
    return next(filter(None, tries), None)


def _first_tables(grid: Grid, stated: Layout, report: Report) -> Recognition | None:
    totals_by_day = None
    for header in headers_in(grid):
        guess = Guesser(grid, header, stated, report).first_table()
        if guess and guess.table == READINGS.name and _heads_a_summary(grid, header, report):
            report.note(f"the summary at line {header.row} is left out")
            continue
        if guess and not guess.is_by_day:
            return _found(grid, header, stated, guess)
        # They may be only a summary above the readings.
        totals_by_day = totals_by_day or (guess and _found(grid, header, stated, guess))
    return totals_by_day


def _heads_a_summary(grid: Grid, header: Header, report: Report) -> bool:
    """Whether it has a single row, and then comes a meter file's header of another shape."""
    if not (second := [line for line, _ in grid.top if line > header.last_line][1:2]):
        return False
    below = next(each for each in headers_in(grid) if each.row >= second[0])
    if len(below.cells) == len(header.cells) or set(map(kind_of, below.cells)) - {"text", ""}:
        return False
    guess = Guesser(grid, below, Layout(), report).first_table()
    return bool(guess and guess.table == READINGS.name and not guess.is_by_day)


def _later_tables(grid: Grid, stated: Layout, report: Report) -> Recognition | None:
    for header in headers_in(grid):
        if guess := Guesser(grid, header, stated, report).later_table():
            return _found(grid, header, stated, guess)
    return None


def _by_cells(grid: Grid, stated: Layout, report: Report) -> Recognition | None:
    header = likeliest_header(grid)
    guess = header and Guesser(grid, header, stated, report).by_cells()
    return _found(grid, header, stated, guess) if header and guess else None


def _as_stated(grids: list[Grid], stated: Layout, report: Report) -> Recognition:
    try:
        grid, header = stated_header(grids, stated, report)
        if stated.header_row is None and not _headings(stated):
            said = f"line {header.row} is read as the header"
            report.note(said if header.row else "is read as having no header")
        if header.above and not header.row:
            report.note(f"the lines above line {header.last_line + 1} are left out")
        return _found(grid, header, stated, Guesser(grid, header, stated, report).as_stated())
    except Refused as refusal:
        if grids[0].separator or not is_cover(grids[0]) or _has_headings(grids, stated):
            raise
        raise NoTable(refusal.problems) from None  # a workbook's other sheets may hold the table


def stated_header(grids: list[Grid], stated: Layout, report: Report) -> tuple[Grid, Header]:
    if not grids[0].top:
        raise unknown_header(grids, report)
    headings = _headings(stated)
    rows = [(grid, header) for grid in grids for header in headers_in(grid)]
    numbered = [pair for pair in rows if pair[1].row == stated.header_row]
    if stated.header_row == 0:
        guessed = likeliest_header(grids[0])
        return grids[0], guessed if guessed and not guessed.row else no_header(grids[0], 0)
    if headings:
        # A layout's row may be out of date, since the notes above a header vary in length.
        best = max([*numbered, *rows], key=lambda pair: sum(map(pair[1].has, headings)))
        if any(map(best[1].has, headings)):
            return best
    if numbered:
        return max(numbered, key=lambda pair: len(pair[1].cells))
    if stated.header_row is not None:
        cause = f"line {stated.header_row} is blank or too far down to be the header"
        report.stop(0, cause, "header_row", give("header_row", blank="LINE"))
    for grid, header in () if stated.columns.keys() - {IGNORE} else rows:
        if Guesser(grid, header, stated, Report(report.origin, report.options)).fits():
            return grid, header
    if likeliest := likeliest_header(grids[0]):
        return grids[0], likeliest
    grid, header = max(rows, key=lambda pair: len(pair[1].cells))
    if stated.columns and not headings and len(nearest_match(header.cells).places) < 2:
        either = (give("header_row", str(row)) for row in (header.row, 0))
        report.stop(header.row, "may be a header or the first row", "header_row", *either)
    return grid, header
