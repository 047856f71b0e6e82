"""The list of customers, and one customer's page."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase

from accounts.customers import accounts_of, customers
from accounts.details import detail_on
from accounts.models import Account, Allocation, Award, CustomerDetail
from accounts.tenures import plain_name
from audit.actors import Permission
from audit.bulk import among
from billing.computing import planning
from billing.issued.settlement_months import settled_rules
from billing.models import Result, Standing, State
from billing.queries.period_filter import of_customer
from billing.queries.results import KnownResults, Selection
from billing.reports.letters import Letters
from billing.reports.todo import Todo
from billing.savings import Saving, savings_of, total_of
from leafkit.book import AWARDS, PROGRAM_NAMES, UTILITIES
from leafkit.exact import DOLLARS, fixed, fraction
from leafkit.spans import Span, add_months, end_of, month_of, start_of
from leafledger.common import text
from leafledger.common.access import requires
from leafledger.common.charts import Curve, TimeChart
from leafledger.web.desk import todo
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import Filters, Listing, NumberColumn, Table, leading_to
from tariffs.rules import all_rules

_MONTHS = 13


class CustomerFilters(Filters):
    q = forms.CharField(label="Name, number or contact")


class CustomerTable(Table):
    name = tables.Column("Customer", linkify=leading_to("records:customer", customer="customer"))
    contact = tables.Column(default="")
    account_count = NumberColumn("Accounts")


@requires(Permission.READ)
def customer_list(request: HttpRequest) -> HttpResponseBase:
    filters = CustomerFilters(request)
    keys = Account.objects.values_list(detail_on(planning.today(), "customer"), flat=True)
    counts = Counter(map(plain_name, keys))
    rows = [
        {"contact": "", **row, "account_count": counts[plain_name(row["customer"])]}
        for row in customers().matching(filters.values["q"])
    ]
    empty = "A customer appears here with its first account."
    listing = Listing(request, "customers", CustomerTable, rows, filters=filters, empty=empty)
    return respond(request, "list.html", {"title": "Customers", "list": listing})


@dataclass
class _Month:
    """The results in effect that end in one month, of one account or of all."""

    results: list[Result] = field(default_factory=list)
    savings: list[Saving] = field(default_factory=list)

    @property
    def result(self) -> Result:
        """The one that has NYPA's share, if any has."""
        return max(self.results, key=lambda each: (each.rule in settled_rules(), each.last_day))

    @property
    def share(self) -> str:
        """NYPA's energy as a percentage of what was metered."""
        settled = {saving.result_id for saving in self.savings}
        metered = [
            fraction(line.value)
            for result in self.results
            for line in result.lines
            if result.id in settled and line.name == "metered_kwh"
        ]
        if len(metered) < len(settled) or not sum(metered) or not self.total["kwh"]:
            return ""
        return fixed(100 * fraction(self.total["kwh"]) / sum(metered), 1)

    @property
    def charges(self) -> str:
        amounts = [
            Decimal(line.value)
            for result in self.results
            if (rule := all_rules().get(result.rule))
            for line in result.lines
            if (line.name, line.unit) == (rule.customer_line, DOLLARS.name)
        ]
        return f"{sum(amounts):f}" if amounts else ""

    @property
    def total(self) -> dict[str, str]:
        return total_of(self.savings) if self.savings else {}


@requires(Permission.READ)
def customer(request: HttpRequest) -> HttpResponseBase:
    keys = customers().find(request.GET.get("customer", ""))
    if not keys:
        raise Http404
    record, known = customers().record(keys[0]), KnownResults()
    key = record["customer"]
    context = {
        "title": record["name"],
        "record": record,
        "stored": CustomerDetail.objects.filter(customer=key).first(),
        "accounts": _accounts(key),
        "awards": _awards(keys, known),
        "items": todo.shown(Todo({"customer": key}, known).items()),
        "letters": Letters({"customer": key}, known).items().reverse()[:_MONTHS],
    }
    return respond(request, "records/customer.html", context | _months(key, known))


def _accounts(key: str) -> list[dict[str, Any]]:
    today = planning.today()
    days = {ref: (first, last) for ref, first, last in accounts_of(key)}
    return [
        {
            "number": account.number,
            "about": f"{UTILITIES.get(account.utility, account.utility)}, {account.service_class}",
            "since": first if first > today else None,
            "until": last if last < last.max else None,
        }
        for account in Account.objects.filter(ref__in=days)
        for first, last in [days[account.ref]]
    ]


def _awards(keys: Sequence[str], known: KnownResults) -> list[dict[str, Any]]:
    """Each term, with the allocations that lie in it."""
    terms = list(Award.objects.filter(customer__in=keys).order_by("award", "first_day"))
    allocations = Allocation.objects.filter(award__in={term.award for term in terms}).order_by(
        "key"
    )
    last_terms = {term.award: term for term in terms}
    return [
        {
            **row,
            "key": term.key,
            "program": PROGRAM_NAMES.get(row["program"], row["program"]),
            "span": text.span(AWARDS.span_of(row)),
            "is_last": term is last_terms[term.award],
            "allocations": [
                (each, known.numbers.current(each.account_id), text.span(span))
                for each in allocations
                if each.award == term.award
                and (span := AWARDS.span_of(each.as_row()).overlap(AWARDS.span_of(row)))
            ],
        }
        for term in terms
        for row in [term.as_row()]
    ]


def _months(key: str, known: KnownResults) -> dict[str, Any]:
    in_effect = known.select(Selection(customer=key, of_record=True))
    if not (latest := in_effect.order_by("-last_day").first()):
        return {}
    months = [add_months(month_of(latest.last_day), back) for back in range(1 - _MONTHS, 1)]
    since = Span.of_month(months[0]).first_day
    results = list(in_effect.filter(last_day__gte=since))
    whole: dict[str, _Month] = defaultdict(_Month)
    parts: dict[tuple[str, str], _Month] = defaultdict(_Month)
    for result in results:
        month = month_of(result.last_day)
        for cell in (whole[month], parts[month, result.subject]):
            cell.results.append(result)
    for saving in savings_of(Standing.objects.filter(among((r.id for r in results), "record"))):
        for cell in (whole[saving.month], parts[saving.month, saving.account]):
            cell.savings.append(saving)
    unapproved = Standing.objects.filter(of_customer(key), record=None, last_day__gte=since)
    waiting = list(unapproved.exclude(state=State.VOID).order_by("-last_day", "subject"))
    # A month that is only partly approved would look like a fall.
    for period in waiting:
        whole.pop(month_of(period.last_day), None)
    share = Curve("NYPA share", "%", [whole[month].share or None for month in months])
    saved = Curve("Saved", "$", [whole[month].total.get("saving") or None for month in months])
    charges = Curve("Charges", "$", [whole[month].charges or None for month in months])
    dollars = saved if any(saved.values) else charges
    curves = [curve for curve in (share, dollars) if any(curve.values)]
    starts, end = list(map(start_of, months)), end_of(months[-1])
    chart = TimeChart("months", "NYPA share and dollars", starts, curves, end=end)
    newest_first = sorted(sorted(parts), key=lambda part: part[0], reverse=True)
    return {
        "chart": chart if curves else None,
        "months": [
            (month, known.numbers.current(ref), parts[month, ref]) for month, ref in newest_first
        ],
        "waiting": [(each, known.numbers.current(each.subject)) for each in waiting[:_MONTHS]],
    }
