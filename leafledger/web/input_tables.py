"""A list, and pages to add, edit, withdraw and trace a row, for every input table."""

import json
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.text import capfirst

from audit import ledger, trail
from audit.actors import Permission
from audit.models import Version
from audit.models.inputs import input_models
from audit.snapshots import Snapshot
from imports.actions import rows
from leafkit import book
from leafkit.book import Kind, Row, Table
from leafledger.common import links, wording
from leafledger.common.access import actor_of, known_results, link, requires, snapshot_of
from leafledger.common.history import History
from leafledger.common.links import anchor
from leafledger.forms.base import posted
from leafledger.forms.rows import RowForm, WithdrawalForm
from leafledger.web.actions.steps import change_page
from leafledger.web.parts.exports import respond
from leafledger.web.parts.row_lists import table_listing
from tariffs.models import PriceMonth

_BY_SLUG = {table.slug: table for table in book.BOOK_TABLES}


@requires(Permission.READ)
def tables(request: HttpRequest) -> HttpResponse:
    sections: dict[str, list[dict[str, Any]]] = {name: [] for name in book.SECTIONS}
    for table in book.BOOK_TABLES:
        model = input_models().get(table.name)
        count = model.objects.count() if model else len(Snapshot(ledger.head_seq()).rows(table))
        entry = {"table": table, "count": count}
        sections.setdefault(table.section, []).append(entry)
    context = {
        "title": "Input tables",
        "sections": sections,
        "price_section": book.OF_MARKET,
        "price_months": PriceMonth.objects.count(),
    }
    return render(request, "records/tables.html", context)


@requires(Permission.READ)
def table_page(request: HttpRequest, slug: str) -> HttpResponseBase:
    table = _table(slug)
    context = _about(table) | {"list": table_listing(request, table)}
    return respond(request, "records/table.html", context)


@requires(Permission.READ)
def table_history(request: HttpRequest, slug: str) -> HttpResponse:
    table = _table(slug)
    history = History(request, Version.objects.filter(table=table.name))
    return render(request, "records/table.html", _about(table) | {"history": history})


@requires(Permission.READ)
def row(request: HttpRequest, slug: str) -> HttpResponse:
    table = _table(slug)
    key = _key(request, table)
    versions = trail.history(table.name, key)
    if not (last := versions.last()):
        raise Http404
    if table in (book.ALLOCATIONS, book.AWARDS):
        # Moving a first day changes the row's key, so all rows of that name share one history.
        versions = Version.objects.filter(table=table.name, lead=last.lead)
    current, numbers = rows.find(snapshot_of(request), table, key), known_results(request).numbers
    named = numbers.as_shown(table, last.after or last.before or {})
    shown = numbers.as_shown(table, current or {})
    context = _about(table) | {
        "title": capfirst(wording.name_of(table, named)),
        "key": key,
        "row": shown,
        "copy": links.to("add_row", slug, **shown),
        "facts": [
            (column.title, _fact(request, column, shown.get(column.name, "")))
            for column in wording.columns_of(table)
        ],
        "history": History(request, versions),
    }
    return render(request, "records/row.html", context)


@requires(Permission.EDIT)
def add_row(request: HttpRequest, slug: str) -> HttpResponse:
    table = _editable(request, slug)
    initial = {name: value for name, value in request.GET.dict().items() if name in table.column}
    form = RowForm(posted(request), table=table, initial=initial)
    form.title, form.intro = f"Add {table.noun}", table.about
    return change_page(request, form, _crumbs(table))


@requires(Permission.EDIT)
def edit_row(request: HttpRequest, slug: str) -> HttpResponse:
    table = _editable(request, slug)
    form = RowForm(posted(request), table=table, old=_current(request, table))
    form.title = f"Correct {table.noun}"
    form.intro = "A correction holds for all of the record's days. The old version is kept."
    return change_page(request, form, _crumbs(table))


@requires(Permission.EDIT)
def withdraw_row(request: HttpRequest, slug: str) -> HttpResponse:
    table = _editable(request, slug)
    form = WithdrawalForm(request.POST, table=table, stored=[_current(request, table)])
    form.title = f"Withdraw {table.noun}"
    form.intro = "For a record that should never have been on file. It stays in the history."
    return change_page(request, form, _crumbs(table))


def _editable(request: HttpRequest, slug: str) -> Table:
    table = _table(slug)
    if table.for_admins:
        actor_of(request).require(Permission.MANAGE)
    return table


def _table(slug: str) -> Table:
    if slug not in _BY_SLUG:
        raise Http404
    return _BY_SLUG[slug]


def _about(table: Table) -> dict[str, Any]:
    return {"title": table.title, "about": table, "slug": table.slug}


def _crumbs(table: Table) -> list[tuple[str, str]]:
    address = links.to("table", table.slug)
    return [("Input tables", links.to("tables")), (table.title, address)]


def _key(request: HttpRequest, table: Table) -> str:
    try:
        parts = json.loads(request.GET.get("key", "")[:2000])
    except (ValueError, RecursionError):
        raise Http404 from None
    if not (isinstance(parts, list) and len(parts) == len(table.key)):
        raise Http404
    return table.key_of(dict(zip(table.key, map(ledger.storable, map(str, parts)), strict=True)))


def _current(request: HttpRequest, table: Table) -> Row:
    if stored := rows.find(Snapshot(ledger.head_seq()), table, _key(request, table)):
        return stored
    raise Http404


def _fact(request: HttpRequest, column: book.Column, value: str) -> str:
    if value and column.kind in (Kind.ACCOUNT, Kind.METER):
        noun = column.kind.value
        return anchor(link(request, f"records:{noun}", **{noun: value}), value)
    return wording.label_of(column, value)
