"""The demand and energy that NYPA did not supply, by who did."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property

import orjson
from django.db.models import Q, QuerySet

from accounts.details import CustomerNames
from accounts.models import Enrollment
from billing.issued.settlement_months import settled_rules
from billing.models import Result
from billing.models.results import Key, named_lines
from billing.queries.report import ACCOUNT, CUSTOMER, Filter, Report
from billing.queries.results import Selection
from leafkit.book import ENROLLMENTS, UTILITIES, Row
from leafkit.rule import Rule
from leafkit.sources import Line
from leafkit.spans import Span
from leafkit.tables import rows_by
from tariffs.rules import all_rules

_UNNAMED = "Unnamed retail supplier"


class Balances(Report):
    name = "balance"
    filters = (
        Filter("month", "month", "The month of the period's last day.", required=True),
        Filter("supplier", "text", "A retail supplier's name, or the utility's."),
        CUSTOMER,
        ACCOUNT,
    )
    numeric = ("kw", "kwh")
    columns = ("supplier", "customer", "account", "first_day", "last_day", *numeric, "result")
    total_columns = ("supplier", *numeric)

    @cached_property
    def _balances(self) -> list[Row]:
        selection = {name: value for name, value in self.given.items() if name != "supplier"}
        results = self.known.select(Selection(**selection, of_record=True))
        wanted = self.given.get("supplier", "").casefold()
        rows = self._of(results.filter(rule__in=settled_rules()))
        chosen = (row for row in rows if wanted in ("", row["supplier"].casefold()))
        return sorted(chosen, key=lambda row: row["supplier"])

    def _of(self, results: QuerySet[Result]) -> Iterator[Row]:
        figures = list(
            results.values_list(*Key._fields, "last_day", "id", "lines_json", "only_lines")
        )
        # Any other account is supplied by its utility.
        retail = Enrollment.objects.filter(Q(supplier="retail") | ~Q(esco="")).values("account")
        stored = Enrollment.objects.filter(account__in=retail)
        enrollments = rows_by((enrollment.as_row() for enrollment in stored), "account")
        customers, rules = CustomerNames(row[0] for row in figures), all_rules()
        for subject, rule, first_day, last_day, number, lines_json, only_lines in figures:
            energy, names = rules[rule].customer_line, named_lines(only_lines)
            if not energy.endswith("_kwh"):
                continue
            lines = {
                line[0]: line[1]
                for line in orjson.loads(lines_json)
                if not names or (Line(*line).part, line[0]) in names
            }
            cells = (
                _supplier(rules[rule], Span.of_days(first_day, last_day), enrollments[subject]),
                customers.on(subject, last_day),
                self.known.numbers.current(subject),
                str(first_day),
                str(last_day),
                lines.get(energy.removesuffix("kwh") + "demand_kw", ""),
                lines.get(energy, ""),
                str(number),
            )
            yield dict(zip(self.columns, cells, strict=True))

    def items(self) -> list[Row]:
        return self._balances

    def rows(self, items: Iterable[Row]) -> Iterator[list[str]]:
        return (list(item.values()) for item in items)

    def totals(self) -> list[list[str]]:
        by_supplier = rows_by(self._balances, "supplier")
        return [
            [supplier, *(_total([row[name] for row in rows]) for name in self.numeric)]
            for supplier, rows in by_supplier.items()
        ]


def _supplier(rule: Rule, period: Span, enrollments: Sequence[Row]) -> str:
    """By each rule's last enrollment in the period. Any of them may name the retail supplier."""
    utility = UTILITIES.get(rule.leaf.utility, "")
    if not enrollments:
        return utility
    within = (row for row in enrollments if ENROLLMENTS.span_of(row).overlap(period))
    latest = {row["rule"]: row for row in sorted(within, key=ENROLLMENTS.span_of)}
    terms = sorted(latest.values(), key=lambda row: row["rule"] != rule.id)
    if named := [row["esco"] for row in terms if "esco" in row]:
        return named[0]
    is_retail = any(row.get("supplier") == "retail" for row in terms)
    return _UNNAMED if is_retail else utility


def _total(figures: Sequence[str]) -> str:
    return f"{sum(map(Decimal, figures)):f}" if all(figures) else ""
