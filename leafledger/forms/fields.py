"""The fields that pages, the API and commands share. Each reads a value as an import would."""

from dataclasses import replace
from datetime import date, datetime
from functools import partial
from typing import Any

from django import forms

from audit.ledger import LONGEST_REMARK
from imports.readers import NumberStyle, parse_cell, read_millionths
from leafkit.book import LONGEST_TEXT, Column, Kind, Row, Table
from leafkit.spans import parse_moment
from leafledger.common import wording
from leafledger.forms.base import Form
from tariffs.rules import all_rules

# JavaScript holds no larger whole number exactly.
LARGEST_ID = 2**53 - 1


def _read(column: Column, label: object, typed: Any) -> str:
    try:
        return parse_cell(column, "" if typed is None else str(typed))
    except ValueError as error:
        raise forms.ValidationError(f"{label or 'This'} {error}.") from None


class CellField(forms.CharField):
    """A cell of an input table. Cleans to canonical text."""

    def __init__(self, column: Column, example: str = "", **options: Any) -> None:
        options.setdefault("label", column.title)
        options.setdefault("help_text", wording.help_of(column))
        options.setdefault("required", column.needs_value)
        options.setdefault("widget", _widget(column))
        super().__init__(**options)
        self.column = replace(column, example=example) if example else column

    def clean(self, value: Any) -> str:
        typed = super().clean(value)
        text = _read(self.column, self.label, typed)
        if typed and (fault := replace(self.column, optional=not self.required).fault(text)):
            raise forms.ValidationError(f"{self.label} {fault}.")
        return text


class CellsField(forms.MultipleChoiceField):
    """Any of a column's choices."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, column: Column, **options: Any) -> None:
        super().__init__(choices=partial(_choices, column), **options)
        self.column = column


class RowsField(forms.Field):
    """A list of rows, each a form. A page spreads them over fields of its own."""

    def __init__(self, row: type[Form], most: int, *, required: bool, **options: Any) -> None:
        super().__init__(required=False, **options)
        self.help_text = f"{self.help_text} Each has {', '.join(row.inputs())}.".strip()
        # An empty list is an answer too.
        self.row, self.most, self.must_be_sent = row, most, required

    def to_python(self, value: Any) -> list[Row]:
        if len(value or ()) > self.most:
            raise forms.ValidationError(f"{self.label} may be no more than {self.most}.")
        return [self._cleaned(dict(cells), len(cells)) for cells in value or ()]

    def _cleaned(self, cells: Row, count: int) -> Row:
        form = self.row(cells)
        if count > len(cells) or cells.keys() - form.fields.keys():
            raise forms.ValidationError(f"{self.label} take {', '.join(form.fields)}, once each.")
        if not form.is_valid():
            raise forms.ValidationError(
                [f"{name}: {errors[0]}" for name, errors in form.errors.items()]
            )
        return {name: form.cleaned_data[name] for name in cells}


class AccountField(forms.CharField):
    """An account's number, tidied as it was when it was stored."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("help_text", "Any number that the account has had.")
        super().__init__(max_length=LONGEST_TEXT, **options)

    def to_python(self, value: Any) -> str:
        return _read(Column("", Kind.METER), self.label, value)


class _Several(forms.TextInput):
    def format_value(self, value: Any) -> Any:
        return super().format_value(", ".join(value) if isinstance(value, list) else value)


class AccountsField(forms.Field):
    """Cleans to a list of texts, each a number or several with commas."""

    widget = _Several

    def to_python(self, value: Any) -> list[str]:
        texts = value if isinstance(value, list) else [value]
        return list(filter(None, map(AccountField(label=self.label).to_python, texts)))


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")

    def to_python(self, value: Any) -> date | None:
        text = _read(Column("", Kind.DAY), self.label, value)
        return date.fromisoformat(text) if text else None


class MonthField(forms.CharField):
    """Gives text such as 2025-03."""

    widget = forms.TextInput({"type": "month", "placeholder": "YYYY-MM"})

    def to_python(self, value: Any) -> str:
        return _read(Column("", Kind.MONTH), self.label, value)


class MomentField(forms.Field):
    def to_python(self, value: Any) -> datetime | None:
        try:
            return parse_moment(value) if value and isinstance(value, str) else value or None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class WholeNumberField(forms.IntegerField):
    """`default` stands for a blank, and `initial` is only what a page offers."""

    def __init__(
        self,
        least: int,
        most: int = LARGEST_ID,
        *,
        default: int | None = None,
        example: int | None = None,
        **options: Any,
    ) -> None:
        options.setdefault("required", default is None)
        super().__init__(min_value=least, max_value=most, **options)
        self.least, self.most, self.default = least, most, default
        self.example = example or self.initial or least

    def to_python(self, value: Any) -> int | None:
        number = super().to_python(value)
        return self.default if number is None else number


class EnergyField(forms.Field):
    """Cleans to millionths of a kWh, and whether they were rounded."""

    def to_python(self, value: Any) -> tuple[int, bool] | None:
        text = _read(Column("", Kind.NUMBER), self.label, value)
        try:
            return read_millionths(text, NumberStyle()) if text else None
        except ValueError as error:
            raise forms.ValidationError(f"{self.label} {error}.") from None


class TextField(forms.CharField):
    def __init__(self, example: str = "", **options: Any) -> None:
        options.setdefault("max_length", LONGEST_REMARK)
        options.setdefault("required", False)
        super().__init__(**options)
        self.example = example

    def run_validators(self, value: str) -> None:
        # A browser counts a line break as one character, and sends two.
        super().run_validators(value.replace("\r\n", "\n"))


class RuleField(forms.ChoiceField):
    """One of the rules, or blank for all of them."""

    def __init__(self, **options: Any) -> None:
        super().__init__(choices=_rule_choices, required=False, **options)


def _rule_choices() -> list[tuple[str, str]]:
    return [("", "All rules"), *sorted((rule.id, rule.title) for rule in all_rules().values())]


def _choices(column: Column) -> list[tuple[str, str]]:
    return list(wording.choices_of(column).items())


def _widget(column: Column) -> forms.Widget:
    if _choices(column):
        return forms.Select(choices=[("", ""), *_choices(column)])
    if column.kind is Kind.DAY:
        return forms.DateInput(attrs={"type": "date"})
    return forms.TextInput(attrs={"autocomplete": "off"})


def cell(table: Table, name: str, **options: Any) -> CellField:
    return CellField(table.column[name], **options)


def day_field(label: str, help_text: str = "", **options: Any) -> CellField:
    return CellField(Column("day", Kind.DAY), label=label, help_text=help_text, **options)


def reason_field(
    help_text: str = "Kept in the audit log, with your name.", *, required: bool = True
) -> TextField:
    return TextField("Corrected by the meter shop", required=required, help_text=help_text)


def description(field: forms.Field) -> str:
    """Its label and its help, where there is no page to show them."""
    return " ".join(filter(None, [f"{field.label}." if field.label else "", str(field.help_text)]))


def values_of(field: forms.Field) -> list[str]:
    choices = getattr(field, "choices", None) or getattr(field.widget, "choices", ())
    return [str(value) for value, _ in choices if value]
