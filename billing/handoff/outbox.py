"""What the next bill file would send, hold back and drop."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from audit import bulk
from billing.exceptions.causes import OpenCause, gathered
from billing.handoff.withholding import HeldReason, held_reasons, stopping
from billing.issued import recovered_bills
from billing.issued.bill_file_format import Posting
from billing.issued.feed import Change
from billing.issued.recovered_bills import Compared, Likeness
from billing.issued.sent import Sent
from billing.models import Result
from billing.models.results import Key
from billing.records import linked_periods
from leafkit.spans import Span


class Sending(NamedTuple):
    """One period's step from what was billed to what is in effect. Either may be nothing."""

    reverses: int | None
    bills: int | None
    only_lines: str = ""
    # In the place of `reverses`, where a file of lost days billed it.
    reverses_lost: Posting | None = None


class Held(NamedTuple):
    key: Key
    span: Span
    result_id: int | None  # None for a reversal
    reason: HeldReason
    reverses: int | None = None


@dataclass
class Outbox:
    number: int  # of the file
    cursor: int  # at which it would end
    sending: list[Sending] = field(default_factory=list)
    held: list[Held] = field(default_factory=list)
    held_cursors: list[int] = field(default_factory=list)
    # Changes that a later one overtook before they were sent.
    dropped_cursors: list[int] = field(default_factory=list)
    # The periods that it takes over from files of lost days.
    replaced: list[recovered_bills.SentPeriod] = field(default_factory=list)


class _Move(NamedTuple):
    """What one period needs, if it may go."""

    sending: Sending | None  # None where it stands as it was billed
    last_day: date | None  # of what it bills
    reach: date  # the last day that any of its versions bills
    gives_up_days: bool


def outbox(sent: Sent | None = None) -> Outbox:
    sent = sent or Sent()
    box = Outbox(sent.last.id + 1, sent.last.cursor)
    waiting: dict[Key, list[Change]] = defaultdict(list)
    for change in sent.waiting():
        waiting[change.key].append(change)
        box.cursor = max(box.cursor, change.cursor)
    billed = sent.billed([key for key, changes in waiting.items() if changes[0].replaced_last_day])
    billed.update(_billed_elsewhere(waiting))
    unchanged = set(_as_billed(waiting, billed))
    moves = {
        key: _move(changes, billed.get(key), key in unchanged) for key, changes in waiting.items()
    }
    lost = recovered_bills.compared()
    for key, compared in lost.items():
        if key in waiting or compared.likeness is not Likeness.SAME:
            moves[key] = _move_from_lost(compared)
    why_held = held_reasons({key.subject for key in moves}, sent)
    cursors = {key: [change.cursor for change in waiting.get(key, ())] for key in moves}
    groups = linked_periods.sharing_days({key: move.reach for key, move in moves.items()})
    for keys in sorted(groups, key=lambda keys: min(cursors[key][-1:] for key in keys)):
        is_held = any(key in why_held for key in keys)
        for key in sorted(keys, key=lambda key: not moves[key].gives_up_days):
            sending, last_day, reach, _ = moves[key]
            if not sending:
                box.dropped_cursors += cursors[key]
            elif is_held:
                span = Span.of_days(key.first_day, last_day or reach)
                reason = why_held.get(key, HeldReason.TIED)
                box.held.append(Held(key, span, sending.bills, reason, sending.reverses))
                box.held_cursors += cursors[key]
            else:
                box.sending.append(sending)
                box.dropped_cursors += cursors[key][:-1]
                box.replaced += [lost[key].period] if key in lost else []
    return box


def exceptions_holding(box: Outbox) -> list[OpenCause]:
    """What a reviewer would have to accept for the next bill file to send more."""
    subjects = {held.key.subject for held in box.held if held.reason is HeldReason.EXCEPTION}
    return list(gathered(stopping(subjects, Sent()))) if subjects else []


def _move(changes: list[Change], billed: int | None, is_unchanged: bool) -> _Move:
    first, last = changes[0], changes[-1]
    days = (day for change in changes for day in (change.last_day, change.replaced_last_day))
    return _Move(
        None if is_unchanged else Sending(billed, last.result_id, last.only_lines),
        last.last_day,
        max(filter(None, days), default=first.key.first_day),
        (first.replaced_last_day or date.min) > (last.last_day or date.min),
    )


def _move_from_lost(compared: Compared) -> _Move:
    period, record, likeness = compared
    sending = Sending(
        None, record.id if record else None, record.only_lines if record else "", period.billed
    )
    last_day = record.last_day if record else date.min
    return _Move(
        None if likeness is Likeness.SAME else sending,
        record.last_day if record else None,
        max(period.last_day, last_day),
        bool(period.billed and period.billed.last_day > last_day),
    )


def _billed_elsewhere(waiting: dict[Key, list[Change]]) -> Iterator[tuple[Key, int]]:
    """Periods for which another system's figures are still to be reversed, with their id."""
    for key, changes in waiting.items():
        # Its rows may have changed after a revocation, so the last one counts.
        ids = [
            change.replaced_billed for change in changes if change.replaced_billed or change.undone
        ]
        if ids and ids[-1]:
            yield key, ids[-1]


def _as_billed(waiting: dict[Key, list[Change]], billed: dict[Key, int]) -> Iterator[Key]:
    """The periods whose changes cancel out."""
    pairs = {}
    for key, changes in waiting.items():
        before, after = billed.get(key), changes[-1].result_id
        if changes[-1].undone or not (before or after):
            yield key
        elif before and after and len(changes) > 1:
            pairs[key] = (before, after)
    for keys in bulk.chunks(pairs):
        results = Result.objects.in_bulk([result_id for key in keys for result_id in pairs[key]])
        for key in keys:
            before, after = pairs[key]
            only = waiting[key][-1].only_lines
            if results[after].limited_to(only).same_bill_as(results[before].limited_to(only)):
                yield key
