"""Undoing a change: what would go, and then doing it."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from audit.actors import Permission
from audit.models import Event
from imports import undo
from imports.actions.plans import fingerprint
from leafkit.errors import Refused
from leafledger.common.access import actor_of, requires
from leafledger.common.previews import MOST_LISTED, Preview
from leafledger.forms.base import Form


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
