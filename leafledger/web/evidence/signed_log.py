"""The signed log: its key and checkpoints, proofs, and the page where anyone joins two heads."""

from io import BytesIO

from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from audit import ledger, log
from audit.actors import Permission
from audit.log import keys, signing
from billing.evidence.proofs import export_proof
from billing.evidence.proofs.findings import report_on
from billing.handoff.issued_files import issuing_event
from billing.models import Result
from leafledger.common.access import actor_of, requires
from leafledger.common.downloads import download_file
from leafledger.forms.base import Form

_TEXT_TYPE = "text/plain; charset=utf-8"


class NoteField(forms.CharField):
    def __init__(self, label: str) -> None:
        widget = forms.Textarea({"rows": 7, "spellcheck": "false"})
        super().__init__(label=label, max_length=100_000, widget=widget)


class ConsistencyForm(Form):
    earlier = NoteField("The earlier checkpoint")
    later = NoteField("The later checkpoint")


class ProofForm(Form):
    file = forms.FileField(label="A proof or a pack")


def _text_file(name: str, text: str) -> HttpResponseBase:
    return download_file(name, BytesIO(text.encode()), _TEXT_TYPE)


@requires(Permission.READ)
def signed_log(request: HttpRequest) -> HttpResponseBase:
    key, seq = log.public_key(), ledger.head_seq()
    form, findings = ProofForm.of(request), []
    if form.is_valid():
        with form.refusals():
            findings = report_on(form.cleaned_data["file"], signing.known_keys())
    context = {
        "key": str(key),
        "seq": seq,
        "signed": signing.sign(seq),
        "fork": signing.fork_notice(),
        "key_events": keys.key_events(),
        "form": form,
        "findings": "\n".join(findings),
    }
    return render(request, "signed_log/log.html", context)


@requires(Permission.READ)
def checkpoint(request: HttpRequest, seq: int) -> HttpResponseBase:
    return _text_file(f"event-{seq}.checkpoint", log.checkpoint_for(issuing_event(event=seq)))


@requires(Permission.READ)
def proof(request: HttpRequest, number: int) -> HttpResponseBase:
    result = get_object_or_404(Result, id=number)
    name, contents = export_proof(actor_of(request), result, full=request.GET.get("full") == "true")
    return download_file(name, BytesIO(contents), "application/zip")


# It needs no login and changes nothing: the answer is hashes, for one who holds both checkpoints.
@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def consistency(request: HttpRequest) -> HttpResponseBase:
    form = ConsistencyForm.of(request)
    if form.is_valid():
        with form.refusals():
            return _text_file("consistency.txt", signing.consistency_proof(**form.cleaned_data))
    status = 400 if form.is_bound else 200
    return render(request, "signed_log/consistency.html", {"form": form}, status=status)
