"""The estimate of savings, for an allocation, a customer or the whole portfolio."""

from functools import partial
from operator import attrgetter
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html

from accounts.customers import customers
from accounts.models import NypaRate
from audit.actors import Permission
from audit.bulk import among
from billing.issued.settlement_months import last_approved_day
from billing.models import Standing
from billing.reports.savings import Savings
from billing.savings import NOTICE, Amount, Saving, savings_of
from leafkit import words
from leafkit.exact import DOLLARS
from leafledger.common import links, text
from leafledger.common.access import requires
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import NOWRAP, AccountColumn, NumberColumn, Table, leading_to
from leafledger.web.parts.reports import report_listing, requested

_MOST_SORTED = 2000
# As the index of results has them.
_NEWEST_FIRST = ("-record__last_day", "record__subject", "record__rule", "record__first_day")


def _dollars(figure: str) -> str:
    return words.figure(figure, DOLLARS.name) or "Not known"


def _worked(figure: str, amount: Amount) -> str:
    return format_html('{}<p class="muted">{}</p>', _dollars(figure), amount.working)


class SavingTable(Table):
    last_day = tables.Column("Period", attrs=NOWRAP, linkify=leading_to("result", "result_id"))
    customer = tables.Column(linkify=leading_to("records:customer", customer="customer"))
    account = AccountColumn()
    allocation = tables.Column(
        attrs=NOWRAP, linkify=leading_to("records:savings", allocation="allocation")
    )
    cost = tables.Column("NYPA's cost", orderable=False)
    avoided = tables.Column("Avoided cost", orderable=False)
    saving = NumberColumn("Saved", orderable=False, empty_values=())

    def render_last_day(self, record: dict[str, Any]) -> str:
        return record["period"]

    def render_customer(self, record: dict[str, Any]) -> str:
        return record["name"]

    def render_cost(self, value: Amount, record: dict[str, Any]) -> str:
        return _worked(record["nypa_cost"], value)

    def render_avoided(self, value: Amount, record: dict[str, Any]) -> str:
        return _worked(record["avoided_cost"], value)

    def render_saving(self, value: str) -> str:
        return _dollars(value)


@requires(Permission.READ)
def savings(request: HttpRequest) -> HttpResponseBase:
    # All years of the whole portfolio make a long list, so the menu opens the latest.
    if not request.GET and (latest := last_approved_day()):
        return redirect(links.to("savings", year=latest.year))
    report, filters = requested(request, Savings)
    known = customers()

    def shown(item: Saving) -> dict[str, Any]:
        names = {"account": report.known.numbers.current(item.account), "period": text.period(item)}
        return vars(item) | item.figures | names | {"name": known.name(item.customer)}

    def of_periods(page: list[Standing]) -> list[dict[str, Any]]:
        places = {period.record_id: place for place, period in enumerate(page)}
        worked = savings_of(Standing.objects.filter(among(period.id for period in page)))
        return [shown(item) for item in sorted(worked, key=lambda item: places[item.result_id])]

    is_valid = filters.is_valid()
    empty = "No period with NYPA power is approved yet."
    listed = partial(report_listing, request, report, filters, SavingTable, empty)
    if is_valid and report.is_of_all_accounts and report.periods()[_MOST_SORTED:].exists():
        periods = report.periods().order_by(*_NEWEST_FIRST)
        listing = listed(
            periods, prepare=of_periods, export=lambda _: report.sheet(), sortable=False
        )
    else:
        items = sorted(report.items() if is_valid else [], key=attrgetter("last_day"), reverse=True)
        listing = listed(items, prepare=lambda page: list(map(shown, page)))
    totals = [
        (text.month_name(period) if "-" in period else period.capitalize(), kwh, amounts)
        for period, kwh, *amounts in (report.totals() if is_valid else [])
    ]
    context = {
        "title": "Savings",
        "subtitle": NOTICE,
        "list": listing,
        "totals": totals,
        "has_rates": NypaRate.objects.exists(),
    }
    return respond(request, "records/savings.html", context)
