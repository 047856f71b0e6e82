"""Guesses which table a header belongs to and what its columns mean, or says what it lacks."""

from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from imports.readers.cells.numerals import is_number
from imports.readers.cells.quantities import is_missing
from imports.readers.cells.spellings import squeezed
from imports.readers.containers.grid import Grid, without_trailing_blanks
from imports.readers.layouts.ambiguities import changes_a_reading
from imports.readers.layouts.description import TITLES, Layout
from imports.readers.layouts.header_rows import Header, headers_in, kind_of, likeliest_header
from imports.readers.layouts.laid_out_rows import LaidOut, Places
from imports.readers.layouts.meter_columns import MeterColumns, may_head_readings, meter_columns
from imports.readers.layouts.meter_headings import Role, read_heading
from imports.readers.layouts.table_headers import (
    WANTED,
    Match,
    best_matches,
    is_other_market,
    matches_of,
    nearest_match,
    price_places,
    speaks_of_prices,
    tables_for,
)
from imports.readers.layouts.time_columns import find_slots, loose_stamp
from imports.readers.report import Report, quoted, together, use_column
from leafkit.book import ALLOCATIONS, ENROLLMENTS, OFFSETS, PERIODS, PRICES, READINGS
from leafkit.errors import Code, Problem, Refused, Remedy, give

_PRICE_NEEDS = {"time_stamp", "name", "lbmp"}
_TABLE = give("table", blank="TABLE")
_ANY_TABLE = together(_TABLE, use_column("NAME"), purpose="for any table")


class Guess(NamedTuple):
    table: str
    places: Places  # of the columns that the layout left open
    sections: str = ""
    columns: MeterColumns | None = None

    @property
    def is_by_day(self) -> bool:
        return bool(self.columns and not (self.columns.timing.has_times or self.columns.slots))


class Guesser:
    """Tries one row as the header, with whatever a person has stated."""

    def __init__(self, grid: Grid, header: Header, stated: Layout, report: Report) -> None:
        self.grid, self.header, self.stated, self.report = grid, header, stated, report
        self.body = self._body(stated)

    def _body(self, layout: Layout, *, titled: bool = False) -> LaidOut:
        # A row that is only being tried leaves no notice.
        silent = Report(self.report.origin, self.report.options)
        return LaidOut(self.grid, self.header, layout, silent, titled=titled)

    @cached_property
    def _open(self) -> list[str]:
        """The header, with each stated column under the name of its meaning."""
        body = self.body
        given = {squeezed(name) for name in body.places}
        cells = [
            "" if at in body.ignored or not self.header.row or squeezed(cell) in given else cell
            for at, cell in enumerate(body.header)
        ]
        for name, places in body.places.items():
            for at in places:
                cells[at] = name
        return cells

    @cached_property
    def _matches(self) -> list[Match]:
        return best_matches(self._open, tables_for(self.stated))

    def first_table(self) -> Guess | None:
        """One of the book's first tables, prices, or a meter file that its headings explain."""
        matches = [match for match in self._matches if match.shape.is_first]
        if matches and not self._needs_meter_reader(matches[0]):
            return self._table(matches)
        guess = self._prices() or self._meter_file()
        if guess and not guess.is_by_day:
            return guess
        if matches:
            return self._table(matches)
        near = nearest_match(self._open, first_only=True)
        is_nearly_a_table = near.shape.table is not READINGS and len(near.places) > 2
        return None if is_nearly_a_table else guess

    def later_table(self) -> Guess | None:
        return self._table(self._matches) if self._matches else None

    def by_cells(self) -> Guess | None:
        """A meter file whose times show only in the cells, or in the titles of its sections."""
        if not self.header.row:
            return self._without_header()
        if len(nearest_match(self._open).places) > 2 and not self._has_times():
            return None
        for sections in dict.fromkeys((self.stated.sections, self.stated.sections or "date")):
            guess = self._meter_file(loosely=True, sections=sections)
            if guess and not (guess.is_by_day and sections):
                return guess
        return None

    def _has_times(self) -> bool:
        return any(":" in cell for row in self.body.first_rows[:30] for cell in row[:50])

    def _without_header(self) -> Guess | None:
        """A time and a single value, in any order."""
        rows = self.body.first_rows[:20]
        columns: Places = {}
        for at in range(len(self.header.cells)):
            kinds = {kind_of(row[at]) for row in rows if at < len(row)} - {""}
            columns.setdefault(kinds.pop() if len(kinds) == 1 else "mixed", []).append(at)
        counts = {kind: len(places) for kind, places in columns.items()}
        if counts == {"date": 1, "time": 1, "number": 1}:
            return Guess(READINGS.name, {"value": columns.pop("number"), **columns})
        if counts == {"date": 1, "number": 1} and self._has_times():
            return Guess(READINGS.name, {"stamp": columns["date"], "value": columns["number"]})
        return None

    def fits(self) -> bool:
        """Whether the row's own headings complete the layout."""
        if not self.body.unused or any(
            is_number(cell) and not is_missing(cell) for cell in self.header.cells[:2]
        ):
            return False
        try:
            guess = self.first_table() or self.later_table()
        except Refused:
            return True
        guessed = guess.places.values() if guess else ()
        return any(at < self.body.width for places in guessed for at in places)

    def as_stated(self) -> Guess:
        """Raises Refused, naming what the layout still lacks."""
        tables = tables_for(self.stated)
        guess = self.first_table() or self.later_table()
        if not guess and READINGS.name in tables:
            guess = self._meter_file(loosely=True) if self.header.row else None
        if guess:
            return guess
        if tables == [READINGS.name]:
            return Guess(READINGS.name, {})  # whose reader says what is missing
        near = min(
            matches_of(self._open, tables),
            key=lambda each: (len(each.missing) - len(each.places), len(each.missing)),
        )
        raise Refused(replace(_missing_columns(near, self.header), file=self.report.origin.name))

    def _needs_meter_reader(self, match: Match) -> bool:
        """Whether columns that the table does not know would change what its rows mean."""
        others = [read_heading(at, self._open[at]) for at in match.others]
        if match.shape.table is PERIODS:
            return not self.stated.table and any(
                each.role is Role.TIME and each.words & {"time", "hour"} for each in others
            )
        if match.shape.table is not READINGS:
            return False
        meters = set(self.body.sample([match.places["meter"]]))
        for each in others:
            is_whose = each.role in (Role.ACCOUNT, Role.SERVICE)
            if is_whose and len(set(self.body.sample([each.at]))) > len(meters):
                return True
        is_stated = self.body.used & set(match.others)
        return bool(is_stated) or any(changes_a_reading(each, self.body) for each in others)

    def _table(self, matches: list[Match]) -> Guess:
        match, line = matches[0], self.header.row
        if len(matches) > 1:
            names = [each.shape.table.name for each in matches]
            cause = f"the header fits {' and '.join(names)} equally well"
            self.report.stop(line, cause, "table", *(give("table", name) for name in names))
        # These tables may have all that periods need, and so fit periods when they lack a column.
        near = nearest_match(self._open, first_only=True)
        rival = len(near.missing) == 1 and (
            near.shape.table in (ALLOCATIONS, ENROLLMENTS, OFFSETS)
            or bool(near.places.keys() & {"role", "adjustment", "installed_by"})
        )
        is_bare_periods = match.shape.table is PERIODS and "kwh" not in match.places
        if rival and is_bare_periods and not self.stated.table:
            problem = _missing_columns(near, self.header, give("table", PERIODS.name))
            raise Refused(replace(problem, file=self.report.origin.name))
        for name in match.doubled:
            remedy = give("column", f"{name}=", blank="POSITION")
            self.report.stop(line, f"more than one column gives {name}", "column", remedy)
        places = {name: [at] for name, at in match.places.items()}
        if match.shape.table is PRICES:
            places = price_places(self._open) | places
        return Guess(match.shape.table.name, self._unstated(places))

    def _unstated(self, places: Places) -> Places:
        used, stated = self.body.used, self.body.places
        return {name: at for name, at in places.items() if not (name in stated or used & set(at))}

    def _prices(self) -> Guess | None:
        if PRICES.name not in tables_for(self.stated) or not speaks_of_prices(self._open):
            return None
        if any(read_heading(0, cell).unit for cell in self._open):
            return None
        places = price_places(self._open)
        if not places.keys() >= _PRICE_NEEDS or any(len(each) > 1 for each in places.values()):
            return None
        return Guess(PRICES.name, self._unstated(places))

    def _meter_file(self, *, loosely: bool = False, sections: str = "") -> Guess | None:
        if READINGS.name not in tables_for(self.stated):
            return None
        is_asked_for = tables_for(self.stated) == [READINGS.name]
        below = (cells for line, cells in self.grid.sample if line > self.header.last_line)
        rows = list(islice(below, 12))
        if not is_asked_for and not may_head_readings(self._open, rows):
            return None
        is_dated = any(loose_stamp(cell) for row in rows for cell in row[:50] if cell[:1].isalnum())
        if not (is_dated or is_asked_for or sections or self.stated):
            return None
        layout = replace(self.stated, sections=sections) if sections else self.stated
        body = self._body(layout, titled=True)
        if not (columns := meter_columns(body, loosely=loosely)):
            return None
        places: Places = {}
        for at, meaning in sorted(columns.meanings.items()):
            places.setdefault(meaning, []).append(at)
        if not sections and body.sections and body.sections.count > 1:
            sections = TITLES
        return Guess(READINGS.name, places, sections, columns)


class NoTable(Refused):
    """Nothing here looks like a table, as in a workbook's cover sheet."""


def _unknown(line: int, cause: str, *remedies: Remedy) -> Problem:
    field = "column" if remedies else ""
    return Problem(cause, "", line, field, code=Code.NO_TABLE, remedies=remedies)


def _missing_columns(match: Match, header: Header, *others: Remedy) -> Problem:
    table = match.shape.table.name
    return _unknown(
        header.row,
        f"looks like {table}, but has no column for {', '.join(match.missing)}. The headings are "
        f"{header.listed()}",
        together(give("table", table), *map(use_column, match.missing)),
        give("set", f"{match.missing[0]}=", "for what every row shares", blank="VALUE"),
        *others,
    )


def unknown_header(grids: list[Grid], report: Report) -> Refused:
    grid, name = grids[0], report.origin.name
    if grid.damage:
        return Refused(grid.damage)
    if not grid.top:
        return NoTable(Problem("is empty", name))
    if problem := _likeness(grid):
        return Refused(replace(problem, file=name))
    header = likeliest_header(grid) or next(headers_in(grid))
    line, shown, remedy = header.row, f"its headings are {header.listed()}", _ANY_TABLE
    if not header.row:
        line, cells = grid.top[len(header.above)]
        shown = f"it starts {quoted(', '.join(cells))}"
        remedy = together(give("header_row", "0"), _TABLE, give("column", blank="NAME=POSITION"))
    problem = _unknown(line, f"has no header of a known table or meter file; {shown}", remedy)
    return (NoTable if is_cover(grid) else Refused)(replace(problem, file=name))


def is_cover(grid: Grid) -> bool:
    """Rows of figures are data that someone meant to import, whatever their header."""
    return sum(sum(cell[:1].isdigit() for cell in cells) > 1 for _, cells in grid.top) <= 2


def _likeness(grid: Grid) -> Problem | None:
    for line, cells in grid.top:
        if speaks_of_prices(cells) and (said := next(filter(is_other_market, cells), "")):
            return _unknown(line, f"{quoted(said)} says real-time or hour-ahead prices; {WANTED}")
    header = max(headers_in(grid), key=lambda each: len(nearest_match(each.cells).places))
    match = nearest_match(header.cells)
    if len(match.places) >= 2 and len(match.places) > len(match.missing) > 0:
        return _missing_columns(match, header, _ANY_TABLE)
    for header in headers_in(grid):
        cells = without_trailing_blanks(header.cells)
        if len(cells) < 2 or loose_stamp(cells[1]) or loose_stamp(cells[0]):
            continue
        if speaks_of_prices(cells) or "congestion" in " ".join(cells).casefold():
            cause = f"looks like prices, but its headings are not known: {header.listed()}"
            needed = (give("table", "prices"), *map(use_column, ("time_stamp", "name", "lbmp")))
            purpose = "if they are NYISO's day-ahead zonal prices"
            return _unknown(header.row, cause, together(*needed, purpose=purpose))
        if Role.TIME in {read_heading(at, text).role for at, text in enumerate(cells)}:
            absent = "rows with a date" if find_slots(cells) else "a date, a time and a reading"
            cause = f"looks like a meter file, but {absent} cannot be found under {header.listed()}"
            either = (together(use_column(side), use_column("kwh")) for side in ("start", "end"))
            return _unknown(header.row, cause, *either, _ANY_TABLE)
    return None
