"""Saves changes to inputs. Pages, the admin, the API and commands all end here."""

from collections import Counter
from collections.abc import Callable, Sequence

from audit import files, inputs, ledger
from audit.actors import Actor, Permission
from audit.files import BlockShelf, Packed
from audit.models import Event
from audit.snapshots import Snapshot
from imports.checks import refuse_if_unsound
from imports.staging import Caution, CautionKind, Edit, Staged, stage
from leafkit.book import SETTINGS, Row, Table
from leafkit.errors import Problem

SINGLE_PERSON = "single-person"
_MOST_KEPT = 200
_TALLIED = {
    CautionKind.EDIT: "edits replaced",
    CautionKind.ACTUAL: "actual readings replaced by estimates",
    CautionKind.PRICE: "stored prices replaced",
    CautionKind.FORMER: "earlier values brought back",
    CautionKind.EDIT_KEPT: "edits kept",
    CautionKind.CORRECTION_KEPT: "corrections kept",
    CautionKind.ACTUAL_KEPT: "estimates left out",
}


def stage_checked(base: Snapshot, edits: Sequence[Edit]) -> Staged:
    """What `save` would do, for previews. Raises Refused as it would."""
    staged = stage(base, edits)
    refuse_if_unsound(staged)
    return staged


def save(
    actor: Actor, edits: Sequence[Edit], *, reason: str = "", action: str = ""
) -> Event | None:
    """All of the edits or none. There is no event where they change nothing."""
    settings = any(edit.table is SETTINGS for edit in edits)
    actor.require(Permission.MANAGE if settings else Permission.EDIT)
    with ledger.write(actor, reason) as write:
        return record(write, stage_checked(Snapshot(write.seq - 1), edits), action)


def replacing(table: Table, old: Row | None, new: Row) -> list[Edit]:
    """Edits that put a whole row in the place of another, whose key may differ."""
    edits = putting(table, new)
    if old and table.key_of(old) != table.key_of(new):
        edits.append(withdrawing(table, old))
    return edits


def putting(table: Table, *rows: Row) -> list[Edit]:
    """Edits that store these whole rows, clearing the cells that they lack."""
    return [Edit(table, dict.fromkeys(table.column, "") | dict(row)) for row in rows]


def withdrawing(table: Table, row: Row) -> Edit:
    return Edit(table, {name: row.get(name, "") for name in table.key}, withdrawn=True)


def save_staged(
    actor: Actor,
    restage: Callable[[Snapshot, BlockShelf], Staged],
    *,
    reason: str = "",
    action: str = "",
    **detail: object,
) -> Event | None:
    """For a small change that depends on what is stored: `restage` runs under the lock."""
    actor.require(Permission.EDIT)
    with BlockShelf() as shelf, ledger.write(actor, reason) as write:
        staged = restage(Snapshot(write.seq - 1), shelf)
        refuse_if_unsound(staged)
        shelf.store()
        return record(write, staged, action, (), **detail)


def record(
    write: ledger.Write,
    staged: Staged,
    action: str = "",
    kept: Sequence[Packed] = (),
    **detail: object,
) -> Event | None:
    changes = list(staged.changes.values())
    if not changes:
        return None
    inputs.apply(write, changes)
    files.keep(write, kept)
    tables, verbs = {change.table.name for change in changes}, {change.verb for change in changes}
    noun = tables.pop().replace(" ", "_") if len(tables) == 1 else "inputs"
    action = action or f"{noun}.{verbs.pop() if len(verbs) == 1 else 'changed'}"
    summary = staged.summary()
    if len(changes) == 1:
        summary = f"{changes[0].table.describe(changes[0].row)} ({summary})"
    if staged.cautions:
        summary += f"; {_tally(staged.cautions)}"
    detail |= kept_remarks(staged)
    if kept:
        detail["files"] = [{"name": file.name, "sha256": file.sha256} for file in kept]
    return write.record(action, summary, **detail)


def kept_remarks(staged: Staged) -> dict[str, list[str]]:
    """For an event's detail."""
    remarks: dict[str, Sequence[Problem]] = {"cautions": staged.cautions, "notices": staged.notices}
    return {
        name: [each.without_remedies for each in said[:_MOST_KEPT]]
        for name, said in remarks.items()
        if said
    }


def _tally(cautions: list[Caution]) -> str:
    counts: Counter[CautionKind] = Counter()
    for caution in cautions:
        counts[caution.kind] += caution.count
    return "; ".join(f"{_TALLIED[kind]}: {count:,}" for kind, count in counts.items())


def setting(name: str) -> str:
    rows = Snapshot(ledger.head_seq()).rows(SETTINGS, "name", name)
    return rows[0]["value"] if rows else ""


def set_single_person(actor: Actor, on: bool, *, reason: str = "") -> Event | None:
    edit = Edit(SETTINGS, {"name": SINGLE_PERSON, "value": "yes"}, withdrawn=not on)
    return save(actor, [edit], reason=reason)
