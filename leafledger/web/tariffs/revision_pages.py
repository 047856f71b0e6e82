"""Enter a revision with a live trial, and put it in force, cancel it or withdraw it."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from audit.actors import Permission
from billing.computing import comparing
from billing.records.snapshots import BillingSnapshot
from imports.actions import plans
from leafkit.rule import Leaf
from leafkit.sources import Overlay
from leafledger.common.access import requires
from leafledger.forms.base import posted
from leafledger.forms.revisions import STEPS
from leafledger.web.actions.steps import change_page
from leafledger.web.tariffs.revision_forms import RevisionForm
from tariffs.rules import all_leaves, leaf_name


def leaf_asked(request: HttpRequest) -> Leaf:
    if leaf := all_leaves().get(request.GET.get("leaf", "")):
        return leaf
    raise Http404


def crumbs_of(leaf: Leaf) -> list[tuple[str, str]]:
    return [
        ("Tariff leaves", reverse("leaves")),
        (leaf_name(leaf.id), reverse("leaf", args=[leaf.id])),
    ]


def _number(request: HttpRequest) -> int:
    text = request.GET.get("revision", "")
    if not (text.isdecimal() and len(text) <= 4):
        raise Http404
    return int(text)


@requires(Permission.EDIT)
def edit(request: HttpRequest) -> HttpResponse:
    leaf = leaf_asked(request)
    number = _number(request) if "revision" in request.GET else None
    form = RevisionForm(posted(request)).opened_on(leaf, number)
    if "trial" not in request.POST:
        return change_page(request, form, crumbs_of(leaf))
    context = {"title": form.title, "form": form, "crumbs": crumbs_of(leaf), "cancel": form.back()}
    if form.is_valid():
        with form.refusals():
            context["trial"] = _trial(form)
    is_live = request.POST["trial"] == "live"
    return render(request, "leaves/trial.html" if is_live else form.template, context)


def _trial(form: RevisionForm) -> dict[str, Any]:
    """One account's period under the tariff on file, and under the form whatever its date."""
    staged, entered, leaf = plans.preview(form.plan), form.cleaned_data, form.leaf.id
    base = BillingSnapshot(staged.base.seq)
    periods = comparing.one_period(
        base, leaf, staged.numbers.ref(entered["trial_account"]), entered["trial_month"]
    )
    number = int(entered["revision"]) if form.number is None else form.number
    typed = comparing.throughout(Overlay(base, staged.overlay.changed_rows), leaf, number)
    compared = comparing.compare(Overlay(base), typed, periods)
    return {
        "notices": staged.notices,
        "results": [
            (staged.numbers.current(period.subject), period) for period in compared.periods
        ],
    }


@requires(Permission.EDIT)
def step(request: HttpRequest, name: str) -> HttpResponse:
    if name not in STEPS:
        raise Http404
    leaf, data = leaf_asked(request), posted(request)
    form = STEPS[name](data).opened_on(leaf, _number(request))
    # A link from a trial names the revision as it was tried.
    form.initial["opened"] = request.GET.get("opened") or form.initial["opened"]
    if data is None and not form.visible_fields():
        form = STEPS[name]({"opened": form.initial["opened"]}).opened_on(leaf, _number(request))
    return change_page(request, form, crumbs_of(leaf))
