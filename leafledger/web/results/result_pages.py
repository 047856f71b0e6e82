"""One version of one result: its figures and working, its inputs, and its other versions."""

from collections import defaultdict
from io import BytesIO
from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from audit.actors import Permission
from billing.computing import provenance
from billing.computing.differences import between
from billing.evidence import export_workbook, workbook_name
from billing.exceptions.status import exceptions_of
from billing.models import Decision, Result, Review, State
from billing.models.results import Key
from billing.queries.results import headline
from billing.queries.variance import variances_of
from billing.records import linked_periods
from billing.records.billed_versions import first_figures
from billing.records.lines import describe
from billing.records.snapshots import BillingSnapshot
from billing.reports.statements import published_differences
from billing.review.queue import describe_estimates
from leafkit import sheets, words
from leafkit.errors import Refused
from leafkit.exact import PER_KWH
from leafkit.lines import BillLine
from leafkit.outcome import Status
from leafledger.common import text
from leafledger.common.access import actor_of, known_results, requires, snapshot_of
from leafledger.common.charts import RemoteChart
from leafledger.common.downloads import download_file
from leafledger.common.history import entries
from leafledger.common.workings import Working, series_sheet
from leafledger.web.desk import deciding
from leafledger.web.parts.exports import download_sheet, respond
from leafledger.web.parts.lists import Comparison
from leafledger.web.results import billed
from leafledger.web.results.result_list import fixes_of, result_sheet, shown
from leafledger.web.results.working import worked_steps
from tariffs.rules import all_leaves

_MOST_CAUSES = 20
_DECIDABLE = (State.PENDING, State.REJECTED, State.WAIVED)


class Pivot(NamedTuple):
    """Lines that have parts, as a row for each part."""

    columns: list[tuple[str, str]]  # label and unit
    rows: list[tuple[str, list[str]]]

    @classmethod
    def of(cls, lines: list[BillLine]) -> "Pivot | None":
        cells: dict[str, dict[str, str]] = defaultdict(dict)
        for line in lines:
            cells[line.part][line.name] = words.figure(line.value, line.unit)
        columns = {line.name: (line.label, line.unit) for line in lines}
        rows = [
            (part, [by_name.get(name, "") for name in columns]) for part, by_name in cells.items()
        ]
        return cls(list(columns.values()), rows) if rows else None


def _version_at(result: Result, seq: int) -> Result:
    """What stood in a later result's place: an earlier version, or the period that had its days."""
    known = Result.objects.filter(subject=result.subject, rule=result.rule, event_id__lte=seq)
    same_days = known.filter(first_day__lte=result.last_day, last_day__gte=result.first_day)
    for candidates in (known.filter(first_day=result.first_day), same_days):
        # Ours, if there is one, before what another system billed.
        if stood := candidates.filter(version__gt=0).order_by("id").last() or candidates.last():
            return stood
    first = result.versions()[0]
    raise Refused(f"Result {result.id} was not computed until {text.clock(first.event.at)}.")


def _head(request: HttpRequest, number: int) -> dict[str, Any]:
    """What results/head.html shows on each of a result's pages."""
    as_known = known_results(request)
    result = get_object_or_404(Result.objects.select_related("event"), id=number)
    if result.event_id > as_known.seq:
        result = _version_at(result, as_known.seq)
    known = result.versions().filter(event_id__lte=as_known.seq).select_related("event")
    versions = shown(as_known, known)
    reviews = Review.objects.filter(result__in=known, event_id__lte=as_known.seq)
    related = ("event", "result", "carried_from__event", "carried_from__result")
    by_people = reviews.exclude(decision=Decision.BILLED).exclude(revokes__decision=Decision.BILLED)
    decided = list(by_people.select_related(*related).order_by("id"))
    revoked = {review.revokes_id for review in decided}
    approvals = [
        review
        for review in decided
        if review.decision == Decision.APPROVED and review.original.id not in revoked
    ]
    record_id = approvals[-1].result_id if approvals else None
    return {
        "result": result,
        "row": next(row for row in versions if row.result == result),
        "versions": versions,
        "latest": versions[-1].result,
        "record": next((row.result for row in versions if row.result.id == record_id), None),
        "reviews": [review for review in decided if review.result_id == result.id],
        "all_reviews": decided,
        "record_approval": approvals[-1].original if approvals else None,
        "approval": next(
            (review.original for review in approvals if review.result_id == result.id), None
        ),
        "billed": billed.billed_for(result, as_known),
        "leaf": all_leaves().get(result.leaf),
        "lines": as_known.catalogue.describe(result),
        "has_parts": any(line.part for line in result.lines),
    }


def _change(earlier: Result, later: Result) -> dict[str, Any]:
    """For results/change.html."""
    first, last = sorted([earlier, later], key=lambda result: result.version)
    return {
        "earlier": earlier,
        "later": later,
        "lines": between([(earlier, later)]).periods[0].lines,
        "why": _why(provenance.causes_of(last, first)),
    }


def _first_version(result: Result) -> dict[str, Any] | None:
    causes = provenance.causes_of(result)
    return {"why": _why(causes)} if causes.any else None


def _why(causes: provenance.Causes) -> list[dict[str, Any]]:
    """Its own causes, and then those of each result that it builds on."""
    return [
        {
            "result": result,
            "entries": list(entries(inputs[:_MOST_CAUSES])),
            "more": inputs[_MOST_CAUSES:],
            "notes": notes,
        }
        for result, inputs, notes in [(None, causes.inputs, causes.notes), *causes.through]
    ]


@requires(Permission.READ)
def result_page(request: HttpRequest, number: int) -> HttpResponseBase:
    context = _head(request, number)
    result, as_known, record = context["result"], known_results(request), context["record"]
    if request.GET.get("of") == "figures":
        return download_sheet(request, "result", result_sheet(as_known, [result]))
    if result.is_billed:
        return billed.page(request, result, as_known)
    if request.GET.get("of") == "series":
        sheet = series_sheet(provenance.series_of(result))
        return download_sheet(request, "series", sheet)
    before = [row.result for row in context["versions"] if row.result.version < result.version]
    # A reviewer decides on the change from what was billed, whatever came between.
    earlier = record if record in before else next(reversed(before), None)
    if context["billed"] and not record:
        first = first_figures([result]).get(Key.of(result))
        earlier = first if first in before else earlier
    against = (
        billed.against(context["billed"], result, as_known.catalogue) if context["billed"] else {}
    )
    working = Working(result.document, result.rule, context["lines"])
    is_open = result == context["latest"] and not as_known.is_past
    group = linked_periods.groups_among([result.subject]).get(result.id, []) if is_open else []
    linked_ids = [drawn.latest_id for drawn in group if drawn.latest_id != result.id]
    differs = result.status != Status.BLOCKED and (
        linked_ids or (against and not against["agrees"])
    )
    picks_out = context["row"].state == State.BILLED and bool(differs)
    judged = exceptions_of([result], as_known.seq if as_known.is_past else None).get(result.id, [])
    told = {verdict.exception.message for verdict in judged}
    context |= {
        "exceptions": judged,
        "is_stopped": any(not verdict.acceptance for verdict in judged),
        "warnings": [text for text in result.warnings if text not in told],
        "against": against,
        "variances": variances_of(as_known, result),
        "document": result.document,
        "readings": list(result.document.get("readings", {}).values()),
        "headline": [line for line in headline(result.rule, context["lines"]) if not line.part],
        "pivot": Pivot.of(context["lines"]) if context["has_parts"] else None,
        "estimates": describe_estimates(result.estimates) if result.estimates else "",
        "bars": working.bar_charts(),
        # Series are formed again from the readings, so their charts load after the page.
        "plots": [
            RemoteChart(chart["title"], reverse("result_chart", args=[result.id, place]))
            for place, chart in enumerate(working.charts)
            if chart["series"]
        ],
        "steps": worked_steps(result, working.steps()),
        "change": _change(earlier, result) if earlier else _first_version(result),
        "rejections": provenance.rejections_before(result),
        "fix": fixes_of([context["row"]]).get(result.id) if is_open else None,
        "decidable": is_open and (picks_out or context["row"].state in _DECIDABLE),
        "tied": shown(as_known, Result.objects.filter(id__in=linked_ids).order_by("first_day")),
        "is_rebill": any(drawn.record for drawn in group),
        "revocable": record == result and not as_known.is_past,
    }
    if is_open:
        context |= deciding.result_context(request, as_known, result)
    return respond(request, "results/result.html", context)


@requires(Permission.READ)
def inputs(request: HttpRequest, number: int) -> HttpResponseBase:
    context = _head(request, number)
    result = context["result"]
    if result.is_billed:
        return billed.page(request, result, known_results(request))
    context |= {
        "files": provenance.file_lines(result),
        "entries": list(entries(provenance.inputs_of(result))),
        "upstream": shown(
            known_results(request),
            provenance.built_on(result.reads, BillingSnapshot(result.pin)),
        ),
    }
    return render(request, "results/inputs.html", context)


@requires(Permission.READ)
def versions(request: HttpRequest, number: int) -> HttpResponseBase:
    context = _head(request, number)
    if context["result"].is_billed:
        return billed.page(request, context["result"], known_results(request))
    by_number = {row.result.version: row.result for row in context["versions"]}
    if "export" in request.GET:
        sheet = result_sheet(known_results(request), by_number.values())
        return download_sheet(request, "versions", sheet)
    if len(by_number) > 1:
        form = Comparison(request, "version", list(by_number), context["result"].version)
        before, after = map(by_number.get, form.pair)
        context["form"] = form
        if before and after and before != after:
            context["change"] = _change(before, after)
    return render(request, "results/versions.html", context)


@requires(Permission.READ)
def statement(request: HttpRequest, number: int) -> HttpResponseBase:
    context = _head(request, number)
    result, leaf = context["result"], context["leaf"]
    if not context["has_parts"] or result.is_billed:
        raise Http404
    if "export" in request.GET:
        return download_sheet(request, "statement", result_sheet(known_results(request), [result]))
    published = published_differences(result, snapshot_of(request))
    labels = {line.name: line.label for line in context["lines"]}
    context |= {
        "tariff": leaf.title.split(": ") if leaf else [result.leaf],
        "factors": Pivot.of([line for line in context["lines"] if line.unit == PER_KWH.name]),
        "support": Pivot.of([line for line in context["lines"] if line.unit != PER_KWH.name]),
        "filing": context["approval"],
        "published": published,
        "differences": [
            (labels.get(row.name, words.words(row.name)), row) for row in published or ()
        ],
    }
    return render(request, "results/statement.html", context)


@requires(Permission.READ)
def chart(request: HttpRequest, number: int, place: int) -> HttpResponseBase:
    result = get_object_or_404(Result, id=number)
    working = Working(result.document, result.rule, describe(result))
    if place >= len(working.charts):
        raise Http404
    drawn = working.time_chart(working.charts[place], provenance.series_of(result))
    if "export" in request.GET:
        return download_sheet(request, drawn.name, drawn.sheet())
    return JsonResponse(drawn.data())


@requires(Permission.READ)
def workbook(request: HttpRequest, number: int) -> HttpResponseBase:
    result = get_object_or_404(Result, id=number)
    contents = export_workbook(actor_of(request), result)
    return download_file(workbook_name(result), BytesIO(contents), sheets.XLSX_TYPE)
