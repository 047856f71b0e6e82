"""One account: its details, allocations, load, periods, results and history."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Q
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase

from accounts.customers import customers
from accounts.numbers import Numbers
from audit.actors import Permission
from audit.models import Version
from billing.computing import planning
from billing.review import holds
from imports.quality import service
from leafkit import book, words
from leafkit.book import ACCOUNTS, ALLOCATIONS, ENROLLMENTS, METERS, PERIODS, READINGS, Row, Table
from leafkit.intervals import Intervals, concatenate
from leafkit.spans import Span, day_of, midnight
from leafkit.timelines import dated
from leafledger.common import text
from leafledger.common.access import known_results, link, moment_of, requires, snapshot_of
from leafledger.common.charts import BarChart, Mark
from leafledger.common.history import History
from leafledger.web.meters.load_charts import demand_chart
from leafledger.web.parts.exports import Exportable, respond
from leafledger.web.parts.lists import Listing
from leafledger.web.parts.reports import chosen_month
from leafledger.web.parts.row_lists import rows_listing
from leafledger.web.parts.timelines import Stretch, Timeline
from leafledger.web.results.result_list import results_listing
from tariffs.rules import rule_title

TABS = ("overview", "periods", "meters", "enrollments", "allocations", "results", "history")
_PERIODS_CHARTED = 12


@requires(Permission.READ)
def account(request: HttpRequest) -> HttpResponseBase:
    # A number given since the page's moment still finds the account.
    numbers = Numbers.known_at()
    ref, tab = numbers.ref(request.GET.get("account", "")), request.GET.get("tab", TABS[0])
    if tab not in TABS or not Version.objects.filter(table=ACCOUNTS.name, lead=ref).exists():
        raise Http404
    page = _Page(request, ref)
    return respond(request, f"records/account/{tab}.html", page.head(tab) | getattr(page, tab)())


@dataclass
class _Page:
    """Each tab has a method of its name, which gives its part of the context."""

    request: HttpRequest
    ref: str

    def __post_init__(self) -> None:
        self.source, self.numbers = snapshot_of(self.request), known_results(self.request).numbers
        self.number = self.numbers.current(self.ref)
        moment = moment_of(self.request)
        self.today = day_of(int(moment.timestamp())) if moment else planning.today()

    def rows(self, table: Table, column: str = "account") -> list[Row]:
        return sorted(self.source.rows(table, column, self.ref), key=table.span_of)

    def listing(self, table: Table, **options: Any) -> Listing:
        options.setdefault("exclude", ["account"])
        rows = options.pop("rows", None) or self.rows(table)
        return rows_listing(self.request, table, rows, prefix=table.slug, **options)

    def address(self, table: Table, row: Row) -> str:
        return link(self.request, "records:row", table.slug, key=table.key_of(row))

    def head(self, tab: str) -> dict[str, Any]:
        details = self.rows(ACCOUNTS)
        begun = [row for row in details if row.get("first_day", "") <= str(self.today)]
        in_force = begun[-1] if begun else next(iter(details), {})
        earlier = self.numbers.history.get(self.ref, [])[:-1]
        customer = customers().name(in_force["customer"]) if in_force else ""
        return {
            "title": f"{self.number} {customer}",
            "customer": customer,
            "number": self.number,
            "details": in_force,
            "details_key": ACCOUNTS.key_of(in_force),
            "utility": book.UTILITIES.get(in_force.get("utility", "")),
            "formerly": list(dict.fromkeys(number for number in earlier if number != self.number)),
            "tabs": TABS,
            "tab": tab,
            "hold": None if moment_of(self.request) else holds.held().get(self.ref),
        }

    def overview(self) -> dict[str, Any]:
        details = self.listing(ACCOUNTS) if len(self.rows(ACCOUNTS)) > 1 else None
        timeline = self.timeline(with_enrollments=True)
        return {"timeline": timeline, "earlier_details": details, **self.load()}

    def periods(self) -> dict[str, Any]:
        spans = list(map(PERIODS.span_of, self.rows(PERIODS)))
        gaps = Span(spans[0].start, spans[-1].end).without(spans) if spans else []
        empty = "No billing period is on file, so nothing is computed."
        return {
            "list": self.listing(PERIODS, empty=empty),
            "gaps": gaps,
            "has_periods": bool(spans),
        }

    def meters(self) -> dict[str, Any]:
        serving = [row for span, row in self.services() if span.end > midnight(self.today)]
        empty = "No meter is on file. Periods can carry billing figures instead."
        return {
            "list": self.listing(METERS, empty=empty),
            "in_service": sorted({row["meter"] for row in serving}),
        }

    def enrollments(self) -> dict[str, Any]:
        offsets = {
            book.OFFSETS.key_of(row): row
            for column in ("account", "generator")
            for row in self.rows(book.OFFSETS, column)
        }
        members = self.listing(book.OFFSETS, rows=list(offsets.values()), exclude=[])
        return {
            "list": self.listing(ENROLLMENTS, empty="The account is enrolled in no rule."),
            "offsets": members if offsets else None,
            "groups": sorted({row["group"] for row in offsets.values()}),
            "tags": self.listing(book.TAGS, empty="None is assigned, so capacity goes by load."),
        }

    def allocations(self) -> dict[str, Any]:
        latest = {row["allocation"]: row for row in self.rows(ALLOCATIONS)}
        self.source.expect("allocation", latest)
        terms = [
            {
                **row,
                "program": book.PROGRAM_NAMES[row["program"]],
                "span": ALLOCATIONS.span_of(row),
                "passed_to": self.later_holder(name),
            }
            for name, row in sorted(latest.items())
        ]
        listing = self.listing(ALLOCATIONS, empty="The account has no NYPA allocation.")
        return {"timeline": self.timeline(with_enrollments=False), "terms": terms, "list": listing}

    def later_holder(self, allocation: str) -> str:
        rows = self.source.rows(ALLOCATIONS, "allocation", allocation)
        ref = max(rows, key=ALLOCATIONS.span_of)["account"]
        return "" if ref == self.ref else self.numbers.current(ref)

    def results(self) -> dict[str, Any]:
        return {"list": results_listing(self.request, account=self.number)}

    def history(self) -> dict[str, Any]:
        """With the versions by which its allocations and meters passed to other accounts."""
        of_account = Version.objects.filter(table__in=list(book.TABLES), owner=self.ref)
        shared = Q(pk__in=[])
        for table in (ALLOCATIONS, METERS):
            names = of_account.filter(table=table.name).values("lead")
            shared |= Q(table=table.name, lead__in=names)
        versions = Version.objects.filter(Q(pk__in=of_account.values("pk")) | shared)
        return {"history": History(self.request, versions)}

    def timeline(self, *, with_enrollments: bool) -> Timeline | None:
        lanes = defaultdict(list)
        for row in self.rows(ALLOCATIONS):
            label = f"{words.number(row['kw'])} kW"
            stretch = Stretch(
                ALLOCATIONS.span_of(row), label, "good", self.address(ALLOCATIONS, row)
            )
            lanes[f"{row['allocation']}, {book.PROGRAM_NAMES[row['program']]}"].append(stretch)
        for row in self.rows(ENROLLMENTS) if with_enrollments else ():
            address = self.address(ENROLLMENTS, row)
            stretch = Stretch(ENROLLMENTS.span_of(row), "Enrolled", "info", address)
            lanes[rule_title(row["rule"])].append(stretch)
        return Timeline(list(lanes.items()), self.today) if lanes else None

    def services(self) -> list[tuple[Span, Row]]:
        """A later row of a meter ends its service here, even where that row is another's."""
        meters = sorted({row["meter"] for row in self.rows(METERS)})
        rows = [row for meter in meters for row in self.source.rows(METERS, "meter", meter)]
        return [(span, row) for span, row in dated(METERS, rows) if row.get("account") == self.ref]

    def load(self) -> dict[str, Any]:
        services = [(span, row["meter"]) for span, row in self.services() if row["role"] == "load"]
        months = {
            row["month"]
            for span, meter in services
            for row in self.source.rows(READINGS, "meter", meter)
            if span.overlap(READINGS.span_of(row))
        }
        if not months:
            return {"chart": self.billed_demand()}
        month = chosen_month(self.request, max(months))
        whole = Span.of_month(month.name)
        parts: dict[str, list[Intervals]] = defaultdict(list)
        for span, meter in services:
            if served := span.overlap(whole):
                readings = service.readings_of(self.source, meter, served)
                parts[meter].append(
                    readings.take(readings.start >= served.start) if parts[meter] else readings
                )
        allocated = [
            Decimal(row["kw"])
            for row in self.rows(ALLOCATIONS)
            if ALLOCATIONS.span_of(row).holds(whole.end - 1)
        ]
        chart = demand_chart(
            "load",
            f"Load in {text.month_name(month.name)}, as metered",
            {meter: concatenate(of_meter) for meter, of_meter in parts.items()},
            stacked=len(parts) > 1,
            levels=[Mark("Allocated", f"{sum(allocated):f}", "kW")] if allocated else [],
        )
        return {"chart": chart, "month": month}

    def billed_demand(self) -> Exportable | None:
        billed = [row for row in self.rows(PERIODS) if "max_kw" in row][-_PERIODS_CHARTED:]
        bars = [Mark(text.span(PERIODS.span_of(row)), row["max_kw"], "kW") for row in billed]
        title = "Highest demand, from billing figures"
        days = [str(PERIODS.span_of(row)) for row in billed]
        return BarChart("demand", title, bars, exported_as=days) if bars else None
