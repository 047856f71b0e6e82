"""What NYPA did not supply, by supplier."""

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from accounts.customers import customers
from audit.actors import Permission
from billing.computing import planning
from billing.reports.balances import Balances
from leafkit.book import Row
from leafkit.spans import month_of
from leafledger.common import text
from leafledger.common.access import requires
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    AccountColumn,
    DayColumn,
    Listing,
    NumberColumn,
    Table,
    leading_to,
)
from leafledger.web.parts.months import chosen_month
from leafledger.web.parts.reports import requested


class BalanceTable(Table):
    supplier = tables.Column()
    customer = tables.Column()
    account = AccountColumn()
    last_day = DayColumn("Period ending", linkify=leading_to("result", "result"))
    kw = NumberColumn("Demand (kW)", orderable=False)
    kwh = NumberColumn("Energy (kWh)", orderable=False)


@requires(Permission.READ)
def balances(request: HttpRequest) -> HttpResponseBase:
    month, known = chosen_month(request, month_of(planning.today())), customers()
    report, filters = requested(request, Balances, month=month.name)

    def named(page: list[Row]) -> list[Row]:
        return [{**row, "customer": known.name(row["customer"])} for row in page]

    listing = Listing(
        request,
        report.name,
        BalanceTable,
        report.items(),
        filters=filters,
        prepare=named,
        export=report.sheet,
        empty="No period with NYPA power that ends in this month is approved.",
    )
    context = {
        "title": f"Balance by supplier, {text.month_name(month.name)}",
        "subtitle": "The approved demand and energy that NYPA did not supply.",
        "month": month,
        "list": listing,
        "totals": report.totals(),
    }
    return respond(request, "records/balances.html", context)
