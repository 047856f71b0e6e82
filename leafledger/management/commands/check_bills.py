import sys
from argparse import ArgumentParser
from itertools import chain
from operator import attrgetter
from pathlib import Path
from typing import Any

from billing.models import ParallelRun
from billing.reconciliation import bill_checks, parallel_run, sign_off
from billing.reconciliation.matching import COLUMNS, NUMERIC_COLUMNS
from billing.reconciliation.parallel_run import (
    BOTH_WAYS,
    SUMMARY_COLUMNS,
    SUMMARY_NUMERIC,
    TOLERANCE,
    Differences,
)
from leafkit.errors import Refused
from leafkit.scratch import write_whole
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments
from leafledger.cli.output import add_format, write_table
from leafledger.cli.reports import add_filters
from leafledger.forms.bill_checks import BillCheckForm

_NARROWING = [each for each in Differences.filters if each not in (TOLERANCE, BOTH_WAYS)]
_OF_A_FILE = ("of_record", "decimal", "dates")
_OF_HISTORY = (*(each.name for each in _NARROWING), "totals", "cause", "sign_off", "workbook")
_BRIEF = (
    *("subject", "rule", "first_day", "last_day", "name", "issued", "ours", "difference"),
    *("unit", "verdict", "reason", "id", "cause"),
)
_MOST_SHOWN = 50


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            nargs="?",
            type=Path,
            metavar="FILE",
            help="with the columns subject, rule, first_day, last_day, name and value",
        )
        add_form_arguments(parser, BillCheckForm)
        add_format(parser)
        parser.add_argument(
            "--billed", action="store_true", help="compare the billed table, in place of a file"
        )
        add_filters(parser, _NARROWING)
        parser.add_argument("--totals", action="store_true", help="by rule, month and line")
        parser.add_argument("--cause", help="note this on the differences that are selected")
        parser.add_argument(
            "--sign-off", action="store_true", help="seal the comparison, with --reason as comment"
        )
        parser.add_argument(
            "--workbook", type=Path, metavar="FILE", help="write the last sign-off's workbook"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["billed"] == bool(options["file"]):
            self.fail("Give either a FILE or --billed.", 2)
        names = _OF_A_FILE if options["billed"] else _OF_HISTORY
        if misplaced := [name for name in names if options[name]]:
            side = "a FILE" if options["billed"] else "--billed"
            self.fail(f"--{misplaced[0].replace('_', '-')} goes with {side}.", 2)
        if not options["billed"]:
            self._check_file(options)
        elif options["cause"] or options["sign_off"] or options["workbook"]:
            self._note_or_sign_off(options)
        else:
            self._compare_history(options)

    def _compare_history(self, options: dict[str, Any]) -> None:
        report, form = Differences(options), options["format"]
        if not (counts := report.counts()):
            self.fail("There is no billed history to compare. Import the `billed` table first.")
        differences, for_people = report.items(), form == "table"
        if options["totals"] or for_people:
            write_table(self.stdout, form, SUMMARY_COLUMNS, report.totals(), SUMMARY_NUMERIC)
        if not (options["totals"] or for_people):
            write_table(self.stdout, form, *report.sheet(chain(differences, report.matching())))
        elif differences and not options["totals"]:
            self.stdout.write("")
            rows = map(attrgetter(*_BRIEF), report.rows(differences[:_MOST_SHOWN]))
            write_table(self.stdout, form, _BRIEF, rows, report.numeric)
            if len(differences) > _MOST_SHOWN:
                self.say(f"{len(differences) - _MOST_SHOWN:,} more are listed with --format csv.")
        share = parallel_run.percent_matching(counts)
        self.say(f"Billed history: {parallel_run.describe(counts)}. {share}% match.")
        if differences:
            sys.exit(1)

    def _note_or_sign_off(self, options: dict[str, Any]) -> None:
        if options["cause"]:
            note = parallel_run.note_cause(self.actor, options, options["cause"])
            self.say(f"The cause is noted on {note.count:,} of the figures.")
        elif narrowing := [each.name for each in _NARROWING if options[each.name]]:
            self.fail(f"A sign-off is of the whole history, so it takes no {narrowing[0]}.", 2)
        if options["sign_off"]:
            terms = {name: options[name] for name in ("tolerance", "both_ways") if options[name]}
            signed = sign_off.sign_off(self.actor, comment=self.reason, **terms)
            self.say(f"{signed.event.summary}.")
        if path := options["workbook"]:
            if not (last := ParallelRun.objects.order_by("id").last()):
                raise Refused("No parallel run has been signed off.")
            write_whole(path, sign_off.download(self.actor, last, reason=self.reason))
            self.say(f"Wrote {path}.")

    def _check_file(self, options: dict[str, Any]) -> None:
        check = BillCheckForm.checked(options).check(
            self.actor, options["file"], options["file"].name
        )
        write_table(
            self.stdout, options["format"], COLUMNS, bill_checks.rows(check), NUMERIC_COLUMNS
        )
        self.say(*bill_checks.notices(check))
        self.say(f"Bill check {check.id}: {bill_checks.tally(check)}.")
        if check.different or check.not_checkable or check.not_billed:
            sys.exit(1)
