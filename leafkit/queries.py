"""A read, its answer, and its scope: the part of a table that it looked at, or a change touched."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from leafkit.book import Kind, Row, Table
from leafkit.exact import Unit, fraction
from leafkit.spans import FOREVER, Span
from leafkit.working.figures import Figure, given


class Query(NamedTuple):
    """Stored with each result, so the meaning of a kind never changes."""

    kind: str
    table: str
    where: tuple[tuple[str, str], ...]
    columns: tuple[str, ...]
    span: Span

    @classmethod
    def from_json(cls, stored: Sequence[Any]) -> "Query":
        kind, table, where, columns, span = stored
        return cls(kind, table, tuple(map(tuple, where)), tuple(columns), Span(*span))


class Answer:
    """`content` gives what a rule can learn from the value, and nothing of where it came from."""

    __slots__ = ("_digest", "content", "scopes", "value")

    def __init__(self, value: Any, scopes: Iterable[str], content: Callable[[], bytes]) -> None:
        self.value = value
        self.scopes = scopes
        self.content = content
        self._digest = ""

    @property
    def digest(self) -> str:
        self._digest = self._digest or hashlib.sha256(self.content()).hexdigest()[:24]
        return self._digest


class Record:
    """The columns of a row that were asked for, and the part of the span in which it holds."""

    __slots__ = ("_row", "span", "table", "takes_over", "values")

    def __init__(self, table: Table, row: Row, columns: Sequence[str], span: Span) -> None:
        self.table = table
        self._row = row
        self.values = {column: row.get(column, "") for column in columns}
        self.span = span
        # It starts inside the span asked for, at the moment that the row before it ends.
        self.takes_over = False

    def __getitem__(self, column: str) -> str:
        return self.values[column]

    def figure(self, column: str, label: str, unit: Unit) -> Figure:
        source = [self.table.name, self.table.key_of(self._row), column]
        return given(label, fraction(self[column]), unit, source=source)


def text_of(content: object) -> bytes:
    # `ascii` does not depend on the Unicode tables of one Python release, as `repr` does.
    return ascii(content).encode()


# Results are read like a table, by rule and subject.
RESULTS = "results"


def scope_of(table: Table, column: str, value: str) -> str:
    return f"{table.name}:{column}={value}" if column in _indexed(table) else table.name


def result_scope(rule: str, subject: str) -> str:
    return f"{RESULTS}:{rule}={subject}"


def table_of(scope: str) -> str:
    return scope.partition(":")[0]


def scopes_touched(table: Table, row: Row) -> list[str]:
    named = (scope_of(table, column, row[column]) for column in _indexed(table) if column in row)
    return [table.name, *named]


def span_touched(table: Table, row: Row) -> Span:
    """A row of a succession also ends the one before it, so it reaches all later time."""
    span = table.span_of(row)
    return Span(span.start, FOREVER) if table.succession else span


@cache
def _indexed(table: Table) -> tuple[str, ...]:
    accounts = (column.name for column in table.columns if column.kind is Kind.ACCOUNT)
    return tuple(dict.fromkeys([table.key[0], *accounts]))
