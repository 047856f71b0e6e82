"""Takes a change back, as a further version."""

from functools import partial

from audit import trail
from audit.actors import Actor, Permission
from audit.files import BlockShelf
from audit.inputs import Change
from audit.models import Event, Version
from audit.snapshots import Snapshot
from imports import operations
from imports.months import restage_month
from imports.staging import Staged
from leafkit.book import SETTINGS, TABLES
from leafkit.errors import Problem, Refused
from leafkit.intervals import Intervals


def undo(actor: Actor, seq: int, *, reason: str) -> Event:
    """Restores what the event changed. Refused if any of it has been changed again since."""
    actor.require(Permission.EDIT)
    if not reason.strip():
        raise Refused(Problem("Taking a change back needs a reason.", field="reason"))
    versions = list(Version.objects.filter(event_id=seq).order_by("id"))
    if not versions:
        raise Refused(f"Event {seq} changed no input, so there is nothing to take back.")
    if any(v.table == SETTINGS.name and v.lead == operations.SINGLE_PERSON for v in versions):
        actor.require(Permission.MANAGE)

    def restage(base: Snapshot, shelf: BlockShelf) -> Staged:
        staged = Staged(base)
        for column in {TABLES[version.table].key[0] for version in versions}:
            base.expect(column, {version.lead for version in versions})
        for version in versions:
            table = TABLES[version.table]
            if trail.holds_intervals(version):
                row = version.after or version.before or {}
                key = {name: row[name] for name in table.key}
                restage_month(staged, shelf, table, key, partial(_restored, staged, version))
            else:
                _restore_row(staged, version)
        return staged

    event = operations.save_staged(
        actor, restage, reason=reason, action="change.undone", undoes=seq
    )
    if not event:
        raise Refused(f"What event {seq} changed is already as it was before.")
    return event


def _restore_row(staged: Staged, version: Version) -> None:
    table = TABLES[version.table]
    rows = staged.base.rows(table, table.key[0], version.lead)
    current = next((row for row in rows if table.key_of(row) == version.key), None)
    if current == version.before:
        return
    if current != version.after:
        staged.problems.append(_changed_since(version))
        return
    change = Change(table, version.key, current, version.before)
    staged.put(change)
    staged.counts[table.name][change.verb] += 1


def _restored(staged: Staged, version: Version, current: Intervals) -> Intervals:
    """Only the intervals that the version changed go back, so later days of the month stay."""
    replaced, written = trail.interval_differences(version)
    kept = current.take(~current.also_in(written))
    since = kept.take(~kept.also_in(replaced))
    if since.overlapped_by(written).any() or since.overlapped_by(replaced).any():
        staged.problems.append(_changed_since(version))
        return current
    restored = kept.updated(replaced)
    gone, back = current.differences(restored)
    staged.counts[version.table]["restored"] += len(back)
    staged.counts[version.table]["withdrawn"] += int((~gone.overlapped_by(back)).sum())
    return restored if len(gone) or len(back) else current


def _changed_since(version: Version) -> Problem:
    later = trail.history(version.table, version.key).latest("id")
    return Problem(
        f"{version} was changed again, last by event {later.event_id}: take that back first"
    )
