"""The back-billing limits: which rebills reach too far back, and by when a back-bill is due."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from itertools import islice
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone

from audit import bulk
from audit.bulk import among
from audit.memo import cached_until_written
from audit.models import Event, Version
from billing.computing.differences import Difference, between
from billing.computing.planning import today
from billing.models import Result, Review, Standing, State
from billing.models.results import Key
from billing.queries.rebills import of_approving
from billing.records import linked_periods
from billing.records.billed_versions import first_figures
from leafkit.policies import BACKBILL_MONTHS, REFUND_MONTHS
from leafkit.spans import months_before
from leafkit.words import day_in_words
from tariffs.rules import all_rules

# 16 NYCRR 13.9(b) allows this long from finding an error to sending its back-bill.
_MONTHS_FROM_DISCOVERY = 6
_UNDECIDED = Q(state__in=[State.PENDING, State.REJECTED, State.WAIVED])


class Limit(NamedTuple):
    policy: str
    months: int

    def __str__(self) -> str:
        return f"{self.policy} {self.months}"

    @property
    def text(self) -> str:
        way = "against the customer" if self.policy == BACKBILL_MONTHS.name else "as a refund"
        age = f"{self.months} month{'s' * (self.months != 1)}"
        return f"It rebills {way} a period that began over {age} ago ({self.policy})."


class Deadline(NamedTuple):
    """By when a back-bill that waits must be sent."""

    found: date  # when the first change behind it was entered

    @property
    def day(self) -> date:
        return months_before(self.found, -_MONTHS_FROM_DISCOVERY)

    @property
    def text(self) -> str:
        tense = "was" if self.day < today() else "is"
        return (
            f"This back-bill's deadline {tense} {day_in_words(self.day)}, "
            f"six months after the error was found on {day_in_words(self.found)}."
        )


def passed(
    subjects: Collection[str], on_file: Mapping[str, str], picked: Collection[int] = ()
) -> dict[int, Limit]:
    """By the id of each undecided version of these subjects, the limit that approval would pass.

    A first difference from what another system billed counts only if its id is `picked`.
    """
    months = {
        policy.name: value
        for policy in (BACKBILL_MONTHS, REFUND_MONTHS)
        if (value := policy.value_in(on_file)) is not None
    }
    earliest = {name: months_before(today(), count) for name, count in months.items()}
    picked_out = Q(among(picked, "latest_id"), state=State.BILLED)
    undecided = Standing.objects.filter(_UNDECIDED | picked_out if picked else _UNDECIDED)
    old = _subjects(undecided.filter(first_day__lt=max(earliest.values()))) & set(subjects)
    rebilled = old and old & _subjects(undecided.filter(record__isnull=False))
    return {
        standing.latest_id: Limit(policy, months[policy])
        for group, policy in _rebills(undecided, rebilled)
        if policy in months
        for standing in group
        if standing.first_day < earliest[policy]
    }


@cached_until_written(Result, Review, Version)
def deadlines() -> dict[int, Deadline]:
    """By the id of each back-bill that is neither approved nor waived."""
    undecided = Standing.objects.filter(_UNDECIDED)
    waiting = _subjects(undecided.exclude(state=State.WAIVED).filter(record__isnull=False))
    rebills = _rebills(undecided, waiting)
    groups = (group for group, policy in rebills if policy == BACKBILL_MONTHS.name)
    firsts: dict[int, int] = {}
    for chunk in bulk.chunks(groups):
        versions = [(standing.record, standing.latest) for group in chunk for standing in group]
        causes = Difference([], versions).causes
        for group in chunk:
            # With no change of an input, as after a corrected rule, it was found by the run.
            seqs = [standing.latest.event_id for standing in group]
            seqs += (cause.event_id for row in group for cause in causes.get(row.latest_id, ()))
            firsts |= {row.latest_id: min(seqs) for row in group if row.state != State.WAIVED}
    times = dict(Event.objects.filter(among(set(firsts.values()), "seq")).values_list("seq", "at"))
    return {
        result_id: Deadline(timezone.localdate(times[seq])) for result_id, seq in firsts.items()
    }


def _subjects(standings: QuerySet[Standing]) -> set[str]:
    return set(standings.values_list("subject", flat=True))


def _rebills(
    undecided: QuerySet[Standing], subjects: Collection[str]
) -> Iterator[tuple[list[Standing], str]]:
    """Each group of linked periods, and the policy that limits their rebill."""
    for chunk in bulk.chunks(subjects):
        standings = undecided.filter(subject__in=chunk).select_related("latest", "record")
        by_key = {Key.of(standing): standing for standing in standings}
        last_days = {
            key: max(version.last_day for version in (standing.latest, standing.record) if version)
            for key, standing in by_key.items()
        }
        linked = ([by_key[key] for key in keys] for keys in linked_periods.sharing_days(last_days))
        groups = list(filter(_is_rebill, linked))
        periods = iter(of_approving(standing for group in groups for standing in group).periods)
        for group in groups:
            is_refund = _is_refund(group, Difference(list(islice(periods, len(group)))))
            yield group, (REFUND_MONTHS if is_refund else BACKBILL_MONTHS).name


def _is_rebill(group: list[Standing]) -> bool:
    """A statement bills nobody."""
    rule = all_rules().get(group[0].rule)
    return (
        bool(rule and not rule.filed)
        and any(standing.has_bill for standing in group)
        and not all(row.latest_figures.same_bill_as(row.record_figures) for row in group)
    )


def _is_refund(group: list[Standing], difference: Difference) -> bool:
    """Where another system billed no customer's line, our first figures tell the direction."""
    if not difference.effects and any(standing.only_lines for standing in group):
        first = first_figures([each for each in group if each.record and each.record.is_billed])
        versions = [(first.get(Key.of(each), each.record), each.latest) for each in group]
        first_bills = {period.result_id or 0 for period in difference.first_bills}
        difference = between(versions, first_bills)
    return difference.is_refund
