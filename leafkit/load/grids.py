"""The series that come straight from inputs: a meter's readings, prices and peak hours."""

from datetime import date
from fractions import Fraction

import numpy as np

from leafkit.book import HOLIDAYS, PRICES, READINGS
from leafkit.errors import Blocked, Reason
from leafkit.exact import MILLION, Integers, highest, magnitude, widened
from leafkit.intervals import Intervals, Quality
from leafkit.load.shapes import runs_of
from leafkit.reader import Reader
from leafkit.spans import HOUR, Span, clock, clock_text, list_spans
from leafkit.working.series import Series

MILLIONTH = Fraction(1, MILLION)
SATURDAY = 5


def served_readings(read: Reader, meter: str, served: Span, takes_over: bool) -> Intervals:
    """The readings that count while a meter is in service, each in full.

    An interval that two rows of one meter share goes to the earlier row, so it counts once.
    """
    readings = read.readings(meter, served)
    if takes_over and len(readings) and readings.start[0] < served.start:
        return readings.take(slice(1, None))
    return readings


def meter_series(
    read: Reader, meter: str, served: Span, span: Span, step: int, takes_over: bool = False
) -> Series:
    """A meter's energy in each step of the span, and 0 outside the time that it served."""
    readings = read.readings(meter, served)
    length = readings.even_step()
    first = readings.start.item(0) if length else 0
    fills = length and first <= served.start and first + length * len(readings.start) >= served.end
    if not fills and (gaps := readings.gaps(served)):
        message = f"Meter {meter} has no reading for {list_spans(gaps)}."
        raise Blocked(Reason.MISSING_READINGS, message, record=(READINGS, meter), span=gaps[0])
    if takes_over:
        readings = served_readings(read, meter, served, takes_over)
    lowest, top = readings.extremes()
    if lowest < 0:
        raise negative_readings(meter, readings)
    if (
        length
        and served == span
        and not step % length
        and len(readings) * length == span.end - span.start
    ):
        bound = top * (step // length)
        values = _sum_runs(widened(readings.value, bound), step // length)
    else:
        values = on_grid(meter, readings, span, step)
        bound = highest(values)
    info = {"meter": meter, "served": served, "takes_over": takes_over}
    series = Series(span.start, step, values, MILLIONTH, bound, "readings", (), info)
    if np.count_nonzero(readings.quality):
        series.info["estimated"] = int((readings.quality != Quality.ACTUAL).sum())
    return series


def _sum_runs(values: Integers, run: int) -> Integers:
    if run > 12:
        return values.reshape(-1, run).sum(axis=1)
    # Strided additions are several times quicker than a reduction along a short axis.
    sums = values[::run]
    for place in range(1, run):
        sums = sums + values[place::run]
    return sums


def on_grid(meter: str, readings: Intervals, span: Span, step: int) -> Integers:
    places = (readings.start - span.start) // step
    straddles = (places != (readings.end - 1 - span.start) // step) | (places < 0)
    if straddles.any():
        first = int(straddles.argmax())
        need = f"{step // 60}-minute intervals" if step <= HOUR else f"the energy of {span}"
        raise Blocked(
            Reason.INTERVAL_TOO_COARSE,
            f"Meter {meter} has a {readings.seconds[first] // 60}-minute reading at "
            f"{clock_text(int(readings.start[first]))}, which cannot give {need}.",
            record=(READINGS, meter),
            span=Span(int(readings.start[first]), int(readings.end[first])),
        )
    energies = widened(readings.value, magnitude(readings.value) * min(len(readings), step // 60))
    values = np.zeros((span.end - span.start) // step, energies.dtype)
    np.add.at(values, places, energies)
    return values


def negative_readings(meter: str, readings: Intervals) -> Blocked:
    spans = runs_of(readings.take(readings.value < 0))
    message = f"Meter {meter} has readings below zero for {list_spans(spans)}."
    return Blocked(Reason.NEGATIVE_READINGS, message, record=(READINGS, meter), span=spans[0])


def price_series(read: Reader, zone: str, span: Span) -> Series:
    """Day-ahead LBMP in $/MWh for each hour."""

    def build() -> Series:
        prices = read.prices(zone, span)
        if len(prices) != span.hours:
            gaps = prices.gaps(span)
            message = f"Zone {zone} has no day-ahead price for {list_spans(gaps)}."
            raise Blocked(Reason.MISSING_PRICES, message, record=(PRICES, zone), span=gaps[0])
        # Prices are whole cents as a rule. Small integers keep energy x price in int64.
        divisor = int(np.gcd.reduce(prices.value)) or 1
        values, scale = prices.value // divisor, Fraction(divisor, MILLION)
        return Series(
            span.start, HOUR, values, scale, magnitude(values), "prices", (), {"zone": zone}
        )

    return read.shared(("prices", zone, span), build)


def days_off(read: Reader, span: Span) -> set[date]:
    holidays = {record.span.first_day for record in read.rows(HOLIDAYS, "", span)}
    return holidays | {day for day in span.days() if day.weekday() >= SATURDAY}


def peak_window(read: Reader, peak_hours: str, side: str, span: Span) -> Series:
    """1 in each hour of that side, `on` or `off`, and 0 in the others."""

    def build() -> Series:
        first, last = map(int, peak_hours.split("-"))
        off_days = days_off(read, span)
        on_peak = [
            first <= moment.hour < last and moment.date() not in off_days
            for moment in map(clock, range(span.start, span.end, HOUR))
        ]
        values = (np.array(on_peak) == (side == "on")).astype(np.int64)
        info = {"hours": peak_hours, "side": side}
        return Series(span.start, HOUR, values, Fraction(1), 1, "window", (), info)

    return read.shared(("window", peak_hours, side, span), build)
