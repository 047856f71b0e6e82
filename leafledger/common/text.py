"""How figures, times and states are written on every page. Each is also a template filter."""

from datetime import date, datetime
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString

from leafkit.exact import DOLLARS
from leafkit.spans import Span, clock_text, month_of
from leafkit.words import dollars
from leafkit.words import number as number
from leafkit.words import prose as prose
from leafkit.words import prose_within as prose_within
from leafkit.words import signed as signed
from leafkit.words import unit as unit
from leafkit.words import words as words
from tariffs.rules import all_rules

_TONES = {
    "good": (
        "approved",
        "added",
        "matching",
        "finished",
        "active",
        "effective",
        "measured",
        "done",
    ),
    "info": ("pending", "changed", "running", "draft"),
    "warn": (
        "stale",
        "estimated",
        "edited",
        "not checkable",
        "not billed",
        "expired",
        "partly done",
    ),
    "bad": ("blocked", "failed", "rejected", "different", "withdrawn", "missing", "stopped"),
}
_TONE_OF = {word: tone for tone, words in _TONES.items() for word in words}
_LABELS = {"pending": "Waiting", "waived": "Rebill waived", "billed": "Billed elsewhere"}


def clock(moment: datetime | int | None) -> str:
    """New York time, with the zone's name."""
    if moment is None:
        return ""
    return clock_text(moment if isinstance(moment, int) else int(moment.timestamp()))


def month_name(month: str) -> str:
    return f"{date.fromisoformat(f'{month}-01'):%B %Y}"


def badge(word: object, tone: str = "") -> SafeString:
    """A state in its colour. The tones are good, info, warn, bad and plain."""
    name = str(word)
    label = _LABELS.get(name, name[:1].upper() + name[1:])
    return format_html(
        '<span class="badge {}">{}</span>', tone or _TONE_OF.get(name, "plain"), label
    )


def decided(review: Any) -> str:
    """Who decided a result, and why."""
    why = f": {review.comment}" if review.comment else "."
    return f"{review.decision.capitalize()} by {review.reviewer}{why}"


def amount(value: object, name: str) -> SafeString:
    """A figure with its unit. Dollars go before it."""
    if name == DOLLARS.name:
        return format_html('{} <span class="unit"></span>', dollars(number(value)))
    return format_html('{} <span class="unit">{}</span>', number(value), unit(name))


def rule_title(rule_id: str) -> str:
    return all_rules()[rule_id].title if rule_id in all_rules() else rule_id


def period(days: Any) -> str:
    """Of anything with a first and last day. A whole month goes by its name."""
    first, last = days.first_day, days.last_day
    if Span.of_days(first, last) == Span.of_month(month_of(first)):
        return f"{first:%b %Y}"
    return f"{first} to {last}"
