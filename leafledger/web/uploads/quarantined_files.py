"""Resolving a file that the inbox quarantined: preview it as an upload, or dismiss it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from audit import files
from audit.actors import Permission
from audit.models import KeptFile
from imports.inbox import quarantine
from leafledger.common.access import actor_of, requires
from leafledger.forms.base import Form
from leafledger.forms.fields import reason_field
from leafledger.web.uploads import pending_uploads


class DismissForm(Form):
    reason = reason_field(required=True)


@requires(Permission.READ, post=Permission.EDIT)
def resolve(request: HttpRequest, number: int) -> HttpResponse:
    file, actor = quarantine.find(number), actor_of(request)
    if "preview" in request.POST and file.sha256:
        pieces = files.contents_of(KeptFile.objects.get(pk=file.sha256))
        pending = pending_uploads.keep_bytes(actor.name, [(file.name, pieces)])
        return redirect("records:preview", pending.token)
    form = DismissForm.of(request)
    if form.is_valid():
        with form.refusals():
            quarantine.dismiss(actor, number, reason=form.cleaned_data["reason"])
            messages.success(request, f"{file.name} is dismissed.")
            return redirect("todo")
    return render(
        request, "records/quarantined_file.html", {"title": file.name, "file": file, "form": form}
    )
