"""What the pages that decide on results share. A refused decision keeps what was entered."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest

from billing.models import Result, Standing, State
from billing.queries.rebills import of_approving
from billing.queries.results import KnownResults
from billing.records import linked_periods
from billing.review import holds, limits, policies
from leafkit.errors import Refused
from leafkit.words import counted
from leafledger.common.access import actor_of
from leafledger.forms.reviews import DecisionForm
from leafledger.web.results.result_list import shown

_MOST_REFUSALS = 100
_KEPT = ("comment", "beyond_limit", "everything", "until")


def posted_decision(request: HttpRequest) -> DecisionForm:
    form = DecisionForm.of(request)
    form.refuse_if_invalid()
    return form


def ticked(request: HttpRequest, name: str = "result") -> list[int]:
    texts = request.POST.getlist(name)
    return [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 18]


def decide_many(request: HttpRequest, chosen: Callable[[DecisionForm], list[int]]) -> bool:
    """Leaves the outcome for the next page to show. True if nothing was refused."""
    try:
        form = posted_decision(request)
        if not (ids := chosen(form)):
            raise Refused("Select the results to decide on.")
        reviewed = form.decide(actor_of(request), ids)
    except Refused as refusal:
        messages.error(request, str(refusal))
        keep_entries(request, request.path)
        return False
    if done := len(reviewed.done):
        messages.success(request, f"{counted(done, 'result')} {form.cleaned_data['decision']}.")
    if refused := list(reviewed.refused.items()):
        request.session["refused"] = [len(refused), refused[:_MOST_REFUSALS]]
        keep_entries(request, request.path)
    return not refused


def keep_entries(request: HttpRequest, path: str) -> None:
    """For the next showing of the page at this path."""
    request.session["entered"] = {
        "path": path,
        "ticked": ticked(request),
        **{name: request.POST.get(name, "") for name in _KEPT},
    }


def kept_entries(request: HttpRequest) -> dict[str, Any]:
    is_for_this_page = request.session.get("entered", {}).get("path") == request.path
    return request.session.pop("entered") if is_for_this_page else {}


def form_context(request: HttpRequest, known: KnownResults) -> dict[str, Any]:
    return {"seen": known.seq, "entered": kept_entries(request)}


def result_context(request: HttpRequest, known: KnownResults, result: Result) -> dict[str, Any]:
    """For the form on a result's own page."""
    group = linked_periods.groups_among([result.subject]).get(result.id, [])
    ids = [drawn.latest_id for drawn in group] or [result.id]
    beyond = limits.passed([result.subject], policies.on_file(), ids)
    undecided = Standing.objects.filter(latest__in=ids).exclude(state=State.APPROVED)
    return form_context(request, known) | {
        "difference": of_approving(undecided.select_related("latest", "record")),
        "hold": holds.held().get(result.subject),
        "deadline": limits.deadlines().get(result.id),
        "limit": next((beyond[result_id] for result_id in ids if result_id in beyond), None),
    }


def refusals(request: HttpRequest, known: KnownResults) -> dict[str, Any]:
    """For results/refused.html."""
    count, refused = request.session.pop("refused", (0, []))
    reasons = dict(refused)
    rows = shown(known, Result.objects.filter(id__in=reasons).order_by("id")) if refused else []
    return {"refused_count": count, "refused": [(row, reasons[row.result.id]) for row in rows]}
