"""The to-do list as a table, with a row for each result, file or meter affected."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from accounts.customers import customers
from accounts.models import Award, MeterService
from billing.computing import planning
from billing.queries.report import CUSTOMER, Filter, Report
from billing.worklist.items import Item, ItemKind, Row
from billing.worklist.listing import open_items
from leafkit.spans import NEW_YORK


def _kinds() -> dict[str, str]:
    return {"": "All kinds"} | {kind.value: kind.label for kind in ItemKind}


class Todo(Report):
    name = "todo"
    filters = (
        Filter("kind", "choice", "What kind of item.", choices=_kinds),
        Filter("owner", "text", "The user who has it."),
        CUSTOMER,
    )
    columns = (
        *("kind", "subject", "rule", "first_day", "last_day"),
        *("message", "owner", "since", "key"),
    )

    def items(self) -> list[Item]:
        wanted = [pair for pair in self.given.items() if pair[0] != CUSTOMER.name]
        items = self._of_customer(open_items()) if CUSTOMER.name in self.given else open_items()
        return [item for item in items if all(getattr(item, key) == value for key, value in wanted)]

    def _of_customer(self, items: list[Item]) -> list[Item]:
        """With only the rows that are about its accounts, their meters or its awards."""
        keys, today = customers().find(self.given[CUSTOMER.name]), planning.today()
        awards = set(Award.objects.filter(customer__in=keys).values_list("award", flat=True))
        meters = dict(MeterService.objects.order_by("first_day").values_list("meter", "account"))

        def is_theirs(item: Item, row: Row) -> bool:
            if item.kind is ItemKind.LATE_METER:
                return self.is_customers(meters.get(row.subject, ""), today)
            if item.kind is ItemKind.ENDING and not row.account:
                return row.subject in awards
            return not row.file_id and self.is_customers(row.subject, row.last_day or today)

        theirs = ((item, [row for row in item.rows if is_theirs(item, row)]) for item in items)
        return [replace(item, rows=rows) for item, rows in theirs if rows]

    def rows(self, items: Iterable[Item]) -> Iterator[Sequence[str]]:
        for item in items:
            for row in item.rows:
                days = (str(row.first_day or ""), str(row.last_day or ""))
                message = " ".join(row.message.splitlines())
                since = row.since.astimezone(NEW_YORK).isoformat(timespec="seconds")
                about = (item.kind.value, row.name, row.rule, *days)
                yield (*about, message, item.owner, since, item.id)
