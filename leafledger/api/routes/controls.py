"""Review by correction, and holds on accounts."""

from typing import Any

from rest_framework.serializers import Serializer

from accounts.numbers import Numbers
from audit import ledger
from audit.actors import Permission
from audit.models import Event
from billing.review import corrections, holds
from leafledger.api import fields, shapes
from leafledger.api.endpoints import Call, Endpoint, operation
from leafledger.api.forms import serializer_for
from leafledger.api.routes.runs import Reviewed, Verdict, decide, seen_field
from leafledger.forms.holds import HoldForm


class CorrectionCause(Serializer):
    event = fields.event(source="seq")
    at = fields.time("When it happened.")
    actor = fields.text("By whom.", "analyst")
    reason = fields.text("Why.", "Corrected by the meter shop")
    summary = fields.text("What it changed.", "periods: 1 changed")


class Correction(Serializer):
    id = fields.integer("The number of its first event.", 7)
    events = CorrectionCause(many=True)
    results = fields.listing(fields.integer("", 2), "Its rebills' ids.", source="result_ids")
    totals = shapes.CorrectionTotal(many=True)


class CorrectionList(Serializer):
    results = Correction(many=True)
    seen = seen_field()


class Hold(Serializer):
    account = fields.text("Its current number.", "007")
    event = fields.event(source="event.seq")
    at = fields.time("When it was held, or the hold was lifted.", source="event.at")
    actor = fields.text("By whom.", "reviewer", source="event.actor")
    reason = fields.text("Why.", "The customer disputes March", source="event.reason")


class HoldList(Serializer):
    results = Hold(many=True)


HoldRequest = serializer_for(HoldForm, "HoldRequest")


class Corrections(Endpoint):
    @operation("list_corrections", CorrectionList)
    def get(self, call: Call) -> Any:
        """List the rebills that wait, by the correction that caused them."""
        return {"seen": ledger.head_seq(), "results": corrections.waiting()}


class CorrectionReview(Endpoint):
    @operation("review_correction", Reviewed, body=Verdict, needs=Permission.REVIEW)
    def post(self, call: Call, id: int) -> Any:
        """Decide on all of a correction's rebills.

        Each that may be decided is, and `refused` lists the others. If none may be, it is a 422.
        """
        seen, decision = call.body.get("seen"), call.body["decision"]
        return decide(call, corrections.seen_results(id, seen, decision))


def _holds(events: dict[str, Event]) -> list[dict[str, Any]]:
    numbers = Numbers.known_at()
    return [
        {"account": numbers.current(numbers.ref(number)), "event": events[number]}
        for number in sorted(events)
    ]


class Holds(Endpoint):
    @operation("list_holds", HoldList)
    def get(self, call: Call) -> Any:
        """List the accounts that are on hold."""
        return {"results": _holds(holds.held())}

    @operation("hold_account", Hold, body=HoldRequest, needs=Permission.HOLD)
    def post(self, call: Call) -> Any:
        """Stop an account's approvals, as during a dispute."""
        return _holds({call.body["account"]: HoldForm.checked(call.body).save(call.actor)})[0]


class HoldLifting(Endpoint):
    @operation("lift_hold", Hold, body=HoldRequest, needs=Permission.HOLD)
    def post(self, call: Call) -> Any:
        """Let an account's approvals go on."""
        return _holds({call.body["account"]: HoldForm.checked(call.body).lift(call.actor)})[0]
