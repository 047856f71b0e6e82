"""The to-do list: its items, their rows, owners and notes, and accepting or dismissing one."""

from functools import partial
from typing import Any

from rest_framework.serializers import Serializer

from audit.actors import Permission
from billing.reports.todo import Todo
from billing.worklist import listing
from billing.worklist.items import Item, ItemKind, Row
from imports.inbox import quarantine
from leafledger.api import fields, lists, problems, shapes
from leafledger.api.endpoints import Call, Endpoint, operation
from leafledger.api.fields import Strict
from leafledger.api.forms import serializer_for
from leafledger.api.reports import report_operation
from leafledger.common.remedies import remedy_of, row_remedy
from leafledger.forms.reviews import AcceptanceForm


class TodoNote(Serializer):
    at = fields.time("When it was written.")
    author = fields.text("By whom.", "analyst")
    text = fields.text("The note.", "Asked the meter shop")


class TodoItem(Serializer):
    id = fields.text("It stays the same while the cause lasts.", "5d41402abc4b2a76")
    key = fields.text("The same, as the file's column names it.", "5d41402abc4b2a76", source="id")
    kind = fields.choice("What kind of item.", [kind.value for kind in ItemKind])
    title = fields.text("Its cause.", "Day-ahead prices are missing")
    count = fields.integer("How many results, files or meters it affects.", 300)
    since = fields.time("When the oldest of them arose.")
    owner = fields.text("The user who has it, or blank.", "analyst")
    notes = TodoNote(many=True)
    remedy = fields.url("The page on which it is mended.")


class TodoRow(Serializer):
    subject = fields.text("An account, a statement, a meter or a file.", "007", source="name")
    rule = fields.text("The rule's id, or blank.", "hourly-supply")
    first_day = fields.day("The first day affected.", allow_null=True)
    last_day = fields.day("The last.", allow_null=True)
    message = fields.text("What is wrong.", "It needs a review.")
    since = fields.time("When it arose.")
    result = fields.integer("The result's id.", 1, source="result_id", allow_null=True)
    remedy = fields.url("The page on which it is mended.")


class OwnerRequest(Strict):
    owner = fields.remark("A user's name. Blank or absent for nobody.", "analyst")


class NoteRequest(Strict):
    note = fields.remark("The note.", "Asked the meter shop", required=True)


AcceptanceRequest = serializer_for(AcceptanceForm, "AcceptanceRequest")


class DismissalRequest(Strict):
    reason = fields.reason(required=True)


class Dismissal(Serializer):
    event = fields.event(source="seq")


def _item(call: Call, item: Item) -> dict[str, Any]:
    names = ("id", "kind", "title", "since", "owner", "notes")
    shown = {name: getattr(item, name) for name in names}
    remedy = call.request.build_absolute_uri(remedy_of(item).url)
    return shown | {"count": len(item.rows), "remedy": remedy}


def _open(key: str) -> Item:
    if item := listing.find(key):
        return item
    raise problems.not_found(f"open item {key}")


class TodoItems(Endpoint):
    @report_operation("list_todo_items", Todo, lists.page_of(TodoItem))
    def get(self, call: Call, report: Todo) -> Any:
        """List what needs a person, by cause.

        A file has a row for each result, file or meter affected, as `leafledger todo` does.
        """
        return lists.numbered_page(call, report.items(), partial(_item, call))


class TodoRows(Endpoint):
    @operation("list_todo_rows", lists.page_of(TodoRow), query=lists.Paged)
    def get(self, call: Call, key: str) -> Any:
        """List what an item affects. Once it has closed, this is a 404."""
        item = _open(key)

        def shown(row: Row) -> dict[str, Any]:
            remedy = call.request.build_absolute_uri(row_remedy(item, row).url)
            return row._asdict() | {"name": row.name, "remedy": remedy}

        return lists.numbered_page(call, item.rows, shown)


class TodoOwner(Endpoint):
    @operation("assign_todo_item", TodoItem, body=OwnerRequest, needs=Permission.TRIAGE)
    def post(self, call: Call, key: str) -> Any:
        """Give an item to a user, or to nobody."""
        return _item(call, listing.assign(call.actor, _open(key).id, call.body["owner"]))


class TodoNotes(Endpoint):
    @operation("note_todo_item", TodoItem, body=NoteRequest, needs=Permission.TRIAGE)
    def post(self, call: Call, key: str) -> Any:
        """Add a note to an item."""
        return _item(call, listing.add_note(call.actor, _open(key).id, call.body["note"]))


class TodoAcceptance(Endpoint):
    @operation(
        "accept_exception", shapes.Acceptance, body=AcceptanceRequest, needs=Permission.REVIEW
    )
    def post(self, call: Call, key: str) -> Any:
        """Accept an exception, so that its results can be approved like any other."""
        return AcceptanceForm.checked(call.body).accept(call.actor, _open(key).id)[0]


class TodoDismissal(Endpoint):
    @operation("dismiss_file", Dismissal, body=DismissalRequest, needs=Permission.EDIT)
    def post(self, call: Call, key: str) -> Any:
        """Leave out a file that the inbox quarantined. No other kind of item can be dismissed."""
        number = _open(key).rows[0].file_id or 0
        return quarantine.dismiss(call.actor, number, reason=call.body["reason"])
