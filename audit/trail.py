"""Reads the audit trail: events, and the before and after of what they changed."""

import heapq
import json
import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from audit import ledger
from audit.block_store import load_intervals
from audit.models import Event, Version
from leafkit import exact
from leafkit.book import RENUMBERINGS, TABLES
from leafkit.intervals import Intervals, Quality
from leafkit.spans import ALL_TIME, NEW_YORK, ONE_DAY, Span, clock_text, midnight, moment_of

EVENT_COLUMNS = ("event", "time", "action", "actor", "door", "summary", "reason", "hash")
CHANGE_COLUMNS = (
    "event",
    "time",
    "actor",
    "reason",
    "record",
    "item",
    "before",
    "after",
    "file",
    "line",
)


class Difference(NamedTuple):
    item: str  # a column, or the start of an interval
    before: str
    after: str


def _cell(text: str) -> str:
    """A whole value, as it stands in stored JSON."""
    return json.dumps(text, ensure_ascii=False)


def _keyed(text: str) -> Q:
    """The versions with this as a cell of their key, or as any number of their account."""
    first_numbers = [
        version.lead
        for version in Version.objects.filter(table=RENUMBERINGS.name)
        if (version.after or {}).get("number") == text
    ]
    return Q(key__icontains=_cell(text)) | Q(owner__in=[text, *first_numbers])


def search(
    *,
    text: str = "",
    actor: str = "",
    action: str = "",
    since: date | None = None,
    until: date | None = None,
) -> QuerySet[Event]:
    ledger.require_short(text, "text")
    events = Event.objects.order_by("seq")
    if text:
        versions = Version.objects.filter(Q(key__icontains=text) | _keyed(text))
        in_words = (
            Q(summary__icontains=text) | Q(reason__icontains=text) | Q(detail_json__icontains=text)
        )
        events = events.filter(in_words | Q(seq__in=versions.values("event_id")) | Q(hash=text))
    if actor:
        events = events.filter(actor=actor)
    if action:
        events = events.filter(action__startswith=action)
    if since:
        events = events.filter(at__gte=moment_of(midnight(since)))
    if until:
        events = events.filter(at__lt=moment_of(midnight(until + ONE_DAY)))
    return events


def history(table: str, key: str) -> QuerySet[Version]:
    """Every version of one input row, oldest first."""
    versions = Version.objects.filter(table=table, lead=json.loads(key)[0], key=key)
    return versions.select_related("event").order_by("id")


def holds_intervals(version: Version) -> bool:
    return "block" in TABLES[version.table].column


def interval_differences(version: Version) -> tuple[Intervals, Intervals]:
    """The readings or prices that a version of a month replaced, and those that it wrote."""
    before, after = (
        load_intervals(row["block"] if row else "") for row in (version.before, version.after)
    )
    return before.differences(after)


def differences(version: Version, span: Span = ALL_TIME) -> list[Difference]:
    """Each column that the version changed, or for a month, each interval in the span."""
    if holds_intervals(version):
        old, new = (_values(side.within(span)) for side in interval_differences(version))
        return [
            Difference(clock_text(start), old.get(start, ""), new.get(start, ""))
            for start in sorted(old.keys() | new.keys())
        ]
    before, after = version.before or {}, version.after or {}
    cells = (
        Difference(name, before.get(name, ""), after.get(name, ""))
        for name in TABLES[version.table].column
    )
    return [cell for cell in cells if cell.before != cell.after]


def describe(version: Version, most: int = 5) -> list[str]:
    """The first few differences, in words."""
    listed = differences(version)
    texts = [
        f"{item}: {before or 'none'} to {after or 'none'}" for item, before, after in listed[:most]
    ]
    return [*texts, f"and {len(listed) - most:,} more"] if len(listed) > most else texts


def _values(intervals: Intervals) -> dict[int, str]:
    columns = (intervals.start.tolist(), intervals.value.tolist(), intervals.quality.tolist())
    return {
        start: exact.from_millionths(value)
        + (f" ({Quality(quality).name.lower()})" if quality else "")
        for start, value, quality in zip(*columns, strict=True)
    }


def time_text(event: Event) -> str:
    return event.at.astimezone(NEW_YORK).isoformat()


def event_rows(events: QuerySet[Event]) -> Iterator[list[str]]:
    for event in events.iterator(2000):
        yield [
            str(event.seq),
            time_text(event),
            event.action,
            event.actor,
            event.door,
            event.summary,
            event.reason,
            event.hash,
        ]


def change_rows(events: QuerySet[Event], text: str = "") -> Iterator[list[str]]:
    """What the events changed in inputs, users and tokens, oldest first.

    `text` is what they were searched for. One import can change a million values, so where it is
    a key or a user's name, only that record's rows are given.
    """
    versions = Version.objects.filter(event__in=events.order_by())
    logins = events.filter(action__regex=r"^(user|password|token)\.").order_by("seq")
    login_rows = list(_login_rows(logins))
    if text:
        keyed, named = _keyed(text), [(names, row) for names, row in login_rows if text in names]
        if named or Version.objects.filter(keyed).exists():
            versions, login_rows = versions.filter(keyed), named
        else:
            versions = versions.filter(_mentioning(text))
    return heapq.merge(
        _input_rows(versions), (row for _, row in login_rows), key=lambda row: int(row[0])
    )


def _mentioning(text: str) -> Q:
    """The versions with these words in their key, their file's name, or their event's own words."""
    in_words = Q(summary__icontains=text) | Q(reason__icontains=text) | Q(hash=text)
    return (
        Q(key__icontains=text)
        | Q(origin__iregex=f":.*{re.escape(text)}")
        | Q(origin__startswith=f"{text}:")
        | Q(event__in=Event.objects.filter(in_words))
    )


def _change_row(event: Event, record: str, *cells: str) -> list[str]:
    return [str(event.seq), time_text(event), event.actor, event.reason, record, *cells]


def _input_rows(versions: QuerySet[Version]) -> Iterator[list[str]]:
    for version in versions.select_related("event").order_by("id").iterator(2000):
        source = [version.file_name, str(version.line or "")]
        for difference in differences(version):
            yield _change_row(version.event, str(version), *difference, *source)


def _login_rows(events: QuerySet[Event]) -> Iterator[tuple[set[str], list[str]]]:
    """Each row, with the names that find it: a token's prefix, and its user's name."""
    for event in events.iterator(2000):
        name = event.detail.get("name", "")
        before, after = (event.detail.get(side) or {} for side in ("before", "after"))
        items = [
            Difference(item, _shown(before.get(item)), _shown(after.get(item)))
            for item in before | after
            if item != "sha256"
        ]
        if event.action == "password.changed":
            items.append(Difference("password", "(not shown)", "(changed)"))
        record = f"token {name}" if event.action.startswith("token.") else f"user {name}"
        for difference in items:
            if difference.before != difference.after:
                yield (
                    {name, after.get("user", name)},
                    _change_row(event, record, *difference, "", ""),
                )


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)
