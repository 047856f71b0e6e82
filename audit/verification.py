"""Checks the chain, and every stored row against it. Each check yields its findings.

A check that is given `after`, an event's number, looks only at what later events stored.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

from django.apps import apps
from django.db.models import IntegerField, QuerySet

from audit import breaks, bulk, canonical, files, ledger
from audit.models import Block, Event, Head, KeptFile, Sealed, Token, User, Version
from audit.models.chain import whole_row
from audit.models.inputs import Input, input_models
from audit.snapshots import Snapshot
from leafkit.book import PRICES, READINGS, Row
from leafkit.stored import blocks

_PAGE = 2000


def later(rows: QuerySet[Any], after: int, field: str = "event_id") -> QuerySet[Any]:
    """The rows of later events. With 0 it is all rows, even one whose event's number is forged."""
    return rows.filter(**{f"{field}__gt": after}) if after else rows


def check_chain(head: Head, after: int = 0) -> Iterator[str]:
    start = Event.objects.filter(seq=after).values_list("seq", "hash", "at")
    seq, previous, at = start.get() if after else (0, "", None)
    for event in later(Event.objects.order_by("seq"), after, "seq").iterator(_PAGE):
        if event.seq != seq + 1:
            yield f"{_events(seq + 1, event.seq - 1)} missing from the chain"
        elif event.previous != previous or (at and event.at <= at):
            yield f"{event} does not follow from the event before it"
        if event.hash != event.computed_hash():
            yield f"{event} was edited or moved: it does not match its hash"
        seq, previous, at = event.seq, event.hash, event.at
    if seq < head.seq:
        yield f"{_events(seq + 1, head.seq)} missing from the end of the chain"
    elif (seq, previous) != (head.seq, head.hash):
        yield f"the head of the chain does not match its last event, {seq}"


def _events(first: int, last: int) -> str:
    return f"event {first} is" if first == last else f"events {first} to {last} are"


def check_anchor(anchor: str) -> Iterator[str]:
    if not Event.objects.filter(hash=ledger.storable(anchor.strip().lower())).exists():
        yield f"the anchor {anchor} is not in the chain: the log was rewritten or cut short"


def check_sealed_rows(after: int = 0) -> Iterator[str]:
    starts = {
        model: _start(model, after) for model in apps.get_models() if issubclass(model, Sealed)
    }
    promised: dict[str, dict[int, list[object]]] = defaultdict(dict)
    events = later(Event.objects.all(), min(first for _, _, first in starts.values()), "seq")
    for seq, contents in events.values_list("seq", "contents_json").iterator(_PAGE):
        for kind, cover in _parsed(contents).items():
            promised[kind][seq] = cover
    for model, (rows, last, first) in starts.items():
        floors = breaks.floors() if model.skips_lost_ids else []
        noun = model._meta.verbose_name
        for row in rows.iterator(_PAGE):
            if isinstance(row.pk, int):
                if row.pk - 1 not in (last, *floors) and not row.may_follow_gap:
                    yield f"{noun} {last + 1} was removed" + (
                        f", and those up to {row.pk - 1}" if row.pk > last + 2 else ""
                    )
                last = row.pk
            if row.digest != row.computed_digest():
                yield f"{noun} {row.pk} ({_name(row)}) was changed after event {row.event_id}"
        covers = {
            seq: cover for seq, cover in promised[model._meta.label_lower].items() if seq > first
        }
        by_event = later(model._default_manager.order_by("event_id"), first)
        digests = by_event.values_list("event_id", "digest")
        stored = {
            seq: ledger.count_and_digest(digest for _, digest in of_event)
            for seq, of_event in groupby(digests.iterator(_PAGE), itemgetter(0))
        }
        for seq in sorted(stored.keys() | covers.keys()):
            if stored.get(seq) != covers.get(seq):
                yield (
                    f"the {model._meta.verbose_name_plural} of event {seq} are not those it wrote: "
                    f"it wrote {covers.get(seq, [0])[0]}, and {stored.get(seq, [0])[0]} are stored"
                )


def _start(model: type[Sealed], after: int) -> tuple[QuerySet[Any], int, int]:
    """The rows to check, the id before theirs, and the event before theirs.

    They go by id, so that a new row cannot hide under an earlier event.
    """
    rows = model._default_manager.order_by("pk")
    if not after:
        return rows, 0, 0
    if not isinstance(model._meta.pk, IntegerField):
        return later(rows.order_by("event_id"), after), 0, after
    ids = rows.order_by("-event_id", "-pk").values_list("pk", flat=True)
    # A letter that was recovered after a restore keeps its old number.
    first = min([(ids.filter(event_id__lte=after).first() or 0) + 1, *later(ids, after)])
    last = rows.filter(pk__lt=first).values_list("pk", flat=True).last() or 0
    rows = rows.filter(pk__gte=first)
    seqs = rows.values_list("event_id", flat=True)
    return rows, last, min([after + 1, *seqs]) - 1


def _parsed(text: str) -> dict:
    """Damaged JSON is reported by the check on its hash."""
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError):
        return {}


def _name(row: Sealed) -> str:
    try:
        return str(row)
    except (ValueError, TypeError):
        return "unreadable"


def check_blocks(after: int = 0) -> Iterator[str]:
    """The block under a patch is named by an earlier version, so it is checked as that one's."""
    versions = later(Version.objects.all(), after).values_list("table", "id", "after_json")
    months = (row[1:] for row in versions.iterator(_PAGE) if row[0] in (READINGS.name, PRICES.name))
    for chunk in bulk.chunks(months):
        names = {pk: str(_parsed(stored).get("block", "")) for pk, stored in chunk}
        faults = _block_faults(names.values())
        for pk, name in names.items():
            if name in faults:
                version = Version.objects.get(pk=pk)
                yield f"the block of {_name(version)} from event {version.event_id} {faults[name]}"
    for file in later(KeptFile.objects.all(), after).iterator(_PAGE):
        if file.digest != file.computed_digest():
            continue
        if faults := _block_faults(json.loads(file.blocks_json)):
            yield f"a block of {file} {next(iter(faults.values()))}"
            continue
        sha256 = hashlib.sha256()
        for piece in files.contents_of(file):
            sha256.update(piece)
        if sha256.hexdigest() != file.sha256:
            yield f"{file} does not match its hash"


def _block_faults(names: Iterable[str]) -> dict[str, str]:
    faults = dict.fromkeys(filter(None, names), "was removed")
    for chunk in bulk.chunks(list(faults)):
        stored = Block.objects.filter(name__in=chunk).values_list("name", "data")
        for name, data in stored.iterator(20):
            if blocks.name_of(bytes(data)) == name:
                del faults[name]
            else:
                faults[name] = "was changed"
    return faults


def check_inputs(head: Head, after: int = 0) -> Iterator[str]:
    changed: dict[str, dict[str, str]] = defaultdict(dict)
    if after:
        versions = later(Version.objects.order_by("event_id", "id"), after)
        for name, key, text in versions.values_list("table", "key", "after_json").iterator(_PAGE):
            changed[name][key] = text
    for model in input_models().values():
        table = model.table
        if not after:
            expected = {table.key_of(row): row for row in Snapshot(head.seq).rows(table)}
            yield from _input_faults(model, expected, model.objects.iterator(_PAGE))
        elif texts := changed[table.name]:
            expected = {
                key: row for key in texts if (row := whole_row(table.name, key, texts[key]))
            }
            stored = (model.objects.filter(key__in=keys) for keys in bulk.chunks(texts))
            yield from _input_faults(model, expected, chain.from_iterable(stored))


def _input_faults(
    model: type[Input], expected: dict[str, Row], rows: Iterable[Input]
) -> Iterator[str]:
    table = model.table
    for stored in rows:
        row = expected.pop(stored.key, None)
        if row is None:
            yield f"{table.name} row ({stored}) has no version: it was added or its key changed"
        elif row != stored.as_row():
            yield f"{table.name} row ({table.describe(row)}) differs from its last version"
    for row in expected.values():
        yield f"{table.name} row ({table.describe(row)}) was removed without a version"
    yield from model.derived_faults()


def check_logins() -> Iterator[str]:
    stored = {
        "user": {user.username: user.audited() for user in User.objects.all()},
        "token": {token.prefix: token.audited() for token in Token.objects.select_related("user")},
    }
    for kind, rows in stored.items():
        events = Event.objects.filter(action__startswith=f"{kind}.").order_by("seq")
        details = [_parsed(event.detail_json) for event in events]
        expected = {str(detail.get("name")): detail.get("after") for detail in details}
        for name in sorted(expected.keys() | rows.keys()):
            if canonical.to_json(expected.get(name)) != canonical.to_json(rows.get(name)):
                yield f"{kind} {name} was added, changed or removed without an event"
