"""The review queue, and deciding on one result or many."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.template.defaultfilters import pluralize
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_POST

from audit import bulk
from audit.actors import Permission
from billing.models import Decision, Result, State
from billing.reports.queries import RESULT_COLUMNS, KnownResults, Selection
from billing.review import queue, reviews
from billing.review.queue import Kind, Waiting
from leafkit.errors import Refused
from leafledger.common import text
from leafledger.common.access import actor_of, requires
from leafledger.common.forms import Form, MonthField, RuleField
from leafledger.web.parts.exports import Sheet, respond
from leafledger.web.parts.lists import Filters, Listing
from leafledger.web.results.result_list import ResultCells, Shown, figure_column, shown

_NOTHING = "nothing"
_MOST_REFUSALS = 100
_TONES = {Kind.OBJECTION: "bad", Kind.VOID: "bad", Kind.REBILL: "info", Kind.WARNING: "plain"}


class QueueFilters(Filters):
    account = forms.CharField()
    rule = RuleField()
    month = MonthField()
    concern = forms.ChoiceField(
        label="To look at",
        choices=[
            ("", "Anything"),
            *((kind.value, kind.capitalize()) for kind in Kind),
            (_NOTHING, "Nothing unusual"),
        ],
    )
    state = forms.ChoiceField(
        choices=[("", "Waiting"), *((s.value, s.label) for s in (State.REJECTED, State.WAIVED))]
    )


class DecisionForm(Form):
    decision = forms.TypedChoiceField(choices=Decision.choices, coerce=Decision)
    comment = forms.CharField(required=False)
    everything = forms.BooleanField(required=False)
    # The ledger's head when the queue was shown. Results stored since were never seen.
    seen = forms.IntegerField(required=False)


class QueueTable(ResultCells):
    tick = tables.Column(
        mark_safe('<input type="checkbox" data-check-all="result" aria-label="Select this page">'),
        accessor="result",
        orderable=False,
    )
    figure = figure_column()
    concerns = tables.Column(
        "To look at",
        accessor="extra",
        empty_values=(),
        order_by=["-urgency"],
        attrs={"td": {"class": "concerns"}},
    )

    class Meta:
        sequence = ("tick", "...")

    def render_tick(self, record: Shown) -> str:
        result = record.result
        return format_html(
            '<input type="checkbox" name="result" value="{}" form="decide" aria-label="{}">',
            result.id,
            f"Select {record.account}, {text.rule_title(result.rule)}, {text.period(result)}",
        )

    def render_concerns(self, value: list[queue.Concern]) -> str:
        lines = (
            (text.badge(kind, _TONES.get(kind, "warn")), text.prose(words)) for kind, words in value
        )
        return format_html_join("", '<p title="{1}">{0} {1}</p>', lines)


def _waiting(known: KnownResults, filters: QueueFilters, seen: int) -> list[Waiting]:
    values = dict(filters.values)
    concern = values.pop("concern")
    selection = Selection(state=values.pop("state") or State.PENDING, with_voids=True, **values)
    results: QuerySet[Result] = known.select(selection).filter(event_id__lte=seen)
    return [
        waiting
        for waiting in queue.in_order(results)
        if not concern or concern in ([kind.value for kind, _ in waiting.concerns] or [_NOTHING])
    ]


def _shown(known: KnownResults, page: list[Waiting]) -> list[Shown]:
    results = Result.objects.in_bulk([waiting.id for waiting in page])
    rows = shown(known, [results[waiting.id] for waiting in page])
    return [row._replace(extra=own.concerns) for row, own in zip(rows, page, strict=True)]


def _sheet(known: KnownResults, found: list[Waiting]) -> Sheet:
    notes = {str(own.id): " ".join(words for _, words in own.concerns) for own in found}
    results = (row.result for chunk in bulk.chunks(found) for row in _shown(known, chunk))
    rows = ([*row, notes[row[RESULT_COLUMNS.index("id")]]] for row in known.rows(results))
    return Sheet([*RESULT_COLUMNS, "to_look_at"], rows, ["value"])


def _decision(request: HttpRequest) -> dict[str, Any]:
    form = DecisionForm.of(request)
    if not form.is_valid():
        raise Refused("Choose whether to approve, reject or waive.")
    return form.cleaned_data


def _decide_many(request: HttpRequest, known: KnownResults, filters: QueueFilters) -> None:
    given = _decision(request)
    ticked = request.POST.getlist("result")
    ids = [int(id) for id in ticked if id.isascii() and id.isdigit() and len(id) < 18]
    if given["everything"] and filters.is_valid():
        ids = [waiting.id for waiting in _waiting(known, filters, given["seen"] or 0)]
    if not ids:
        raise Refused("Select the results to decide on.")
    reviewed = reviews.review(actor_of(request), ids, given["decision"], given["comment"])
    if done := len(reviewed.done):
        messages.success(request, f"{done:,} result{pluralize(done)} {given['decision']}.")
    refused = list(reviewed.refused.items())
    request.session["refused"] = [len(refused), refused[:_MOST_REFUSALS]]


def _refusals(request: HttpRequest, known: KnownResults) -> dict[str, Any]:
    count, refused = request.session.pop("refused", (0, []))
    reasons = dict(refused)
    rows = shown(known, Result.objects.filter(id__in=reasons).order_by("id")) if refused else []
    return {"refused_count": count, "refused": [(row, reasons[row.result.id]) for row in rows]}


@requires(Permission.READ, post=Permission.REVIEW)
def review_queue(request: HttpRequest) -> HttpResponseBase:
    known, filters = KnownResults(), QueueFilters(request)
    if request.method == "POST":
        try:
            _decide_many(request, known, filters)
        except Refused as refused:
            messages.error(request, str(refused))
        return redirect(request.get_full_path())
    listing = Listing(
        request,
        "queue",
        QueueTable,
        _waiting(known, filters, known.seq),
        filters=filters,
        prepare=lambda page: _shown(known, page),
        export=lambda found: _sheet(known, found),
        exclude=[] if actor_of(request).may(Permission.REVIEW) else ["tick"],
        empty="Nothing is waiting for review.",
    )
    context = {"list": listing, "seen": known.seq, "stale": len(known.stale)}
    return respond(request, "results/queue.html", context | _refusals(request, known))


@requires(Permission.REVIEW)
@require_POST
def decide(request: HttpRequest, number: int) -> HttpResponse:
    result = get_object_or_404(Result, id=number)
    try:
        given = _decision(request)
        reviewed = reviews.review(
            actor_of(request), [result.id], given["decision"], given["comment"]
        )
        if reviewed.refused:
            raise Refused(f"Not {given['decision']}. {reviewed.refused[result.id]}")
        messages.success(request, f"The result is {given['decision']}.")
    except Refused as refused:
        messages.error(request, str(refused))
    return redirect("result", number)
