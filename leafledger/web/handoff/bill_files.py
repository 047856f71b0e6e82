"""Bill files: numbered batches of approved results, for billing systems that take files."""

from io import BytesIO
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import format_html

from accounts.numbers import Numbers
from audit.actors import Permission
from billing.handoff import bill_files
from billing.handoff.outbox import Held, exceptions_holding, outbox
from billing.issued.bill_file_format import COLUMNS, Total
from billing.models import BillFile
from leafkit import words
from leafkit.errors import Refused
from leafledger.common.access import actor_of, link, requires
from leafledger.common.downloads import download_file
from leafledger.common.links import anchor
from leafledger.forms.issuing import issuing_terms
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    NOWRAP,
    PROSE,
    DayColumn,
    FigureColumn,
    Listing,
    NumberColumn,
    RuleColumn,
    Table,
    TimeColumn,
    UnitColumn,
    leading_to,
)


class BatchTable(Table):
    id = tables.Column("Batch", accessor="batch__id", order_by=["id"])
    at = TimeColumn("Issued", accessor="batch__event__at", order_by=["id"])
    actor = tables.Column("By", accessor="batch__event__actor", order_by=["event__actor"])
    results = NumberColumn(accessor="counts__results", orderable=False)
    reversals = NumberColumn(accessor="counts__reversals", orderable=False)
    file = tables.Column(accessor="batch__file__name", orderable=False)

    def render_id(self, value: int) -> str:
        return anchor(link(self.request, "bill_file", value), f"Batch {value}")

    def value_id(self, value: int) -> int:
        return value

    def render_file(self, value: str, record: dict[str, Any]) -> str:
        address = link(self.request, "bill_file_download", record["batch"].id)
        return format_html('<a href="{}" download>{}</a>', address, value)


class TotalTable(Table):
    rule = RuleColumn()
    name = tables.Column("Line")
    row_count = NumberColumn("Rows", accessor="rows", orderable=False)
    value = FigureColumn("Total", orderable=False)
    unit = UnitColumn()

    def render_name(self, value: str, record: Total) -> str:
        return self.catalogue.label(record.rule, value)


class BatchRowTable(Table):
    subject = tables.Column("Account", attrs=NOWRAP)
    rule = RuleColumn()
    first_day = DayColumn("From")
    last_day = DayColumn("To")
    kind = tables.Column("Row", accessor="record")
    name = tables.Column("Line")
    value = FigureColumn(orderable=False)
    unit = UnitColumn()

    def render_kind(self, value: str) -> str:
        return "Reverses" if value == "reversal" else "Sends"

    def render_name(self, value: str, record: dict[str, Any]) -> str:
        return record.get("label") or words.words(value)


class HeldTable(Table):
    account = tables.Column()
    rule = RuleColumn(
        linkify=leading_to("results", account="account", rule="rule", day="first_day")
    )
    first_day = DayColumn("From")
    last_day = DayColumn("To")
    why = tables.Column(attrs=PROSE)

    def value_rule(self, value: str) -> str:
        return value


def _held_rows(held: list[Held]) -> list[dict[str, Any]]:
    numbers = Numbers.known_at()
    return [
        {
            "account": numbers.current(withheld.key.subject),
            "rule": withheld.key.rule,
            "first_day": withheld.span.first_day,
            "last_day": withheld.span.last_day,
            "why": f"{withheld.reason.text.capitalize()}.",
        }
        for withheld in held
    ]


@requires(Permission.READ, post=Permission.ISSUE)
def batches(request: HttpRequest) -> HttpResponseBase:
    if request.method == "POST":
        try:
            issued = bill_files.issue(actor_of(request), **issuing_terms(request))
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect(request.get_full_path())
        if issued:
            messages.success(request, f"Bill file {issued.id} is issued.")
            return redirect("bill_file", issued.id)
        messages.warning(request, "Nothing can be sent now, so no batch was issued.")
        return redirect("bill_files")
    if "preview" in request.GET and (upcoming := bill_files.preview()):
        return _next_batch(request, upcoming)
    listing = Listing(
        request,
        "bill files",
        BatchTable,
        BillFile.objects.select_related("event", "file").order_by("-id"),
        prepare=lambda page: [
            {"batch": batch, "counts": bill_files.counts(batch)} for batch in page
        ],
        empty="No bill file has been issued.",
    )
    box = outbox()
    context = {
        "list": listing,
        "unsent": len(box.sending),
        "undelivered": bill_files.undelivered(),
        "held_count": len(box.held),
        "exceptions": [cause.lead for cause in exceptions_holding(box)],
        "held": Listing(request, "held back", HeldTable, _held_rows(box.held), prefix="held"),
    }
    return respond(request, "reports/bill_files.html", context)


def _next_batch(request: HttpRequest, upcoming: bill_files.NextFile) -> HttpResponseBase:
    cells = (dict(zip(COLUMNS, row, strict=True)) for row in upcoming.rows)
    rows = [row for row in cells if row["id"]]
    context = {
        "title": f"Batch {upcoming.contents.number}, before it is issued",
        "next": upcoming,
        "totals": Listing(
            request, "control totals", TotalTable, upcoming.contents.totals, prefix="totals"
        ),
        "list": Listing(request, "next batch", BatchRowTable, rows),
    }
    return respond(request, "reports/next_bill_file.html", context)


@requires(Permission.READ)
def batch(request: HttpRequest, number: int) -> HttpResponseBase:
    issued = get_object_or_404(BillFile, id=number)
    context = {
        "batch": issued,
        "is_undelivered": issued.id in bill_files.undelivered(),
        "counts": bill_files.counts(issued),
        "list": Listing(
            request, "control totals", TotalTable, bill_files.totals(issued), per_page=200
        ),
    }
    return respond(request, "reports/bill_file.html", context)


@requires(Permission.READ)
def download(request: HttpRequest, number: int) -> HttpResponseBase:
    issued = get_object_or_404(BillFile, id=number)
    contents = bill_files.download(actor_of(request), issued)
    return download_file(issued.file.name, BytesIO(contents), "text/csv; charset=utf-8")
