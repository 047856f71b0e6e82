"""The admin's page that ends the pause after a restore."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from audit.actors import Permission
from billing.handoff import resuming
from billing.models import BillFile, IssuedSettlement, Letter
from leafledger.common.access import actor_of, requires
from leafledger.forms.base import Form
from leafledger.web.uploads.file_forms import FilesField


class ResumeForm(Form):
    file = FilesField(
        label="Files that went out",
        required=False,
        help_text="Every bill file, NYPA report (CSV) and letter since the backup, as it was sent.",
    )
    nothing_sent = forms.BooleanField(label="Nothing went out since the backup", required=False)
    reason = forms.CharField(required=False, help_text="For the audit log.")


@requires(Permission.READ, post=Permission.MANAGE)
def resume(request: HttpRequest) -> HttpResponse:
    actor, form = actor_of(request), ResumeForm.of(request)
    if "inputs_loaded" in request.POST:
        resuming.confirm_inputs_loaded(actor)
        messages.success(request, "Whatever still differs may now go out.")
        return redirect("bill_files")
    if form.is_valid():
        typed = form.cleaned_data
        files = [(upload.name, upload) for upload in typed["file"] if upload]
        with form.refusals():
            resuming.require_an_answer(files, typed["nothing_sent"])
            taken = resuming.resume(actor, files, reason=typed["reason"])
            messages.success(request, f"The site hands over. Files taken as sent: {len(taken):,}.")
            return redirect("resume")
    context = {
        "title": "Resume after a restore",
        "form": form,
        "bill_file": BillFile.objects.order_by("id").last(),
        "settlement": IssuedSettlement.objects.order_by("id").last(),
        "letter": Letter.objects.order_by("id").last(),
        "behind": len(resuming.periods_behind()),
    }
    return render(request, "reports/resume.html", context)
