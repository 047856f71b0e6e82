"""The portfolio as a report: a row for each allocation, with its use in each month."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import F

from accounts.customers import customers
from accounts.models import AccountDetail
from audit.memo import cached_until_written
from audit.models import Version
from billing.computing import planning
from billing.issued.settlement_entries import figure
from billing.queries.report import CUSTOMER, HOLDER, PROGRAM, Filter, Report
from billing.queries.results import KnownResults
from billing.worklist.portfolio import UNDER_USED_MONTHS, UNDER_USED_PERCENT, Holding, portfolio
from leafkit.book import PROGRAMS

ENDING_DAYS = 180
_SHOWN = {
    "": "Not ended",
    "under-used": "Under-used",
    "ending": "About to end",
    "ended": "Ended",
    "all": "All",
}
_NAMES = ("allocation", "account", "customer", "program", "status", "first_day", "last_day")


@cached_until_written(Version)
def _customers(today: date) -> dict[str, str]:
    """By account. Before its first details begin, an account goes by those."""
    details = AccountDetail.objects.order_by(F("first_day").asc(nulls_first=True))
    holders: dict[str, str] = {}
    for ref, first_day, customer in details.values_list("account", "first_day", "customer"):
        if ref not in holders or first_day <= today:
            holders[ref] = customer
    return holders


class _Item(dict[str, Any]):
    """Under a month it has the percentage used, which is worked out only if it is asked for."""

    def __missing__(self, month: str) -> int | None:
        if not month[:4].isdigit():
            raise KeyError(month)
        return self["holding"].percent_used(month)


class Allocations(Report):
    name = "allocations"
    filters = (
        HOLDER,
        CUSTOMER,
        PROGRAM,
        Filter("show", "choice", "By default, those that have not ended.", choices=_SHOWN.copy),
        Filter(
            "below",
            "number",
            f"The percentage below which one is under-used. By default {UNDER_USED_PERCENT}.",
            "Under-used below (%)",
            limits=(1, 100),
        ),
    )
    total_columns = ("program", "kw", "allocations")

    def __init__(self, asked: Mapping[str, Any], known: KnownResults | None = None) -> None:
        super().__init__(asked, known)
        self.today, self.limit = planning.today(), self.given.get("below", UNDER_USED_PERCENT)
        whole = portfolio(self.today)
        self.months = whole.months
        self.numeric = ["kw", *(f"used_kw {month}" for month in self.months)]
        self.columns = [*_NAMES, *self.numeric]
        self._ending_by = str(self.today + timedelta(ENDING_DAYS))
        holders, number = _customers(self.today), self.known.numbers.current
        self.all_items = [
            self._item(holding, number(ref := holding.row["account"]), holders[ref])
            for holding in whole.holdings
        ]

    def _is_under_used(self, holding: Holding) -> bool:
        is_low = False
        for share in map(holding.percent_used, self.months[-UNDER_USED_MONTHS:]):
            if share is not None:
                if share >= self.limit:
                    return False
                is_low = True
        return is_low

    def _item(self, holding: Holding, number: str, customer: str) -> dict[str, Any]:
        kinds = ["all", "ended" if holding.status == "ended" else ""]
        if "" in kinds and self._is_under_used(holding):
            kinds.append("under-used")
        if "" in kinds and "" < holding.last_day <= self._ending_by:
            kinds.append("ending")
        return _Item(
            holding.row,
            holding=holding,
            account=number,
            customer=customer,
            kw=Decimal(holding.row["kw"]),
            status=holding.status,
            first_day=holding.first_day,
            last_day=holding.last_day,
            limit=self.limit,
            kinds=kinds,
        )

    def items(self) -> list[dict[str, Any]]:
        return self._chosen

    @cached_property
    def _chosen(self) -> list[dict[str, Any]]:
        keys = customers().find(self.given["customer"]) if "customer" in self.given else []
        return [
            item
            for item in self.all_items
            if self.given.get("show", "") in item["kinds"]
            and self.given.get("program") in (None, item["program"])
            and self.mentions(item["account"], item["allocation"], item["customer"])
            and ("customer" not in self.given or item["customer"] in keys)
        ]

    def rows(self, items: Iterable[dict[str, Any]]) -> Iterator[list[str]]:
        for item in items:
            use = item["holding"].use
            used = [figure(use[month][0]) if month in use else "" for month in self.months]
            yield [*(item[name] for name in _NAMES), item["holding"].row["kw"], *used]

    def totals(self) -> list[list[str]]:
        """Of those in force."""
        in_force = [item for item in self.items() if item["status"] == "in force"]
        sizes = {
            program: [item["kw"] for item in in_force if item["program"] == program]
            for program in PROGRAMS
        }
        return [
            [program, f"{sum(kws, Decimal(0)):f}", str(len(kws))] for program, kws in sizes.items()
        ]
