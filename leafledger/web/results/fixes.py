"""Where each blocked result is mended."""

from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse

from billing.computing.lacks import lack_of
from leafkit import book
from leafkit.errors import Lack, Reason
from leafkit.spans import month_of
from leafledger.web.results.result_list import Shown

# By table: the link's words, and the tab of the account's page that shows it.
_ON_ACCOUNT = {
    book.ACCOUNTS.name: ("Open the account", ""),
    book.METERS.name: ("Open meters", "meters"),
    book.ENROLLMENTS.name: ("Open enrollments", "enrollments"),
    book.PERIODS.name: ("Open periods", "periods"),
    book.ALLOCATIONS.name: ("Open allocations", "allocations"),
}
# For a rule that names no record: the table that a reason most often stands for.
_BY_REASON: dict[str, book.Table] = {
    Reason.NO_REVISION: book.REVISIONS,
    Reason.MISSING_READINGS: book.METERS,
    Reason.NEGATIVE_READINGS: book.METERS,
    Reason.INTERVAL_TOO_COARSE: book.METERS,
    Reason.MISSING_PRICES: book.PRICES,
    Reason.MISSING_STATEMENT: book.STATEMENTS,
    Reason.MISSING_ALLOCATION: book.ALLOCATIONS,
    Reason.MISSING_HISTORY: book.PERIODS,
    Reason.MISSING_CAPACITY: book.TAGS,
}


class Fix(NamedTuple):
    label: str
    url: str


def _to(label: str, route: str, *args: str, **query: str) -> Fix:
    return Fix(label, reverse(route, args=args) + (f"?{urlencode(query)}" if query else ""))


def fixes_of(rows: Sequence[Shown]) -> dict[int, Fix]:
    """By result id, for those that are blocked."""
    return {row.result.id: fix for row in rows if row.result.reason and (fix := _fix(row))}


def _fix(row: Shown) -> Fix | None:
    result = row.result
    if result.reason == Reason.UPSTREAM_BLOCKED:
        return _to("See what else is blocked", "results", state="blocked")
    lack = lack_of(result) or Lack(_BY_REASON.get(result.reason, book.ACCOUNTS).name, "")
    table = book.TABLES.get(lack.table)
    if table is book.READINGS:
        month = lack.day[:7] or month_of(result.first_day)
        return _to("Fix the readings", "records:meter", meter=lack.key, month=month)
    if table is book.PRICES:
        return _to("Open prices", "records:prices")
    if table is book.REVISIONS:
        return _to("Open the leaf", "leaf", result.leaf)
    if table is book.TAGS:
        return _to("Add a capacity tag", "records:add_row", "tags", account=row.account)
    if lack.table in _ON_ACCOUNT:
        label, tab = _ON_ACCOUNT[lack.table]
        return _to(label, "records:account", account=row.account, tab=tab) if row.customer else None
    if table and table in book.BOOK_TABLES:
        return _to(f"Open {table.name}", "records:table", table.slug)
    return None
