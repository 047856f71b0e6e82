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

_NARROWING = [
    declared for declared in Differences.filters if declared not in (TOLERANCE, BOTH_WAYS)
]
_OF_A_FILE = ("of_record", "decimal", "dates")
_OF_HISTORY = ("totals", "cause", "sign_off", "workbook")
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

    def handle(self, *args: Any, **given: Any) -> None:
        if given["billed"] == bool(given["file"]):
            self.fail("Give either a FILE or --billed.", 2)
        names = (
            _OF_A_FILE
            if given["billed"]
            else [*(declared.name for declared in _NARROWING), *_OF_HISTORY]
        )
        if misplaced := [name for name in names if given[name]]:
            side = "a FILE" if given["billed"] else "--billed"
            self.fail(f"--{misplaced[0].replace('_', '-')} goes with {side}.", 2)
        if not given["billed"]:
            self._check_file(given)
        elif given["cause"] or given["sign_off"] or given["workbook"]:
            self._put_on_record(given)
        else:
            self._compare_history(given)

    def _compare_history(self, given: dict[str, Any]) -> None:
        report, form = Differences(given), given["format"]
        if not (counts := report.counts()):
            self.fail("There is no billed history to compare. Import the `billed` table first.")
        found, for_people = report.items(), form == "table"
        if given["totals"] or for_people:
            write_table(self.stdout, form, SUMMARY_COLUMNS, report.totals(), SUMMARY_NUMERIC)
        if not (given["totals"] or for_people):
            write_table(self.stdout, form, *report.sheet(chain(found, report.matching())))
        elif found and not given["totals"]:
            self.stdout.write("")
            rows = map(attrgetter(*_BRIEF), report.rows(found[:_MOST_SHOWN]))
            write_table(self.stdout, form, _BRIEF, rows, report.numeric)
            if len(found) > _MOST_SHOWN:
                self.say(f"{len(found) - _MOST_SHOWN:,} more are listed with --format csv.")
        share = parallel_run.percent_matching(counts)
        self.say(f"Billed history: {parallel_run.describe(counts)}. {share}% match.")
        if found:
            sys.exit(1)

    def _put_on_record(self, given: dict[str, Any]) -> None:
        if given["cause"]:
            note = parallel_run.note_cause(self.actor, given, given["cause"])
            self.say(f"The cause is noted on {note.count:,} of the figures.")
        elif narrowing := [declared.name for declared in _NARROWING if given[declared.name]]:
            self.fail(f"A sign-off is of the whole history, so it takes no {narrowing[0]}.", 2)
        if given["sign_off"]:
            terms = {name: given[name] for name in ("tolerance", "both_ways") if given[name]}
            signed = sign_off.sign_off(self.actor, comment=self.reason, **terms)
            self.say(f"{signed.event.summary}.")
        if given["workbook"]:
            if not (last := ParallelRun.objects.order_by("id").last()):
                raise Refused("No parallel run has been signed off.")
            write_whole(given["workbook"], sign_off.download(self.actor, last, reason=self.reason))
            self.say(f"Wrote {given['workbook']}.")

    def _check_file(self, given: dict[str, Any]) -> None:
        check = BillCheckForm.checked(given).check(self.actor, given["file"], given["file"].name)
        write_table(
            self.stdout,
            given["format"],
            COLUMNS,
            bill_checks.rows(check),
            NUMERIC_COLUMNS,
        )
        for notice in bill_checks.notices(check):
            self.say(notice)
        self.say(f"Bill check {check.id}: {bill_checks.tally(check)}.")
        if check.different or check.not_checkable or check.not_billed:
            sys.exit(1)
