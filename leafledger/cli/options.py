"""Options that several commands take."""

from argparse import ArgumentParser, ArgumentTypeError
from dataclasses import fields
from datetime import date, datetime
from typing import Any

from billing.models import State
from billing.reports.queries import Selection
from imports.readers.cells.column_cells import parse_cell
from imports.readers.pieces import Options
from leafkit.book import Column, Kind
from leafkit.spans import parse_moment
from tariffs.rules import all_rules


def _cell(kind: Kind, text: str) -> str:
    try:
        if value := parse_cell(Column("", kind), text):
            return value
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    raise ArgumentTypeError("is blank")


def day(text: str) -> date:
    return date.fromisoformat(_cell(Kind.DAY, text))


def month(text: str) -> str:
    return _cell(Kind.MONTH, text)


def moment(text: str) -> datetime:
    try:
        return parse_moment(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise ArgumentTypeError("a port is a number up to 65535")
    return int(text)


def add_file_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what a file may leave unsaid")
    group.add_argument("--meter", help="the meter that the file is for")
    group.add_argument("--unit", help="Wh, kWh, MWh, kW or MW")
    group.add_argument(
        "--stamps", choices=["start", "end"], help="which end of an interval is stamped"
    )
    group.add_argument(
        "--timezone", help="of stamps with no offset: EST, UTC or a name (default: New York)"
    )
    group.add_argument("--minutes", help="the length of an interval")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    group.add_argument("--dates", choices=["month-first", "day-first"], help="the order of a date")
    parser.add_argument(
        "--skip-unknown", action="store_true", help="set aside and list readings of unknown meters"
    )


def file_options(options: dict[str, Any]) -> Options:
    return Options(
        **{field.name: options[field.name] for field in fields(Options) if options.get(field.name)}
    )


def add_selection(parser: ArgumentParser) -> None:
    parser.add_argument("--account", default="", help="any number that the account has had")
    parser.add_argument(
        "--rule", default="", choices=sorted(all_rules()), metavar="RULE", help="one of %(choices)s"
    )
    parser.add_argument("--month", type=month, help="the month of a period's last day: 2025-03")


def add_population(parser: ArgumentParser) -> None:
    """Every way of choosing among results."""
    add_selection(parser)
    states = [state for state in State.values if state != State.SUPERSEDED]
    parser.add_argument("--state", choices=states, metavar="STATE", help="one of %(choices)s")
    parser.add_argument("--of-record", action="store_true", help="the latest approved versions")
    parser.add_argument(
        "--as-known-at", type=moment, metavar="TIME", help="ISO 8601, or New York clock time"
    )


def selection(options: dict[str, Any]) -> Selection:
    return Selection(
        **{
            field.name: options[field.name]
            for field in fields(Selection)
            if options.get(field.name)
        }
    )
