"""The parallel run: billed history against our figures, its causes and its sign-offs."""

from io import BytesIO
from typing import Any

from rest_framework.serializers import Serializer

from audit.actors import Permission
from billing import models
from billing.reconciliation import parallel_run, sign_off
from billing.reconciliation.parallel_run import (
    BOTH_WAYS,
    SUMMARY_COLUMNS,
    SUMMARY_NUMERIC,
    Differences,
)
from leafkit import sheets
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, one, operation
from leafledger.api.fields import Strict
from leafledger.api.reports import query_of
from leafledger.api.routes.bill_checks import ABOUT_FIGURES
from leafledger.common.downloads import download_file

_ABOUT = ABOUT_FIGURES | {
    "file": ("The file that it was imported from.", "history.csv"),
    "bill": ("The other system's number.", "B-1"),
    "billed_id": ("The id under which the billed figures are listed among results.", "1"),
    "cause": ("As it was noted.", "It rounds to whole kWh"),
}
_ABOUT_SUMS = {
    "month": ("Of the period's last day.", "2025-03"),
    "figures": ("How many were compared or listed.", "12"),
    "percent_matching": ("Rounded down to a tenth.", "91.6"),
    "issued": ("The other system's total, over figures that both sides have.", "18010.000"),
    "ours": ("Our total, over the same figures.", "18000.000"),
}
ComparedFigure = fields.serializer(
    "ComparedFigure",
    Serializer,
    {name: fields.text(*_ABOUT.get(name, ("", ""))) for name in Differences.columns},
)
Agreement = fields.serializer(
    "Agreement",
    Serializer,
    {name: fields.text(*_ABOUT_SUMS.get(name, ("", ""))) for name in SUMMARY_COLUMNS},
)
DifferenceQuery = query_of(Differences, lists.Listed)


def _seen() -> fields.Value:
    about = "The last event that you knew of. It is refused if figures have changed since."
    return fields.integer(about, 9, required=False)


class NewCause(Strict):
    cause = fields.remark("Why the figures differ.", "It rounds to whole kWh", required=True)
    seen = _seen()


class Cause(Serializer):
    id = fields.integer("The note's number.", 1)
    cause = fields.text("Why the figures differ.", "It rounds to whole kWh")
    count = fields.integer("How many figures it was noted on.", 1)
    noted_at = fields.time("When.", source="event.at")
    noted_by = fields.text("By whom.", "analyst", source="event.actor")


class NewSignOff(Strict):
    tolerance = fields.text("An amount in each line's unit, or a percentage.", "0.01", default="0")
    both_ways = fields.flag(BOTH_WAYS.about, default=False)
    comment = fields.remark("Needed while a figure has no cause.", "Checked")
    seen = _seen()


class SignOff(Serializer):
    id = fields.integer("Its number.", 1)
    sha256 = fields.sha256("Of its workbook.", source="file_id")
    signed_at = fields.time("When.", source="event.at")
    signed_by = fields.text("By whom.", "reviewer", source="event.actor")
    comment = fields.text("Their comment.", "Checked", source="event.reason")
    tolerance = fields.text("The difference that was allowed.", "0.01")
    matching = fields.integer("Figures that match.", 6)
    different = fields.integer("Figures that differ.", 1)
    not_checkable = fields.integer("Figures that could not be compared.", 0)
    not_billed = fields.integer("Periods that nobody billed, if looked for.", 0, allow_null=True)
    unexplained = fields.integer("Figures that do not match and have no cause.", 0)


class Summary(Endpoint):
    @operation(
        "list_parallel_run",
        lists.page_of(Agreement),
        query=DifferenceQuery,
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call) -> Any:
        """List how far billed history agrees with our figures, by rule, month and line.

        Of the filters, only `tolerance`, `both_ways`, `rule`, `month` and `name` apply.
        """
        rows = Differences(call.query).totals()
        return lists.text_rows(call, "parallel_run", SUMMARY_COLUMNS, rows, SUMMARY_NUMERIC)


class OpenFigures(Endpoint):
    @operation(
        "list_billed_differences",
        lists.page_of(ComparedFigure),
        query=DifferenceQuery,
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call) -> Any:
        """List billed figures that do not match ours, the largest differences first."""
        return lists.text_rows(call, "billed_differences", *Differences(call.query).sheet())


class Causes(Endpoint):
    @operation("list_causes", lists.page_of(Cause), query=lists.Paged)
    def get(self, call: Call) -> Any:
        """List the causes that were noted on differences, oldest first."""
        notes = models.CauseNote.objects.select_related("event").defer("figures_json")
        return lists.page(call, notes)

    @operation(
        "note_cause",
        Cause,
        body=query_of(Differences, NewCause),
        status=201,
        needs=Permission.TRIAGE,
    )
    def post(self, call: Call) -> Any:
        """Note a cause on each difference that the filters select."""
        body = call.body
        return parallel_run.note_cause(call.actor, body, body["cause"], seen=body.get("seen"))


class SignOffs(Endpoint):
    @operation("list_sign_offs", lists.page_of(SignOff), query=lists.Paged)
    def get(self, call: Call) -> Any:
        """List the sign-offs of the parallel run, oldest first."""
        signed = models.ParallelRun.objects.select_related("event").defer("summary_json")
        return lists.page(call, signed)

    @operation(
        "sign_off", SignOff, body=NewSignOff, status=201, needs=Permission.REVIEW, lengthy=True
    )
    def post(self, call: Call) -> Any:
        """Seal the comparison of the whole billed history, with a workbook."""
        return sign_off.sign_off(call.actor, **call.body)


class Workbook(Endpoint):
    @operation("get_sign_off_workbook", files=[sheets.XLSX_TYPE])
    def get(self, call: Call, id: int) -> Any:
        """Download a sign-off's workbook, as it was sealed."""
        contents = sign_off.download(call.actor, one(models.ParallelRun.objects.all(), id))
        return download_file(sign_off.file_name(id), BytesIO(contents), sheets.XLSX_TYPE)
