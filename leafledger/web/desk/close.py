"""The month's close, the lists behind its counts, runs, and the set-up that comes before them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import starmap
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.cycles import Cycles
from audit.actors import Permission
from billing.computing import planning, runs
from billing.models import Run, Standing, State
from billing.models.results import last_restatements
from billing.queries.gaps import Gap, gaps_within, has_gaps
from billing.queries.period_filter import PeriodFilter
from billing.queries.results import KnownResults, last_reviews
from billing.worklist import close, going_live
from billing.worklist.close import Periods, Tally
from leafkit.errors import Refused
from leafkit.spans import Span, add_months, month_of
from leafledger.background.run_queue import request_run
from leafledger.common import text
from leafledger.common.access import actor_of, go_back, link, requires
from leafledger.common.links import anchor
from leafledger.forms.fields import DayField, MonthField, RuleField
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    NUMBER,
    PROSE,
    AccountColumn,
    DayColumn,
    Filters,
    Listing,
    RuleColumn,
    StateColumn,
    Table,
    leading_to,
)
from leafledger.web.results.result_list import fixes_of, shown
from tariffs.rules import rule_title

_FEW = 8
_OTHER_MONTHS = 12
_LISTS = {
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
        return PeriodFilter(self.values["cycle"], self.values["first_day"], self.values["last_day"])


class GapTable(Table):
    account = AccountColumn()
    first_day = DayColumn("From")
    last_day = DayColumn("To")
    missing = tables.Column("What is missing")
    fix = tables.Column("Fix", orderable=False, exclude_from_export=True, attrs=NUMBER)

    def render_fix(self, record: dict[str, Any]) -> str:
        gap = record["gap"]
        if gap.waived:
            address = link(
                self.request, "results", account=record["account"], rule=gap.rule, state="waived"
            )
            return anchor(address, "Approve the rebill")
        unenrolled = gap.allocation or gap.offset_group
        label, action = ("Enroll", "enroll") if unenrolled else ("Add periods", "generate-periods")
        address = link(
            self.request,
            "records:action",
            action,
            account=record["account"],
            first_day=gap.span.first_day,
            rule=gap.rule if unenrolled else "",
        )
        return anchor(address, label)


def _what_is_missing(gap: Gap) -> str:
    rule = rule_title(gap.rule)
    if gap.waived:
        return f"A waived rebill left these days in no approved result under {rule}"
    if gap.allocation:
        return f"Allocation {gap.allocation} has no enrollment in {rule}"
    if gap.offset_group:
        return f"A member of offset group {gap.offset_group}, with no enrollment in {rule}"
    return f"Enrolled in {rule}, with no billing period"


def _gap_rows(known: KnownResults, days: Span, cycle: str) -> Iterator[dict[str, Any]]:
    for gap in gaps_within(days, planning.today(), cycle):
        yield {
            "account": known.numbers.current(gap.account),
            "first_day": gap.span.first_day,
            "last_day": gap.span.last_day,
            "missing": _what_is_missing(gap),
            "fix": True,
            "gap": gap,
        }


def _first_few(known: KnownResults, standings: QuerySet[Standing]) -> list[tuple[Any, Any]]:
    """Each with its fix, or the review that turned it down."""
    first = standings.order_by("state", "subject", "rule").select_related("latest")[:_FEW]
    rows = shown(known, [standing.latest for standing in first])
    fixes = fixes_of(rows)
    reviews = last_reviews(row.result.id for row in rows)
    return [
        (row._replace(extra=reviews.get(row.result.id)), fixes.get(row.result.id)) for row in rows
    ]


@requires(Permission.READ)
def home(request: HttpRequest) -> HttpResponseBase:
    known, choice = KnownResults(), PeriodFilters(request)
    if not (going_live.has_computed() or "month" in request.GET or choice.narrows):
        return set_up(request)
    context = _run_context()
    if not choice.is_valid():
        raise Refused("Write a month as 2025-03, and a day as 2025-03-31.")
    reach, today = _whole_range(choice.reach), planning.today()
    # A range of days takes the place of the month.
    month = "" if reach.first_day else choice.values["month"] or close.default_month(today)
    if reach.first_day and reach.last_day:
        days = Span.of_days(reach.first_day, reach.last_day)
    else:
        days = Span.of_month(month)
    by_month = Periods(chosen=PeriodFilter(reach.cycle)).by_month()
    months = {name: Tally(name, counts) for name, counts in by_month.items()}
    others = [months[name] for name in sorted(months, reverse=True) if name != month]
    others = [other for other in others if month and other.open]
    gaps = list(_gap_rows(known, days, reach.cycle))
    periods = Periods(month, reach)
    by_rule, stopped = periods.by_rule(), periods.held_up()
    next_month = add_months(month_of(days.last_day), 1)
    context |= vars(reach) | {
        # Otherwise a month in which nobody has a period would never come up.
        "lags": not choice.narrows and next_month < month_of(today) and has_gaps(next_month, today),
        "month": month,
        "has_ended": days.last_day < today,
        "days": text.month_name(month) if month else text.span(days),
        "cycles": sorted({*Cycles.known_at().names, reach.cycle} - {""}),
        "previous": add_months(month_of(days.first_day), -1),
        "next_month": next_month,
        "tally": Tally(month, sum(by_rule.values(), Counter[str]())),
        "rules": sorted(starmap(Tally, by_rule.items()), key=lambda tally: rule_title(tally.name)),
        "others": others[:_OTHER_MONTHS],
        "earlier_months": others[_OTHER_MONTHS:],
        "to_run": sum(tally.to_run for tally in months.values()),
        "gap_count": len(gaps),
        "gaps": Listing(request, "missing", GapTable, gaps, per_page=_FEW),
        "held_up": _first_few(known, stopped),
        "held_up_count": stopped.count(),
    }
    return respond(request, "close/close.html", context)


def _whole_range(reach: PeriodFilter) -> PeriodFilter:
    """An end that is not given is today, or the start of the last day's month."""
    if reach.first_day:
        return replace(reach, last_day=reach.last_day or max(reach.first_day, planning.today()))
    return replace(reach, first_day=reach.last_day and reach.last_day.replace(day=1))


@requires(Permission.RUN)
@require_POST
def start_run(request: HttpRequest) -> HttpResponse:
    request_run(actor_of(request), reason=request.POST.get("reason", ""))
    return go_back(request)


@requires(Permission.READ)
def run_progress(request: HttpRequest, number: int) -> HttpResponse:
    """A fragment for `data-poll`, until the run has ended."""
    run = get_object_or_404(Run, pk=number)
    if run.phase != Run.Phase.RUNNING:
        return HttpResponse(status=204)
    return render(request, "close/progress.html", _run_context(run))


class WorkFilters(PeriodFilters):
    rule = RuleField()
    field_order = ("rule",)


class WorkTable(Table):
    account = tables.Column()
    rule = RuleColumn(linkify=leading_to("result", "id"))
    first_day = DayColumn("From")
    last_day = DayColumn("To")
    state = StateColumn()
    why = tables.Column(attrs=PROSE)

    def render_why(self, value: str, record: dict[str, Any]) -> str:
        return record.get("worded", value)

    def value_why(self, value: str) -> str:
        return value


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
            message = latest.message if latest else row["why"]
            row |= {"why": message, "worded": text.labelled(message)}
    return rows


def _to_run(known: KnownResults, periods: Periods) -> list[dict[str, Any]]:
    new = {"id": None, "first_day": None, "state": close.NEW, "why": "It was never computed."}
    return _rows(known, periods.stale()) + [
        new | {"subject": subject, "rule": rule, "last_day": last_day}
        for rule, subject, last_day in periods.new
    ]


@requires(Permission.READ)
def work_list(request: HttpRequest, kind: str) -> HttpResponseBase:
    if kind not in _LISTS:
        raise Http404
    known, filters = KnownResults(), WorkFilters(request)
    month, rule = filters.values["month"], filters.values["rule"]
    periods = Periods(month, filters.reach)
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
    title, subtitle = _LISTS[kind]
    listing = Listing(request, kind, WorkTable, rows, filters=filters, empty="There are none.")
    context = {"title": title, "subtitle": subtitle, "list": listing}
    if kind == "to-run":
        return respond(request, "close/to_run.html", context | _run_context())
    return respond(request, "list.html", context)


def _run_context(run: Run | None = None) -> dict[str, Any]:
    """Of the latest run, unless another is given."""
    if not (run := run or Run.objects.order_by("id").last()):
        return {}
    progress = runs.progress_of(run)
    return {"run": run, "progress": progress, "outcome": runs.describe(progress.counts)}


@requires(Permission.READ)
def set_up(request: HttpRequest) -> HttpResponse:
    steps = going_live.steps()
    left = [name for name, step in steps.items() if not (step.done or step.skipped)]
    context = _run_context() | {
        "steps": steps,
        "left": left,
        # Home becomes the close after a run, but this page's own address stays here.
        "next": request.path if request.path == reverse("set_up") else "",
    }
    return render(request, "close/set_up.html", context)
