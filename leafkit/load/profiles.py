"""A class profile hour by hour: its readings, and its typical days where it has none."""

from fractions import Fraction
from math import lcm

import numpy as np

from leafkit.book import READINGS, TYPICAL_DAYS
from leafkit.errors import Blocked, Reason
from leafkit.exact import MILLION, fraction, widened
from leafkit.load.flags import note_flags
from leafkit.load.grids import days_off, negative_readings, on_grid
from leafkit.reader import Reader
from leafkit.spans import HOUR, Span, clock, joined, list_spans
from leafkit.working.series import Series


def profile_series(read: Reader, meter: str, span: Span, window: Series | None = None) -> Series:
    """kWh in each hour. With a window, only its hours are needed and the others are 0."""
    key = ("profile", meter, span, window and tuple(window.info.values()))
    return read.shared(key, lambda: _build(read, meter, span, window))


def _build(read: Reader, meter: str, span: Span, window: Series | None) -> Series:
    needed = np.ones(span.hours, bool) if window is None else window.values.astype(bool)
    readings = read.readings(meter, span)
    energy = on_grid(meter, readings, span, HOUR)
    hours = (readings.start - span.start) // HOUR
    if (readings.value[needed[hours]] < 0).any():
        raise negative_readings(meter, readings.take(needed[hours]))
    covered = np.zeros(span.hours, np.int64)
    np.add.at(covered, hours, readings.seconds)
    typical = _typical(read, meter, span, (needed & (covered == 0)).nonzero()[0].tolist())
    absent = [hour for hour in (needed & (covered < HOUR)).nonzero()[0] if hour not in typical]
    if absent:
        starts = [span.start + int(hour) * HOUR for hour in absent]
        gaps = joined(Span(start, start + HOUR) for start in starts)
        message = (
            f"Profile {meter} has no whole hour of readings and no typical day for "
            f"{list_spans(gaps)}."
        )
        raise Blocked(Reason.MISSING_READINGS, message, record=(READINGS, meter), span=gaps[0])
    denominator = lcm(MILLION, *(kw.denominator for kw in typical.values()))
    values = (energy * needed).astype(object) * (denominator // MILLION)
    for hour, kw in typical.items():
        values[hour] = int(kw * denominator)
    bound = int(values.max())
    args = () if window is None else (window,)
    info = {"meter": meter, "typical_hours": len(typical), **(window.info if window else {})}
    if estimated := np.count_nonzero(readings.quality[needed[hours]]):
        info |= {"estimated": int(estimated), "served": span, "takes_over": False}
    scale = Fraction(1, denominator)
    series = Series(span.start, HOUR, widened(values, bound), scale, bound, "profile", args, info)
    # A profile may be of street lights, so its zeros are no flag.
    note_flags(series, read, meter, span, zeros=False, used=readings.take(needed[hours]))
    return series


def _typical(read: Reader, meter: str, span: Span, hours: list[int]) -> dict[int, Fraction]:
    """The typical kW of those of these hours that a typical day covers."""
    if not hours:
        return {}
    off_days = days_off(read, span)
    shapes: dict[int, dict[tuple[str, str], list[tuple[Span, str]]]] = {}
    typical = {}
    for hour in hours:
        start = span.start + hour * HOUR
        moment = clock(start)
        if moment.month not in shapes:
            shape = shapes[moment.month] = {}
            month = str(moment.month)
            for row in read.rows(TYPICAL_DAYS, "day_type hour kw", span, meter=meter, month=month):
                shape.setdefault((row["day_type"], row["hour"]), []).append((row.span, row["kw"]))
        day_type = "WKEND" if moment.date() in off_days else "WKDAY"
        for days, kw in shapes[moment.month].get((day_type, str(moment.hour + 1)), ()):
            if days.holds(start):
                typical[hour] = fraction(kw)
    return typical
