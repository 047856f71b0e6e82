"""A reviewer fixes a capability year's responsibilities as tags."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from audit import canonical, ledger
from audit.actors import Actor
from audit.models import Version
from audit.snapshots import Snapshot
from billing.computing.capacity_year import CapacityState, CapacityYear, Responsibility, shown_kw
from billing.models import Establishment
from billing.models.reviews import ESTABLISHED
from billing.review import policies
from billing.review.own_work import own_inputs
from imports import operations
from imports.staging import Edit
from leafkit.book import TAGS
from leafkit.errors import Code, Problem, Refused
from leafkit.words import counted


class Established(NamedTuple):
    accounts: list[str]
    left: dict[str, str]  # by account, why it was not


def establish(
    actor: Actor,
    year: int,
    accounts: Collection[str] = (),
    *,
    reason: str,
    shown_at: int | None = None,
) -> Established:
    """All that are proposed, or these. `shown_at` is the event as of which the list was shown.

    A figure with an exception is established only by name.
    """
    _require_reviewer(actor, reason)
    while True:
        # Worked out without the lock, and again if an input that it read has changed meanwhile.
        capacity = CapacityYear(year)
        refs = _refs(capacity, accounts) or None
        listed, seen = capacity.responsibilities(refs), _shown(capacity, refs, shown_at)
        findings = {item.ref: item.finding for item in listed if item.finding and item.kw}
        sources = capacity.sources(findings)
        entered = own_inputs(actor, [version for used in sources.values() for version in used])
        alone = bool(operations.setting(operations.SINGLE_PERSON))
        rows, left = [], {}
        for item in listed:
            if item.state is CapacityState.ESTABLISHED:
                continue
            is_own = any(version.id in entered for version in sources.get(item.ref, ()))
            if why := _objection(item, bool(accounts), seen):
                left[item.account] = why
            elif is_own and not alone:
                left[item.account] = (
                    f"{actor.name} entered one of its inputs, so another reviewer must decide."
                )
            else:
                working = findings[item.ref].working(sources[item.ref])
                working["seq"] = capacity.snapshot.seq
                rows.append(
                    Establishment(
                        account=item.ref,
                        year=year,
                        kw=item.kw,
                        basis=item.basis,
                        working_json=canonical.to_json(working),
                        own_work=is_own or None,
                    )
                )
        with ledger.write(actor, reason) as write:
            if not capacity.snapshot.is_overtaken():
                _store(write, year, rows)
                return Established([capacity.numbers.current(row.account) for row in rows], left)


def keep(
    actor: Actor, year: int, accounts: Collection[str], *, reason: str, shown_at: int | None = None
) -> list[str]:
    """Lets established figures stand against later data, which takes them off the to-do list."""
    _require_reviewer(actor, reason)
    with ledger.write(actor, reason) as write:
        capacity = CapacityYear(year, write.seq - 1)
        moved = capacity.moved(_refs(capacity, accounts) or None)
        if not moved:
            raise Refused("Later data gives no other figure, so there is nothing to keep.")
        if shown_at is not None:
            shown = CapacityYear(year, min(shown_at, write.seq - 1))
            if any(
                ref not in shown.tags or shown_kw(shown.find(ref).kw) != shown_kw(kw)
                for ref, kw in moved.items()
            ):
                raise Refused(
                    "Nothing was kept, since the list has changed. Look at it again.",
                    code=Code.CHANGED_SINCE,
                )
        rows = [capacity.establishments[ref] for ref in moved]
        for row in rows:
            row.pk, row.kept_against = None, moved[row.account]
        write.seal(rows)
        summary = f"Capacity for {year} kept against later data: {counted(len(rows), 'account')}"
        write.record("capacity.kept", summary, year=year)
    return list(map(capacity.numbers.current, moved))


def _require_reviewer(actor: Actor, reason: str) -> None:
    policies.require_reviewer(actor)
    if not reason.strip():
        raise Refused("Give the reason.", field="reason")


def _refs(capacity: CapacityYear, accounts: Collection[str]) -> set[str]:
    unknown = [name for name in accounts if capacity.numbers.ref(name) not in capacity.enrolled]
    if unknown:
        raise Refused(
            Problem(f"Account {name} has no capacity responsibility in {capacity.year}.")
            for name in unknown
        )
    return set(map(capacity.numbers.ref, accounts))


def _shown(now: CapacityYear, refs: set[str] | None, shown_at: int | None) -> dict[str, str] | None:
    """By account, the kW that the reviewer saw. None if no input has changed since."""
    seq = now.snapshot.seq if shown_at is None else min(shown_at, now.snapshot.seq)
    if not Version.objects.filter(event_id__gt=seq, event_id__lte=now.snapshot.seq).exists():
        return None
    return {item.account: item.kw for item in CapacityYear(now.year, seq).responsibilities(refs)}


def _objection(item: Responsibility, is_named: bool, seen: Mapping[str, str] | None) -> str:
    if item.state is CapacityState.MISSING:
        return item.note
    if seen is not None and seen.get(item.account) != item.kw:
        return f"It is now {shown_kw(item.kw)} kW, which is not what you were shown."
    if item.note and not is_named:
        return f"{item.note} Correct that, or establish this account by itself."
    return ""


def _store(write: ledger.Write, year: int, rows: list[Establishment]) -> None:
    if not rows:
        return
    edits = [
        Edit(TAGS, {"account": row.account, "capability_year": str(year), "kw": row.kw})
        for row in rows
    ]
    staged = operations.stage_checked(Snapshot(write.seq - 1), edits)
    write.seal(rows)
    operations.record(write, staged, ESTABLISHED, year=year)
