"""Statements of Market Price Charges: the months, their form and PDF, and the reconciliation."""

from io import BytesIO
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from audit.actors import Permission
from audit.files import BlockShelf
from billing.computing import planning, statement_trial
from billing.handoff.letters import PDF_TYPE
from billing.handoff.statements import filing
from billing.models import IssuedStatement, Standing
from billing.reports.statements import Recoveries
from leafkit import words
from leafkit.errors import Forbidden, Refused
from leafkit.sources import Source
from leafkit.spans import add_months, month_of
from leafledger.common import text
from leafledger.common.access import actor_of, link, requires
from leafledger.common.downloads import download_file
from leafledger.forms.base import posted
from leafledger.forms.issuing import issuing_terms
from leafledger.forms.statements import StatementForm
from leafledger.web.actions.steps import change_page
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import DayColumn, NumberColumn, Table
from leafledger.web.parts.reports import chosen_month, report_listing, requested
from tariffs.rules.market_price_statement import ID


class DollarColumn(NumberColumn):
    def render(self, value: object) -> str:
        return words.figure(value, "$")


class RecoveryTable(Table):
    group = tables.Column()
    month = DayColumn()
    cost = DollarColumn()
    recovery = DollarColumn()
    difference = DollarColumn()
    mpa_month = DayColumn("MPA of")
    mpa_factor = NumberColumn("MPA ($/kWh)")
    carried = DollarColumn("It carries")
    left = DollarColumn()
    balance = DollarColumn()


def _month(request: HttpRequest, default: str) -> str:
    try:
        return chosen_month(request, default).name
    except Refused:
        raise Http404("There is no such month.") from None


def _next_month(register: filing.Register) -> str:
    return add_months(max(register.rows), 1) if register.rows else month_of(planning.today())


def _factors(source: Source, month: str) -> dict[str, Any]:
    outcome = statement_trial.work_out(source, month)
    return {"outcome": outcome, "movements": statement_trial.movements(source, month, outcome)}


@requires(Permission.READ, post=Permission.ISSUE)
def statements(request: HttpRequest) -> HttpResponseBase:
    """One month, by default the latest, with the list of all."""
    register = filing.Register()
    month = _month(request, max(register.rows, default=_next_month(register)))
    try:
        if request.method == "POST":
            issued = filing.issue(actor_of(request), month, **issuing_terms(request))
            messages.success(request, f"Statement No. {issued.number} is issued.")
            return redirect(link(request, "statements", month=month))
        if "draft" in request.GET:
            pdf, _ = filing.draft(actor_of(request), month)
            return download_file(f"statement-{month}-draft.pdf", BytesIO(pdf), PDF_TYPE)
    except Forbidden:
        raise
    except Refused as refused:
        messages.error(request, text.labelled(refused))
    months = [
        {
            "month": each,
            "name": text.month_name(each),
            "filed": register.filed.get(each),
            "sealed": register.sealed.get(each, ()),
        }
        for each in sorted({*register.rows, *register.taken.values()}, reverse=True)
    ]
    context: dict[str, Any] = {
        "title": "Statements of Market Price Charges",
        "months": months,
        "month": month,
        "month_name": text.month_name(month),
        "next_month": _next_month(register),
        "next_name": text.month_name(_next_month(register)),
    }
    if month in register.rows:
        filed, factors = register.filed.get(month), _factors(register.snapshot, month)
        context |= factors | {
            "filed": filed,
            "differs": filed and not filing.says_the_same(filed, factors["outcome"]),
            "issued": register.issued(month),
            "standing": Standing.objects.filter(rule=ID, first_day=f"{month}-01").first(),
            "notes": register.notes(month),
        }
        if filed and not context["issued"]:
            try:
                context["to_issue"] = filing.to_issue(register, month)
            except Refused as refused:
                context["notes"].insert(0, text.labelled(refused))
    return render(request, "calendar/statements.html", context)


@requires(Permission.EDIT)
def edit(request: HttpRequest) -> HttpResponseBase:
    form = StatementForm(posted(request), _month(request, _next_month(filing.Register())))
    crumbs = [("Statements", link(request, "statements"))]
    if "trial" not in request.POST:
        return change_page(request, form, crumbs)
    context: dict[str, Any] = {
        "form": form,
        "title": form.title,
        "crumbs": crumbs,
        "cancel": form.back(),
    }
    if form.is_valid():
        with BlockShelf() as shelf, form.refusals():
            context |= _factors(form.stage(shelf).overlay, form.month)
    is_live = request.POST["trial"] == "live"
    return render(request, "calendar/factors.html" if is_live else form.template, context)


@requires(Permission.READ)
def download(request: HttpRequest, number: int) -> HttpResponseBase:
    issued = get_object_or_404(IssuedStatement, number=number)
    pdf = filing.download(actor_of(request), issued)
    return download_file(issued.file.name, BytesIO(pdf), PDF_TYPE)


@requires(Permission.READ)
def reconciliation(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, Recoveries)
    empty = "No statement has groups yet."
    listing = report_listing(request, report, filters, RecoveryTable, empty, name="reconciliation")
    subtitle = (
        "A month's difference is carried by the MPA filed three months later, on that month's "
        "estimated sales. The balance sums what is left. Customers owe a positive amount."
    )
    context = {"title": "MPA reconciliation", "subtitle": subtitle, "list": listing}
    return respond(request, "list.html", context)
