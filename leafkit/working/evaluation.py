"""Series are not stored with a result. They are formed again from its trace and its inputs."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

import numpy as np

from leafkit.exact import fixed, widened
from leafkit.load import grids
from leafkit.load.profiles import profile_series
from leafkit.reader import Reader
from leafkit.spans import Span, day_of, midnight
from leafkit.working.figures import Figure
from leafkit.working.series import Series, add_series, spliced
from leafkit.working.trace import Document

# Enough that a month of rounded values still adds up to its line.
SERIES_PLACES = 9
_OPERATIONS: dict[str, Callable[..., Series]] = {
    "step": lambda series: series,
    "add": lambda *parts: add_series(parts),
    "subtract": Series.__sub__,
    "multiply": Series.__mul__,
    "divide": Series.__truediv__,
    "min": Series.lesser,
    "ratio": Series.ratio,
}


@dataclass(frozen=True)
class Carried:
    """A series of a result. `values` are exact."""

    name: str
    unit: str
    minutes: int  # 0 where there is one value for each day
    starts: list[int]
    values: list[Fraction]

    def texts(self) -> list[str]:
        return [fixed(value, SERIES_PLACES) for value in self.values]


class Evaluator:
    """`read` must see the inputs as they were when the trace was made."""

    def __init__(self, document: Document, read: Reader) -> None:
        self.document = document
        self.read = read
        self._series: dict[int, Series] = {}

    def series(self, index: int) -> Series:
        if index not in self._series:
            self._series[index] = self._form(self.document["nodes"][index])
        return self._series[index]

    def carried(self) -> list[Carried]:
        return [self._carried(entry) for entry in self.document["series"]]

    def _carried(self, entry: dict[str, Any]) -> Carried:
        pieces = [self.series(index) for index in entry["nodes"]]
        starts = [start for piece in pieces for start in piece.starts()]
        values = [value for piece in pieces for value in piece.fractions()]
        unit = self.document["nodes"][entry["nodes"][0]]["unit"]
        if not entry["daily_peak"]:
            return Carried(entry["name"], unit, pieces[0].step // 60, starts, values)
        by_day = groupby(zip(starts, values, strict=True), key=lambda pair: day_of(pair[0]))
        peaks = {midnight(day): max(value for _, value in pairs) for day, pairs in by_day}
        return Carried(entry["name"], unit, 0, list(peaks), list(peaks.values()))

    def _operand(self, index: int) -> Any:
        node = self.document["nodes"][index]
        return self.series(index) if "grid" in node else Figure(Fraction(node["value"]), "input")

    def _form(self, node: dict[str, Any]) -> Series:
        start, end, step = node["grid"]
        span, args = Span(start, end), [self._operand(index) for index in node.get("args", ())]
        match node["op"]:
            case "readings":
                served, takes_over = Span(*node["served"]), node["takes_over"]
                return grids.meter_series(self.read, node["meter"], served, span, step, takes_over)
            case "prices":
                return grids.price_series(self.read, node["zone"], span)
            case "window":
                return grids.peak_window(self.read, node["hours"], node["side"], span)
            case "profile":
                return profile_series(self.read, node["meter"], span, *args)
            case "vouched":
                return _vouched(node)
            case "splice":
                return spliced(start, end, step, args)
        return _OPERATIONS[node["op"]](*args)


def _vouched(node: dict[str, Any]) -> Series:
    """In a proof, a series that is given as it came out, since its inputs are withheld."""
    (start, end, step), scale = node["grid"], Fraction(node["scale"])
    values = list(map(int, node["values"]))
    if len(values) * step != end - start or scale <= 0:
        raise ValueError("a vouched series does not fit its grid")
    bound = max(map(abs, values))
    return Series(start, step, widened(np.array(values, object), bound), scale, bound, "vouched")
