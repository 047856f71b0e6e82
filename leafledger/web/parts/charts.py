"""Charts. Put one in the context of `exports.respond`, and `{% include chart.template %}`.

Each has a data download. Floats here only place marks: the figures shown and exported are exact.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from leafkit.spans import BEGINNING, FOREVER, Span, clock, day_of, midnight
from leafledger.web.parts.exports import Exportable, Sheet

_DAY = 86_400


class Curve(NamedTuple):
    label: str
    unit: str  # a second unit gets the right-hand axis
    values: Sequence[str | None]  # exact text for each start; None leaves a gap


class Mark(NamedTuple):
    """A bar, or a level drawn across a chart in the unit of its first axis."""

    label: str
    value: str
    unit: str = ""


@dataclass
class TimeChart(Exportable):
    """Values over New York time. Each holds from its start until the next, the last until `end`."""

    name: str
    title: str
    starts: Sequence[int]
    curves: Sequence[Curve]
    stacked: bool = False
    levels: Sequence[Mark] = ()
    peak_at: int | None = None
    end: int | None = None
    template = "parts/time_chart.html"

    def data(self) -> dict[str, Any]:
        """What charts.js draws. Give it as a JsonResponse for a RemoteChart."""
        return {
            "starts": list(self.starts),
            "end": self.end,
            "curves": [
                {
                    "label": label,
                    "unit": unit,
                    "values": [None if value is None else float(value) for value in values],
                }
                for label, unit, values in self.curves
            ],
            "stacked": self.stacked,
            "levels": [level._asdict() for level in self.levels],
            "peakAt": self.peak_at,
        }

    def sheet(self) -> Sheet:
        headings = [f"{curve.label} ({curve.unit})" for curve in self.curves]
        rows = (
            [clock(start).isoformat(), *(curve.values[place] or "" for curve in self.curves)]
            for place, start in enumerate(self.starts)
        )
        return Sheet(["start", *headings], rows, headings)


class RemoteChart(NamedTuple):
    """A TimeChart that loads after its page. `url` gives its data, or with `export` its sheet."""

    title: str
    url: str
    template: str = "parts/time_chart.html"


@dataclass
class BarChart(Exportable):
    name: str
    title: str
    bars: Sequence[Mark]
    levels: Sequence[Mark] = ()
    template = "parts/bar_chart.html"

    def drawn(self) -> Iterator[dict[str, Any]]:
        values = [0.0, *(float(mark.value) for mark in (*self.bars, *self.levels))]
        low, reach = min(values), (max(values) - min(values)) or 1.0

        def place(value: float) -> float:
            return 99.5 * (value - low) / reach

        levels = [f"{place(float(level.value)):.2f}%" for level in self.levels]
        for bar in self.bars:
            left, right = sorted([place(0), place(float(bar.value))])
            yield {
                "bar": bar,
                "x": f"{left:.2f}%",
                "width": f"{right - left:.2f}%",
                "levels": levels,
            }

    def sheet(self) -> Sheet:
        return Sheet(Mark._fields, [*self.bars, *self.levels], ["value"])


class Stretch(NamedTuple):
    span: Span  # either end may be open
    label: str
    tone: str = "good"  # or info, warn, bad, plain
    url: str = ""


@dataclass
class Timeline:
    """Named rows of stretches on one axis of years, with today marked."""

    rows: Sequence[tuple[str, Sequence[Stretch]]]
    today: date
    template = "parts/timeline.html"

    def drawn(self) -> dict[str, Any]:
        edges = [
            edge
            for _, stretches in self.rows
            for stretch in stretches
            for edge in stretch.span
            if BEGINNING < edge < FOREVER
        ]
        edges.append(midnight(self.today))
        margin = max((max(edges) - min(edges)) // 12, 90 * _DAY)
        start, end = min(edges) - margin // 3, max(edges) + margin

        def place(instant: int) -> float:
            return 100 * (min(max(instant, start), end) - start) / (end - start)

        def box(stretch: Stretch) -> dict[str, Any]:
            left, right = map(place, stretch.span)
            width = max(right - left, 0.4)
            return {"stretch": stretch, "x": f"{left:.2f}%", "width": f"{width:.2f}%"}

        years = range(day_of(start).year + 1, day_of(end).year + 1)
        return {
            "rows": [(name, list(map(box, stretches))) for name, stretches in self.rows],
            "years": [
                (str(year), f"{place(midnight(date(year, 1, 1))):.2f}%")
                for year in years[:: len(years) // 12 + 1]
            ],
            "today": f"{place(midnight(self.today)):.2f}%",
        }
