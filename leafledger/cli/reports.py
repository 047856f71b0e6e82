"""A report as a command, with its filters as flags."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterable
from typing import Any, ClassVar

from billing.reports.report import Filter, Report
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import add_format, write_table

_PARSERS = {"month": options.month, "day": options.day, "moment": options.moment}


def _whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise ArgumentTypeError(f"takes a number from {least} to {most}")
        return int(text)

    return parse


def add_filters(parser: ArgumentParser, filters: Iterable[Filter]) -> None:
    for own in filters:
        terms: dict[str, Any] = {"type": _PARSERS.get(own.kind, str), "help": own.about}
        if own.kind == "flag":
            terms = {"action": "store_true", "help": own.about}
        elif own.kind == "number":
            terms |= {"type": _whole_number(*own.limits), "metavar": "N"}
        elif own.kind == "choice":
            terms |= {"choices": ["", *own.values], "metavar": own.name.upper()}
            terms["help"] += f" One of {', '.join(own.values)}."
        parser.add_argument(f"--{own.name.replace('_', '-')}", required=own.required, **terms)


class ReportCommand(LeafledgerCommand):
    report: ClassVar[type[Report]]

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_format(parser)
        add_filters(parser, self.report.filters)
        if self.report.total_columns:
            parser.add_argument("--totals", action="store_true", help="the totals, not the rows")

    def handle(self, *args: Any, **given: Any) -> None:
        self.write(self.report(given), given)

    def write(self, report: Report, given: dict[str, Any]) -> None:
        if given.get("totals"):
            header = report.total_columns
            write_table(self.stdout, given["format"], header, report.totals(), header[1:])
        else:
            write_table(self.stdout, given["format"], *report.sheet())
