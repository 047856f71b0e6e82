"""The audit log: its events, what each changed, undoing one, and the files that it keeps."""

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from accounts.numbers import Numbers
from audit import files, ledger, trail
from audit.actors import Permission
from audit.models import Event, KeptFile, Version
from billing.handoff.resuming import download_kept
from billing.models import Result
from billing.reports.log import Log
from imports import undo
from imports.actions.plans import fingerprint
from imports.former_values import undone_events
from leafkit.errors import Refused
from leafkit.spans import NEW_YORK
from leafledger.common.access import actor_of, go_back, requires
from leafledger.common.downloads import download_stream
from leafledger.common.history import History
from leafledger.common.previews import MOST_LISTED, Preview
from leafledger.forms.base import Form
from leafledger.web.parts.exports import Sheet, download_sheet, respond
from leafledger.web.parts.lists import NUMBER, PROSE, LabelledColumn, Listing, Table, TimeColumn
from leafledger.web.parts.reports import requested


class EventTable(Table):
    seq = tables.Column("Event", linkify=("event", [tables.A("seq")]), attrs=NUMBER)
    at = TimeColumn("Time")
    actor = LabelledColumn("User")
    action = tables.Column(attrs={"td": {"class": "code"}})
    summary = LabelledColumn(orderable=False, attrs=PROSE)
    reason = tables.Column(orderable=False, default="", attrs=PROSE)


@requires(Permission.READ)
def log(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, Log)
    if request.GET.get("of") == "changes" and filters.is_valid():
        return download_sheet(request, "changes", report.changes())
    events = report.items().order_by("-seq")
    listing = Listing(request, "log", EventTable, events, filters=filters, export=report.sheet)
    context = {"list": listing, "head": Event.objects.filter(seq=report.known.seq).first()}
    return respond(request, "log/log.html", context)


@requires(Permission.READ)
@require_safe
def event_page(request: HttpRequest, seq: int) -> HttpResponseBase:
    event = get_object_or_404(Event, seq=seq)
    if "export" in request.GET:
        rows = trail.change_rows(Event.objects.filter(seq=seq))
        return download_sheet(request, "changes", Sheet(trail.CHANGE_COLUMNS, rows))
    detail = dict(event.detail)
    before, after = (detail.pop(side, None) or {} for side in ("before", "after"))
    named_files = detail.pop("files", None)
    linked = {key: detail.pop(key, None) for key in ("undoes", "cautions")}

    stored, numbers = event.results.exists(), Numbers.known_at()
    results = event.results.all() if stored else Result.objects.filter(reviews__event=event)
    context = {
        "event": event,
        **linked,
        "undone_by": undone_events().get(seq),
        "history": History(request, Version.objects.filter(event=event), at_moment=False),
        "detail": [(key, lines) for key, value in detail.items() if (lines := _lines(value))],
        "changed": [(key, before.get(key, ""), after.get(key, "")) for key in before | after],
        "files": named_files or event.keptfiles.values("name", "sha256"),
        "results": [
            (result, numbers.current(result.subject))
            for result in results.order_by("id")[:MOST_LISTED]
        ],
        "result_count": results.count(),
        "result_verb": "stored" if stored else "reviewed",
        "moment": event.at.astimezone(NEW_YORK).isoformat(),
        "is_last": seq == ledger.head_seq(),
    }
    return respond(request, "log/event.html", context)


def _lines(value: object) -> list[str]:
    """An event's detail, which is JSON, as people read it."""
    if isinstance(value, list):
        return [line for item in value for line in _lines(item)]
    if isinstance(value, dict):
        parts = ((key, ", ".join(_lines(item))) for key, item in value.items())
        return _lines("; ".join(f"{key}: {written}" for key, written in parts if written))
    return [] if value in (None, "") else [str(value)]


@requires(Permission.READ)
def kept_file(request: HttpRequest, sha256: str) -> HttpResponseBase:
    file = get_object_or_404(KeptFile, sha256=sha256)
    contents = download_kept(actor_of(request), file)
    return download_stream(file.name, contents, "application/octet-stream")


@requires(Permission.EDIT)
@require_POST
def attach(request: HttpRequest, number: int) -> HttpResponse:
    version = get_object_or_404(Version, id=number)
    upload = request.FILES.get("file")
    if not (upload and upload.file and upload.name):
        raise Refused("Choose a file to attach.")
    reason = request.POST.get("reason", "")
    files.attach(actor_of(request), version, upload.file, upload.name, reason=reason)
    messages.success(request, f"{upload.name} is attached.")
    return go_back(request)


class UndoForm(Form):
    reason = forms.CharField(label="Why it is being undone")
    previewed = forms.CharField(widget=forms.HiddenInput, required=False)


@requires(Permission.EDIT)
def undo_event(request: HttpRequest, seq: int) -> HttpResponse:
    event, form = get_object_or_404(Event, seq=seq), UndoForm.of(request)
    if form.is_valid():
        with form.refusals():
            reason, seen = form.cleaned_data["reason"], form.cleaned_data["previewed"]
            undone = undo.undo(actor_of(request), seq, reason=reason, previewed=seen or None)
            messages.success(request, f"Event {seq} is undone. Run again to update results.")
            return redirect("event", undone.seq)
    context = {"title": f"Undo event {seq}", "event": event, "form": form}
    try:
        with undo.preview(seq) as trial:
            shown = {
                "preview": Preview(trial.staged, stored_only=True, with_months=False),
                "fingerprint": fingerprint(trial.staged),
                "reversals": trial.reversals[:MOST_LISTED],
                "reversals_left_out": len(trial.reversals[MOST_LISTED:]),
            }
            return render(request, "log/undo.html", context | shown)
    except Refused as refusal:
        problems = refusal.problems[:MOST_LISTED]
        first = refusal.events if isinstance(refusal, undo.ChangedSince) else []
        return render(request, "log/undo.html", context | {"problems": problems, "first": first})
