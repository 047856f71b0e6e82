from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from accounts.customers import customers
from billing.handoff import letters
from billing.handoff.letters import Wanted, issuing
from billing.models import Letter
from leafkit.scratch import write_whole
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments, cleaned
from leafledger.cli.issued_files import refuse_overwriting, write_issued
from leafledger.forms.fields import WholeNumberField
from leafledger.forms.issuing import ExpectForm
from leafledger.forms.letters import LetterForm


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_form_arguments(parser, LetterForm)
        add_form_arguments(parser, ExpectForm)
        add = parser.add_argument
        add("--dry-run", action="store_true", help="write a draft, and keep nothing")
        number = partial(cleaned, WholeNumberField(1))
        add("--number", type=number, metavar="N", help="write an issued letter again")
        add(
            "--output",
            type=Path,
            required=True,
            metavar="PATH",
            help="the PDF, or a folder for a correction's letters",
        )

    def writes_again(self, options: dict[str, Any]) -> str:
        has_subject = options["account"] or options["correction"]
        if options["number"] or options["dry_run"] or not has_subject:
            letter = Letter.objects.filter(id=options["number"]).first()
        else:
            letter = letters.drafts_of(LetterForm.checked(options).wanted())[0].issued()
        return letter.file_id if letter else ""

    def handle(self, *args: Any, **options: Any) -> None:
        wanted = LetterForm.checked(options).wanted()
        if bool(options["number"]) == bool(wanted.account or wanted.correction):
            self.fail("Give --account or --correction, or else --number.", 2)
        path: Path = options["output"]
        # Before anything is sealed.
        if not path.resolve().parent.is_dir():
            self.fail(f"Cannot write {path}: there is no folder {path.parent}.")
        if options["number"]:
            if not (letter := Letter.objects.filter(id=options["number"]).first()):
                self.fail(f"There is no letter {options['number']}.")
            self.write(letter, path)
        elif options["dry_run"]:
            pdf, notes, fingerprint = letters.preview(self.actor, wanted, reason=self.reason)
            path = path / "draft.pdf" if path.is_dir() else path
            refuse_overwriting(path)
            write_whole(path, pdf)
            self.say(f"A draft is in {path}. Nothing was issued.", *notes)
            self.say(f"To issue just this, add --expect {fingerprint}")
        else:
            self.issue(wanted, path, options["expect"] or "")

    def issue(self, wanted: Wanted, path: Path, expect: str) -> None:
        count = len(letters.drafts_of(wanted))
        if not wanted.account:
            if path.suffix.lower() != ".pdf":
                path.mkdir(exist_ok=True)
            elif count > 1:
                self.fail(f"There are {count:,} letters. Give --output a folder, or --account.")
        for number in range(issuing.next_number(), issuing.next_number() + count):
            refuse_overwriting(path / issuing.file_name(number))
        issued = letters.issue(self.actor, wanted, reason=self.reason, expect=expect)
        for letter, is_new, notes in issued:
            if not is_new:
                self.say(f"Letter {letter.id} was issued before and says the same, so it stands.")
            self.write(letter, path)
            self.say(*notes)

    def write(self, letter: Letter, path: Path) -> None:
        path = path / letter.file.name if path.is_dir() else path
        pdf = letters.download(self.actor, letter, reason=self.reason)
        checkpoint = write_issued(path, pdf, letter.event_id)
        customer = customers().name(letter.customer)
        self.say(f"Letter {letter.id}, to {customer}, is in {path}. {checkpoint}")
