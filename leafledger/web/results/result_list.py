"""The list of results, and the cells that other lists of results share."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.html import format_html

from accounts.customers import customers
from accounts.details import CustomerNames
from audit.actors import Permission
from billing.computing.provenance import missing_input_of
from billing.models import Result, Standing, State
from billing.queries.changed_since import is_removed
from billing.queries.result_list import REMOVED, ResultList, Results
from billing.queries.results import KnownResults, Selection, headline, last_reviews
from billing.reports.series import Series
from leafkit import words
from leafkit.outcome import Status
from leafledger.common import text
from leafledger.common.access import link, requires
from leafledger.common.links import anchor
from leafledger.common.remedies import Fix, fix_for
from leafledger.web.parts.exports import Exportable, Sheet, respond
from leafledger.web.parts.lists import NOWRAP, NUMBER, Listing, RuleColumn, Table
from leafledger.web.parts.reports import requested

_FEW = 20_000


class Shown(NamedTuple):
    """A result with what its row needs."""

    result: Result
    account: str  # its number at the page's moment
    customer: str  # on the period's last day; blank where the subject is no account
    state: State
    extra: Any = None


def shown(known: KnownResults, results: Iterable[Result]) -> list[Shown]:
    results = list(results)
    states = known.states(results)
    keys, named = CustomerNames(result.subject for result in results), customers()
    return [
        Shown(
            result,
            known.numbers.current(result.subject),
            named.name(keys.on(result.subject, result.last_day)),
            states[result.id],
        )
        for result in results
    ]


class ResultCells(Table):
    """Rows are Shown."""

    period = tables.Column(
        accessor="result", order_by=("last_day", "subject"), attrs={"td": {"class": "period"}}
    )
    account = tables.Column(order_by=("subject", "rule", "first_day"), attrs=NOWRAP)
    rule = RuleColumn(accessor="result__rule", order_by=("rule", "subject", "first_day"))

    def render_period(self, value: Result) -> str:
        return anchor(link(self.request, "result", value.id), text.period(value))

    def render_account(self, record: Shown) -> str:
        if not record.customer:
            return record.account
        number = anchor(
            link(self.request, "records:account", account=record.account), record.account
        )
        return format_html('{} <span class="muted customer">{}</span>', number, record.customer)

    def render_figure(self, value: Result) -> str:
        if not value.lines:
            why = words.words((value.reason or value.status).replace("-", "_"))
            return format_html('<span class="muted">{}</span>', why)
        asked = [line for line in value.lines if line.name == self.request.GET.get("line")]
        line = (asked or headline(value.rule, value.lines))[0]
        if line.part:
            groups = len({line.part for line in value.lines})
            return format_html('<span class="muted">{} groups</span>', groups)
        return format_html(
            '<span class="figure"><span class="muted named">{}</span> <span>{}</span></span>',
            self.catalogue.label(value.rule, line.name, value.revision),
            text.amount(line.value, line.unit),
        )


def figure_column() -> tables.Column:
    return tables.Column("Main figure", accessor="result", orderable=False, attrs=NUMBER)


class ResultTable(ResultCells):
    figure = figure_column()
    revision = tables.Column(
        "Rev.", accessor="result__revision", order_by=["revision"], attrs=NUMBER
    )
    version = tables.Column(accessor="result__version", order_by=["version"], attrs=NUMBER)
    state = tables.Column(orderable=False, attrs=NOWRAP)

    def render_version(self, record: Shown) -> str:
        return "As billed" if record.result.is_billed else str(record.result.version)

    def render_state(self, record: Shown) -> str:
        if is_removed(record.result):
            return text.badge(REMOVED, "plain")
        result, badges = record.result, text.state_badge(record.state, record.result.rule)
        if result.status == Status.VOID and record.state != State.VOID:
            badges = format_html("{} {}", badges, text.badge("void"))
        if result.status == Status.BLOCKED and record.state == State.BILLED:
            badges = format_html("{} {}", badges, text.badge("blocked", "plain"))
        if result.estimates:
            badges = format_html("{} {}", badges, text.badge("estimated"))
        if record.extra:
            why = text.decided(record.extra)
            badges = format_html('{} <p class="muted decided">{}</p>', badges, why)
        return badges


def result_sheet(known: KnownResults, results: Iterable[Result]) -> Sheet:
    return Results({}, known).sheet(results)


def _newest_first(report: ResultList) -> QuerySet[Result]:
    results, selection = report.items(), Selection(**report.given)
    of_latest = not (report.known.is_past or selection.of_record or report.since)
    if selection.rule and of_latest and not selection.account:
        # Going through all results in order is quick only for a rule that has many of them.
        few = Standing.objects.filter(rule=selection.rule, state__in=State.values)
        if few[:_FEW].count() < _FEW:
            results = results.filter(id__in=few.values("latest"))
    return results.order_by("-last_day", "subject", "rule", "first_day")


def _with_decisions(known: KnownResults, rows: list[Shown]) -> list[Shown]:
    """A waived or rejected result says who decided so, and why."""
    explained = (row.result.id for row in rows if row.state in (State.WAIVED, State.REJECTED))
    reviews = last_reviews(explained, known.seq)
    return [row._replace(extra=reviews.get(row.result.id)) for row in rows]


def results_listing(request: HttpRequest, account: str = "") -> Listing:
    """Newest first. With `account`, the list of that account's own page."""
    fixed = {"account": account} if account else {}
    report, filters = requested(request, ResultList, with_voids=True, **fixed)
    # A void that waits, or that was approved, is still part of the month's work.
    report.given["with_voids"] = not report.given.get("of_record")
    return Listing(
        request,
        "results",
        ResultTable,
        _newest_first(report),
        filters=filters,
        prepare=lambda results: _with_decisions(report.known, shown(report.known, results)),
        export=report.sheet,
        exclude=["account"] if account else [],
        empty="There are no results yet. A run computes each period that has ended.",
    )


class _SeriesOf(Exportable):
    name = Series.name

    def __init__(self, request: HttpRequest) -> None:
        self.request = request

    def sheet(self) -> Sheet:
        report, filters = requested(self.request, Series)
        filters.require_valid()
        return report.sheet()


@requires(Permission.READ)
def results(request: HttpRequest) -> HttpResponseBase:
    context = {
        "title": "Results",
        "subtitle": "The latest version of each, or with “In effect” the one that is billed.",
        "list": results_listing(request),
        "series": _SeriesOf(request),
    }
    return respond(request, "results/list.html", context)


def fixes_of(rows: Sequence[Shown]) -> dict[int, Fix]:
    """Where each blocked result is mended, by its id."""
    return {row.result.id: fix for row in rows if row.result.reason and (fix := _fix(row))}


def _fix(row: Shown) -> Fix | None:
    result, account = row.result, row.account if row.customer else ""
    return fix_for(result.reason, missing_input_of(result), account, result.leaf, result.first_day)
