"""A form as a command's options. What a page alone needs is hidden, and so left out."""

from argparse import ArgumentTypeError, _ActionsContainer
from functools import partial
from typing import Any, TypeVar

from django import forms
from django.core.management.base import CommandError

from leafkit.errors import Refused
from leafledger.forms import fields
from leafledger.forms.base import Form

F = TypeVar("F", bound=Form)
_METAVARS = {fields.DayField: "DAY", fields.WholeNumberField: "N"}


def add_form_arguments(parser: _ActionsContainer, form: type[Form], *by_hand: str) -> None:
    """Then `form.checked(options)` gives the form. A command that writes has --reason already."""
    for name, field in form.inputs().items():
        if name not in ("reason", *by_hand):
            about = fields.description(field)
            if choices := fields.values_of(field):
                about += f" One of {', '.join(choices)}."
            flag = f"--{name.replace('_', '-')}"
            parser.add_argument(flag, help=about.replace("%", "%%"), **_terms(field))


def well_formed(form: type[F], options: dict[str, Any]) -> F:
    """As `form.checked`, where its errors are bad usage and not a refusal."""
    try:
        return form.checked(options)
    except Refused as refusal:
        raise CommandError(str(refusal), returncode=2) from None


def _terms(field: forms.Field) -> dict[str, Any]:
    match field:
        case forms.BooleanField():
            return {"action": "store_true"}
        case fields.TextField() | fields.AccountField():
            return {"required": field.required}
        case fields.CellsField() | fields.AccountsField():
            return {"action": "append", "required": field.required}
        case fields.RowsField():
            terms = {"action": "append", "nargs": "*", "metavar": "NAME=VALUE", "type": _pair}
            return terms | {"required": field.must_be_sent}
        case forms.ChoiceField():
            choices = ["", *fields.values_of(field)]
            terms = {"choices": choices, "type": partial(_spelt, choices), "metavar": "CHOICE"}
            return terms | {"required": field.required}
    metavar = _METAVARS.get(type(field))
    return {"type": partial(cleaned, field), "metavar": metavar, "required": field.required}


def cleaned(field: forms.Field, text: str) -> Any:
    """A blank clears a cell. Elsewhere it is more likely a script's unset variable."""
    if not (text.strip() or isinstance(field, fields.CellField)):
        raise ArgumentTypeError("is blank")
    try:
        return field.clean(text)
    except forms.ValidationError as error:
        raise ArgumentTypeError(" ".join(error.messages)) from None


def _spelt(choices: list[str], text: str) -> str:
    """Case does not count, so that `--unit kwh` is kWh."""
    alike = (choice for choice in choices if choice.casefold() == text.strip().casefold())
    return text if text in choices else next(alike, text)


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"is {text!r}; write NAME=VALUE")
    return name, value
