"""A report as a route, with its filters as query parameters."""

from collections.abc import Callable
from typing import Any

from rest_framework.serializers import Serializer

from billing.queries.report import Report
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, operation
from leafledger.api.fields import Strict
from leafledger.api.forms import serializer_for
from leafledger.forms.reports import form_of


def query_of(report: type[Report], base: type[Strict]) -> type[Strict]:
    return serializer_for(form_of(report.filters), f"{report.__name__}{base.__name__}", base)


def report_operation(
    name: str, report: type[Report], answer: type[Serializer], query: type[Strict] = lists.Listed
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """The handler also takes the report as it was asked for, and is not called for a file."""
    declare = operation(name, answer, query=query_of(report, query), files=lists.TABLE_TYPES)

    def decorate(handler: Callable[..., Any]) -> Callable[..., Any]:
        def get(view: Endpoint, call: Call) -> Any:
            filtered = report(call.query)
            if lists.wants_file(call):
                return lists.table_file(call, filtered.name, *filtered.sheet())
            return handler(view, call, filtered)

        get.__doc__ = handler.__doc__
        return declare(get)

    return decorate


def rows_page(call: Call, report: Report) -> dict[str, Any]:
    """Where the JSON has just the columns of the file."""
    header, rows, _ = report.sheet()
    return lists.numbered_page(call, lists.objects(header, rows))


def totals_field(report: type[Report]) -> Any:
    what, *figures = report.total_columns
    members = {what: fields.text("What is summed.", "recharge-ny")}
    members |= {
        name: fields.text("A decimal, or blank where no row has one.", "100.000")
        for name in figures
    }
    total = fields.serializer(f"{report.__name__}Total", Serializer, members)
    return total(many=True, required=False, help_text="Of the rows that the filters leave, if any.")


def totals(report: Report) -> dict[str, Any]:
    rows = list(lists.objects(report.total_columns, report.totals()))
    return {"totals": rows} if rows else {}
