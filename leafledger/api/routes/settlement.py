from collections.abc import Iterator
from typing import Any

from rest_framework.serializers import Serializer

from billing.handoff import settlement
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, operation


class SettlementQuery(lists.Formatted):
    month = fields.month("The month of the report.")


class SettlementEntry(Serializer):
    section = fields.choice("An `adjustment` is a rebill of another month.", ["own", "adjustment"])
    month = fields.month("The month in which the period ends.")
    program = fields.text("The NYPA program.", "recharge-ny")
    allocation = fields.text("The allocation.", "R1")
    account = fields.text("The account's current number.", "007")
    first_day = fields.day("The period's first day.")
    last_day = fields.day("Its last day, inclusive.", "2025-03-31")
    allocated_kw = fields.text("The allocation's size, in kW.", "100")
    kw = fields.decimal("NYPA's demand, in kW. In an adjustment, its change.", "100.000")
    kwh = fields.decimal("NYPA's energy, in kWh. In an adjustment, its change.", "18000.000")
    result = fields.integer("The result's id.", 1)


class Settlement(Serializer):
    results = SettlementEntry(many=True)
    unapproved = fields.integer("The month's periods that are left out until approved.", 0)


def _entries(report: settlement.Settlement) -> Iterator[dict[str, Any]]:
    for section, entries in (("own", report.own), ("adjustment", report.adjustments)):
        for entry in entries:
            yield entry._asdict() | {
                "section": section,
                "kw": settlement.figure(entry.kw),
                "kwh": settlement.figure(entry.kwh),
                "result": entry.result_id,
            }


class NypaSettlement(Endpoint):
    tag = "Billing"

    @operation("get_settlement", Settlement, query=SettlementQuery, files=lists.TABLE_TYPES)
    def get(self, call: Call) -> Any:
        """Get a month's approved NYPA demand and energy, by allocation."""
        report = settlement.settlement(call.query["month"])
        if not lists.wants_file(call):
            return {"results": _entries(report), "unapproved": report.unapproved}
        header = list(SettlementEntry().fields)
        rows = ([str(entry[name]) for name in header] for entry in _entries(report))
        return lists.table_file(call, "settlement", header, rows, ["allocated_kw", "kw", "kwh"])
