"""The rows of a table as its layout says to take them, and the sections that they may lie in."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter

from imports.readers import limits
from imports.readers.cells.numerals import SheetNumber
from imports.readers.cells.quantities import words_of
from imports.readers.cells.spellings import cached_for_headings
from imports.readers.containers.grid import (
    SECTIONS,
    TOTAL,
    Body,
    Grid,
    Record,
    without_trailing_blanks,
)
from imports.readers.layouts.description import IGNORE, TITLES, Layout
from imports.readers.layouts.header_rows import Header
from imports.readers.layouts.meter_headings import DIRECTION_WORDS, direction_said
from imports.readers.layouts.time_columns import is_date
from imports.readers.report import Report, quoted
from leafkit.errors import Option, Problem, Refused

_LABEL = re.compile(r"(?i).*:$|(meter|account|date|day|direction|channel|units?)\b\D*$")
_METER = re.compile(r"(?i)\bmeter(?: ?(?:number|no\.?|id|name))?[ :#]+([\w./-]*\d[\w./-]*)")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    rf"(?i)\d{{1,4}}[-/.]\d\d?[-/.]\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}}|"
    rf"\d\d?[- ]{_MONTH}[- ]\d{{2,4}}"
)
_WHEN = re.compile(
    r"(?i)\d\d?:\d\d(:\d\d)?( ?[ap]m)?|\d+ hours|\b(mon|tues|wednes|thurs|fri|satur|sun)day"
)
Places = dict[str, list[int]]  # by meaning


@dataclass(frozen=True)
class Section:
    titles: tuple[str, ...] = ()
    direction: str = ""  # as its titles or its header say
    meter: str = ""

    def value(self, meaning: str) -> str:
        """What the nearest title gives, less any label before it."""
        if meaning == "direction":
            return self.direction or "".join(self.titles[-1:])
        if meaning == "meter" and self.meter:
            return self.meter
        if meaning in ("date", "start", "end", "stamp") or meaning.endswith(("_day", "_date")):
            dates = [_DATE.search(title) for title in reversed(self.titles)]
            return next((each[0] for each in dates if each), "")
        label = rf"(?i)^(?:[^:]*:|{re.escape(meaning)}\b(?: number| no\.?| id)?)[ #]*"
        return re.sub(label, "", "".join(self.titles[-1:]))


def _title(cells: list[str], width: int) -> str:
    """The row's text if it may be a title, or else blank."""
    filled = [cell for cell in cells if cell]
    if len(filled) == 1 and width > 1 and not TOTAL.match(filled[0]) and filled[0][0] not in "#-":
        return filled[0]
    return ": ".join(each.rstrip(":") for each in filled) if _is_fact(filled) else ""


def _is_fact(filled: list[str]) -> bool:
    """As in "Meter,0042". A row of data may begin "Meter A", but the label has no more to it."""
    words = {"meter", "account", "date", "day", "direction", "channel", "unit", "units"}
    return len(filled) == 2 and (
        filled[0].endswith(":")
        or bool(_LABEL.match(filled[0]) and set(words_of(filled[0])) <= words | {"number", "id"})
    )


@cached_for_headings
def _gist(text: str) -> tuple[str, ...]:
    """What a title says besides its dates, its meter and its direction."""
    rest = _METER.sub("", _WHEN.sub("", _DATE.sub("", text)))
    return tuple(word for word in words_of(rest) if word not in DIRECTION_WORDS)


def _section(titles: list[str], header: list[str]) -> Section:
    meters = [found[1] for found in map(_METER.search, titles) if found]
    said = [direction_said(text) for text in (*titles[-2:], *header)]
    direction = "received" if "received" in said else "delivered" if "delivered" in said else ""
    return Section(tuple(titles), direction, "".join(meters[-1:]))


class Sections:
    """Takes the titles and repeated headers out of the rows, and knows each row's section."""

    def __init__(self, grid: Grid, header: Header, giving: str, report: Report) -> None:
        """`giving` is the layout's word on sections."""
        self._grid, self._header, self._giving, self._report = grid, header, giving, report
        above = [": ".join(filter(None, cells)) for _, cells in header.above]
        self._gists = {(), ("date",), ("day",), *map(_gist, above)}
        self.first = self.current = _section(above, header.cells)
        self.count = 1

    def rows(self, records: Iterable[Record], *, judge: bool = True) -> Iterator[Record]:
        self.current = self.first
        pending: list[tuple[int, list[str], str]] = []
        width = len(self._header.cells)
        for line, cells in records:
            few = len(cells) - cells.count("") <= 2
            may_title = few and len(pending) < limits.ROWS_ABOVE_HEADER
            if may_title and (title := self._title(cells, width)):
                pending.append((line, cells, title))
            elif self._is_header(cells):
                self._begin(pending, cells, judge)
            else:
                if pending and self._giving != TITLES:
                    self._begin(pending, self._header.cells, judge)
                yield from (record[:2] for record in pending)
                pending.clear()
                yield line, cells
        yield from (record[:2] for record in pending)

    def _title(self, cells: list[str], width: int) -> str:
        if self._is_header(cells):
            return ""
        title = _title(cells, width)
        # A stamp alone is a row whose reading is blank, unless the titles give the day.
        is_row = not re.search("[a-zA-Z]{3}", title) or is_date(title)
        gives_day = self._giving not in (TITLES, IGNORE) and ":" not in title and is_date(title)
        return "" if is_row and not gives_day else title

    def _is_header(self, cells: list[str]) -> bool:
        if not self._header.row or cells[0][:1].isdigit():
            return False
        cells = without_trailing_blanks(cells)
        if cells == self._header.cells:
            return True
        if len(cells) != len(self._header.cells):
            return False
        changed = [at for at, cell in enumerate(cells) if cell != self._header.cells[at]]
        if any(cells[at][:1].isdigit() for at in changed):
            return False
        is_alike = all(_gist(cells[at]) == _gist(self._header.cells[at]) for at in changed)
        # "Usage" says little, but a header whose import and export have changed places is another.
        ways = {
            direction_said(cells[at])
            for at in changed
            if cells[at].casefold() != self._header.cells[at].casefold()
        }
        return is_alike and len(ways - {""}) <= 1

    def _begin(
        self, pending: list[tuple[int, list[str], str]], header: list[str], judge: bool
    ) -> None:
        for line, _, title in pending:
            if judge and self._giving == TITLES and _gist(title) not in self._gists:
                cause = f"{quoted(title)} begins a section, and may change what its rows mean"
                self._report.ask(line, cause, "sections", *SECTIONS)
        before = self.current
        found = _section([title for _, _, title in pending] or list(before.titles), header)
        direction = found.direction or (before.direction if self.first.direction else "")
        self.current = Section(found.titles, direction, found.meter or before.meter)
        self.count += 1
        pending.clear()

    @cached_property
    def differ_in_direction(self) -> bool:
        """A lone title such as "Data export" says nothing of the direction."""
        scout = Sections(self._grid, self._header, self._giving, self._report)
        below = (each for each in self._grid.records() if each[0] > self._header.last_line)
        is_received = self.first.direction == "received"
        return any(
            (scout.current.direction == "received") != is_received
            for _ in scout.rows(below, judge=False)
        )


class LaidOut(Body):
    """With codes translated and numbers padded. Each constant is a further column, at the right."""

    stamped_side = "start"  # of an interval, as its time is read. Blank if it has both

    def __init__(
        self, grid: Grid, header: Header, layout: Layout, report: Report, *, titled: bool = False
    ) -> None:
        """`titled` looks for sections though the layout does not speak of them."""
        names = [
            cell or ("" if header.row else f"column {at + 1}")
            for at, cell in enumerate(header.cells)
        ]
        super().__init__(grid, header.last_line, names, report)
        self.top, self.layout = header, layout
        giving = layout.sections or (TITLES if titled else "")
        self.sections = Sections(grid, header, giving, report) if giving else None
        self.places: Places = {}
        self._added: list[Callable[[list[str]], str]] = []
        self._place_columns()
        for name, text in layout.constants.items():
            self._add(name, name, _always(_typed(text)))
        if (sections := self.sections) and giving not in (TITLES, IGNORE):
            self._add(giving, giving, lambda cells: sections.current.value(giving))
        self._changes = [
            (at, _Translator(name, layout.codes.get(name, {}), layout.pad.get(name, 0)))
            for name in {*layout.codes, *layout.pad}
            for at in self.places.get(name, ())
        ]

    def _place_columns(self) -> None:
        header, problems = self.top, []
        for source in self.layout.columns.get(IGNORE, ()):
            try:
                self.ignored.add(header.place_of(source))
            except ValueError as error:
                self.report.drop(Option(IGNORE, source), f"it {error}")
        for name, sources in self.layout.columns.items():
            for source in sources if name != IGNORE else ():
                try:
                    at = header.place_of(source)
                except ValueError as error:
                    cause = f"the column for {name}, {quoted(source)}, {error}"
                    problems.append(Problem(cause, self.report.origin.name, header.row, "column"))
                    continue
                if at in self.used:
                    self._add(name, self.header[at], itemgetter(at))
                elif at not in self.ignored:
                    self.places.setdefault(name, []).append(at)
        if problems:
            raise Refused(problems)

    def _add(self, name: str, heading: str, cell: Callable[[list[str]], str]) -> None:
        self.places.setdefault(name, []).append(len(self.header))
        self.header.append(heading)
        self._added.append(cell)

    @property
    def used(self) -> set[int]:
        return {at for places in self.places.values() for at in places}

    @property
    def unused(self) -> list[int]:
        """The columns that the layout says nothing of."""
        settled = self.used | self.ignored
        return [at for at in range(self.width) if at not in settled]

    @property
    def is_as_written(self) -> bool:
        return not (self._added or self._changes or self.sections)

    def _below_header(self) -> Iterator[Record]:
        records = super()._below_header()
        return self.sections.rows(records) if self.sections else records

    @cached_property
    def _sample(self) -> list[Record]:
        records: Iterable[Record] = (it for it in self.grid.sample if it[0] > self.header_line)
        if self.sections:
            records = self.sections.rows(records, judge=False)
        if not (self._added or self._changes):
            return list(records)
        return [
            (line, row)
            for line, cells in records
            if len(cells) > 1 or self.width == 1
            if not self._is_header(cells) and (row := self._rewritten(cells)) is not None
        ]

    @cached_property
    def first_rows(self) -> list[list[str]]:
        return [cells for _, cells in self._sample]

    def sift(
        self, records: Iterable[Record], numbered: Sequence[int], most: int
    ) -> Iterator[Record]:
        self.needed = [at for at in self.needed if at < self.width]
        rows = super().sift(records, [at for at in numbered if at < self.width], most)
        return self._rewrite(rows) if self._added or self._changes else rows

    def skim(self) -> Iterator[list[str]]:
        """Every row's cells, unjudged and uncounted, for a first pass."""
        return filter(None, (self._rewritten(cells) for _, cells in self._below_header()))

    def _rewrite(self, rows: Iterator[Record]) -> Iterator[Record]:
        for line, cells in rows:
            if (row := self._rewritten(cells)) is None:
                self.report.tally(f"a row whose code is {IGNORE} is left out", line)
            else:
                yield line, row

    def _rewritten(self, cells: list[str]) -> list[str] | None:
        row = cells[: self.width] + [""] * (self.width - len(cells))
        row += [cell(row) for cell in self._added]
        for at, translator in self._changes:
            if (text := translator.ours(row[at])) is None:
                return None
            row[at] = text
        return row


def _always(text: str) -> Callable[[list[str]], str]:
    return lambda cells: text


def _typed(text: str) -> str:
    """A point that a person typed is a decimal point, whatever the file's own cells use."""
    return SheetNumber(text) if re.fullmatch(r"-?[0-9]*\.[0-9]+%?", text) else text


def _loosely(code: str) -> str:
    return (code.lstrip("0") or "0") if code.isdigit() else code.casefold()


class _Translator:
    def __init__(self, name: str, codes: Mapping[str, str], width: int) -> None:
        self._codes, self._width = codes, width
        loose = {_loosely(theirs): ours for theirs, ours in codes.items()}
        # A spreadsheet turns the code 02 into 2, but account 02 is not account 2.
        is_safe = len(loose) == len(codes) and name not in ("account", "meter", "generator")
        self._loose = loose if is_safe else {}

    def ours(self, text: str) -> str | None:
        """None for a row that is to be left out."""
        if text not in self._codes and self._width and text.isdigit():
            text = text.zfill(self._width)
        ours = self._codes.get(text, self._loose.get(_loosely(text)))
        return text if ours is None else None if ours == IGNORE else _typed(ours)
