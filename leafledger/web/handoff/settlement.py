"""The monthly settlement report for NYPA."""

from collections.abc import Iterable
from decimal import Decimal
from io import BytesIO
from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import Max
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from accounts.numbers import Numbers
from audit.actors import Permission
from billing.computing import planning
from billing.handoff import settlement as settlements
from billing.handoff.settlement import Settlement, by_program, figure
from billing.handoff.settlement_entries import Entry
from billing.handoff.settlement_months import settled_rules
from billing.models import Standing
from leafkit.book import ALLOCATIONS
from leafkit.spans import month_of
from leafledger.common import text, wording
from leafledger.common.access import actor_of, requires
from leafledger.web.parts.exports import Sheet, download_file, download_sheet, respond
from leafledger.web.parts.lists import DayColumn, Filters, Listing, NumberColumn, Table
from leafledger.web.parts.months import chosen_month
from leafledger.web.parts.row_lists import AccountColumn, NamedColumn, SignedColumn, anchor


class EntryFilters(Filters):
    q = forms.CharField(label="Allocation or account")
    program = forms.ChoiceField(choices=[("", "All programs"), *wording.PROGRAMS.items()])

    def chosen(self, entries: list[Entry]) -> list[Entry]:
        words, program = self.values["q"].lower(), self.values["program"]
        numbers = Numbers.known_at()
        return [
            entry
            for entry in entries
            if program in ("", entry.program)
            and any(
                words in name.lower() for name in (entry.allocation, *numbers.all_of(entry.account))
            )
        ]


class EntryTable(Table):
    month = DayColumn("For month")
    program = NamedColumn(ALLOCATIONS.column["program"])
    allocation = DayColumn()
    account = AccountColumn()
    first_day = DayColumn("Period")
    allocated_kw = NumberColumn("Allocated (kW)")
    kw = NumberColumn("Demand (kW)")
    kwh = NumberColumn("Energy (kWh)")
    doubt = tables.Column("Doubt", default="")

    def render_doubt(self, value: str) -> str:
        return text.badge(value, "warn")

    def render_first_day(self, value: str, record: dict[str, Any]) -> str:
        address = reverse("result", args=[record["result_id"]])
        return anchor(address, f"{value} to {record['last_day']}")


class AdjustmentTable(EntryTable):
    kw = SignedColumn("Demand (kW)")
    kwh = SignedColumn("Energy (kWh)")


@requires(Permission.READ, post=Permission.ISSUE)
def settlement(request: HttpRequest) -> HttpResponseBase:
    approved = Standing.objects.filter(rule__in=settled_rules(), record__isnull=False)
    latest = approved.aggregate(day=Max("last_day"))["day"] or planning.today()
    month = chosen_month(request, month_of(latest))
    if request.method == "POST":
        return _issue(request, month.name)
    report = settlements.settlement(month.name)
    if report.issued and (request.GET.get("of"), request.GET.get("export")) == ("report", "csv"):
        contents = BytesIO(settlements.download(actor_of(request), report.issued))
        return download_file(settlements.file_name(month.name), contents, "text/csv; charset=utf-8")
    if request.GET.get("of") == "report":
        return download_sheet(
            request, f"nypa-settlement-{month.name}", _sheet(report, report.entries)
        )

    def listing(name: str, kind: type[Table], entries: list[Entry], **options: Any) -> Listing:
        def export(rows: list[dict[str, Any]]) -> Sheet:
            return _sheet(report, (row["entry"] for row in rows))

        if not any(entry.doubt for entry in entries):
            options["exclude"] = [*options.get("exclude", ()), "doubt"]
        return Listing(request, name, kind, list(map(_row, entries)), export=export, **options)

    filters = EntryFilters(request)
    context = {
        "title": f"NYPA settlement, {text.month_name(month.name)}",
        "month": month,
        "report": report,
        "has_begun": month.name <= month_of(planning.today()),
        "left_out": listing(
            "settlement left out", EntryTable, filters.chosen(report.left_out), prefix="left-out"
        ),
        "totals": _totals(report),
        "list": listing(
            "settlement",
            EntryTable,
            filters.chosen(report.own),
            filters=filters,
            exclude=["month"],
            empty="No period that ends in this month is approved.",
        ),
        "adjustments": listing(
            "settlement adjustments",
            AdjustmentTable,
            filters.chosen(report.adjustments),
            prefix="adjustments",
            exclude=["allocated_kw"],
            empty="None was approved in this month.",
        ),
    }
    return respond(request, "records/settlement.html", context)


def _issue(request: HttpRequest, month: str) -> HttpResponseBase:
    name = text.month_name(month)
    if settlements.issue(actor_of(request), month, reason=request.POST.get("reason", "")):
        messages.success(request, f"The settlement for {name} is issued.")
    else:
        messages.warning(request, f"The settlement for {name} was issued before.")
    return redirect(f"{request.path}?month={month}")


def _row(entry: Entry) -> dict[str, Any]:
    figures = {"kw": Decimal(figure(entry.kw)), "kwh": Decimal(figure(entry.kwh))}
    allocated = Decimal(entry.allocated_kw) if entry.allocated_kw else None
    return entry._asdict() | figures | {"allocated_kw": allocated, "entry": entry}


def _totals(report: Settlement) -> list[tuple[str, list[str]]]:
    """By program and then in all: the month's kW and kWh, the adjustments', and both together."""
    parts = (report.own, report.adjustments, [*report.own, *report.adjustments])
    totals = list(map(by_program, parts))
    rows = {
        wording.PROGRAMS[program]: [own for part in totals for own in part.get(program, (0, 0))]
        for program in sorted(totals[-1])
    }
    if rows:
        rows["All programs"] = list(map(sum, zip(*rows.values(), strict=True)))
    return [(name, list(map(figure, figures))) for name, figures in rows.items()]


def _sheet(report: Settlement, entries: Iterable[Entry]) -> Sheet:
    return Sheet(settlements.COLUMNS, report.rows(entries), ["allocated_kw", "kw", "kwh"])
