"""The review queue, and deciding on one result or many."""

from collections.abc import Container
from functools import partial
from typing import NamedTuple

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_POST

from audit import bulk
from audit.actors import Permission
from billing.computing.differences import ChangedLine, Total
from billing.models import Decision, Result, Review, Standing, State
from billing.queries.rebills import of_approving
from billing.queries.results import (
    RESULT_COLUMNS,
    KnownResults,
    Selection,
    known_account,
    last_reviews,
    require_customer,
)
from billing.review import corrections, queue
from billing.review.queue import QueueKind, Waiting
from leafkit.errors import Refused
from leafledger.common import text
from leafledger.common.access import actor_of, requires
from leafledger.forms.fields import DayField, MonthField, RuleField
from leafledger.forms.reviews import DecisionForm
from leafledger.web.desk import deciding
from leafledger.web.parts.exports import Sheet, respond
from leafledger.web.parts.lists import Filters, Listing
from leafledger.web.results.result_list import ResultCells, Shown, figure_column, shown
from tariffs.rules import rule_title

_NOTHING = "nothing"
_MOST_CORRECTIONS = 5
_TONES = {
    QueueKind.HELD: "bad",
    QueueKind.LIMIT: "bad",
    QueueKind.EXCEPTION: "bad",
    QueueKind.VOID: "bad",
    QueueKind.REBILL: "info",
    QueueKind.WARNING: "plain",
}


class QueueFilters(Filters):
    account = forms.CharField()
    customer = forms.CharField()
    rule = RuleField()
    month = MonthField()
    cycle = forms.CharField()
    first_day = DayField(label="Ending from")
    last_day = DayField(label="Ending by")
    concern = forms.ChoiceField(
        label="To look at",
        choices=[
            ("", "Anything"),
            *((kind.value, kind.capitalize()) for kind in QueueKind),
            (_NOTHING, "Nothing unusual"),
        ],
    )
    state = forms.ChoiceField(
        choices=[("", "Waiting"), *((s.value, s.label) for s in (State.REJECTED, State.WAIVED))]
    )

    def full_clean(self) -> None:
        super().full_clean()
        with self.refusals():
            if account := self.cleaned_data.get("account"):
                known_account(account)
            require_customer(self.cleaned_data.get("customer", ""))


class Beside(NamedTuple):
    """What a row of the queue shows beside its result."""

    concerns: list[queue.Concern]
    ticked: bool = False
    review: Review | None = None  # the rejection or waiver, if it has one
    change: Total | ChangedLine | None = None  # what approving it would do to a bill


class WithConcerns(ResultCells):
    concerns = tables.Column(
        "To look at",
        accessor="extra__concerns",
        empty_values=(),
        order_by=["-urgency"],
        attrs={"td": {"class": "concerns"}},
    )

    change = tables.Column(accessor="extra__change", default="", orderable=False)

    def render_change(self, value: Total | ChangedLine) -> str:
        return format_html(
            '<span class="nowrap">{}</span><p class="muted">{}</p>',
            text.change(value.change, value.unit),
            value.label,
        )

    def render_concerns(self, value: list[queue.Concern], record: Shown) -> str:
        lines = (
            (text.badge(kind, _TONES.get(kind, "warn")), text.prose(words)) for kind, words in value
        )
        review = record.extra.review
        decided = [("", text.decided(review))] if review else []
        return format_html_join("", '<p title="{1}">{0} {1}</p>', [*decided, *lines])


class QueueTable(WithConcerns):
    tick = tables.Column(
        mark_safe('<input type="checkbox" data-check-all="result" aria-label="Select this page">'),
        accessor="result",
        orderable=False,
    )
    figure = figure_column()

    class Meta:
        sequence = ("tick", "...", "figure", "change", "concerns")

    def render_tick(self, record: Shown) -> str:
        result = record.result
        return format_html(
            '<input type="checkbox" name="result" value="{}" form="decide" aria-label="{}"{}>',
            result.id,
            f"Select {record.account}, {rule_title(result.rule)}, {text.period(result)}",
            " checked" if record.extra.ticked else "",
        )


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


def queue_rows(
    known: KnownResults, page: list[Waiting], ticked: Container[int] = ()
) -> list[Shown]:
    results = Result.objects.in_bulk([waiting.id for waiting in page])
    rows = shown(known, [results[waiting.id] for waiting in page])
    decided = last_reviews(row.result.id for row in rows if row.state != State.PENDING)
    standings = Standing.objects.filter(latest__in=results).select_related("latest", "record")
    changes = {period.result_id: period.headline for period in of_approving(standings).periods}
    return [
        row._replace(
            extra=Beside(
                waiting.concerns,
                waiting.id in ticked,
                decided.get(waiting.id),
                changes.get(waiting.id),
            )
        )
        for row, waiting in zip(rows, page, strict=True)
    ]


def queue_sheet(known: KnownResults, queued: list[Waiting]) -> Sheet:
    notes = {
        str(waiting.id): " ".join(words for _, words in waiting.concerns) for waiting in queued
    }
    results = (row.result for chunk in bulk.chunks(queued) for row in queue_rows(known, chunk))
    rows = ([*row, notes[row[RESULT_COLUMNS.index("id")]]] for row in known.rows(results))
    return Sheet([*RESULT_COLUMNS, "to_look_at"], rows, ["value"])


def _chosen(
    request: HttpRequest, known: KnownResults, filters: QueueFilters, form: DecisionForm
) -> list[int]:
    if request.POST.get("everything") and filters.is_valid():
        return [waiting.id for waiting in _waiting(known, filters, form.cleaned_data["seen"] or 0)]
    return deciding.ticked(request)


@requires(Permission.READ, post=Permission.REVIEW)
def review_queue(request: HttpRequest) -> HttpResponseBase:
    known, filters = KnownResults(), QueueFilters(request)
    if request.method == "POST":
        deciding.decide_many(request, partial(_chosen, request, known, filters))
        return redirect(request.get_full_path())
    context = deciding.form_context(request, known) | deciding.refusals(request, known)
    ticked = set(context["entered"].get("ticked", ()))
    listing = Listing(
        request,
        "queue",
        QueueTable,
        _waiting(known, filters, known.seq),
        filters=filters,
        prepare=lambda page: queue_rows(known, page, ticked),
        export=lambda queued: queue_sheet(known, queued),
        exclude=["tick"] * (not actor_of(request).may(Permission.REVIEW))
        + ["change"] * (not corrections.waiting()),
        empty="Nothing is waiting for review.",
    )
    by_correction = [] if filters.narrows else corrections.waiting()
    context |= {
        "list": listing,
        "ticked_count": lambda: sum(waiting.id in ticked for waiting in listing.page),
        "stale": len(known.stale),
        "corrections": by_correction[:_MOST_CORRECTIONS],
        "correction_count": len(by_correction),
    }
    return respond(request, "results/queue.html", context)


@requires(Permission.REVIEW)
@require_POST
def decide(request: HttpRequest, number: int) -> HttpResponse:
    result = get_object_or_404(Result, id=number)
    try:
        form = deciding.posted_decision(request)
        decision = form.cleaned_data["decision"]
        linked = [] if decision == Decision.REJECTED else deciding.ticked(request, "tied")
        reviewed = form.decide(actor_of(request), [result.id, *linked])
        if result.id in reviewed.refused:
            others = (
                f"Result {result_id}: {why}"
                for result_id, why in reviewed.refused.items()
                if result_id in linked
            )
            why = " ".join([reviewed.refused[result.id], *others])
            raise Refused(f"Not {decision}. {why}")
        messages.success(request, f"The result is {decision}.")
    except Refused as refused:
        messages.error(request, str(refused))
        deciding.keep_entries(request, reverse("result", args=[number]))
    return redirect("result", number)
