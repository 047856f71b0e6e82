"""Puts under a digest whatever a rule looks at that the digest of its read leaves out.

A digest holds little, so that little puts a result out of date: filing the next revision must not
disturb the periods of this one. Looking further, as at a revision's date, is then one more read.

Opens format 1: its digests keep their meaning, since nothing is added to them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from operator import attrgetter
from typing import Any

from leafkit.book import TABLES, Row, Table
from leafkit.intervals import Intervals
from leafkit.queries import RESULTS, Answer, Query, Record, result_scope, scope_of, text_of
from leafkit.sources import Source, Upstream
from leafkit.spans import ALL_TIME, Span

Ask = Callable[[Query], Any]
# By kind of read, what its own digest covers. `figure` and `key_of` also cite a source.
COVERED = {
    "last": {"table", "values", "figure"},
    "revisions": {"leaf", "number", "span", "needs_code", "code_needed", "key_of"},
    "result": {"first_day", "blocked", "lines", "facts", "figure"},
}


def watched(thing: Any, query: Query, ask: Ask) -> Any:
    """Stands in for a record, a revision or a result."""
    if thing is None:
        return None
    return (_SeenRevision if query.kind == "revisions" else _Seen)(thing, query, ask)


class _Seen:
    __slots__ = ("_ask", "_query", "_thing")

    def __init__(self, thing: Any, query: Query, ask: Ask) -> None:
        self._thing, self._query, self._ask = thing, query, ask

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return type(self._thing)

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._thing, name)
        if name not in COVERED[self._query.kind]:
            self._look("" if callable(value) or name.startswith("_") else name)
        return value

    def __getitem__(self, key: Any) -> Any:
        return (self._thing if self._query.kind == "last" else self._look())[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._look())

    def __eq__(self, other: object) -> bool:
        return bool(self._look() == other)

    def __hash__(self) -> int:
        return hash(self._look())

    def __repr__(self) -> str:
        return repr(self._look())

    def _look(self, name: str = "") -> Any:
        """Records a read of one attribute, or with no name of them all."""
        kind, table, where, columns, span = self._query
        self._ask(Query("detail", table, where, (kind, name, *columns), span))
        return self._thing


class _SeenRevision(_Seen):
    __slots__ = ()
    # Every result looks at these, and `__getattr__` is ten times as slow.
    leaf = property(attrgetter("_thing.leaf"))
    number = property(attrgetter("_thing.number"))
    span = property(attrgetter("_thing.span"))
    code_needed = property(attrgetter("_thing.code_needed"))
    key_of = property(attrgetter("_thing.key_of"))

    @property
    def unreplaced(self) -> bool:
        return self._look("unreplaced").unreplaced

    def value(self, name: str) -> str:
        _, table, where, _, _ = self._query
        columns = (str(self._thing.number), name)
        setting = self._ask(Query("parameter", table, where, columns, ALL_TIME))
        return setting[1] if setting else ""


def detail(query: Query, answer: Callable[[Query], Answer]) -> Answer:
    _, table, where, columns, span = query
    kind, name = columns[:2]
    read = answer(Query(kind, table, where, columns[2:], span))
    things = read.value if isinstance(read.value, list) else [read.value]
    details = [getattr(thing, name, None) if name else thing for thing in things]
    return Answer(details, read.scopes, lambda: content_of(details))


class RecordedSource:
    def __init__(self, ask: Ask) -> None:
        self._ask = ask

    def rows(self, table: Table, column: str = "", value: str = "") -> Sequence[Row]:
        where = ((column, value),) if column else ()
        return self._ask(Query("whole", table.name, where, tuple(table.column), ALL_TIME))

    def intervals(self, table: Table, name: str, month: str) -> Intervals:
        where = ((table.key[0], name),)
        return self._ask(Query("intervals", table.name, where, (), Span.of_month(month)))

    def results(self, rule: str, subject: str) -> Sequence[Upstream]:
        return self._ask(Query("whole", RESULTS, ((rule, subject),), (), ALL_TIME))


def whole(query: Query, source: Source) -> Answer:
    column, value = query.where[0] if query.where else ("", "")
    items: Sequence[object]
    if query.table == RESULTS:
        items = sorted(source.results(column, value), key=lambda result: result.first_day)
        scope = result_scope(column, value)
    else:
        table = TABLES[query.table]
        items = sorted(source.rows(table, column, value), key=table.key_of)
        scope = scope_of(table, column, value)
    return Answer(items, [scope], lambda: content_of(items))


def content_of(thing: object) -> bytes:
    return text_of(_plain(thing))


def _plain(thing: Any) -> object:
    """Lists and text only, so that no name of a class and no order of keys is in a digest."""
    if isinstance(thing, Record):
        return _plain([thing.span, thing.values, thing.takes_over])
    if is_dataclass(thing):
        return [_plain(getattr(thing, field.name)) for field in fields(thing)]
    if isinstance(thing, Mapping):
        return [[key, _plain(thing[key])] for key in sorted(thing)]
    return list(map(_plain, thing)) if isinstance(thing, list | tuple) else str(thing)
