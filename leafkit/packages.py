"""What another author's package brings, and what makes one unfit to load."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from leafkit.book import ACCOUNTS, FIRST_TABLES, FORMULAS, REVISIONS, Kind, Table
from leafkit.errors import problems_of
from leafkit.rule import Rule

# Words that files, forms and the API use beside a table's own columns.
_RESERVED = (
    "as_known_at block covering cursor etag format formerly key limit opened q reason url "
    "version withdrawn"
)
_TIMES = (Kind.DAY, Kind.MONTH, Kind.MOMENT, Kind.INSTANT)
_LONGEST_NAME = 40


@dataclass(frozen=True, eq=False)
class Package:
    """Named by an entry point in the group `leafledger.rules`. It loads whole, or not at all."""

    rules: Sequence[Rule]
    # Each id, as accounts and allocations give it, with its name in words.
    utilities: Mapping[str, str] = field(default_factory=dict)
    programs: Mapping[str, str] = field(default_factory=dict)
    # Their names start with the entry point's, so that no other table can take them.
    tables: Sequence[Table] = ()


def faults_of(name: str, package: Package) -> Iterator[str]:
    """The faults that a package shows by itself, whatever else is installed."""
    ids = [*package.utilities, *package.programs, *(rule.id for rule in package.rules)]
    for declared in [*ids, *(rule.leaf.id for rule in package.rules)]:
        if not re.fullmatch(rf"[\w.-]{{1,{_LONGEST_NAME}}}", declared, re.ASCII):
            yield f"{declared!r} is not an id of up to {_LONGEST_NAME} letters, digits and hyphens"
    for table in package.tables:
        yield from (f"table {table.name} {fault}" for fault in _table_faults(name, table))
    for rule in package.rules:
        if unknown := set(rule.needs) - ACCOUNTS.column.keys():
            yield f"{rule.id} needs {min(unknown)}, which is no column of accounts"
        for row in rule.leaf.shipped_formulas():
            yield from (f"leaf {rule.leaf.id}: {fault}" for fault in problems_of(FORMULAS, row))
        for row in rule.leaf.shipped_rows():
            date.fromisoformat(row["effective_date"])
            yield from (f"leaf {rule.leaf.id}: {fault}" for fault in problems_of(REVISIONS, row))


def _table_faults(package: str, table: Table) -> Iterator[str]:
    prefix = re.sub(r"[\W_]+", " ", package.lower())
    is_named = re.fullmatch(f"{prefix}( [a-z0-9]+)+", table.name)
    if not is_named or len(table.name) > _LONGEST_NAME:
        yield f'must be named like "{prefix} rates", in up to {_LONGEST_NAME} characters'
    if len(table.column) < len(table.columns):
        yield "has two columns of one name"
    for column in table.columns:
        if not re.fullmatch("[a-z][a-z0-9_]*", column.name) or column.name in _RESERVED.split():
            yield f"may not have a column named {column.name!r}"
        elif column.name == "account" and column.kind is not Kind.ACCOUNT:
            yield "must give its account column the kind ACCOUNT"
        elif column.kind in (Kind.CHOICE, Kind.ZONE) and not column.choices:
            yield f"has no choices for {column.name}"
    times = [name for name in (table.first, table.last) if name]
    if unknown := {*table.key, *table.succession, *times} - table.column.keys():
        yield f"has no column {min(unknown)}"
    elif not (table.key and table.column[table.key[0]].needs_value):
        yield "needs a key whose first column is never blank"
    elif any(table.column[name].kind not in _TIMES for name in times):
        yield "must start and end at days, months or moments"


def mistaken_for(table: Table) -> Table | None:
    """The released table that would take its files, unless `--table` says otherwise."""
    for other in FIRST_TABLES:
        if {column.name for column in other.columns if not column.optional} <= table.column.keys():
            return other
    return None
