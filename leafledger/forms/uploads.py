"""What a file may leave unsaid, and the choices of an import."""

from typing import Any

from django import forms

from imports.readers import ANSWERS, CHOICES, Layout, Options
from leafkit.book import LONGEST_TEXT, READINGS
from leafledger.forms.base import Form
from leafledger.forms.fields import TextField, WholeNumberField, cell

_CHOICE_LABELS = {
    "start": "The interval's start",
    "end": "The interval's end",
    "point": "Point: 1,234.5",
    "comma": "Comma: 1.234,5",
    "month-first": "Month first",
    "day-first": "Day first",
    "utc": "UTC, as it should",
    "local": "The local clock",
}
VALUES = {"interval": "Each interval's own", "register": "Running totals"}


def _choice(option: str, label: str, help_text: str = "") -> forms.ChoiceField:
    choices = [(choice, _CHOICE_LABELS.get(choice, choice)) for choice in ("", *CHOICES[option])]
    return forms.ChoiceField(label=label, help_text=help_text, choices=choices, required=False)


def _switch(label: str) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False)


def _layout_name(label: str, help_text: str) -> TextField:
    limits = {"min_length": 1, "max_length": LONGEST_TEXT}
    return TextField("Billing", label=label, help_text=help_text, **limits)


class NotationForm(Form):
    decimal = _choice("decimal", "Decimal mark")
    dates = _choice("dates", "Order of dates")


class ConventionsForm(NotationForm):
    # What a header leaves unsaid: an answer for one upload, or a part of a layout.
    unit = _choice("unit", "Unit")
    stamps = _choice("stamps", "Time stamps", "Which end of an interval they mark.")
    timezone = forms.CharField(
        label="Time zone",
        required=False,
        help_text="Of times with no offset: America/New_York, EST all year, or UTC.",
    )
    minutes = WholeNumberField(1, 9999, example=15, label="Minutes in an interval", required=False)
    clock = _choice("clock", "Green Button clock", "What the feed's seconds count.")
    field_order = list(ANSWERS)

    def answers(self) -> dict[str, Any]:
        """Each is text, as `Options` and `Layout` hold it."""
        return {name: str(self.cleaned_data[name] or "") for name in ANSWERS}


class HeaderRowForm(Form):
    header_row = WholeNumberField(
        0, 10**6, label="Line of the header", required=False, help_text="0 if there is none."
    )


class LayoutPartsForm(HeaderRowForm):
    # The parts that are one value each. The API takes a whole layout as JSON.
    ends_exclusive = _switch("The last day's column holds the day after")
    values = forms.ChoiceField(
        label="Kind of readings",
        choices={"": ""} | VALUES,
        required=False,
        help_text="A register holds running totals.",
    )
    rollover = forms.CharField(
        label="Rollover", required=False, help_text="The total at which a register returns to zero."
    )


class ReadingForm(ConventionsForm):
    meter = cell(READINGS, "meter", required=False, help_text="For a file that names none.")
    layout: forms.Field = _layout_name("Saved layout", "For whatever is not stated here.")
    skip_unknown = _switch("Quarantine the readings of unknown meters, and load the rest")

    def options(self, stated: Layout) -> Options:
        return Options(meter=self.cleaned_data["meter"], stated=stated, **self.answers())


class LoadingForm(ReadingForm):
    over_edits = _switch("Bring back earlier values, and put estimates over actual readings")
    same_meter = _switch("Confirm the meter, whatever its earlier files named")

    def choices(self) -> dict[str, Any]:
        """For `load` and `import_files`."""
        names = ("layout", "skip_unknown", "over_edits", "same_meter")
        return {name: self.cleaned_data[name] for name in names}


class ImportForm(LoadingForm):
    save_layout = _layout_name(
        "Name to save the layout under", "Later files with this header load unaided."
    )

    def choices(self) -> dict[str, Any]:
        return super().choices() | {"save_layout": self.cleaned_data["save_layout"]}
