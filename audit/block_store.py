"""Fetches blocks. A patch comes with the blocks under it, so that the bytes can be decoded."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from itertools import dropwhile, islice

from cachetools import LRUCache
from django.db import connection

from audit import bulk
from audit.models import Block
from leafkit.intervals import NO_INTERVALS, Intervals
from leafkit.stored import blocks, patches

# A month is some 6 kB as it is stored, and 150 kB decoded.
_FETCHED_TOGETHER = 200
_KEPT_DECODED = 64
# As `patches.base_of`, so that one query follows a month's patches down.
_BASE = {
    "sqlite": "CAST(substr(pile.data, 3, unicode(CAST(substr(pile.data, 2, 1) AS TEXT))) AS TEXT)",
    "postgresql": "encode(substring(pile.data FROM 3 FOR get_byte(pile.data, 1)), 'escape')",
}
_WITH_BASES = """
WITH RECURSIVE pile(name, data) AS (
    SELECT name, data FROM {table} WHERE name {listed}
    UNION SELECT base.name, base.data FROM pile JOIN {table} base ON base.name = {base}
    WHERE length(pile.name) = {patch_name}
) SELECT name, data FROM pile
"""


def _fetch(names: list[str]) -> dict[str, bytes]:
    # Plain SQL: a run asks this for each meter and month.
    table, (listed, values) = Block._meta.db_table, bulk.one_of(names)
    statement = f"SELECT name, data FROM {table} WHERE name {listed}"
    if any(map(blocks.names_a_patch, names)):
        base, patch_name = _BASE[connection.vendor], blocks.PATCH_NAME_LENGTH
        statement = _WITH_BASES.format(table=table, listed=listed, base=base, patch_name=patch_name)
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return {name: bytes(data) for name, data in cursor.fetchall()}


def _joined(name: str, stored: dict[str, bytes]) -> bytes:
    parts: dict[str, bytes] = {}
    while name:
        if name not in stored or name in parts:
            raise Block.DoesNotExist(f"block {name} is missing from the database")
        parts[name] = data = stored[name]
        name = patches.base_of(data)
    return b"".join(parts.values())


def data_of_blocks(names: Iterable[str]) -> dict[str, bytes]:
    """By name. Blank names are passed over."""
    by_name: dict[str, bytes] = {}
    for chunk in bulk.chunks(set(names) - {""}):
        stored = _fetch(chunk)
        by_name |= {name: _joined(name, stored) for name in chunk}
    return by_name


def block_data(name: str) -> bytes:
    return _joined(name, _fetch([name]))


def load_intervals(block: str) -> Intervals:
    """A blank name is a month that holds nothing."""
    return blocks.decode(block_data(block)) if block else NO_INTERVALS


class BlocksInTurn:
    """Decodes blocks as they are asked for, and fetches with each those expected to follow it."""

    def __init__(self) -> None:
        self._expected: dict[Hashable, dict[str, None]] = defaultdict(dict)
        self._fetched: dict[Hashable, dict[str, bytes]] = defaultdict(dict)
        self._decoded = LRUCache[str, Intervals](_KEPT_DECODED)

    def expect(self, names: Iterable[str], series: Hashable) -> None:
        """In the order that they are likely to be read in, within one series, such as a month."""
        self._expected[series].update(dict.fromkeys(names))

    def intervals(self, name: str, series: Hashable) -> Intervals:
        if not name:
            return NO_INTERVALS
        if name not in self._decoded:
            data = self._fetched[series].pop(name, None) or self._fetch_from(name, series)
            self._decoded[name] = blocks.decode(data)
        return self._decoded[name]

    def _fetch_from(self, name: str, series: Hashable) -> bytes:
        expected = self._expected[series]
        upcoming = dropwhile(name.__ne__, expected) if name in expected else [name]
        names = list(islice(upcoming, _FETCHED_TOGETHER))
        stored, fetched = _fetch(names), self._fetched[series]
        for other in names:
            expected.pop(other, None)
            # A lost block stops only the work that needs it.
            with suppress(Block.DoesNotExist):
                fetched[other] = _joined(other, stored)
        data = fetched.pop(name, None) or _joined(name, stored)
        for unread in list(fetched)[: -2 * _FETCHED_TOGETHER]:
            del fetched[unread]
        return data
