"""Two revisions side by side, and results' lines by revision."""

from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html

from audit.actors import Permission
from billing.computing.comparing import timeline_of
from billing.computing.counting import Counted
from billing.queries.report import Report
from billing.records.snapshots import BillingSnapshot
from billing.reports.revisions import Cells, RevisionComparison, RevisionTotals
from imports.actions.revisions import filing_of
from leafkit import words
from leafledger.common.access import actor_of, link, requires
from leafledger.models import Task
from leafledger.tasks import asking, comparisons
from leafledger.tasks.work import is_over
from leafledger.web.parts import again
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    NOWRAP,
    ChangeColumn,
    FigureColumn,
    LabelledColumn,
    Listing,
    NumberColumn,
    PeriodColumn,
    RuleColumn,
    Table,
    UnitColumn,
)
from leafledger.web.parts.reports import requested
from leafledger.web.tariffs.revision_pages import crumbs_of, leaf_asked

_FIGURES = ("revision", "value", "before", "after", "change", "results")
# Results. More would keep a page waiting for over a second.
MOST_AT_ONCE = 200


class _LineTable(Table):
    subject = tables.Column("Account", attrs=NOWRAP)
    rule = RuleColumn()
    days = PeriodColumn("Periods")
    name = tables.Column("Line")

    def render_name(self, record: dict[str, Any]) -> str:
        why = record["why"] and format_html(' <span class="muted">({})</span>', record["why"])
        return format_html("{}{}", record.get("label") or words.words(record["name"]), why)


class TotalTable(_LineTable):
    leaf = LabelledColumn()
    revision = NumberColumn()
    value = FigureColumn("Total")
    unit = UnitColumn()
    results = NumberColumn()

    class Meta:
        sequence = ("leaf", "revision", "...")

    def render_results(self, value: Decimal, record: dict[str, Any]) -> str:
        """To the lines that it sums."""
        narrowed = {name: record["cells"][name] for name in ("leaf", "revision", "rule")}
        query = (
            self.request.GET.dict()
            | narrowed
            | {"by": "period", "line": record["name"], "page": ""}
        )
        if query["by"] == self.request.GET.get("by"):
            return words.number(value)
        address = link(self.request, "revision_totals", **query)
        return format_html('<a href="{}">{}</a>', address, words.number(value))


class ChangeTable(_LineTable):
    before = FigureColumn()
    after = FigureColumn()
    change = ChangeColumn()
    unit = UnitColumn()
    results = NumberColumn()


def _shown(cells: Cells) -> dict[str, Any]:
    """Figures sort as numbers. A reason for a block stands beside its name."""
    texts = {name: cells[name] for name in _FIGURES if name in cells}
    reasons = {name: cell for name, cell in texts.items() if cell[:1].isalpha()}
    figures = {n: Decimal(cell) if cell and n not in reasons else None for n, cell in texts.items()}
    why = ", ".join(dict.fromkeys(reasons.values()))
    return {**cells, **figures, "why": why, "cells": cells}


def _listing(
    request: HttpRequest, report: Report, name: str, rows: list[Cells], **options: Any
) -> Listing:
    return Listing(
        request,
        name,
        TotalTable if isinstance(report, RevisionTotals) else ChangeTable,
        list(map(_shown, rows)),
        export=lambda shown: report.sheet([row["cells"] for row in shown]),
        exclude=[] if any(row["subject"] for row in rows) else ["subject"],
        **options,
    )


@requires(Permission.READ)
def totals(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, RevisionTotals)
    rows = report.items() if filters.is_valid() else []
    empty = "There are no results yet."
    context = {
        "title": "Lines by revision",
        "subtitle": "Of the latest results, or those in effect. Only dollars and kWh add up.",
        "list": _listing(request, report, report.name, rows, filters=filters, empty=empty),
    }
    return respond(request, "list.html", context)


@requires(Permission.READ)
def compare(request: HttpRequest) -> HttpResponseBase:
    """A POST starts it as a task."""
    leaf = leaf_asked(request)
    report, filters = requested(request, RevisionComparison, leaf=leaf.id, by="")
    base = BillingSnapshot(report.known.seq)
    timeline = timeline_of(base, leaf.id)
    choices = [(revision.number, f"{revision.number}, {revision.status}") for revision in timeline]
    for name, label in (("before", "Compare revision"), ("after", "with revision")):
        filters[name].label, filters.fields[name].widget = label, forms.Select(choices=choices)
    context = {"title": "Compare revisions", "crumbs": crumbs_of(leaf), "leaf": leaf}
    if filters.is_valid() and {"before", "after"} <= report.given.keys():
        with filters.refusals():
            if request.method == "POST":
                task = again.start(request, comparisons.asked(report.given))
                return redirect("task", task.pk)
            context |= _outcome(request, report)
            after = filing_of(base, leaf.id, report.given["after"])
            context["draft"] = after if after.terms["status"] == "draft" else None
    return respond(request, "leaves/compare.html", context | {"filters": filters})


def _outcome(request: HttpRequest, report: RevisionComparison) -> dict[str, Any]:
    def work(counted: Counted) -> object:
        report.counted = counted
        return report.compared

    # A download has no page to show its progress on.
    if "export" not in request.GET and is_over(MOST_AT_ONCE, work):
        pair = (report.given["before"], report.given["after"])
        return {"large": True, "pair": pair, "differences": report.terms()}
    return _with_lists(request, comparisons.findings(report))


def kept_comparison(request: HttpRequest, task: Task) -> dict[str, Any]:
    findings = asking.result(actor_of(request), task)
    address = link(request, "compare_revisions", **findings["given"])
    return _with_lists(request, findings) | {"again": address}


def _with_lists(request: HttpRequest, findings: dict[str, Any]) -> dict[str, Any]:
    report = RevisionComparison(findings["given"])

    def level(by: str, name: str) -> Listing:
        prefix, empty = by or "total", "No figure differs."
        return _listing(request, report, name, findings["levels"][by], prefix=prefix, empty=empty)

    return findings | {
        "in_total": level("", "comparison in total"),
        "by_account": level("account", "comparison by account"),
        "by_period": level("period", "comparison by period"),
    }
