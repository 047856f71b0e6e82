"""Which hours of NYISO's prices are on file."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any
from urllib.parse import urlsplit

import django_tables2 as tables
from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from audit.actors import Permission
from audit.block_store import data_of_blocks
from imports.nyiso import fetching
from leafkit.book import PRICES
from leafkit.exact import MILLION, fixed
from leafkit.intervals import NO_INTERVALS
from leafkit.spans import HOUR, Span, end_of, list_spans, start_of
from leafkit.stored import blocks
from leafledger.common import text
from leafledger.common.access import actor_of, requires, snapshot_of
from leafledger.forms.fields import MonthField
from leafledger.forms.readings import FetchForm
from leafledger.web.meters.load_charts import price_chart
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    DayColumn,
    Filters,
    Listing,
    NumberColumn,
    StateColumn,
    Table,
    leading_to,
)

_MOST_GAPS = 3


class PriceFilters(Filters):
    zone = forms.ChoiceField()
    month = MonthField()


class PriceTable(Table):
    month = DayColumn(linkify=leading_to("records:prices", zone="zone", month="month"))
    zone = tables.Column()
    state = StateColumn(orderable=False)
    on_file = NumberColumn("Hours on file", orderable=False)
    hours = NumberColumn("Hours in month", orderable=False)
    mean = NumberColumn("Mean ($/MWh)", orderable=False)
    gaps = tables.Column("Missing", orderable=False)

    def render_gaps(self, value: list[Span]) -> str:
        more = f" and {len(value) - _MOST_GAPS} more spans" if value[_MOST_GAPS:] else ""
        return "; ".join(map(text.span, value[:_MOST_GAPS])) + more

    def value_gaps(self, value: list[Span]) -> str:
        return list_spans(value, _MOST_GAPS)


@requires(Permission.READ)
def prices(request: HttpRequest) -> HttpResponseBase:
    source, filters = snapshot_of(request), PriceFilters(request)
    stored = {(row["month"], row["zone"]): row["block"] for row in source.rows(PRICES)}
    zones = sorted({zone for _, zone in stored})
    filters.fields["zone"] = forms.ChoiceField(
        choices=[("", "All zones"), *((zone, zone) for zone in zones)], required=False
    )
    zone, month = filters.values["zone"], filters.values["month"]
    months = Span(start_of(min(stored)[0]), end_of(max(stored)[0])).months() if stored else []
    rows = [
        {"month": each_month, "zone": each_zone, "block": stored.get((each_month, each_zone), "")}
        for each_month in ([month] if month else reversed(months))
        for each_zone in ([zone] if zone else zones)
    ]
    listing = Listing(
        request,
        "price coverage",
        PriceTable,
        rows,
        filters=filters,
        prepare=_with_coverage,
        empty="No prices are on file. Upload NYISO's day-ahead zonal LBMP files as published.",
    )
    context = {"title": "NYISO prices", "list": listing}
    if zone and month:
        series = {zone: source.intervals(PRICES, zone, month)}
        context["chart"] = price_chart("prices", f"{zone}, {text.month_name(month)}", series)
    return respond(request, "records/prices.html", context)


@requires(Permission.EDIT)
def fetch(request: HttpRequest) -> HttpResponseBase:
    today = timezone.localdate()
    days = {"first_day": today.replace(day=1), "last_day": today}
    form = FetchForm.of(request, initial={key: request.GET.get(key, days[key]) for key in days})
    fetched = None
    if form.is_valid():
        with form.refusals():
            fetched = fetching.fetch_prices(actor_of(request), **form.cleaned_data)
    host = urlsplit(fetching.server()).hostname
    context = {"title": "Fetch prices", "form": form, "fetched": fetched, "host": host}
    return render(request, "records/fetch_prices.html", context)


def _with_coverage(rows: list[dict[str, Any]]) -> Sequence[dict[str, Any]]:
    stored = data_of_blocks(row["block"] for row in rows)
    covered = []
    for row in rows:
        on_file = blocks.decode(stored[row["block"]]) if row["block"] else NO_INTERVALS
        month, total = Span.of_month(row["month"]), sum(on_file.value.tolist())
        gaps = on_file.gaps(month)
        figures = {
            "state": "missing" if not len(on_file) else "partial" if gaps else "complete",
            "on_file": int(on_file.seconds.sum()) // HOUR,
            "hours": month.hours,
            "mean": fixed(Fraction(total, len(on_file) * MILLION), 2) if len(on_file) else "",
            "gaps": gaps,
        }
        covered.append(row | figures)
    return covered
