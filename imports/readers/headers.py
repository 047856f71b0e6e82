"""Knows a table by its header."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from imports.readers.spellings import COLUMNS, squeezed
from leafkit.book import BOOK_TABLES, PRICES, READINGS, Table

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
    others: list[int]

    @property
    def missing(self) -> list[str]:
        return [name for name in self.shape.required if name not in self.places]


def says_percent(heading: str) -> bool:
    return bool(_PERCENT_NOTE.search(heading))


def _match(shape: Shape, spellings: list[set[str]]) -> Match:
    names = (*shape.required, *shape.optional, WITHDRAWN)
    found = {
        name: [at for at, spelt in enumerate(spellings) if squeezed(name) in spelt]
        for name in names
    }
    taken = {at for places in found.values() for at in places}
    for name in names:
        other_names = COLUMNS.get(name, frozenset())
        if name == "name" and shape.table is PRICES:
            other_names = COLUMNS["zone"] | {"zone"}
        found[name] = found[name] or [
            at for at, spelt in enumerate(spellings) if spelt & other_names and at not in taken
        ]
    places = {name: at[0] for name, at in found.items() if at}
    doubled = [name for name, at in found.items() if len(at) > 1]
    others = [at for at in range(len(spellings)) if at not in places.values()]
    return Match(shape, places, doubled, others)


def _matches(header: list[str]) -> list[Match]:
    spellings = [{squeezed(cell), squeezed(_HARMLESS_NOTE.sub("", cell))} for cell in header]
    return [_match(shape, spellings) for shape in SHAPES]


def best_matches(header: list[str]) -> list[Match]:
    """The tables that have their required columns here and know the most. Several are a tie."""
    matches = _matches(header)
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
