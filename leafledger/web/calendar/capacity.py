"""The capacity round: a capability year's list, its decisions, and one account's working."""

from collections.abc import Callable
from functools import partial
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.html import format_html

from accounts.customers import customers
from audit import ledger
from audit.actors import Permission
from billing.computing.capacity_year import BASIS_NAMES, CapacityState, Responsibility, shown_kw
from billing.models import Letter
from billing.reports.capacity import Capacity
from leafkit.book import TAGS
from leafkit.errors import Refused
from leafkit.words import counted
from leafledger.common import text
from leafledger.common.access import actor_of, link, requires
from leafledger.common.links import anchor
from leafledger.common.remedies import fix_for
from leafledger.common.workings import Working
from leafledger.forms.capacity import EstablishForm, NoticesForm
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    PROSE,
    BadgeColumn,
    LabelledColumn,
    Listing,
    NumberColumn,
    Table,
    leading_to,
)
from leafledger.web.parts.reports import requested

_MOST_SHOWN = 10
_MOST_SORTED = 500
# More would outlast a request.
_MOST_NOTICES = 200


class CapacityTable(Table):
    ticked = tables.Column("Select", accessor="account", orderable=False)
    account = tables.Column(linkify=leading_to("capacity_account", year="year", account="account"))
    customer = tables.Column()
    kw = NumberColumn("kW")
    basis = tables.Column("Found from")
    last_year_kw = NumberColumn("Last year")
    change = NumberColumn()
    state = BadgeColumn()
    letter = tables.Column("Notice")
    note = LabelledColumn(attrs=PROSE, default="")

    def render_ticked(self, value: str) -> str:
        box = '<input type="checkbox" name="ticked" value="{}" form="round" aria-label="Select {}">'
        return format_html(box, value, value)

    def render_letter(self, value: int) -> str:
        return anchor(link(self.request, "letter", value), f"Letter {value}")


def _row(
    each: Responsibility, year: int, letters: dict[str, int], name_of: Callable[[str], str]
) -> dict[str, Any]:
    figures = {"kw": each.kw, "last_year_kw": each.last_year_kw, "change": each.change}
    return {name: kw and shown_kw(kw) for name, kw in figures.items()} | {
        "item": each,
        "year": year,
        "account": each.account,
        "customer": name_of(each.customer),
        "basis": BASIS_NAMES.get(each.basis),
        "state": each.state.value,
        "letter": letters.get(each.ref),
        "note": each.note,
    }


@requires(Permission.READ, post=Permission.TRIAGE)
def capacity(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, Capacity)
    state = report.year
    form = (NoticesForm if "notices" in request.POST else EstablishForm).of(
        request,
        initial={"year": state.year, "shown_at": ledger.head_seq()},
        ticked=request.POST.getlist("ticked"),
    )
    if form.is_valid():
        with form.refusals():
            _act(request, form, len(state.tags))
            return redirect(request.get_full_path())
    sent = Letter.objects.filter(capability_year=state.year).order_by("id")
    letters, name_of = dict(sent.values_list("account", "id")), customers().name

    def rows(items: list[Responsibility]) -> list[dict[str, Any]]:
        return [_row(each, state.year, letters, name_of) for each in items]

    empty = "No account has a capacity responsibility in this year."
    listed = partial(Listing, request, "capacity", CapacityTable, filters=filters, empty=empty)
    if report.given.keys() <= {"year"} and len(state.enrolled) > _MOST_SORTED:
        listing = listed(
            sorted(state.enrolled, key=state.numbers.current),
            prepare=lambda page: rows(state.compared(set(page))),
            export=lambda _: report.sheet(),
            sortable=False,
        )
        tagged = len(state.tags.keys() & state.enrolled.keys())
        counts = {"established": tagged, "open": len(state.enrolled) - tagged}
        has_moved = bool(state.moved())
    else:
        items = report.items()
        listing = listed(
            rows(items), export=lambda shown: report.sheet([row["item"] for row in shown])
        )
        counts = {each.value: sum(item.state is each for item in items) for each in CapacityState}
        has_moved = any(item.later_kw for item in items)
    context = {
        "title": f"Capacity for the year from May 1, {state.year}",
        "list": listing,
        "form": form,
        "state": state,
        "counts": counts,
        "may_establish": counts.get("proposed") or counts.get("open"),
        "has_moved": has_moved,
    }
    return respond(request, "calendar/capacity.html", context)


def _act(request: HttpRequest, form: NoticesForm, tagged: int) -> None:
    actor = actor_of(request)
    if not isinstance(form, EstablishForm):
        if (len(form.ticked) or tagged) > _MOST_NOTICES:
            raise Refused(f"For over {_MOST_NOTICES} notices, use `leafledger capacity --notices`.")
        issued = form.issue(actor)
        if new := sum(each.is_new for each in issued):
            messages.success(request, f"{counted(new, 'notice')} issued. Download each to send it.")
        else:
            messages.info(request, "Each of these notices was issued before, and stands.")
        for note in list({note for each in issued for note in each.notes})[:_MOST_SHOWN]:
            messages.warning(request, note)
    elif "keep" in request.POST:
        accounts = counted(len(form.keep(actor)), "account")
        messages.success(request, f"Kept as established: {accounts}.")
    elif not (form.ticked or "all" in request.POST):
        raise Refused("Select the accounts to establish.")
    else:
        if "all" in request.POST:
            form.ticked = []
        done = form.save(actor)
        messages.success(request, f"Established: {counted(len(done.accounts), 'account')}.")
        for account, why in list(done.left.items())[:_MOST_SHOWN]:
            messages.warning(request, f"{account} is not established. {text.labelled(why)}")


@requires(Permission.READ)
def account(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, Capacity)
    if not (filters.is_valid() and report.given.get("account") and (items := report.items())):
        raise Http404("That account has no capacity responsibility in that year.")
    [responsibility], state = items, report.year
    working = responsibility.establishment.working if responsibility.establishment else {}
    finding, fix = responsibility.finding, None
    notices = Letter.objects.filter(account=responsibility.ref, capability_year=state.year)
    if finding and finding.kw:
        working = finding.working(state.sources({responsibility.ref: finding})[responsibility.ref])
    elif finding:
        fix = fix_for("", finding.lack, responsibility.account, "", state.span.first_day)
    context = {
        "title": f"Capacity of {responsibility.account} for {state.year}",
        "row": _row(responsibility, state.year, {}, customers().name),
        "working": working,
        "steps": Working(working.get("document", {})).steps(),
        "fix": fix,
        "tag": TAGS.key_of({"account": responsibility.ref, "capability_year": str(state.year)}),
        "letters": notices.order_by("id"),
    }
    return render(request, "calendar/capacity_account.html", context)
