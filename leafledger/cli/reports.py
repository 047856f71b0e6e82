"""A report as a command, with its filters as flags."""

from argparse import ArgumentParser
from collections.abc import Iterable
from typing import Any, ClassVar

from billing.queries.report import Filter, Report
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments
from leafledger.cli.output import add_format, write_table
from leafledger.forms.reports import form_of


def add_filters(parser: ArgumentParser, filters: Iterable[Filter]) -> None:
    add_form_arguments(parser, form_of(filters))


class ReportCommand(LeafledgerCommand):
    report: ClassVar[type[Report]]

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_format(parser)
        add_filters(parser, self.report.filters)
        if self.report.total_columns:
            parser.add_argument("--totals", action="store_true", help="the totals, not the rows")

    def handle(self, *args: Any, **options: Any) -> None:
        self.write(self.report(options), options)

    def write(self, report: Report, options: dict[str, Any]) -> None:
        if options.get("totals"):
            header = report.total_columns
            write_table(self.stdout, options["format"], header, report.totals(), header[1:])
        else:
            write_table(self.stdout, options["format"], *report.sheet())
