"""Readings that look wrong beside their neighbours: spikes and runs of zeros."""

from functools import lru_cache
from typing import NamedTuple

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
SPIKE, ZEROS = "spike", "zeros"


class Oddity(NamedTuple):
    kind: str
    span: Span
    size: int  # a spike's millionths of a kW, or a run's seconds


def oddities(readings: Intervals, span: Span, *, zeros: bool) -> list[Oddity]:
    """Those in the span, cut to it. The readings may reach beyond it."""
    found = []
    if not _plainly_level(readings) and (flagged := spikes(readings)).any():
        high = readings.take(flagged).within(span)
        spans = map(Span, high.start.tolist(), high.end.tolist())
        found += [Oddity(SPIKE, *each) for each in zip(spans, demands(high).tolist(), strict=True)]
    if zeros and np.count_nonzero(readings.value) < len(readings):
        runs = filter(None, map(span.overlap, zero_runs(readings)))
        found += [Oddity(ZEROS, run, run.end - run.start) for run in runs]
    return found


def _plainly_level(readings: Intervals) -> bool:
    """A quick proof that there is no spike, since every run asks this of every meter.

    A day's third highest reading is no lower than the lowest of any three.
    """
    step, values = readings.known_step, readings.value
    if not (step and len(values)) or HOUR % step:
        return False
    firsts, samples = _days_and_samples(int(readings.start[0]), step, len(values))
    tops = np.maximum.reduceat(values, firsts)
    return not np.count_nonzero(tops > values[samples] * SPIKE_TIMES)


@lru_cache(maxsize=256)
def _days_and_samples(start: int, step: int, count: int) -> tuple[Int64s, Int64s]:
    """Where each day starts, and rows of its readings from the middle of the day."""
    starts = start + step * np.arange(count)
    firsts = starts.searchsorted(_midnights(start, int(starts[-1])))
    lasts = np.append(firsts[1:], count) - 1
    # A day too short to give three readings is too short for a spike.
    return firsts, np.minimum((firsts + lasts) // 2 + np.arange(SPIKE_RANK)[:, None], lasts)


def demands(readings: Intervals) -> Int64s:
    """Millionths of a kW."""
    if (step := readings.known_step) and not HOUR % step:
        return readings.value * (HOUR // step)
    return readings.value * 60 // (readings.seconds // 60)


def spikes(readings: Intervals) -> NDArray[np.bool_]:
    """Which readings tower over the rest of their day. Give it whole days."""
    found = np.zeros(len(readings), bool)
    if not len(readings):
        return found
    rates = demands(readings)
    firsts = readings.start.searchsorted(
        _midnights(int(readings.start[0]), int(readings.start[-1]))
    )
    counts = np.append(firsts[1:], len(readings)) - firsts
    # Only days with few readings near their top are sorted.
    near_top = rates >= np.repeat(-(-np.maximum.reduceat(rates, firsts) // SPIKE_TIMES), counts)
    few = np.add.reduceat(near_top, firsts, dtype=np.int32) < SPIKE_RANK
    for index in (few & (counts >= SPIKE_LEAST_READINGS)).nonzero()[0]:
        day = slice(firsts[index], firsts[index] + counts[index])
        usual = int(np.partition(rates[day], -SPIKE_RANK)[-SPIKE_RANK])
        found[day] = rates[day] > max(usual * SPIKE_TIMES, SPIKE_LEAST_KW * MILLION)
    return found


@lru_cache(maxsize=256)
def _midnights(first: int, last: int) -> Int64s:
    return np.array([midnight(day) for day in Span(first, last + 1).days()])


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
