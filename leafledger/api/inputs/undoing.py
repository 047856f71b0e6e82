"""What undoing an event would do."""

from typing import Any

from rest_framework.serializers import Serializer

from audit.models import Event
from imports import undo
from leafledger.api import fields
from leafledger.api.endpoints import Call, Endpoint, one, operation
from leafledger.api.inputs import outcomes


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
    tag = "Audit trail"

    @operation("preview_undo", UndoOutcome, errors=[404])
    def get(self, call: Call, id: int) -> Any:
        """List what undoing an event would remove and restore, and store nothing."""
        with undo.preview(one(Event.objects.all(), id).pk) as plan:
            return outcomes.preview(plan.staged) | {
                "intervals": plan.reversals,
                "rows": plan.rows,
            }
