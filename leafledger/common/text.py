"""How figures, times and states are written on every page. Each is also a template filter."""

import re
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString

from leafkit import book, policies, words
from leafkit.spans import ALL_TIME, BEGINNING, FOREVER, Span, clock_text, day_of, month_of, start_of
from tariffs.rules import all_leaves, all_rules, leaf_name, rule_title

_TONES = {
    **dict.fromkeys(("approved", "added", "matching", "finished", "done"), "good"),
    **dict.fromkeys(("active", "effective", "measured", "complete", "established"), "good"),
    **dict.fromkeys(("pending", "changed", "running", "draft", "proposed"), "info"),
    **dict.fromkeys(("stale", "estimated", "edited", "expired", "lapsed", "partial"), "warn"),
    **dict.fromkeys(("not checkable", "not billed", "partly done"), "warn"),
    **dict.fromkeys(("blocked", "failed", "rejected", "different"), "bad"),
    **dict.fromkeys(("withdrawn", "missing", "stopped"), "bad"),
}
_WITH_UNIT = '{} <span class="unit">{}</span>'
_LABELS = {
    "pending": "Waiting",
    "waived": "Rebill waived",
    "billed": "Billed elsewhere",
    "stale": "Out of date",
}
_STORED_TIME = re.compile(r"\d{4}-\d\d(?P<day>-\d\d(?P<time>T.+| \d\d:\d\d E[SD]T)?)?")
_DOLLARS = re.compile(r"(?<![\w.,$-])(-?\d[\d,]*\.\d\d) dollars\b")
# A time stamp, or a word with a hyphen or an underscore that is no part of a file's name.
_STORED_NAME = re.compile(
    r"(?P<stamp>\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[-+]\d\d:\d\d)"
    rf"|{words.TYPED_NAME}"
    r"|(?P<leaf>[Ll]eaf )?(?<![\w./-])(?P<name>[a-z]+[-_][\w-]+(\.\d+)*)(?![\w/-]|\.\w)"
)


def clock(moment: datetime | int | None) -> str:
    """New York time, with the zone's name."""
    if moment is None:
        return ""
    return when(clock_text(moment if isinstance(moment, int) else int(moment.timestamp())))


def month_name(month: str) -> str:
    return f"{date.fromisoformat(f'{month}-01'):%B %Y}"


def when(value: date | str | None) -> str:
    """A day, or a stored month, day or moment. Whatever else a file held in its place stays."""
    if isinstance(value, datetime):
        value = day_of(int(value.timestamp()))
    if isinstance(value, date):
        return words.day_in_words(value)
    if value and (stored := _STORED_TIME.fullmatch(value)):
        with suppress(ValueError):
            if stored["time"]:
                day, space, time = value.partition(" ")
                return f"{when(day)}, {time}" if space else clock(start_of(value))
            return when(date.fromisoformat(value)) if stored["day"] else month_name(value)
    return value or ""


def days(first_day: date | str, last_day: date | str) -> str:
    return when(first_day) if first_day == last_day else f"{when(first_day)} to {when(last_day)}"


def span(stretch: Span) -> str:
    if stretch == ALL_TIME:
        return "all time"
    if stretch.start == BEGINNING:
        return f"up to {when(stretch.last_day)}"
    if stretch.end == FOREVER:
        return f"{when(stretch.first_day)} onward"
    if stretch != Span.of_days(stretch.first_day, stretch.last_day):
        return f"{clock(stretch.start)} to {clock(stretch.end)}"
    return days(stretch.first_day, stretch.last_day)


def period(dated: Any) -> str:
    """Of anything with a first and last day. A whole month goes by its name."""
    first, last = dated.first_day, dated.last_day
    is_month = Span.of_days(first, last) == Span.of_month(month_of(first))
    return month_name(month_of(first)) if is_month else days(first, last)


def badge(word: object, tone: str = "") -> SafeString:
    """A state in its colour. The tones are good, info, warn, bad and plain."""
    name = str(word)
    label = _LABELS.get(name, name[:1].upper() + name[1:])
    return format_html('<span class="badge {}">{}</span>', tone or _TONES.get(name, "plain"), label)


def state_badge(state: str, rule_id: str) -> SafeString:
    """A statement that is approved is filed."""
    rule = all_rules().get(rule_id)
    return badge("filed", "good") if state == "approved" and rule and rule.filed else badge(state)


def decided(review: Any) -> str:
    """Who decided a result, and why."""
    why = f": {review.comment}" if review.comment else "."
    return f"{review.decision.capitalize()} by {labelled(review.reviewer)}{why}"


def amount(value: object, unit_name: str) -> SafeString:
    return format_html(_WITH_UNIT, words.figure(value, unit_name), words.suffix(unit_name))


def change(value: object, unit_name: str) -> SafeString:
    return format_html(_WITH_UNIT, words.signed_figure(value, unit_name), words.suffix(unit_name))


def labelled(stored: object) -> str:
    """Sealed text cannot be reworded, so its ids and time stamps get their labels when shown."""
    text = _DOLLARS.sub(lambda match: words.dollars(match[1]), str(stored))
    return _STORED_NAME.sub(_label, text).replace(", vouched for", ", stated by the utility")


def _label(match: re.Match[str]) -> str:
    if match["typed"]:
        return match[0]
    if stamp := match["stamp"]:
        try:
            return clock_text(start_of(stamp))
        except ValueError:
            return stamp
    if match["name"] in all_leaves():
        return leaf_name(match["name"])
    return (match["leaf"] or "") + _name_in_words(match["name"])


def _name_in_words(name: str) -> str:
    if name in policies.ALL:
        return f"“{policies.ALL[name].title}”"
    if any(name == term.name for leaf in all_leaves().values() for term in leaf.parameters):
        return name.replace("_", " ")
    is_line = any(name in rule.lines for rule in all_rules().values())
    if is_line or any(name in table.column for table in book.TABLES.values()):
        return words.prose_within(name)
    return rule_title(name)


def prose(sentence: str) -> str:
    return words.capitalised(labelled(sentence))


def working(stored: object) -> str:
    """A step's text, which also names figures that are no line of the result."""
    return words.prose_within(labelled(stored))


def reason_name(reason: str) -> str:
    return reason.replace("-", " ")
