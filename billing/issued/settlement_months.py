"""Which month's settlement each approval counts in. It counts in exactly one.

A revoked approval counts in none: it could be revoked only while no issued settlement counted it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime, timedelta
from typing import NamedTuple

import orjson
from django.db.models import Max, Min, Q, QuerySet

from audit import ledger
from audit.bulk import among
from audit.models import Event
from billing.issued import recovered_settlements
from billing.issued.recovered_settlements import Reported
from billing.models import IssuedSettlement, Result, Review, Standing
from billing.models.results import Key
from billing.models.reviews import approvals_in_force
from billing.queries.approvals import Approved, in_order
from leafkit.spans import NEW_YORK, Span, add_months, moment_of, month_of
from tariffs.rules import all_rules


class MonthApprovals(NamedTuple):
    """What an unissued month's settlement counts."""

    in_month: list[Approved]
    # Rebills of their days that fall in later months.
    later: list[Approved]
    # What settlements of lost days reported for the same periods, or for none that is approved.
    reported: dict[Key, list[Reported]]


def settled_rules() -> list[str]:
    return [rule.id for rule in all_rules().values() if rule.settles]


def last_approved_day() -> date | None:
    """The end of the last period with NYPA power that has a figure in effect."""
    approved = Standing.objects.filter(rule__in=settled_rules(), record__isnull=False)
    return approved.aggregate(day=Max("last_day"))["day"]


def relied_on() -> dict[int, str]:
    """By review id, the month of the issued settlement that holds that approval's figures."""
    issued = IssuedSettlement.objects.values_list("month", "reviews_json")
    return {review_id: month for month, ids in issued for review_id in orjson.loads(ids)}


def counted_in(month: str, subjects: Collection[str] | None = None) -> MonthApprovals:
    """`subjects` narrows the approvals, and not what was reported."""
    reported = recovered_settlements.outstanding()
    times = IssuedSettlement.objects.values_list("month", "event__at")
    issued = {name: _month_at(at) for name, at in times}
    placed = list(_placed(month, issued, reported, subjects))
    in_month = [approved for approved, place in placed if place == month]
    later = [approved for approved, place in placed if place > month and approved.is_rebill]
    by_account = defaultdict(list)
    for approved in in_month:
        by_account[approved.subject, approved.rule].append(approved)
    rebilled = {
        approved.key
        for approved in later
        if any(map(approved.days_shared_with, by_account[approved.subject, approved.rule]))
    }
    later = [approved for approved in later if approved.key in rebilled]
    places = {approved.key: place for approved, place in placed}
    here = {
        key: rows
        for key, rows in reported.items()
        if key in rebilled or places.get(key, _first_open(rows[-1].month, issued)) == month
    }
    return MonthApprovals(in_month, later, here)


def _first_open(place: str, issued: Mapping[str, str], approved_in: str = "") -> str:
    """`issued` has the month in which each settlement was issued."""
    while place in issued:
        place = max(add_months(place, 1), issued[place], approved_in)
    return place


def _placed(
    month: str,
    issued: Mapping[str, str],
    reported: Mapping[Key, list[Reported]],
    subjects: Collection[str] | None,
) -> Iterator[tuple[Approved, str]]:
    """The approvals that are in no issued settlement and may bear on the month, with theirs."""
    sent = set[int]()
    for counted, idle in IssuedSettlement.objects.values_list("reviews_json", "idle_json"):
        sent.update(orjson.loads(counted), orjson.loads(idle))
    settled = approvals_in_force().filter(result__rule__in=settled_rules())
    results = Result.objects.all()
    if subjects is not None:
        results = results.filter(subject__in=subjects)
        settled = settled.filter(_of_results(results))
    # What an issued month left out, or was too early for, may have moved on to this one.
    bearing = _ending_or_approved_in(results, min([month, *issued]), month)
    if reported:
        bearing |= _of_results(results, last_day__gte=min(key.first_day for key in reported))
    likely = settled.filter(bearing)
    if issued:
        likely = settled.filter(among(set(likely.values_list("id", flat=True)) - sent))
    candidates = _from_first_of(likely, settled, results)
    waiting = [approved for approved in candidates if approved.review_id not in sent]
    events = Event.objects.filter(among({approval.seq for approval in waiting}, "seq"))
    approved_in = {seq: _month_at(at) for seq, at in events.values_list("seq", "at")}
    places: dict[int, str] = {}
    together: dict[Key, str] = {}
    for unsettled in waiting:
        place = approved_in[unsettled.seq] if unsettled.is_rebill else month_of(unsettled.last_day)
        place = _first_open(place, issued, approved_in[unsettled.seq])
        if unsettled.before:
            # A change is never reported ahead of the figure that it changes.
            place = max(place, places.get(unsettled.before.review_id, ""))
        if unsettled.key in reported:
            # Which of them were reported is not known, so they are netted in one month.
            place = together.setdefault(unsettled.key, place)
        places[unsettled.review_id] = place
        yield unsettled, place


def _ending_or_approved_in(results: QuerySet[Result], first: str, last: str) -> Q:
    span = Span(Span.of_month(first).start, Span.of_month(last).end)
    since, until = (ledger.seq_at(moment_of(edge) - timedelta(microseconds=1)) for edge in span)
    ending = _of_results(results, last_day__range=(span.first_day, span.last_day))
    return ending | Q(event_id__gt=since, event_id__lte=until)


def _of_results(results: QuerySet[Result], **days: object) -> Q:
    """Through a join, SQLite would read every review instead of the index of days."""
    return Q(result__in=results.filter(**days).values("id"))


def _from_first_of(
    likely: QuerySet[Review], settled: QuerySet[Review], results: QuerySet[Result]
) -> list[Approved]:
    """The approvals of periods that end on or after the first day of any that is likely."""
    first_day = Min("result__first_day")
    if not (reach := likely.aggregate(day=first_day)["day"]):
        return []
    # Their own earlier versions may end sooner, and are needed to tell what each changed.
    across = settled.filter(_of_results(results, last_day__gte=reach, first_day__lt=reach))
    history = across.aggregate(day=first_day)["day"] or reach
    ordered = in_order(settled.filter(_of_results(results, last_day__gte=history)))
    return [approved for approved in ordered if approved.last_day >= reach]


def _month_at(moment: datetime) -> str:
    return month_of(moment.astimezone(NEW_YORK).date())
