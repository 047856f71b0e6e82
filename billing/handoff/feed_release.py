"""Gives changes their place in the feed, when a client first asks for them.

A change whose figure is held gets none until that clears, so its cursor lies ahead of every client.
If other figures are approved meanwhile, they take its place.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Max, Q, QuerySet

from audit import breaks, bulk, ledger
from audit.actors import Actor
from audit.log import witness
from audit.models import Event, Version
from billing.handoff.withholding import held_reasons
from billing.issued import feed
from billing.models import BillFile, FeedItem, FeedWithholding, Result, Review
from billing.models.results import Key
from billing.records import linked_periods

# No moved read date links periods that lie further apart.
_FURTHEST_LINK = timedelta(days=366)


class _Step(NamedTuple):
    """A change that has no place in the feed yet."""

    id: int
    revokes: int | None
    carried_from: int | None
    same_bill: bool | None
    was_withheld: int | None
    last_day: date
    replaced_last_day: date | None

    @property
    def reach(self) -> date:
        return max(self.last_day, self.replaced_last_day or date.min)


class _Ready(NamedTuple):
    place: int  # in the order of the feed
    item: FeedItem
    overtaken: list[int]


@dataclass
class _Plan:
    giving: list[_Ready] = field(default_factory=list)
    dropping: list[int] = field(default_factory=list)
    withholding: list[int] = field(default_factory=list)
    has_more: bool = False

    @property
    def is_empty(self) -> bool:
        return not (self.giving or self.dropping or self.withholding)


def release(actor: Actor, wanted: Q, most: int) -> bool:
    """Places up to `most` of the reviews that are wanted. True if more could follow."""
    seen, plan = _last_writes(), _plan(wanted, most)
    if plan.is_empty:
        return plan.has_more
    with ledger.write(actor) as write:
        # Planned without the lock, and again under it only if the record has moved meanwhile.
        if _last_writes() != seen and (plan := _plan(wanted, most)).is_empty:
            return plan.has_more
        last = FeedItem.objects.aggregate(last=Max("cursor"))["last"] or 0
        cursor = max([last, *breaks.floors()])
        dropped = list(plan.dropping)
        for ready in plan.giving:
            ready.item.cursor = cursor = max(cursor + 1, ready.item.review_id)
            dropped += ready.overtaken
        items = [ready.item for ready in plan.giving]
        items += (FeedItem(review_id=review_id) for review_id in dropped)
        for item in items:
            item.event_id = write.seq
        bulk.insert(items)
        bulk.insert([FeedWithholding(review_id=id, event_id=write.seq) for id in plan.withholding])
        counts = f"{len(plan.giving):,} given out, {len(plan.withholding):,} withheld"
        digest = feed.seal_of(items, plan.withholding)
        write.record(feed.ADVANCED, f"Changes in the feed: {counts}", cursor=cursor, digest=digest)
    witness.remember()
    return plan.has_more


def _last_writes() -> tuple[object, ...]:
    advanced = Event.objects.filter(action=feed.ADVANCED).aggregate(Max("seq"))
    return (advanced, *ledger.last_writes(Version, Result, Review, BillFile))


def _plan(wanted: Q, most: int) -> _Plan:
    waiting = feed.reviews().filter(feed_item=None)
    asked = waiting.filter(wanted).values_list("id", "result__subject", "result__last_day")
    plan, planned, asked_ids = _Plan(), set[Key](), set[int]()
    groups: list[list[_Ready]] = []
    chosen: list[_Ready] = []
    while len(chosen) <= most:
        after = max(asked_ids, default=0)
        if not (rows := list(asked.filter(id__gt=after)[: min(2 * most + 50, bulk.IN_LIST)])):
            break
        ids, subjects, last_days = zip(*rows, strict=True)
        asked_ids.update(ids)
        near = waiting.filter(
            result__subject__in=set(subjects),
            result__first_day__lte=max(last_days) + _FURTHEST_LINK,
        )
        steps = {key: of_period for key, of_period in _steps(near).items() if key not in planned}
        planned.update(steps)
        groups += _ready_groups(steps, plan)
        chosen = [ready for group in groups for ready in group if ready.item.review_id in asked_ids]
    chosen.sort(key=lambda ready: ready.place)
    plan.has_more, places = len(chosen) > most, {ready.place for ready in chosen[:most]}
    for group in groups:
        # What came before it in the same days goes too, though this client's filter leaves it out.
        last = max((ready.place for ready in group if ready.place in places), default=0)
        plan.giving += (ready for ready in group if ready.place <= last)
    plan.giving.sort(key=lambda ready: ready.place)
    return plan


def _steps(reviews: QuerySet[Review]) -> dict[Key, list[_Step]]:
    """Each period's, oldest first."""
    by_period = defaultdict(list)
    for subject, rule, first_day, *row in reviews.order_by().values_list(
        *(f"result__{name}" for name in Key._fields),
        *("id", "revokes", "carried_from", "same_bill", "withholding"),
        *("result__last_day", "replaces__last_day"),
    ):
        by_period[Key(subject, rule, first_day)].append(_Step(*row))
    return {key: sorted(steps) for key, steps in by_period.items()}


def _ready_groups(steps: dict[Key, list[_Step]], plan: _Plan) -> Iterator[list[_Ready]]:
    """For each set of periods that share days, what may be given."""
    why_held = held_reasons({key.subject for key in steps})
    reaches = {key: max(step.reach for step in of_period) for key, of_period in steps.items()}
    for keys in linked_periods.sharing_days(reaches):
        is_held = any(key in why_held for key in keys)
        yield [ready for key in keys for ready in _ready(steps[key], is_held, plan)]


def _ready(steps: list[_Step], is_held: bool, plan: _Plan) -> Iterator[_Ready]:
    """What may be given of one period's steps. The plan gets the rest."""
    revoked = {step.revokes for step in steps} & {step.id for step in steps}
    undone = {step.id for step in steps if revoked & {step.id, step.revokes, step.carried_from}}
    if was_withheld := any(step.was_withheld for step in steps):
        plan.dropping += undone
        steps = [step for step in steps if step.id not in undone]
    # A revocation leaves its period waiting for review, and must reach the client even so.
    end = max((place for place, step in enumerate(steps, 1) if step.revokes), default=0)
    if any(not (step.id in undone or step.revokes or step.carried_from) for step in steps[:end]):
        end = 0
    yield from map(_as_it_is, steps[:end])
    steps = steps[end:]
    billing = [step for step in steps if not (step.carried_from or step.same_bill)]
    if is_held:
        plan.withholding += (step.id for step in steps if not step.was_withheld)
    elif was_withheld and len(billing) > 1:
        end = steps.index(billing[-1]) + 1
        yield from _netted(steps[:end], plan)
        yield from map(_as_it_is, steps[end:])
    else:
        yield from map(_as_it_is, steps)


def _as_it_is(step: _Step) -> _Ready:
    return _Ready(step.id, FeedItem(review_id=step.id), [])


def _netted(steps: list[_Step], plan: _Plan) -> Iterator[_Ready]:
    """One change, from what the client has to the last of these."""
    ids = [step.id for step in steps]
    reviews = Review.objects.select_related("result", "replaces").in_bulk([ids[0], ids[-1]])
    before, after = reviews[ids[0]].replaced_figures, reviews[ids[-1]].figures
    if after.is_void and (not before or before.is_void):
        plan.dropping += ids
        return
    is_same = after.same_bill_as(before) and not (before and before.is_billed)
    item = FeedItem(review_id=ids[-1], since_id=ids[0], same_bill=is_same)
    yield _Ready(ids[0] if linked_periods.gives_up_days(before, after) else ids[-1], item, ids[:-1])
