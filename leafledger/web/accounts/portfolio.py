"""Allocations across all accounts."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.html import format_html

from audit.actors import Permission
from billing.issued.settlement_entries import figure
from billing.reports.allocations import ENDING_DAYS, Allocations
from billing.worklist.portfolio import UNDER_USED_MONTHS, Holding
from leafkit.book import ALLOCATIONS, PROGRAM_NAMES
from leafkit.spans import end_of, start_of
from leafledger.common import links
from leafledger.common.access import requires
from leafledger.common.charts import Curve, TimeChart
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import NOWRAP, AccountColumn, DayColumn, NumberColumn, Table
from leafledger.web.parts.reports import report_listing, requested
from leafledger.web.parts.row_lists import NamedColumn


class _UseColumn(tables.Column):
    def render(self, value: int, record: dict[str, Any]) -> str | int:
        return (
            format_html('<span class="low">{}</span>', value) if value < record["limit"] else value
        )


class HoldingTable(Table):
    allocation = tables.Column(
        attrs=NOWRAP, linkify=lambda record: links.to_account(record["account"], "allocations")
    )
    account = AccountColumn()
    program = NamedColumn(ALLOCATIONS.column["program"])
    kw = NumberColumn("kW")
    last_day = DayColumn("Ends")


@requires(Permission.READ)
def portfolio(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, Allocations)
    shown, months = report.items(), report.months
    columns = {
        month: _UseColumn(
            f"{date.fromisoformat(f'{month}-01'):%b}", attrs={"cell": {"class": "number use"}}
        )
        for month in months
    }
    table = type("MonthlyHoldingTable", (HoldingTable,), columns)
    listing = report_listing(request, report, filters, table, "No allocation is in force.", shown)
    context = {
        "title": "Allocations",
        "list": listing,
        "programs": [
            (name, PROGRAM_NAMES[name], kw, int(count)) for name, kw, count in report.totals()
        ],
        "under_used": sum("under-used" in row["kinds"] for row in report.all_items),
        "ending": sum("ending" in row["kinds"] for row in report.all_items),
        "limits": {"percent": report.limit, "months": UNDER_USED_MONTHS, "days": ENDING_DAYS},
        "months": months,
        "chart": _chart([row["holding"] for row in shown], months),
    }
    return respond(request, "records/portfolio.html", context)


def _total(sizes: Counter[str]) -> str:
    return f"{sum(Decimal(kw) * count for kw, count in sizes.items()):f}"


def _chart(holdings: list[Holding], months: list[str]) -> TimeChart | None:
    """Of the allocations that have a result in each month, so that the two curves compare."""
    by_month = [
        [holding.use[month] for holding in holdings if month in holding.use] for month in months
    ]
    if not any(by_month):
        return None
    used = [figure(sum(kw for kw, _ in of_month)) if of_month else None for of_month in by_month]
    allocated = [
        _total(Counter(kw for _, kw in of_month)) if of_month else None for of_month in by_month
    ]
    curves = [Curve("NYPA demand", "kW", used), Curve("Allocated", "kW", allocated)]
    starts = list(map(start_of, months))
    return TimeChart("use", "Use against allocation", starts, curves, end=end_of(months[-1]))
