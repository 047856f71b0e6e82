from pathlib import Path

from django import forms

from audit.actors import Actor
from billing.models import BillCheck
from billing.reconciliation import bill_checks
from leafledger.forms.fields import reason_field
from leafledger.forms.uploads import NotationForm


class BillCheckForm(NotationForm):
    tolerance = forms.CharField(
        required=False,
        initial="0",
        empty_value="0",
        help_text="An amount in each line's unit, such as 0.01, or 0.5% of our figure.",
    )
    of_record = forms.BooleanField(
        label="Compare only with figures in effect, and never with unapproved ones", required=False
    )
    both_ways = forms.BooleanField(
        label="Also list our periods that the other side lacks", required=False
    )
    reason = reason_field(required=False)

    def check(self, actor: Actor, path: Path, name: str) -> BillCheck:
        terms = {option: self.cleaned_data[option] for option in BillCheckForm.base_fields}
        return bill_checks.check_file(actor, path, name, **terms)
