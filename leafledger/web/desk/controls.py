"""The pages of policies and of holds."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.numbers import Numbers
from audit.actors import Permission
from billing.review import holds, policies
from leafkit.errors import Refused
from leafkit.policies import ALL, faults
from leafledger.common.access import actor_of, requires
from leafledger.forms.base import Form
from leafledger.forms.holds import HoldForm


class PolicyForm(Form):
    """`was_NAME` is what the page showed, so that one admin does not undo another's change."""

    reason = forms.CharField(required=False, help_text="For the audit log.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, policy in ALL.items():
            self.fields[name] = forms.CharField(label=policy.title, required=False)
            self.fields[name].widget.attrs.update(
                {"placeholder": policy.default or "Off", "size": 6, "aria-label": policy.title}
            )
            self.fields[f"was_{name}"] = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean(self) -> None:
        for name, value in self.changes().items():
            for cause, _ in faults({"policy": name, "value": value}) if value else ():
                self.add_error(name, cause)

    def changes(self) -> dict[str, str]:
        sent = self.cleaned_data
        typed = {name: sent[name] for name in ALL if name in sent}
        return {name: value for name, value in typed.items() if value != sent.get(f"was_{name}")}


@requires(Permission.READ, post=Permission.MANAGE)
def policy_page(request: HttpRequest) -> HttpResponse:
    on_file = policies.on_file()
    offered = {name: policy.suggested for name, policy in ALL.items() if "offer" in request.GET}
    shown = {f"was_{name}": value for name, value in on_file.items()}
    form = PolicyForm.of(request, initial=offered | on_file | shown)
    if form.is_valid():
        with form.refusals():
            reason = form.cleaned_data["reason"]
            event = policies.set_policies(actor_of(request), form.changes(), reason=reason)
            messages.success(request, "The policies are saved." if event else "Nothing changed.")
            return redirect("policies")
    rows = [
        (policy, on_file.get(name), form[name], form[f"was_{name}"]) for name, policy in ALL.items()
    ]
    context = {
        "title": "Policies",
        "form": form,
        "rows": rows,
        "all_set": ALL.keys() <= set(on_file),
    }
    return render(request, "close/policies.html", context)


@requires(Permission.READ, post=Permission.HOLD)
def hold_page(request: HttpRequest) -> HttpResponse:
    if "lift" in request.POST:
        return _lift(request)
    form = HoldForm.of(request, initial={"account": request.GET.get("account", "")})
    if form.is_valid():
        with form.refusals():
            form.save(actor_of(request))
            messages.success(request, f"Account {form.cleaned_data['account']} is on hold.")
            return redirect("holds")
    numbers = Numbers.known_at()
    held = sorted((numbers.current(ref), event) for ref, event in holds.held().items())
    return render(request, "close/holds.html", {"title": "Holds", "form": form, "held": held})


def _lift(request: HttpRequest) -> HttpResponse:
    account = request.POST["lift"]
    try:
        HoldForm.checked(request.POST.dict() | {"account": account}).lift(actor_of(request))
        messages.success(request, f"The hold on account {account} is lifted.")
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("holds")
