"""Rebills: how each approval changed what was already billed."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import F, Q, QuerySet

from accounts.numbers import Numbers
from audit import bulk
from audit.bulk import among
from billing.computing.differences import ChangedLine, Difference, PeriodChange, between
from billing.models import Review, Standing
from billing.models.reviews import NOT_CARRIED, approvals_in_force
from billing.queries.approvals import in_order
from billing.queries.period_filter import of_customer
from billing.records.billed_versions import lines_taken_over
from billing.records.lines import Catalogue
from billing.records.linked_periods import gives_up_days
from leafkit.outcome import Status
from leafkit.spans import NEW_YORK, Span, moment_of, month_of, months_before

# New York's backbilling rule makes a utility justify a rebill that reaches back further.
BACKBILLING_MONTHS = 24


@dataclass(frozen=True)
class Adjustment:
    review: Review
    period: PeriodChange

    @property
    def month(self) -> str:
        """In which it was approved."""
        return month_of(_day_of(self.review))

    @property
    def over_24_months(self) -> bool:
        return reaches_far_back(self.review)

    @property
    def changes(self) -> list[ChangedLine]:
        return self.period.changes


def _day_of(review: Review) -> date:
    return review.event.at.astimezone(NEW_YORK).date()


def reaches_far_back(review: Review) -> bool:
    return review.result.first_day < months_before(_day_of(review), BACKBILLING_MONTHS)


def adjustments(reviews: Iterable[Review]) -> Iterator[Adjustment]:
    catalogue = Catalogue()
    for chunk in bulk.chunks(reviews):
        yield from map(Adjustment, chunk, of_approvals(chunk, catalogue).periods)


def of_approvals(reviews: Iterable[Review], catalogue: Catalogue | None = None) -> Difference:
    """What these approvals of rebills changed."""
    versions = ((review.replaced_figures, review.figures) for review in reviews)
    return between(versions, catalogue=catalogue)


def of_approving(standings: Iterable[Standing]) -> Difference:
    """What approving their latest versions would change. Give linked periods together."""
    standings = list(standings)
    taken_over, versions = lines_taken_over(standings), []
    for standing in standings:
        only_lines = standing.only_lines or taken_over.get(standing.latest_id, "")
        versions.append((standing.record_figures, standing.latest.limited_to(only_lines)))
    return between(versions, _first_bills(standings))


def _first_bills(standings: list[Standing]) -> set[int]:
    """The ids of the latest versions that `rebills` would not list, once approved."""
    first = {standing.latest_id for standing in standings if not standing.record_id}
    unbilled = {standing.subject for standing in standings if not standing.record_id}
    for subjects in map(set, bulk.chunks(unbilled)):
        tried = [standing for standing in standings if standing.subject in subjects]
        tried.sort(key=lambda standing: not gives_up_days(standing.record, standing.latest))
        made = approvals().filter(result__subject__in=subjects)
        listed = in_order(made, [standing.latest for standing in tried])
        first -= {approved.result_id for approved in listed if approved.is_rebill}
    return first


def approvals(seq: int | None = None) -> QuerySet[Review]:
    """Each change to the figures in effect, in order: not those carried forward or revoked."""
    made = approvals_in_force(seq).filter(NOT_CARRIED)
    return made.select_related("event", "result", "replaces").order_by("id")


def _taking_over_days(made: QuerySet[Review]) -> list[int]:
    """The first approvals of periods whose days another period had billed."""
    # No day is billed twice, so that other period must have given its days up.
    giving_up = Q(result__status=Status.VOID) | Q(result__last_day__lt=F("replaces__last_day"))
    rebilled = made.filter(replaces__isnull=False).order_by()
    subjects = set(rebilled.filter(giving_up).values_list("result__subject", flat=True))
    return [
        approved.review_id
        for chunk in bulk.chunks(subjects)
        for approved in in_order(made.filter(result__subject__in=chunk))
        if approved.is_rebill and not approved.before
    ]


def rebills(
    *,
    account: str = "",
    customer: str = "",
    rule: str = "",
    month: str = "",
    seq: int | None = None,
    subjects: Collection[str] | None = None,
) -> QuerySet[Review]:
    """Approvals of days that were billed before, by account. `month` is that of the approval."""
    chosen = approvals(seq).filter(of_customer(customer, "result__"))
    if account:
        chosen = chosen.filter(result__subject=Numbers.known_at().ref(account))
    if subjects is not None:
        chosen = chosen.filter(result__subject__in=subjects)
    if rule:
        chosen = chosen.filter(result__rule=rule)
    chosen = chosen.filter(Q(replaces__isnull=False) | among(_taking_over_days(chosen)))
    if month:
        start, end = (moment_of(edge) for edge in Span.of_month(month))
        chosen = chosen.filter(event__at__gte=start, event__at__lt=end)
    return chosen.order_by("result__subject", "id")
