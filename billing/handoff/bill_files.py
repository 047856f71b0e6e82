"""Numbered batches of what was approved or reversed. A figure that is held goes in none."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from hashlib import sha256
from tempfile import TemporaryFile
from typing import NamedTuple

from accounts.numbers import Numbers
from audit import bulk, canonical, files, ledger
from audit.actors import Actor, Permission
from audit.log import witness
from audit.models import Event, Version
from audit.snapshots import Snapshot
from billing.handoff.outbox import Outbox, Sending, outbox
from billing.handoff.sealing import logged_download, require_as_shown
from billing.issued.bill_file_format import COLUMNS, Contents, Counts, PostedLine, Posting, Total
from billing.issued.sent import Sent
from billing.models import BillFile, Result, Review
from billing.records.lines import Catalogue
from leafkit import sheets
from leafkit.errors import Refused
from leafkit.sources import Line
from leafkit.words import counted

_ISSUED, _DELIVERED = "bill_file.issued", "bill_file.delivered"


def next_number() -> int:
    return (BillFile.objects.order_by("id").values_list("id", flat=True).last() or 0) + 1


def unsent_count() -> int:
    """Periods that the next batch will bill or reverse. A rebill is one."""
    return len(outbox().sending)


class NextFile(NamedTuple):
    contents: Contents
    rows: list[list[str]]  # of COLUMNS
    fingerprint: str  # its SHA-256


def preview() -> NextFile | None:
    """Exactly what `issue` would seal now."""
    if not (box := outbox()).sending:
        return None
    contents, digest = Contents(box.number), sha256()
    rows = list(contents.rows(_postings(box.sending)))
    for text in sheets.csv_text(COLUMNS, rows):
        digest.update(text.encode())
    return NextFile(contents, rows, digest.hexdigest())


def issue(actor: Actor, *, reason: str = "", expect: str = "") -> BillFile | None:
    """The next batch, or None if nothing may be sent. `expect` is a preview's fingerprint."""
    actor.require(Permission.ISSUE)
    require_ready()
    seen, box = _last_writes(), outbox()
    if not box.sending:
        return None
    # Written without the lock, and again under it only if the record has moved meanwhile.
    contents, packed = _written(box, expect)
    with ledger.write(actor, reason) as write:
        require_ready()
        if _last_writes() != seen:
            if not (box := outbox()).sending:
                return None
            contents, packed = _written(box, expect)
        files.keep(write, [packed])
        replaced = [period.name for period in box.replaced]
        bill_file = BillFile(
            id=box.number,
            last_review_id=box.cursor or None,
            file_id=packed.sha256,
            totals_json=totals_json(contents),
            held_json=canonical.to_json(sorted(box.held_cursors)),
            dropped_json=canonical.to_json(sorted(box.dropped_cursors)),
            replaces_json=canonical.to_json(replaced) if replaced else "",
        )
        write.seal([bill_file])
        held = f", {len(box.held):,} held" if box.held else ""
        write.record(
            _ISSUED,
            f"Bill file {box.number} issued: {describe(contents.counts)}{held}",
            batch=box.number,
            sha256=packed.sha256,
            awaits_delivery=True,
        )
    witness.remember()
    return bill_file


def require_ready() -> None:
    """A file reverses what earlier ones billed, so it must never arrive without them."""
    witness.require_open()
    if numbers := undelivered():
        raise Refused(" ".join(map(undelivered_notice, numbers)))


def download(actor: Actor, bill_file: BillFile, *, reason: str = "") -> bytes:
    """The batch as it was issued."""
    with delivering(actor, bill_file, reason=reason) as contents:
        return contents


@contextmanager
def delivering(actor: Actor, bill_file: BillFile, *, reason: str = "") -> Iterator[bytes]:
    """Gives the batch as it was issued.

    The batch counts as delivered if the block ends well, and the actor may issue bill files.
    """
    what = f"Bill file {bill_file.id}"
    contents = logged_download(
        actor, bill_file.file, "export.bill_file", what, reason, batch=bill_file.id
    )
    witness.remember(file_name(bill_file.id))
    yield contents
    if actor.may(Permission.ISSUE):
        mark_delivered(actor, bill_file.id, reason=reason)


def mark_delivered(actor: Actor, number: int, *, reason: str = "") -> None:
    actor.require(Permission.ISSUE)
    with ledger.write(actor, reason) as write:
        if number in undelivered():
            write.record(_DELIVERED, f"Bill file {number} delivered", batch=number)


def undelivered_notice(number: int) -> str:
    return (
        f"Bill file {number} is issued and undelivered, and no new one is issued until it is. "
        f"Download it, or write it with `leafledger export --batch {number}`."
    )


def undelivered() -> list[int]:
    """Batches never written whole or downloaded. Opens format 1: it kept no track of that."""
    events = list(Event.objects.filter(action__in=(_ISSUED, _DELIVERED)))
    awaited = {event.detail["batch"] for event in events if event.detail.get("awaits_delivery")}
    delivered = {event.detail["batch"] for event in events if event.action == _DELIVERED}
    return sorted(awaited - delivered)


def totals_json(contents: Contents) -> str:
    return canonical.to_json({"counts": contents.counts, "totals": contents.totals})


def totals(bill_file: BillFile) -> list[Total]:
    return [Total(*total) for total in json.loads(bill_file.totals_json)["totals"]]


def counts(bill_file: BillFile) -> Counts:
    return Counts(*json.loads(bill_file.totals_json)["counts"])


def describe(counts: Counts) -> str:
    return f"{counted(counts.results, 'result')}, {counted(counts.reversals, 'reversal')}"


def file_name(number: int) -> str:
    return f"bill-file-{number:06}.csv"


def _last_writes() -> tuple[str | None, ...]:
    return ledger.last_writes(Version, Result, Review, BillFile)


def _written(box: Outbox, expect: str) -> tuple[Contents, files.Packed]:
    contents = Contents(box.number)
    rows = contents.rows(_postings(box.sending))
    with TemporaryFile() as stream, files.BlockShelf() as shelf:
        stream.writelines(text.encode() for text in sheets.csv_text(COLUMNS, rows))
        stream.seek(0)
        packed = shelf.pack(stream, file_name(box.number))
        require_as_shown(expect, packed.sha256, "The bill file")
        shelf.store()
    return contents, packed


def _postings(sending: Iterable[Sending]) -> Iterator[Posting]:
    numbers, sent, now = Numbers.known_at(), Sent(), Catalogue()
    catalogue_at = cache(lambda seq: Catalogue(Snapshot(seq)))

    def posting(result: Result, only_lines: str, billed_at: int | None = None) -> Posting:
        figures = result.limited_to(only_lines)
        lines = now.describe(figures)
        if billed_at:
            # A reversal takes a line off under the role and code that put it on.
            pairs = zip(catalogue_at(billed_at).describe(figures), lines, strict=True)
            lines = [then._replace(code=then.code or line.code) for then, line in pairs]
        return Posting.of(figures, numbers.current(result.subject), lines)

    for chunk in bulk.chunks(sending):
        results = Result.objects.in_bulk(
            [result_id for step in chunk for result_id in step[:2] if result_id]
        )
        now.load(results.values())
        events = sent.events_of(results[step.reverses] for step in chunk if step.reverses)
        for reverses, bills, only, lost in chunk:
            if reverses:
                before: Posting | None = posting(results[reverses], only, events.get(reverses))
            else:
                before = lost and _with_roles(lost, now)
            if before:
                yield before._replace(is_reversal=True, replaces=None)
            if bills:
                yield posting(results[bills], only)._replace(replaces=before.id if before else None)


def _with_roles(lost: Posting, catalogue: Catalogue) -> Posting:
    """With its lines' roles, which a file of an earlier release does not give."""
    if all(line.role for line in lost.lines):
        return lost
    plain = [Line(line.name, f"{line.value:f}", line.unit, line.ref) for line in lost.lines]
    pairs = zip(lost.lines, catalogue.describe_lines(lost.rule, None, plain), strict=True)
    return lost._replace(lines=[PostedLine._make((*old[:5], *new[4:])) for old, new in pairs])
