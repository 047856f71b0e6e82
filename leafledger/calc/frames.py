"""The calculation as a function of pandas Series.

pandas is imported only where it is called, since the command shares this package and needs none.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from imports.readers import Options, Recognised, TableRows, limits, list_files, read_file
from leafkit.errors import Refused
from leafkit.exact import MILLION, rounded
from leafkit.intervals import LARGEST_VALUE, NO_INTERVALS, Int64s, Intervals
from leafkit.spans import HOUR, clock_text, start_of
from leafledger.calc.months import UNNAMED, Answer, compute_months
from leafledger.calc.tariff import is_taken, tariff_of
from leafledger.calc.terms import OPTIONS, Terms, forms, read_terms

if TYPE_CHECKING:
    import pandas as pd

_GIVEN_ZONE = "(as given)"
# Far outside what a reading can be. An exact fraction of 1e-999999999 would never finish.
_EXPONENTS = range(-400, 400)


def calculate(
    kwh: pd.Series,
    rule: str,
    *,
    prices: pd.Series | None = None,
    minutes: int | None = None,
    tables: Iterable[Path | str] = (),
    **options: object,
) -> Answer:
    """Each whole calendar month of one meter's readings under a rule.

    `kwh` is each interval's energy, and `prices` each hour's day-ahead price in $/MWh. Both are
    indexed by zone-aware start times, and NaN is missing. `minutes` is an interval's length: by
    default, the least spacing of the index. The options are those of `leafledger calc`, such as
    `allocation_kw=500` or `volts=13200`. `tables` are files of revisions, formulas, rates or a
    package's own tables. Raises Refused for what it cannot take.
    """
    if unknown := sorted(options.keys() - OPTIONS.keys()):
        raise TypeError(f"calculate() has no option {unknown[0]}; it has {', '.join(OPTIONS)}")
    terms = _terms(rule, {name: _text(value) for name, value in options.items()})
    notices: list[str] = []
    hourly = NO_INTERVALS
    if terms.form.is_priced:
        if prices is None:
            raise _refusal("prices", f"is needed for {rule}: a Series of $/MWh by the hour")
        hourly = _intervals(prices, "prices", 60, notices)
    elif prices is not None:
        terms.unused.append("prices")
    readings = _intervals(kwh, "kwh", minutes, notices)
    meter = str(kwh.name or UNNAMED)
    tariff, on_formulas = tariff_of(_rows_in(list(map(Path, tables))), meter)
    answer = compute_months(terms, meter, readings, hourly, tariff)
    answer.notices.extend([*notices, *on_formulas])
    return answer


def _rows_in(paths: list[Path]) -> Iterator[TableRows]:
    for path, name in list_files(paths) if paths else ():
        for piece in read_file(path, name, Options()):
            if isinstance(piece, Recognised) and not is_taken(piece.table):
                raise _refusal("tables", f"has {piece.origin.name}, a table of {piece.table}")
            if isinstance(piece, TableRows):
                yield piece


def _terms(rule: str, typed: dict[str, str]) -> Terms:
    if typed.get("zone") or not (rule in forms() and forms()[rule].is_priced):
        return read_terms(rule, typed)
    # The prices are one zone's already, so its name would serve only in messages.
    terms = read_terms(rule, typed | {"zone": "A"})
    return terms._replace(values={**terms.values, "zone": _GIVEN_ZONE})


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, str) or value is None:
        return value or ""
    number = _decimal(value)
    return str(value) if number is None else format(number, "f")


def _decimal(value: object) -> Decimal | None:
    """A float is its shortest decimal text, so 0.1 is one tenth."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        return None
    return number if number.is_finite() and number.adjusted() in _EXPONENTS else None


def _refusal(name: str, cause: str) -> Refused:
    return Refused(f"{name} {cause}.", field=name)


def _intervals(series: pd.Series, name: str, minutes: int | None, notices: list[str]) -> Intervals:
    import pandas as pd

    if not isinstance(series, pd.Series) or series.empty:
        raise _refusal(name, "must be a pandas Series with values in it")
    starts = _starts(series.index, name)
    order = starts.argsort()
    starts, series = starts[order], series.iloc[order]
    seconds = _length(starts, name, minutes)
    present = series.notna().to_numpy()
    starts = starts[present]
    # Going by the array keeps a float32 as it is: widened, 0.1 would be 0.10000000149.
    exact = [
        _millionths(value, name, start)
        for value, start in zip(_scalars(series[present]), starts.tolist(), strict=True)
    ]
    if count := sum(value.denominator > 1 for value in exact):
        notices.append(f"{name}: {count:,} values are rounded to 6 decimal places.")
    return Intervals.of(starts, seconds, [int(rounded(value, 0)) for value in exact])


def _scalars(series: pd.Series) -> Any:
    return series.to_numpy(getattr(series.dtype, "numpy_dtype", None))


def _millionths(value: object, name: str, start: int) -> Fraction:
    number = _decimal(value)
    if number is None or abs(number) > LARGEST_VALUE // MILLION:
        raise _refusal(name, f"at {clock_text(start)} is {value}, which is not a usable number")
    return Fraction(number) * MILLION


def _starts(index: pd.Index, name: str) -> Int64s:
    import pandas as pd

    if index.dtype == object and all(getattr(moment, "tzinfo", None) for moment in index):
        index = pd.to_datetime(index, utc=True)
    if not isinstance(index, pd.DatetimeIndex) or index.tz is None:
        hint = 'such as .tz_localize("America/New_York", ambiguous="infer") gives'
        raise _refusal(name, f"needs an index of times with a time zone, {hint}")
    if index.hasnans:
        raise _refusal(name, "has NaT in its index: a time was ambiguous or did not exist")
    index = index.tz_convert("UTC")
    if (index != index.floor("min")).any():
        raise _refusal(name, "has a time that is not a whole minute")
    starts = index.tz_localize(None).to_numpy("datetime64[s]").astype(np.int64)
    years = limits.FIRST_READING_YEAR, limits.LAST_YEAR
    if starts.min() < start_of(f"{years[0]}-01") or starts.max() >= start_of(f"{years[1] + 1}-01"):
        raise _refusal(name, f"has a time outside the years {years[0]} to {years[1]}")
    if index.has_duplicates:
        twice = clock_text(int(starts[index.duplicated()][0]))
        raise _refusal(name, f"has {twice} twice, so which value holds is ambiguous")
    return starts


def _length(starts: Int64s, name: str, minutes: int | None) -> int:
    if minutes is None:
        minutes = int(np.diff(starts).min()) // 60 if len(starts) > 1 else 60
    if minutes not in range(1, 61) or 60 % minutes:
        raise _refusal(name, f"has intervals of {minutes} minutes, which do not divide an hour")
    seconds = int(minutes) * 60
    if len(astray := starts[starts % seconds != 0]):
        what = "an hour" if seconds == HOUR else f"a {minutes}-minute interval"
        raise _refusal(name, f"has {clock_text(int(astray[0]))}, which is not the start of {what}")
    return seconds
