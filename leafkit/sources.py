"""Where a reader gets its data: the interface, and sources that live in memory."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import NamedTuple, Protocol

from leafkit.book import Row, Table
from leafkit.exact import Unit, fraction
from leafkit.intervals import NO_INTERVALS, Intervals
from leafkit.spans import Span
from leafkit.working.figures import Figure, given


class Line(NamedTuple):
    name: str
    value: str
    unit: str
    part: str = ""  # the group that the line belongs to, where a result lists several


class BilledLine(Line):
    """Another system's figure, in the place of ours."""


@dataclass(frozen=True)
class Upstream:
    """A result as other rules see it."""

    first_day: date
    effective_day: date
    version: int
    blocked: str  # the reason, or blank
    lines: Sequence[Line]
    facts: Mapping[str, str]

    def figure(
        self, rule: str, subject: str, name: str, unit: Unit, part: str = ""
    ) -> Figure | None:
        """A line as it was printed, citing the result of this rule and subject."""
        for line in self.lines:
            if (line.name, line.part) == (name, part):
                billed = isinstance(line, BilledLine)
                origin = [rule, subject, self.first_day.isoformat(), 0 if billed else self.version]
                label = f"{name} of {part or rule}" + ", as billed" * billed
                return given(label, fraction(line.value), unit, result=origin)
        return None


class Source(Protocol):
    def rows(self, table: Table, column: str = "", value: str = "") -> Sequence[Row]:
        """The table's rows, or those with this value in this column."""

    def intervals(self, table: Table, name: str, month: str) -> Intervals:
        """A meter's delivered energy or a zone's prices in one New York month."""

    def results(self, rule: str, subject: str) -> Sequence[Upstream]:
        """The version of each of the subject's results that other rules build on."""


@dataclass
class Overlay:
    """Staged changes on top of another source, or on top of nothing."""

    base: Source | None = None
    # By table and key. None takes the row away.
    changed_rows: dict[str, dict[str, Row | None]] = field(default_factory=dict)
    # By table, name and month. Each is loaded when it is read, so a large import stays on disk.
    changed_months: dict[tuple[str, str, str], Callable[[], Intervals]] = field(
        default_factory=dict
    )
    changed_results: dict[tuple[str, str], list[Upstream]] = field(default_factory=dict)
    _indexes: dict[str, dict[str, dict[str, list[Row]]]] = field(default_factory=dict)

    def put(self, table: Table, rows: Iterable[Row]) -> None:
        for row in rows:
            self.change(table, table.key_of(row), row)

    def change(self, table: Table, key: str, row: Row | None) -> None:
        self.changed_rows.setdefault(table.name, {})[key] = row
        self._indexes.pop(table.name, None)

    def put_intervals(self, table: Table, name: str, intervals: Intervals) -> None:
        if not len(intervals):
            return
        intervals = replace(intervals, known_step=intervals.even_step())
        for month in Span(int(intervals.start[0]), int(intervals.start[-1]) + 1).months():
            first, last = intervals.start.searchsorted(Span.of_month(month)).tolist()
            self.changed_months[table.name, name, month] = partial(intervals.between, first, last)

    def rows(self, table: Table, column: str = "", value: str = "") -> Sequence[Row]:
        stored = self.base.rows(table, column, value) if self.base else ()
        changed = self.changed_rows.get(table.name)
        if not changed:
            return stored
        indexes = self._indexes.setdefault(table.name, {})
        if column not in indexes:
            index = indexes[column] = defaultdict(list)
            for row in filter(None, changed.values()):
                index[row.get(column, "")].append(row)
        unchanged = [row for row in stored if table.key_of(row) not in changed]
        return unchanged + indexes[column].get(value, [])

    def intervals(self, table: Table, name: str, month: str) -> Intervals:
        if (table.name, name, month) in self.changed_months:
            return self.changed_months[table.name, name, month]()
        return self.base.intervals(table, name, month) if self.base else NO_INTERVALS

    def results(self, rule: str, subject: str) -> Sequence[Upstream]:
        if (rule, subject) in self.changed_results:
            return self.changed_results[rule, subject]
        return self.base.results(rule, subject) if self.base else ()
