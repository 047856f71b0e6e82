from typing import Any

from django import forms

from audit.snapshots import Snapshot
from imports.actions import periods
from imports.actions.periods import Figures, Treatment
from imports.actions.rows import numbers_of, shifted
from imports.staging import Edit
from leafkit.book import BILLING_FIGURES, PERIODS, Row
from leafledger.common import text
from leafledger.forms.base import Form
from leafledger.forms.changes import ActionForm, account_or_404
from leafledger.forms.fields import RowsField, WholeNumberField, cell, day_field

MOST_PERIODS = 120
_TREATMENTS = {
    Treatment.KEEP: "Keep each period's figures as they are",
    Treatment.COMBINE: "Add up the energy, and take the higher demand",
    Treatment.CLEAR: "Clear them, and bill from readings",
    Treatment.REPLACE: "Use the figures below",
}


class GeneratePeriods(ActionForm):
    """Generate monthly billing periods."""

    title = "Generate billing periods"
    intro = "Monthly periods that start on the same day of each month. Move a read date afterwards."
    event = "periods.generated"
    tab = "periods"

    account = cell(PERIODS, "account")
    first_day = day_field("First day of the first period")
    count = WholeNumberField(1, MOST_PERIODS, default=12, initial=12, label="Periods")

    def prepare(self) -> None:
        ref = numbers_of(self.now).ref(self.given("account"))
        if ends := [row["last_day"] for row in self.now.rows(PERIODS, "account", ref)]:
            self.initial.setdefault("first_day", shifted(max(ends), 1))

    def plan(self, base: Snapshot) -> list[Edit]:
        entered = self.cleaned_data
        return periods.generate(base, entered["account"], entered["first_day"], entered["count"])


class BillingFigures(Form):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields |= {name: cell(PERIODS, name) for name in BILLING_FIGURES}


class _NewDatesForm(ActionForm):
    tab = "periods"
    treatments: tuple[Treatment, ...] = ()
    parts: tuple[str, ...] = ("First period", "Second period")
    subject = ("account",)

    account = cell(PERIODS, "account")
    period = day_field("Period", "Its first day.")
    treatment = forms.ChoiceField(
        label="Billing figures",
        choices=[(treatment.value, _TREATMENTS[treatment]) for treatment in Treatment],
        widget=forms.RadioSelect,
        required=False,
        help_text="Needed where a period that changes has any.",
    )
    figures = RowsField(
        BillingFigures,
        2,
        required=False,
        label="Figures",
        help_text="With replace: each new period's, in order.",
    )

    def prepare(self) -> None:
        ref = account_or_404(self.given("account")).ref
        stored = sorted(self.now.rows(PERIODS, "account", ref), key=PERIODS.span_of, reverse=True)
        self.fields["period"] = forms.ChoiceField(
            choices=[(row["first_day"], _described(row)) for row in stored]
        )
        del self.fields["figures"]
        treatment: Any = self.fields.pop("treatment")
        if not any(name in row for row in stored for name in BILLING_FIGURES):
            return
        treatment.choices = [pair for pair in treatment.choices if pair[0] in self.treatments]
        self.fields["treatment"] = treatment
        self.headings = {f"kwh_{place}": part for place, part in enumerate(self.parts)}
        for place in range(len(self.parts)):
            self.fields |= {
                f"{name}_{place}": cell(PERIODS, name, help_text="") for name in BILLING_FIGURES
            }

    def new_figures(self) -> Figures:
        entered = self.cleaned_data
        typed = [
            {name: entered.get(f"{name}_{place}", "") for name in BILLING_FIGURES}
            for place in range(len(self.parts))
        ]
        return Figures(entered.get("treatment", ""), entered.get("figures", typed))


def _described(row: Row) -> str:
    figures = [
        f"{PERIODS.column[name].title} {row[name]}" for name in BILLING_FIGURES if name in row
    ]
    return ", ".join([text.span(PERIODS.span_of(row)), *figures])


class MoveReadDate(_NewDatesForm):
    """Move a read date.

    The period ends on the new day, and the next one starts on the day after.
    """

    title = "Move a read date"
    intro = "The period ends on the new day, and the next one starts on the day after."
    event = "periods.moved"
    treatments = (Treatment.KEEP, Treatment.CLEAR, Treatment.REPLACE)

    last_day = day_field("New last day", example="2025-03-31")

    def plan(self, base: Snapshot) -> list[Edit]:
        days = self.given("period"), self.given("last_day")
        return periods.move_read_date(base, self.given("account"), *days, self.new_figures())


class SplitPeriod(_NewDatesForm):
    """Split a period in two."""

    title = "Split a period"
    intro = "One period becomes two, with no day lost or billed twice."
    event = "periods.split"
    treatments = (Treatment.CLEAR, Treatment.REPLACE)

    last_day = day_field("Last day of the first part", example="2025-03-31")

    def plan(self, base: Snapshot) -> list[Edit]:
        days = self.given("period"), self.given("last_day")
        return periods.split(base, self.given("account"), *days, self.new_figures())


class MergePeriods(_NewDatesForm):
    """Merge a period with the one after it."""

    title = "Merge two periods"
    intro = "The period that you choose takes in the one after it."
    event = "periods.merged"
    treatments = (Treatment.COMBINE, Treatment.CLEAR, Treatment.REPLACE)
    parts = ("Merged period",)

    def plan(self, base: Snapshot) -> list[Edit]:
        return periods.merge(base, self.given("account"), self.given("period"), self.new_figures())
