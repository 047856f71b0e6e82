"""The monthly settlement report for NYPA."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Max
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse

from audit.actors import Permission
from billing.computing import planning
from billing.handoff.settlement import Entry, Settlement, by_program, figure, settled_rules
from billing.handoff.settlement import settlement as settlement_of
from billing.models import Standing
from leafkit.book import ALLOCATIONS
from leafkit.spans import month_of
from leafledger.common import text, wording
from leafledger.common.access import requires
from leafledger.web.parts.exports import Sheet, download_sheet, respond
from leafledger.web.parts.lists import DayColumn, Filters, Listing, NumberColumn, Table
from leafledger.web.parts.months import chosen_month
from leafledger.web.parts.row_lists import AccountColumn, NamedColumn, SignedColumn, anchor

_COLUMNS = (
    "report",
    "section",
    "month",
    "program",
    "allocation",
    "account",
    "first_day",
    "last_day",
    "allocated_kw",
    "kw",
    "kwh",
    "result",
)


class EntryFilters(Filters):
    q = forms.CharField(label="Allocation or account")
    program = forms.ChoiceField(choices=[("", "All programs"), *wording.PROGRAMS.items()])

    def chosen(self, entries: list[Entry]) -> list[Entry]:
        words, program = self.values["q"].lower(), self.values["program"]
        return [
            entry
            for entry in entries
            if program in ("", entry.program)
            and (words in entry.allocation.lower() or words in entry.account.lower())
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

    def render_first_day(self, value: str, record: dict[str, Any]) -> str:
        address = reverse("result", args=[record["result_id"]])
        return anchor(address, f"{value} to {record['last_day']}")


class AdjustmentTable(EntryTable):
    kw = SignedColumn("Demand (kW)")
    kwh = SignedColumn("Energy (kWh)")


@requires(Permission.READ)
def settlement(request: HttpRequest) -> HttpResponseBase:
    approved = Standing.objects.filter(rule__in=settled_rules(), record__isnull=False)
    latest = approved.aggregate(day=Max("last_day"))["day"] or planning.today()
    month = chosen_month(request, month_of(latest))
    report = settlement_of(month.name)
    if request.GET.get("of") == "report":
        entries = [*report.own, *report.adjustments]
        return download_sheet(request, f"nypa-settlement-{month.name}", _sheet(report, entries))

    def listing(name: str, kind: type[Table], entries: list[Entry], **options: Any) -> Listing:
        def export(rows: list[dict[str, Any]]) -> Sheet:
            return _sheet(report, (row["entry"] for row in rows))

        return Listing(request, name, kind, list(map(_row, entries)), export=export, **options)

    filters = EntryFilters(request)
    context = {
        "title": f"NYPA settlement, {text.month_name(month.name)}",
        "month": month,
        "report": report,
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
    rows = (
        [
            report.month,
            "month" if entry.month == report.month else "adjustment",
            *map(str, entry[:7]),
            figure(entry.kw),
            figure(entry.kwh),
            str(entry.result_id),
        ]
        for entry in entries
    )
    return Sheet(_COLUMNS, rows, ["allocated_kw", "kw", "kwh"])
