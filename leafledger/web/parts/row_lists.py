"""Any input table's rows as a list: all of them, or one account's or meter's."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html

from audit import bulk
from audit.models.inputs import input_models
from leafkit import book
from leafkit.book import Column, Kind, Row
from leafkit.spans import Span
from leafledger.common import wording
from leafledger.common.access import known_results, link, snapshot_of
from leafledger.forms.fields import DayField
from leafledger.web.parts import lists
from leafledger.web.parts.exports import Sheet
from leafledger.web.parts.lists import Filters, Listing

_SEARCHED = (Kind.TEXT, Kind.ACCOUNT, Kind.METER, Kind.MONTH)


class NamedColumn(tables.Column):
    """Shows a cell of an input table as people read it, and a choice by its name."""

    def __init__(self, column: Column, *args: Any, **options: Any) -> None:
        is_short = column.choices or column.kind in wording.TIMES
        options.setdefault("attrs", lists.NOWRAP if is_short else {"td": {"class": "words"}})
        super().__init__(*args, **options)
        self.declared = column

    def render(self, value: Any) -> str:
        return wording.label_of(self.declared, _cell_text(value))


class _FigureColumn(NamedColumn, lists.NumberColumn):
    """Sorts as a number."""


def _column(column: Column) -> tables.Column:
    if column.kind in wording.FIGURES:
        return _FigureColumn(column, column.title, attrs=lists.NUMBER)
    if column.kind is Kind.ACCOUNT:
        return lists.AccountColumn(column.title)
    if column.kind is Kind.METER:
        return lists.MeterColumn(column.title)
    return NamedColumn(column, column.title)


@cache
def _table_of(source: book.Table) -> type[lists.Table]:
    def render_key(self: lists.Table, value: str, record: dict[str, Any]) -> str:
        address = link(self.request, "records:row", source.slug, key=value)
        name = wording.name_of(source, {name: _cell_text(record[name]) for name in source.key})
        return format_html('<a href="{}" aria-label="Open {}">Open</a>', address, name)

    members = {"key": tables.Column("Record", orderable=False), "render_key": render_key}
    members |= {column.name: _column(column) for column in wording.columns_of(source)}
    return type("RowTable", (lists.Table,), members)


@cache
def _filters_of(table: book.Table) -> type[Filters]:
    fields: dict[str, forms.Field] = {"q": forms.CharField(label="Search")}
    for column in table.columns:
        if (choices := wording.choices_of(column)) and column.name != "demand_minutes":
            offered = [("", "All"), *choices.items()]
            fields[column.name] = forms.ChoiceField(label=column.title, choices=offered)
    if table.last != table.first and not table.succession:
        fields["covering"] = DayField(label="In force on")
    return type("RowFilters", (Filters,), fields)


def table_listing(request: HttpRequest, table: book.Table) -> Listing:
    """The present comes from the database a page at a time, and the past from its versions."""
    filters = _filters_of(table)(request)
    chosen = {name: value for name, value in filters.values.items() if value}
    text, day = chosen.pop("q", ""), chosen.pop("covering", None)
    ref = known_results(request).numbers.ref(text)
    if known_results(request).is_past or table.name not in input_models():
        rows = [
            row
            for row in snapshot_of(request).rows(table)
            if chosen.items() <= row.items()
            and any(text.lower() in cell.lower() or cell == ref for cell in row.values())
            and (not day or table.span_of(row).overlap(Span.of_days(day, day)))
        ]
        return rows_listing(request, table, rows, filters=filters)
    # Tables that go by time show their latest rows first.
    by_time = table.column[table.key[0]].kind in (Kind.MONTH, Kind.INTEGER, Kind.DAY)
    order = [f"-{table.key[0]}", "key"] if by_time else ["key"]
    records = input_models()[table.name].objects.filter(**chosen).order_by(*order)
    if text:
        records = records.filter(_containing(table, text, ref))
    if day:
        records = records.filter(in_force_on(day))
    return _listing(request, table, records, filters=filters)


def in_force_on(day: date) -> Q:
    return Q(first_day__lte=day) & (Q(last_day=None) | Q(last_day__gte=day))


def _containing(table: book.Table, text: str, ref: str) -> Q:
    matching = Q(key__icontains=text)
    for column in wording.columns_of(table):
        if column.kind is Kind.ACCOUNT:
            matching |= Q(**{f"{column.name}__number__icontains": text}) | Q(**{column.name: ref})
        elif column.kind in _SEARCHED:
            related = input_models()[table.name]._meta.get_field(column.name).is_relation
            matching |= Q(**{f"{column.name}{'__pk' * related}__icontains": text})
    return matching


def rows_listing(
    request: HttpRequest, table: book.Table, rows: Iterable[Row], **options: Any
) -> Listing:
    """Latest first, where rows are dated."""
    ordered = sorted(sorted(rows, key=table.key_of), key=table.span_of, reverse=True)
    return _listing(request, table, [_record(request, table, row) for row in ordered], **options)


def _record(request: HttpRequest, table: book.Table, row: Row) -> dict[str, Any]:
    shown: dict[str, Any] = dict.fromkeys(table.column, "") | {"key": table.key_of(row)}
    for name, text in known_results(request).numbers.as_shown(table, row).items():
        shown[name] = Decimal(text) if table.column[name].kind in book.NUMERIC else text
    return shown


def _listing(
    request: HttpRequest, table: book.Table, rows: QuerySet[Any] | list[Any], **options: Any
) -> Listing:
    def prepare(page: list[Any]) -> Sequence[Any]:
        if isinstance(rows, list):
            return page
        return [_record(request, table, record.as_row()) for record in page]

    def export(ordered: Any) -> Sheet:
        """Under the book's own headings, so that it can be edited and imported again."""
        columns = wording.columns_of(table)
        records = ordered if isinstance(ordered, list) else ordered.iterator(2000)
        cells = (
            [_cell_text(record[column.name]) for column in columns]
            for chunk in bulk.chunks(records)
            for record in prepare(chunk)
        )
        numeric = [column.name for column in columns if column.kind in book.NUMERIC]
        return Sheet([column.name for column in columns], cells, numeric)

    options.setdefault("empty", "Nothing is on file.")
    kind = _table_of(table)
    return Listing(request, table.name, kind, rows, prepare=prepare, export=export, **options)


def _cell_text(value: Decimal | str) -> str:
    return value if isinstance(value, str) else format(value, "f")
