from argparse import SUPPRESS, ArgumentParser
from typing import Any

from billing.reports.log import Log
from leafledger.cli.output import write_table
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = Log

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("text", nargs="?", default=SUPPRESS, help="the same as --text")
        parser.add_argument(
            "--changes", action="store_true", help="a row for each value, before and after"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        log = Log(options)
        write_table(
            self.stdout, options["format"], *log.changes() if options["changes"] else log.sheet()
        )
