"""A capability year's responsibilities."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from billing.computing import planning
from billing.computing.capacity_year import CapacityState, CapacityYear, Responsibility, shown_kw
from billing.queries.report import ACCOUNT, Filter, Report
from billing.worklist.calendar_items import round_year

YEARS = (1971, 2198)


def _states() -> dict[str, str]:
    return {"": "All"} | {state.value: state.capitalize() for state in CapacityState}


class Capacity(Report):
    name = "capacity"
    filters = (
        Filter(
            "year",
            "number",
            "The year in which it starts, on 1 May. From March, the default is the coming one.",
            "Capability year",
            limits=YEARS,
        ),
        ACCOUNT,
        Filter("state", "choice", "How far it has come.", choices=_states),
    )
    columns = (
        *("account", "customer", "kw", "source", "last_year_kw", "state"),
        *("change_kw", "note"),
    )
    numeric = ("kw", "last_year_kw", "change_kw")

    @cached_property
    def year(self) -> CapacityYear:
        return CapacityYear(self.given.get("year") or round_year(planning.today()))

    def items(self) -> list[Responsibility]:
        account = self.given.get(ACCOUNT.name)
        compared = self.year.compared([self.year.numbers.ref(account)] if account else None)
        return [each for each in compared if self.given.get("state", each.state) == each.state]

    def rows(self, items: Iterable[Responsibility]) -> Iterator[list[str]]:
        for each in items:
            kw, last, change = map(shown_kw, (each.kw, each.last_year_kw, each.change))
            names = [each.account, each.customer]
            yield [*names, kw, each.basis, last, each.state.value, change, each.note]
