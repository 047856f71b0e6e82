"""Numbered batches of what was approved or reversed. None holds a figure that is in doubt."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import MAX_PREC, Context, Decimal
from tempfile import TemporaryFile
from typing import NamedTuple

from accounts.numbers import Numbers
from audit import bulk, canonical, files, ledger
from audit.actors import Actor, Permission
from audit.models import Event, Version
from billing.handoff.outbox import Outbox, Sending, outbox
from billing.models import BillFile, Result, Review
from leafkit import sheets

COLUMNS = (
    "record",
    "batch",
    "subject",
    "rule",
    "first_day",
    "last_day",
    "name",
    "value",
    "unit",
    "id",
    "replaces",
    "ref",
    "rows",
)
_EXACT = Context(prec=MAX_PREC)
_ISSUED, _DELIVERED = "bill_file.issued", "bill_file.delivered"


class Total(NamedTuple):
    """The sum of one line of one rule, so that dollars, energy and factors never mix."""

    rule: str
    name: str
    unit: str
    rows: int
    value: str


class Counts(NamedTuple):
    results: int
    reversals: int
    rows: int  # of results and reversals together


def unsent_count() -> int:
    """Periods that the next batch will bill or reverse. A rebill is one."""
    return len(outbox().sending)


def issue(actor: Actor, *, reason: str = "") -> BillFile | None:
    """The next batch, or None if nothing may be sent."""
    actor.require(Permission.ISSUE)
    seen, box = _last_writes(), outbox()
    if not box.sending:
        return None
    # Written without the lock, and again under it only if the record has moved meanwhile.
    batch = _Batch(box)
    with ledger.write(actor, reason) as write:
        if _last_writes() != seen:
            if not (box := outbox()).sending:
                return None
            batch = _Batch(box)
        files.keep(write, [batch.packed])
        bill_file = BillFile(
            id=box.number,
            last_review_id=box.cursor,
            file_id=batch.packed.sha256,
            totals_json=canonical.to_json({"counts": batch.counts, "totals": batch.totals}),
            held_json=canonical.to_json(sorted(box.held_cursors)),
            dropped_json=canonical.to_json(sorted(box.dropped_cursors)),
        )
        write.seal([bill_file])
        held = f", {len(box.held):,} held" if box.held else ""
        write.record(
            _ISSUED,
            f"Bill file {box.number} issued: {describe(batch.counts)}{held}",
            batch=box.number,
            sha256=batch.packed.sha256,
            awaits_delivery=True,
        )
    return bill_file


def download(actor: Actor, bill_file: BillFile, *, reason: str = "") -> bytes:
    """The batch as it was issued."""
    with delivering(actor, bill_file, reason=reason) as contents:
        return contents


@contextmanager
def delivering(actor: Actor, bill_file: BillFile, *, reason: str = "") -> Iterator[bytes]:
    """Gives the batch as it was issued. It counts as delivered only if the block ends well."""
    actor.require(Permission.READ)
    contents = b"".join(files.contents_of(bill_file.file))
    ledger.record(
        actor,
        "export.bill_file",
        f"Bill file {bill_file.id} downloaded",
        reason=reason,
        batch=bill_file.id,
        sha256=bill_file.file_id,
    )
    yield contents
    with ledger.write(actor, reason) as write:
        if bill_file.id in undelivered():
            write.record(_DELIVERED, f"Bill file {bill_file.id} delivered", batch=bill_file.id)


def undelivered() -> list[int]:
    """Batches that were never written whole or downloaded. The first release kept no track."""
    events = list(Event.objects.filter(action__in=(_ISSUED, _DELIVERED)))
    awaited = {event.detail["batch"] for event in events if event.detail.get("awaits_delivery")}
    return sorted(awaited - {own.detail["batch"] for own in events if own.action == _DELIVERED})


def totals(bill_file: BillFile) -> list[Total]:
    return [Total(*total) for total in json.loads(bill_file.totals_json)["totals"]]


def counts(bill_file: BillFile) -> Counts:
    return Counts(*json.loads(bill_file.totals_json)["counts"])


def describe(held: Counts) -> str:
    return f"{held.results:,} billed, {held.reversals:,} reversed"


def file_name(number: int) -> str:
    return f"bill-file-{number:06}.csv"


def _last_writes() -> tuple[str | None, ...]:
    return ledger.last_writes(Version, Result, Review, BillFile)


class _Batch:
    def __init__(self, box: Outbox) -> None:
        self.number = box.number
        self._numbers = Numbers.known_at()
        self._records: Counter[str] = Counter()
        self._sums: dict[tuple[str, str, str], tuple[int, Decimal]] = {}
        self.packed = self._stored(box.sending)

    @property
    def totals(self) -> list[Total]:
        return [
            Total(*line, rows, format(value, "f"))
            for line, (rows, value) in sorted(self._sums.items())
        ]

    @property
    def counts(self) -> Counts:
        rows = sum(rows for rows, _ in self._sums.values())
        return Counts(self._records["result"], self._records["reversal"], rows)

    def _stored(self, sending: Iterable[Sending]) -> files.Packed:
        rows = (
            [str(row.get(column) or "") for column in COLUMNS]
            for row in ({"batch": self.number, **row} for row in self._rows(sending))
        )
        with TemporaryFile() as stream, files.BlockShelf() as shelf:
            stream.writelines(text.encode() for text in sheets.csv_text(COLUMNS, rows))
            stream.seek(0)
            packed = shelf.pack(stream, file_name(self.number))
            shelf.store()
        return packed

    def _rows(self, sending: Iterable[Sending]) -> Iterator[dict[str, object]]:
        for chunk in bulk.chunks(sending):
            results = Result.objects.in_bulk([own for step in chunk for own in step[:2] if own])
            for reverses, bills, only in chunk:
                if reverses:
                    yield from self._lines(
                        "reversal", results[reverses].limited_to(only), id=reverses
                    )
                if bills:
                    yield from self._lines(
                        "result", results[bills].limited_to(only), id=bills, replaces=reverses
                    )
        for total in self.totals:
            yield {"record": "total", **total._asdict()}
        yield {"record": "end", "rows": str(self.counts.rows)}

    def _lines(self, record: str, result: Result, **ids: int | None) -> Iterator[dict[str, object]]:
        self._records[record] += 1
        for name, text, unit, part in result.lines:
            value = _EXACT.minus(Decimal(text)) if record == "reversal" else Decimal(text)
            rows, total = self._sums.get((result.rule, name, unit), (0, Decimal(0)))
            self._sums[result.rule, name, unit] = (rows + 1, _EXACT.add(total, value))
            yield {
                "record": record,
                "subject": part or self._numbers.current(result.subject),
                "rule": result.rule,
                "first_day": result.first_day,
                "last_day": result.last_day,
                "name": name,
                "value": format(value, "f"),
                "unit": unit,
                "ref": part or result.subject,
                **ids,
            }
