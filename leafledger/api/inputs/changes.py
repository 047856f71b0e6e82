"""Rows of any tables as one change, all stored or none, and what undoing a change would do."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from rest_framework.serializers import Serializer

from audit import ledger
from audit.actors import Permission
from audit.files import BlockShelf
from audit.models import Event
from audit.snapshots import Snapshot
from imports import operations, undo
from imports.cautions import Guard
from imports.checks import refuse_if_unsound
from imports.staging import Edit, Staged, stage_onto
from leafkit.book import BOOK_TABLES, Table
from leafkit.errors import Problem, Refused
from leafledger.api import fields
from leafledger.api.endpoints import Call, Endpoint, one, operation
from leafledger.api.fields import Strict
from leafledger.api.inputs import cells, intervals, outcomes, stored
from leafledger.api.problems import Failure

MOST_ROWS = 100_000
_LISTS = {cells.member(table): table for table in BOOK_TABLES}


def rows_field(row: type[Strict], about: str, **options: Any) -> Any:
    return fields.listing(row(), about, max_length=MOST_ROWS, **options)


def _edit_shape(table: Table) -> type[Strict]:
    return cells.shape(
        table,
        "Edit",
        Strict,
        **cells.sent_cells(table, *table.key),
        withdrawn=fields.flag("Takes the row with this key off the file.", default=False),
        etag=cells.etag_field("Refuses the change unless the row has this ETag.", required=False),
    )


Change = fields.serializer(
    "Change",
    Strict,
    {
        "reason": fields.reason(),
        **{
            name: rows_field(_edit_shape(table), "", required=False)
            for name, table in _LISTS.items()
        },
        "readings": rows_field(intervals.SentReading, "", required=False),
        "prices": rows_field(intervals.SentPrice, "", required=False),
        "over_edits": intervals.over_edits_field(),
    },
)
_MOVED_READ_DATE = {
    "reason": "The meter was read a day early",
    "periods": [
        {"account": "007", "first_day": "2025-03-01", "last_day": "2025-03-30", "kwh": "69000"},
        {"account": "007", "first_day": "2025-04-01", "withdrawn": True},
        {"account": "007", "first_day": "2025-03-31", "last_day": "2025-04-30", "kwh": "70000"},
    ],
}
_NEW_ALLOCATION = {"allocations": [{"allocation": "R1", "first_day": "2025-01-01", "kw": "150"}]}


def _staged(body: dict[str, Any], base: Snapshot, shelf: BlockShelf) -> Staged:
    """While it is checked, a row's list stands in for its file, and its place for its line."""
    sent = [
        (
            Edit(
                table, cells.texts_of(table, row), row["withdrawn"], f":{name}", line, "etag" in row
            ),
            row,
        )
        for name, table in _LISTS.items()
        for line, row in enumerate(body.get(name, ()), 1)
    ]
    staged = Staged(base)
    guard = Guard(staged, intervals.names_in(body), over_edits=body.get("over_edits", False))
    try:
        stage_onto(staged, [edit for edit, _ in sent], guard.of_rows)
        for edit, row in sent:
            if "etag" in row:
                _require_etag(staged, edit, row["etag"])
        intervals.stage_intervals(guard, shelf, body)
        refuse_if_unsound(staged)
    except Refused as refusal:
        raise Refused(map(_in_the_body, refusal.problems)) from None
    for change in list(staged.changes.values()):
        staged.put(change._replace(origin="", line=0))
    return staged


def _require_etag(staged: Staged, edit: Edit, etag: str) -> None:
    key = staged.numbers.as_stored(edit.table, edit.cells)
    if not stored.matches(etag, stored.find(edit.table, staged.base.seq, key)):
        cause = f"No row with {edit.table.describe(edit.cells)} has that ETag now. Read it again."
        raise Failure(412, "changed-since", cause, _in_the_body(edit.problem("", "etag")).field)


def _in_the_body(problem: Problem) -> Problem:
    if not problem.file:
        return problem
    row = f"{problem.file}[{problem.line - 1}]" if problem.line else problem.file
    return replace(problem, file="", field=f"{row}.{problem.field}".removesuffix("."))


def save(call: Call) -> dict[str, Any]:
    made: list[Staged] = []

    def restage(base: Snapshot, shelf: BlockShelf) -> Staged:
        made.append(_staged(call.body, base, shelf))
        return made[0]

    event = operations.save_staged(call.actor, restage, reason=call.body["reason"])
    return outcomes.saved(made[0], event)


@contextmanager
def tried(call: Call) -> Iterator[Staged]:
    with BlockShelf() as shelf:
        yield _staged(call.body, Snapshot(ledger.head_seq()), shelf)


class Changes(Endpoint):
    @operation(
        "save_change",
        outcomes.Saved,
        body=Change,
        needs=Permission.EDIT,
        errors=[412],
        example=_MOVED_READ_DATE,
    )
    def post(self, call: Call) -> Any:
        """Save rows of several tables as one change.

        As in a file, a row whose key is on file changes it, a cell that is left out keeps its
        value, and null clears it. A value that was corrected since is left out, unless its row
        has an `etag` or `over_edits` is given. The change is judged by the state that all of it
        leaves.
        """
        return save(call)


class ChangePreview(Endpoint):
    @operation(
        "preview_change",
        outcomes.Preview,
        body=Change,
        errors=[412],
        example=_MOVED_READ_DATE,
        lengthy=True,
    )
    def post(self, call: Call) -> Any:
        """Check a change, and list the results that it would put out of date."""
        with tried(call) as staged:
            return outcomes.preview(staged)


class WhatIf(Endpoint):
    @operation(
        "what_if", outcomes.Impact, body=Change, errors=[412], example=_NEW_ALLOCATION, lengthy=True
    )
    def post(self, call: Call) -> Any:
        """Work out what a change would do to the figures, and store nothing.

        A draft revision among the rows is tried as if it were in effect.
        """
        with tried(call) as staged:
            return outcomes.impact(staged)


class IntervalReversal(Serializer):
    table = fields.text("readings or prices.", "readings")
    name = fields.text("The meter or zone.", "M-007")
    direction = fields.text("Blank for prices.", "delivered")
    month = fields.month("The New York month.")
    spans = fields.text("The times that change, in words.", "2025-03-03")
    removed = fields.integer("Intervals that are left with no value.", 96)
    restored = fields.integer("Intervals that get their earlier value back.", 0)
    kwh_now = fields.text("The energy of those intervals. Blank for prices.", "2400")
    kwh_after = fields.text("What it becomes. Blank for prices.", "0")


class RowReversal(Serializer):
    table = fields.text("The row's table.", "periods", source="table.name")
    before = fields.anything("The row now, or null if it is not on file.", allow_null=True)
    after = fields.anything("What it returns to, or null if it is removed.", allow_null=True)


class UndoOutcome(outcomes.Preview):
    intervals = IntervalReversal(many=True)
    rows = RowReversal(many=True)


class UndoPreview(Endpoint):
    @operation("preview_undo", UndoOutcome)
    def get(self, call: Call, id: int) -> Any:
        """List what undoing an event would remove and restore, and store nothing."""
        with undo.preview(one(Event.objects.all(), id).pk) as plan:
            return outcomes.preview(plan.staged) | {
                "intervals": plan.reversals,
                "rows": plan.rows,
            }
