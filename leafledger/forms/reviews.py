"""A reviewer's decisions on results, and accepting an exception."""

from collections.abc import Iterable

from django import forms

from audit.actors import Actor
from billing.models import Acceptance, Decision
from billing.models.reviews import REVIEWERS_DECISIONS
from billing.review import accepting, corrections, reviews
from leafledger.forms.base import Form
from leafledger.forms.fields import DayField, TextField, WholeNumberField


class DecisionForm(Form):
    decision = forms.TypedChoiceField(
        choices=[(decision.value, decision.label) for decision in REVIEWERS_DECISIONS],
        coerce=Decision,
        help_text="`waived` lets the version in effect stand. `revoked` cancels an approval that "
        "has not gone out, with those linked to it.",
        error_messages={"invalid_choice": "Choose whether to approve, reject or waive."},
    )
    comment = TextField("Checked", help_text="Needed for all but a plain approval.")
    beyond_limit = forms.BooleanField(
        required=False,
        help_text="Approve rebills past a back-billing limit. That also takes a comment.",
    )
    seen = WholeNumberField(
        0,
        example=9,
        required=False,
        help_text="As `outstanding/` or `corrections/` gave it before you looked at the results. "
        "One that another reviewer has decided since is then refused.",
    )

    def rebills_of(self, correction: int) -> list[int]:
        """The ids that deciding on a whole correction takes."""
        seen, decision = self.cleaned_data["seen"], self.cleaned_data["decision"]
        return corrections.seen_results(correction, seen, decision)

    def decide(self, actor: Actor, result_ids: Iterable[int]) -> reviews.Reviewed:
        return reviews.review(actor, result_ids, **self.cleaned_data)


class AcceptanceForm(Form):
    comment = TextField(
        "A furnace was tested",
        label="Why the figures are right",
        required=True,
        widget=forms.Textarea({"rows": 3}),
        error_messages={"required": "An exception cannot be accepted without a comment."},
    )
    until = DayField(
        label="Also accept this meter's zeros until",
        required=False,
        help_text="For a plant that has really stopped. That day is included.",
    )
    seen = WholeNumberField(
        0, example=9, required=False, help_text="The last event that you knew of, as for a review."
    )

    def accept(self, actor: Actor, key: str) -> list[Acceptance]:
        return accepting.accept(actor, key, **self.cleaned_data)
