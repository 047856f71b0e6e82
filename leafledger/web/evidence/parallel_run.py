"""The parallel run: how far we agree with the system that billed before."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from io import BytesIO
from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_POST

from audit.actors import Permission
from billing.models import ParallelRun
from billing.reconciliation import parallel_run, sign_off
from billing.reconciliation.comparison import Tally
from billing.reconciliation.matching import Checked, Verdict
from billing.reconciliation.parallel_run import SUMMARY_COLUMNS, SUMMARY_NUMERIC, Differences
from leafkit import sheets, words
from leafkit.errors import Refused
from leafledger.common import text
from leafledger.common.access import actor_of, link, requires
from leafledger.common.downloads import download_file
from leafledger.common.links import anchor
from leafledger.forms.base import Form
from leafledger.web.parts.exports import Sheet, respond
from leafledger.web.parts.lists import (
    NOWRAP,
    NUMBER,
    FigureColumn,
    Listing,
    NumberColumn,
    RuleColumn,
    Table,
    UnitColumn,
)
from leafledger.web.parts.reports import requested
from tariffs.rules import all_rules, rule_title

_MOST_CAUSES = 20


class RemarkForm(Form):
    text = forms.CharField(required=False, max_length=2000)
    everything = forms.BooleanField(required=False)
    seen = forms.IntegerField(min_value=0, max_value=2**62)


class MonthTable(Table):
    rule = RuleColumn()
    month = tables.Column(attrs=NOWRAP)
    figures = NumberColumn()
    percent = tables.Column("Matching", attrs=NUMBER, orderable=False)
    name = tables.Column("Main line", orderable=False, default="")
    issued = FigureColumn("Billed", orderable=False)
    ours = FigureColumn(orderable=False)
    difference = FigureColumn(orderable=False)
    unit = UnitColumn()

    def render_month(self, record: dict[str, Any]) -> str:
        query = self.request.GET.copy()
        query.pop("page", None)
        query["rule"], query["month"] = record["rule"], record["month"]
        return anchor(f"?{query.urlencode()}", text.month_name(record["month"]))

    def render_percent(self, value: str) -> str:
        return text.badge(f"{value}%", "good" if value == "100.0" else "warn")

    def render_name(self, value: str, record: dict[str, Any]) -> str:
        return self.catalogue.label(record["rule"], value)


class DifferenceTable(Table):
    tick = tables.Column(
        mark_safe('<input type="checkbox" data-check-all="figure" aria-label="Select this page">'),
        accessor="subject",
    )
    subject = tables.Column("Account")
    first_day = tables.Column("Period", attrs=NOWRAP)
    name = tables.Column("Figure", empty_values=())
    issued = FigureColumn("Billed", default="")
    ours = FigureColumn(default="")
    difference = FigureColumn(default="")
    unit = UnitColumn()
    cause = tables.Column(empty_values=())

    def render_tick(self, record: Checked) -> str:
        return format_html(
            '<input type="checkbox" name="figure" value="{}" form="note" aria-label="{}">',
            parallel_run.token_of(record),
            f"Select {record.subject}, {text.when(record.first_day)}, {words.words(record.name)}",
        )

    def render_first_day(self, record: Checked) -> str:
        address = link(self.request, "result", record.id or record.billed_id)
        return anchor(address, text.days(record.first_day, record.last_day))

    def render_name(self, record: Checked) -> str:
        label = self.catalogue.label(record.rule, record.name)
        return format_html('{}<p class="muted">{}</p>', label, rule_title(record.rule))

    def render_cause(self, record: Checked) -> str:
        if record.verdict == Verdict.DIFFERENT:
            return record.cause
        badge = text.badge(record.verdict, "warn")
        return format_html('{} {}<p class="muted">{}</p>', badge, record.cause, record.message)


def _months(report: Differences) -> Iterator[dict[str, Any]]:
    """The share is of all lines. Lines cannot be added up, so the totals are of the main one."""
    months: dict[tuple[str, str], dict[str, Tally]] = defaultdict(dict)
    for (rule, month, name), tally in report.tallies().items():
        months[rule, month][name] = tally
    for (rule, month), lines in months.items():
        counts = sum((Counter(tally.counts) for tally in lines.values()), Counter[str]())
        known = all_rules().get(rule)
        preferred = [known.customer_line, *known.headline] if known else []
        name = next(name for name in [*preferred, *lines] if name in lines)
        yield {
            "rule": rule,
            "month": month,
            "figures": counts.total(),
            "percent": parallel_run.percent_matching(counts),
            "name": name,
            "unit": lines[name].unit,
            **dict(zip(("issued", "ours", "difference"), lines[name].sums, strict=True)),
        }


@requires(Permission.READ)
def comparison(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, Differences)
    filters.fields["tolerance"].widget.attrs["placeholder"] = "0.01 or 0.5%"
    try:
        differences = report.items()
    except Refused as refusal:
        filters.add_error(refusal.problems[0].field, str(refusal))
        report, differences = Differences({}), []
    counts, causes = report.counts(), report.causes()
    may_note = actor_of(request).may(Permission.TRIAGE)
    context = {
        "months": Listing(
            request,
            "agreement by month",
            MonthTable,
            list(_months(report)),
            export=lambda rows: Sheet(SUMMARY_COLUMNS, report.totals(), SUMMARY_NUMERIC),
            prefix="months",
            per_page=12,
            empty="Nothing was billed under these filters.",
        ),
        "list": Listing(
            request,
            "differences",
            DifferenceTable,
            differences,
            filters=filters,
            prepare=lambda rows: list(report.rows(rows)),
            export=report.sheet,
            sortable=False,
            exclude=[] if may_note else ["tick"],
            empty="Every billed figure matches ours.",
        ),
        "counts": {name.replace(" ", "_"): counts[name] for name in Verdict},
        "figures": counts.total(),
        "percent": parallel_run.percent_matching(counts),
        "unexplained": causes.pop("", 0),
        "causes": list(causes.items())[:_MOST_CAUSES],
        "report": report,
        "may_note": may_note,
        "signed": ParallelRun.objects.select_related("event").defer("summary_json").order_by("-id"),
        "entered": request.session.pop("parallel_run", {}),
    }
    return respond(request, "reports/parallel_run.html", context)


def _posted(request: HttpRequest) -> tuple[dict[str, Any], dict[str, Any]]:
    """The page's filters, and what was entered."""
    report, filters = requested(request, Differences)
    form = RemarkForm.of(request)
    if not (form.is_valid() and filters.is_valid()):
        raise Refused("The form could not be read. Try again.")
    return report.given, form.cleaned_data


def _back(request: HttpRequest) -> HttpResponseBase:
    return redirect(f"{reverse('parallel_run')}?{request.GET.urlencode()}")


def _refused(request: HttpRequest, refusal: Refused, name: str) -> None:
    messages.error(request, str(refusal))
    request.session["parallel_run"] = {name: request.POST.get("text", "")}


@requires(Permission.TRIAGE)
@require_POST
def note(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    try:
        asked, typed = _posted(request)
        only = None if typed["everything"] else set(request.POST.getlist("figure"))
        made = parallel_run.note_cause(actor, asked, typed["text"], only=only, seen=typed["seen"])
        messages.success(request, f"The cause is noted on {made.count:,} of the figures.")
    except Refused as refusal:
        _refused(request, refusal, "cause")
    return _back(request)


@requires(Permission.REVIEW)
@require_POST
def sign(request: HttpRequest) -> HttpResponseBase:
    try:
        asked, typed = _posted(request)
        terms = {name: asked[name] for name in ("tolerance", "both_ways") if name in asked}
        signed = sign_off.sign_off(
            actor_of(request), comment=typed["text"], seen=typed["seen"], **terms
        )
        messages.success(request, f"{signed.event.summary}.")
    except Refused as refusal:
        _refused(request, refusal, "comment")
    return _back(request)


@requires(Permission.READ)
def workbook(request: HttpRequest, number: int) -> HttpResponseBase:
    contents = sign_off.download(actor_of(request), get_object_or_404(ParallelRun, id=number))
    return download_file(sign_off.file_name(number), BytesIO(contents), sheets.XLSX_TYPE)
