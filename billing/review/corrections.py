"""The rebills that wait, gathered by the correction that caused them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet

from audit.bulk import among
from audit.memo import cached_until_written
from audit.models import Event, Version
from billing.computing import staleness
from billing.computing.differences import Difference, PeriodChange, Total
from billing.models import Decision, Result, Review, Standing, State
from billing.models.results import Key
from billing.queries.rebills import of_approving
from billing.records import linked_periods
from billing.records.linked_periods import UndecidedPeriod
from leafkit.errors import Code, Refused


@dataclass(frozen=True)
class Correction:
    # The changes of inputs behind it, oldest first. Where there is none, the run that computed it.
    events: list[Event]
    # With the first bills that are linked to its rebills, which an approval must take too.
    difference: Difference
    # The versions of inputs, within those events, that reach the rebills.
    input_ids: list[int]
    # Results that were waived, and are linked to one that waits. Only an approval takes them.
    waived: frozenset[int]

    @property
    def id(self) -> int:
        return self.events[0].seq

    @property
    def result_ids(self) -> list[int]:
        return [result.id for _, result in self.difference.versions]

    @property
    def rebills(self) -> list[PeriodChange]:
        return [period for period in self.difference.periods if not period.is_first_bill]

    @property
    def totals(self) -> list[Total]:
        return self.difference.totals


def waiting() -> list[Correction]:
    """Oldest first. Changes that share a rebill make one correction, so none is counted twice."""
    if not _rebilled().exists():
        return []
    return _waiting(staleness.outstanding().stale)


@cached_until_written(Result, Review, Version)
def _waiting(stale: frozenset[int]) -> list[Correction]:
    standings, groups = _undecided(stale)
    whole = of_approving(standings)
    inputs, recomputed = whole.causes, dict[str, int]()
    causes: dict[int, set[int]] = {}
    for _, result in sorted(whole.versions, key=lambda pair: pair[1].id):
        linked = (version for period in groups[result.id] for version in inputs[period.latest_id])
        causes[result.id] = {version.event_id for version in linked} or {
            recomputed.setdefault(result.rule, result.event_id)
        }
    together = gathered(causes.values())
    events = Event.objects.filter(among(together, "seq")).in_bulk()
    waived = frozenset(row.latest_id for row in standings if row.state == State.WAIVED)
    places = defaultdict(list)
    for place, (_, result) in enumerate(whole.versions):
        places[together[min(causes[result.id])]].append(place)
    corrections = []
    for numbers in sorted(places, key=min):
        versions = [whole.versions[place] for place in places[numbers]]
        difference = Difference([whole.periods[place] for place in places[numbers]], versions)
        input_ids = sorted({version.id for _, result in versions for version in inputs[result.id]})
        changes = [events[seq] for seq in sorted(numbers)]
        corrections.append(Correction(changes, difference, input_ids, waived))
    return corrections


def find(event: int) -> Correction:
    """By the number of any of its events."""
    for correction in waiting():
        if any(cause.seq == event for cause in correction.events):
            return correction
    cause = f"No rebill that event {event} caused waits for review."
    raise Refused(cause, field="correction", code=Code.NOT_FOUND)


def seen_results(event: int, seen: int | None = None, decision: str = "approved") -> list[int]:
    """The ids of the rebills to be so decided. Refused if one was computed after event `seen`."""
    approving = decision == Decision.APPROVED
    chosen = find(event)
    versions = chosen.difference.versions
    results = [result for _, result in versions if approving or result.id not in chosen.waived]
    if seen is not None and any(result.event_id > seen for result in results):
        cause = "More has been computed for this correction since you looked. Look at it again."
        raise Refused(cause, field="seen", code=Code.CHANGED_SINCE)
    return [result.id for result in results]


def _rebilled() -> QuerySet[Standing]:
    """The billed periods that wait, or that a period which waits may be linked to."""
    waiting = Standing.objects.filter(state=State.PENDING).values("subject")
    return Standing.objects.filter(
        state__in=[State.PENDING, State.WAIVED], record__isnull=False, subject__in=waiting
    )


def _undecided(stale: frozenset[int]) -> tuple[list[Standing], dict[int, list[UndecidedPeriod]]]:
    """The rebills that wait and are up to date, and by their ids, those decided with each."""
    rebilled = set(_rebilled().values_list("subject", flat=True))
    groups = {
        result_id: group
        for result_id, group in linked_periods.groups_among(rebilled).items()
        if any(period.record for period in group)
        and any(period.state == State.PENDING and period.latest_id not in stale for period in group)
    }
    rows = Standing.objects.filter(among(groups, "latest_id")).select_related("latest", "record")
    rows = rows.filter(state__in=[State.PENDING, State.WAIVED]).order_by(*Key._fields)
    return [standing for standing in rows if standing.latest_id not in stale], groups


def gathered(causes: Iterable[set[int]]) -> dict[int, frozenset[int]]:
    """By event, it and all that share a rebill with it, directly or through others."""
    by_event: dict[int, frozenset[int]] = {}
    for events in set(map(frozenset, causes)):
        whole = events.union(*(by_event.get(seq, ()) for seq in events))
        by_event |= dict.fromkeys(whole, whole)
    return by_event
