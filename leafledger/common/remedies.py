"""The page on which a blocked result, or an item of the to-do list, is mended."""

from datetime import date
from typing import NamedTuple

from billing.worklist.items import Item, ItemKind, Row
from leafkit import book
from leafkit.errors import InputRef, Reason
from leafkit.exceptions import BillException, ExceptionKind
from leafkit.spans import month_of
from leafledger.common import links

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
    Reason.MISSING_LOSS: book.ALLOCATIONS,
    Reason.MISSING_HISTORY: book.PERIODS,
    Reason.MISSING_CAPACITY: book.TAGS,
}
_OF_THE_ROUND = (ItemKind.CAPACITY_ROUND, ItemKind.CAPACITY_MOVED, ItemKind.CAPACITY_NOTICE)


class Fix(NamedTuple):
    label: str
    url: str


def _to(label: str, route: str, *parts: object, **query: object) -> Fix:
    return Fix(label, links.address(route, *parts, **query))


def fix_for(
    reason: str, missing: InputRef | None, account: str, leaf: str, first_day: date
) -> Fix | None:
    """`account` is blank for a statement."""
    if reason == Reason.UPSTREAM_BLOCKED:
        return _to("See what else is blocked", "results", state="blocked")
    missing = missing or InputRef(_BY_REASON.get(reason, book.ACCOUNTS).name, "")
    table = book.TABLES.get(missing.table)
    if table is book.READINGS:
        month = missing.day[:7] or month_of(first_day)
        return _to("Fix the readings", "records:meter", meter=missing.key, month=month)
    if table is book.PRICES:
        return _to("Open prices", "records:prices")
    if table is book.REVISIONS:
        return _to("Open the leaf", "leaf", leaf)
    if table is book.TAGS:
        return _to("Add a capacity tag", "records:add_row", "tags", account=account)
    if missing.table in _ON_ACCOUNT:
        label, tab = _ON_ACCOUNT[missing.table]
        return _to(label, "records:account", account=account, tab=tab) if account else None
    if table and table in book.BOOK_TABLES:
        return _to(f"Open {table.title or table.name}", "records:table", table.slug)
    return None


def _mend(exception: BillException, row: Row) -> Fix | None:
    if not (record := exception.record):
        return None
    match exception.kind:
        case ExceptionKind.SPIKE | ExceptionKind.METER_EXCHANGE if record.day:
            return _to("Fix the readings", "records:meter_day", meter=record.key, day=record.day)
        case ExceptionKind.ALLOCATION_CHANGED:
            return _to("Split the period", "records:action", "split-period", account=row.account)
        case ExceptionKind.CAPACITY_CHANGED:
            year, kw = exception.part.split()
            tag = {"account": row.account, "capability_year": year, "kw": kw}
            return _to("Keep it as the tag", "records:add_row", "tags", **tag)
    return fix_for("", record, row.account, row.leaf, row.first_day or date.min)


def remedy_of(item: Item) -> Fix:
    rows = item.rows
    if all(row.is_stale for row in rows):
        return _to("Inputs have changed: run", "close_list", "to-run")
    if item.kind is ItemKind.BLOCKED and rows[0].lack and rows[0].lack.table == book.PRICES.name:
        first = min(row.lack.day or str(row.first_day) for row in rows if row.lack)
        last = max(str(row.last_day) for row in rows)
        return _to("Fetch the prices", "records:fetch_prices", first_day=first, last_day=last)
    if item.kind in _OF_THE_ROUND:
        return _to("Open the round", "capacity", year=item.cause.key[0])
    if item.kind is ItemKind.WAITING and len(rows) > 1 and not item.cause.key:
        return _to("Review them", "queue")
    meters = {row.lack.key for row in rows if row.lack and row.lack.table == book.READINGS.name}
    if len(meters) > 1 or (item.kind is ItemKind.LATE_METER and len(rows) > 1):
        return _to("Upload the readings", "records:upload")
    if item.kind is ItemKind.NO_PERIOD and len(rows) > 1 and rows[0].account:
        return _to("Upload the periods", "records:upload")
    if item.kind in (ItemKind.REJECTED, ItemKind.REVOKED, ItemKind.BACK_BILL) and len(rows) > 1:
        return _to("See the results", "todo_item", item.id)
    return row_remedy(item, rows[0])


def other_remedy(item: Item) -> Fix | None:
    if item.kind is not ItemKind.ENDING:
        return None
    noun, name, last_day = item.cause.key
    action = "end-award" if noun == "award" else "withdraw-allocation"
    return _to("End service", "records:action", action, **{noun: name}, last_day=last_day)


def row_remedy(item: Item, row: Row) -> Fix:
    if item.cause.exception and (fix := _mend(item.cause.exception, row)):
        return fix
    match item.kind:
        case ItemKind.REFUSED_FILE:
            return _to("Resolve the file", "records:set_aside", row.file_id)
        case ItemKind.LATE_METER:
            month = row.first_day and month_of(row.first_day)
            return _to("Open the meter", "records:meter", meter=row.subject, month=month)
        case ItemKind.NO_PERIOD if row.account:
            return _to("Open periods", "records:account", account=row.account, tab="periods")
        case ItemKind.NO_PERIOD:
            return _to("Add read days", "records:table", book.CYCLES.slug)
        case ItemKind.ENDING:
            noun, name, _ = item.cause.key
            return _to("Renew", "records:action", f"renew-{noun}", **{noun: name})
        case ItemKind.UNDER_USED:
            return _to(
                "Reduce", "records:action", "change-allocation", allocation=item.cause.key[0]
            )
        case kind if kind in _OF_THE_ROUND:
            year = item.cause.key[0]
            return _to("Open the working", "capacity_account", year=year, account=row.account)
        case ItemKind.PEAK_HOUR:
            return _to("Enter the peak hour", "records:add_row", book.PEAKS.slug, year=row.subject)
        case ItemKind.STATEMENT:
            return _to("Open the statement", "statements", month=item.cause.key[0])
        case ItemKind.CLEAN_ENERGY:
            return _to(
                "Enter the filing", "records:add_row", book.CLEAN_ENERGY.slug, year=row.subject
            )
        case ItemKind.PAUSED:
            return _to("Resume", "resume")
        case ItemKind.LOST_INPUTS:
            return _to("Load the inputs again", "resume")
        case ItemKind.UNSENT | ItemKind.UNDELIVERED:
            return _to("Open bill files", "bill_files")
        case ItemKind.WAITING if item.cause.key:
            return _to("Open holds", "holds")
        case ItemKind.BLOCKED if row.first_day:
            reason = item.cause.key[0]
            if fix := fix_for(reason, row.lack, row.account, row.leaf, row.first_day):
                return fix
    label = (
        "Review it" if item.kind in (ItemKind.EXCEPTION, ItemKind.WAITING) else "Open the result"
    )
    return _to(label, "result", row.result_id)
