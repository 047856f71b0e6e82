"""The estimate of savings, with a row for each allocation and period in effect."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from django.db.models import QuerySet

from billing.models import Standing
from billing.queries.period_filter import of_customer
from billing.queries.report import ACCOUNT, CUSTOMER, Filter, Report
from billing.queries.result_list import MONTH
from billing.savings import Saving, savings_of, site_totals, totals_of, with_savings
from leafkit.spans import Span


class Savings(Report):
    name = "savings"
    filters = (
        CUSTOMER,
        ACCOUNT,
        Filter("allocation", "text", "An allocation's name."),
        MONTH,
        Filter("year", "number", "The year of the period's last day.", limits=(1970, 2199)),
    )
    numeric = ("kw", "kwh", "nypa_cost", "avoided_cost", "saving")
    columns = ("customer", "account", "allocation", "first_day", "last_day", *numeric)
    total_columns = ("period", *numeric[1:])

    @property
    def is_of_all_accounts(self) -> bool:
        return self.given.keys() <= {"month", "year"}

    def periods(self) -> QuerySet[Standing]:
        given = self.given
        periods = Standing.objects.filter(of_customer(given.get("customer", ""), "record__"))
        if "account" in given:
            periods = periods.filter(subject=self.known.numbers.ref(given["account"]))
        if "month" in given:
            month = Span.of_month(given["month"])
            periods = periods.filter(record__last_day__range=(month.first_day, month.last_day))
        if "year" in given:
            periods = periods.filter(record__last_day__year=given["year"])
        return with_savings(periods)

    @cached_property
    def _savings(self) -> list[Saving]:
        wanted = self.given.get("allocation")
        return [each for each in savings_of(self.periods()) if wanted in (None, each.allocation)]

    def items(self) -> list[Saving]:
        return self._savings

    def rows(self, items: Iterable[Saving]) -> Iterator[list[str]]:
        for item in items:
            names = [item.customer, self.known.numbers.current(item.account), item.allocation]
            yield [*names, str(item.first_day), str(item.last_day), *item.figures.values()]

    def totals(self) -> list[list[str]]:
        """Of each month, then each year, then `all`."""
        of_site = self.is_of_all_accounts
        totals = site_totals(self._is_wanted) if of_site else totals_of(self._savings)
        order = sorted(totals, key=lambda period: (-len(period), period))
        return [[period, *totals[period].values()] for period in order]

    def _is_wanted(self, month: str) -> bool:
        year = int(month[:4])
        return (self.given.get("month", month), self.given.get("year", year)) == (month, year)
