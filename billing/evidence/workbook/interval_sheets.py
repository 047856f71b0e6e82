"""The readings or prices that a result read, each once, and the cells that they lie in."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from math import ceil
from typing import NamedTuple

import numpy as np

from audit import trail
from audit.models import Event, Version
from billing.evidence.workbook.cells import (
    FIRST_ROW,
    Cell,
    Heading,
    Number,
    Sheet,
    Text,
    Workbook,
    on_sheet,
)
from billing.evidence.workbook.input_sheets import when
from billing.models import Result
from leafkit.book import READINGS, Table
from leafkit.exact import MILLION, from_millionths
from leafkit.intervals import Intervals, Quality, concatenate
from leafkit.reader import Reader
from leafkit.spans import Span, clock_text
from leafkit.stored.blocks import file_of

ROWS_ON_A_SHEET = 1_000_000
_VALUE_COLUMN = "D"
_QUALITIES = {quality.value: Text(quality.name.lower(), "short") for quality in Quality}
_CORRECTED = Text("actual, corrected", "short")


class Replaced(NamedTuple):
    value: str
    event: Event  # the one that took it away


class IntervalRows:
    def __init__(self, table: Table, result: Result, read: Reader) -> None:
        self._table = table
        parts = defaultdict(list)
        for query in result.reads:
            if query.kind == "intervals" and query.table == table.name:
                parts[query.where[0][1]].append(read.answer(query).value)
        self._intervals: dict[str, Intervals] = {}
        self._offsets: dict[str, int] = {}
        self._count = 0
        # Values that were replaced before the result read its inputs, by name and start.
        self._replaced: dict[str, dict[int, list[Replaced]]] = {}
        for name in sorted(parts):
            intervals = concatenate(parts[name])
            self._intervals[name] = intervals = intervals.take(np.unique(intervals.start, True)[1])
            self._offsets[name] = self._count
            self._count += len(intervals)
            self._replaced[name] = _replaced_values(table, name, intervals, result.pin)

    def replacements(self) -> Iterator[tuple[str, int, int, Replaced]]:
        """The name, start and value of an interval, with each value that it replaced."""
        for name, replaced in self._replaced.items():
            intervals = self._intervals[name]
            for start in sorted(replaced):
                value = int(intervals.value[intervals.start.searchsorted(start)])
                yield from ((name, start, value, old) for old in replaced[start])

    def sums(self, name: str, counted: Intervals, grid: list[int]) -> list[str]:
        """For each interval of the grid, the sum of those counted that start in it, or blank."""
        start, end, step = grid
        if not len(counted):
            return [""] * ((end - start) // step)
        starts = self._intervals[name].start
        first, last = starts.searchsorted(counted.start[[0, -1]])
        edges = starts.searchsorted(np.arange(start, end + 1, step)).clip(first, last + 1)
        places = (edges + self._offsets[name]).tolist()
        return list(map(self._sum, places, places[1:]))

    def _sum(self, first: int, end: int) -> str:
        ranges, count = [], end - first
        while first < end:
            sheet, row = divmod(first, ROWS_ON_A_SHEET)
            length = min(end - first, ROWS_ON_A_SHEET - row)
            cells = f"{on_sheet(self._sheet_name(sheet))}{_VALUE_COLUMN}{FIRST_ROW + row}"
            if length > 1:
                cells += f":{_VALUE_COLUMN}{FIRST_ROW + row + length - 1}"
            ranges.append(cells)
            first += length
        return f"SUM({','.join(ranges)})" if count > 1 else "".join(ranges)

    def _sheet_name(self, sheet: int) -> str:
        return self._table.name.capitalize() + (f" {sheet + 1}" if sheet else "")

    def write(self, workbook: Workbook) -> None:
        is_readings = self._table is READINGS
        headings = [
            Heading(self._table.key[0].capitalize(), 20),
            Heading("From", 23),
            Heading("Minutes", 10, True),
            Heading("kWh" if is_readings else "$/MWh", 16, True),
            Heading("Quality", 16),
            Heading("File", 44),
            Heading("Line", 10, True),
            *[Heading("Replaced", 52)] * any(self._replaced.values()),
        ]
        about = f"The {self._table.name} that the result read, each once, with file and line."
        rows = self._rows(3 if is_readings else 2)
        for number in range(ceil(self._count / ROWS_ON_A_SHEET)):
            sheet = Sheet.of_table(workbook, self._sheet_name(number), about, headings)
            for row in islice(rows, ROWS_ON_A_SHEET):
                sheet.row(row)
            sheet.warn_of(f"E{FIRST_ROW}:E{sheet.next_row - 1}", "e")  # estimated or edited

    def _rows(self, least_places: int) -> Iterator[list[Cell]]:
        origins = {origin for intervals in self._intervals.values() for origin in intervals.origins}
        files = _file_labels(origins)
        for name, intervals in self._intervals.items():
            places = next(
                places
                for places in range(least_places, 7)
                if not (intervals.value % (MILLION // 10**places)).any()
            )
            label = Text(name, "short")
            columns = (
                intervals.start,
                intervals.seconds,
                intervals.value,
                intervals.quality,
                intervals.origin,
            )
            for start, seconds, value, quality, origin, line in zip(
                *(column.tolist() for column in (*columns, intervals.line)), strict=True
            ):
                replaced = self._replaced[name].get(start, ())
                yield [
                    label,
                    Text(clock_text(start), "short"),
                    seconds // 60,
                    Number(value / MILLION, places, "entered"),
                    _CORRECTED if replaced and not quality else _QUALITIES[quality],
                    files[intervals.origins[origin]],
                    line or None,
                    *[_history(replaced)] * bool(replaced),
                ]


def _history(replaced: Iterable[Replaced]) -> str:
    return "\n".join(
        f"{value} until {when(event)} (event {event.seq})" for value, event in replaced
    )


def _file_labels(origins: set[str]) -> dict[str, Text]:
    """Files of one name are told apart by the start of their hashes."""
    parts = {origin: file_of(origin) for origin in origins}
    counts = Counter(name for _, name in parts.values())
    return {
        origin: Text(
            f"{name} ({sha256[:8]})" if counts[name] > 1 else name or "entered directly", "short"
        )
        for origin, (sha256, name) in parts.items()
    }


def _replaced_values(
    table: Table, name: str, used: Intervals, pin: int
) -> dict[int, list[Replaced]]:
    """By the start of each used interval that has any, the values before it, oldest first."""
    replaced: dict[int, list[Replaced]] = {}
    if not len(used):
        return replaced
    months = Span(int(used.start[0]), int(used.end[-1])).months()
    keys = [
        table.key_of({table.key[0]: name, "direction": "delivered", "month": month})
        for month in months
    ]
    versions = Version.objects.filter(table=table.name, lead=name, key__in=keys, event_id__lte=pin)
    for version in versions.exclude(before_json="").select_related("event").order_by("id"):
        old = trail.interval_differences(version)[0]
        firsts = used.end.searchsorted(old.start, "right").tolist()
        ends = used.start.searchsorted(old.end).tolist()
        for first, end, value, quality in zip(
            firsts, ends, old.value.tolist(), old.quality.tolist(), strict=True
        ):
            text = from_millionths(value) + (f" ({Quality(quality).name.lower()})" * bool(quality))
            for start in used.start[first:end].tolist():
                replaced.setdefault(start, []).append(Replaced(text, version.event))
    return replaced
