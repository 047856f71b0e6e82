"""Knows a table by its header."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from imports.readers.cells.spellings import COLUMNS, squeezed
from leafkit.book import BOOK_TABLES, FIRST_TABLES, PRICES, READINGS, Table

WITHDRAWN = "withdrawn"
# A note in brackets that cannot change a figure's scale or meaning.
_HARMLESS_NOTE = re.compile(
    r"[(\[](\$|usd|\$/kw-mo(nth)?|kwh?|v|optional|required|text|date|[-/mdy]{6,})[)\]]", re.I
)
_PERCENT_NOTE = re.compile(r"[(\[]? ?%[)\]]?$")


class Shape(NamedTuple):
    """The columns of a table's file."""

    table: Table
    required: tuple[str, ...]
    optional: tuple[str, ...]
    key: tuple[str, ...]


@cache
def _shape(table: Table) -> Shape:
    required = tuple(column.name for column in table.columns if not column.optional)
    optional = tuple(column.name for column in table.columns if column.optional)
    return Shape(table, required, optional, tuple(name for name in table.key if name in required))


_INTERVALS = (
    Shape(READINGS, ("meter", "start", "minutes", "kwh"), ("quality",), ("meter", "start")),
    Shape(PRICES, ("time_stamp", "name", "lbmp"), ("ptid", "time_zone"), ("time_stamp", "name")),
)
# Columns that the first tables have gained since. They decide no header, so none changes table.
_LATER_COLUMNS = {"cycle"}


def shapes() -> dict[str, Shape]:
    """By table. A package may add to them."""
    return {shape.table.name: shape for shape in (*map(_shape, BOOK_TABLES), *_INTERVALS)}


def is_first_table(table: Table) -> bool:
    return table in (*FIRST_TABLES, READINGS, PRICES)


@dataclass(frozen=True)
class Match:
    shape: Shape
    places: dict[str, int]  # where the header has each column that the table knows
    doubled: list[str]
    width: int

    @property
    def others(self) -> list[int]:
        return [at for at in range(self.width) if at not in self.places.values()]

    @property
    def score(self) -> int:
        return len(
            self.places.keys() - (_LATER_COLUMNS if is_first_table(self.shape.table) else set())
        )

    @property
    def missing(self) -> list[str]:
        return [name for name in self.shape.required if name not in self.places]


def says_percent(heading: str) -> bool:
    return bool(_PERCENT_NOTE.search(heading))


def _match(shape: Shape, spelt: dict[str, set[int]], width: int) -> Match:
    names = (*shape.required, *shape.optional, WITHDRAWN)
    found = {name: spelt.get(name.replace("_", ""), set()) for name in names}
    taken = set().union(*found.values())
    for name in names:
        other_names = COLUMNS.get(name, frozenset())
        if column := shape.table.column.get(name):
            other_names |= set(column.spellings.split())
        if name == "name" and shape.table is PRICES:
            other_names = COLUMNS["zone"] | {"zone"}
        if not found[name]:
            found[name] = {at for other in other_names for at in spelt.get(other, ())} - taken
    places = {name: min(at) for name, at in found.items() if at}
    return Match(shape, places, [name for name, at in found.items() if len(at) > 1], width)


def matches_of(header: list[str], among: Collection[str] | None = None) -> list[Match]:
    wanted = tuple(own for name, own in shapes().items() if among is None or name in among)
    return list(_matches(tuple(header), wanted))


@lru_cache(maxsize=64)
def _matches(header: tuple[str, ...], wanted: tuple[Shape, ...]) -> list[Match]:
    """A night may bring thousands of files with one header."""
    spelt: dict[str, set[int]] = defaultdict(set)
    for at, cell in enumerate(header):
        if not cell[:1].isdigit():
            spelt[squeezed(cell)].add(at)
            spelt[squeezed(_HARMLESS_NOTE.sub("", cell))].add(at)
    return [_match(shape, spelt, len(header)) for shape in wanted]


def best_matches(header: list[str], among: Collection[str] | None = None) -> list[Match]:
    """The tables that have their required columns here and know the most. Several are a tie."""
    matches = matches_of(header, among)
    first = [match for match in matches if is_first_table(match.shape.table)]
    return _best(first) or _best(matches)


def _best(matches: list[Match]) -> list[Match]:
    whole = [match for match in matches if not match.missing] or [
        # Rows that are only withdrawn need no more than their key.
        match
        for match in matches
        if {WITHDRAWN, *match.shape.key} <= set(match.places) and not match.others
    ]
    most = max((match.score for match in whole), default=0)
    return [match for match in whole if match.score == most]


def nearest_match(header: list[str], *, first_only: bool = False) -> Match:
    matches = [
        each for each in matches_of(header) if not first_only or is_first_table(each.shape.table)
    ]
    return max(matches, key=lambda match: (match.score, -len(match.missing)))
