"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Context, Decimal

from imports.readers.report import Unsettled, quoted

# Wide enough that no number of an accepted length is ever rounded by arithmetic.
EXACT = Context(prec=200)
_LONGEST = 60
_SIMPLE = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_DRESSED = re.compile(
    r"(?P<before>[-+($ ]*)(?P<digits>[0-9.,' ]*[0-9][.,]?)(?P<power>[eE][-+]?[0-9]{1,2})?"
    r"(?P<after>[-)%$ ]*)"
)
_UNIT = re.compile(r" ?([km]?wh?|v)$", re.IGNORECASE)
_ENERGY_UNIT = re.compile(r" ?[km]?wh?$", re.IGNORECASE)
_SIGNS = {("", ""): "", ("+", ""): "", ("-", ""): "-", ("", "-"): "-", ("(", ")"): "-"}
_TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_FORMS = {
    "point": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([, '])[0-9]{3}(?:\2[0-9]{3})*)(?:\.([0-9]*))?"),
    "comma": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([. '])[0-9]{3}(?:\2[0-9]{3})*)(?:,([0-9]*))?"),
}
_LOOKALIKES = str.maketrans("\u2212\u2013\u2019\xa0\u202f\u2009", "--'   ")
_NO_VALUE = {"", "-", "--", "\u2013", "\u2014", "na", "n/a", "nan", "null", "none", "\\n"}


class SheetNumber(str):
    """A spreadsheet's own number, whose point is a decimal point whatever the text cells use."""


class BareSheetNumber(SheetNumber):
    """One whose format could not be seen, so that it may have been shown as a percentage."""


def is_number(text: str) -> bool:
    """With either decimal mark, and perhaps a unit of energy or power."""
    bare = _ENERGY_UNIT.sub("", text)
    for mark in ("point", "comma") if "$" not in text and _undressed(bare) else ():
        with suppress(ValueError):
            NumberStyle(mark).amount(bare)
            return True
    return False


def says_no_value(text: str) -> bool:
    return text.casefold() in _NO_VALUE


def without_unit(text: str, unit: str) -> str:
    """For "12 kWh" in a column of kWh. Any other unit stays, and is refused as no number."""
    if len(text) > len(unit) and text[-len(unit) :].casefold() == unit.casefold():
        return text[: -len(unit)].rstrip()
    return text


def _undressed(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    text = text if text.isascii() else text.translate(_LOOKALIKES)
    return _DRESSED.fullmatch(text.replace("USD", "$").replace("US$", "$"))


def decimal_marks(texts: Iterable[str]) -> tuple[str, set[str]]:
    """The mark of the first text that can be read only one way, and the marks left in doubt."""
    doubtful: set[str] = set()
    for text in texts:
        if isinstance(text, SheetNumber) or not (found := _undressed(_UNIT.sub("", text[:99]))):
            continue
        digits = found["digits"]
        fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
        if len(fitting) == 1:
            return fitting[0], set()
        if _TWO_WAYS.fullmatch(digits):
            doubtful.add(digits[-4])
    return "", doubtful


@dataclass(frozen=True)
class NumberStyle:
    mark: str = "point"  # "comma", or blank where 1,234 cannot be settled

    def read(self, text: str) -> tuple[Decimal, bool]:
        """The number, and whether it was written with a percent sign."""
        mark = "point" if isinstance(text, SheetNumber) else self.mark
        if mark == "point" and len(text) <= _LONGEST and _SIMPLE.fullmatch(text):
            return Decimal(text), False
        found = _undressed(text)
        if not found:
            raise ValueError(f"is {quoted(text)}, which is not a number")
        before, after = (re.sub("[$ ]", "", found[side]) for side in ("before", "after"))
        sign = _SIGNS.get((before, after.replace("%", "", 1)))
        digits = found["digits"]
        if not mark and _TWO_WAYS.fullmatch(digits):
            cause = f"is {quoted(text)}, whose {digits[-4]!r} may mark decimals or thousands"
            raise Unsettled(cause, "decimal")
        parts = _FORMS[mark or "point"].fullmatch(digits)
        if sign is None or not parts:
            other = sign is not None and any(form.fullmatch(digits) for form in _FORMS.values())
            why = f"but a decimal {mark or 'point'} is expected here" if other else ""
            raise ValueError(f"is {quoted(text)}, {why or 'which is not a number'}")
        whole = re.sub("[^0-9]", "", parts[1]) or "0"
        return Decimal(f"{sign}{whole}.{parts[3] or 0}{found['power'] or ''}"), "%" in after

    def amount(self, text: str, why: str = "is not a rate and takes no %") -> Decimal:
        number, percent = self.read(text)
        if percent:
            raise ValueError(f"is {quoted(text)}, but {why}")
        return number

    def whole(self, text: str) -> int:
        number = self.amount(text)
        if number != number.to_integral_value():
            raise ValueError(f"is {quoted(text)}, which is not a whole number")
        return int(number)

    def scaled(self, text: str, places: int) -> tuple[int, bool]:
        """The number times 10**places, cut toward zero, and whether anything was cut."""
        number = self.amount(text).scaleb(places, EXACT)
        whole = int(number)
        return whole, whole != number
