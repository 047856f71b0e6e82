from typing import Any

from rest_framework.serializers import Serializer

from billing.reports.lines import AccountPeriod, Lines
from leafkit.lines import Role
from leafledger.api import fields, lists, shapes
from leafledger.api.endpoints import Call, Endpoint, operation
from leafledger.api.reports import query_of


class CatalogueLine(Serializer):
    rule = fields.text("The rule's id.", "market-price-charge")
    line = fields.text("The line's name within the rule.", "mpc_charge")
    label = fields.text("In the customer's words.", "Market Price Charge")  # type: ignore[assignment]
    unit = fields.text("Such as $, kWh, kW, $/kWh or ratio.", "$")
    role = fields.choice("Only a `charge` goes on the bill by itself.", Role)
    code = fields.text("The billing system's, from the `codes` table, or blank.", "MPC01")
    paragraph = fields.text("Of the leaf.", "one line")


class PeriodAcrossRules(Serializer):
    results = shapes.Result(many=True)
    lacking = fields.texts("The rules that are blocked, or not yet approved.", "hourly-supply")
    charges = fields.decimal(
        "Their sum. Null where there are none, or a rule is lacking.", "23176.00", allow_null=True
    )


class Catalogue(Endpoint):
    tag = "Leaves"

    @operation(
        "list_lines",
        lists.page_of(CatalogueLine),
        query=query_of(Lines, lists.Listed),
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call) -> Any:
        """List every rule's lines, with their labels, roles and codes."""
        report = Lines(call.query)
        return lists.text_rows(call, report.name, *report.sheet())


class OnePeriod(Endpoint):
    tag = "Results"

    @operation(
        "get_account_period",
        PeriodAcrossRules,
        query=query_of(AccountPeriod, lists.Formatted),
        errors=[422],
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call) -> Any:
        """Get an account's period under all its rules, with the sum of its charges."""
        report = AccountPeriod(call.query)
        if lists.wants_file(call):
            return lists.table_file(call, report.name, *report.sheet())
        return {
            "results": shapes.results(report.known, report.items()),
            "lacking": report.lacking,
            "charges": None if report.amount is None else f"{report.amount:f}",
        }
