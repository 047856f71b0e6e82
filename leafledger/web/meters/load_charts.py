"""Readings and prices as charts, with gaps left open."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from leafkit.exact import KW, MILLION, fixed, from_millionths
from leafkit.intervals import Intervals
from leafkit.spans import HOUR
from leafledger.common.charts import Curve, TimeChart


def demand_chart(
    name: str, title: str, series: Mapping[str, Intervals], **options: Any
) -> TimeChart:
    """Each interval's mean kW, so that intervals of different lengths compare."""

    def kw(value: int, seconds: int) -> str:
        return fixed(Fraction(value * HOUR, seconds * MILLION), KW.places)

    return _chart(name, title, series, KW.name, kw, **options)


def price_chart(name: str, title: str, series: Mapping[str, Intervals]) -> TimeChart:
    return _chart(name, title, series, "$/MWh", lambda value, seconds: from_millionths(value))


def _chart(
    name: str,
    title: str,
    series: Mapping[str, Intervals],
    unit: str,
    text: Callable[[int, int], str],
    **options: Any,
) -> TimeChart:
    filled = {label: intervals for label, intervals in series.items() if len(intervals)}
    if not filled:
        return TimeChart(name, title, [], [])
    edges = np.unique(
        np.concatenate([np.append(intervals.start, intervals.end) for intervals in filled.values()])
    )
    starts, curves = edges[:-1], []
    for label, readings in filled.items():
        texts = list(map(text, readings.value.tolist(), readings.seconds.tolist()))
        places = readings.start.searchsorted(starts, "right") - 1
        covered = (places >= 0) & (starts < readings.end[places])
        pairs = zip(places.tolist(), covered.tolist(), strict=True)
        curves.append(Curve(label, unit, [texts[at] if known else None for at, known in pairs]))
    return TimeChart(name, title, starts.tolist(), curves, end=int(edges[-1]), **options)
