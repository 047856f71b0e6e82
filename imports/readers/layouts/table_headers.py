"""The tables that a file can hold: their headers, and the meanings that a layout may give."""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from imports.readers.cells.quantities import words_of
from imports.readers.cells.spellings import COLUMNS, squeezed
from imports.readers.layouts.description import IGNORE, TITLES, Layout
from imports.readers.report import Report
from leafkit.book import BOOK_TABLES, CUSTOMERS, FIRST_TABLES, PRICES, READINGS, Table
from leafkit.errors import Option

WITHDRAWN = "withdrawn"
# A note in brackets that cannot change a figure's scale or meaning.
_HARMLESS_NOTE = re.compile(
    r"[(\[](\$|usd|\$/kw-mo(nth)?|kwh?|v|optional|required|text|date|[-/mdy]{6,})[)\]]", re.I
)
WANTED = "the day-ahead zonal file (damlbmp_zone) is needed"
_OTHER_MARKET = re.compile(
    r"real.?time|hour.?ahead|(rt[cdm]?|ham)_?lb?mp|(?<![a-z])(twi|rt[cdm]?|ham)(?![a-z])"
)
_DAY_AHEAD = re.compile(r"day.?ahead|damlb?mp|(?<![a-z])dam?(?![a-z])")
# Each meaning's headings, the surest first.
_HEADINGS = {
    "time_stamp": (
        "timestamp|easterndatehour",
        "(interval|hour)(start|beginning)(utc)?|start(time|datetime)?",
    ),
    "name": ("name|zone|" + "|".join(sorted(COLUMNS["zone"])), "location(name)?"),
    "lbmp": ("(dam?|dayahead)?(zonal)?lb?mp(mwhr?|usdmwh)?",),
    "time_zone": (".*timezone|tz",),
    "market": ("market(type|name|runid)?",),
    "version": (".*(version|revision)",),
}
_OF_READINGS = {
    "meter": "Meter",
    "meter_label": "Meter, with a rate period or direction",
    "service": "Account or service, which tells meters apart",
    "start": "Start of the interval",
    "end": "End of the interval",
    "stamp": "Date and time, start or end",
    "date": "Date alone",
    "start_date": "Date of the start",
    "end_date": "Date of the end",
    "start_time": "Time of day at the start",
    "end_time": "Time of day at the end",
    "time": "Time of day, start or end",
    "hour": "Hour of the day, by number",
    "minutes": "Length of the interval",
    "timezone": "Time zone",
    "kwh": "Energy delivered (kWh)",
    "kw": "Average power (kW)",
    "value": "Reading, in the stated unit",
    "received": "Energy exported",
    "net": "Net energy",
    "meter_values": "Readings of the meter in the heading",
    "slot": "One interval of the row's day",
    "unit": "Unit",
    "direction": "Direction",
    "kind": "Kind of reading or channel",
    "quality": "Quality",
    "estimated": "Estimated, yes or no",
    "remark": "Remark",
    "version": "Version, of which the highest stands",
    "multiplier": "Multiplier to apply",
}
_OF_PRICES = {
    "time_stamp": "Start of the hour",
    "name": "Zone",
    "lbmp": "Day-ahead LBMP ($/MWh)",
    "ptid": "PTID",
    "time_zone": "Time zone",
    "market": "Market",
    "version": "Version, of which the highest stands",
}
_OF_ALL = {WITHDRAWN: "Withdrawn, yes or no", IGNORE: "Not used"}
_PRICE_HEADER = ("Time Stamp", "Name", "PTID", "LBMP ($/MWHr)")
_FIRST = {*FIRST_TABLES, READINGS, PRICES}
# Columns that the first tables have gained since. They decide no header, so none changes table.
_LATER_COLUMNS = {"cycle", "award", "product", "not_renewed", "esco"}


class Shape:
    """The columns of a table's file."""

    def __init__(self, table: Table) -> None:
        self.table, self.is_first = table, table in _FIRST
        self.required = [column.name for column in table.columns if not column.optional]
        self.optional = [column.name for column in table.columns if column.optional]
        self.key = [name for name in table.key if name in self.required]
        labels = {column.name: column.title for column in table.columns}
        if table is READINGS:
            self.required, self.optional = ["meter", "start", "minutes", "kwh"], ["quality"]
            self.key, labels = ["meter", "start"], _OF_READINGS
        elif table is PRICES:
            self.required, self.optional = ["time_stamp", "name", "lbmp"], ["ptid", "time_zone"]
            self.key, labels = ["time_stamp", "name"], _OF_PRICES
        self.meanings = labels | _OF_ALL
        names = (*self.required, *self.optional, WITHDRAWN)
        self.spellings = {name: _other_headings(table, name) for name in names}
        self.headings = {name.replace("_", "") for name in names}.union(*self.spellings.values())


def _other_headings(table: Table, name: str) -> frozenset[str]:
    if name == "name" and table is PRICES:
        return COLUMNS["zone"] | {"zone"}
    declared = table.column[name].spellings.split() if name in table.column else ()
    return COLUMNS.get(name, frozenset()).union(declared)


def shapes() -> dict[str, Shape]:
    """By table. A package may add to them."""
    return _shapes(tuple(BOOK_TABLES))


@lru_cache(maxsize=1)
def _shapes(tables: tuple[Table, ...]) -> dict[str, Shape]:
    return {table.name: Shape(table) for table in (*tables, READINGS, PRICES)}


class Match(NamedTuple):
    shape: Shape
    places: dict[str, int]  # where the header has each column that the table knows
    doubled: list[str]
    width: int

    @property
    def others(self) -> list[int]:
        return [at for at in range(self.width) if at not in self.places.values()]

    @property
    def score(self) -> int:
        return len(self.places.keys() - _LATER_COLUMNS if self.shape.is_first else self.places)

    @property
    def missing(self) -> list[str]:
        return [name for name in self.shape.required if name not in self.places]


def _match(shape: Shape, spelt: dict[str, set[int]], width: int) -> Match:
    if shape.headings.isdisjoint(spelt):
        return Match(shape, {}, [], width)
    found = {name: spelt.get(name.replace("_", ""), set()) for name in shape.spellings}
    taken = set().union(*found.values())
    for name, others in shape.spellings.items():
        if not found[name] and not others.isdisjoint(spelt):
            found[name] = {at for other in others & spelt.keys() for at in spelt[other]} - taken
    places = {name: min(at) for name, at in found.items() if at}
    return Match(shape, places, [name for name, at in found.items() if len(at) > 1], width)


def matches_of(header: list[str], among: Collection[str] | None = None) -> list[Match]:
    matches = _matches(tuple(header), tuple(shapes().values()))
    return [match for match in matches if among is None or match.shape.table.name in among]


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
    first = [match for match in matches if match.shape.is_first]
    # Many files have a customer and a name. One nearer to another table lists no customers.
    most = max((match.score for match in matches), default=0)
    fitting = [each for each in matches if each.shape.table is not CUSTOMERS or each.score == most]
    return _best(first) or _best(fitting)


def _best(matches: list[Match]) -> list[Match]:
    matches = [match for match in matches if match.places or not match.shape.required]
    whole = [match for match in matches if not match.missing] or [
        # Rows that are only withdrawn need no more than their key.
        match
        for match in matches
        if {WITHDRAWN, *match.shape.key} <= set(match.places) and not match.others
    ]
    most = max((match.score for match in whole), default=0)
    return [match for match in whole if match.score == most]


def nearest_match(header: list[str], *, first_only: bool = False) -> Match:
    matches = [each for each in matches_of(header) if each.shape.is_first or not first_only]
    return max(matches, key=lambda match: (match.score, -len(match.missing)))


def is_other_market(text: str) -> bool:
    return bool(_OTHER_MARKET.search(text.casefold()))


def is_day_ahead(text: str) -> bool:
    return bool(_DAY_AHEAD.search(text.casefold())) and not is_other_market(text)


def speaks_of_prices(header: list[str]) -> bool:
    return any(re.search("lb?mp", word) for cell in header for word in words_of(cell[:200]))


def price_places(header: list[str]) -> dict[str, list[int]]:
    spelt = [squeezed(cell) for cell in header]
    places = {}
    for name, patterns in _HEADINGS.items():
        found = (
            [at for at, text in enumerate(spelt) if re.fullmatch(each, text)] for each in patterns
        )
        if best := next(filter(None, found), None):
            places[name] = best
    return places


def table_names() -> list[str]:
    """The tables that a file can hold."""
    return list(shapes())


def meanings(table: str) -> dict[str, str]:
    """Each name that a layout may give to a column of this table, with its label."""
    return dict(shapes()[table].meanings)


def _columns_given(layout: Layout) -> set[str]:
    return {*layout.columns, *layout.constants, layout.sections} - {"", IGNORE, TITLES}


def tables_for(layout: Layout) -> list[str]:
    """The tables that have every column which the layout gives."""
    if layout.table or not (given := _columns_given(layout)):
        return [layout.table] if layout.table else table_names()
    return [table for table, shape in shapes().items() if given <= shape.meanings.keys()]


def unknown_meanings(layout: Layout) -> str:
    """What is wrong with the names that the layout uses, if anything."""
    if layout.table:
        known = meanings(layout.table)
        if unknown := sorted(layout.names - known.keys()):
            lacked, listed = ", ".join(unknown), ", ".join(known)
            return f"is at fault: {layout.table} has no column {lacked}, only {listed}"
        return ""
    known_anywhere = {name for shape in shapes().values() for name in shape.meanings}
    if unknown := sorted(layout.names - known_anywhere):
        return f"names {', '.join(unknown)}, which no table has. State the table to see its columns"
    if not tables_for(layout):
        return f"names columns that no one table has: {', '.join(sorted(_columns_given(layout)))}"
    return ""


def drop_idle_parts(layout: Layout, report: Report) -> None:
    given = _columns_given(layout)
    for option, names in (("code", layout.codes), ("pad", layout.pad)):
        for name in sorted(names.keys() - given):
            report.drop(Option(option, name), "the table has no such column")
    if layout.ends_exclusive and "last_day" not in given:
        report.drop(Option("ends_exclusive"), "the table has no last_day")
    report.unused[Option("clock")] = "the file is no Green Button feed"
    if layout.table != READINGS.name:
        idle = ("meter", "unit", "stamps", "timezone", "minutes", "values", "rollover")
        report.unused |= dict.fromkeys(map(Option, idle), f"the file is read as {layout.table}")


def template(table_name: str) -> str:
    """CSV text: the header alone, so that no sample row can be imported by mistake.

    Raises KeyError for a name that is no table's.
    """
    shape = shapes()[table_name]
    columns = (*shape.required, *shape.optional) if shape.table is READINGS else shape.table.column
    return ",".join(_PRICE_HEADER if shape.table is PRICES else columns) + "\r\n"
