"""The cells of a reading or a price, their units, and the arrays that many of them make."""

import re
from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from imports.readers import limits
from imports.readers.cells.column_cells import read_identifier
from imports.readers.cells.dates import DateStyle, Stamp
from imports.readers.cells.numerals import NumberStyle, says_no_value
from imports.readers.cells.spellings import QUALITIES, cached_for_headings, squeezed
from imports.readers.report import Report, UnknownCode, quoted
from leafkit.exact import Integers, magnitude, widened
from leafkit.intervals import LARGEST_VALUE, Int64s, Quality
from leafkit.spans import HOUR

ROUNDED = "a value is rounded to 6 decimal places"
NO_VALUE = "a reading has no value, and stays missing"
_LONGEST_MINUTES = 32 * 24 * 60


def is_missing(text: str) -> bool:
    return says_no_value(text) or text.casefold() in ("#n/a", "missing", "no data")


def read_billionths(text: str, numbers: NumberStyle, power: int = 0) -> tuple[int, bool]:
    """The number times 10**(9 + power), and whether places beyond those were cut."""
    count, cut = numbers.scaled(text, 9 + power)
    if abs(count) > LARGEST_VALUE * 1000:
        raise ValueError(f"is {quoted(text)}, which is too large")
    return count, cut


def read_millionths(text: str, numbers: NumberStyle) -> tuple[int, bool]:
    """Rounded half away from zero, and whether that changed it."""
    count, cut = read_billionths(text, numbers)
    size = (abs(count) + 500) // 1000
    return -size if count < 0 else size, cut or bool(count % 1000)


def read_meter(text: str) -> str:
    if not text:
        raise ValueError("is blank")
    return read_identifier(text)


def read_minutes(text: str, numbers: NumberStyle) -> int:
    minutes = numbers.whole(text)
    if not 0 < minutes <= _LONGEST_MINUTES:
        raise ValueError(f"is {quoted(text)}, and must be from 1 to a month's worth")
    return minutes


def read_quality(text: str) -> Quality:
    quality = QUALITIES.get(squeezed(text)) if text else Quality.ACTUAL
    if quality is None:
        raise UnknownCode(text, "one of actual, estimated, edited")
    return quality


def read_stamp(text: str, dates: DateStyle) -> Stamp:
    if not text:
        raise ValueError("is blank")
    stamp = dates.read(text)
    if not limits.FIRST_READING_YEAR <= stamp.day.year <= limits.LAST_YEAR:
        raise ValueError(f"is {quoted(text)}, outside the years {limits.READING_YEARS}")
    return stamp


def read_version(text: str, dates: DateStyle) -> int:
    """A number that rises with the version, be that a count or a date. Words rank lowest."""
    if found := re.fullmatch(r"(?i)(?:v|rev)? ?([0-9]{1,14})(?:\.([0-9]{1,3}))?", text):
        return int(found[1]) * 1000 + int(found[2] or 0)
    try:
        stamp = dates.read(text)
    except ValueError:
        return 0
    return stamp.wall - (stamp.offset or 0)


class Columns:
    """Rows of whole numbers, gathered compactly and handed over as one array for each column."""

    def __init__(self, width: int) -> None:
        self.width = width
        self._numbers = array("q")

    def __len__(self) -> int:
        return len(self._numbers) // self.width

    def add(self, *row: int) -> None:
        self._numbers.extend(row)

    def extend(self, columns: Int64s) -> None:
        self._numbers.frombytes(columns.T.astype(np.int64).tobytes())

    def drain(self) -> Int64s:
        numbers, self._numbers = self._numbers, array("q")
        return np.frombuffer(numbers, np.int64).reshape(-1, self.width).T


def rows_by_series(series: Int64s) -> Iterator[Int64s]:
    """The positions of each series' rows, in their order."""
    if len(series):
        order = series.argsort(kind="stable")
        yield from np.split(order, np.diff(series[order]).nonzero()[0] + 1)


class Unit(NamedTuple):
    name: str
    power: int  # of ten, to reach kWh or kW
    is_rate: bool  # an average over the interval


UNITS = {
    unit.name.casefold(): unit
    for unit in (
        *(Unit("Wh", -3, False), Unit("kWh", 0, False), Unit("MWh", 3, False)),
        *(Unit("W", -3, True), Unit("kW", 0, True), Unit("MW", 3, True)),
    )
}
UNIT_NAMES = ", ".join(unit.name for unit in UNITS.values())
_OTHER_UNITS = re.compile(r"[km]?va(r|h|rh)?|kqh?|pf|therms?|[cm]cf|cf|gal(lons?)?|m3|(mm|k)?btu")
_OTHER_MEASURES = re.compile(
    r"(avg |average )?(power ?factor|pwr ?factor|p f|kv|[vi] ?rms|volts?|voltage|amps?|amperes?|"
    r"current|hz|hertz|frequency|temp|temperature|deg ?[fc]|degrees( [fc])?|"
    r"k?[via]( 2 |²| sq(uared)? ?)?h(rs?)?|(volt|amp(ere)?)s? (squared |2 )?h(ou)?rs?|qh|thd|"
    r"(reactive|apparent) [a-z]+|%|\$|usd|cost)( %)?"
)
_PREFIXES = {"": "", "kilo": "k", "mega": "m"}
_SECOND_CAPITAL = re.compile("(?<=[a-z]{2})(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+|[$%]")


@cached_for_headings
def words_of(text: str) -> tuple[str, ...]:
    """Lower-case words and numbers, with units cut to their symbols."""
    if may_have_unit := "w" in text.casefold():
        text = re.sub(r"(?i)(kwh|mwh)(?=[a-z])|(?<=[a-z])(kwh|mwh|kw(?![a-z]))", r" \1\2 ", text)
    text = _SECOND_CAPITAL.sub(" ", text).casefold()
    if may_have_unit:
        text = re.sub(r"(kilo|mega|)[- ]?watts?([- ]?hours?)?", _symbol, text)
        text = re.sub(r"\b([km])[-_. ]+(?=w(h|hrs?)?\b)", r"\1", text.replace("_", " "))
        text = re.sub(r"\b([km]?w)[-.\xb7* ]?h(rs?|ours?)?\b", r"\1h", text)
    return tuple(_WORD.findall(text))


def _symbol(watts: re.Match[str]) -> str:
    return f" {_PREFIXES[watts[1]]}w{'h' if watts[2] else ''} "


def unit_in(words: Iterable[str]) -> Unit | None:
    """The one unit that these words name. A lone W is too often something else."""
    found = {UNITS[word] for word in words if word in UNITS}
    if len(found) > 1:
        found.discard(UNITS["w"])
    return found.pop() if len(found) == 1 else None


def is_other_unit(words: Iterable[str]) -> bool:
    return any(map(_OTHER_UNITS.fullmatch, words))


def is_other_measure(text: str) -> bool:
    """For a cell that names its row's channel or unit, and does so in words."""
    return bool(_OTHER_MEASURES.fullmatch(" ".join(words_of(text))))


def to_millionths(
    billionths: Integers, seconds: Int64s, is_rate: bool, lines: Int64s, report: Report
) -> Int64s:
    """From billionths of a kWh or kW, rounded half away from zero."""
    size, divisor = np.abs(billionths), 1000
    if is_rate:
        size, divisor = widened(size, magnitude(size) * magnitude(seconds)) * seconds, 1000 * HOUR
    report.tally_each(ROUNDED, lines[size % divisor != 0])
    size = (size + divisor // 2) // divisor
    for row in (size > LARGEST_VALUE).nonzero()[0]:
        report.fault(int(lines[row]), "the reading is too large")
    size = np.minimum(size, LARGEST_VALUE).astype(np.int64)
    return np.where(billionths < 0, -size, size)
