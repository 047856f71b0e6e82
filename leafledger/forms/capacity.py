"""The decisions of the capacity round, and its notices."""

from typing import Any

from django import forms

from audit.actors import Actor
from billing.handoff.letters import Issued, issuing
from billing.reports.capacity import YEARS
from billing.review import capacity_round
from leafledger.forms.base import Form
from leafledger.forms.fields import AccountField, WholeNumberField, reason_field


class NoticesForm(Form):
    year = WholeNumberField(*YEARS, example=2025, help_text="The capability year, from 1 May.")
    account = AccountField(required=False, help_text="Only this account. Blank is all of them.")
    reason = reason_field(required=False)
    shown_at = WholeNumberField(0, required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, ticked: list[str] | None = None, **options: Any) -> None:
        """`ticked` are the accounts that were chosen on a page."""
        super().__init__(*args, **options)
        self.ticked = ticked or []

    @property
    def arguments(self) -> dict[str, Any]:
        entered = self.cleaned_data
        accounts = [entered["account"]] if entered["account"] else self.ticked
        return {"accounts": accounts} | {
            name: entered[name] for name in ("year", "reason", "shown_at")
        }

    def issue(self, actor: Actor) -> list[Issued]:
        return issuing.issue_notices(actor, **self.arguments)


class EstablishForm(NoticesForm):
    reason = reason_field()

    def save(self, actor: Actor) -> capacity_round.Established:
        return capacity_round.establish(actor, **self.arguments)

    def keep(self, actor: Actor) -> list[str]:
        return capacity_round.keep(actor, **self.arguments)
