"""Gathers the list, and gives its items their owners and notes."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from itertools import chain
from typing import Any

from django.conf import settings

from accounts.numbers import Numbers
from audit import ledger
from audit.actors import Actor, Permission
from audit.memo import Memo
from audit.models import Event, User
from billing.computing import planning
from billing.exceptions import causes
from billing.issued.recovered_bills import inputs_loaded_at
from billing.issued.sent import feed_only_cursor
from billing.worklist.allocation_items import allocation_items
from billing.worklist.calendar_items import calendar_items
from billing.worklist.handoff_items import stoppages, unsent
from billing.worklist.input_items import (
    given_up_days,
    late_meters,
    quarantined_files,
    without_periods,
)
from billing.worklist.items import Cause, Item, Note, Row, grouped
from billing.worklist.result_items import (
    cancelled_revisions,
    exception_rows,
    open_exceptions,
    open_results,
    stale_results,
)
from leafkit.errors import Code, Refused

ASSIGNED, NOTED = "todo.assigned", "todo.noted"
LONGEST_NOTE = ledger.LONGEST_REMARK
_MOST_REMEMBERED = 200
_of_the_record = Memo[list[tuple[Cause, Row]]]()


def open_items(today: date | None = None) -> list[Item]:
    day = today or planning.today()

    def gather() -> list[tuple[Cause, Row]]:
        numbers = Numbers.known_at()
        affected = [
            *open_exceptions(numbers),
            *cancelled_revisions(),
            *open_results(day, numbers),
            *late_meters(day, numbers),
            *without_periods(day, numbers),
            *given_up_days(day, numbers),
            *unsent(numbers),
            *allocation_items(day, numbers),
            *calendar_items(day),
        ]
        return [*affected, *stale_results([row.result_id for _, row in affected], numbers)]

    memoized = _of_the_record.get(
        (day, settings.LATE_DAYS, inputs_loaded_at(), feed_only_cursor()), gather
    )
    items = grouped(chain(stoppages(), quarantined_files(), memoized))
    _annotate(items)
    return items


def find(item_id: str) -> Item | None:
    """An exception is found by any of its keys, even where its result needs no review."""
    if item := next((item for item in open_items() if item.id == item_id), None):
        return item
    cause = causes.find(item_id)
    items = grouped(exception_rows([cause] if cause else [], Numbers.known_at()))
    _annotate(items)
    return items[0] if items else None


def needing(actor: Actor, items: Iterable[Item]) -> list[Item]:
    """The actor's items, and those without an owner that its role can close."""
    return [
        item
        for item in items
        if item.owner == actor.name or (not item.owner and actor.may(item.kind.permission))
    ]


def _annotate(items: list[Item]) -> None:
    """A cause that closed and came back for other rows starts with no owner or notes."""
    by_id = {item.id: item for item in items}
    identities: dict[str, set[str]] = {}
    for event in Event.objects.filter(action__in=(ASSIGNED, NOTED)).order_by("seq"):
        if not (item := by_id.get(event.detail["item"])):
            continue
        if event.at < item.since:
            if item.id not in identities:
                identities[item.id] = {row.identity for row in item.rows}
            if identities[item.id].isdisjoint(event.detail["rows"]):
                continue
        if event.action == ASSIGNED:
            item.owner = event.detail["owner"]
        else:
            item.notes.append(Note(event.at, event.actor, event.detail["note"]))


def owners() -> list[str]:
    """The users who can be given an item."""
    actors = (user.actor("page") for user in User.objects.all())
    return [actor.name for actor in actors if actor.may(Permission.TRIAGE)]


def assign(actor: Actor, item_id: str, owner: str) -> Item:
    """A blank owner is nobody."""
    item = _to_work_on(actor, item_id)
    if owner and owner not in owners():
        raise Refused(f"{owner} is not an active user who can own an item.", field="owner")
    if owner != item.owner:
        _record(actor, item, ASSIGNED, f"given to {owner or 'nobody'}", owner=owner)
    return replace(item, owner=owner)


def add_note(actor: Actor, item_id: str, text: str) -> Item:
    item, text = _to_work_on(actor, item_id), ledger.storable(text.strip())
    if not 0 < len(text) <= LONGEST_NOTE:
        raise Refused(f"A note has 1 to {LONGEST_NOTE:,} characters.", field="note")
    event = _record(actor, item, NOTED, "noted", note=text)
    return replace(item, notes=[*item.notes, Note(event.at, actor.name, text)])


def _to_work_on(actor: Actor, item_id: str) -> Item:
    actor.require(Permission.TRIAGE)
    if item := find(item_id):
        return item
    raise Refused("That item is closed.", code=Code.ALREADY_DONE)


def _record(actor: Actor, item: Item, action: str, what: str, **detail: Any) -> Event:
    rows = [row.identity for row in item.rows[-_MOST_REMEMBERED:]]
    return ledger.record(actor, action, f"{item.title}: {what}", item=item.id, rows=rows, **detail)
