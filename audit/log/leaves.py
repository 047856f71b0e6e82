"""What the tree holds of each row. A change to any of it would fork every site's log.

A leaf holds a salted digest of each part of its row, so a proof can show some parts and keep the
others back. An event's leaves are its inputs, results and reviews by id, and then its own.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cache, partial
from hashlib import sha256
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from audit import breaks, bulk, canonical
from audit.block_store import block_data, data_of_blocks, load_intervals
from audit.models import Event, Sealed, Version
from leafkit import merkle
from leafkit.book import PRICES, READINGS
from leafkit.errors import Refused
from leafkit.intervals import NO_INTERVALS, Intervals
from leafkit.spans import Span, day_of, midnight
from leafkit.stored import blocks, patches

Parts = dict[str, Any]
# Does some tasks, perhaps on other cores, and gives their answers in turn.
Share = Callable[[Iterable[Callable[[], Any]]], Iterator[Any]]
_ORDER = ("input", "result", "review")
_SALT_SIZE = 16
_LEAVES_IN_A_TASK = 1000


class LoggedModel(NamedTuple):
    model: type[Sealed]
    parts: Callable[[Any, Event], Parts]


def part_digest(salt: bytes, value: Any) -> str:
    """A day of intervals is hashed as its numbers, and anything else as canonical JSON."""
    data = value.tobytes() if isinstance(value, np.ndarray) else canonical.to_json(value).encode()
    return sha256(salt + data).hexdigest()


class LogLeaf(NamedTuple):
    kind: str
    id: int
    event: Event
    parts: Parts

    def salt(self, secret: str, part: str) -> bytes:
        return sha256(f"{secret}:{self.kind}:{self.id}:{part}".encode()).digest()[:_SALT_SIZE]

    def text(self, secret: str) -> str:
        parts = {
            name: part_digest(self.salt(secret, name), part) for name, part in self.parts.items()
        }
        event = self.event
        return canonical.to_json(
            {"kind": self.kind, "id": self.id, "event": event.seq, "at": event.at, "parts": parts}
        )

    def hash(self, secret: str) -> bytes:
        return merkle.leaf_hash(self.text(secret).encode())


def _input_parts(
    version: Version, event: Event, load: Callable[[str], Intervals] = load_intervals
) -> Parts:
    row = dict(version.after or {})
    parts: Parts = {"table": version.table, "key": version.key, "by": event.actor}
    if version.table in (READINGS.name, PRICES.name):
        # The values and not the block, which also holds file names, and may change its format.
        parts |= day_parts(load(row.pop("block", "")))
    return parts | {f"column {name}": text for name, text in row.items()}


def as_rows(intervals: Intervals) -> np.ndarray:
    columns = (intervals.start, intervals.seconds, intervals.value, intervals.quality)
    return np.column_stack(columns).astype("<i8", copy=False)


def day_parts(intervals: Intervals) -> dict[str, np.ndarray]:
    """By the New York day on which they start."""
    if not len(intervals):
        return {}
    names, midnights = _days(*(day_of(int(start)) for start in intervals.start[[0, -1]]))
    edges = [*intervals.start.searchsorted(midnights).tolist(), len(intervals)]
    rows = as_rows(intervals)
    return {name: rows[a:b] for name, (a, b) in zip(names, pairwise(edges), strict=True) if a < b}


@cache
def _days(first_day: date, last_day: date) -> tuple[list[str], np.ndarray]:
    days = list(Span.of_days(first_day, last_day).days())
    return [f"day {day}" for day in days], np.array([midnight(day) for day in days])


# Billing adds results and reviews, when it is ready.
KINDS = {"input": LoggedModel(Version, _input_parts)}


def leaf_of(kind: str, row: Any, event: Event) -> LogLeaf:
    _require_sealed(kind, row)
    return LogLeaf(kind, row.pk, event, KINDS[kind].parts(row, event) | {"seal": row.digest})


def _require_sealed(kind: str, row: Sealed) -> None:
    if row.digest != row.computed_digest():
        raise _damaged(f"{kind} {row.pk}")


def event_leaf(event: Event) -> LogLeaf:
    if event.hash != event.computed_hash():
        raise _damaged(str(event))
    return LogLeaf("event", event.seq, event, {"seal": event.hash})


def _damaged(what: str) -> Refused:
    return Refused(f"The log cannot be signed: {what} is not as it was stored. Run `verify`.")


def one_by_one(tasks: Iterable[Callable[[], Any]]) -> Iterator[Any]:
    return (task() for task in tasks)


def hashes_between(after: int, until: int, secret: str, share: Share = one_by_one) -> list[bytes]:
    """Of the leaves of the events after one number and up to another, in the tree's order."""
    events = Event.objects.filter(seq__gt=after, seq__lte=until)
    placed = [(event.seq, len(_ORDER), 0, event_leaf(event).hash(secret)) for event in events]
    if len(placed) != until - after:
        raise _damaged(f"the chain from event {after + 1}")
    tasks = []
    for kind in _ORDER:
        rows = KINDS[kind].model._default_manager.filter(event_id__gt=after, event_id__lte=until)
        # A month's versions go together, since each is a patch on the one before.
        listed = rows.values_list(*(("table", "key", "pk") if kind == "input" else ("pk",)))
        ids = (row[-1] for row in sorted(listed))
        tasks += [
            partial(_hashes_of, kind, chunk, secret)
            for chunk in bulk.chunks(ids, _LEAVES_IN_A_TASK)
        ]
    placed += (leaf for leaves in share(tasks) for leaf in leaves)
    return [leaf[-1] for leaf in sorted(placed)]


def _hashes_of(kind: str, ids: list[int], secret: str) -> list[tuple[int, int, int, bytes]]:
    """Each leaf's event, kind and id, which give its place in the tree, and then its hash."""
    by_id = {row.pk: row for row in KINDS[kind].model._default_manager.filter(bulk.among(ids))}
    rows: list[Any] = [by_id[pk] for pk in ids]
    seqs = {row.event_id for row in rows}
    events = {event.seq: event for event in Event.objects.filter(bulk.among(seqs, "seq"))}
    leaves = (
        _input_leaves(rows, events)
        if kind == "input"
        else (leaf_of(kind, row, events[row.event_id]) for row in rows)
    )
    return [(leaf.event.seq, _ORDER.index(kind), leaf.id, leaf.hash(secret)) for leaf in leaves]


def _input_leaves(versions: list[Version], events: dict[int, Event]) -> Iterator[LogLeaf]:
    for version in versions:
        _require_sealed("input", version)
    histories = [list(rows) for _, rows in groupby(versions, lambda row: (row.table, row.key))]
    latest = data_of_blocks(_block_of(history[-1]) for history in histories)
    for history in histories:
        wanted, decoded = set(map(_block_of, history)), {"": NO_INTERVALS}
        for version in reversed(history):
            if (name := _block_of(version)) not in decoded:
                decoded |= _decoded(name, latest.get(name) or block_data(name), wanted)
            event = events[version.event_id]
            parts = _input_parts(version, event, decoded.__getitem__)
            yield LogLeaf("input", version.pk, event, parts | {"seal": version.digest})


def _decoded(name: str, data: bytes, wanted: set[str]) -> dict[str, Intervals]:
    """By name: a block, and those under it that are wanted, for the cost of decoding one."""
    if not patches.base_of(data):
        return {name: blocks.decode(data)}
    names, (laid_over, whole) = [*patches.bases_of(data), name], patches.split(data)
    depths = {depth for depth, each in enumerate(names) if each in wanted}
    stages = patches.stages(blocks.decode(whole), laid_over, depths)
    return {names[depth]: intervals for depth, intervals in stages}


def _block_of(version: Version) -> str:
    is_month = version.table in (READINGS.name, PRICES.name)
    return (version.after or {}).get("block", "") if is_month else ""


class Places:
    """Where leaves lie. Ids follow the order of events, so no table is needed."""

    def __init__(self) -> None:
        self._floors = breaks.floors()
        self._count, self._rank = cache(self._count_at), cache(self._rank_of)

    def size_at(self, seq: int) -> int:
        return seq + sum(self._count(kind, seq) for kind in _ORDER)

    def seq_at(self, size: int, last: int) -> int | None:
        """The event, up to the last, with which the tree had this size."""
        seq = bisect_left(range(last), size, key=self.size_at)
        return seq if self.size_at(seq) == size else None

    def index_of(self, kind: str, row: Sealed) -> int:
        seq, rank = row.event_id, _ORDER.index(kind)
        earlier_kinds = sum(self._count(other, seq) for other in _ORDER[:rank])
        later_kinds = sum(self._count(other, seq - 1) for other in _ORDER[rank + 1 :])
        return (seq - 1) + earlier_kinds + (self._rank(kind, row.pk) - 1) + later_kinds

    def _count_at(self, kind: str, seq: int) -> int:
        rows = KINDS[kind].model._default_manager.filter(event_id__lte=seq)
        last = rows.order_by("-event_id", "-pk").values_list("pk", flat=True).first()
        return self._rank(kind, last or 0)

    def _rank_of(self, kind: str, pk: int) -> int:
        """From 1. The only gaps among ids end at the floors of breaks."""
        if not (floor := max((floor for floor in self._floors if floor < pk), default=0)):
            return pk
        below = KINDS[kind].model._default_manager.filter(pk__lte=floor).order_by("pk")
        return pk - floor + self._rank(kind, below.values_list("pk", flat=True).last() or 0)
