"""The NYPA monthly report, and what NYPA did not supply, by supplier."""

from io import BytesIO
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect

from accounts.customers import customers
from audit.actors import Permission
from billing.computing import planning
from billing.handoff import settlement as settlements
from billing.issued.settlement_entries import SettlementEntry
from billing.issued.settlement_months import last_approved_day
from billing.reports.balances import Balances
from billing.reports.settlement import HourlyLoad, NypaSettlement
from leafkit.book import ALLOCATIONS, PROGRAM_NAMES, Row
from leafkit.errors import Refused
from leafkit.spans import month_of
from leafkit.words import signed
from leafledger.common import text
from leafledger.common.access import actor_of, requires
from leafledger.common.downloads import download_file
from leafledger.forms.issuing import issuing_terms
from leafledger.web.parts.exports import download_sheet, respond
from leafledger.web.parts.lists import (
    NOWRAP,
    AccountColumn,
    DayColumn,
    Listing,
    NumberColumn,
    PeriodColumn,
    Table,
    leading_to,
)
from leafledger.web.parts.reports import chosen_month, report_listing, requested
from leafledger.web.parts.row_lists import NamedColumn


class EntryTable(Table):
    month = DayColumn("For month")
    program = NamedColumn(ALLOCATIONS.column["program"])
    allocation = tables.Column(attrs=NOWRAP)
    account = AccountColumn()
    first_day = PeriodColumn(linkify=leading_to("result", "result_id"))
    allocated_kw = NumberColumn("Allocated (kW)")
    kw = NumberColumn("Demand (kW)")
    kwh = NumberColumn("Energy (kWh)")
    ratio = NumberColumn(orderable=False)
    nypa_capacity_kw = NumberColumn("Capacity (kW)", orderable=False)
    doubt = tables.Column("Why it is held", default="")
    customer = tables.Column(attrs=NOWRAP, order_by="particulars__customer", default="")
    award = tables.Column(attrs=NOWRAP, order_by="particulars__award", default="")

    def render_doubt(self, value: str) -> str:
        return text.badge(value, "warn")


class SignedColumn(NumberColumn):
    def render(self, value: object) -> str:
        return signed(value)


class EarlierMonthTable(EntryTable):
    kw = SignedColumn("Demand (kW)")
    kwh = SignedColumn("Energy (kWh)")


@requires(Permission.READ, post=Permission.ISSUE)
def settlement(request: HttpRequest) -> HttpResponseBase:
    month = chosen_month(request, month_of(last_approved_day() or planning.today()))
    if request.method == "POST":
        return _issue(request, month.name)
    report, filters = requested(request, NypaSettlement, month=month.name, preview=True)
    whole = report.whole
    if request.GET.get("of") == "report":
        return _download(request, report)
    if request.GET.get("of") == "hourly":
        hourly = HourlyLoad(report.given, report.known)
        return download_sheet(request, f"{hourly.name}-{month.name}", hourly.sheet())

    def listing(
        name: str, kind: type[Table], entries: list[SettlementEntry], **options: Any
    ) -> Listing:
        if not any(entry.doubt for entry in entries):
            options["exclude"] = [*options.get("exclude", ()), "doubt"]
        rows = report.chosen(entries)
        return Listing(request, name, kind, rows, prepare=_rows, export=report.sheet, **options)

    context = {
        "title": f"NYPA monthly report, {text.month_name(month.name)}",
        "month": month,
        "report": whole,
        "sealing": report.sealing,
        "has_begun": month.name <= month_of(planning.today()),
        "totals": [(PROGRAM_NAMES.get(row[0], "All programs"), row[1:]) for row in report.totals()],
        "list": listing(
            "settlement",
            EntryTable,
            whole.of_month,
            filters=filters,
            exclude=["month"],
            empty="No period that ends in this month is approved.",
        ),
        "adjustments": listing(
            "settlement adjustments",
            EarlierMonthTable,
            whole.adjustments,
            prefix="adjustments",
            exclude=["allocated_kw", "ratio", "nypa_capacity_kw"],
            empty="None counts in this month.",
        ),
        "left_out": listing("settlement left out", EntryTable, whole.left_out, prefix="left-out"),
    }
    return respond(request, "records/settlement.html", context)


def _download(request: HttpRequest, report: NypaSettlement) -> HttpResponseBase:
    whole, name = report.whole, settlements.file_name(report.whole.month)
    if whole.issued and request.GET.get("export", "csv") == "csv":
        contents = BytesIO(settlements.download(actor_of(request), whole.issued))
        return download_file(name, contents, "text/csv; charset=utf-8")
    return download_sheet(request, name.removesuffix(".csv"), report.sheet(whole.entries))


def _issue(request: HttpRequest, month: str) -> HttpResponseBase:
    name = text.month_name(month)
    try:
        issued = settlements.issue(actor_of(request), month, **issuing_terms(request))
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        if issued:
            messages.success(request, f"The NYPA report for {name} is issued.")
        else:
            messages.warning(request, f"The NYPA report for {name} was issued before.")
    return redirect(f"{request.path}?month={month}")


def _rows(entries: list[SettlementEntry]) -> list[dict[str, Any]]:
    name_of = customers().name
    return [
        {
            **entry._asdict(),
            **entry.particulars._asdict(),
            **{name: entry.figure(name) for name in ("kw", "kwh")},
            "customer": name_of(entry.particulars.customer),
        }
        for entry in entries
    ]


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

    empty = "No period with NYPA power that ends in this month is approved."
    listing = report_listing(request, report, filters, BalanceTable, empty, prepare=named)
    context = {
        "title": f"Balance by supplier, {text.month_name(month.name)}",
        "subtitle": "The approved demand and energy that NYPA did not supply.",
        "month": month,
        "list": listing,
        "totals": report.totals(),
    }
    return respond(request, "records/balances.html", context)
