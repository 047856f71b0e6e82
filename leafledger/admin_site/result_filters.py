"""Filters of the admin's list of results."""

from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import Max, Min, QuerySet
from django.http import HttpRequest

from audit.bulk import among
from audit.models import Event
from billing.models import Decision, Result, Review, State
from billing.queries.results import KnownResults, Selection, headline
from leafkit.spans import Span, add_months, day_of, moment_of, month_of
from leafledger.common import text
from tariffs.rules import all_leaves, all_rules, leaf_name

_IN_EFFECT = "in-effect"
_BANDS: dict[str, tuple[str, Decimal | int, Decimal | int]] = {
    "negative": ("Below 0", Decimal("-Infinity"), 0),
    "0": ("0 to under 1,000", 0, 10**3),
    "1000": ("1,000 to under 100,000", 10**3, 10**5),
    "100000": ("100,000 to under 1,000,000", 10**5, 10**6),
    "1000000": ("1,000,000 or more", 10**6, Decimal("Infinity")),
}


class _Choice(admin.SimpleListFilter):
    def options(self) -> dict[str, str]:
        raise NotImplementedError

    def narrowed(self, results: QuerySet[Any], chosen: str) -> QuerySet[Any]:
        return results.filter(**{str(self.parameter_name): chosen})

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return self.options().items()

    def has_output(self) -> bool:
        # Django ignores a filter that has no choices, and would then list everything.
        return True

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not (chosen := self.value()):
            return queryset
        if chosen not in dict(self.lookup_choices):
            raise IncorrectLookupParameters
        return self.narrowed(queryset, chosen)


class _Leaf(_Choice):
    title = parameter_name = "leaf"

    def options(self) -> dict[str, str]:
        return {leaf: leaf_name(leaf) for leaf in all_leaves()}


class _Rule(_Choice):
    title = parameter_name = "rule"

    def options(self) -> dict[str, str]:
        return {rule.id: rule.title for rule in all_rules().values()}


class _State(_Choice):
    title = parameter_name = "state"

    def options(self) -> dict[str, str]:
        labels = {state.value: state.label for state in State} | {State.STALE.value: "Out of date"}
        return {_IN_EFFECT: "In effect"} | labels

    def narrowed(self, results: QuerySet[Any], chosen: str) -> QuerySet[Any]:
        known = KnownResults()
        if chosen == State.SUPERSEDED:
            return results.filter(standing=None, standing_of_record=None)
        if chosen == _IN_EFFECT:
            return results.filter(standing_of_record__isnull=False)
        in_state = results.filter(id__in=known.select(Selection(state=chosen)).values("id"))
        if chosen in (State.APPROVED, State.BILLED):
            # A version stays in effect while a later one waits.
            in_effect = known.select(Selection(state=chosen, of_record=True))
            in_state |= results.filter(id__in=in_effect.values("id"))
        return in_state


class _Reviewer(_Choice):
    title = parameter_name = "reviewer"

    def options(self) -> dict[str, str]:
        reviews = Review.objects.exclude(decision=Decision.BILLED).order_by("reviewer")
        names = reviews.values_list("reviewer", flat=True).distinct()
        return {name: text.labelled(name) for name in names}


def _months(first: str, last: str) -> dict[str, str]:
    months = {}
    while last >= first:
        months[last], last = text.month_name(last), add_months(last, -1)
    return months


class _Ending(_Choice):
    title, parameter_name = "period ends in", "month"

    def options(self) -> dict[str, str]:
        days = Result.objects.aggregate(first=Min("last_day"), last=Max("last_day"))
        return _months(*map(month_of, days.values())) if days["first"] else {}

    def narrowed(self, results: QuerySet[Any], chosen: str) -> QuerySet[Any]:
        month = Span.of_month(chosen)
        return results.filter(last_day__range=(month.first_day, month.last_day))


class _Reviewed(_Choice):
    title, parameter_name = "reviewed in", "reviewed"

    def options(self) -> dict[str, str]:
        ends = [event for event in (Event.objects.first(), Event.objects.last()) if event]
        months = sorted(month_of(day_of(int(event.at.timestamp()))) for event in ends)
        return _months(*months) if months else {}

    def narrowed(self, results: QuerySet[Any], chosen: str) -> QuerySet[Any]:
        start, end = map(moment_of, Span.of_month(chosen))
        return results.filter(reviewed_at__gte=start, reviewed_at__lt=end)


class _Size(_Choice):
    title, parameter_name = "first main figure", "size"

    def options(self) -> dict[str, str]:
        return {name: label for name, (label, _, _) in _BANDS.items()}

    def narrowed(self, results: QuerySet[Any], chosen: str) -> QuerySet[Any]:
        _, least, limit = _BANDS[chosen]
        ids = (
            result.id
            for result in results.only("rule", "lines_json").iterator(2000)
            for line in headline(result.rule, result.lines)[:1]
            if least <= Decimal(line.value) < limit
        )
        return results.filter(among(ids))


# The last reads each result's lines, so the others narrow the list first.
FILTERS = [_Leaf, "revision", _Rule, _State, _Ending, _Reviewer, _Reviewed, _Size]
