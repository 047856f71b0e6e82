"""The values that rows, readings and prices had before they were corrected, edited or withdrawn.

A change that was undone corrected nothing, and nor did its undoing.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

from django.db.models import Count, Q, QuerySet

from audit import bulk, trail
from audit.block_store import data_of_blocks
from audit.models import Event, Version
from audit.models.chain import month_number
from leafkit.book import Row, Table
from leafkit.intervals import Intervals
from leafkit.spans import Span
from leafkit.stored import patches

UNDONE = "change.undone"


def undoings() -> dict[int, int]:
    """By each event that undoes another, latest first, that other."""
    events = Event.objects.filter(action=UNDONE).order_by("-seq").only("detail_json")
    return {event.seq: event.detail["undoes"] for event in events}


def undone_events() -> dict[int, int]:
    """By event, the one that undid it, unless that was undone in its turn."""
    undone_by: dict[int, int] = {}
    for seq, target in undoings().items():
        if seq not in undone_by:
            undone_by.setdefault(target, seq)
    return undone_by


class FormerValues:
    """As known at one event. `names` are the meters and zones that may be asked about."""

    def __init__(self, seq: int, names: Collection[str] = ()) -> None:
        self.seq, self.names = seq, names
        self._counts: dict[tuple[Table, str], dict[str, int]] = {}

    @cached_property
    def _void(self) -> set[int]:
        return {*undoings(), *undone_events()}

    def _versions(self, table: Table, leads: Iterable[str]) -> Iterable[QuerySet[Version]]:
        known = Version.objects.filter(table=table.name, event_id__lte=self.seq)
        return (known.filter(lead__in=chunk) for chunk in bulk.chunks(leads))

    def corrections(self, table: Table, leads: Iterable[str]) -> dict[str, list[Version]]:
        """By key, the versions that changed or withdrew a row, oldest first."""
        by_key = defaultdict(list)
        for versions in self._versions(table, leads):
            for version in versions.exclude(before_json="").order_by("id"):
                if version.event_id not in self._void:
                    by_key[version.key].append(version)
        return by_key

    def of_month(
        self, table: Table, key: Row, block: bytes, stored: Intervals, new: Intervals
    ) -> list[tuple[Intervals, Intervals]]:
        """What each change to a month replaced, and what it wrote. `block` holds `stored`."""
        if self._only_grew(table, key, block, stored, new):
            return []
        [versions] = self._versions(table, [key[table.key[0]]])
        changes = [
            (version, version.after["block"] if version.after else "")
            for version in versions.filter(key=table.key_of(key)).exclude(before_json="")
            if version.event_id not in self._void
        ]
        written = data_of_blocks(name for _, name in changes)
        return [
            trail.interval_differences(version)
            for version, name in changes
            if not (name and patches.base_of(written[name])) or next(patches.removes(written[name]))
        ]

    def _only_grew(
        self, table: Table, key: Row, block: bytes, stored: Intervals, new: Intervals
    ) -> bool:
        """Tells the usual month without reading its history, which a night has no time for."""
        if patches.base_of(block) and len(new) and new.start[0] >= stored.end[-1]:
            latest = patches.reach_of(block, Span.of_month(key["month"]))
            if latest.end == stored.end[-1]:
                return True
        kept_in_block = patches.depth_of(block) + 1 if block else 0
        count = self._counted(table, key["month"]).get(table.key_of(key), 0)
        return count == kept_in_block and not (block and any(patches.removes(block)))

    def _counted(self, table: Table, month: str) -> dict[str, int]:
        """By key, how many versions the month has had."""
        if (table, month) not in self._counts:
            # Versions of the first stored format have no month's number.
            in_month = Q(month=month_number(month)) | Q(month=None)
            self._counts[table, month] = {
                key: count
                for versions in self._versions(table, self.names)
                for key, count in versions.filter(in_month).values_list("key").annotate(Count("id"))
            }
        return self._counts[table, month]
