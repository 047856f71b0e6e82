from argparse import ArgumentParser
from typing import Any

from billing.queries.results import KnownResults
from billing.queries.variance import AGAINST, COLUMNS, PREVIOUS, variance_of
from leafledger.cli.base import LeafledgerCommand, printable
from leafledger.cli.options import add_result_options, named_result
from leafledger.cli.output import add_format, write_table


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        add_result_options(parser)
        parser.add_argument(
            "--against", choices=list(AGAINST), default=PREVIOUS, help="the period to compare with"
        )
        add_format(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        variance = variance_of(KnownResults(), named_result(options), options["against"])
        if options["format"] == "table":
            self.stdout.write(f"{variance.title}, {variance.first_day} to {variance.last_day}:")
            self.stdout.write(f"{printable(variance.sentence)}\n\n")
        write_table(self.stdout, options["format"], COLUMNS, variance.rows(), COLUMNS[2:])
