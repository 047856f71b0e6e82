"""Bill checks: figures that another system issued, against ours."""

import shutil
from itertools import starmap
from operator import attrgetter
from pathlib import Path

import django_tables2 as tables
from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import format_html

from audit.actors import Permission
from billing.models import BillCheck
from billing.reconciliation import bill_checks
from billing.reconciliation.matching import COLUMNS, NUMERIC_COLUMNS, Checked, Verdict
from leafkit.scratch import scratch_folder
from leafledger.common import text
from leafledger.common.access import actor_of, requires
from leafledger.forms.bill_checks import BillCheckForm
from leafledger.web.parts.exports import Sheet, respond
from leafledger.web.parts.lists import (
    BadgeColumn,
    FigureColumn,
    Filters,
    Listing,
    NumberColumn,
    PeriodColumn,
    Table,
    TimeColumn,
    UnitColumn,
    leading_to,
)
from tariffs.rules import rule_title


class CheckForm(BillCheckForm):
    file = forms.FileField(
        help_text="CSV or a workbook, with the columns account, rule, first_day, last_day, name "
        "and value. An export of Results and a bill file have this form."
    )
    field_order = ["file", "tolerance", "decimal", "dates", "reason"]


class CheckTable(Table):
    id = tables.Column("Check", linkify=("bill_check", [tables.A("id")]))
    name = tables.Column("File", linkify=("bill_check", [tables.A("id")]))
    at = TimeColumn("Made", accessor="event__at")
    actor = tables.Column("By", accessor="event__actor")
    tolerance = tables.Column(orderable=False)
    matching = NumberColumn()
    different = NumberColumn()
    not_checkable = NumberColumn()
    not_billed = NumberColumn()


class FigureFilters(Filters):
    account = forms.CharField()
    verdict = forms.ChoiceField(
        choices=[("", "Any verdict"), *((v.value, v.capitalize()) for v in Verdict)]
    )


class FigureTable(Table):
    line = NumberColumn(default="")
    subject = tables.Column("Account")
    first_day = PeriodColumn(linkify=leading_to("result", "id"))
    name = tables.Column("Figure")
    issued = FigureColumn(default="")
    ours = FigureColumn(default="")
    difference = FigureColumn(default="")
    unit = UnitColumn()
    state = BadgeColumn("State of ours", default="")
    verdict = BadgeColumn()

    def render_name(self, record: Checked) -> str:
        label = self.catalogue.label(record.rule, record.name)
        return format_html('{}<p class="muted">{}</p>', label, rule_title(record.rule))

    def render_verdict(self, record: Checked) -> str:
        badge = text.badge(record.verdict)
        return format_html('{}<p class="muted">{}</p>', badge, record.message)


@requires(Permission.READ)
def checks(request: HttpRequest) -> HttpResponseBase:
    form = CheckForm.of(request)
    if form.is_valid():
        upload = form.cleaned_data["file"]
        with form.refusals(), scratch_folder() as folder:
            path = Path(folder, "upload")
            with path.open("wb") as copy:
                shutil.copyfileobj(upload, copy)
            made = form.check(actor_of(request), path, upload.name)
            return redirect("bill_check", made.id)
    earlier = BillCheck.objects.select_related("event").defer("rows_json").order_by("-id")
    listing = Listing(
        request, "bill checks", CheckTable, earlier, empty="No file has been checked."
    )
    return respond(request, "reports/bill_checks.html", {"form": form, "list": listing})


@requires(Permission.READ)
def check(request: HttpRequest, number: int) -> HttpResponseBase:
    stored, filters = get_object_or_404(BillCheck, id=number), FigureFilters(request)
    account, verdict = filters.values["account"], filters.values["verdict"]
    rows = [
        row
        for row in starmap(Checked, bill_checks.rows(stored))
        if account in ("", row.subject) and verdict in ("", row.verdict)
    ]
    listing = Listing(
        request,
        "bill check",
        FigureTable,
        rows,
        filters=filters,
        export=lambda rows: Sheet(COLUMNS, map(attrgetter(*COLUMNS), rows), NUMERIC_COLUMNS),
    )
    context = {"check": stored, "notices": bill_checks.notices(stored), "list": listing}
    return respond(request, "reports/bill_check.html", context)
