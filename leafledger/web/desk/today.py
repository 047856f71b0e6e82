"""Today: the cycles that are due, what went through, and what needs a person."""

from collections import Counter
from datetime import timedelta
from typing import Any

import django_tables2 as tables
from django.conf import settings
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.views.decorators.http import require_POST

from audit import ledger
from audit.actors import Permission
from billing.computing import planning
from billing.models import Decision, Review
from billing.models.reviews import NOT_CARRIED
from billing.review import by_policy
from billing.worklist import cycle_progress, listing
from leafkit.spans import midnight, moment_of
from leafledger.background.schedule import request_day
from leafledger.common import text
from leafledger.common.access import actor_of, go_back, link, requires
from leafledger.daily import reports
from leafledger.daily.reports import Phase, Report
from leafledger.web.desk import close, todo
from leafledger.web.parts.exports import Sheet, respond
from leafledger.web.parts.lists import NOWRAP, Listing, Table

_MOST_ITEMS = 12


@requires(Permission.READ)
def home(request: HttpRequest) -> HttpResponseBase:
    """Today where there is a read calendar. An address that names a month is still its close."""
    asks_for_close = any(name in request.GET for name in close.PeriodFilters.base_fields)
    is_today = cycle_progress.has_calendar() and not asks_for_close
    request.__dict__["home_route"] = "today" if is_today else "close"
    return today(request) if is_today else close.home(request)


@requires(Permission.READ)
def today(request: HttpRequest) -> HttpResponseBase:
    day = planning.today()
    last_night = ledger.seq_at(moment_of(midnight(day)) - timedelta(microseconds=1))
    approvals = Review.objects.filter(
        NOT_CARRIED, decision=Decision.APPROVED, event_id__gt=last_night
    )
    approved = Counter(dict(approvals.values_list("reviewer").annotate(Count("id"))))
    reads = cycle_progress.due(day)
    items = listing.open_items(day)
    mine = listing.needing(actor_of(request), items)
    context = {
        "title": "Today",
        "items": todo.shown(mine[:_MOST_ITEMS]),
        "my_count": len(mine),
        "item_count": len(items),
        "today": day,
        "report": reports.latest(),
        "last_success": reports.last_success(),
        "daily_at": settings.DAILY_AT,
        "has_calendar": cycle_progress.has_calendar(),
        "reads": [(read, read.tally) for read in reads],
        "open_reads": sum(bool(read.open) for read in reads),
        "by_policy": approved.pop(by_policy.REVIEWER, 0),
        "policy_reviewer": by_policy.REVIEWER,
        "by_people": approved.total(),
    }
    return render(request, "close/today.html", context)


@requires(Permission.RUN)
@require_POST
def start_day(request: HttpRequest) -> HttpResponse:
    request_day(actor_of(request), reason=request.POST.get("reason", ""))
    return go_back(request, "today")


@requires(Permission.READ)
def day_progress(request: HttpRequest, number: int) -> HttpResponse:
    """A fragment for `data-poll`, until the work has ended."""
    report = reports.find(number)
    if not (report and report.phase is Phase.RUNNING):
        return HttpResponse(status=204)
    return render(request, "close/day_running.html", {"report": report})


class DayTable(Table):
    started = tables.Column(orderable=False, attrs=NOWRAP)
    outcome = tables.Column(orderable=False, empty_values=())
    steps = tables.Column(orderable=False, empty_values=())

    def render_started(self, value: Any) -> str:
        address = link(self.request, "event", value.seq)
        return format_html(
            '<a href="{}">{}</a><p class="muted">{}, by {}</p>',
            *(address, text.clock(value.at), value.actor, value.door),
        )

    def render_outcome(self, record: Report) -> str:
        return text.badge(record.outcome or record.phase)

    def render_steps(self, record: Report) -> str:
        return render_to_string("close/day_steps.html", {"report": record})


def _sheet(started: Any) -> Sheet:
    rows = (row for report in reports.reports_of(list(started)) for row in report.rows())
    return Sheet(reports.COLUMNS, rows, ["seconds"])


@requires(Permission.READ)
def days(request: HttpRequest) -> HttpResponseBase:
    reported = Listing(
        request,
        "days",
        DayTable,
        reports.starts(),
        prepare=reports.reports_of,
        export=_sheet,
        per_page=10,
        empty="There has been no daily run yet.",
    )
    context = {"title": "Reports of the daily run", "subtitle": "Newest first.", "list": reported}
    return respond(request, "list.html", context)
