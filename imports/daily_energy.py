"""Each meter's daily energy in an import, beside what it has used before.

A wrong unit or multiplier shows here at once. Nothing is billed from these figures.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from audit.snapshots import Snapshot
from imports.readers import Month
from leafkit.book import READINGS
from leafkit.intervals import Intervals
from leafkit.spans import HOUR, add_months
from leafkit.stored.blocks import file_of

_DAY = 24 * HOUR
_MONTHS_BACK = 3
# Times the highest day before, or the lowest. A part of a day can be far from any whole day.
_WILD = 10
_WILD_FOR_HOURS = 100


class DailyEnergy(NamedTuple):
    meter: str
    file: str
    kwh: float
    before: float | None  # None where no day is on file
    is_wild: bool

    def __str__(self) -> str:
        before = "no earlier day" if self.before is None else f"{self.before:,.1f} before"
        return f"meter {self.meter}: {self.kwh:,.1f} kWh a day, against {before}"


@dataclass
class _Given:
    file: str
    # For each month given, the kWh of its days on file.
    days_before: dict[str, list[float]] = field(default_factory=dict)
    millionths: float = 0
    seconds: int = 0


class GivenEnergy:
    def __init__(self) -> None:
        self._meters: dict[str, _Given] = {}

    def add(self, month: Month, stored: Intervals) -> None:
        intervals = month.intervals
        if month.table is READINGS and month.direction == "delivered" and len(intervals):
            if month.name not in self._meters:
                self._meters[month.name] = _Given(file_of(intervals.origins[0]).name)
            given = self._meters[month.name]
            given.days_before[month.month] = _days_of(stored)
            given.millionths += intervals.value.sum(dtype=float)
            given.seconds += int(intervals.seconds.sum())

    def beside(self, base: Snapshot) -> Iterator[DailyEnergy]:
        for meter, given in sorted(self._meters.items()):
            kwh = given.millionths / 1e6 * _DAY / given.seconds
            days = _days_on_file(base, meter, given.days_before)
            used, times = days[days > 0], _WILD if given.seconds >= _DAY - HOUR else _WILD_FOR_HOURS
            is_wild = bool(
                len(used) and kwh and not used.min() / times <= kwh <= used.max() * times
            )
            before = float(days.mean()) if len(days) else None
            yield DailyEnergy(meter, given.file, kwh, before, is_wild)


def _days_on_file(base: Snapshot, meter: str, known: dict[str, list[float]]) -> np.ndarray:
    """Going back until there is a week."""
    days: list[float] = []
    for month in sorted(known, reverse=True):
        if len(days) < 7:
            days += known[month]
    for back in range(1, _MONTHS_BACK + 1):
        if len(days) < 7:
            days += _days_of(base.intervals(READINGS, meter, add_months(min(known), -back)))
    return np.array(days)


def _days_of(stored: Intervals) -> list[float]:
    """The kWh of each day that is half there or more."""
    if not len(stored):
        return []
    day = (stored.start - stored.start[0]) // _DAY
    millionths, seconds = np.bincount(day, stored.value), np.bincount(day, stored.seconds)
    whole = seconds >= _DAY // 2
    return (millionths[whole] / 1e6 * _DAY / seconds[whole]).tolist()
