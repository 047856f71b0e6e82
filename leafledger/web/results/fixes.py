"""Where each blocked result is mended."""

import re
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import Q
from django.urls import reverse

from accounts.models import MeterService
from leafkit.errors import Reason
from leafkit.spans import month_of
from leafledger.web.results.result_list import Shown

_READING_REASONS = (Reason.MISSING_READINGS, Reason.NEGATIVE_READINGS, Reason.INTERVAL_TOO_COARSE)
_MONTH = re.compile(r"\b([0-9]{4}-[0-9]{2})-[0-9]{2}\b")


class Fix(NamedTuple):
    label: str
    url: str


def _to(label: str, route: str, *args: str, **query: str) -> Fix:
    return Fix(label, reverse(route, args=args) + (f"?{urlencode(query)}" if query else ""))


def fixes_of(rows: Sequence[Shown]) -> dict[int, Fix]:
    """By result id, for those that are blocked."""
    blocked = [row for row in rows if row.result.reason]
    subjects = {row.result.subject for row in blocked}
    services = MeterService.objects.filter(Q(account__in=subjects) | ~Q(role="load"))
    meters = set(services.values_list("meter", flat=True)) if blocked else set()
    return {row.result.id: fix for row in blocked if (fix := _of_meter(row, meters) or _fix(row))}


def _of_meter(row: Shown, meters: set[str]) -> Fix | None:
    """The meter that the message names, at the month of the first day that it names."""
    message = row.result.message
    named = [
        meter for meter in meters if re.search(f"(Meter|Profile) {re.escape(meter)} ", message)
    ]
    if not named:
        return None
    meter = max(named, key=len)
    day = _MONTH.search(message.partition(f" {meter} ")[2])
    month = day[1] if day else month_of(row.result.first_day)
    return _to("Fix the readings", "records:meter", meter=meter, month=month)


def _fix(row: Shown) -> Fix | None:
    result = row.result

    def on_account(label: str, tab: str) -> Fix:
        return _to(label, "records:account", account=row.account, tab=tab)

    # One reason can stand for several tables, which only the message tells apart.
    by_message = {
        "capacity prices": lambda: _to("Add capacity prices", "records:table", "capacity-prices"),
        "NYCA peak": lambda: _to("Add the peak", "records:table", "peaks"),
        "clean-energy": lambda: _to("Add the filing", "records:table", "clean-energy"),
        "offset group": lambda: _to("Open offset groups", "records:table", "offsets"),
        "no billing period": lambda: on_account("Add periods", "periods"),
        "names no group": lambda: on_account("Open enrollments", "enrollments"),
        "zone or voltage": lambda: on_account("Open the account", ""),
        "no group": lambda: _to("Open statement groups", "records:table", "groups"),
    }
    if make := next((make for words, make in by_message.items() if words in result.message), None):
        return make()
    match result.reason:
        case Reason.NO_REVISION:
            return _to("Open the leaf", "leaf", result.leaf)
        case Reason.MISSING_PRICES:
            return _to("Open prices", "records:prices")
        case Reason.MISSING_STATEMENT:
            return _to("Open statements", "records:table", "statements")
        case Reason.UPSTREAM_BLOCKED:
            return _to("See what else is blocked", "results", state="blocked")
        case Reason.MISSING_ALLOCATION:
            return on_account("Open allocations", "allocations")
        case Reason.MISSING_HISTORY:
            return on_account("Open periods", "periods")
        case Reason.MISSING_CAPACITY:
            return _to("Add a capacity tag", "records:add_row", "tags", account=row.account)
    if not row.customer:
        return None
    return on_account("Open the account", "meters" if result.reason in _READING_REASONS else "")
