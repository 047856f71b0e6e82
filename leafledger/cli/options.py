"""Options that several commands take."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterable
from dataclasses import fields
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from imports.readers import IGNORE, Layout, Options, checked_layout, parse_cell
from leafkit.book import Column, Kind
from leafkit.errors import Refused
from leafkit.spans import Span, end_of, parse_moment, start_of
from leafledger.environment import parse_time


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


def add_days(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("days (default: all that have readings or a billing period)")
    group.add_argument("--month", type=month, help="a calendar month: 2025-03")
    group.add_argument("--first-day", type=day, metavar="DAY")
    group.add_argument("--last-day", type=day, metavar="DAY", help="inclusive")


def span_of(given: dict[str, Any]) -> Span:
    first, last = (str(given[name] or "") for name in ("first_day", "last_day"))
    if given["month"] and (first or last):
        raise CommandError("Give --month or days, not both.", returncode=2)
    span = Span(start_of(given["month"] or first), end_of(given["month"] or last))
    if span.start >= span.end:
        raise CommandError("--last-day is before --first-day.", returncode=2)
    return span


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
    group.add_argument(
        "--clock", choices=["utc", "local"], help="what a Green Button feed's seconds count"
    )
    _add_layout_options(parser)
    parser.add_argument(
        "--skip-unknown", action="store_true", help="quarantine and list readings of unknown meters"
    )


def _split(form: str, pattern: str) -> Callable[[str], tuple[str, ...]]:
    def parts(text: str) -> tuple[str, ...]:
        if not (found := re.fullmatch(pattern, text, re.DOTALL)):
            raise ArgumentTypeError(f"is {text!r}; write {form}")
        return found.groups()

    return parts


def _add_layout_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a file's layout, where it is not recognised")
    group.add_argument("--layout", default="", metavar="NAME", help="read by this saved layout")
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
    group.add_argument(
        "--header-row", type=int, metavar="N", help="the header's line, or 0 for none"
    )
    group.add_argument("--ends-exclusive", action="store_true", help="last_day holds the day after")
    group.add_argument(
        "--values", choices=["interval", "register"], help="register: running totals"
    )
    group.add_argument("--rollover", metavar="N", help="the total at which a register returns to 0")
    group.add_argument(
        "--sections", metavar="NAME", help="the column that each section's title gives, or `ignore`"
    )


def _once_each(flag: str, pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in pairs:
        if found.setdefault(name, value) != value:
            raise Refused(f"{flag} gives {name} both as {found[name]} and as {value}.")
    return found


def stated_layout(options: dict[str, Any]) -> Layout:
    def given(name: str) -> list[Any]:
        return options.get(name) or []

    columns: dict[str, list[str]] = {IGNORE: list(given("ignore"))} if given("ignore") else {}
    for name, source in given("column"):
        columns.setdefault(name, []).append(source)
    codes = {
        name: _once_each("--code", (code[1:] for code in given("code") if code[0] == name))
        for name, _, _ in given("code")
    }
    plain = ("table", "header_row", "ends_exclusive", "values", "rollover", "sections")
    parts = {name: options.get(name) for name in plain} | {"columns": columns, "codes": codes}
    parts |= {
        "constants": _once_each("--set", given("set")),
        "pad": _once_each("--pad", given("pad")),
    }
    return checked_layout(Layout.from_dict(parts))


def file_options(options: dict[str, Any]) -> Options:
    return Options(
        stated=stated_layout(options),
        **{field.name: options[field.name] for field in fields(Options) if options.get(field.name)},
    )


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


def add_loading_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--over-edits",
        action="store_true",
        help="bring back values that were corrected since, and put estimates over actual readings",
    )
    parser.add_argument(
        "--same-meter",
        action="store_true",
        help="confirm a meter whose earlier files named another account, service or number",
    )


def loading_options(given: dict[str, Any]) -> dict[str, Any]:
    return {name: given[name] for name in ("skip_unknown", "over_edits", "same_meter", "layout")}
