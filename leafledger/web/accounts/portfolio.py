"""Allocations across all accounts."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.html import format_html

from accounts.details import detail_on
from accounts.models import Account
from accounts.numbers import Numbers
from audit.actors import Permission
from billing.computing import planning
from billing.handoff.settlement import figure
from billing.reports.portfolio import Holding, Portfolio
from billing.reports.portfolio import portfolio as current_portfolio
from leafkit.book import ALLOCATIONS
from leafkit.spans import end_of, start_of
from leafledger.common import links, wording
from leafledger.common.access import requires
from leafledger.web.parts.charts import Curve, TimeChart
from leafledger.web.parts.exports import Sheet, respond
from leafledger.web.parts.lists import DayColumn, Filters, Listing, NumberColumn, Table
from leafledger.web.parts.row_lists import AccountColumn, NamedColumn

UNDER_USED_PERCENT = 90
UNDER_USED_MONTHS = 6
ENDING_DAYS = 180
_SHOWN = {
    "": "Not ended",
    "under-used": "Under-used",
    "ending": "About to end",
    "ended": "Ended",
    "all": "All",
}


class PortfolioFilters(Filters):
    q = forms.CharField(label="Allocation or account")
    program = forms.ChoiceField(choices=[("", "All programs"), *wording.PROGRAMS.items()])
    show = forms.ChoiceField(choices=list(_SHOWN.items()))
    below = forms.IntegerField(
        label="Under-used below (%)",
        min_value=1,
        max_value=100,
        widget=forms.NumberInput({"placeholder": UNDER_USED_PERCENT}),
    )


class _UseColumn(tables.Column):
    def render(self, value: int, record: dict[str, Any]) -> str | int:
        return (
            format_html('<span class="low">{}</span>', value) if value < record["limit"] else value
        )


class HoldingTable(Table):
    allocation = DayColumn(
        linkify=lambda record: links.to_account(record["account"], "allocations")
    )
    account = AccountColumn()
    program = NamedColumn(ALLOCATIONS.column["program"])
    kw = NumberColumn("kW")
    last_day = DayColumn("Ends")


@requires(Permission.READ)
def portfolio(request: HttpRequest) -> HttpResponseBase:
    filters, today = PortfolioFilters(request), planning.today()
    given, whole = filters.values, current_portfolio(today)
    limit = given["below"] or UNDER_USED_PERCENT
    named = Account.objects.values_list("ref", "number", detail_on(today, "customer"))
    accounts = {ref: rest for ref, *rest in named}
    rows = [_row(own, whole, today, limit, *accounts[own.row["account"]]) for own in whole.holdings]
    numbers = Numbers.known_at()
    shown = [
        row
        for row in rows
        if given["show"] in row["kinds"]
        and given["program"] in ("", row["program"])
        and any(
            given["q"].lower() in name.lower()
            for name in (row["allocation"], row["customer"], *numbers.all_of(row["account"]))
        )
    ]
    columns = {
        month: _UseColumn(
            f"{date.fromisoformat(f'{month}-01'):%b}", attrs={"cell": {"class": "number use"}}
        )
        for month in whole.months
    }
    listing = Listing(
        request,
        "allocations",
        type("MonthlyHoldingTable", (HoldingTable,), columns),
        shown,
        filters=filters,
        export=lambda found: _sheet(found, whole.months),
        empty="No allocation is in force.",
    )
    in_force = defaultdict(list)
    for row in rows:
        if row["holding"].status == "in force":
            in_force[row["program"]].append(row["kw"])
    context = {
        "title": "Allocations",
        "list": listing,
        "programs": [
            (program, name, sum(in_force[program]), len(in_force[program]))
            for program, name in wording.PROGRAMS.items()
        ],
        "under_used": sum("under-used" in row["kinds"] for row in rows),
        "ending": sum("ending" in row["kinds"] for row in rows),
        "limits": {"percent": limit, "months": UNDER_USED_MONTHS, "days": ENDING_DAYS},
        "months": whole.months,
        "chart": _chart([row["holding"] for row in shown], whole.months),
    }
    return respond(request, "records/portfolio.html", context)


def _row(
    holding: Holding, whole: Portfolio, today: date, limit: int, number: str, customer: str
) -> dict[str, Any]:
    use = [holding.percent_used.get(month) for month in whole.months]
    recent = [share for share in use[-UNDER_USED_MONTHS:] if share is not None]
    live = holding.status != "ended"
    kinds = {
        "all": True,
        "": live,
        "ended": not live,
        "under-used": live and bool(recent) and max(recent) < limit,
        "ending": live and "" < holding.last_day <= str(today + timedelta(ENDING_DAYS)),
    }
    return {
        **holding.row,
        **dict(zip(whole.months, use, strict=True)),
        "holding": holding,
        "account": number,
        "customer": customer,
        "kw": Decimal(holding.row["kw"]),
        "last_day": holding.last_day,
        "limit": limit,
        "kinds": [kind for kind, holds in kinds.items() if holds],
    }


def _sheet(rows: list[dict[str, Any]], months: list[str]) -> Sheet:
    def cells(row: dict[str, Any]) -> list[str]:
        holding = row["holding"]
        used = [figure(holding.use[month][0]) if month in holding.use else "" for month in months]
        names = [row[name] for name in ("allocation", "account", "customer", "program")]
        return [
            *names,
            holding.status,
            holding.first_day,
            holding.last_day,
            holding.row["kw"],
            *used,
        ]

    figures = ["kw", *(f"used_kw {month}" for month in months)]
    header = ["allocation", "account", "customer", "program", "status", "first_day", "last_day"]
    return Sheet([*header, *figures], map(cells, rows), figures)


def _chart(holdings: list[Holding], months: list[str]) -> TimeChart | None:
    """Of the allocations that have a result in each month, so that the two curves compare."""
    by_month = [[own.use[month] for own in holdings if month in own.use] for month in months]
    if not any(by_month):
        return None
    used = [figure(sum(kw for kw, _ in own)) if own else None for own in by_month]
    allocated = [f"{sum(Decimal(kw) for _, kw in own):f}" if own else None for own in by_month]
    curves = [Curve("NYPA demand", "kW", used), Curve("Allocated", "kW", allocated)]
    starts = list(map(start_of, months))
    return TimeChart("use", "Use against allocation", starts, curves, end=end_of(months[-1]))
