"""The three steps of every change on a page: fill in, see what it does, save."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import url_has_allowed_host_and_scheme

from audit import files
from audit.actors import Permission
from audit.files import BlockShelf
from audit.models import Event, Version
from imports.actions import plans
from imports.staging import Staged
from leafledger.common import links
from leafledger.common.access import actor_of, go_back, requires
from leafledger.common.previews import Preview
from leafledger.forms.actions import ACTIONS
from leafledger.forms.base import Form, posted
from leafledger.forms.changes import ActionForm, ChangeForm
from leafledger.forms.fields import reason_field
from leafledger.web.actions import readings

OVERTAKEN = "The record changed after your preview, so nothing was saved. Check this one."
_NOT_CARRIED = ("csrfmiddlewaretoken", "previewed", "reason", "attachment", "edit")


class SaveForm(Form):
    attachment = forms.FileField(required=False)

    def __init__(self, *args: Any, needs_reason: bool) -> None:
        super().__init__(*args)
        self.fields = {"reason": reason_field(required=needs_reason), **self.fields}


@requires(Permission.EDIT)
def action(request: HttpRequest, name: str) -> HttpResponse:
    if name not in ACTIONS:
        raise Http404
    return _act(request, ACTIONS[name])


@requires(Permission.EDIT)
def new_account(request: HttpRequest) -> HttpResponse:
    return _act(request, ACTIONS["set-up-account"])


@requires(Permission.EDIT)
def estimate(request: HttpRequest) -> HttpResponse:
    return _act(request, readings.EstimateGaps)


@requires(Permission.EDIT)
def edit_reading(request: HttpRequest) -> HttpResponse:
    return _act(request, readings.EditReading)


def _act(request: HttpRequest, kind: type[ActionForm]) -> HttpResponse:
    form = kind(posted(request), initial=request.GET.dict())
    crumbs = [("Accounts", links.to("accounts"))]
    if form.about:
        crumbs.append((form.about, links.to_account(form.about, form.tab)))
    elif meter := request.GET.get("meter"):
        crumbs = [("Meters", links.to("meters")), (meter, links.to("meter", meter=meter))]
    return change_page(request, form, crumbs)


def change_page(
    request: HttpRequest, form: ChangeForm, crumbs: list[tuple[str, str]]
) -> HttpResponse:
    """A `next` in the query is where the user came from, and goes back to."""
    origin = request.GET.get("next", "")
    is_ours = origin.startswith("/") and url_has_allowed_host_and_scheme(origin, None)
    cancel = origin if is_ours else form.back()
    context = {
        "title": form.title,
        "form": form,
        "crumbs": crumbs,
        "next": origin,
        "cancel": cancel,
        # Typed under a preview, and kept while the form is corrected.
        "reason": request.POST.get("reason", ""),
    }
    if form.is_valid() and "edit" not in request.POST:
        with BlockShelf() as shelf, form.refusals():
            return _review(request, form, form.stage(shelf), context)
    return render(request, form.template, context)


def _review(
    request: HttpRequest, form: ChangeForm, staged: Staged, context: dict[str, Any]
) -> HttpResponse:
    fingerprint, seen = plans.fingerprint(staged), request.POST.get("previewed")
    replaces = any(change.before for change in staged.changes.values())
    sent = () if seen is None else (request.POST, request.FILES)
    saving = SaveForm(*sent, needs_reason=form.needs_reason or replaces)
    saving.initial["reason"] = context["reason"]
    saving.fields["attachment"].help_text = form.attachment_help
    if saving.is_valid():
        if seen != fingerprint:
            saving.add_error(None, OVERTAKEN)
        else:
            with saving.refusals():
                return _save(request, form, fingerprint, **saving.cleaned_data)
    carried = [
        (name, value)
        for name, values in request.POST.lists()
        if name not in (*_NOT_CARRIED, "next")
        for value in values
    ]
    review = {"preview": Preview(staged), "saving": saving, "fingerprint": fingerprint}
    shown = context | review | form.shown_with_preview() | {"carried": carried}
    return render(request, "records/review.html", shown)


def _save(
    request: HttpRequest,
    form: ChangeForm,
    previewed: str,
    reason: str,
    attachment: UploadedFile | None,
) -> HttpResponse:
    actor = actor_of(request)
    # An attachment that is refused takes the change with it.
    with transaction.atomic():
        event = form.save(actor, reason, previewed)
        if event and attachment and attachment.file:
            versions = list(event.versions.order_by("id"))
            version = max(reversed(versions), key=lambda version: _aptness(version, event))
            files.attach(actor, version, attachment.file, attachment.name or "", reason=reason)
    announce(request, event)
    return go_back(request, form.back())


def _aptness(version: Version, event: Event) -> tuple[bool, bool]:
    """An attachment belongs with the new row of the table that the action is named after."""
    return version.table.startswith(event.action.partition(".")[0]), bool(version.after)


def announce(request: HttpRequest, event: Event | None) -> None:
    if event:
        text = (
            'Saved as <a href="{}">event {}</a>. <a href="{}">Run</a> to bring results up to date.'
        )
        messages.success(
            request,
            format_html(text, reverse("event", args=[event.seq]), event.seq, reverse("close")),
        )
    else:
        messages.info(request, "Nothing changed.")
