"""How figures, times and states are written on every page. Each is also a template filter."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString

from leafkit.exact import DOLLARS, grouped
from leafkit.spans import Span, clock_text, month_of
from tariffs.rules import all_rules

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
# Only these endings, so that a meter named main_feed keeps its name.
_LINE_NAME = re.compile(
    r"\b([a-z]+_)+(kwh?|ratio|fraction|share|factor|charge|amount|cost|offset|rate|price)\b"
)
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
    "warn": ("stale", "estimated", "edited", "not checkable", "expired", "partly done"),
    "bad": ("blocked", "failed", "rejected", "different", "withdrawn", "missing", "stopped"),
}
_TONE_OF = {word: tone for tone, words in _TONES.items() for word in words}
_LABELS = {"pending": "Waiting", "waived": "Rebill waived"}
_SPELLINGS = {"kw": "kW", "kwh": "kWh", "mwh": "MWh", "niagara": "Niagara", "dam": "DAM"} | {
    word.lower(): word
    for word in ("NYPA", "ICAP", "HLF", "MPC", "MPA", "REC", "ZEC", "ACP", "IPP", "PSC", "UCAP")
}


def number(value: object) -> str:
    """With thousands separators, and every place that it came with. Other text is left alone."""
    written = format(value, "f") if isinstance(value, Decimal) else str(value)
    if value is None:
        return ""
    return grouped(written) if _NUMBER.fullmatch(written) else written


def signed(value: object) -> str:
    """A change: an increase shows its plus."""
    written = number(value)
    return f"+{written}" if written[:1].isdigit() and written.strip("0.,") else written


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


def words(name: str) -> str:
    """A line's or column's name for people: nypa_kwh is NYPA kWh."""
    spelt = _spelt(name)
    return spelt if name.partition("_")[0] in _SPELLINGS else spelt[:1].upper() + spelt[1:]


def _spelt(name: str) -> str:
    return " ".join(_SPELLINGS.get(word, word) for word in name.split("_"))


def prose(sentence: str) -> str:
    """With the names of lines written as words, and an opening capital."""
    first, space, rest = prose_within(sentence).partition(" ")
    return _SPELLINGS.get(first.lower(), first[:1].upper() + first[1:]) + space + rest


def prose_within(phrase: str) -> str:
    return _LINE_NAME.sub(lambda name: _spelt(name[0]), phrase)


def unit(name: str) -> str:
    """Blank for a pure number."""
    return "" if name in ("ratio", "flag", "count") else name


def amount(value: object, name: str) -> SafeString:
    """A figure with its unit. Dollars go before it."""
    if name == DOLLARS.name:
        digits = number(value)
        return format_html(
            '{}${} <span class="unit"></span>',
            "-" * digits.startswith("-"),
            digits.removeprefix("-"),
        )
    return format_html('{} <span class="unit">{}</span>', number(value), unit(name))


def rule_title(rule_id: str) -> str:
    return all_rules()[rule_id].title if rule_id in all_rules() else rule_id


def period(days: Any) -> str:
    """Of anything with a first and last day. A whole month goes by its name."""
    first, last = days.first_day, days.last_day
    if Span.of_days(first, last) == Span.of_month(month_of(first)):
        return f"{first:%b %Y}"
    return f"{first} to {last}"
