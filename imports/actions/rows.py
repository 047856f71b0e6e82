"""Adds, corrects and withdraws single rows, never in the place of one that was not meant."""

import json
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NoReturn

from accounts.numbers import Numbers
from audit.snapshots import Snapshot
from imports.operations import putting, replacing, withdrawing
from imports.staging import Edit
from leafkit.book import ACCOUNTS, RENUMBERINGS, Row, Table
from leafkit.errors import Refused
from leafkit.spans import end_of


def refuse(cause: str, field: str = "") -> NoReturn:
    raise Refused(cause, field=field)


def shifted(day: str, days: int) -> str:
    return (date.fromisoformat(day) + timedelta(days)).isoformat()


def numbers_of(base: Snapshot) -> Numbers:
    return Numbers(base.rows(RENUMBERINGS))


def account_ref(base: Snapshot, number: str, field: str = "account") -> str:
    ref = numbers_of(base).ref(number)
    if not base.rows(ACCOUNTS, "account", ref):
        refuse(f"There is no account {number}.", field)
    return ref


def as_stored(base: Snapshot, table: Table, cells: Row) -> dict[str, str]:
    return numbers_of(base).as_stored(table, {name: text for name, text in cells.items() if text})


def find(base: Snapshot, table: Table, key: str) -> Row | None:
    rows = base.rows(table, table.key[0], json.loads(key)[0])
    return next((row for row in rows if table.key_of(row) == key), None)


def add(base: Snapshot, table: Table, cells: Row) -> list[Edit]:
    return correct(base, table, None, cells)


def correct(base: Snapshot, table: Table, old: Row | None, cells: Row) -> list[Edit]:
    """`cells` are the whole row. A new key withdraws the old row in the same change."""
    new = as_stored(base, table, cells)
    if old and find(base, table, table.key_of(old)) != old:
        refuse("Someone has changed this record since it was opened. Open it again.")
    moved = not old or table.key_of(old) != table.key_of(new)
    if moved and find(base, table, table.key_of(new)):
        refuse(f"There is already a record with {table.describe(cells)}. Edit that one instead.")
    return replacing(table, old, new)


def terms_of(base: Snapshot, table: Table, name: str) -> list[Row]:
    """An award's or an allocation's rows, in order."""
    noun = table.key[0]
    rows = sorted(base.rows(table, noun, name), key=table.span_of)
    return rows or refuse(f"There is no {noun} {name}.", noun)


def terms_from(base: Snapshot, table: Table, name: str, day: str) -> list[Row]:
    """The row in force on the day, then the later ones."""
    rows = reaching(terms_of(base, table, name), day)
    if not rows or rows[0]["first_day"] > day:
        refuse(f"{table.key[0].capitalize()} {name} is not in force on {day}.", "day")
    return rows


def reaching(rows: Iterable[Row], day: str) -> list[Row]:
    """The rows that have not ended before the day."""
    return [row for row in rows if row.get("last_day", day) >= day]


def nearest(table: Table, rows: Iterable[Row], day: str) -> Row:
    """The last of these rows to have begun by the day, or else the first."""
    ordered = sorted(rows, key=table.span_of)
    begun = [row for row in ordered if table.span_of(row).start < end_of(day)]
    return begun[-1] if begun else ordered[0]


def ending(table: Table, row: Row, day: str) -> list[Edit]:
    """Edits after which a dated row holds only before this day."""
    if row["first_day"] >= day:
        return [withdrawing(table, row)]
    return putting(table, {**row, "last_day": shifted(day, -1)}) if reaching([row], day) else []


def ending_for_good(table: Table, rows: Iterable[Row], last_day: str) -> list[Edit]:
    """Edits after which an award's or allocation's rows end by this day, and await no renewal."""
    edits = []
    for row in reaching(rows, last_day):
        ended = {**row, "last_day": last_day, "not_renewed": "yes"}
        if row["first_day"] > last_day:
            edits.append(withdrawing(table, row))
        elif ended != row:
            edits += putting(table, ended)
    return edits


def taking_over(table: Table, rows: Iterable[Row], day: str, changes: Row) -> list[Edit]:
    """Edits after which these dated rows have the changes from this day on."""
    edits = []
    for row in rows:
        if any(row.get(name, "") != text for name, text in changes.items()):
            if row["first_day"] < day:
                edits += ending(table, row, day)
            edits += putting(table, {**row, **changes, "first_day": max(day, row["first_day"])})
    return edits
