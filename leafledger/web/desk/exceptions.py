"""An exception on its item's page: the evidence, and accepting it."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from audit import ledger
from audit.actors import Permission
from audit.snapshots import Snapshot
from billing.queries.results import KnownResults, find_result
from billing.queries.variance import variances_of
from billing.worklist import listing
from billing.worklist.items import Item
from imports.quality import flags, service
from leafkit.book import READINGS
from leafkit.errors import Refused
from leafkit.exceptions import ExceptionKind
from leafkit.spans import Span, start_of
from leafledger.common.access import actor_of, requires
from leafledger.common.charts import TimeChart
from leafledger.forms.reviews import AcceptanceForm
from leafledger.web.desk import deciding
from leafledger.web.meters.load_charts import demand_chart

_MARGIN = timedelta(days=3)
_LONGEST_CHART = timedelta(days=70)
_OF_THE_PERIOD = (ExceptionKind.TOTAL, ExceptionKind.HIGH_OR_LOW)


def context_of(request: HttpRequest, item: Item) -> dict[str, Any]:
    """For close/exception.html."""
    if not (exception := item.cause.exception):
        return {}
    kept = deciding.kept_entries(request)
    form = AcceptanceForm(initial={"seen": ledger.head_seq(), **kept}, auto_id="accept_%s")
    form.fields["seen"].widget = forms.HiddenInput()
    if exception.kind != ExceptionKind.ZEROS:
        del form.fields["until"]
    context = {"exception": exception, "accept_form": form, "chart": _evidence(item)}
    if exception.kind == ExceptionKind.HIGH_OR_LOW and (row := item.rows[0]).first_day:
        result = find_result(row.subject, row.rule, row.first_day)
        context["variances"] = variances_of(KnownResults(), result)
    return context


def _evidence(item: Item) -> TimeChart | None:
    """The readings in question, with some days around them."""
    exception, row, source = item.cause.exception, item.rows[0], Snapshot(ledger.head_seq())
    assert exception
    if exception.record and exception.record.table == READINGS.name and exception.record.day:
        meters, start = [exception.record.key], start_of(exception.record.day)
        spans = list(item.cause.spans) or [Span(start, start + 1)]
        first, last = spans[0].first_day - _MARGIN, spans[-1].last_day + _MARGIN
    elif exception.kind in _OF_THE_PERIOD and row.first_day and row.last_day:
        meters = sorted(flags.meters_of(source, row.subject).get(row.subject, ()))
        first, last = row.first_day - 3 * _MARGIN, row.last_day
    else:
        return None
    span = Span.of_days(first, min(last, first + _LONGEST_CHART))
    series = {f"Meter {name}": service.readings_of(source, name, span) for name in meters}
    return demand_chart("readings", "Readings", series) if any(map(len, series.values())) else None


@requires(Permission.REVIEW)
@require_POST
def accept(request: HttpRequest, item_id: str) -> HttpResponse:
    if not listing.find(item_id):
        messages.info(request, "That exception has already been accepted or mended.")
        return redirect("todo")
    form = AcceptanceForm.of(request)
    try:
        if not form.is_valid():
            raise Refused(" ".join(str(text) for errors in form.errors.values() for text in errors))
        form.accept(actor_of(request), item_id)
    except Refused as refused:
        messages.error(request, f"Not accepted. {refused}")
        deciding.keep_entries(request, reverse("todo_item", args=[item_id]))
        return redirect("todo_item", item_id)
    messages.success(request, "It is accepted, and no longer stops any result.")
    return redirect("todo")
