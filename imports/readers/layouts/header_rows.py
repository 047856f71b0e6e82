"""Which of a grid's first rows may be its header, and how a layout names the header's columns."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from imports.readers.cells.numerals import is_number
from imports.readers.cells.quantities import UNITS, is_missing, is_other_unit, words_of
from imports.readers.cells.spellings import squeezed
from imports.readers.containers.grid import Grid, Record, without_trailing_blanks
from imports.readers.layouts.time_columns import is_date, is_time
from imports.readers.report import quoted

_POSITION = re.compile("#?([0-9]{1,5})")
_BRACKET = re.compile(r" ?\([^(]*\)$")
_UNITS = {(unit,) for unit in (*UNITS, "$", "%")}  # as `words_of` gives them
_DATE_FORMAT = {"yyyy", "mm", "dd", "hh", "ss", "min"}


@dataclass(frozen=True)
class Header:
    cells: list[str]  # all blank where the table has no header
    row: int  # its line, or 0 where there is none
    last_line: int  # the rows of data lie below this line
    above: list[Record] = field(default_factory=list)

    @property
    def digest(self) -> str:
        """What later files from the same system share."""
        marks = "\n".join(map(squeezed, self.cells))
        return hashlib.sha256(marks.encode()).hexdigest()[:16] if self.row else ""

    def sources(self) -> list[str]:
        """Each column's heading, or its position where the heading would not find it."""
        counts = Counter(map(squeezed, self.cells))
        mark = "#" if any(cell.isdigit() for cell in self.cells) else ""
        return [
            cell
            if squeezed(cell) and counts[squeezed(cell)] == 1 and not is_position(cell)
            else f"{mark}{at + 1}"
            for at, cell in enumerate(self.cells)
        ]

    def has(self, heading: str) -> bool:
        return bool(self._headed(heading))

    def place_of(self, source: str) -> int:
        """Raises ValueError, whose message follows the source."""
        headed = [] if re.fullmatch("#[0-9]+", source) else self._headed(source)
        if position := _POSITION.fullmatch(source):
            at = int(position[1]) - 1
            if 0 <= at < len(self.cells) and headed not in ([], [at]):
                both = f"#{at + 1} for the position, or #{headed[0] + 1} for that heading"
                raise ValueError(f"is both a position and a heading: write {both}")
            if not headed and not 0 <= at < len(self.cells):
                raise ValueError(f"is not a position from 1 to {len(self.cells)}")
            headed = headed or [at]
        if not headed:
            raise ValueError(f"is not a heading here. The headings are {self.listed()}")
        if len(headed) > 1:
            positions = " or ".join(f"#{at + 1}" for at in headed[:5])
            raise ValueError(f"heads more than one column: give its position, {positions}")
        return headed[0]

    def listed(self) -> str:
        shown = [quoted(cell) for cell in self.cells[:30] if cell]
        return ", ".join(shown) + (", ..." if len(self.cells) > 30 else "") if shown else "none"

    def _headed(self, source: str) -> list[int]:
        cells = list(enumerate(self.cells))
        exact = [at for at, cell in cells if cell == source]
        if exact or is_position(source) or not (spelt := squeezed(source)):
            return exact
        return [at for at, cell in cells if squeezed(cell) == spelt] or [
            at for at, cell in cells if squeezed(_BRACKET.sub("", cell)) == spelt
        ]


def is_position(source: str) -> bool:
    return bool(_POSITION.fullmatch(source))


def headers_in(grid: Grid) -> Iterator[Header]:
    """Each row that may be a header, from the top. A row of units below one is joined to it."""
    for index, (line, cells) in enumerate(grid.top):
        header = without_trailing_blanks(cells)
        next_line, below = grid.top[index + 1] if index + 1 < len(grid.top) else (0, [])
        if len(header) > 1 and _is_row_of_units(below):
            units = [unit.strip("()[]-") for unit in below] + [""] * len(header)
            pairs = zip(header, units, strict=False)
            joined = [f"{name} ({unit})" if unit else name for name, unit in pairs]
            yield Header(joined, line, next_line, grid.top[:index])
        yield Header(header, line, line, grid.top[:index])


def _is_row_of_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    return all(
        words in _UNITS or _DATE_FORMAT.issuperset(words) or is_other_unit(words)
        for words in map(words_of, filled)
    ) and not _UNITS.isdisjoint(map(words_of, filled))


def no_header(grid: Grid, index: int) -> Header:
    """For rows that begin at this one of the grid's first."""
    width = max(len(without_trailing_blanks(cells)) for _, cells in grid.sample[index:])
    return Header([""] * width, 0, grid.top[index][0] - 1, grid.top[:index])


def kind_of(cell: str) -> str:
    if is_missing(cell):
        return ""
    if is_number(cell):
        return "number"
    return "date" if is_date(cell) else "time" if ":" in cell and is_time(cell) else "text"


def likeliest_header(grid: Grid) -> Header | None:
    """Going by what the cells hold, and by no heading. None where all of them are words."""
    kinds = [
        [kind_of(cell) for cell in without_trailing_blanks(cells)[:50]] for _, cells in grid.top
    ]
    figured = [tuple(row) for row in kinds if len(row) > 1 and set(row) - {"text", ""}]
    if not figured:
        return None
    # Of kinds that are equally common, the lower row's are the likelier to be data.
    usual = Counter(reversed(figured)).most_common(1)[0][0]

    def is_data(row: list[str]) -> bool:
        pairs = [pair for pair in zip(row, usual, strict=False) if all(pair)]
        figures = [ours == theirs for ours, theirs in pairs if theirs != "text"]
        if len(pairs) < 2 or 2 * len(row) <= len(usual):
            return False
        return ("date", "date") in pairs or (bool(figures) and all(figures))

    first = kinds.index(list(usual))
    while first and is_data(kinds[first - 1]):
        first -= 1
    wide = [
        header
        for header in headers_in(grid)
        if header.last_line < grid.top[first][0]
        and len(header.cells) >= len(usual)
        and any(map(squeezed, header.cells))
        and not is_data(kinds[len(header.above)])
    ]
    # A header may also lie above rows that are merely unusual, so the wordiest is taken.
    counts = [sum(kind_of(cell) == "text" for cell in each.cells[:50]) for each in wide]
    best = [each for each, count in zip(wide, counts, strict=True) if count == max(counts)]
    if best:
        return max(best, key=lambda each: each.last_line)
    data_rows = (at for at, row in enumerate(kinds[:first]) if is_data(row))
    return no_header(grid, next(data_rows, first))
