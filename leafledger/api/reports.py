"""A report's filters as query parameters."""

from typing import Any

from rest_framework.serializers import Serializer

from billing.reports.report import Filter, Report
from leafledger.api import fields
from leafledger.api.fields import Strict


def _field(own: Filter) -> fields.Value:
    options: dict[str, Any] = {"required": own.required}
    match own.kind:
        case "text":
            return fields.remark(own.about, "007")
        case "account":
            return fields.identifier(own.about, "007", **options)
        case "month":
            return fields.month(own.about, **options)
        case "day":
            return fields.day(own.about, **options)
        case "moment":
            return fields.as_known_at()
        case "number":
            return fields.integer(own.about, own.limits[0], *own.limits, **options)
        case "flag":
            return fields.flag(own.about, default=False)
        case "choice":
            return fields.choice(own.about, own.values, **options)


def query_of(report: type[Report], base: type[Strict]) -> type[Strict]:
    members = {own.name: _field(own) for own in report.filters}
    return fields.serializer(f"{report.__name__}{base.__name__}", base, members)


def totals_field(report: type[Report]) -> Any:
    what, *figures = report.total_columns
    members = {what: fields.text("What is summed.", "recharge-ny")}
    members |= {name: fields.decimal("A sum.", "100.000") for name in figures}
    total = fields.serializer(f"{report.__name__}Total", Serializer, members)
    return total(many=True, required=False, help_text="Of the whole report, unless it is empty.")


def totals(report: Report) -> dict[str, Any]:
    found = [dict(zip(report.total_columns, row, strict=True)) for row in report.totals()]
    return {"totals": found} if found else {}
