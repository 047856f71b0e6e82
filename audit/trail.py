"""Reads the audit trail: events, and the before and after of what they changed."""

import json
from collections.abc import Iterator
from datetime import UTC, date, datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet

from audit.models import Event, Version
from audit.snapshots import load_intervals
from leafkit import exact
from leafkit.book import TABLES
from leafkit.intervals import Intervals, Quality
from leafkit.spans import ALL_TIME, NEW_YORK, Span, clock_text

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


def search(
    *,
    text: str = "",
    actor: str = "",
    action: str = "",
    since: date | None = None,
    until: date | None = None,
) -> QuerySet[Event]:
    events = Event.objects.order_by("seq")
    if text:
        versions = Version.objects.filter(Q(key__icontains=text) | Q(owner=text))
        in_words = (
            Q(summary__icontains=text) | Q(reason__icontains=text) | Q(detail_json__icontains=text)
        )
        events = events.filter(in_words | Q(seq__in=versions.values("event_id")) | Q(hash=text))
    if actor:
        events = events.filter(actor=actor)
    if action:
        events = events.filter(action__startswith=action)
    if since:
        events = events.filter(
            at__gte=datetime.fromtimestamp(Span.of_days(since, since).start, UTC)
        )
    if until:
        events = events.filter(at__lt=datetime.fromtimestamp(Span.of_days(until, until).end, UTC))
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
        starts = sorted(old.keys() | new.keys())
        return [
            Difference(clock_text(start), old.get(start, ""), new.get(start, ""))
            for start in starts
        ]
    before, after = version.before or {}, version.after or {}
    cells = (
        Difference(name, before.get(name, ""), after.get(name, ""))
        for name in TABLES[version.table].column
    )
    return [cell for cell in cells if cell.before != cell.after]


def describe(version: Version, most: int = 5) -> list[str]:
    """The first few differences, in words."""
    found = differences(version)
    texts = [
        f"{item}: {before or 'none'} to {after or 'none'}" for item, before, after in found[:most]
    ]
    return [*texts, f"and {len(found) - most:,} more"] if len(found) > most else texts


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


def change_rows(events: QuerySet[Event]) -> Iterator[list[str]]:
    versions = Version.objects.filter(event__in=events.order_by()).select_related("event")
    for version in versions.order_by("id").iterator(2000):
        event = version.event
        for difference in differences(version):
            source = [version.file_name, str(version.line or "")]
            yield [
                str(event.seq),
                time_text(event),
                event.actor,
                event.reason,
                str(version),
                *difference,
                *source,
            ]
