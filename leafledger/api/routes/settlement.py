"""The NYPA monthly report, and what NYPA did not supply."""

from collections.abc import Iterator
from typing import Any

from rest_framework.serializers import Serializer

from audit.actors import Permission
from billing.handoff import settlement
from billing.issued import settlement_entries
from billing.models import IssuedSettlement
from billing.reports.balances import Balances
from billing.reports.settlement import HourlyLoad, NypaSettlement
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, Reasoned, operation
from leafledger.api.forms import serializer_for
from leafledger.api.problems import not_found
from leafledger.api.reports import query_of, report_operation, totals, totals_field
from leafledger.forms.issuing import ExpectForm


class SettlementEntry(Serializer):
    section = fields.choice("An `adjustment` is a rebill of another month.", ["own", "adjustment"])
    month = fields.month("The month in which the period ends.")
    program = fields.text("The NYPA program.", "recharge-ny")
    allocation = fields.text("The allocation.", "R1")
    account = fields.text("The account's current number.", "007")
    first_day = fields.day("The period's first day.")
    last_day = fields.day("Its last day, inclusive.", "2025-03-31")
    allocated_kw = fields.text("The allocation's size, in kW.", "100")
    kw = fields.text("NYPA's kW, or its change in an adjustment. Blank if never billed.", "100.000")
    kwh = fields.text("NYPA's kWh, or its change. Blank if never billed.", "18000.000")
    result = fields.integer("The result's id.", 1)
    doubt = fields.text(
        "Blank, or why the figure may not go out now: `stale`, `tied` to a period that is held, "
        "`superseded` by a rebill, or its new version's state, such as `blocked`.",
        "",
    )
    customer = fields.text("As the account gives it.", "Made-up Mill")
    award = fields.text("The allocation's award, if any.", "RNY-2025-014")
    zone = fields.text("The account's NYISO zone.", "HUD VL")
    metered_kwh = fields.text("The account's energy in the period.", "72000.000")
    max_demand_kw = fields.text("The account's highest demand.", "400.000")
    ratio = fields.text("The billing ratio, or else NYPA's part of the energy.", "0.250000")
    nypa_capacity_kw = fields.text("The allocation's part of NYPA's capacity.", "95.000")


class Issue(Serializer):
    at = fields.time("When it was issued.", source="event.at")
    by = fields.text("By whom.", "analyst", source="event.actor")
    sha256 = fields.sha256("Of the file under settlement/file/.", source="file_id")


class Settlement(Serializer):
    results = SettlementEntry(many=True)
    unapproved = fields.integer("The month's periods that are left out until approved.", 0)
    totals = totals_field(NypaSettlement)
    fingerprint = fields.sha256("With `preview`. Send it as `expect`.", required=False)
    issued = Issue(required=False, help_text="Absent until it is issued.")
    left_out = SettlementEntry(
        many=True, required=False, help_text="Once issued: what was held, for a later month."
    )


class Issuing(Reasoned):
    month = fields.month("The month of the report.")


IssuingAsShown = serializer_for(ExpectForm, "IssuingAsShown", Issuing)


def _items(
    report: NypaSettlement, entries: list[settlement_entries.SettlementEntry]
) -> Iterator[dict[str, Any]]:
    for item in lists.objects(report.columns, report.rows(entries)):
        # The API's own word for the month's section.
        section = "own" if item["section"] == "month" else item["section"]
        yield item | {"section": section, "result": int(item["result"])}


def _shown(report: NypaSettlement) -> dict[str, Any]:
    whole = report.whole
    shown = {"results": _items(report, report.items()), "unapproved": whole.unapproved}
    left_out = _items(report, report.chosen(whole.left_out))
    if whole.issued:
        shown |= {"issued": whole.issued, "left_out": left_out}
    elif report.sealing:
        shown |= {"fingerprint": report.sealing.fingerprint, "left_out": left_out}
    return shown | totals(report)


class MonthlyReport(Endpoint):
    @operation(
        "get_settlement",
        Settlement,
        query=query_of(NypaSettlement, lists.Formatted),
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call) -> Any:
        """Get a month's approved NYPA demand and energy, by allocation."""
        report = NypaSettlement(call.query)
        if not lists.wants_file(call):
            return _shown(report)
        header = list(SettlementEntry().fields)
        rows = ([str(item[name]) for name in header] for item in _items(report, report.items()))
        return lists.table_file(call, report.name, header, rows, report.numeric)

    @operation("issue_settlement", Settlement, body=IssuingAsShown, needs=Permission.ISSUE)
    def post(self, call: Call) -> Any:
        """Issue a month's settlement, which then never changes.

        Figures in doubt are left out and listed. A month that was issued before is given as it was.
        """
        settlement.issue(call.actor, **call.body)
        return _shown(NypaSettlement(call.body))


class SettlementFile(Endpoint):
    @operation("download_settlement", query=Issuing, files=[lists.CSV_TYPE], errors=[404])
    def get(self, call: Call) -> Any:
        """Download a settlement, byte for byte as it was issued."""
        month = call.query["month"]
        if not (issued := IssuedSettlement.objects.filter(month=month).first()):
            raise not_found(f"issued NYPA report for {month}")
        contents = settlement.download(call.actor, issued, reason=call.query["reason"])
        return lists.csv_file(settlement.file_name(month), [contents])


class HourlyLoadFile(Endpoint):
    @operation(
        "download_hourly_load", query=query_of(HourlyLoad, fields.Strict), files=[lists.CSV_TYPE]
    )
    def get(self, call: Call) -> Any:
        """Download NYPA's energy by hour, for every allocation in a month's NYPA report."""
        call.query["format"] = "csv"
        return lists.table_file(call, HourlyLoad.name, *HourlyLoad(call.query).sheet())


class Balance(Serializer):
    supplier = fields.text("The retail supplier, or else the utility.", "Central Hudson")
    customer = fields.text("As the account gives it.", "Made-up Mill")
    account = fields.text("The account's current number.", "007")
    first_day = fields.day("The period's first day.")
    last_day = fields.day("Its last day, inclusive.", "2025-03-31")
    kw = fields.text("The demand that NYPA did not supply. Blank if never billed.", "300.000")
    kwh = fields.text("The energy that NYPA did not supply. Blank if never billed.", "54000.000")
    result = fields.integer("The result's id.", 1)


class BalancePage(lists.Page):
    results = Balance(many=True)
    totals = totals_field(Balances)


class BalanceList(Endpoint):
    @report_operation("list_balances", Balances, BalancePage)
    def get(self, call: Call, report: Balances) -> Any:
        """List the approved demand and energy that NYPA did not supply, by supplier."""
        return lists.numbered_page(call, report.items()) | totals(report)
