"""Upload, preview and import of files, their templates, and past imports."""

from contextlib import suppress
from itertools import islice
from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from audit import ledger, trail
from audit.actors import Permission
from imports.actions import plans
from imports.former_values import undone_events
from imports.inbox import quarantine
from imports.loading import Loaded, import_files
from imports.readers import table_names
from imports.readers import template as template_text
from leafkit.errors import Refused
from leafledger.common import links
from leafledger.common.access import actor_of, requires
from leafledger.common.downloads import download_stream
from leafledger.common.previews import Preview
from leafledger.forms.base import Form, posted
from leafledger.forms.fields import DayField, reason_field
from leafledger.web.actions.steps import OVERTAKEN, announce
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import Filters, Listing, Table, TimeColumn
from leafledger.web.uploads import pending_uploads
from leafledger.web.uploads.file_forms import AnswersForm, FilesForm, table_title
from leafledger.web.uploads.file_previews import contents
from leafledger.web.uploads.layout_editor import Editor
from leafledger.web.uploads.page_wording import worded
from leafledger.web.uploads.pending_uploads import PendingUpload

_TEMPLATES = {name.replace(" ", "-"): name for name in table_names()}
_FILES_LISTED = 3


class ConfirmationForm(Form):
    reason = reason_field(required=False)
    previewed = forms.CharField(widget=forms.HiddenInput)
    confirmed = forms.BooleanField(required=False)


class _NotAsShown(Refused):
    """The files can be imported, once the person has seen the preview again."""


class ImportFilters(Filters):
    text = forms.CharField(label="File, reason or hash")
    actor = forms.CharField(label="User")
    since = DayField(label="From")
    until = DayField(label="To")


class ImportTable(Table):
    seq = tables.Column("Event", linkify=("event", [tables.A("seq")]))
    at = TimeColumn("Time")
    actor = tables.Column("User")
    detail = tables.Column("Files", orderable=False, attrs={"td": {"class": "prose"}})
    summary = tables.Column(orderable=False, attrs={"td": {"class": "prose"}})
    reason = tables.Column(orderable=False, default="", attrs={"td": {"class": "prose"}})
    undone_by = tables.Column("Undone", orderable=False, default="")

    def render_undone_by(self, value: int) -> str:
        return format_html('<a href="{}">By event {}</a>', reverse("event", args=[value]), value)

    def value_undone_by(self, value: int | None) -> str:
        return str(value or "")

    def render_detail(self, value: dict[str, Any]) -> str:
        files = value.get("files", [])
        pairs = ((reverse("kept_file", args=[file["sha256"]]), file["name"]) for file in files)
        shown = format_html_join(", ", '<a href="{}" download>{}</a>', islice(pairs, _FILES_LISTED))
        more = len(files) - _FILES_LISTED
        return format_html("{} and {} more", shown, more) if more > 0 else shown

    def value_detail(self, value: dict[str, Any]) -> str:
        return "; ".join(file["name"] for file in value.get("files", []))


def pending_upload(request: HttpRequest, token: str) -> PendingUpload:
    if pending := pending_uploads.find(actor_of(request).name, token):
        return pending
    raise Refused(
        "These files were already imported, were discarded, or waited over a day. "
        "The audit log shows whether they were imported. If not, upload them again."
    )


@requires(Permission.EDIT)
def upload(request: HttpRequest) -> HttpResponse:
    form = FilesForm(posted(request), request.FILES or None)
    table = _TEMPLATES.get(request.GET.get("table", ""))
    if form.is_valid():
        pending = pending_uploads.keep(actor_of(request).name, form.cleaned_data["files"])
        meter = request.GET.get("meter")
        return redirect(links.to("preview", pending.token, likely_meter=meter, table=table))
    title = f"Upload {table_title(table).lower()}" if table else "Upload"
    context = {"title": title, "form": form, "templates": sorted(_TEMPLATES.items())}
    context["quarantined"] = quarantine.waiting()
    return render(request, "records/upload.html", context)


@requires(Permission.EDIT)
def preview(request: HttpRequest, token: str) -> HttpResponseBase:
    pending, answers = pending_upload(request, token), AnswersForm(request.GET)
    if "discard" in request.POST:
        pending.discard()
        return redirect("records:upload")
    form = ConfirmationForm(posted(request))
    context = {
        "title": "Check before importing",
        "pending": pending,
        "answers": answers,
        "form": form,
    }
    context["likely_meter"] = request.GET.get("likely_meter", "")
    context["kept"] = [("likely_meter", meter) for meter in request.GET.getlist("likely_meter")]
    try:
        if form.is_valid() and (done := _import(request, form, answers, pending)):
            return done
        with answers.loading(pending) as loaded:
            context |= contents(loaded, request.GET.get("series", "")) | {
                "preview": Preview(loaded.staged, stored_only=True),
                "fingerprint": plans.fingerprint(loaded.staged),
            }
            return respond(request, "records/upload_preview.html", context)
    except Refused as refusal:
        answers.refused(refusal)
        if answers.to_lay_out:
            with suppress(Refused):
                context["editor"] = Editor(
                    request, pending, answers.to_lay_out, None, answers.likely_table
                )
        return render(request, "records/upload_preview.html", context)


def _import(
    request: HttpRequest, form: ConfirmationForm, answers: AnswersForm, pending: PendingUpload
) -> HttpResponse | None:
    sent = form.cleaned_data

    def check(loaded: Loaded) -> None:
        answers.check_meter(loaded)
        if plans.fingerprint(loaded.staged) != sent["previewed"]:
            raise _NotAsShown(OVERTAKEN)
        if loaded.recalled and not sent["confirmed"]:
            raise _NotAsShown("Confirm the remembered answers, or change them.")

    try:
        loaded = import_files(
            actor_of(request),
            pending.files,
            answers.options_for(pending),
            **answers.choices(),
            reason=sent["reason"],
            check=check,
        )
    except _NotAsShown as refusal:
        form.add_error(None, str(refusal))
        return None
    pending.discard()
    announce(request, loaded.event)
    return redirect("records:imports")


@requires(Permission.EDIT)
def set_layout(request: HttpRequest, token: str) -> HttpResponse:
    editor = Editor(
        request, pending_upload(request, token), request.GET.get("file", ""), posted(request)
    )
    context: dict[str, Any] = {"title": "Set the layout", "editor": editor}
    if "result" in request.POST:
        return render(request, "records/parts/parsed_rows.html", context)
    if "use" in request.POST and editor.is_as_sent:
        try:
            if editor.use(actor_of(request)):
                messages.success(request, "The layout is saved.")
            return redirect(editor.back)
        except Refused as refusal:
            context["problems"] = list(map(worded, refusal.problems))
    return render(request, "records/set_layout.html", context)


def _marked(events: list[Any]) -> list[Any]:
    marks = undone_events()
    for event in events:
        event.undone_by = marks.get(event.seq)
    return events


@requires(Permission.READ)
def imports(request: HttpRequest) -> HttpResponseBase:
    filters = ImportFilters(request)
    events = trail.search(**filters.values).filter(action=quarantine.IMPORTED).order_by("-seq")
    empty = "No file has been imported."
    listing = Listing(
        request, "imports", ImportTable, events, filters=filters, prepare=_marked, empty=empty
    )
    return respond(request, "records/imports.html", {"title": "Past imports", "list": listing})


@requires(Permission.READ)
def template(request: HttpRequest, slug: str) -> HttpResponseBase:
    if slug not in _TEMPLATES:
        raise Http404
    ledger.record(actor_of(request), "export.template", f"{slug}.csv downloaded")
    return download_stream(f"{slug}.csv", [template_text(_TEMPLATES[slug])], "text/csv")
