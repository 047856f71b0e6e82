"""NYPA allocations: how much of each is used, and what it saved."""

from typing import Any

from rest_framework.serializers import Serializer

from billing.issued.settlement_entries import figure
from billing.reports.allocations import Allocations
from billing.reports.savings import Savings
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint
from leafledger.api.reports import report_operation, totals, totals_field


class Holding(Serializer):
    allocation = fields.text("Its name.", "R1")
    account = fields.text("The account's current number.", "007")
    customer = fields.text("The account's customer.", "Made-up Mill")
    program = fields.text("The NYPA program.", "recharge-ny")
    status = fields.choice("Today.", ["in force", "not started", "ended"])
    first_day = fields.day("Its first day.")
    last_day = fields.text("Its last day, or blank where that is open.", "2032-06-30")
    kw = fields.decimal("Its size, in kW.", "100")
    used_kw = fields.anything("NYPA's demand as a decimal string, by month.")


class Holdings(lists.Page):
    results = Holding(many=True)
    totals = totals_field(Allocations)


def _holding(item: dict[str, Any]) -> dict[str, Any]:
    used = {month: figure(kw) for month, (kw, _) in sorted(item["holding"].use.items())}
    return item | {"kw": item["holding"].row["kw"], "used_kw": used}


class Portfolio(Endpoint):
    @report_operation("list_holdings", Allocations, Holdings)
    def get(self, call: Call, report: Allocations) -> Any:
        """List NYPA allocations, with their use in the last twelve months of results."""
        return lists.numbered_page(call, report.items(), _holding) | totals(report)


class SavingAmounts(Serializer):
    kwh = fields.text("NYPA's energy, in kWh. Blank if none was billed.", "18000.000")
    nypa_cost = fields.text("In dollars. Blank where a rate is lacking.", "1016.58")
    avoided_cost = fields.text("In dollars. Blank where a rate is lacking.", "1260.00")
    saving = fields.text("The avoided cost less NYPA's, or blank.", "243.42")


class Saving(SavingAmounts):
    customer = fields.text("As the account gives it on the period's last day.", "Made-up Mill")
    account = fields.text("The account's current number.", "007")
    allocation = fields.text("The allocation.", "R1")
    first_day = fields.day("The period's first day.")
    last_day = fields.day("Its last day, inclusive.", "2025-03-31")
    kw = fields.text("NYPA's demand, in kW. Blank if none was billed.", "100.000")
    result = fields.integer("The id of the result in effect.", 1)
    nypa_cost_working = fields.text("How it was found.", "100.000 kW at $7.32 a kW, plus ...")
    avoided_cost_working = fields.text("How it was found.", "18,000.000 kWh at ...")


class SavingTotal(SavingAmounts):
    period = fields.text("A month, a year or `all`.", "2025-03")


class SavingPage(lists.Page):
    results = Saving(many=True)
    totals = SavingTotal(many=True, help_text="Of all that the filters select.")


class SavingList(Endpoint):
    @report_operation("list_savings", Savings, SavingPage)
    def get(self, call: Call, report: Savings) -> Any:
        """Estimate what each allocation cost, avoided and saved in each period in effect."""
        rows = lists.objects(report.columns, report.rows(report.items()))
        shown = (
            {
                **cells,
                "result": item.result_id,
                "nypa_cost_working": item.cost.working,
                "avoided_cost_working": item.avoided.working,
            }
            for item, cells in zip(report.items(), rows, strict=True)
        )
        sums = lists.objects(report.total_columns, report.totals())
        return lists.numbered_page(call, shown) | {"totals": sums}
