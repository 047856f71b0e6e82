"""Options that several commands take."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterable
from datetime import time
from functools import partial
from pathlib import Path
from typing import Any

from billing.models import Result
from billing.queries.results import find_result
from imports.readers import IGNORE, Layout, Options, checked_layout
from leafkit.errors import Refused
from leafledger.cli.forms import add_form_arguments, cleaned
from leafledger.environment import parse_time
from leafledger.forms.fields import DayField, MomentField
from leafledger.forms.uploads import LayoutPartsForm, ReadingForm
from tariffs.rules import all_rules

day = partial(cleaned, DayField())
moment = partial(cleaned, MomentField())


def port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise ArgumentTypeError("a port is a number up to 65535")
    return int(text)


def time_of_day(text: str) -> time:
    try:
        return parse_time(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def add_daily_at(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--daily-at",
        type=time_of_day,
        metavar="HH:MM",
        help="do the daily run at this New York time (LEAFLEDGER_DAILY_AT)",
    )


def add_inbox(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--inbox",
        type=Path,
        metavar="DIR",
        help="the folder that the daily run ingests (LEAFLEDGER_INBOX)",
    )


def add_file_options(parser: ArgumentParser, form: type[ReadingForm] = ReadingForm) -> None:
    add_form_arguments(parser.add_argument_group("how to read the files"), form)
    _add_layout_options(parser)


def _split(form: str, pattern: str) -> Callable[[str], tuple[str, ...]]:
    def parts(text: str) -> tuple[str, ...]:
        if not (match := re.fullmatch(pattern, text, re.DOTALL)):
            raise ArgumentTypeError(f"is {text!r}; write {form}")
        return match.groups()

    return parts


def _add_layout_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a file's layout, where it is not recognised")
    group.add_argument("--table", help="the table that the file holds")
    for flag, form, pattern, text in (
        ("--column", "NAME=SOURCE", "([^=]+)=(.+)", "a column's heading, or its position from 1"),
        ("--set", "NAME=VALUE", "([^=]+)=(.*)", "a value that every row shares"),
        ("--code", "NAME:THEIRS=OURS", "([^:]+):(.*)=(.*)", "a code; OURS may be `ignore`"),
        ("--pad", "NAME=WIDTH", "([^=]+)=([0-9]{1,3})", "restores a number's leading zeros"),
    ):
        group.add_argument(
            flag, action="append", type=_split(form, pattern), metavar=form, help=text
        )
    group.add_argument("--ignore", action="append", metavar="SOURCE", help="leave a column out")
    add_form_arguments(group, LayoutPartsForm)
    group.add_argument(
        "--sections", metavar="NAME", help="the column that each section's title gives, or `ignore`"
    )


def _once_each(flag: str, pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    values: dict[str, str] = {}
    for name, value in pairs:
        if values.setdefault(name, value) != value:
            raise Refused(f"{flag} gives {name} both as {values[name]} and as {value}.")
    return values


def stated_layout(options: dict[str, Any]) -> Layout:
    def repeated(name: str) -> list[Any]:
        return options.get(name) or []

    columns: dict[str, list[str]] = {IGNORE: list(repeated("ignore"))} if repeated("ignore") else {}
    for name, source in repeated("column"):
        columns.setdefault(name, []).append(source)
    codes = {
        name: _once_each("--code", (code[1:] for code in repeated("code") if code[0] == name))
        for name, _, _ in repeated("code")
    }
    plain = ("table", "sections", *LayoutPartsForm.base_fields)
    parts = {name: options.get(name) for name in plain} | {"columns": columns, "codes": codes}
    parts |= {
        "constants": _once_each("--set", repeated("set")),
        "pad": _once_each("--pad", repeated("pad")),
    }
    return checked_layout(Layout.from_dict(parts))


def file_options(options: dict[str, Any]) -> Options:
    return ReadingForm.checked(options).options(stated_layout(options))


def with_named_layout(options: dict[str, Any]) -> Options:
    """For a command that needs no site, and so opens one only for a layout that is named."""
    if not options["layout"]:
        return file_options(options)
    from audit import ledger
    from audit.snapshots import Snapshot
    from imports import saved_layouts
    from leafledger.database import make_ready

    make_ready()
    base = Snapshot(ledger.head_seq())
    return saved_layouts.offered(base, file_options(options), options["layout"])


def add_result_options(parser: ArgumentParser) -> None:
    parser.add_argument("--account", required=True, help="or a statement's group, or `statement`")
    parser.add_argument("--rule", required=True, choices=sorted(all_rules()), metavar="RULE")
    parser.add_argument("--day", required=True, type=day, help="any day of the period")
    parser.add_argument("--version", type=int, help="an earlier version of the result")


def named_result(options: dict[str, Any]) -> Result:
    return find_result(options["account"], options["rule"], options["day"], options["version"])
