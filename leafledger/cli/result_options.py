"""The options by which a command names one result."""

from argparse import ArgumentParser
from typing import Any

from billing.models import Result
from billing.queries.results import find_result
from leafledger.cli.options import day
from tariffs.rules import all_rules


def add_result_options(parser: ArgumentParser) -> None:
    parser.add_argument("--account", required=True, help="or a statement's group, or `statement`")
    parser.add_argument("--rule", required=True, choices=sorted(all_rules()), metavar="RULE")
    parser.add_argument("--day", required=True, type=day, help="any day of the period")
    parser.add_argument("--version", type=int, help="an earlier version of the result")


def named_result(options: dict[str, Any]) -> Result:
    return find_result(options["account"], options["rule"], options["day"], options["version"])
