"""Series as columns of formulas: a sheet for each length of interval, and a row for each one."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby, pairwise, repeat
from typing import Any, NamedTuple

from billing.evidence.trace_values import Values
from billing.evidence.workbook.cells import (
    FIRST_ROW,
    Cell,
    Heading,
    Link,
    Live,
    Sheet,
    Text,
    Workbook,
    column_letters,
    on_sheet,
)
from leafkit.load.grids import days_off
from leafkit.reader import Reader
from leafkit.spans import HOUR, Span, clock, clock_text, day_of
from leafkit.working.explanation import steps_of
from leafkit.working.trace import Document

# Where an hourly sheet shows the calendar that profiles and peak windows go by.
HOUR_COLUMN, DAY_TYPE_COLUMN = "B", "C"
_BY_THE_CALENDAR = ("profile", "window")
_MOST_INLINE_TERMS = 3


class PlacedSeries(NamedTuple):
    node: int
    rows: range
    formula: Callable[[int], str]


@dataclass
class Column:
    number: int
    heading: str
    places: int
    pieces: list[PlacedSeries] = field(default_factory=list)


class IntervalSheet:
    def __init__(self, name: str, nodes: list[dict[str, Any]], read: Reader) -> None:
        self.name = name
        grids = {tuple(node["grid"]) for node in nodes}
        self.spans = sorted(
            {Span(*edges) for a, b, step in grids for edges in pairwise(range(a, b + 1, step))}
        )
        self._rows = {span: row for row, span in enumerate(self.spans, FIRST_ROW)}
        self._days_off: set[date] | None = None
        if any(node["op"] in _BY_THE_CALENDAR for node in nodes):
            self._days_off = days_off(read, Span(self.spans[0].start, self.spans[-1].end))
        self.columns: list[Column] = []
        self._by_heading: dict[str, list[Column]] = defaultdict(list)

    def rows_of(self, node: dict[str, Any]) -> range:
        start, end, step = node["grid"]
        first = self._rows[Span(start, start + step)]
        return range(first, first + (end - start) // step)

    def day_type(self, start: int) -> str:
        return "WKEND" if day_of(start) in (self._days_off or ()) else "WKDAY"

    def add(self, heading: str, places: int, piece: PlacedSeries) -> Column:
        """Series of one name and separate times share a column, as twelve months of load do."""
        for column in self._by_heading[heading]:
            if all(
                other.rows.stop <= piece.rows.start or piece.rows.stop <= other.rows.start
                for other in column.pieces
            ):
                break
        else:
            column = Column(len(self._margin()) + len(self.columns), heading, places)
            self.columns.append(column)
            self._by_heading[heading].append(column)
        column.pieces.append(piece)
        return column

    def write(self, workbook: Workbook, values: Values) -> None:
        headings = [Heading(column.heading, 21, True) for column in self.columns]
        about = "The steps that have a value for each interval, as formulas on the inputs."
        more = "" if self._days_off is None else "Holidays count as WKEND."
        sheet = Sheet.of_table(workbook, self.name, about, [*self._margin(), *headings], more)
        sheet.worksheet.freeze_panes(FIRST_ROW - 1, 1)
        sheet.worksheet.repeat_columns(0)
        cells = (self._cells(column, values) for column in self.columns)
        for span, *row in zip(self.spans, *cells, strict=True):
            is_short = span.end - span.start <= HOUR
            margin: list[Cell] = [Text(clock_text(span.start) if is_short else str(span), "short")]
            if self._days_off is not None:
                margin += [clock(span.start).hour, Text(self.day_type(span.start), "short")]
            sheet.row([*margin, *row])

    def _margin(self) -> list[Heading]:
        if self._days_off is not None:
            return [Heading("From", 26), Heading("Hour beginning", 11, True), Heading("Day", 10)]
        return [Heading("From" if self.spans[0].hours <= 1 else "Days", 26)]

    def _cells(self, column: Column, values: Values) -> Iterator[Cell]:
        reached = FIRST_ROW
        for node, rows, formula in sorted(column.pieces, key=lambda piece: piece.rows.start):
            yield from repeat(None, rows.start - reached)
            for row, value in zip(rows, values.floats(node), strict=True):
                yield Live(formula(row), value, column.places)
            reached = rows.stop
        yield from repeat(None, FIRST_ROW + len(self.spans) - reached)


class Columns:
    """Which series have a column, and where. The others are written out inside formulas."""

    def __init__(self, document: Document, read: Reader) -> None:
        self._document = document
        self._nodes: list[dict[str, Any]] = document.get("nodes", [])
        by_sheet = defaultdict(list)
        for node in self._nodes:
            if "grid" in node:
                by_sheet[_sheet_name(node)].append(node)
        self.sheets = {name: IntervalSheet(name, nodes, read) for name, nodes in by_sheet.items()}
        self.wanted = self._wanted()
        self._words = words_for(self._nodes, sorted(self.wanted))
        self.placed: dict[int, Column] = {}

    def sheet_of(self, index: int) -> IntervalSheet:
        return self.sheets[_sheet_name(self._nodes[index])]

    def rows_of(self, index: int) -> range:
        return self.sheet_of(index).rows_of(self._nodes[index])

    def place(self, index: int, formula: Callable[[int], str]) -> None:
        node = self._nodes[index]
        heading = self._words[index] + (f" ({node['unit']})" if "unit" in node else "")
        places = 0 if node["op"] == "window" else max(node.get("places", 0), 4)
        piece = PlacedSeries(index, self.rows_of(index), formula)
        self.placed[index] = self.sheet_of(index).add(heading, places, piece)

    def cells(self, index: int, part: slice = slice(None)) -> str:
        rows, column = self.rows_of(index)[part], column_letters(self.placed[index].number)
        return f"{on_sheet(self.sheet_of(index).name)}{column}{rows[0]}:{column}{rows[-1]}"

    def link(self, index: int) -> Link:
        column = column_letters(self.placed[index].number)
        return Link(
            f"{self.sheet_of(index).name}, column {column}", self.cells(index), "number link"
        )

    def write(self, workbook: Workbook, values: Values) -> None:
        for intervals in self.sheets.values():
            intervals.write(workbook, values)
        if peaked := [entry for entry in self._document.get("series", ()) if entry["daily_peak"]]:
            headings = [Heading("Series", 30), Heading("Day", 16), Heading("Highest", 18, True)]
            about = "The highest interval of each day."
            sheet = Sheet.of_table(workbook, "Daily peaks", about, [*headings, Heading("Unit", 10)])
            for entry in peaked:
                for index in entry["nodes"]:
                    for day, highest in self._daily_peaks(index, values):
                        sheet.row([entry["name"], str(day), highest, self._nodes[index]["unit"]])

    def _daily_peaks(self, index: int, values: Values) -> Iterator[tuple[date, Live]]:
        node, floats, first = self._nodes[index], values.floats(index), 0
        for day, starts in groupby(range(*node["grid"]), day_of):
            part = slice(first, first := first + len(list(starts)))
            yield day, Live(f"MAX({self.cells(index, part)})", max(floats[part]), node["places"])

    def _wanted(self) -> set[int]:
        uses = Counter(arg for node in self._nodes for arg in node.get("args", ()))
        wanted = {index for index, count in uses.items() if count > 1}
        for entry in self._document.get("series", ()):
            wanted.update(entry["nodes"])
        for index, node in enumerate(self._nodes):
            if node["op"] in ("step", "vouched", *_BY_THE_CALENDAR):
                wanted.add(index)
            args = node.get("args", ())
            if node["op"] in ("total", "peak") or len(args) > _MOST_INLINE_TERMS:
                wanted.update(args)
        return {index for index in wanted if "grid" in self._nodes[index]}


def _sheet_name(node: dict[str, Any]) -> str:
    start, end, step = node["grid"]
    if step == end - start > HOUR:
        return "Whole periods"
    name = "Hours" if step == HOUR else f"{step // 60} minutes"
    return f"{name} from minute {start % step // 60}" if start % step else name


def words_for(nodes: list[dict[str, Any]], indexes: list[int]) -> dict[int, str]:
    """Each node's name, or where it has none its formula, as an explanation words it."""
    steps = [{"op": "step", "label": "", "unit": "", "args": [index]} for index in indexes]
    worded = steps_of({"nodes": [*nodes, *steps]})[-len(steps) :] if steps else []
    return {index: step.formula for index, step in zip(indexes, worded, strict=True)}
