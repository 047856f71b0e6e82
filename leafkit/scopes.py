"""Scopes name the part of a table that a read looked at, or that a change touched."""

from leafkit.book import Kind, Row, Table
from leafkit.spans import FOREVER, Span

# Results are read like a table, by rule and subject.
RESULTS = "results"


def scope_of(table: Table, column: str = "", value: str = "") -> str:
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


_INDEXED: dict[str, tuple[str, ...]] = {}


def _indexed(table: Table) -> tuple[str, ...]:
    if table.name not in _INDEXED:
        accounts = (column.name for column in table.columns if column.kind is Kind.ACCOUNT)
        _INDEXED[table.name] = tuple(dict.fromkeys([table.key[0], *accounts]))
    return _INDEXED[table.name]
