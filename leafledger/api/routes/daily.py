"""The daily run, and its reports."""

from typing import Any

from rest_framework.response import Response
from rest_framework.serializers import Serializer

from audit.actors import Permission
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, Reasoned, one, operation
from leafledger.background.schedule import request_day
from leafledger.daily import reports
from leafledger.daily.reports import Outcome, Phase
from leafledger.daily.steps import STEPS


class DayStep(Serializer):
    name = fields.choice("The step.", STEPS)
    outcome = fields.choice(
        "`partly done`: it put a refused file or a failed calculation on the to-do list.", Outcome
    )
    text = fields.text("What it did, or why it failed.", "12 added.")


class DayReport(Serializer):
    id = fields.integer("The number of the event with which it started.", 9)
    day = fields.day("The New York day on which it started.")
    phase = fields.choice("`stopped`: it has not finished in two hours.", Phase)
    outcome = fields.text("That of its worst step. Null until it ends.", "done", allow_null=True)
    requested_by = fields.text("Who started it.", "system", source="started.actor")
    started_at = fields.time("When.", source="started.at")
    finished_at = fields.time("Null until it ends.", source="finished.at", allow_null=True)
    steps = DayStep(many=True)


class Days(Endpoint):
    @operation("list_days", lists.page_of(DayReport), query=lists.Paged)
    def get(self, call: Call) -> Any:
        """List the reports of daily runs, oldest first."""
        return lists.page(call, reports.starts(), present=reports.reports_of)

    @operation("start_day", DayReport, body=Reasoned, status=202, needs=Permission.RUN)
    def post(self, call: Call) -> Any:
        """Start the daily run.

        It answers at once. Poll the URL in Location until `phase` is no longer `running`.
        """
        report = request_day(call.actor, reason=call.body["reason"])
        address = call.request.build_absolute_uri(f"{report.id}/")
        return Response(DayReport(report).data, 202, headers={"Location": address})


class OneDay(Endpoint):
    @operation("get_day", DayReport)
    def get(self, call: Call, id: int) -> Any:
        """Get the report of one daily run."""
        return reports.reports_of([one(reports.starts(), id)])[0]
