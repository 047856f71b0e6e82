"""Figures and the names of lines, as people read them."""

import re
from datetime import date
from decimal import Decimal

from leafkit.exact import DOLLARS, grouped

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
# A name that follows its noun is a user's, and so is a part of a file's name.
TYPED_NAME = r"(?P<typed>\b(?i:meter|account|allocation|group|profile|award|user) \w+_\w+)"
_LINE_NAME = re.compile(
    rf"{TYPED_NAME}|(?<![\w.-])([a-z]+_)+"
    r"(kwh?|ratio|fraction|share|factor|charge|amount|cost|offset|rate|price)\b(?!\.\w|-\w)"
)
_IN_FULL = {
    "balance_kwh": "kWh from the utility or supplier",
    "balance_demand_kw": "kW from the utility or supplier",
}
_SPELLINGS = {"kw": "kW", "kwh": "kWh", "mwh": "MWh", "niagara": "Niagara", "dam": "DAM"} | {
    word.lower(): word
    for word in ("NYPA", "ICAP", "HLF", "MPC", "MPA", "REC", "ZEC", "ACP", "IPP", "PSC", "UCAP")
}


class DayHeading(str):
    """Of a column of days, where its words do not say so."""


class TimeHeading(str):
    """Likewise, of times with offsets."""


def number(value: object) -> str:
    """With thousands separators, and every place that it came with. Other text is left alone."""
    if value is None:
        return ""
    written = format(value, "f") if isinstance(value, Decimal) else str(value)
    return grouped(written) if _NUMBER.fullmatch(written) else written


def signed(value: object) -> str:
    """A change: an increase shows its plus."""
    written = number(value)
    return f"+{written}" if written[:1].isdigit() and written.strip("0.,") else written


def dollars(digits: str) -> str:
    """A minus goes before the dollar sign."""
    return f"-${digits[1:]}" if digits.startswith("-") else f"${digits}"


def figure(value: object, unit_name: str) -> str:
    """Money has its dollar sign. Any other unit follows, as `suffix`."""
    digits = number(value)
    return dollars(digits) if digits and unit_name == DOLLARS.name else digits


def signed_figure(value: object, unit_name: str) -> str:
    return "+" * signed(value).startswith("+") + figure(value, unit_name)


def suffix(unit_name: str) -> str:
    return "" if unit_name == DOLLARS.name else unit(unit_name)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def words(name: str) -> str:
    """A line's or column's name for people: nypa_kwh is NYPA kWh."""
    if name in _IN_FULL:
        return _IN_FULL[name]
    spelt = _spelt(name)
    return spelt if name.partition("_")[0] in _SPELLINGS else spelt[:1].upper() + spelt[1:]


def _spelt(name: str) -> str:
    return " ".join(_SPELLINGS.get(word, word) for word in name.split("_"))


def prose(sentence: str) -> str:
    """With the names of lines written as words, and an opening capital."""
    return capitalised(prose_within(sentence))


def capitalised(sentence: str) -> str:
    first, space, rest = sentence.partition(" ")
    if "_" in first:
        return sentence
    return _SPELLINGS.get(first.lower(), first[:1].upper() + first[1:]) + space + rest


def prose_within(phrase: str) -> str:
    return _LINE_NAME.sub(lambda name: name["typed"] or _spelt(name[0]), phrase)


def day_in_words(day: date) -> str:
    return f"{day:%b} {day.day}, {day.year}"


def unit(name: str) -> str:
    """Blank for a pure number."""
    return "" if name in ("ratio", "flag", "count") else name
