"""Knows a table by its header."""

import re
from collections import defaultdict
from dataclasses import dataclass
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


def _shape(table: Table) -> Shape:
    required = tuple(column.name for column in table.columns if not column.optional)
    optional = tuple(column.name for column in table.columns if column.optional)
    return Shape(table, required, optional, tuple(name for name in table.key if name in required))


SHAPES = (
    *map(_shape, BOOK_TABLES),
    Shape(READINGS, ("meter", "start", "minutes", "kwh"), ("quality",), ("meter", "start")),
    Shape(PRICES, ("time_stamp", "name", "lbmp"), ("ptid", "time_zone"), ("time_stamp", "name")),
)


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


def _matches(header: list[str]) -> list[Match]:
    spelt: dict[str, set[int]] = defaultdict(set)
    for at, cell in enumerate(header):
        if not cell[:1].isdigit():
            spelt[squeezed(cell)].add(at)
            spelt[squeezed(_HARMLESS_NOTE.sub("", cell))].add(at)
    return [_match(shape, spelt, len(header)) for shape in SHAPES]


def best_matches(header: list[str]) -> list[Match]:
    """The tables that have their required columns here and know the most. Several are a tie."""
    matches = _matches(header)
    first = [match for match in matches if match.shape.table in (*FIRST_TABLES, READINGS, PRICES)]
    return _best(first) or _best(matches)


def _best(matches: list[Match]) -> list[Match]:
    whole = [match for match in matches if not match.missing] or [
        # Rows that are only withdrawn need no more than their key.
        match
        for match in matches
        if {WITHDRAWN, *match.shape.key} <= set(match.places) and not match.others
    ]
    most = max((len(match.places) for match in whole), default=0)
    return [match for match in whole if len(match.places) == most]


def nearest_match(header: list[str]) -> Match:
    return max(_matches(header), key=lambda match: (len(match.places), -len(match.missing)))
