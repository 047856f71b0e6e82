from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.handoff import letters
from billing.handoff.letters import issuing
from billing.reports.capacity import Capacity
from leafkit.words import counted
from leafledger.cli.issued_files import refuse_overwriting, write_issued
from leafledger.cli.reports import ReportCommand
from leafledger.forms.capacity import EstablishForm, NoticesForm


class Command(ReportCommand):
    report = Capacity
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        add = parser.add_mutually_exclusive_group().add_argument
        add("--establish", action="store_true", help="fix those that are proposed, as tags")
        add("--keep", action="store_true", help="let established figures stand against later data")
        add("--notices", action="store_true", help="write the notices to the folder in --output")

    def execute(self, *args: Any, **options: Any) -> None:
        if options.get("notices"):
            options["output"] = options.pop("stdout_file", None)
        super().execute(*args, **options)

    def handle(self, *args: Any, **options: Any) -> None:
        if not (options["establish"] or options["keep"] or options["notices"]):
            super().handle(*args, **options)
        elif not options["year"] or options["state"]:
            self.fail("Give --year, and choose by --account alone.", 2)
        elif options["notices"]:
            self.write_notices(options)
        elif options["keep"]:
            accounts = EstablishForm.checked(options).keep(self.actor)
            self.say(f"Kept as established: {counted(len(accounts), 'account')}.")
        else:
            done = EstablishForm.checked(options).save(self.actor)
            for account, why in done.left.items():
                self.say(f"{account} is not established. {why}")
            if done.left and not done.accounts:
                self.fail("Nothing was established.")
            self.say(f"Established: {counted(len(done.accounts), 'account')}.")

    def write_notices(self, options: dict[str, Any]) -> None:
        if not options["output"]:
            self.fail("Give --output a folder for the notices.", 2)
        # Before anything is sealed.
        folder = Path(options["output"])
        folder.mkdir(exist_ok=True)
        upcoming = issuing.file_name(issuing.next_number())
        for path in folder.glob("letter-*.pdf"):
            if path.name >= upcoming:
                refuse_overwriting(path)
        issued = NoticesForm.checked(options).issue(self.actor)
        for letter, _, notes in issued:
            pdf = letters.download(self.actor, letter, reason=self.reason)
            write_issued(folder / letter.file.name, pdf, letter.event_id)
            for note in notes:
                self.say(f"Letter {letter.id}: {note}")
        new = sum(each.is_new for each in issued)
        self.say(f"Wrote {counted(len(issued), 'notice')} to {folder}. Newly issued: {new:,}.")
