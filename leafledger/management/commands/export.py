import sys
from argparse import ArgumentParser
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from accounts.numbers import Numbers
from audit import trail
from billing.handoff import bill_files
from billing.handoff.outbox import Outbox, exceptions_holding, outbox
from billing.issued.bill_file_format import COLUMNS
from billing.models import BillFile
from leafkit.errors import Refused
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments
from leafledger.cli.issued_files import write_issued
from leafledger.cli.output import write_table
from leafledger.forms.issuing import ExpectForm

_MOST_HELD = 50


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--batch", type=int, metavar="N", help="write this batch again")
        which.add_argument("--list", action="store_true", help="list the batches, and issue none")
        which.add_argument("--preview", action="store_true", help="show the next batch, unissued")
        add_form_arguments(parser, ExpectForm)
        parser.add_argument(
            "--output",
            type=Path,
            metavar="PATH",
            help="a new file, or a folder in which the batch is named by number (default: stdout)",
        )

    def writes_again(self, options: dict[str, Any]) -> str:
        return (
            BillFile.objects.filter(id=options["batch"]).values_list("file", flat=True).last() or ""
        )

    def handle(self, *args: Any, **options: Any) -> None:
        path, number = options["output"], options["batch"]
        if options["list"]:
            self.list_batches()
        elif options["preview"]:
            self.show_next()
        elif number is None:
            self.issue(path, options["expect"] or "")
        else:
            _refuse_unwritable(path, number, self.writes_again(options))
            if not (bill_file := BillFile.objects.filter(id=number).first()):
                raise Refused(f"There is no bill file {number}. `export --list` lists them.")
            self.deliver(bill_file, path)

    def issue(self, path: Path | None, expect: str) -> None:
        bill_files.require_ready()
        _refuse_unwritable(path, bill_files.next_number(), "")
        bill_file = bill_files.issue(self.actor, reason=self.reason, expect=expect)
        self.say_held(box := outbox())
        if bill_file:
            self.deliver(bill_file, path)
        else:
            other = "else " if box.held else ""
            self.say(f"Nothing {other}is waiting to be sent, so no batch was issued.")

    def deliver(self, bill_file: BillFile, path: Path | None) -> None:
        # Said first: if the writing fails, this is the number to ask for again.
        self.say(f"Bill file {bill_file.id}: {bill_files.describe(bill_files.counts(bill_file))}.")
        target = path / bill_file.file.name if path and path.is_dir() else path
        try:
            with bill_files.delivering(self.actor, bill_file, reason=self.reason) as contents:
                if target:
                    self.say(write_issued(target, contents, bill_file.event_id))
                else:
                    _write_out(contents)
                    self.say(f"For the auditor: leafledger checkpoint --batch {bill_file.id}")
        except (OSError, Refused):
            again = f"`leafledger export --batch {bill_file.id}` tries again."
            self.say(f"Bill file {bill_file.id} was not written whole. {again}")
            raise
        self.say(f"SHA-256 {bill_file.file_id}")
        self.say_undelivered()

    def show_next(self) -> None:
        """As a table, so that no billing system can take it for the file."""
        if preview := bill_files.preview():
            write_table(self.stdout, "table", COLUMNS, preview.rows, ["value"])
            self.say(f"Nothing was issued. To issue just this: --expect {preview.fingerprint}")
        else:
            self.say("Nothing can be sent now.")
        self.say_held(outbox())

    def say_undelivered(self) -> None:
        self.say(*map(bill_files.undelivered_notice, bill_files.undelivered()))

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
        self.say_undelivered()

    def say_held(self, box: Outbox) -> None:
        numbers = Numbers.known_at()
        for held in box.held[:_MOST_HELD]:
            what = f"result {held.result_id}" if held.result_id else "the reversal"
            period = f"{numbers.current(held.key.subject)} {held.key.rule} {held.span}"
            self.say(f"Held ({held.reason}): {what} of {period}, since {held.reason.text}.")
        for cause in exceptions_holding(box)[:_MOST_HELD]:
            accept = f"`leafledger review accept {cause.lead.key}`"
            self.say(f"{cause.lead.title}: {cause.lead.message} Mend it, or use {accept}.")
        if box.held:
            self.say(f"{len(box.held):,} held back. The Bill files page lists them all.")


def _write_out(contents: bytes) -> None:
    # An unbuffered stream may take only a part, and say nothing of why.
    left = memoryview(contents)
    while left:
        left = left[sys.stdout.buffer.write(left) :]
    sys.stdout.buffer.flush()


def _refuse_unwritable(path: Path | None, number: int, same_as: str) -> None:
    """Before a batch is issued, so that a mistyped path does not use one up."""
    if not path:
        if not sys.stdout:
            raise Refused("There is no standard output to write to. Give --output.")
        return
    path = path / bill_files.file_name(number) if path.is_dir() else path
    if path.exists() and not (path.is_file() and sha256(path.read_bytes()).hexdigest() == same_as):
        raise Refused(
            f"{path} exists, and may be a batch not yet billed. Name another file. If this site "
            "issued it in days that it has since lost, give it to `leafledger resume --sent`."
        )
    try:
        TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise Refused(f"Cannot write in {path.parent}: {error.strerror}.") from None
