"""The shapes of a book's rows, made from its tables."""

from functools import partial
from typing import Any

from rest_framework.serializers import Serializer

from imports.readers import NumberStyle, parse_cell, read_millionths
from leafkit.book import LONGEST_NUMBER, LONGEST_TEXT, ZONES, Column, Kind, Row, Table
from leafledger.api import fields
from leafledger.api.fields import Strict, Value

_TIME = r"T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?"
_SHARE = {"pattern": r"^-?[0-9]+(\.[0-9]+)?%?$", "max_length": LONGEST_NUMBER}
_DECIMAL = {"pattern": fields.DECIMAL, "max_length": LONGEST_NUMBER}
_TEXT = {"max_length": LONGEST_TEXT}
_CLOCK = "ISO 8601 with an offset, or New York clock time."
# What each kind of cell holds, how it is written, and an example.
_KINDS: dict[Kind, tuple[str, dict[str, Any], str]] = {
    Kind.TEXT: ("Text.", _TEXT, "A1"),
    Kind.ACCOUNT: ("Any number that the account has had. Leading zeros count.", _TEXT, "007"),
    Kind.METER: ("A meter's number.", _TEXT, "M-007"),
    Kind.CHOICE: ("", {}, ""),
    Kind.ZONE: ("NYISO's name for the zone, or its letter.", {}, "GENESE"),
    Kind.DAY: ("A New York day.", {"form": "date"}, "2025-03-01"),
    Kind.MONTH: ("A month.", {"pattern": fields.MONTH}, "2025-03"),
    Kind.INSTANT: (_CLOCK, {"pattern": f"^{fields.DAY}{_TIME}$"}, "2025-03-03T14:00:00-05:00"),
    Kind.MOMENT: (f"A day, or {_CLOCK}", {"pattern": f"^{fields.DAY}({_TIME})?$"}, "2025-03-01"),
    Kind.NUMBER: ("A decimal.", _DECIMAL, "100"),
    Kind.FRACTION: ("A fraction: 0.021, or 2.1%.", _SHARE, "0.021"),
    Kind.MULTIPLIER: ("A multiplier, with no %.", _DECIMAL, "1.02"),
    Kind.PERCENT: ("Out of 100.", _SHARE, "22.5"),
    Kind.HOURS: ("Hours of the clock.", {"pattern": "^[0-9]{1,2}-[0-9]{1,2}$"}, "14-19"),
    Kind.VALUE: ("A decimal, or text.", _TEXT, "1.0738"),
}


def cell(column: Column, note: str = "", **options: Any) -> Value:
    """Takes JSON, and gives the canonical text that a file's cell would."""
    if column.kind is Kind.INTEGER and column.choices:
        return fields.IntegerChoice("", None, str, choices=[*map(int, column.choices)], **options)
    if column.kind is Kind.INTEGER:
        least, most = column.at_least or 0, column.at_most or fields.LARGEST_ID
        return fields.integer("", min(max(least, 2025), most), least, most, parse=str, **options)
    about, form, example = _KINDS[column.kind]
    if column.kind is Kind.NUMBER and column.unit:
        about = f"A decimal, in {column.unit}."
    about = " ".join(filter(None, [about, note or column.help]))
    example, parse = column.example or example or column.choices[0], partial(_canonical, column)
    if column.choices:
        choices = [*column.choices, *(ZONES if column.kind is Kind.ZONE else ())]
        return fields.Choice(about, example, parse, choices=choices, **options)
    if column.kind is Kind.TEXT:
        form = {"max_length": column.longest}
    return fields.Text(about, example, parse, **form, **options)


def _canonical(column: Column, sent: str) -> str:
    text = parse_cell(column, sent)
    if not text and column.needs_value:
        raise ValueError("is blank")
    return text


def amount(about: str, example: str, **options: Any) -> Value:
    """Of an interval. Gives millionths, and whether they were rounded."""
    return fields.decimal(
        about, example, parse=partial(read_millionths, numbers=NumberStyle()), **options
    )


def member(table: Table) -> str:
    """Its name in JSON."""
    return table.name.replace(" ", "_")


def etag_field(about: str, **options: Any) -> Value:
    return fields.text(about, '"31"', **options)


def shape(table: Table, purpose: str, base: type[fields.S], **members: Any) -> type[fields.S]:
    return fields.serializer(table.name.title().replace(" ", "") + purpose, base, members)


def sent_cells(table: Table, *required: str) -> dict[str, Value]:
    return {
        column.name: cell(
            column,
            required=column.needs_value and column.name in required,
            allow_null=not column.needs_value,
        )
        for column in table.columns
    }


def row_shape(table: Table) -> type[Serializer]:
    return shape(
        table,
        "Row",
        Serializer,
        **{
            column.name: cell(column, allow_null=not column.needs_value)
            for column in table.stored_columns
        },
        url=fields.url("Where to get, change or withdraw this row."),
        etag=etag_field("For If-Match."),
        version=fields.integer("Finds its source and history under /input-versions/.", 31),
    )


def body_shape(table: Table, purpose: str, *required: str) -> type[Strict]:
    ignored = "Ignored, so that a row can be sent back as it came."
    return shape(
        table,
        purpose,
        Strict,
        **sent_cells(table, *required),
        reason=fields.reason(),
        url=fields.Text(ignored, required=False),
        etag=etag_field(ignored, required=False),
        version=fields.integer(ignored, 31, required=False),
    )


def texts_of(table: Table, sent: dict[str, Any]) -> dict[str, str]:
    """The cells among what was sent. Null clears one."""
    return {name: text or "" for name, text in sent.items() if name in table.column}


def values_of(table: Table, row: Row) -> dict[str, Any]:
    return {
        column.name: (int if column.kind is Kind.INTEGER else str)(row[column.name])
        if column.name in row
        else None
        for column in table.stored_columns
    }
