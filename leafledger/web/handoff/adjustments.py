"""The adjustments report: how each approved rebill changed what was billed."""

from functools import partial
from typing import NamedTuple

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.html import format_html, format_html_join

from audit.actors import Permission
from billing.issued.sent import SentFigures
from billing.models import Result, Review
from billing.queries.rebills import BACKBILLING_MONTHS, Adjustment, of_approvals
from billing.queries.results import KnownResults
from billing.reports.adjustments import Adjustments
from leafkit import words
from leafledger.common import text
from leafledger.common.access import actor_of, link, requires
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import NOWRAP, RuleColumn
from leafledger.web.parts.reports import report_listing, requested
from leafledger.web.results.result_list import ResultCells, shown
from tariffs.rules import all_rules


class _Row(NamedTuple):
    result: Result
    account: str
    customer: str
    adjustment: Adjustment
    was_billed: bool
    correction: int | None


class AdjustmentTable(ResultCells):
    period = tables.Column(accessor="result", order_by=["result__last_day"], attrs=NOWRAP)
    account = tables.Column(order_by=["result__subject"], attrs=NOWRAP)
    rule = RuleColumn(accessor="result__rule")
    approved = tables.Column(accessor="adjustment", order_by=["id"])
    changes = tables.Column("Change in each line", accessor="adjustment", orderable=False)
    letter = tables.Column(accessor="was_billed", orderable=False)

    def render_letter(self, record: _Row) -> str:
        result = record.result
        if not record.was_billed:
            return "None, since the earlier figures never went out"
        if not (actor_of(self.request).may(Permission.ISSUE) and _is_of_account(result)):
            return ""
        day = timezone.localdate(record.adjustment.review.event.at)
        addresses: dict[str, dict[str, object]] = {
            "To this customer": {"account": record.account, "since": day}
        }
        if record.correction:
            addresses["To all in its correction"] = {"correction": record.correction}
        links = ((link(self.request, "write_letter", **to), name) for name, to in addresses.items())
        return format_html_join("", '<p class="nowrap"><a href="{}">{}</a></p>', links)

    def render_approved(self, value: Adjustment) -> str:
        review = value.review
        late = f"over {BACKBILLING_MONTHS} months back"
        return format_html(
            '<span class="nowrap">{}</span><p class="muted">{}{}</p>{}',
            text.clock(review.event.at),
            text.labelled(review.reviewer),
            f": {review.comment}" if review.comment else "",
            text.badge(late, "bad") if value.over_24_months else "",
        )

    def render_changes(self, value: Adjustment) -> str:
        changes = (
            (label, part, words.signed_figure(change, unit), words.suffix(unit))
            for part, _, unit, _, _, change, label in value.changes
        )
        line = (
            '<p class="change"><span>{} {}</span> '
            '<span class="number">{} <span class="unit fixed">{}</span></span></p>'
        )
        return format_html_join("", line, changes) or "No line changed"


def _is_of_account(result: Result) -> bool:
    return result.rule in all_rules() and all_rules()[result.rule].schedule.of_accounts


def _rows(known: KnownResults, reviews: list[Review]) -> list[_Row]:
    results = shown(known, [review.result for review in reviews])
    difference, sent = of_approvals(reviews), SentFigures({row.result.subject for row in results})
    return [
        _Row(
            row.result,
            row.account,
            row.customer,
            Adjustment(review, period),
            sent.is_rebill(review),
            min((cause.event_id for cause in difference.causes[review.result_id]), default=None),
        )
        for row, review, period in zip(results, reviews, difference.periods, strict=True)
    ]


@requires(Permission.READ)
def report(request: HttpRequest) -> HttpResponseBase:
    rebills, filters = requested(request, Adjustments)
    empty, rows = "No rebill has been approved.", partial(_rows, rebills.known)
    listing = report_listing(request, rebills, filters, AdjustmentTable, empty, prepare=rows)
    context = {
        "title": "Adjustments",
        "subtitle": "How each approved rebill changed what was billed. Those that reach back over "
        f"{BACKBILLING_MONTHS} months are marked, since they must be justified.",
        "list": listing,
    }
    return respond(request, "list.html", context)
