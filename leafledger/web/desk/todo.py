"""The to-do list, and each item's page."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html_join
from django.utils.text import Truncator

from audit.actors import Permission
from billing.queries.report import Sheet
from billing.reports.todo import Todo
from billing.worklist import listing
from billing.worklist.items import Item, ItemKind, Row
from leafledger.common import text
from leafledger.common.access import actor_of, requires
from leafledger.common.links import anchor
from leafledger.common.remedies import Fix, other_remedy, remedy_of, row_remedy
from leafledger.forms.base import Form
from leafledger.web.desk import exceptions
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    NOWRAP,
    PROSE,
    DayColumn,
    LabelledColumn,
    Listing,
    RuleColumn,
    Table,
    TimeColumn,
    leading_to,
)
from leafledger.web.parts.reports import report_listing, requested

_TONES = {
    ItemKind.LATE_METER: "warn",
    ItemKind.CANCELLED_REVISION: "warn",
    ItemKind.ENDING: "warn",
    ItemKind.UNDER_USED: "info",
    ItemKind.WAITING: "info",
    ItemKind.UNSENT: "info",
    ItemKind.PEAK_HOUR: "info",
    ItemKind.CAPACITY_ROUND: "info",
    ItemKind.CAPACITY_MOVED: "warn",
    ItemKind.CAPACITY_NOTICE: "info",
    ItemKind.STATEMENT: "info",
    ItemKind.CLEAN_ENERGY: "info",
}


class ListedItem(NamedTuple):
    item: Item
    badge: str
    remedy: Fix
    other_remedy: Fix | None


def _badge(kind: ItemKind) -> str:
    return text.badge(kind.label, _TONES.get(kind, "bad"))


def shown(items: Iterable[Item]) -> list[ListedItem]:
    """For close/todo_items.html."""
    return [
        ListedItem(item, _badge(item.kind), remedy_of(item), other_remedy(item)) for item in items
    ]


class ItemTable(Table):
    kind = tables.Column()
    title = LabelledColumn("Cause", attrs=PROSE, linkify=leading_to("todo_item", "id"))
    extent = tables.Column("Affects", attrs=NOWRAP, orderable=False)
    age = tables.Column(attrs=NOWRAP, order_by="age_days")
    owner = tables.Column(default="")
    notes = tables.Column("Last note", orderable=False, attrs=PROSE)
    id = tables.Column("Remedy", attrs=NOWRAP, orderable=False)

    def render_kind(self, value: ItemKind) -> str:
        return _badge(value)

    def render_notes(self, record: Item) -> str:
        return Truncator(record.notes[-1].text).chars(100) if record.notes else ""

    def render_id(self, record: Item) -> str:
        fixes = filter(None, (remedy_of(record), other_remedy(record)))
        return format_html_join(" or ", "{}", ([anchor(fix.url, fix.label)] for fix in fixes))


class AffectedTable(Table):
    name = tables.Column("Subject")
    rule = RuleColumn(default="", linkify=leading_to("result", "result_id"))
    first_day = DayColumn("From", default="", orderable=False)
    last_day = DayColumn("To", default="", orderable=False)
    message = LabelledColumn(attrs=PROSE)
    since = TimeColumn()
    remedy = tables.Column(attrs=NOWRAP, orderable=False)

    def render_remedy(self, value: Fix) -> str:
        return anchor(value.url, value.label)


class ItemForm(Form):
    """`was` is the owner that the page showed, so that a note does not undo another's change."""

    owner = forms.ChoiceField(
        choices=lambda: [("", "Nobody"), *((name, name) for name in listing.owners())],
        required=False,
    )
    was = forms.CharField(required=False, widget=forms.HiddenInput)
    note = forms.CharField(
        label="Add a note",
        required=False,
        max_length=listing.LONGEST_NOTE,
        widget=forms.Textarea({"rows": 3}),
    )


@requires(Permission.READ)
def todo(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, Todo)
    items = report_listing(request, report, filters, ItemTable, "Nothing needs a person.")
    subtitle = "What needs a person, by cause. An item closes by itself once its cause is gone."
    return respond(request, "list.html", {"title": "To do", "subtitle": subtitle, "list": items})


@requires(Permission.READ, post=Permission.TRIAGE)
def todo_item(request: HttpRequest, item_id: str) -> HttpResponseBase:
    item, actor = listing.find(item_id), actor_of(request)
    if not item:
        messages.success(request, "That item has closed.")
        return redirect("todo")
    form = ItemForm.of(request, initial={"owner": item.owner, "was": item.owner})
    if form.is_valid():
        with form.refusals():
            typed = form.cleaned_data
            if typed["owner"] != typed["was"]:
                listing.assign(actor, item_id, typed["owner"])
            if typed["note"]:
                listing.add_note(actor, item_id, typed["note"])
            return redirect("todo_item", item_id)

    def with_remedies(rows: list[Row]) -> list[dict[str, Any]]:
        return [row._asdict() | {"name": row.name, "remedy": row_remedy(item, row)} for row in rows]

    def sheet(rows: list[Row]) -> Sheet:
        return Todo({}).sheet([replace(item, rows=list(rows))])

    context = {
        "title": item.cause.exception.title if item.cause.exception else text.labelled(item.title),
        "shown": shown([item])[0],
        "form": form,
        "list": Listing(
            request, "affected", AffectedTable, item.rows, prepare=with_remedies, export=sheet
        ),
    }
    return respond(request, "close/todo_item.html", context | exceptions.context_of(request, item))
