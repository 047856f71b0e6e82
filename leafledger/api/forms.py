"""A form as a request's body or query. What a page alone needs is hidden, and so left out."""

from functools import cache
from typing import Any, TypeVar

from django import forms
from rest_framework.serializers import Field

from imports.readers import parse_cell
from leafkit.book import Column, Kind
from leafkit.errors import Refused
from leafledger.api import fields
from leafledger.api.fields import Strict
from leafledger.api.inputs import cells
from leafledger.api.problems import invalid
from leafledger.forms import fields as shared
from leafledger.forms.base import Form

F = TypeVar("F", bound=Form)


@cache
def serializer_for(form: type[Form], name: str = "", base: type[Strict] = Strict) -> type[Strict]:
    """It checks JSON's types, and is the schema. `form.checked(call.body)` does the rest."""
    members = {key: _member(field) for key, field in form.inputs().items()}
    return fields.serializer(name or form.__name__, base, members, form.__doc__)


def well_formed(form: type[F], sent: dict[str, Any]) -> F:
    """As `form.checked`, where its errors are a 400 and not a refusal."""
    try:
        return form.checked(sent)
    except Refused as refusal:
        first = refusal.problems[0]
        raise invalid(first.field, first.cause) from None


def _tidied(numbers: str) -> str:
    tidied = numbers and parse_cell(Column("", Kind.METER), numbers)
    if numbers and not tidied:
        raise ValueError("is blank")
    return tidied


def _member(field: forms.Field) -> Field:
    about, required = shared.description(field), field.required
    match field:
        case shared.CellField():
            nullable = not (required or field.column.needs_value)
            return cells.cell(field.column, about, required=required, allow_null=nullable)
        case shared.AccountField():
            return fields.identifier(about, "007", required=required)
        case shared.AccountsField():
            return fields.listing(fields.Text("", "007", _tidied), about, required=required)
        case shared.DayField():
            return fields.day(about, required=required)
        case shared.MonthField():
            return fields.month(about, required=required)
        case shared.MomentField():
            return fields.as_known_at()
        case shared.WholeNumberField():
            absent: Any = (
                {"required": required} if field.default is None else {"default": field.default}
            )
            return fields.integer(about, field.example, field.least, field.most, **absent)
        case shared.EnergyField():
            return cells.amount(about, "41.25", required=required)
        case shared.CellsField():
            return fields.listing(cells.cell(field.column), about, required=required)
        case shared.RowsField():
            row = serializer_for(field.row)()
            return fields.listing(row, about, required=field.must_be_sent, max_length=field.most)
        case shared.TextField():
            absent = {} if required else {"default": ""}
            limits = {
                "max_length": field.max_length,
                "allow_blank": not (required or field.min_length),
            }
            return fields.text(about, field.example, **limits, **absent)
        case forms.CharField():
            absent = {"default": field.empty_value} if field.empty_value else {"required": required}
            return fields.text(about, field.empty_value or "", **absent)
        case forms.BooleanField():
            return fields.flag(about, default=False)
        case forms.ChoiceField():
            return fields.choice(about, shared.values_of(field), required=required)
    raise TypeError(f"The API has no field for {type(field).__name__}.")
