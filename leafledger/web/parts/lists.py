"""The one way to show a list: filtered, sorted, paged and exported, with its state in the URL.

    class MeterFilters(Filters):
        account = forms.CharField()

    class MeterTable(Table):
        meter = tables.Column(linkify=leading_to("records:meter", meter="number"))
        kw = NumberColumn("Peak kW")

    filters = MeterFilters(request)
    meters = Meter.objects.filter(...filters.values["account"]...)
    listing = Listing(request, "meters", MeterTable, meters, filters=filters)
    return respond(request, "list.html", {"title": "Meters", "list": listing})

`list.html` is a whole page, with the blocks `actions`, `before_list` and `after_list`. Within
another page use `{% include "parts/list.html" with list=... %}`. A second list on one page takes
a `prefix`, as its filters do. Rows are a queryset or a list.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal, InvalidOperation
from functools import cached_property, partial
from html import unescape
from math import inf
from typing import Any

import django_tables2 as tables
from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import FloatField, QuerySet
from django.db.models.functions import Cast
from django.http import HttpRequest
from django.utils.html import format_html_join, strip_tags
from django.utils.safestring import SafeString

from audit import bulk
from billing.records.lines import Catalogue
from leafkit import words
from leafkit.errors import Refused
from leafkit.spans import NEW_YORK, clock
from leafkit.words import DayHeading, TimeHeading
from leafledger.common import text
from leafledger.common.access import link
from leafledger.common.links import anchor
from leafledger.forms.base import Form
from leafledger.web.parts.exports import Exportable, Sheet
from tariffs.rules import rule_title

PAGE_ROWS = 50
_COUNTED_ROWS = 20_000
# A column's `attrs`.
NUMBER = {"cell": {"class": "number"}}
NOWRAP = {"cell": {"class": "nowrap"}}
PROSE = {"td": {"class": "prose"}}


class Filters(Form):
    """Bound to the query string. No field is required, and a bad one empties the list."""

    def __init__(
        self, request: HttpRequest, prefix: str = "", *, defaults: dict[str, Any] | None = None
    ) -> None:
        super().__init__((defaults or {}) | request.GET.dict(), prefix=prefix or None)
        for field in self.fields.values():
            field.required = False

    @cached_property
    def values(self) -> dict[str, Any]:
        """By field, with a blank for any that is absent or bad."""
        self.is_valid()
        blanks = {name: field.to_python(None) for name, field in self.fields.items()}
        return blanks | self.cleaned_data

    def require_valid(self) -> None:
        if not self.is_valid():
            faults = [f"{field.label}: {field.errors[0]}" for field in self if field.errors]
            raise Refused(" ".join([*faults, *map(str, self.non_field_errors())]))

    @property
    def narrows(self) -> bool:
        return any(self.data.get(self.add_prefix(name)) for name in self.fields)


class Comparison(Filters):
    """Two of a thing's numbers. By default, `number` or the last, with the one before it."""

    def __init__(
        self, request: HttpRequest, noun: str, numbers: list[int], number: int | None = None
    ) -> None:
        place = max(numbers.index(number), 1) if number in numbers else -1
        super().__init__(request, defaults={"before": numbers[place - 1], "after": numbers[place]})
        choices = [(number, number) for number in numbers]
        for name, label in (("before", f"Compare {noun}"), ("after", f"with {noun}")):
            self.fields[name] = forms.TypedChoiceField(label=label, choices=choices, coerce=int)

    @property
    def pair(self) -> tuple[Any, Any]:
        return self.values["before"], self.values["after"]


class Table(tables.Table):
    """`self.request` is the request. A cell with markup exports as its text, or as `value_NAME`."""

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue()


class Column(tables.Column):
    """A subclass renders its value for people. It exports as it is stored."""

    style: dict[str, Any] = {}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"attrs": self.style} | options)

    def value(self, value: Any) -> str:
        return str(value)


class NumberColumn(Column):
    """Aligned, with separators. It sorts as a number, even where rows hold it as text."""

    style = NUMBER

    def render(self, value: object) -> str:
        return words.number(value)

    def value(self, value: object) -> str:
        return words.number(value).replace(",", "")


class FigureColumn(NumberColumn):
    """For rows that have a `unit`, shown by a UnitColumn."""

    def render(self, value: object, record: Any = None) -> str:
        return words.figure(value, tables.A("unit").resolve(record))


class ChangeColumn(NumberColumn):
    def render(self, value: object, record: Any = None) -> str:
        return words.signed_figure(value, tables.A("unit").resolve(record))


class UnitColumn(Column):
    def __init__(self) -> None:
        super().__init__(orderable=False, default="", attrs={"cell": {"class": "unit"}})

    def render(self, value: str) -> str:
        return words.suffix(value)


class LabelledColumn(Column):
    def render(self, value: object) -> str:
        return text.labelled(value)


class BadgeColumn(Column):
    def render(self, value: object) -> str:
        return text.badge(value)


class StateColumn(tables.Column):
    """A badge that exports as it reads."""

    def render(self, value: object) -> str:
        return text.badge(value)


class RuleColumn(tables.Column):
    def render(self, value: str) -> str:
        return rule_title(value)


class AccountColumn(Column):
    """Of current numbers."""

    style = NOWRAP

    def render(self, value: object, table: Any = None) -> str:
        return anchor(link(table.request, "records:account", account=value), value)


class MeterColumn(AccountColumn):
    def render(self, value: object, table: Any = None) -> str:
        return anchor(link(table.request, "records:meter", meter=value), value)


class DayColumn(Column):
    """Of dates, or of months, days and moments as they are stored. Both sort by time."""

    style = NOWRAP

    def render(self, value: Any) -> str:
        return text.when(value)


class TimeColumn(DayColumn):
    def render(self, value: Any) -> str:
        return text.clock(value)

    def value(self, value: datetime | int) -> str:
        return (clock(value) if isinstance(value, int) else value.astimezone(NEW_YORK)).isoformat()


class PeriodColumn(Column):
    """For rows that have a `first_day` and a `last_day`."""

    style = NOWRAP

    def __init__(self, heading: str = "Period", **options: Any) -> None:
        super().__init__(heading, accessor="first_day", **options)

    def render(self, value: Any, record: Any = None) -> str:
        return text.days(value, tables.A("last_day").resolve(record))

    def value(self, value: Any, record: Any = None) -> str:
        return f"{value} to {tables.A('last_day').resolve(record)}"


def leading_to(route: str, *parts: str, **query: str) -> Callable[..., str | None]:
    """A column's `linkify`. Each argument names a value of the row. A blank part gives no link."""

    def address(record: Any, table: Table) -> str | None:
        path = [tables.A(name).resolve(record) for name in parts]
        asked = {key: tables.A(name).resolve(record) for key, name in query.items()}
        return link(table.request, route, *path, **asked) if all(path) else None

    return address


class _Paginator(Paginator):
    """Counts only so far beyond the page asked for, since counting all would take longest."""

    def __init__(self, rows: Any, per_page: int, asked: str) -> None:
        super().__init__(rows, per_page)
        page = int(asked) if re.fullmatch("[1-9][0-9]{0,8}", asked) else 1
        self._most = (page * per_page // _COUNTED_ROWS + 1) * _COUNTED_ROWS

    @cached_property
    def _counted(self) -> int:
        rows: Any = self.object_list
        if not isinstance(rows, QuerySet):
            return len(rows)
        return rows.order_by()[: self._most + 1].count()

    @property
    def has_more(self) -> bool:
        return isinstance(self.object_list, QuerySet) and self._counted > self._most

    @property
    def count(self) -> int:
        return self._most if self.has_more else self._counted


class Listing(Exportable):
    """`prepare` gets a page of rows and gives those to show, so it can fetch for all at once.

    `export` gets the sorted rows and gives a Sheet, where the table's own columns will not do.
    A list is not `sortable` where only the page that is shown is worked out.
    """

    def __init__(
        self,
        request: HttpRequest,
        name: str,
        table: type[Table],
        rows: QuerySet[Any] | Iterable[Any],
        *,
        filters: Filters | None = None,
        prepare: Callable[[list[Any]], Sequence[Any]] = list,
        export: Callable[[Any], Sheet] | None = None,
        empty: str = "Nothing here yet.",
        prefix: str = "",
        exclude: Sequence[str] = (),
        per_page: int = PAGE_ROWS,
        sortable: bool = True,
    ) -> None:
        self.request, self.name, self.filters, self.empty = request, name, filters, empty
        self.sort_key, self.page_key = (
            f"{prefix}-{key}" if prefix else key for key in ("sort", "page")
        )
        self._kind, self._prepare, self._export = table, prepare, export
        self._exclude, self._per_page, self._sortable = exclude, per_page, sortable
        self._unsorted = [] if filters and not filters.is_valid() else rows
        self.sort = request.GET.get(self.sort_key, "")

    def _table(self, rows: Any, **options: Any) -> Table:
        table = self._kind(rows, exclude=self._exclude, orderable=self._sortable, **options)
        table.request = self.request
        return table

    @cached_property
    def rows(self) -> Any:
        """All of them, in the order asked for."""
        rows = self._unsorted
        table = self._table(rows if isinstance(rows, QuerySet) else list(rows))
        name = self.sort.removeprefix("-")
        if name not in table.columns or not table.columns[name].orderable:
            return table.data.data
        is_number = isinstance(table.columns[name].column, NumberColumn)
        if is_number and not isinstance(rows, QuerySet):
            cell = partial(tables.A(table.columns[name].order_by[0].bare).resolve, quiet=True)
            return sorted(table.data, key=lambda row: _size(cell(row)), reverse=name != self.sort)
        table.order_by = self.sort
        rows = table.data.data
        if not isinstance(rows, QuerySet):
            return rows
        order: list[Any] = list(rows.query.order_by)
        if is_number:
            order = list(map(_as_number, order))
        # Ties fall in a fixed order, or a row could show on two pages and another on none.
        return rows.order_by(*order, *([] if rows.query.values_select else ["pk"]))

    @cached_property
    def page(self) -> Page[Any]:
        asked = self.request.GET.get(self.page_key, "")
        return _Paginator(self.rows, self._per_page, asked).get_page(asked)

    @cached_property
    def table(self) -> Table:
        return self._table(list(self._prepare(list(self.page))), order_by=())

    def headings(self) -> Iterator[dict[str, Any]]:
        for column in self.table.columns:
            order = {column.name: "ascending", f"-{column.name}": "descending"}.get(self.sort, "")
            sort = f"-{column.name}" if order == "ascending" else column.name
            address = self.address({self.sort_key: sort, self.page_key: None})
            yield {"column": column, "order": order, "address": address}

    def body(self) -> SafeString:
        """Formed here, since a template takes several times as long over each cell."""
        columns = [(column.name, column.attrs["td"].as_html()) for column in self.table.columns]

        def cells(row: Any) -> SafeString:
            pairs = ((attrs, row.get_cell(name)) for name, attrs in columns)
            return format_html_join("", "<td {}>{}</td>", pairs)

        return format_html_join("\n", "<tr>{}</tr>", ([cells(row)] for row in self.table.rows))

    def page_links(self) -> Iterator[tuple[object, str]]:
        pages = self.page.paginator.get_elided_page_range(
            self.page.number, on_each_side=2, on_ends=1
        )
        for number in pages:
            yield number, self.address({self.page_key: number}) if isinstance(number, int) else ""

    def address(self, changes: dict[str, Any]) -> str:
        query = self.request.GET.copy()
        for key, value in changes.items():
            query.pop(key, None)
            if value is not None:
                query[key] = str(value)
        return f"{self.request.path}?{query.urlencode()}"

    @property
    def _filter_keys(self) -> list[str]:
        return [self.page_key, *(field.html_name for field in self.filters or ())]

    def other_query(self) -> list[tuple[str, str]]:
        """What the filter form must carry along, such as the sort and the account of the page."""
        return [
            pair for pair in self.request.GET.dict().items() if pair[0] not in self._filter_keys
        ]

    def unfiltered(self) -> str:
        return self.address(dict.fromkeys(self._filter_keys))

    def sheet(self) -> Sheet:
        if self.filters:
            self.filters.require_valid()
        if self._export:
            return self._export(self.rows)
        columns = [c for c in self._table([]).columns if not c.column.exclude_from_export]
        numeric = [str(c.header) for c in columns if isinstance(c.column, NumberColumn)]
        names = [column.name for column in columns]
        return Sheet(list(map(_heading, columns)), self._cells(names), numeric)

    def _cells(self, names: list[str]) -> Iterator[list[str]]:
        rows = self.rows.iterator(2000) if isinstance(self.rows, QuerySet) else self.rows
        for chunk in bulk.chunks(rows):
            for row in self._table(list(self._prepare(chunk)), order_by=()).rows:
                yield [_plain(row.get_cell_value(name)) for name in names]


def _heading(bound: Any) -> str:
    if isinstance(bound.column, DayColumn):
        return (TimeHeading if isinstance(bound.column, TimeColumn) else DayHeading)(bound.header)
    return str(bound.header)


def _size(cell: Any) -> Any:
    """A cell that holds no number sorts below all that do."""
    if isinstance(cell, str):
        with suppress(InvalidOperation):
            if (number := Decimal(cell)).is_finite():
                return number
    return -inf if cell is None or isinstance(cell, str) else cell


def _as_number(term: Any) -> Any:
    if not isinstance(term, str):
        return term
    number = Cast(term.removeprefix("-"), FloatField())
    return number.desc(nulls_last=True) if term.startswith("-") else number.asc(nulls_last=True)


def _plain(cell: object) -> str:
    if isinstance(cell, SafeString):
        return unescape(strip_tags(cell)).strip()
    return "" if cell is None else str(cell)
