"""How a declared column, and a row's cells, are presented on a page."""

from leafkit import book, policies
from leafkit.book import Column, Kind, Row, Table
from leafkit.words import dollars, number, words
from leafledger.common.text import when
from tariffs.rules import all_leaves, all_rules, leaf_name

FIGURES = (Kind.NUMBER, Kind.FRACTION, Kind.MULTIPLIER, Kind.PERCENT)
TIMES = (Kind.DAY, Kind.MONTH, Kind.MOMENT, Kind.INSTANT)
_POLICY = book.POLICIES.column["policy"]
_HELP_BY_KIND = {
    Kind.MOMENT: "A day, or a day and New York time: 2025-10-14 10:40. Blank is open.",
    Kind.INSTANT: "Its start, in New York time: 2025-07-29 18:00.",
    Kind.MONTH: "Such as 2025-10.",
    Kind.HOURS: "Such as 14-19, from 14:00 up to 19:00.",
}


def columns_of(table: Table) -> list[Column]:
    """Those that a stored row can have, with a last day beside its first."""
    places = {column.name: place for place, column in enumerate(table.stored_columns)}
    if table.last:
        places[table.last] = places[table.first]
    return [table.column[name] for name in sorted(places, key=places.__getitem__)]


def help_of(column: Column) -> str:
    if column is _POLICY:
        return ""
    return column.help or _HELP_BY_KIND.get(column.kind, "")


def choices_of(column: Column) -> dict[str, str]:
    """Each value with its name. Empty where the column takes free text."""
    if column is book.FORMULAS.column["rule"]:
        return {rule.id: rule.title for rule in all_rules().values()}
    if column.name == "rule":
        return {rule.id: rule.title for rule in all_rules().values() if rule.schedule.of_accounts}
    if column.name == "leaf":
        return {leaf.id: leaf.title for leaf in all_leaves().values()}
    if column.name == "parameter":
        return {
            term.name: words(term.name)
            for leaf in all_leaves().values()
            for term in leaf.parameters
        }
    if column is _POLICY:
        return {name: policy.title for name, policy in policies.ALL.items()}
    names = column.choice_names
    return {value: names.get(value, value.capitalize()) for value in column.choices}


def label_of(column: Column, stored: str) -> str:
    """A stored value as people read it: Central Hudson for chge."""
    if column.kind in TIMES:
        return when(stored)
    if column.kind in FIGURES and stored and "($)" in column.title:
        whole, _, cents = number(stored).partition(".")
        return dollars(f"{whole}.{cents:0<2}")
    if column.kind in FIGURES:
        return number(stored)
    if column.name == "leaf":
        return leaf_name(stored)
    if column.name == "line" or column is book.BILLED.column.get("name"):
        return words(stored)
    return choices_of(column).get(stored, stored)


def name_of(table: Table, row: Row) -> str:
    """Its key as people read it: account 007, first day Mar 1, 2025."""
    cells = ((table.column[name], row[name]) for name in table.key if row.get(name))
    # A leaf's label already says that it is one.
    return ", ".join(
        leaf_name(cell) if column.name == "leaf" else f"{column.phrase} {label_of(column, cell)}"
        for column, cell in cells
    )


def term(value: str, name: str) -> str:
    """Of a revision: one of its columns, or else a parameter or a formula."""
    column = book.REVISIONS.column.get(name)
    return (label_of(column, value) if column else value) or "none"
