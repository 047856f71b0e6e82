"""Review by correction: the rebills of one cause, with their totals, decided at once."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.html import format_html

from audit.actors import Permission
from audit.bulk import among
from audit.models import Version
from billing.models import Decision, Result
from billing.queries.results import KnownResults
from billing.review import corrections, queue
from leafkit.errors import Refused
from leafledger.common.access import actor_of, link, requires
from leafledger.common.history import entries
from leafledger.web.desk import deciding
from leafledger.web.desk.review import WithConcerns, queue_rows, queue_sheet
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import Listing

_MOST_CHANGES = 20


class RebillTable(WithConcerns):
    class Meta:
        sequence = ("...", "change", "concerns")


@requires(Permission.READ)
def waiting(request: HttpRequest) -> HttpResponse:
    context = {"title": "Corrections", "corrections": corrections.waiting()}
    return render(request, "results/corrections.html", context)


@requires(Permission.READ, post=Permission.REVIEW)
def correction(request: HttpRequest, number: int) -> HttpResponseBase:
    known = KnownResults()
    if request.method == "POST":
        done = deciding.decide_many(request, lambda form: form.rebills_of(number))
        if done and request.POST.get("decision") == Decision.APPROVED:
            offer = "An analyst can now write to the customers, from Adjustments."
            if actor_of(request).may(Permission.ISSUE):
                address = link(request, "write_letter", correction=number)
                offer = format_html('You can now <a href="{}">write to the customers</a>.', address)
            messages.info(request, offer)
        return redirect("queue") if done else redirect(request.get_full_path())
    try:
        rebilling = corrections.find(number)
    except Refused as refusal:
        messages.info(request, str(refusal))
        return redirect("queue")
    listing = Listing(
        request,
        "rebills",
        RebillTable,
        queue.in_order(Result.objects.filter(among(rebilling.result_ids))),
        prepare=lambda page: queue_rows(known, page),
        export=lambda rows: queue_sheet(known, rows),
    )
    changed = (
        Version.objects.filter(among(rebilling.input_ids)).select_related("event").order_by("id")
    )
    context: dict[str, Any] = {
        "title": f"Correction {rebilling.id}",
        "correction": rebilling,
        "entries": list(entries(changed[:_MOST_CHANGES])),
        "more": max(len(rebilling.input_ids) - _MOST_CHANGES, 0),
        "list": listing,
    }
    context |= deciding.form_context(request, known) | deciding.refusals(request, known)
    return respond(request, "results/correction.html", context)
