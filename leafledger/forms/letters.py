from typing import Any

from django import forms

from audit.actors import Actor
from billing.handoff.letters import Wanted, letterhead
from leafledger.forms.base import Form, OpenedForm
from leafledger.forms.fields import AccountField, DayField, TextField, WholeNumberField


class RebillsForm(Form):
    account = AccountField(required=False)
    correction = WholeNumberField(
        1, example=7, required=False, help_text="The number of any of its events."
    )
    since = DayField(label="Approved since", required=False)
    customer = TextField("Made-up Mill", help_text="An earlier customer of the account.")


class WordsForm(Form):
    explanation = TextField(
        "A test of your meter showed that it had been misread.",
        label="Reason, for the customer",
        help_text="What went wrong and how it was found (16 NYCRR 13.9(a)). Printed as typed.",
        widget=forms.Textarea({"rows": 4}),
    )
    justification = TextField(
        "The meter could not be reached.",
        label="Why it goes back more than 24 months",
        help_text=(
            "16 NYCRR 13.9 asks why the rebill was not limited. "
            "Such a letter is not issued without it."
        ),
        widget=forms.Textarea({"rows": 4}),
    )
    working = forms.BooleanField(label="Add the detailed calculation", required=False)


class ShownWordsForm(WordsForm):
    """On the page, which shows the letters, and where a person must give the reason."""

    expect = forms.CharField(widget=forms.HiddenInput)
    last_letter = WholeNumberField(0, required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["explanation"].required = True


class LetterForm(WordsForm, RebillsForm):
    # A page asks for the rebills first, and then for the words.

    def wanted(self) -> Wanted:
        return Wanted(**{name: self.cleaned_data[name] for name in LetterForm.base_fields})


class LetterheadForm(OpenedForm):
    name = TextField(
        "Made-up Power",
        label="Utility’s name",  # noqa: RUF001
        help_text="Without one, a letter bears the name of the account's utility.",
    )
    address = TextField(
        "1 Made-up Way",
        widget=forms.Textarea({"rows": letterhead.ADDRESS_LINES}),
        help_text="It may have several lines. Add one that says where customers can call or write.",
    )
    payment_terms = TextField(
        "You may pay a back-bill in monthly installments.",
        label="Text on deferred payment",
        widget=forms.Textarea({"rows": 4}),
        help_text="It is printed on each letter, unless that tells only of a refund.",
    )

    def save(self, actor: Actor, reason: str = "") -> None:
        texts = (self.cleaned_data[name] for name in letterhead.Letterhead._fields)
        letterhead.set_letterhead(actor, *texts, reason=reason)
