"""Timelines. Put one in a context, and `{% include chart.template %}`."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from leafkit.spans import BEGINNING, FOREVER, Span, day_of, midnight

_DAY = 86_400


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
