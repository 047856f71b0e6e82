"""Options that choose a span of days."""

from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from leafkit.spans import Span, end_of, start_of
from leafledger.cli import options


def add_days(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("days (default: all that have readings or a billing period)")
    group.add_argument("--month", type=options.month, help="a calendar month: 2025-03")
    group.add_argument("--first-day", type=options.day, metavar="DAY")
    group.add_argument("--last-day", type=options.day, metavar="DAY", help="inclusive")


def span_of(given: dict[str, Any]) -> Span:
    first, last = (str(given[name] or "") for name in ("first_day", "last_day"))
    if given["month"] and (first or last):
        raise CommandError("Give --month or days, not both.", returncode=2)
    span = Span(start_of(given["month"] or first), end_of(given["month"] or last))
    if span.start >= span.end:
        raise CommandError("--last-day is before --first-day.", returncode=2)
    return span
