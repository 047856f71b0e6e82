import sys
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from accounts.numbers import Numbers
from audit import trail
from billing.handoff import bill_files
from billing.handoff.outbox import Outbox, outbox
from billing.models import BillFile
from leafkit.errors import Refused
from leafkit.scratch import write_whole
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.checkpoints import write_beside
from leafledger.cli.output import write_table

_MOST_HELD = 50


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--batch", type=int, metavar="N", help="write this batch again")
        which.add_argument("--list", action="store_true", help="list the batches, and issue none")
        parser.add_argument(
            "--output",
            type=Path,
            metavar="PATH",
            help="a new file, or a folder in which the batch is named by number (default: stdout)",
        )

    def handle(self, *args: Any, **given: Any) -> None:
        if given["list"]:
            self.list_batches()
            self.say_undelivered()
            return
        undelivered = self.say_undelivered(but=given["batch"])
        path = given["output"]
        if path:
            _refuse_unwritable(path)
        elif not sys.stdout:
            raise Refused("There is no standard output to write to. Give --output.")
        if given["batch"] is None:
            bill_file = bill_files.issue(self.actor, reason=self.reason)
        elif not (bill_file := BillFile.objects.filter(id=given["batch"]).first()):
            raise Refused(f"There is no bill file {given['batch']}. `export --list` lists them.")
        held = self.say_held(outbox()) if given["batch"] is None else 0
        if not bill_file:
            other = "else " if held or undelivered else ""
            self.say(f"Nothing {other}is waiting to be sent, so no batch was issued.")
            return
        # Said first: if the writing fails, this is the number to ask for again.
        self.say(f"Bill file {bill_file.id}: {bill_files.describe(bill_files.counts(bill_file))}.")
        target = path / bill_file.file.name if path and path.is_dir() else path
        try:
            with bill_files.delivering(self.actor, bill_file, reason=self.reason) as contents:
                if target:
                    _write_new(target, contents)
                else:
                    _write_out(contents)
        except OSError:
            self.say(f"Bill file {bill_file.id} was not written. {_how_to_write(bill_file.id)}")
            raise
        if target:
            write_beside(self, target, bill_file.event_id)
        else:
            self.say(f"Its checkpoint: leafledger checkpoint --batch {bill_file.id}")
        self.say(f"SHA-256 {bill_file.file_id}")

    def say_undelivered(self, but: int | None = None) -> int:
        numbers = [number for number in bill_files.undelivered() if number != but]
        for number in numbers:
            self.say(f"Bill file {number} is issued and undelivered. {_how_to_write(number)}")
        return len(numbers)

    def list_batches(self) -> None:
        rows = [
            [
                str(batch.id),
                trail.time_text(batch.event),
                batch.event.actor,
                *map(str, bill_files.counts(batch)),
                batch.file_id,
            ]
            for batch in BillFile.objects.select_related("event").order_by("id")
        ]
        header = ["batch", "issued_at", "issued_by", *bill_files.Counts._fields, "sha256"]
        write_table(self.stdout, "table", header, rows, bill_files.Counts._fields)
        box = outbox()
        self.say(f"Approvals waiting to be sent: {len(box.sending):,}.")
        self.say_held(box)

    def say_held(self, box: Outbox) -> int:
        numbers = Numbers.known_at()
        for held in box.held[:_MOST_HELD]:
            what = f"result {held.result_id}" if held.result_id else "the reversal"
            period = f"{numbers.current(held.key.subject)} {held.key.rule} {held.span}"
            self.say(f"Held ({held.doubt}): {what} of {period}, since {held.doubt.text}.")
        if box.held:
            self.say(f"{len(box.held):,} held back. The Bill files page lists them all.")
        return len(box.held)


def _how_to_write(number: int) -> str:
    return f"`leafledger export --batch {number}` writes it."


def _write_out(contents: bytes) -> None:
    # An unbuffered stream may take only a part, and say nothing of why.
    left = memoryview(contents)
    while left:
        left = left[sys.stdout.buffer.write(left) :]
    sys.stdout.buffer.flush()


def _refuse_unwritable(path: Path) -> None:
    """Before a batch is issued, so that a mistyped path does not use one up."""
    if path.exists() and not path.is_dir():
        raise Refused(f"{path} exists, and may be a batch not yet billed. Name another file.")
    folder = path if path.is_dir() else path.parent
    try:
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise Refused(f"Cannot write in {folder}: {error.strerror}.") from None


def _write_new(path: Path, contents: bytes) -> None:
    """A system that watches the folder never sees half a file."""
    if path.exists() and path.read_bytes() != contents:
        raise Refused(f"{path} exists, and holds something else.")
    write_whole(path, contents)
