"""Inputs as they were known at one sequence number."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import orjson
from django.db import connection

from audit import bulk
from audit.block_store import BlocksInTurn
from audit.models import Version
from audit.models.chain import month_number, whole_row
from leafkit.book import PRICES, READINGS, Row, Table
from leafkit.intervals import NO_INTERVALS, Intervals
from leafkit.sources import Upstream

# A row that names one of these makes a later read by that name likely.
_FOLLOWED = ("meter", "group")
_VERSIONS = Version._meta.db_table
_KNOWN = f'{_VERSIONS} WHERE "table" = %s AND "event_id" <= %s'


class Snapshot:
    def __init__(self, seq: int) -> None:
        self.seq = seq
        self._rows: dict[tuple[str, str], dict[str, list[Row]]] = defaultdict(dict)
        self._whole: dict[str, list[Row]] = {}
        self._expected: dict[str, list[str]] = defaultdict(list)
        # By table and column: how many expected values are fetched, and whether all rows are.
        self._fetched: dict[tuple[str, str], int] = defaultdict(int)
        self._indexed: set[tuple[str, str]] = set()
        # By table and month, then by meter or zone, then by direction.
        self._months: dict[tuple[str, str], dict[str, dict[str, Row]]] = defaultdict(dict)
        self._unnumbered: dict[str, dict[str, list[Row]]] = defaultdict(dict)
        self._blocks = BlocksInTurn()

    def expect(self, column: str, values: Iterable[str]) -> None:
        """The next read of any table by this column fetches these values' rows along with it."""
        self._expected[column].extend(values)

    def rows(self, table: Table, column: str = "", value: str = "") -> Sequence[Row]:
        if not column:
            return self._all(table)
        index = self._rows[table.name, column]
        if value not in index:
            if table.name in self._whole or column not in (table.key[0], "account"):
                self._index_all(table, column)
            else:
                self._fetch(table, column, value)
        return index.setdefault(value, [])

    def intervals(self, table: Table, name: str, month: str) -> Intervals:
        row = self.month_row(table, name, month)
        return self._blocks.intervals(row["block"], (table.name, month)) if row else NO_INTERVALS

    def month_row(
        self, table: Table, name: str, month: str, direction: str = "delivered"
    ) -> Row | None:
        """One month of a meter or zone. Its other months cost nothing, however many there are."""
        known = self._months[table.name, month]
        if name not in known:
            wanted = dict.fromkeys((name, *self._expected[table.key[0]]))
            for names in bulk.chunks(other for other in wanted if other not in known):
                known |= self._fetch_month(table, names, month)
                rows = (known[other].get("delivered") for other in names)
                self._blocks.expect((row["block"] for row in rows if row), (table.name, month))
        return known[name].get(direction)

    def is_overtaken(self) -> bool:
        """Whether a later change could have altered anything that was read from this snapshot."""
        later = Version.objects.filter(event_id__gt=self.seq)
        sides = later.values_list("table", "key", "lead", "before_json", "after_json")
        return any(
            self._has_read(table, lead, row)
            for table, key, lead, *stored in sides
            for row in (whole_row(table, key, side) for side in stored)
            if row
        )

    def _has_read(self, table: str, lead: str, row: Row) -> bool:
        return (
            table in self._whole
            or lead in self._months.get((table, row.get("month", "")), ())
            or any(
                name == table and row.get(column, "") in index
                for (name, column), index in self._rows.items()
            )
        )

    def results(self, rule: str, subject: str) -> Sequence[Upstream]:
        return ()

    def _all(self, table: Table) -> list[Row]:
        if table.name not in self._whole:
            self._whole[table.name] = self._current(table)
        return self._whole[table.name]

    def _index_all(self, table: Table, column: str) -> None:
        if (table.name, column) in self._indexed:
            return
        self._indexed.add((table.name, column))
        index = defaultdict(list)
        for row in self._all(table):
            index[row.get(column, "")].append(row)
        self._rows[table.name, column].update(index)

    def _fetch(self, table: Table, column: str, value: str) -> None:
        index, expected = self._rows[table.name, column], self._expected[column]
        unfetched = expected[self._fetched[table.name, column] :]
        wanted = dict.fromkeys(name for name in (value, *unfetched) if name not in index)
        self._fetched[table.name, column] = len(expected)
        for names in bulk.chunks(wanted):
            fetched: dict[str, list[Row]] = {name: [] for name in names}
            listed, values = bulk.one_of(names)
            if column != table.key[0]:
                # A row may since have passed to another account, so all its versions are needed.
                owned = f'"table" = %s AND "owner" {listed}'
                listed = f'IN (SELECT "lead" FROM {_VERSIONS} WHERE {owned})'
                values = [table.name, *values]
            for row in self._current(table, f'AND "lead" {listed}', values):
                if row.get(column) in fetched:
                    fetched[row[column]].append(row)
            for other in _FOLLOWED:
                if other != column and other in table.column:
                    rows = chain.from_iterable(fetched.values())
                    self._expected[other] += (row[other] for row in rows if other in row)
            index.update(fetched)

    def _fetch_month(self, table: Table, names: list[str], month: str) -> dict[str, dict[str, Row]]:
        lead = table.key[0]
        # Opens format 1: versions with no month's number are fetched once, for all months.
        older = self._unnumbered[table.name]
        if new := [name for name in names if name not in older]:
            older.update((name, []) for name in new)
            listed, values = bulk.one_of(new)
            for row in self._current(table, f'AND "lead" {listed} AND "month" IS NULL', values):
                older[row[lead]].append(row)
        rows: dict[str, Row | None] = {
            table.key_of(row): row for name in names for row in older[name] if row["month"] == month
        }
        listed, values = bulk.one_of(names)
        numbered = f'AND "lead" {listed} AND "month" = %s'
        rows |= self._latest_months(table, numbered, [*values, month_number(month)])
        by_name: dict[str, dict[str, Row]] = {name: {} for name in names}
        for row in filter(None, rows.values()):
            by_name[row[lead]][row.get("direction", "delivered")] = row
        return by_name

    def _current(self, table: Table, only: str = "", values: Sequence[str] = ()) -> list[Row]:
        """The rows that the latest versions leave. `only` is SQL that narrows the versions."""
        if table in (READINGS, PRICES):
            return list(filter(None, self._latest_months(table, only, values).values()))
        sql = f'SELECT "id", "key", "after_json" FROM {_KNOWN} {only}'
        latest = {key: after for _, key, after in sorted(self._select(sql, table, values))}
        return orjson.loads(f"[{','.join(filter(None, latest.values()))}]")

    def _latest_months(
        self, table: Table, only: str, values: Sequence[str | int]
    ) -> dict[str, Row | None]:
        """By key. A month may have a version for each day, so the database picks the last."""
        ids = f'SELECT MAX("id") FROM {_KNOWN} {only} GROUP BY "key"'
        sql = f'SELECT "key", "after_json" FROM {_VERSIONS} WHERE "id" IN ({ids})'
        latest = sorted(self._select(sql, table, values))
        return {key: whole_row(table.name, key, after) for key, after in latest}

    def _select(self, sql: str, table: Table, values: Sequence[str | int]) -> list[Any]:
        """Every rule's read comes here, and the ORM takes longer to build these than they run."""
        with connection.cursor() as cursor:
            cursor.execute(sql, [table.name, self.seq, *values])
            return cursor.fetchall()
