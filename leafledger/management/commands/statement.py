from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from billing.computing import statement_trial
from billing.handoff.statements import filing
from billing.models import IssuedStatement
from leafkit.scratch import write_whole
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import cleaned
from leafledger.cli.issued_files import refuse_overwriting, write_issued
from leafledger.forms.fields import MonthField, WholeNumberField


def _is_ready(register: filing.Register, month: str) -> bool:
    return month in register.filed and not register.held_reason(month)


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group(required=True).add_argument
        month, number = partial(cleaned, MonthField()), partial(cleaned, WholeNumberField(1))
        which("--month", type=month, help="it is issued if it is approved, and is else a draft")
        which("--number", type=number, metavar="N", help="write an issued statement again")
        add = parser.add_argument
        add("--dry-run", action="store_true", help="write a draft of the inputs as they stand")
        add("--output", type=Path, required=True, metavar="PATH", help="the PDF, or its folder")

    def issued(self, options: dict[str, Any]) -> IssuedStatement | None:
        if options["number"]:
            return IssuedStatement.objects.filter(number=options["number"]).first()
        return None if options["dry_run"] else filing.Register().issued(options["month"])

    def writes_again(self, options: dict[str, Any]) -> str:
        return issued.file_id if (issued := self.issued(options)) else ""

    def handle(self, *args: Any, **options: Any) -> None:
        path, month, register = options["output"], options["month"], filing.Register()
        # Before anything is sealed.
        if not path.resolve().parent.is_dir():
            self.fail(f"Cannot write {path}: there is no folder {path.parent}.")
        if number := options["number"]:
            self.write(self.issued(options) or self.fail(f"There is no statement {number}."), path)
        elif options["dry_run"] or not (register.issued(month) or _is_ready(register, month)):
            path = path / f"statement-{month}-draft.pdf" if path.is_dir() else path
            refuse_overwriting(path)
            pdf, notes = filing.draft(self.actor, month, reason=self.reason)
            write_whole(path, pdf)
            self.say(f"A draft is in {path}. Nothing was issued.", *notes)
        else:
            notes = [] if register.issued(month) else register.notes(month)
            self.write(filing.issue(self.actor, month, reason=self.reason), path)
            now = month in register.rows and statement_trial.work_out(register.snapshot, month)
            if not (now and filing.says_the_same(register.filed[month], now)):
                notes.append("Its inputs have changed since. --dry-run writes the corrected draft.")
            self.say(*notes)

    def write(self, issued: IssuedStatement, path: Path) -> None:
        path = path / issued.file.name if path.is_dir() else path
        pdf = filing.download(self.actor, issued, reason=self.reason)
        checkpoint = write_issued(path, pdf, issued.event_id)
        self.say(f"Statement {issued.number}, for {issued.month}, is in {path}. {checkpoint}")
