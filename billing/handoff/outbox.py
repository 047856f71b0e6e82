"""What the next bill file would send, hold back and drop."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from audit import bulk
from billing.handoff.doubts import Doubt, doubts_among
from billing.handoff.feed import Change
from billing.handoff.sent import Sent
from billing.models import Result
from billing.models.results import Key
from billing.review import ties
from leafkit.spans import Span


class Sending(NamedTuple):
    """One period's step from what was billed to what is of record. Either may be nothing."""

    reverses: int | None
    bills: int | None
    only_lines: str = ""


class Held(NamedTuple):
    key: Key
    span: Span
    result_id: int | None  # None for a reversal
    doubt: Doubt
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


def outbox() -> Outbox:
    sent = Sent()
    box = Outbox(sent.last.id + 1, sent.last.cursor)
    waiting: dict[Key, list[Change]] = defaultdict(list)
    for change in sent.waiting():
        waiting[change.key].append(change)
        box.cursor = max(box.cursor, change.cursor)
    billed = sent.billed([key for key, changes in waiting.items() if changes[0].replaced_last_day])
    billed.update(_billed_elsewhere(waiting))
    unchanged = set(_as_billed(waiting, billed))
    doubts = doubts_among({key.subject for key in waiting})
    groups = ties.sharing_days({key: _reach(changes) for key, changes in waiting.items()})
    for keys in sorted(groups, key=lambda keys: min(waiting[key][-1].cursor for key in keys)):
        in_doubt = any(key in doubts for key in keys)
        for key in sorted(keys, key=lambda key: not _gives_up_days(waiting[key])):
            *overtaken, last = changes = waiting[key]
            if key in unchanged:
                box.dropped_cursors += (change.cursor for change in changes)
            elif in_doubt:
                span = Span.of_days(key.first_day, last.last_day or _reach(changes))
                doubt = doubts.get(key, Doubt.TIED)
                box.held.append(Held(key, span, last.result_id, doubt, billed.get(key)))
                box.held_cursors += (change.cursor for change in changes)
            else:
                box.sending.append(Sending(billed.get(key), last.result_id, last.only_lines))
                box.dropped_cursors += (change.cursor for change in overtaken)
    return box


def _billed_elsewhere(waiting: dict[Key, list[Change]]) -> Iterator[tuple[Key, int]]:
    """Periods for which another system's figures are still to be reversed, with their id."""
    for key, changes in waiting.items():
        # Its rows may have changed after a revocation, so the last one counts.
        ids = [own.replaced_billed for own in changes if own.replaced_billed or own.undone]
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


def _reach(changes: list[Change]) -> date:
    """The last day that any of these versions bills."""
    days = (day for change in changes for day in (change.last_day, change.replaced_last_day))
    return max(filter(None, days), default=changes[0].key.first_day)


def _gives_up_days(changes: list[Change]) -> bool:
    return (changes[0].replaced_last_day or date.min) > (changes[-1].last_day or date.min)
