"""Readings that look wrong beside their neighbours: spikes and runs of zeros."""

from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from leafkit.exact import MILLION
from leafkit.intervals import Int64s, Intervals
from leafkit.spans import HOUR, Span, day_of, midnight

# A spike is over this many times the third highest demand of its day,
SPIKE_TIMES = 3
SPIKE_RANK = 3
SPIKE_LEAST_READINGS = 12
# or the highest demand of a busy day, which is one that a quarter of the days exceed,
BUSY_DAY_TIMES = 5
LEAST_DAYS = 4
# or the median demand. That finds error codes which come on most days.
MEDIAN_TIMES = 100
SPIKE_LEAST_KW = 10
# A span of fewer days is judged with this many on each side of it.
DAYS_TO_JUDGE_BY = 14
ZERO_RUN_HOURS = 4
SPIKE, ZEROS = "spike", "zeros"


class Oddity(NamedTuple):
    """One day's spikes, from the first to the last, or one run of zeros."""

    kind: str
    span: Span
    # Of spikes: how many, and their highest and their sum in millionths of a kW.
    sizes: tuple[int, ...] = ()


def oddities(readings: Intervals, span: Span, *, zeros: bool) -> list[Oddity]:
    """Spikes and runs of zeros in the span, with runs cut to it. Readings may reach beyond it."""
    odd = []
    if not _plainly_level(readings):
        high = readings.take(spikes(readings))
        for day in sorted(set(map(day_of, high.within(span).start.tolist()))):
            of_day = high.within(Span.of_days(day, day))
            rates, extent = (
                demands(of_day).tolist(),
                Span(int(of_day.start[0]), int(of_day.end[-1])),
            )
            odd.append(Oddity(SPIKE, extent, (len(rates), max(rates), sum(rates))))
    if zeros and readings.extremes()[0] <= 0:
        odd += [Oddity(ZEROS, run) for run in filter(None, map(span.overlap, zero_runs(readings)))]
    return odd


def oddities_of_format_2(readings: Intervals, span: Span, *, zeros: bool) -> list[Oddity]:
    """Opens format 2: its stored reads hold each spike by itself, judged against its own day."""
    high = readings.take(_over_own_day(readings)).within(span)
    spans = map(Span, high.start.tolist(), high.end.tolist())
    odd = [
        Oddity(SPIKE, span, (kw,)) for span, kw in zip(spans, demands(high).tolist(), strict=True)
    ]
    runs = filter(None, map(span.overlap, zero_runs(readings))) if zeros else ()
    return odd + [Oddity(ZEROS, run, (run.end - run.start,)) for run in runs]


@lru_cache(maxsize=256)
def days_to_judge_by(span: Span) -> Span:
    """The whole days against which the readings of a span are judged."""
    more = timedelta(DAYS_TO_JUDGE_BY if span.day_count < DAYS_TO_JUDGE_BY else 0)
    return Span.of_days(span.first_day - more, span.last_day + more)


def _plainly_level(readings: Intervals) -> bool:
    """A quick proof that there is no spike, since every run asks this of every meter.

    A day's third highest reading is no lower than the lowest of any three.
    """
    step, values = readings.known_step, readings.value
    if not (step and len(values)) or HOUR % step:
        return False
    lowest, top = readings.extremes()
    if top <= lowest * SPIKE_TIMES or top * (HOUR // step) <= SPIKE_LEAST_KW * MILLION:
        return True
    firsts, samples = _days_and_samples(int(readings.start[0]), step, len(values))
    tops = np.maximum.reduceat(values, firsts)
    if np.count_nonzero(tops > values[samples] * SPIKE_TIMES):
        return False
    return top <= int(tops.min()) * BUSY_DAY_TIMES and top <= lowest * MEDIAN_TIMES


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
    """Which readings tower over their own day, or over the other days. Give it whole days."""
    is_spike = _over_own_day(readings)
    if not len(readings):
        return is_spike
    rates = demands(readings)
    tops = np.maximum.reduceat(rates, _firsts(readings))
    # Idle time says nothing of what the meter reads when it runs.
    tops, running = np.sort(tops[tops > 0]), np.sort(rates[rates > 0])
    limits = (
        [int(tops[3 * (len(tops) - 1) // 4]) * BUSY_DAY_TIMES] if len(tops) >= LEAST_DAYS else []
    )
    if len(running) >= SPIKE_LEAST_READINGS:
        limits.append(int(running[(len(running) - 1) // 2]) * MEDIAN_TIMES)
    if limits and (limit := max(min(limits), SPIKE_LEAST_KW * MILLION)) < int(running[-1]):
        is_spike |= rates > limit
    return is_spike


def _firsts(readings: Intervals) -> Int64s:
    """Where each day that has readings starts."""
    midnights = _midnights(int(readings.start[0]), int(readings.start[-1]))
    return np.unique(readings.start.searchsorted(midnights))


def _over_own_day(readings: Intervals) -> NDArray[np.bool_]:
    is_spike = np.zeros(len(readings), bool)
    if not len(readings):
        return is_spike
    rates, firsts = demands(readings), _firsts(readings)
    counts = np.append(firsts[1:], len(readings)) - firsts
    # Only days with few readings near their top are sorted.
    near_top = rates >= np.repeat(-(-np.maximum.reduceat(rates, firsts) // SPIKE_TIMES), counts)
    few = np.add.reduceat(near_top, firsts, dtype=np.int32) < SPIKE_RANK
    for index in (few & (counts >= SPIKE_LEAST_READINGS)).nonzero()[0]:
        day = slice(firsts[index], firsts[index] + counts[index])
        usual = int(np.partition(rates[day], -SPIKE_RANK)[-SPIKE_RANK])
        is_spike[day] = rates[day] > max(usual * SPIKE_TIMES, SPIKE_LEAST_KW * MILLION)
    return is_spike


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
