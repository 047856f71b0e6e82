"""A report on a page: its filters as a form, its month, and its list."""

from typing import Any, NamedTuple, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from billing.queries.report import ACCOUNTS, AS_KNOWN_AT, Filter, Report
from leafkit.errors import Refused
from leafkit.spans import add_months
from leafledger.common.access import known_results
from leafledger.forms.fields import MonthField
from leafledger.forms.reports import field_of
from leafledger.web.parts.lists import Filters, Listing, Table

R = TypeVar("R", bound=Report)


def _field(filter_: Filter) -> forms.Field:
    field = field_of(filter_)
    field.label, field.help_text, field.required = filter_.label or None, "", False
    if filter_.hidden:
        field.widget = forms.HiddenInput()
    return field


def requested(request: HttpRequest, report: type[R], **fixed: Any) -> tuple[R, Filters]:
    """`fixed` are filters that the page sets itself. The moment is that of the page's header."""
    filters = Filters(request)
    offered = (
        declared
        for declared in report.filters
        if declared != AS_KNOWN_AT and declared.name not in fixed
    )
    filters.fields.update({declared.name: _field(declared) for declared in offered})
    known = known_results(request) if AS_KNOWN_AT in report.filters else None
    if ACCOUNTS in report.filters and ACCOUNTS.name in filters.fields:
        filters.data[ACCOUNTS.name] = list(filter(None, request.GET.getlist(ACCOUNTS.name)))  # type: ignore[index]
    with filters.refusals():
        return report(filters.values | fixed, known), filters
    # The filters now show the fault, and so empty the list.
    return report(fixed, known), filters


def report_listing(
    request: HttpRequest,
    report: Report,
    filters: Filters,
    table: type[Table],
    empty: str,
    rows: Any = None,
    *,
    name: str = "",
    **options: Any,
) -> Listing:
    """Of its items, unless `rows` has them in another order. It exports the report's columns."""
    rows = report.items() if rows is None else rows
    options.setdefault("export", report.sheet)
    name = name or report.name.replace("_", " ")
    return Listing(request, name, table, rows, filters=filters, empty=empty, **options)


class Month(NamedTuple):
    """For `records/parts/month_picker.html`."""

    name: str
    previous: str
    next: str
    other_query: list[tuple[str, str]]


def chosen_month(request: HttpRequest, default: str) -> Month:
    try:
        name = MonthField().clean(request.GET.get("month") or default)
    except ValidationError as error:
        raise Refused(error.messages[0]) from None
    rest = [pair for pair in request.GET.dict().items() if not pair[0].endswith(("month", "page"))]
    return Month(name, add_months(name, -1), add_months(name, 1), rest)
