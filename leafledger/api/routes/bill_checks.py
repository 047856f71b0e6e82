"""Checks of the figures that another system issued."""

from typing import Any

from rest_framework.response import Response
from rest_framework.serializers import Serializer

from billing import models
from billing.reconciliation import bill_checks
from billing.reconciliation.matching import COLUMNS, NUMERIC_COLUMNS, Verdict
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, one, operation
from leafledger.api.fields import Strict
from leafledger.api.forms import serializer_for
from leafledger.api.inputs.uploads import FileEndpoint, on_disk
from leafledger.forms.bill_checks import BillCheckForm

ABOUT_FIGURES = {
    "line": ("Its line in the file.", "2"),
    "subject": ("The account or group, as the file has it.", "007"),
    "rule": ("As the file has it.", "recharge-ny"),
    "first_day": ("As the file has it.", "2025-03-01"),
    "last_day": ("As the file has it.", "2025-03-31"),
    "name": ("As the file has it.", "nypa_kwh"),
    "issued": ("The file's figure.", "18010.000"),
    "ours": ("Our figure, if there is one.", "18000.000"),
    "difference": ("Issued less ours.", "10.000"),
    "unit": ("The line's unit.", "kWh"),
    "verdict": (", ".join(Verdict), "different"),
    "state": ("Where our result stood in review.", "approved"),
    "id": ("The id of our result, if there is one.", "1"),
}
CheckedFigure = fields.serializer(
    "CheckedFigure",
    Serializer,
    {name: fields.text(*ABOUT_FIGURES.get(name, ("", ""))) for name in COLUMNS},
)


class _File(Strict):
    file = fields.upload("With the columns subject, rule, first_day, last_day, name and value.")


IssuedFigures = serializer_for(BillCheckForm, "IssuedFigures", _File)


class BillCheck(Serializer):
    id = fields.integer("The check's number.", 1)
    name = fields.text("The file's name.", "issued.csv")
    sha256 = fields.sha256("Finds that file under /files/.", source="file_id")
    made_at = fields.time("When it was made.", source="event.at")
    made_by = fields.text("By whom.", "viewer", source="event.actor")
    tolerance = fields.text("The difference that was allowed.", "0.01")
    of_record = fields.flag("Whether it compared only with figures in effect.")
    matching = fields.integer("Figures that match.", 6)
    different = fields.integer("Figures that differ.", 1)
    not_checkable = fields.integer("Figures that could not be checked.", 0)
    not_billed = fields.integer(
        "Our periods that the file lacks, if looked for.", 0, allow_null=True
    )
    notices = fields.texts(
        "What was assumed in reading the file.", "a row is left out", source="event.detail.notices"
    )


class CheckedQuery(lists.Listed):
    verdict = fields.choice("Only figures with this verdict.", Verdict, required=False)


def _checks() -> Any:
    return models.BillCheck.objects.select_related("event").defer("rows_json")


class BillChecks(FileEndpoint):
    @operation("list_bill_checks", lists.page_of(BillCheck), query=lists.Paged)
    def get(self, call: Call) -> Any:
        """List bill checks, oldest first."""
        return lists.page(call, _checks())

    @operation("check_bills", BillCheck, body=IssuedFigures, status=201, errors=[403], lengthy=True)
    def post(self, call: Call) -> Any:
        """Compare figures that another system issued with ours.

        The check is kept, so a read-only token cannot make one.
        """
        with on_disk([call.body["file"]]) as [(path, name)]:
            check = BillCheckForm.checked(call.body).check(call.actor, path, name)
        address = call.request.build_absolute_uri(f"{check.id}/")
        return Response(BillCheck(check).data, 201, headers={"Location": address})


class OneBillCheck(Endpoint):
    @operation("get_bill_check", BillCheck)
    def get(self, call: Call, id: int) -> Any:
        """Get a bill check."""
        return one(_checks(), id)


class CheckedFigures(Endpoint):
    @operation(
        "list_checked_figures",
        lists.page_of(CheckedFigure),
        query=CheckedQuery,
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call, id: int) -> Any:
        """List each figure of a bill check, with its verdict."""
        rows = bill_checks.rows(one(_checks(), id))
        if verdict := call.query.get("verdict"):
            rows = [row for row in rows if row[COLUMNS.index("verdict")] == verdict]
        return lists.text_rows(call, "bill_check", COLUMNS, rows, NUMERIC_COLUMNS)
