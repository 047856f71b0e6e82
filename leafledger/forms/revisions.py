"""Saving a whole revision, and the steps that it takes. A form's docstring is its route's text."""

from typing import Self

from django import forms
from django.urls import reverse

from audit import ledger
from audit.snapshots import Snapshot
from imports.actions import revisions
from imports.actions.revisions import REVISION_EVENTS
from imports.actions.rows import refuse
from imports.staging import Edit
from leafkit.book import REVISIONS
from leafkit.rule import Leaf
from leafledger.forms.changes import ChangeForm
from leafledger.forms.fields import cell


class OfRevision(ChangeForm):
    name = ""  # of its route
    attachment_help = "The filed page."
    opened = forms.CharField(widget=forms.HiddenInput, required=False)

    def opened_on(self, leaf: Leaf, number: int | None) -> Self:
        """A page then has `plan`. A route or a command names the revision to `edits`."""
        self.leaf, self.number, self.now = leaf, number, Snapshot(ledger.head_seq())
        self.filing = revisions.Filing([], [])
        if number is not None:
            self.filing = revisions.on_file(self.now, leaf.id, number)
        self.initial = {**self.filing.terms, "opened": self.filing.stamp}
        self.title = self.title.format(number)
        self.prepare()
        return self

    def prepare(self) -> None:
        """Fits a page to what is on file."""

    def plan(self, base: Snapshot) -> list[Edit]:
        number = self.number
        if number is None:
            number = int(self.cleaned_data["revision"])
            if revisions.filing_of(base, self.leaf.id, number).rows:
                refuse(f"Revision {number} is on file already.", "revision")
        revisions.refuse_if_changed(base, self.leaf.id, number, self.cleaned_data["opened"] or None)
        return self.edits(base, self.leaf.id, number)

    def edits(self, base: Snapshot, leaf: str, number: int) -> list[Edit]:
        raise NotImplementedError

    def back(self) -> str:
        return reverse("leaf", args=[self.leaf.id])


class SaveRevision(OfRevision):
    """Add or change a whole revision.

    What is left out stays. A new revision is in force unless `status` says otherwise.
    """

    name = "save-revision"
    event = REVISION_EVENTS[name]

    effective_date = cell(REVISIONS, "effective_date", required=False)
    status = forms.ChoiceField(
        choices=[("draft", "Draft"), ("effective", "In force"), ("cancelled", "Cancelled")],
        required=False,
        help_text="A draft bills nothing. A cancelled revision bills its days until the next one.",
    )
    case_number = cell(REVISIONS, "case_number")
    needs_code: forms.Field = cell(REVISIONS, "needs_code")

    def clean_status(self) -> str:
        # Stored, a blank would put a draft in force.
        if "status" in self.data and not self.cleaned_data["status"]:
            raise forms.ValidationError("The status may not be blank.")
        return self.cleaned_data["status"]

    def terms(self) -> dict[str, str]:
        """For `revisions.save`. Each interface has its own shape for parameters and lines."""
        return {name: self.cleaned_data[name] for name in revisions.TERMS if name in self.data}


class PutRevisionInForce(OfRevision):
    """Put a draft in force, from its own effective date or another."""

    name = "put-revision-in-force"
    event = REVISION_EVENTS[name]
    title, saves_as = "Put revision {} in force", "Put in force"
    intro = "Periods that end from this day on, until the next revision, are billed under it."

    effective_date = cell(REVISIONS, "effective_date", required=False)

    def prepare(self) -> None:
        self.fields["effective_date"].required = True

    def edits(self, base: Snapshot, leaf: str, number: int) -> list[Edit]:
        return revisions.put_in_force(base, leaf, number, self.cleaned_data["effective_date"])


class CancelRevision(OfRevision):
    """Cancel a revision.

    It still bills its days until the next one takes effect. A draft is taken off the file.
    """

    name = "cancel-revision"
    event = REVISION_EVENTS[name]
    title, saves_as = "Cancel revision {}", "Cancel the revision"

    def prepare(self) -> None:
        self.intro = (
            "A draft has billed nothing, so it is taken off the file. The leaf's history keeps it."
            if self.filing.terms["status"] == "draft"
            else "It goes on billing its days until the next revision takes effect, with a warning "
            "while there is none. If it should never have applied, withdraw it instead."
        )

    def edits(self, base: Snapshot, leaf: str, number: int) -> list[Edit]:
        return revisions.cancel(base, leaf, number)


class WithdrawRevision(OfRevision):
    """Withdraw a revision with its formulas. Its days go back to the one before it."""

    name = "withdraw-revision"
    event = REVISION_EVENTS[name]
    title, saves_as = "Withdraw revision {}", "Withdraw"
    intro = "Its days go back to the revision before it. What was billed under it is rebilled."

    def edits(self, base: Snapshot, leaf: str, number: int) -> list[Edit]:
        return revisions.withdraw(base, leaf, number)


# By the word in a page's address and in the command.
STEPS: dict[str, type[OfRevision]] = {
    "put-in-force": PutRevisionInForce,
    "cancel": CancelRevision,
    "withdraw": WithdrawRevision,
}
