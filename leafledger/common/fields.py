"""Form fields made from the book's columns, which read a value as an import would."""

from dataclasses import replace
from typing import Any

from django import forms

from accounts.numbers import Numbers
from audit.ledger import LONGEST_REMARK
from imports.readers import parse_cell
from leafkit.book import Column, Kind, Row, Table
from leafledger.common import wording


class CellField(forms.CharField):
    """Cleans to canonical text."""

    def __init__(self, column: Column, **options: Any) -> None:
        options.setdefault("label", column.title)
        options.setdefault("help_text", wording.help_of(column))
        options.setdefault("required", column.needs_value)
        options.setdefault("widget", _widget(column))
        super().__init__(**options)
        self.column = column

    def clean(self, value: Any) -> str:
        typed = super().clean(value)
        try:
            text = parse_cell(self.column, typed)
            fault = replace(self.column, optional=not self.required).fault(text) if typed else ""
        except ValueError as error:
            fault = str(error)
        if fault:
            raise forms.ValidationError(f"{self.label} {fault}.")
        return text


def _widget(column: Column) -> forms.Widget:
    if choices := wording.choices_of(column):
        return forms.Select(choices=[("", ""), *choices.items()])
    if column.kind is Kind.DAY:
        return forms.DateInput(attrs={"type": "date"})
    return forms.TextInput(attrs={"autocomplete": "off"})


def cell(table: Table, name: str, **options: Any) -> CellField:
    return CellField(table.column[name], **options)


def day_field(label: str, help_text: str = "", **options: Any) -> CellField:
    return CellField(Column("day", Kind.DAY), label=label, help_text=help_text, **options)


def reason_field(*, required: bool = True) -> forms.CharField:
    return forms.CharField(
        required=required,
        max_length=LONGEST_REMARK,
        help_text="Kept in the audit log, with your name.",
    )


def as_shown(table: Table, row: Row, numbers: Numbers) -> dict[str, str]:
    """With accounts by their current numbers."""
    return {
        name: numbers.current(text) if table.column[name].kind is Kind.ACCOUNT else text
        for name, text in row.items()
    }
