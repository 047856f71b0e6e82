"""Previews an action, and saves it only if it still comes to what the preview showed."""

from collections.abc import Callable, Sequence

from audit import canonical, ledger
from audit.actors import Actor, Permission
from audit.models import Event
from audit.snapshots import Snapshot
from imports import operations
from imports.staging import Edit, Staged
from leafkit.book import SETTINGS
from leafkit.errors import Refused
from leafkit.intervals import NO_INTERVALS

Plan = Callable[[Snapshot], Sequence[Edit]]


class Overtaken(Refused):
    """The record changed between a preview and its saving."""


def preview(plan: Plan) -> Staged:
    base = Snapshot(ledger.head_seq())
    staged = operations.stage_checked(base, plan(base))
    for table, _, before, after, *_ in staged.changes.values():
        # Rules read a month through its intervals, which withdrawing its row does not hide.
        if before and not after and "block" in before and before.get("direction") != "received":
            month = (table.name, before[table.key[0]], before["month"])
            staged.overlay.changed_months[month] = lambda: NO_INTERVALS
    return staged


def fingerprint(staged: Staged) -> str:
    changes = sorted(staged.changes.items())
    return canonical.digest([[*name, change.before, change.after] for name, change in changes])


def commit(
    actor: Actor, plan: Plan, *, reason: str, action: str = "", previewed: str | None = None
) -> Event | None:
    """The plan is made under the lock. `previewed` is the fingerprint that the actor saw."""
    return carry_out(actor, plan, reason=reason, action=action, previewed=previewed)[1]


def carry_out(
    actor: Actor, plan: Plan, *, reason: str, action: str = "", previewed: str | None = None
) -> tuple[Staged, Event | None]:
    """As `commit`, giving also what was saved."""
    actor.require(Permission.EDIT)
    with ledger.write(actor, reason) as write:
        base = Snapshot(write.seq - 1)
        edits = plan(base)
        if any(edit.table is SETTINGS for edit in edits):
            actor.require(Permission.MANAGE)
        staged = operations.stage_checked(base, edits)
        if previewed is not None and fingerprint(staged) != previewed:
            raise Overtaken("This is not the change that was previewed, so nothing was saved.")
        return staged, operations.record(write, staged, action)
