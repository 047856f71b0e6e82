"""Readings that look wrong beside their neighbours: spikes and runs of zeros."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from leafkit.exact import MILLION
from leafkit.intervals import Int64s, Intervals
from leafkit.spans import HOUR, Span, midnight

SPIKE_TIMES = 3
SPIKE_RANK = 3
SPIKE_LEAST_KW = 10
SPIKE_LEAST_READINGS = 12
ZERO_RUN_HOURS = 4


def demands(readings: Intervals) -> Int64s:
    """Millionths of a kW."""
    return readings.value * 60 // (readings.seconds // 60)


def spikes(readings: Intervals) -> NDArray[np.bool_]:
    """Which readings tower over the rest of their day. Give it whole days."""
    found = np.zeros(len(readings), bool)
    if not len(readings):
        return found
    rates = demands(readings)
    days = Span(int(readings.start[0]), int(readings.start[-1]) + 1).days()
    edges = readings.start.searchsorted([midnight(day) for day in days]).tolist()
    for first, last in pairwise([*edges, len(readings)]):
        if last - first >= SPIKE_LEAST_READINGS:
            day = rates[first:last]
            usual = int(np.partition(day, -SPIKE_RANK)[-SPIKE_RANK])
            found[first:last] = day > max(usual * SPIKE_TIMES, SPIKE_LEAST_KW * MILLION)
    return found


def zero_runs(readings: Intervals) -> list[Span]:
    runs = runs_of(readings.take(readings.value == 0))
    return [run for run in runs if run.end - run.start >= ZERO_RUN_HOURS * HOUR]


def runs_of(readings: Intervals) -> list[Span]:
    """The time that they cover, as the fewest spans."""
    if not len(readings):
        return []
    start, end = readings.start, readings.end
    breaks = start[1:] != end[:-1]
    return list(
        map(Span, start[np.append(True, breaks)].tolist(), end[np.append(breaks, True)].tolist())
    )
