"""Which days lack prices, and which days need them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta

from django.db.models import Exists, OuterRef, Q

from accounts.models import AccountDetail, BillingPeriod, Enrollment
from audit import ledger
from audit.snapshots import Snapshot
from leafkit.book import PRICES
from leafkit.spans import Span, joined, month_of
from tariffs.models import PriceMonth, Statement
from tariffs.rules import all_rules

# Long enough for a period that has not been added yet.
_RECENT = timedelta(days=35)


def without_prices(days: Iterable[date]) -> list[date]:
    """The days with an hour missing in a zone that the site uses, or has prices of that month."""
    by_month = defaultdict(list)
    for day in sorted(days):
        by_month[month_of(day)].append(day)
    source, incomplete = Snapshot(ledger.head_seq()), []
    used = {
        *AccountDetail.objects.values_list("zone", flat=True).distinct(),
        *Statement.objects.values_list("zone", flat=True).distinct(),
    } - {""}
    for month, of_month in by_month.items():
        zones = used.union(PriceMonth.objects.filter(month=month).values_list("zone", flat=True))
        whole = Span.of_month(month)
        gaps = [gap for zone in zones for gap in source.intervals(PRICES, zone, month).gaps(whole)]
        short = {day for gap in gaps for day in gap.days()}
        incomplete += [day for day in of_month if day in short or not zones]
    return incomplete


def needed(today: date) -> list[date]:
    """The latest days, those of periods under a rule that goes by zone, and statements' days."""
    enrolled = Enrollment.objects.filter(
        Q(last_day=None) | Q(last_day__gte=OuterRef("first_day")),
        account=OuterRef("account"),
        first_day__lte=OuterRef("last_day"),
        rule__in=[rule.id for rule in all_rules().values() if "zone" in rule.needs],
    )
    periods = BillingPeriod.objects.filter(Exists(enrolled))
    ranges = {
        (today - _RECENT, today),
        *periods.values_list("first_day", "last_day").distinct(),
        *Statement.objects.values_list("shape_first_day", "shape_last_day"),
    }
    spans = (Span.of_days(first, min(last, today)) for first, last in ranges if first <= today)
    return [day for span in joined(sorted(spans)) for day in span.days()]
