"""The auditor's pack: the workbooks of a listed or seeded random sample."""

import re
import secrets
from collections.abc import Iterator
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import Any

from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

from accounts.customers import customers
from audit import ledger
from audit.actors import Permission
from audit.snapshots import Snapshot
from billing.computing.counting import Counted
from billing.evidence import export_pack
from billing.queries.result_list import Results
from leafkit.book import REVISIONS
from leafkit.spans import Span, parse_moment
from leafkit.timelines import revisions
from leafledger.common.access import actor_of, requires
from leafledger.common.downloads import download_file
from leafledger.forms.base import Form
from leafledger.forms.fields import MonthField, RuleField
from leafledger.models import Task
from leafledger.tasks import packs
from leafledger.tasks.work import is_over
from leafledger.web.parts import again
from tariffs.rules import all_leaves, leaf_name

# More might be too large to keep. The `pack` command has no such limit.
MOST_WORKBOOKS = 500
# A page waits for a pack of no more workbooks than this, from no larger a population.
MOST_AT_ONCE, _LARGEST_POPULATION = 5, 2000


def _revisions() -> Iterator[tuple[str, str]]:
    yield "", "All revisions"
    source = Snapshot(ledger.head_seq())
    for leaf in all_leaves():
        for revision in revisions(source.rows(REVISIONS, "leaf", leaf)):
            yield f"{revision.number} {leaf}", f"{leaf_name(leaf)}, revision {revision.number}"


class PackForm(Form):
    account = forms.CharField(required=False)
    customer = forms.CharField(required=False, help_text="Its name, or as the accounts give it.")
    rule = RuleField()
    tariff = forms.ChoiceField(label="Revision", choices=_revisions, required=False)
    since = MonthField(label="From month", required=False, help_text="Of each period's last day.")
    until = MonthField(label="To month", required=False, help_text="That month is included.")
    sample = forms.IntegerField(
        label="Results to draw at random", min_value=0, max_value=MOST_WORKBOOKS, initial=25
    )
    seed = forms.IntegerField(
        min_value=0,
        max_value=10**18,
        help_text="Let the auditor choose it. One seed always draws the same periods.",
    )
    ids = forms.CharField(
        label="Also include these results",
        required=False,
        help_text="Their numbers, separated by spaces or commas.",
    )
    as_known_at = forms.CharField(
        required=False,
        widget=forms.TextInput({"type": "datetime-local"}),
        help_text="Draw from the results as they stood then, in New York time.",
    )
    reason = forms.CharField(required=False, help_text="Kept in the audit log.")
    of_record = forms.BooleanField(
        label="Draw only from approved figures", required=False, initial=True
    )

    def clean(self) -> dict[str, Any]:
        """Adds the filters of results that the revision and the months come to."""
        chosen = self.cleaned_data
        if chosen.get("tariff"):
            number, _, leaf = chosen["tariff"].partition(" ")
            chosen |= {"leaf": leaf, "revision": int(number)}
        since, until = chosen.get("since"), chosen.get("until")
        if since and until and since > until:
            self.add_error("until", "The last month is before the first.")
        chosen["first_day"] = since and Span.of_month(since).first_day
        chosen["last_day"] = until and Span.of_month(until).last_day
        return chosen

    def clean_customer(self) -> str:
        if (name := self.cleaned_data["customer"]) and not customers().find(name):
            raise forms.ValidationError(f"There is no customer {name}.")
        return name

    def clean_ids(self) -> list[int]:
        words = self.cleaned_data["ids"].replace(",", " ").split()
        if not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
            raise forms.ValidationError("List results by number, such as 12, 340.")
        if len(words) > MOST_WORKBOOKS:
            raise forms.ValidationError(f"List no more than {MOST_WORKBOOKS}.")
        return list(map(int, words))

    def clean_as_known_at(self) -> object:
        typed = self.cleaned_data["as_known_at"]
        try:
            return parse_moment(typed) if typed else None
        except ValueError as error:
            raise forms.ValidationError(f"{error}.") from None


@requires(Permission.READ)
def pack(request: HttpRequest) -> HttpResponseBase:
    initial = {"seed": secrets.randbelow(10**6)} | again.typed_before(request, Task.Kind.PACK)
    form = PackForm.of(request, initial=initial)
    if form.is_valid():
        with form.refusals():
            return _made(request, form)
    return render(request, "reports/pack.html", {"form": form})


def _made(request: HttpRequest, form: PackForm) -> HttpResponseBase:
    actor, chosen = actor_of(request), form.cleaned_data
    draw, reason = {name: chosen[name] for name in ("ids", "sample", "seed")}, chosen["reason"]
    is_small = not Results(chosen).items().order_by()[_LARGEST_POPULATION:].exists()
    with ExitStack() as unless_sent:
        stream = unless_sent.enter_context(TemporaryFile())

        def work(counted: Counted) -> None:
            export_pack(actor, stream, chosen, **draw, reason=reason, counted=counted)

        if is_small and not is_over(MOST_AT_ONCE, work):
            unless_sent.pop_all()
            return download_file(packs.FILE_NAME, stream, packs.MEDIA_TYPE)
    return redirect("task", again.start(request, packs.asked(chosen, **draw), form, reason).pk)
