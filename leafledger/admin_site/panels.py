"""The tables of related things below a record."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.contrib.admin.utils import quote
from django.db.models import Model, QuerySet
from django.urls import reverse

from accounts.numbers import Numbers
from leafledger.common import links, wording
from leafledger.common.links import anchor


class Panel(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    whole_table: str = ""  # its address, where rows are added


def address_of(record: Model) -> str:
    name = f"admin:{record._meta.app_label}_{record._meta.model_name}_change"
    return reverse(name, args=[quote(record.pk)])


def list_of(model: type[Model], **query: object) -> str:
    route = f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist"
    return links.address(route, **query)


def rows_panel(title: str, records: QuerySet[Any], *without: str) -> Panel:
    """Rows of an input table, in the columns that any of them fills. Each links to its form."""
    table, numbers = records.model.table, Numbers.known_at()
    rows = {
        address_of(record): numbers.as_shown(table, record.as_row())
        for record in records.order_by("key")
    }
    filled = {name for row in rows.values() for name in row} - set(without)
    columns = [column for column in wording.columns_of(table) if column.name in filled]
    cells = []
    for address, row in rows.items():
        first, *rest = (wording.label_of(column, row.get(column.name, "")) for column in columns)
        cells.append([anchor(address, first or "(none)"), *rest])
    return Panel(title, [column.title for column in columns], cells, list_of(records.model))
