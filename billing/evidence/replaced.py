"""Readings and prices that took the place of other values, whether or not any result saw those."""

from typing import NamedTuple

from audit import trail
from audit.models import Event, Version
from leafkit.book import Table
from leafkit.exact import from_millionths
from leafkit.intervals import Intervals, Quality
from leafkit.spans import Span


class Replaced(NamedTuple):
    value: str
    event: Event  # the one that took it away


def replaced_values(
    table: Table, name: str, used: Intervals, pin: int
) -> dict[int, list[Replaced]]:
    """By the start of each used interval that has any, the values before it, oldest first."""
    found: dict[int, list[Replaced]] = {}
    if not len(used):
        return found
    months = Span(int(used.start[0]), int(used.end[-1])).months()
    keys = [
        table.key_of({table.key[0]: name, "direction": "delivered", "month": month})
        for month in months
    ]
    versions = Version.objects.filter(table=table.name, lead=name, key__in=keys, event_id__lte=pin)
    for version in versions.exclude(before_json="").select_related("event").order_by("id"):
        old = trail.interval_differences(version)[0]
        firsts = used.end.searchsorted(old.start, "right").tolist()
        ends = used.start.searchsorted(old.end).tolist()
        for first, end, value, quality in zip(
            firsts, ends, old.value.tolist(), old.quality.tolist(), strict=True
        ):
            text = from_millionths(value) + (f" ({Quality(quality).name.lower()})" * bool(quality))
            for start in used.start[first:end].tolist():
                found.setdefault(start, []).append(Replaced(text, version.event))
    return found
