"""Inputs as they were known at one sequence number."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import Any

import orjson
from django.db import connection, connections
from django.db.models import QuerySet

from audit import bulk
from audit.models import Block, Version
from leafkit import blocks
from leafkit.book import READINGS, Row, Table
from leafkit.intervals import NO_INTERVALS, Intervals
from leafkit.sources import Upstream

# A row that names one of these makes a later read by that name likely.
_FOLLOWED = ("meter", "group")


class Snapshot:
    def __init__(self, seq: int) -> None:
        self.seq = seq
        self._rows: dict[tuple[str, str], dict[str, list[Row]]] = defaultdict(dict)
        self._whole: dict[str, list[Row]] = {}
        self._expected: dict[str, list[str]] = defaultdict(list)
        self._fetched: dict[tuple[str, str], int] = defaultdict(int)
        self._blocks: dict[tuple[str, str], dict[str, str]] = {}
        # Finding the thread's connection costs more than the query for a block.
        self._decoded = lru_cache(maxsize=64)(
            partial(load_intervals, database=connections["default"])
        )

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
        if (table.name, name) not in self._blocks:
            self._blocks[table.name, name] = {
                row["month"]: row["block"]
                for row in self.rows(table, table.key[0], name)
                if table is not READINGS or row["direction"] == "delivered"
            }
        return self._decoded(self._blocks[table.name, name].get(month, ""))

    def results(self, rule: str, subject: str) -> Sequence[Upstream]:
        return ()

    def _versions(self, table: Table) -> QuerySet[Version]:
        return Version.objects.filter(table=table.name, event_id__lte=self.seq)

    def _all(self, table: Table) -> list[Row]:
        if table.name not in self._whole:
            self._whole[table.name] = _standing(self._versions(table))
        return self._whole[table.name]

    def _index_all(self, table: Table, column: str) -> None:
        if self._fetched[table.name, column] < 0:
            return
        self._fetched[table.name, column] = -1
        index = defaultdict(list)
        for row in self._all(table):
            index[row.get(column, "")].append(row)
        self._rows[table.name, column].update(index)

    def _fetch(self, table: Table, column: str, value: str) -> None:
        index, expected = self._rows[table.name, column], self._expected[column]
        unfetched = expected[self._fetched[table.name, column] :]
        wanted = {name for name in (value, *unfetched) if name not in index}
        self._fetched[table.name, column] = len(expected)
        for values in bulk.chunks(wanted):
            found: dict[str, list[Row]] = {name: [] for name in values}
            leads: Iterable[str] = values
            if column != table.key[0]:
                # A row may since have passed to another account, so all its versions are needed.
                owned = Version.objects.filter(table=table.name, owner__in=values)
                leads = owned.values_list("lead", flat=True)
            for row in _standing(self._versions(table).filter(lead__in=leads)):
                if row.get(column) in found:
                    found[row[column]].append(row)
                    for other in _FOLLOWED:
                        if other != column and other in row:
                            self._expected[other].append(row[other])
            index.update(found)


def _standing(versions: QuerySet[Version]) -> list[Row]:
    """The rows that the latest of these versions leave."""
    latest = {
        key: after for _, key, after in sorted(versions.values_list("id", "key", "after_json"))
    }
    return orjson.loads(f"[{','.join(filter(None, latest.values()))}]")


def block_data(name: str, database: Any = connection) -> bytes:
    # Plain SQL: a run asks this once for each meter and month.
    with database.cursor() as cursor:
        cursor.execute(f"SELECT data FROM {Block._meta.db_table} WHERE name = %s", [name])
        found = cursor.fetchone()
    if not found:
        raise Block.DoesNotExist(f"block {name} is missing from the database")
    return bytes(found[0])


def load_intervals(block: str, database: Any = connection) -> Intervals:
    """A blank name is a month that holds nothing."""
    return blocks.decode(block_data(block, database)) if block else NO_INTERVALS
