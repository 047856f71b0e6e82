"""Numbered batches of what was approved or reversed. Each approval is in exactly one."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import MAX_PREC, Context, Decimal
from tempfile import TemporaryFile
from typing import NamedTuple

from django.db.models import Max, QuerySet

from accounts.numbers import Numbers
from audit import canonical, files, ledger
from audit.actors import Actor, Permission
from billing.handoff import feed
from billing.handoff.feed import Entry, Kind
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
    """Approvals that the next batch will hold. A rebill is one."""
    return _unsent(_last_batch()[1]).count()


def issue(actor: Actor, *, reason: str = "") -> BillFile | None:
    """The next batch, or None if nothing is waiting."""
    actor.require(Permission.ISSUE)
    while True:
        last_number, after = _last_batch()
        until = _unsent(after).aggregate(last=Max("id"))["last"]
        if not until:
            return None
        # Reviews never change, so the file is written without the lock.
        batch = _Batch(last_number + 1)
        packed = batch.stored(feed.between(after, until))
        with ledger.write(actor, reason) as write:
            if write.next_id(BillFile) != batch.number:
                continue
            files.keep(write, [packed])
            bill_file = BillFile(
                id=batch.number,
                last_review_id=until,
                file_id=packed.sha256,
                totals_json=canonical.to_json({"counts": batch.counts, "totals": batch.totals}),
            )
            write.seal([bill_file])
            write.record(
                "bill_file.issued",
                f"Bill file {batch.number} issued: {describe(batch.counts)}",
                batch=batch.number,
                sha256=packed.sha256,
            )
        return bill_file


def download(actor: Actor, bill_file: BillFile, *, reason: str = "") -> bytes:
    """The batch as it was issued."""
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
    return contents


def totals(bill_file: BillFile) -> list[Total]:
    return [Total(*total) for total in json.loads(bill_file.totals_json)["totals"]]


def counts(bill_file: BillFile) -> Counts:
    return Counts(*json.loads(bill_file.totals_json)["counts"])


def describe(held: Counts) -> str:
    return f"{held.results:,} billed, {held.reversals:,} reversed"


def file_name(number: int) -> str:
    return f"bill-file-{number:06}.csv"


def _last_batch() -> tuple[int, int]:
    """Its number, and the cursor at which it ends."""
    return BillFile.objects.order_by("id").values_list("id", "last_review_id").last() or (0, 0)


def _unsent(after: int) -> QuerySet[Review]:
    return feed.approvals(after).filter(carried_from=None)


class _Batch:
    def __init__(self, number: int) -> None:
        self.number = number
        self._numbers = Numbers.known_at()
        self._records: Counter[str] = Counter()
        self._sums: dict[tuple[str, str, str], tuple[int, Decimal]] = {}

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

    def stored(self, entries: Iterable[Entry]) -> files.Packed:
        rows = (
            [str(row.get(column) or "") for column in COLUMNS]
            for row in ({"batch": self.number, **row} for row in self._rows(entries))
        )
        with TemporaryFile() as stream, files.BlockShelf() as shelf:
            stream.writelines(text.encode() for text in sheets.csv_text(COLUMNS, rows))
            stream.seek(0)
            packed = shelf.pack(stream, file_name(self.number))
            shelf.store()
        return packed

    def _rows(self, entries: Iterable[Entry]) -> Iterator[dict[str, object]]:
        for entry in entries:
            if entry.kind is Kind.KEPT:
                continue
            if entry.replaces:
                yield from self._lines("reversal", entry.replaces, id=entry.billed_as)
            if not entry.result.is_void:
                ids = {"id": entry.result.id, "replaces": entry.billed_as}
                yield from self._lines("result", entry.result, **ids)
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
