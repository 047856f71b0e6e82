from argparse import ArgumentParser
from collections import Counter
from typing import Any

from audit import ledger
from audit.snapshots import Snapshot
from imports.quality import coverage, flags
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments, well_formed
from leafledger.cli.output import add_format, write_table
from leafledger.forms.readings import MonthOrDaysForm


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        whose = parser.add_mutually_exclusive_group()
        whose.add_argument("--account", default="", help="any number that the account has had")
        whose.add_argument("--meter", default="")
        parser.epilog = "Without days, it takes all that have readings or a billing period."
        add_form_arguments(parser, MonthOrDaysForm)
        parser.add_argument(
            "--coverage", action="store_true", help="list each meter's days, and not the flags"
        )
        add_format(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        self.judges = not options["coverage"]
        span = well_formed(MonthOrDaysForm, options).span
        meter, account = options["meter"], options["account"]
        source = Snapshot(ledger.head_seq())
        if options["coverage"]:
            meters = (
                [meter]
                if meter
                else sorted(set().union(*flags.meters_of(source, account).values()))
            )
            rows = [day.row() for name in meters for day in coverage.by_day(source, name, span)]
            write_table(
                self.stdout, options["format"], coverage.COLUMNS, rows, coverage.COLUMNS[3:]
            )
            return
        raised = flags.flags_of(source, meter, span) if meter else flags.flags_in(span, account)
        if raised or options["format"] != "table":
            write_table(
                self.stdout, options["format"], flags.COLUMNS, [flag.row() for flag in raised]
            )
        if raised:
            counts = sorted(Counter(flag.kind.value for flag in raised).items())
            self.fail(f"Flagged: {', '.join(f'{kind} {count:,}' for kind, count in counts)}.")
        self.say("Nothing is flagged.")
