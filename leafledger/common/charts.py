"""Charts. Put one in the context of `exports.respond`, and `{% include chart.template %}`.

Each has a data download. Floats here only place marks: the figures shown and exported are exact.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from billing.queries.report import Sheet
from leafkit.spans import clock
from leafledger.common.downloads import Exportable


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
    exported_as: Sequence[str] = ()  # each curve's name in a download, if not its label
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
        names = self.exported_as or [curve.label for curve in self.curves]
        headings = [f"{name} ({c.unit})" for name, c in zip(names, self.curves, strict=True)]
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
    exported_as: Sequence[str] = ()  # the name of each bar and then each level, as for curves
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
        marks = [*self.bars, *self.levels]
        names = self.exported_as or [mark.label for mark in marks]
        rows = [mark._replace(label=name) for name, mark in zip(names, marks, strict=True)]
        return Sheet(Mark._fields, rows, ["value"])
