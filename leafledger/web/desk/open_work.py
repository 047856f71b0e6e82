"""The lists behind the close's counts: what is held up, what is to run, and what was waived."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase

from audit.actors import Permission
from billing.models import Run, Standing, State
from billing.models.results import last_restatements
from billing.queries.period_filter import PeriodFilter
from billing.queries.results import KnownResults, last_reviews
from billing.worklist import close
from leafledger.common import text
from leafledger.common.access import requires
from leafledger.forms.fields import DayField, MonthField, RuleField
from leafledger.web.desk.set_up import run_context
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    PROSE,
    BadgeColumn,
    DayColumn,
    Filters,
    Listing,
    RuleColumn,
    Table,
    leading_to,
)

_PAGES = {
    "held-up": ("Blocked, rejected or revoked", "Each needs an input added or corrected."),
    "to-run": ("Out of date or new", "The next run computes these."),
    "waived": ("Waived rebills", "The earlier figures stay in effect."),
}


class PeriodFilters(Filters):
    month = MonthField()
    cycle = forms.CharField()
    first_day = DayField(label="Ending from")
    last_day = DayField(label="Ending by")

    @property
    def reach(self) -> PeriodFilter:
        chosen = self.values
        return PeriodFilter(
            chosen.get("cycle", ""), chosen.get("first_day"), chosen.get("last_day")
        )


class WorkFilters(PeriodFilters):
    rule = RuleField()
    field_order = ("rule",)


class WorkTable(Table):
    account = tables.Column()
    rule = RuleColumn(linkify=leading_to("result", "id"))
    first_day = DayColumn("From")
    last_day = DayColumn("To")
    state = BadgeColumn()
    why = tables.Column(attrs=PROSE)


def _rows(known: KnownResults, standings: QuerySet[Standing]) -> list[dict[str, Any]]:
    names = ("id", "subject", "rule", "first_day", "last_day", "state", "why")
    columns = ("latest_id", *names[1:-1], "latest__message")
    rows = [dict(zip(names, row, strict=True)) for row in standings.values_list(*columns)]
    reviews = last_reviews(row["id"] for row in rows)
    restated = last_restatements(row["id"] for row in rows if row["state"] == State.BLOCKED)
    for row in rows:
        if row["id"] in known.stale:
            row |= {"state": State.STALE.value, "why": "An input or the rule has changed."}
        elif review := reviews.get(row["id"]):
            row["why"] = text.decided(review)
        else:
            latest = restated.get(row["id"])
            row["why"] = text.labelled(latest.message if latest else row["why"])
    return rows


def _to_run(known: KnownResults, periods: close.Periods) -> list[dict[str, Any]]:
    new = {"id": None, "first_day": None, "state": close.NEW, "why": "It was never computed."}
    return _rows(known, periods.stale()) + [
        new | {"subject": subject, "rule": rule, "last_day": last_day}
        for rule, subject, last_day in periods.new
    ]


@requires(Permission.READ)
def work_list(request: HttpRequest, kind: str) -> HttpResponseBase:
    if kind not in _PAGES:
        raise Http404
    known, filters = KnownResults(), WorkFilters(request)
    month, rule = (filters.values.get(name, "") for name in ("month", "rule"))
    periods = close.Periods(month, filters.reach)
    if kind == "to-run":
        open_periods = _to_run(known, periods)
    elif kind == "held-up":
        open_periods = _rows(known, periods.held_up())
    else:
        open_periods = _rows(known, periods.current().filter(state=State.WAIVED))
    rows = [
        row | {"account": known.numbers.current(row["subject"])}
        for row in open_periods
        if rule in ("", row["rule"])
    ]
    rows.sort(key=lambda row: (row["account"], row["rule"], row["last_day"]))
    title, subtitle = _PAGES[kind]
    listing = Listing(request, kind, WorkTable, rows, filters=filters, empty="There are none.")
    context = {"title": title, "subtitle": subtitle, "list": listing}
    if kind == "to-run":
        context |= run_context(Run.objects.order_by("id").last())
    return respond(request, "close/to_run.html" if kind == "to-run" else "list.html", context)
