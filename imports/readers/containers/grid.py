"""Rows of text cells with their line numbers, from a text file or a sheet."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from imports.readers import limits
from imports.readers.cells.spellings import squeezed
from imports.readers.report import Report, quoted, refuse
from leafkit.errors import Problem, Refused, give

Record = tuple[int, list[str]]
_SAMPLE_CELLS = 20_000
_SAMPLE_ROWS = 12
TOTAL = re.compile(r"((grand|sub|daily|monthly)[- ]?)?(totals?|sum)\b|(average|count):?$", re.I)
_NOTE = re.compile(r"\W*(notes?\b|all |times?\b|time ?zone|(meter )?multiplier)", re.I)
SECTIONS = (
    give("sections", "", "if each title holds a column's value", blank="NAME"),
    give("sections", "ignore", "if the titles change nothing"),
)


@dataclass
class Grid:
    format: str
    read: Callable[[], Iterator[Record]]  # the rows that are not blank, from the top
    separator: str = ""
    utf8_path: Path | None = None  # where the bytes can be parsed without decoding them
    damage: list[Problem] = field(default_factory=list)  # what cut `sample` short
    zones: set[str] = field(default_factory=set)  # what `sample` showed that its clock may be
    _is_all_sampled: bool = False

    def records(self) -> Iterator[Record]:
        """A small file is read only once, which spares Parquet a second process."""
        return iter(self.sample) if self._is_all_sampled else self.read()

    @cached_property
    def sample(self) -> list[Record]:
        """The first rows. The wrong separator can make them unreadable, which is no fault yet."""
        rows: list[Record] = []
        size = 0
        try:
            for record in self.read():
                rows.append(record)
                if (size := size + len(record[1])) > _SAMPLE_CELLS and len(rows) > _SAMPLE_ROWS:
                    return rows
            self._is_all_sampled = True
        except Refused as refusal:
            self.damage.extend(refusal.problems)
        return rows

    @cached_property
    def top(self) -> list[Record]:
        """The rows in which the header must lie."""
        return self.sample[: limits.ROWS_ABOVE_HEADER + 1]


def _line_ends(path: Path) -> int:
    with path.open("rb") as file:
        blocks = iter(lambda: file.read(limits.MEGABYTE), b"")
        return sum(max(block.count(b"\n"), block.count(b"\r")) for block in blocks)


class IdleRows:
    """Counts rows that hold no data, which cost time to read like any other."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._count = 0

    def add(self, line: int) -> None:
        self._count += 1
        if self._count - (line - self._count) > limits.IDLE_ROWS:
            most = f"{limits.IDLE_ROWS:,}"
            refuse(self._name, f"a file may have at most {most} rows that hold no data", line)


def without_trailing_blanks(cells: list[str]) -> list[str]:
    return cells[: max((at + 1 for at, cell in enumerate(cells) if cell), default=0)]


class Body:
    """The rows under a header, each as wide as it, less the rows that hold no data."""

    def __init__(self, grid: Grid, header_line: int, header: list[str], report: Report) -> None:
        self.grid = grid
        self.header_line = header_line
        self.header = without_trailing_blanks(header)
        self.width = len(self.header)  # of the file's own rows
        self.report = report
        self.needed: list[int] = []  # columns that no row of data leaves blank
        self.ignored: set[int] = set()  # columns that are known to be of no use
        self._spelling = [squeezed(cell) for cell in self.header]
        self._remarks: list[Record] = []
        self._comments: list[Record] = []
        self.check_footnotes: Callable[[list[Record]], None] = lambda notes: None
        self._count = 0
        self._asides = IdleRows(report.origin.name)

    def _below_header(self) -> Iterator[Record]:
        return (record for record in self.grid.records() if record[0] > self.header_line)

    @cached_property
    def _sample(self) -> list[Record]:
        return [record for record in self.grid.sample if record[0] > self.header_line]

    def sample(self, columns: Iterable[int]) -> Iterator[str]:
        """The cells of these columns in the first rows."""
        columns = list(columns)
        rows = (cells for _, cells in self._sample if len(cells) > 1 or self.width == 1)
        return (cells[at] for cells in rows for at in columns if at < len(cells) and cells[at])

    def leave_out(self, columns: Iterable[int]) -> None:
        names = (self.header[at] for at in columns if at not in self.ignored)
        if listed := ", ".join(map(quoted, filter(None, names))):
            self.report.note(f"columns that are not used: {listed}")

    @property
    def first_line(self) -> int:
        """Where the first row under the header begins, or 0 if there is none."""
        return self._sample[0][0] if self._sample else 0

    def rows(self, numbered: Sequence[int], most: int) -> Iterator[Record]:
        yield from self.sift(self._below_header(), numbered, most)
        self.finish()

    def takes(self, count: int, most: int) -> bool:
        """Counts rows that were read elsewhere, unless `sift` would have had something to say."""
        if self._remarks or self._count + count > most:
            return False
        self._count += count
        return True

    def sift(
        self, records: Iterable[Record], numbered: Sequence[int], most: int
    ) -> Iterator[Record]:
        """`numbered` are columns in which a row of data has a digit, and a total has none."""
        width, heading = self.width, "".join(self.header[:1]).casefold()
        for line, cells in records:
            first = next(filter(None, cells))
            odd = first[0] in "#-" or TOTAL.match(first) or _NOTE.match(first) or not any(cells[1:])
            is_aside = odd and self._is_aside(line, cells, first, numbered)
            if is_aside or (cells[0].casefold() == heading and self._is_header(cells)):
                self._asides.add(line)
                continue
            if self._remarks:
                self._refuse_remarks()
            if len(cells) < width:
                if self.grid.separator:
                    self.report.tally("a row is short, and its last cells are read as blank", line)
                cells = cells + [""] * (width - len(cells))
            elif any(cells[width:]):
                if self.grid.separator:
                    self.report.fault(
                        line,
                        f"has more cells than the header's {width}; "
                        f"a value that holds {self.grid.separator!r} needs quotes",
                    )
                    continue
                self.report.tally("cells to the right of the header are left out", line)
            self._count += 1
            if self._count > most:
                self._refuse_length(line, most)
            yield line, cells

    def count_ahead(self, most: int) -> None:
        """Refuses a table that is sure to be too long, without reading its values."""
        path, count = self.grid.utf8_path, 0
        if path and _line_ends(path) <= most:
            return
        for line, cells in self.grid.records():
            if line <= self.header_line or cells[0] == self.header[0]:
                continue
            first = next(filter(None, cells))
            if first[0] not in "#-" and not TOTAL.match(first) and (count := count + 1) > most:
                self._refuse_length(line, most)

    def _refuse_length(self, line: int, most: int) -> None:
        self.report.stop(line, f"this kind of table may have at most {most:,} rows")

    def _is_header(self, cells: list[str]) -> bool:
        return [squeezed(cell) for cell in without_trailing_blanks(cells)] == self._spelling

    def _is_aside(self, line: int, cells: list[str], first: str, numbered: Sequence[int]) -> bool:
        alone = sum(map(bool, cells)) == 1
        texts = [cells[at] if at < len(cells) else "" for at in numbered]
        wordy = [text is first or not re.search("[0-9]", text) for text in texts]
        only_figures = not any(re.search(r"[^\W\d]", cell) for cell in cells if cell is not first)
        has_blanks = not numbered or not all(at < len(cells) and cells[at] for at in self.needed)
        is_undated = bool(numbered) and not re.search(r"\d[-/:]\d|\d\.\d+\.|\d{5}", " ".join(texts))
        is_prose = alone and re.search(r"[^\W\d]{2}.* |^\W{3}|^___", first)
        if not "".join(cells).strip("-"):
            self.report.tally("a row of dashes is left out", line)
        elif TOTAL.match(first) and (any(wordy) or (only_figures and has_blanks)):
            self.report.tally("a row of totals is left out", line)
        elif first.startswith("# ") or (first[0] == "#" and alone):
            self.report.tally("a comment is left out", line)
            self._comments[limits.ROWS_ABOVE_HEADER :] = [(line, cells)]
        elif self.width > 1 and (is_prose or (is_undated and _NOTE.match(first))):
            self._remarks.append((line, [cell for cell in cells if cell]))
            if len(self._remarks) > limits.ROWS_ABOVE_HEADER:
                self._refuse_remarks()
        else:
            return False
        return True

    def _refuse_remarks(self) -> None:
        """A remark among the rows may change what those after it mean, so only a footer passes."""
        for line, cells in self._remarks:
            self.report.fault(line, f"{quoted(cells[0])} is not a row of this table", "", *SECTIONS)
        self._remarks.clear()

    def finish(self) -> None:
        for line, _ in self._remarks:
            self.report.tally("a note below the table is left out", line)
        self.check_footnotes([*self._comments, *self._remarks])
