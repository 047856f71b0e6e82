"""Undoes a change, as a further version."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from audit import ledger, trail
from audit.actors import Actor, Permission
from audit.files import BlockShelf
from audit.inputs import Change
from audit.models import Event, Version
from audit.snapshots import Snapshot
from imports import operations
from imports.actions.plans import Overtaken, fingerprint
from imports.actions.rows import find
from imports.answers import is_answer
from imports.cautions import spans_of
from imports.checks import MOST_PROBLEMS, refuse_if_unsound
from imports.former_values import UNDONE, undoings, undone_events
from imports.months import restage_month
from imports.staging import Staged
from leafkit.book import READINGS, SETTINGS, TABLES, Row
from leafkit.errors import Code, Problem, Refused
from leafkit.exact import from_millionths
from leafkit.intervals import Intervals
from leafkit.spans import list_spans


@dataclass(frozen=True)
class Reversal:
    """What an undo does to a month of one meter or zone."""

    table: str
    name: str
    direction: str
    month: str
    spans: str
    removed: int  # intervals that are left with no value
    restored: int  # intervals that get their earlier value back
    kwh_now: str  # of those intervals; blank for prices
    kwh_after: str

    def __str__(self) -> str:
        name = f"{self.name}, exported" if self.direction == "received" else self.name
        energy = f"; {self.kwh_now} kWh becomes {self.kwh_after}" if self.kwh_now else ""
        counts = f"{self.removed:,} removed, {self.restored:,} restored"
        return f"{self.table} of {name}, {self.spans}: {counts}{energy}"


class ChangedSince(Refused):
    """These later events, latest first, must be undone before this one."""

    def __init__(self, problems: list[Problem], events: list[int]) -> None:
        super().__init__(problems)
        self.events = events


class UndoPlan:
    """The state that undoing an event would leave. Raises Refused where it cannot be."""

    def __init__(self, base: Snapshot, shelf: BlockShelf, seq: int) -> None:
        self.staged = Staged(base)
        self.reversals: list[Reversal] = []
        versions = list(Version.objects.filter(event_id=seq).order_by("id"))
        if not versions:
            raise Refused(f"Event {seq} changed no input, so there is nothing to undo.")
        self._undone = undone_events()
        self._obstacles: set[int] = set()
        self._later = self._later_versions(seq)
        if by := self._undone.get(seq):
            untouched = all(versions[0].event_id == by for versions in self._later.values())
            state = " What it changed is already as it was before." if untouched else ""
            raise Refused(
                f"Event {seq} was already undone, by event {by}.{state}", code=Code.ALREADY_DONE
            )
        # A later change and its undoing cancel out.
        self._cancelled = self._undone.keys() | {
            undoing for undoing, target in undoings().items() if target > seq
        }
        for column in {TABLES[version.table].key[0] for version in versions}:
            base.expect(column, {version.lead for version in versions})
        for version in versions:
            table = TABLES[version.table]
            if trail.holds_intervals(version):
                row = version.after or version.before or {}
                key = {name: row[name] for name in table.key}
                revise = partial(self._restored, version, key)
                earlier = version.before["block"] if version.before else ""
                restage_month(self.staged, shelf, table, key, revise, earlier=earlier)
            else:
                self._restore_row(version)
        if self._obstacles:
            problems = self.staged.problems[:MOST_PROBLEMS]
            raise ChangedSince(problems, sorted(self._obstacles, reverse=True))
        refuse_if_unsound(self.staged)
        if not self.staged.changes:
            raise Refused(
                f"What event {seq} changed is already as it was before.", code=Code.ALREADY_DONE
            )

    @property
    def rows(self) -> list[Change]:
        """What changes besides readings, prices and remembered answers."""
        return [
            change
            for change in self.staged.changes.values()
            if "block" not in change.table.column
            and not (change.table is SETTINGS and is_answer(change.row["name"]))
        ]

    def _later_versions(self, seq: int) -> dict[tuple[str, str], list[Version]]:
        """Of the event's rows, latest first."""
        undone = Version.objects.filter(event_id=seq)
        later = Version.objects.filter(
            event_id__gt=seq, table__in=undone.values("table"), lead__in=undone.values("lead")
        ).filter(key__in=undone.values("key"))
        by_row: dict[tuple[str, str], list[Version]] = {}
        for version in later.order_by("-id"):
            by_row.setdefault((version.table, version.key), []).append(version)
        return by_row

    def _in_the_way(self, version: Version, touches: Callable[[Version], bool]) -> Version | None:
        """The last change since that still stands."""
        later = self._later.get((version.table, version.key), [])
        standing = (each for each in later if each.event_id not in self._cancelled)
        return next(filter(touches, standing), None)

    def _refuse(self, version: Version, later: Version | None) -> None:
        later = later or self._later[version.table, version.key][0]
        cause = f"{version} was changed again, last by event {later.event_id}: undo that first"
        self.staged.problems.append(Problem(cause))
        self._obstacles.add(later.event_id)

    def _restore_row(self, version: Version) -> None:
        table = TABLES[version.table]
        current = find(self.staged.base, table, version.key)
        if current == version.before:
            return
        later = self._in_the_way(version, lambda each: True)
        if table is SETTINGS and is_answer(version.lead):
            # An answer is not data: one that was given since stays, and stops nothing.
            if current == version.after and not later:
                self.staged.put(Change(table, version.key, current, self._earlier_answer(version)))
        elif later or current != version.after:
            self._refuse(version, later)
        else:
            change = Change(table, version.key, current, version.before)
            self.staged.put(change)
            self.staged.counts[table.name][change.verb] += 1

    def _earlier_answer(self, version: Version) -> Row | None:
        """Never one whose import was undone, which would send the next file wrong again."""
        earlier = trail.history(version.table, version.key).filter(id__lt=version.id).last()
        return None if earlier and earlier.event_id in self._undone else version.before

    def _restored(self, version: Version, key: Row, current: Intervals, block: bytes) -> Intervals:
        """Only the intervals that the version changed go back, so later days of the month stay."""
        replaced, written = trail.interval_differences(version)
        kept = current.take(~current.also_in(written))
        since = kept.take(~kept.also_in(replaced))
        in_the_way = since.take(since.overlapped_by(written) | since.overlapped_by(replaced))
        restored = kept.updated(replaced)
        gone, back = current.differences(restored)

        def touches(later: Version) -> bool:
            sides = trail.interval_differences(later)
            ours = (in_the_way, gone, back)
            return any(side.overlapped_by(intervals).any() for side in sides for intervals in ours)

        later = self._in_the_way(version, touches)
        if later or len(in_the_way):
            self._refuse(version, later)
            return current
        if not (len(gone) or len(back)):
            return current
        self._count(version, key, gone, back)
        return restored

    def _count(self, version: Version, key: Row, gone: Intervals, back: Intervals) -> None:
        removed = int((~gone.overlapped_by(back)).sum())
        self.staged.counts[version.table]["restored"] += len(back)
        self.staged.counts[version.table]["withdrawn"] += removed
        now, after = (
            from_millionths(sum(side.value.tolist())) if version.table == READINGS.name else ""
            for side in (gone, back)
        )
        spans = list_spans(spans_of(gone.updated(back)))
        place = (version.table, version.lead, key.get("direction", ""), key["month"])
        self.reversals.append(Reversal(*place, spans, removed, len(back), now, after))


def _require_event(seq: int) -> None:
    if abs(seq) >= 2**63:
        raise Refused(f"There is no event {seq}.", code=Code.NOT_FOUND)


@contextmanager
def preview(seq: int) -> Iterator[UndoPlan]:
    """Stores nothing. The staged state can be read until the block ends."""
    _require_event(seq)
    with BlockShelf() as shelf:
        yield UndoPlan(Snapshot(ledger.head_seq()), shelf, seq)


def undo(actor: Actor, seq: int, *, reason: str, previewed: str | None = None) -> Event:
    """Restores what the event changed. Refused if any of it has been changed again since.

    `previewed` is the fingerprint of the preview that the actor saw.
    """
    actor.require(Permission.EDIT)
    if not reason.strip():
        raise Refused("Undoing a change needs a reason.", field="reason")
    _require_event(seq)
    settings = Version.objects.filter(event_id=seq, table=SETTINGS.name)
    if not all(map(is_answer, settings.values_list("lead", flat=True))):
        actor.require(Permission.MANAGE)

    def restage(base: Snapshot, shelf: BlockShelf) -> Staged:
        staged = UndoPlan(base, shelf, seq).staged
        if previewed is not None and fingerprint(staged) != previewed:
            raise Overtaken("The record changed after your preview, so nothing was undone.")
        return staged

    event = operations.save_staged(actor, restage, reason=reason, action=UNDONE, undoes=seq)
    assert event, "an undo that changes nothing is refused"
    return event
