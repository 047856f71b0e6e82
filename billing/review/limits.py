"""The back-billing limits: which rebills reach further back than a policy allows."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import NamedTuple

from django.db.models import Q

from audit import bulk
from billing.computing.planning import today
from billing.history.covering import first_figures
from billing.models import Result, Standing, State
from billing.models.results import Key, named_lines
from billing.reports.queries import among
from billing.review import ties
from leafkit.policies import BACKBILL_MONTHS, REFUND_MONTHS
from leafkit.spans import months_before
from tariffs.rules import all_rules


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
    if not months:
        return {}
    earliest = {name: months_before(today(), count) for name, count in months.items()}
    waiting = Q(state__in=[State.PENDING, State.REJECTED, State.WAIVED])
    undecided = Standing.objects.filter(
        waiting | Q(among(picked, "latest_id"), state=State.BILLED) if picked else waiting
    )
    old = undecided.filter(first_day__lt=max(earliest.values())).values_list("subject", flat=True)
    found: dict[int, Limit] = {}
    for chunk in bulk.chunks(set(old) & set(subjects)):
        standings = undecided.filter(subject__in=chunk).select_related("latest", "record")
        for group in _redrawn_together(list(standings)):
            if (policy := _policy_for(group)) in months:
                beyond = (own.latest_id for own in group if own.first_day < earliest[policy])
                found |= dict.fromkeys(beyond, Limit(policy, months[policy]))
    return found


def _redrawn_together(standings: list[Standing]) -> list[list[Standing]]:
    by_key = {Key.of(own.latest): own for own in standings}
    last_days = {
        key: max(version.last_day for version in (own.latest, own.record) if version)
        for key, own in by_key.items()
    }
    return [[by_key[key] for key in keys] for keys in ties.sharing_days(last_days)]


def _policy_for(group: list[Standing]) -> str:
    """Blank where nobody is rebilled. Days that only pass between periods are no refund."""
    rule = all_rules().get(group[0].rule)
    if not (rule and rule.customer_line):
        return ""
    if not any(own.record and not own.record.is_void for own in group):
        return ""
    if all(own.latest_figures.same_bill_as(own.record_figures) for own in group):
        return ""
    line = rule.customer_line
    # Where the other system's figures lack the line, our own first figures tell the direction.
    billed = [own for own in group if own.record and own.record.is_billed]
    first = first_figures([own for own in billed if ("", line) not in named_lines(own.only_lines)])
    before = (first.get(Key.of(own), own.record) for own in group)
    change = sum(_value(own.latest, line) for own in group) - sum(
        _value(own, line) for own in before
    )
    return REFUND_MONTHS.name if change < 0 else BACKBILL_MONTHS.name


def _value(result: Result | None, name: str) -> Fraction:
    """A version that lacks the line bills nothing by it."""
    lines = result.lines if result else []
    return sum((Fraction(line.value) for line in lines if line.name == name), Fraction(0))
