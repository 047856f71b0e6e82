"""DRF's fields, taking nothing but what their schema states. A message follows the field's name."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from difflib import get_close_matches
from functools import partial
from typing import Any, TypeVar, cast

from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from audit import ledger
from imports.readers import parse_cell
from leafkit.book import LONGEST_TEXT, Column, Kind
from leafkit.spans import NEW_YORK, parse_moment
from leafledger.forms.fields import LARGEST_ID

S = TypeVar("S", bound=serializers.Serializer)
DECIMAL = r"^-?[0-9]+(\.[0-9]+)?$"
MONTH = r"^[0-9]{4}-(0[1-9]|1[0-2])$"
DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_MESSAGES: dict[str, Any] = {
    "required": "is required",
    "null": "may not be null",
    "invalid": "must be an object",
    "not_a_list": "must be a list",
    "empty": "may not be empty",
    "max_length": "may not have over {max_length} items",
}


class Value(serializers.Field):
    """The mixin that stops DRF from converting, as it would 0.1 to "0.1" or "no" to False."""

    json_type: type = str
    wanted = "a string"
    default_error_messages = _MESSAGES | {
        "blank": "is blank",
        "max_length": "is longer than {max_length} characters",
        "min_value": "must be at least {min_value}",
        "max_value": "must be at most {max_value}",
    }

    def __init__(
        self,
        about: str,
        example: Any = None,
        parse: Callable[[Any], Any] | None = None,
        form: str = "",
        **options: Any,
    ) -> None:
        """`parse` takes a valid value, and may raise ValueError. `form` is the schema's format."""
        super().__init__(help_text=about, **options)
        self.example, self.parse, self.form = example, parse, form
        self.like = f", such as {example}" if example else ""

    def get_value(self, dictionary: Mapping[Any, Any]) -> Any:
        if isinstance(dictionary, QueryDict):
            return dictionary.get(str(self.field_name)) or serializers.empty
        return super().get_value(dictionary)

    def from_text(self, text: Any) -> Any:
        """Queries and forms hold only text."""
        return text

    def run_validation(self, data: Any = serializers.empty) -> Any:
        if data is None or data is serializers.empty:
            return super().run_validation(data)
        if isinstance(getattr(self.root, "initial_data", None), QueryDict):
            data = self.from_text(data)
        # To Python, true is a whole number too.
        if not isinstance(data, self.json_type) or (self.json_type is int and type(data) is bool):
            exact = ": a JSON number may lose digits" if type(data) is float else ""
            raise ValidationError(f"must be {self.wanted}{self.like}{exact}")
        try:
            value = super().run_validation(data)
            return self.parse(value) if self.parse else value
        except ValueError as error:
            raise ValidationError(str(error)) from None


class Text(Value, serializers.CharField):
    def __init__(self, *args: Any, pattern: str = "", **options: Any) -> None:
        options.setdefault("allow_blank", True)
        options["trim_whitespace"] = False
        super().__init__(*args, **options)
        self.pattern = pattern

    def run_validation(self, data: Any = serializers.empty) -> Any:
        # DRF's own check would pass a blank, and a line break at the end.
        pattern = DAY if self.form == "date" else self.pattern
        if isinstance(data, str) and ledger.storable(data) != data:
            raise ValidationError("holds a NUL or half of a surrogate pair")
        if isinstance(data, str) and pattern and not re.fullmatch(pattern, data):
            raise ValidationError(f"is not in the right form{self.like}")
        return super().run_validation(data)

    def to_representation(self, value: Any) -> Any:
        if isinstance(value, datetime):
            return value.astimezone(NEW_YORK).isoformat()
        return super().to_representation(value)


class Integer(Value, serializers.IntegerField):
    json_type, wanted = int, "a whole number"

    def from_text(self, text: Any) -> Any:
        return int(text) if re.fullmatch("-?[0-9]{1,20}", str(text)) else text


class Flag(Value, serializers.BooleanField):
    json_type, wanted = bool, "true or false"

    def from_text(self, text: Any) -> Any:
        return {"true": True, "false": False, "1": True, "0": False}.get(str(text).lower(), text)


class Choice(Value, serializers.ChoiceField):
    def __init__(self, *args: Any, choices: list[Any], **options: Any) -> None:
        refusal = f"must be one of {', '.join(map(str, choices))}"
        super().__init__(
            *args, choices=choices, error_messages={"invalid_choice": refusal}, **options
        )


class IntegerChoice(Choice, Integer):
    pass


class Upload(Value, serializers.FileField):
    json_type, wanted = UploadedFile, "a file, sent with a file name"


class Object(serializers.JSONField):
    def __init__(self, about: str, schema: dict[str, Any], **options: Any) -> None:
        super().__init__(help_text=about, error_messages=dict(_MESSAGES), **options)
        extend_schema_field({"type": "object"} | schema)(self)  # type: ignore[type-var]


class Strict(serializers.Serializer):
    """What a client sends. A name that is not known is an error, since it may be a mistyped one."""

    default_error_messages = dict(_MESSAGES)

    def to_internal_value(self, data: Any) -> Any:
        faults: dict[str, Any] = {}
        for name in data if isinstance(data, Mapping) else ():
            if name not in self.fields:
                faults[name] = [_unknown(name, list(self.fields))]
            elif isinstance(self.fields[name], Value) and _is_repeated(data, name):
                faults[name] = ["is given more than once"]
        try:
            values = super().to_internal_value(data)
        except ValidationError as error:
            raise ValidationError(faults | serializers.as_serializer_error(error)) from None
        if faults:
            raise ValidationError(faults)
        return values


def _is_repeated(data: Any, name: str) -> bool:
    return isinstance(data, QueryDict) and len(data.getlist(name)) > 1


def _unknown(name: str, known: list[str]) -> str:
    if close := get_close_matches(name[:LONGEST_TEXT], known, 1):
        return f"is not known here. Did you mean {close[0]}?"
    return f"is not known here. Known: {', '.join(known) or 'none'}"


class _Listing(serializers.ListField):
    def run_child_validation(self, data: Any) -> Any:
        # DRF counts the items only after it has checked every one.
        if self.max_length is not None and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().run_child_validation(data)


def listing(child: serializers.Field, about: str, **options: Any) -> serializers.ListField:
    if options.get("allow_empty") is False:
        options["min_length"] = 1
    return _Listing(child=child, help_text=about, error_messages=dict(_MESSAGES), **options)


def serializer(
    name: str, base: type[S], members: Mapping[str, serializers.Field], about: str | None = None
) -> type[S]:
    """For shapes that are made from a table's columns or a form's fields."""
    return cast(type[S], type(name, (base,), {**members, "__doc__": about}))


def text(about: str, example: str, **options: Any) -> Value:
    return Text(about, example, **options)


def texts(about: str, example: str, **options: Any) -> serializers.ListField:
    return listing(text("", example), about, **options)


def remark(about: str, example: str, *, required: bool = False) -> Value:
    absent: dict[str, Any] = {"allow_blank": False} if required else {"default": ""}
    return Text(about, example, max_length=ledger.LONGEST_REMARK, **absent)


def reason(*, required: bool = False) -> Value:
    return remark("Why, for the audit trail.", "Corrected by the meter shop", required=required)


def identifier(about: str, example: str, **options: Any) -> Value:
    """An account or meter number, tidied as it was when it was stored."""

    def parse(typed: str) -> str:
        if tidied := parse_cell(Column("", Kind.METER), typed):
            return tidied
        raise ValueError("is blank")

    return Text(about, example, parse, max_length=LONGEST_TEXT, **options)


def integer(
    about: str, example: int, least: int = 0, most: int = LARGEST_ID, **options: Any
) -> Value:
    return Integer(about, example, min_value=least, max_value=most, **options)


def flag(about: str, **options: Any) -> Value:
    return Flag(about, **options)


def decimal(about: str, example: str, **options: Any) -> Value:
    return Text(about, example, pattern=DECIMAL, **options)


def choice(about: str, choices: Iterable[str], **options: Any) -> Value:
    return Choice(about, choices=[str(name) for name in choices], **options)


def day(about: str, example: str = "2025-03-01", **options: Any) -> Value:
    return Text(about, example, _day, "date", **options)


def _day(typed: str) -> date:
    return date.fromisoformat(parse_cell(Column("", Kind.DAY), typed))


def month(about: str, **options: Any) -> Value:
    parse = partial(parse_cell, Column("", Kind.MONTH))
    return Text(about, "2025-03", parse, pattern=MONTH, **options)


def time(about: str, **options: Any) -> Value:
    return Text(about, "2025-04-02T09:30:00-04:00", form="date-time", **options)


def _moment(typed: str) -> datetime:
    # A + that was not escaped in the URL arrives as a space.
    return parse_moment(re.sub(r"(T[0-9:.]+) ([0-9]{2}:?[0-9]{2})$", r"\1+\2", typed))


def as_known_at() -> Value:
    about = (
        "Answer as at this moment: ISO 8601 with an offset, or New York clock time. "
        "A day alone means its end."
    )
    return Text(about, "2035-04-02T17:00", _moment, required=False)


def upload(about: str) -> Value:
    return Upload(about, form="binary", allow_empty_file=True)


def url(about: str, **options: Any) -> Value:
    return Text(about, form="uri", **options)


def sha256(about: str, **options: Any) -> Value:
    return text(about, "9f2b" * 16, **options)


def event(**options: Any) -> Value:
    return integer("Its event in the audit trail.", 12, **options)


def counts(about: str, example: dict[str, Any], **options: Any) -> serializers.Field:
    each: dict[str, Any] = {"type": "integer"}
    if any(isinstance(inner, dict) for inner in example.values()):
        each = {"type": "object", "additionalProperties": each}
    return Object(about, {"additionalProperties": each, "example": example}, **options)


def anything(about: str, **options: Any) -> serializers.Field:
    return Object(about, {"additionalProperties": True}, **options)
