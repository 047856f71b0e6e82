"""Meters in service whose readings have stopped coming."""

from collections.abc import Collection
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from django.conf import settings

from accounts.models import AccountDetail, BillingPeriod, Enrollment, MeterService, ReadingMonth
from audit import bulk
from audit.block_store import load_intervals
from audit.memo import cached_until_written
from audit.models import Version
from leafkit.book import ACCOUNTS, METERS
from leafkit.spans import BEGINNING, ONE_DAY, day_of, midnight, month_of
from leafkit.timelines import dated


class Late(NamedTuple):
    meter: str
    account: str  # as stored
    # Where its readings stop, or its service began. None if it has neither.
    lacking_from: int | None


def late_from(instant: int) -> date:
    """The day on which a reading of this instant becomes late."""
    return day_of(instant) + timedelta(settings.LATE_DAYS)


def late_meters(today: date) -> list[Late]:
    return _short_of(midnight(today - timedelta(settings.LATE_DAYS) + ONE_DAY))


@cached_until_written(Version)
def _short_of(due: int) -> list[Late]:
    last_day = day_of(due - 1)
    rows = [service.as_row() for service in MeterService.objects.exclude(role="profile")]
    closed = _closed(last_day)
    serving = {
        row["meter"]: (row["account"], span.start)
        for span, row in dated(METERS, rows)
        if span.holds(due - 1) and row["account"] not in closed
    }
    ends = _last_ends(serving, month_of(last_day))
    awaited = _awaiting_intervals(due - 1) if len(ends) < len(serving) else set()
    late = []
    for meter, (account, began) in sorted(serving.items()):
        if ends.get(meter, BEGINNING) < due and (meter in ends or account in awaited):
            start = ends.get(meter, began)
            late.append(Late(meter, account, start if start > BEGINNING else None))
    return late


def _closed(day: date) -> set[str]:
    """Accounts whose enrollments have all ended."""
    ended = Enrollment.objects.filter(last_day__lt=day)
    going = Enrollment.objects.exclude(last_day__lt=day).values("account")
    return set(ended.exclude(account__in=going).values_list("account", flat=True))


def _awaiting_intervals(instant: int) -> set[str]:
    """Accounts on a cycle that have no profile or billed totals to do without readings."""
    details = dated(ACCOUNTS, [detail.as_row() for detail in AccountDetail.objects.all()])
    registered = BillingPeriod.objects.filter(kwh__gt="").values_list("account", flat=True)
    return {
        row["account"]
        for span, row in details
        if span.holds(instant) and row.get("cycle") and not row.get("profile")
    } - set(registered.distinct())


def _last_ends(meters: Collection[str], month: str) -> dict[str, int]:
    months = ReadingMonth.objects.filter(direction="delivered").order_by("month")
    blocks = dict(months.filter(month__gte=month).values_list("meter", "block"))
    for chunk in bulk.chunks([meter for meter in meters if meter not in blocks]):
        blocks.update(months.filter(meter__in=chunk).values_list("meter", "block"))
    return {meter: _end_of(block) for meter, block in blocks.items() if meter in meters}


@lru_cache(maxsize=50_000)
def _end_of(block: str) -> int:
    return int(load_intervals(block).end[-1])
