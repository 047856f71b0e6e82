import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.evidence import bill_checks
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import add_format, write_table


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            type=Path,
            metavar="FILE",
            help="with the columns subject, rule, first_day, last_day, name and value",
        )
        parser.add_argument(
            "--tolerance",
            default="0",
            help="an amount in each line's own unit, or a percentage of our figure: 0.01, 0.5%%",
        )
        parser.add_argument(
            "--of-record", action="store_true", help="compare with the latest approved versions"
        )
        parser.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
        parser.add_argument(
            "--dates", choices=["month-first", "day-first"], help="the order of a date"
        )
        add_format(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        check = bill_checks.check_file(
            self.actor,
            given["file"],
            given["file"].name,
            tolerance=given["tolerance"],
            of_record=given["of_record"],
            decimal=given["decimal"] or "",
            dates=given["dates"] or "",
            reason=self.reason,
        )
        write_table(
            self.stdout,
            given["format"],
            bill_checks.COLUMNS,
            bill_checks.rows(check),
            bill_checks.NUMERIC_COLUMNS,
        )
        for notice in bill_checks.notices(check):
            self.say(notice)
        self.say(f"Bill check {check.id}: {bill_checks.tally(check)}.")
        if check.different or check.not_checkable:
            sys.exit(1)
