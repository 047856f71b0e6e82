from argparse import ArgumentParser
from typing import Any

from billing.reports import adjustments
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import add_format, write_table


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        add_format(parser)
        parser.add_argument("--account", default="")
        parser.add_argument("--rule", default="")
        parser.add_argument("--month", type=options.month, help="the month of approval")

    def handle(self, *args: Any, **given: Any) -> None:
        found = adjustments.rebills(
            account=given["account"], rule=given["rule"], month=given["month"] or ""
        )
        rows = adjustments.rows(found.iterator(2000))
        write_table(
            self.stdout, given["format"], adjustments.COLUMNS, rows, ["before", "after", "change"]
        )
