"""Saved layouts. A name is any text, so it travels in the query."""

import json
from dataclasses import replace
from typing import Any

from rest_framework.exceptions import ValidationError
from rest_framework.serializers import Serializer

from audit.actors import Permission
from imports import saved_layouts
from imports.readers import Layout, checked_layout
from imports.saved_layouts import Saved
from leafkit.book import LONGEST_TEXT
from leafkit.errors import Refused, Wording
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, operation
from leafledger.api.fields import Strict
from leafledger.api.problems import not_found

_EXAMPLE = {
    "table": "periods",
    "columns": {"account": "ACCT_NO", "first_day": "FROM_DT", "last_day": "READ_DT"},
    "ends_exclusive": True,
}
_PARTS = (
    "Its parts are table, header_row, columns, constants, codes, pad, unit, stamps, timezone, "
    "minutes, decimal, dates, clock, ends_exclusive, values, rollover and sections."
)


def _layout(parts: object) -> Layout:
    try:
        return checked_layout(Layout.from_dict(parts))
    except Refused as refusal:
        raise ValidationError(
            [f"is faulty: {Wording().cause(each)}" for each in refusal.problems]
        ) from None


class Description(fields.Object):
    def __init__(self, about: str, **options: Any) -> None:
        schema = {"additionalProperties": True, "example": _EXAMPLE}
        super().__init__(f"{about} {_PARTS}", schema, **options)

    def to_internal_value(self, data: Any) -> Any:
        return _layout(data)

    def to_representation(self, value: Any) -> Any:
        return value.to_dict()


def description_as_text(about: str) -> fields.Value:
    """A form cannot hold an object."""

    def parse(text: str) -> Layout:
        try:
            return _layout(json.loads(text))
        except (json.JSONDecodeError, RecursionError):
            raise ValueError("is not JSON") from None

    return fields.Text(f"{about} {_PARTS}", json.dumps(_EXAMPLE), parse, required=False)


def name_field(about: str, **options: Any) -> fields.Value:
    return fields.Text(about, "Billing", allow_blank=False, max_length=LONGEST_TEXT, **options)


def _header_field(**options: Any) -> fields.Value:
    about = "An upload's `header`, by which later files find it. Blank: it is used only by name."
    return fields.Text(about, pattern="^[0-9a-f]{0,64}$", **options)


class SavedLayout(Serializer):
    name = name_field("What people call it.")
    header = _header_field()
    description = Description("How it reads a file.", source="layout")


class NewLayout(Strict):
    name = name_field("What people call it.")
    header = _header_field(default="")
    description = Description("How it reads a file.")
    reason = fields.reason()


class LayoutChange(Strict):
    name = name_field("A new name.", required=False)
    header = _header_field(required=False)
    description = Description("In place of the whole description.", required=False)
    reason = fields.reason()


class LayoutQuery(Strict):
    name = name_field("The layout's name.")


class LayoutRemoval(LayoutQuery):
    reason = fields.reason()


def _named(name: str) -> Saved:
    try:
        return saved_layouts.named(name)
    except Refused:
        raise not_found(f"layout {name}") from None


class Layouts(Endpoint):
    @operation("list_layouts", lists.page_of(SavedLayout), query=lists.Paged)
    def get(self, call: Call) -> Any:
        """List the saved layouts."""
        return lists.numbered_page(call, saved_layouts.on_file().values())

    @operation("add_layout", SavedLayout, body=NewLayout, status=201, needs=Permission.EDIT)
    def post(self, call: Call) -> Any:
        """Save a layout. An upload's `save_layout` does the same from a file."""
        body = call.body
        saved = Saved(body["name"], body["description"], body["header"])
        saved_layouts.save(call.actor, saved, reason=body["reason"], replacing=False)
        return _named(saved.name)


class OneLayout(Endpoint):
    @operation("get_layout", SavedLayout, query=LayoutQuery, errors=[404])
    def get(self, call: Call) -> Any:
        """Get a saved layout."""
        return _named(call.query["name"])

    @operation(
        "change_layout",
        SavedLayout,
        query=LayoutQuery,
        body=LayoutChange,
        needs=Permission.EDIT,
        errors=[404],
    )
    def patch(self, call: Call) -> Any:
        """Change or rename a saved layout. What is left out stays."""
        saved, body = _named(call.query["name"]), call.body
        changed = replace(
            saved,
            name=body.get("name", saved.name),
            header=body.get("header", saved.header),
            layout=body.get("description", saved.layout),
        )
        saved_layouts.change(
            call.actor, saved.name, changed, reason=body["reason"], seen=saved.digest
        )
        return _named(changed.name)

    @operation(
        "remove_layout", query=LayoutRemoval, status=204, needs=Permission.EDIT, errors=[404]
    )
    def delete(self, call: Call) -> Any:
        """Remove a saved layout. Its versions stay in the audit trail."""
        name = _named(call.query["name"]).name
        saved_layouts.remove(call.actor, name, reason=call.query["reason"])
