"""The one operation that changes inputs: it updates their tables and appends their versions."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from django.db import transaction

from audit import bulk, canonical
from audit.actors import Actor, Permission
from audit.ledger import Write
from audit.models import Input, Version
from audit.models.chain import month_number
from audit.models.inputs import input_models
from leafkit.book import PRICES, READINGS, Row, Table
from leafkit.errors import Forbidden
from leafkit.sources import Source

_MANY_CHANGES = 5000


class Change(NamedTuple):
    table: Table
    key: str
    before: Row | None
    after: Row | None
    origin: str = ""
    line: int = 0

    @property
    def row(self) -> Row:
        return self.after or self.before or {}

    @property
    def verb(self) -> str:
        return "withdrawn" if not self.after else "changed" if self.before else "added"


Objection = tuple[Change, str, str]  # with a cause, and the column that would mend it


class TableHooks(NamedTuple):
    """For a table that must agree with more than inputs. Its app registers them when ready."""

    objections: Callable[[Sequence[Change], Source], Iterable[Objection]]
    # Seals whatever else the changes put on the record. It may raise Refused.
    recorded: Callable[[Write, Sequence[Change]], None]


HOOKS: dict[str, TableHooks] = {}


def apply(write: Write, changes: Sequence[Change]) -> None:
    """The caller has checked the state that these leave, under the same lock."""
    by_table = defaultdict(list)
    for change in changes:
        by_table[change.table.name].append(change)
    for of_table in by_table.values():
        _require_admin_for(of_table[0], write.actor)
    modelled = {name: of_table for name, of_table in by_table.items() if name in input_models()}
    for name, table_changes in modelled.items():
        _store(input_models()[name], table_changes)
    for name, table_changes in modelled.items():
        input_models()[name].rows_changed(
            [row for change in table_changes for row in (change.before, change.after) if row]
        )
    first_id = write.next_id(Version)
    for numbered in bulk.chunks(enumerate(changes, first_id), _MANY_CHANGES):
        write.seal_fields(Version, [_version(number, change) for number, change in numbered])
    for name in sorted(modelled.keys() & HOOKS.keys()):
        HOOKS[name].recorded(write, modelled[name])
    if len(changes) > max(_MANY_CHANGES, first_id // 10):
        transaction.on_commit(lambda: bulk.refresh_statistics(Version), robust=True)


def _require_admin_for(change: Change, actor: Actor) -> None:
    """Here, since an import, an undo or a batch of changes may hold any table."""
    if change.table.for_admins and not actor.may(Permission.MANAGE):
        raise Forbidden(
            f"{actor.name} ({actor.role}) may not change {change.table.name} "
            f"({change.table.describe(change.row)}): only an admin may. Nothing was saved."
        )


def _store(model: type[Input], changes: list[Change]) -> None:
    for keys in bulk.chunks(change.key for change in changes if not change.after):
        model.objects.filter(key__in=keys).delete()
    added = (change for change in changes if change.after and not change.before)
    changed = (change for change in changes if change.after and change.before)
    for kind in (added, changed):
        for chunk in bulk.chunks(kind, _MANY_CHANGES):
            keys, rows = [change.key for change in chunk], [change.row for change in chunk]
            model.store(keys, rows, are_new=kind is added)


def _version(number: int, change: Change) -> dict[str, Any]:
    table, key, before, after, origin, line = change
    row, is_month = change.row, table is READINGS or table is PRICES
    if is_month and before and after:
        before, after = {"block": before["block"]}, {"block": after["block"]}
    return {
        "id": number,
        "table": table.name,
        "key": key,
        "lead": row[table.key[0]],
        "owner": row.get("account", ""),
        "month": month_number(row["month"]) if is_month else None,
        "before_json": canonical.floatless_json(before).decode() if before else "",
        "after_json": canonical.floatless_json(after).decode() if after else "",
        "origin": origin,
        "line": line,
    }
