"""Meters: the list, their flags, a meter's month and its day."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import Max, OuterRef, Q, Subquery
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase

from accounts.customers import Customers, customers
from accounts.details import detail_on
from accounts.models import MeterService, ReadingMonth
from audit.actors import Permission
from audit.block_store import load_intervals
from audit.memo import Memo
from audit.models import Version
from billing.computing import planning
from imports.quality import coverage, flags, service
from leafkit.book import METERS, READINGS
from leafkit.spans import Span, add_months, clock_text, month_of, start_of
from leafledger.common import text
from leafledger.common.access import known_results, link, requires, snapshot_of
from leafledger.common.history import History
from leafledger.common.links import anchor
from leafledger.forms.fields import MonthField
from leafledger.web.meters.load_charts import demand_chart
from leafledger.web.parts.exports import Exportable, Sheet, respond
from leafledger.web.parts.lists import (
    NOWRAP,
    AccountColumn,
    DayColumn,
    Filters,
    Listing,
    MeterColumn,
    Table,
)
from leafledger.web.parts.reports import chosen_month
from leafledger.web.parts.row_lists import NamedColumn, rows_listing

_flags = Memo[list[flags.Flag]](Version, most=8)


class MeterFilters(Filters):
    q = forms.CharField(label="Meter or account")
    role = forms.ChoiceField(
        choices=[
            ("", "All roles"),
            *((choice, choice.title()) for choice in METERS.column["role"].choices),
        ]
    )
    lacking = MonthField(label="No readings in")


class MeterTable(Table):
    meter = MeterColumn(accessor="meter_id")
    account = AccountColumn(accessor="account__number")
    customer = tables.Column("Customer")
    role = NamedColumn(METERS.column["role"])
    first_day = DayColumn("From")
    last_day = DayColumn("To")
    latest = DayColumn("Latest readings")

    @cached_property
    def _customers(self) -> Customers:
        return customers()

    def render_customer(self, value: str) -> str:
        return self._customers.name(value)

    def value_first_day(self, value: str) -> str:
        return clock_text(start_of(value)) if "T" in value else value

    value_last_day = value_first_day


class FlagFilters(Filters):
    account = forms.CharField()
    kind = forms.ChoiceField(
        label="Flag",
        choices=[("", "All"), *((kind.value, kind.title()) for kind in flags.FlagKind)],
    )


class FlagTable(Table):
    kind = tables.Column("Flag")
    account = AccountColumn()
    meter = tables.Column()
    span = tables.Column("When", attrs=NOWRAP)
    message = tables.Column("What", orderable=False)

    def render_kind(self, value: str) -> str:
        return text.badge(
            value, "bad" if value in (flags.FlagKind.GAP, flags.FlagKind.NEGATIVE) else "warn"
        )

    def render_meter(self, value: str, record: flags.Flag) -> str:
        month = month_of(record.span.first_day)
        return anchor(link(self.request, "records:meter", meter=value, month=month), value)

    def render_span(self, value: Span, record: flags.Flag) -> str:
        if not record.meter:
            return text.span(value)
        address = link(self.request, "records:meter_day", meter=record.meter, day=value.first_day)
        return anchor(address, text.span(value))


def _flag_listing(request: HttpRequest, raised: list[flags.Flag], **options: Any) -> Listing:
    return Listing(
        request,
        "flags",
        FlagTable,
        raised,
        export=lambda rows: Sheet(flags.COLUMNS, (flag.row() for flag in rows)),
        empty="No gap, spike, run of zeros or disagreeing total in this month.",
        **options,
    )


@requires(Permission.READ)
def meters(request: HttpRequest) -> HttpResponseBase:
    filters = MeterFilters(request)
    chosen = filters.values
    months = ReadingMonth.objects.filter(direction="delivered")
    latest = months.filter(meter=OuterRef("meter")).order_by("-month").values("month")[:1]
    services = MeterService.objects.select_related("account").annotate(
        latest=Subquery(latest), customer=detail_on(planning.today(), "customer", "account")
    )
    if words := chosen["q"]:
        services = services.filter(
            Q(meter__number__icontains=words) | Q(account__number__icontains=words)
        )
    if chosen["role"]:
        services = services.filter(role=chosen["role"])
    if month := chosen["lacking"]:
        # Days are stored as text, which sorts as they do.
        in_service = Q(first_day__lt=add_months(month, 1)) & (
            Q(last_day="") | Q(last_day__gte=month)
        )
        services = services.filter(in_service).exclude(
            meter__in=months.filter(month=month).values("meter")
        )
    empty = "No meter is on file. Add one, or upload a table of them."
    listing = Listing(
        request, "meters", MeterTable, services.order_by("key"), filters=filters, empty=empty
    )
    return respond(request, "records/meters.html", {"title": "Meters", "list": listing})


@requires(Permission.READ)
def meter_flags(request: HttpRequest) -> HttpResponseBase:
    filters, today = FlagFilters(request), planning.today()
    latest = ReadingMonth.objects.aggregate(month=Max("month"))["month"]
    month = chosen_month(request, latest or month_of(today))
    raised: list[flags.Flag] = []
    account, kind = filters.values["account"], filters.values["kind"]
    # Every meter's month is read, so the answer is kept until an input changes.
    with filters.refusals():
        span = Span.of_month(month.name)
        raised = _flags.get((today, span, account), lambda: flags.flags_in(span, account))
    listing = _flag_listing(request, [f for f in raised if kind in ("", f.kind)], filters=filters)
    context = {"title": "Meters", "list": listing, "month": month}
    return respond(request, "records/meters.html", context)


class Calendar(Exportable):
    name = "coverage"

    def __init__(self, days: list[coverage.Day]) -> None:
        self.days = days

    def weeks(self) -> list[list[coverage.Day | None]]:
        """From Sunday."""
        cells = [None] * (self.days[0].day.isoweekday() % 7) + self.days if self.days else []
        cells += [None] * (-len(cells) % 7)
        return [cells[start : start + 7] for start in range(0, len(cells), 7)]

    def sheet(self) -> Sheet:
        return Sheet(coverage.COLUMNS, (day.row() for day in self.days), coverage.COLUMNS[3:])


def _meter_of(request: HttpRequest) -> str:
    name = request.GET.get("meter", "")
    if not Version.objects.filter(table=METERS.name, lead=name).exists():
        raise Http404
    return name


@requires(Permission.READ)
def meter(request: HttpRequest) -> HttpResponseBase:
    name, source = _meter_of(request), snapshot_of(request)
    services = source.rows(METERS, "meter", name)
    context: dict[str, Any] = {"title": f"Meter {name}", "meter": name, "on_file": bool(services)}
    if last := max(services, key=METERS.span_of, default=None):
        number = known_results(request).numbers.current(last.get("account", ""))
        context |= {"role": last["role"], "account": number}
    if request.GET.get("tab") == "history" or not services:
        versions = Version.objects.filter(table__in=[METERS.name, READINGS.name], lead=name)
        return respond(
            request, "records/meter.html", context | {"history": History(request, versions)}
        )
    stored = source.rows(READINGS, "meter", name)
    latest = max((row["month"] for row in stored), default=month_of(planning.today()))
    month = chosen_month(request, latest)
    span = Span.of_month(month.name)
    days = coverage.by_day(source, name, span)
    series = {"Delivered": service.readings_of(source, name, span)}
    for row in stored:
        if (row["month"], row["direction"]) == (month.name, "received"):
            series["Exported"] = load_intervals(row["block"])
    raised = flags.flags_of(source, name, span)
    context |= {
        "month": month,
        "span": span,
        "calendar": Calendar(days),
        "has_gaps": any(day.missing_minutes for day in days),
        "chart": demand_chart("demand", f"Demand in {text.month_name(month.name)}", series),
        "flags": _flag_listing(
            request, raised, exclude=["account", "meter"], prefix="flags", per_page=10
        ),
        "services": rows_listing(request, METERS, services, exclude=["meter"], prefix="service"),
    }
    return respond(request, "records/meter.html", context)
