"""The two ways to estimate a run of missing intervals. Both work in whole millionths of a kWh."""

from collections.abc import Collection, Iterator
from datetime import date
from fractions import Fraction

import numpy as np

from leafkit.intervals import Int64s, Intervals
from leafkit.spans import HOUR, ONE_DAY, Span, clock, midnight

LIKE_DAYS = 3
LIKE_DAYS_REACH = 35
SATURDAY, SUNDAY = 5, 6


def interpolated(ends: Intervals, starts: Int64s, seconds: int) -> list[Fraction]:
    """On the straight line between the demands of two readings, each taken at its middle."""
    (early, early_rate), (late, late_rate) = (
        (start + Fraction(length, 2), Fraction(value, length))
        for start, length, value in zip(
            ends.start.tolist(), ends.seconds.tolist(), ends.value.tolist(), strict=True
        )
    )
    slope = (late_rate - early_rate) / (late - early)
    middles = (start + Fraction(seconds, 2) for start in starts.tolist())
    return [(early_rate + slope * (middle - early)) * seconds for middle in middles]


def from_like_days(
    sound: Intervals, holidays: Collection[date], day: date, starts: Int64s, seconds: int
) -> tuple[list[Fraction], list[date]]:
    """The mean of the same clock times on the nearest like days, and those days."""
    moments = map(clock, starts.tolist())
    times = np.array([moment.hour * HOUR + moment.minute * 60 for moment in moments])
    for candidates in _candidates(day, holidays):
        by_day: dict[date, list[int]] = {}
        for other in candidates:
            that_day = sound.within(Span.of_days(other, other))
            if energies := _energies(that_day, midnight(other) + times, seconds):
                by_day[other] = energies
            if len(by_day) == LIKE_DAYS:
                break
        if by_day:
            columns = zip(*by_day.values(), strict=True)
            return [Fraction(sum(column), len(by_day)) for column in columns], sorted(by_day)
    return [], []


def _candidates(day: date, holidays: Collection[date]) -> Iterator[list[date]]:
    """The same day of the week, then any day of the same kind. Nearest first, earlier on a tie."""

    def weekday(of: date) -> int:
        return SUNDAY if of in holidays else of.weekday()

    near = [day + ONE_DAY * far * side for far in range(1, LIKE_DAYS_REACH + 1) for side in (-1, 1)]
    # A day on which the clocks change lacks a time or has it twice.
    near = [other for other in near if Span.of_days(other, other).hours == 24]
    yield [other for other in near if weekday(other) == weekday(day)]
    yield [other for other in near if (weekday(other) < SATURDAY) == (weekday(day) < SATURDAY)]


def _energies(readings: Intervals, starts: Int64s, seconds: int) -> list[int]:
    """The energy of each of these intervals, or nothing unless readings fill each exactly."""
    first, last = readings.start.searchsorted(starts), readings.start.searchsorted(starts + seconds)
    if (first == last).any():
        return []
    covered, energy = (np.append(0, part.cumsum()) for part in (readings.seconds, readings.value))
    fills = (covered[last] - covered[first] == seconds) & (
        readings.end[last - 1] == starts + seconds
    )
    return (energy[last] - energy[first]).tolist() if fills.all() else []
