"""A trace for a page: its steps and charts under people's labels, and its series as a download."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import starmap
from typing import Any

from billing.queries.report import Sheet
from leafkit import words
from leafkit.exact import KW, KWH, fixed
from leafkit.lines import BillLine, specs_of
from leafkit.spans import clock
from leafkit.working.evaluation import SERIES_PLACES, Carried
from leafkit.working.explanation import Step, steps_of
from leafkit.working.trace import Document
from leafledger.common import text
from leafledger.common.charts import BarChart, Curve, Mark, TimeChart
from tariffs.rules import all_rules


class Working:
    """`lines` give their labels. The stored trace, which proofs rest on, has only their names.

    Downloads go by those names too, since a spreadsheet may rest on them and labels change.
    """

    def __init__(self, document: Document, rule: str = "", lines: Iterable[BillLine] = ()) -> None:
        self._labels = _declared_labels(rule) | {line.name: line.label for line in lines}
        self.charts: list[dict[str, Any]] = document.get("charts", [])
        self._line_places = set(document.get("lines", ()))
        self._stored = document.get("nodes", [])
        self._nodes = list(starmap(self._worded, enumerate(self._stored)))

    def _worded(self, place: int, node: dict[str, Any]) -> dict[str, Any]:
        worded = {key: text.working(node[key]) for key in ("label", "note") if key in node}
        name, of, rest = node.get("label", "").partition(" of ")
        if place in self._line_places:
            worded["label"] = self._line_label(node["label"])
        elif "result" in node and (label := _declared_labels(node["result"][0]).get(name)):
            worded["label"] = f"{label} ({text.labelled(rest)})"
        elif "source" in node and name.isidentifier() and "_" in name:
            worded["label"] = words.words(name) + of + text.labelled(rest)
        return node | worded

    def _line_label(self, stored: str) -> str:
        """A line, or a series that is named after one, is stored as NAME or as NAME of PART."""
        name, _, part = stored.partition(" of ")
        if name not in self._labels:
            return _heading(text.working(stored))
        return f"{self._labels[name]} ({part})" if part else self._labels[name]

    def steps(self) -> list[Step]:
        steps = steps_of({"nodes": self._nodes, "lines": self._line_places})
        return [replace(step, label=_heading(step.label)) for step in steps]

    def _marks(self, places: list[int]) -> list[Mark]:
        return [
            Mark(
                _heading(node.get("label", "")).removesuffix(f" {node.get('unit')}"),
                fixed(Fraction(node["value"]), node.get("places", 3)),
                node.get("unit", ""),
            )
            for node in map(self._nodes.__getitem__, places)
        ]

    def bar_charts(self) -> list[BarChart]:
        return [
            BarChart(
                f"chart-{number}",
                chart["title"],
                self._marks(chart["bars"]),
                self._marks(chart["levels"]),
                [_mark_name(self._stored[place]) for place in (*chart["bars"], *chart["levels"])],
            )
            for number, chart in enumerate(self.charts, 1)
            if not chart["series"]
        ]

    def time_chart(self, chart: dict[str, Any], formed: Sequence[Carried]) -> TimeChart:
        by_name = {series.name: series for series in formed}
        carried = [by_name[name] for name in chart["series"] if name in by_name]
        # Ends count too, so that days outside the enrollment show as a gap.
        edges = {
            start + offset
            for series in carried
            for start in series.starts
            for offset in (0, series.minutes * 60)
        }
        starts = sorted(edges)
        end = starts.pop() if starts and all(series.minutes for series in carried) else None
        as_demand = [bool(chart["levels"]) and _is_energy(series) for series in carried]
        pairs = list(zip(carried, as_demand, strict=True))
        return TimeChart(
            "chart",
            chart["title"],
            starts,
            [self._curve(series, starts, as_demand=is_demand) for series, is_demand in pairs],
            stacked=chart["stacked"],
            levels=self._marks(chart["levels"]),
            peak_at=chart["peak_at"],
            end=end,
            exported_as=[_curve_name(series, as_demand=is_demand) for series, is_demand in pairs],
        )

    def _curve(self, series: Carried, starts: list[int], *, as_demand: bool) -> Curve:
        """Against levels, which are in kW, energy is drawn as each interval's mean demand."""
        label, unit, scale = self._line_label(series.name), series.unit, Fraction(1)
        if as_demand:
            label, unit, scale = f"{label}, as demand", KW.name, Fraction(60, series.minutes)
        values = {
            start: fixed(value * scale, SERIES_PLACES)
            for start, value in zip(series.starts, series.values, strict=True)
        }
        return Curve(label, unit, [values.get(start) for start in starts])


def _is_energy(series: Carried) -> bool:
    return series.unit == KWH.name and bool(series.minutes)


def _curve_name(series: Carried, *, as_demand: bool) -> str:
    name = text.prose(text.working(series.name))
    return name.replace(KWH.name, "load") if as_demand else name


def _mark_name(node: dict[str, Any]) -> str:
    return text.prose(text.working(node.get("label", ""))).removesuffix(f" {node.get('unit')}")


def _declared_labels(rule_id: str) -> dict[str, str]:
    """With no query, since the portal may make none."""
    specs = specs_of(all_rules()[rule_id].lines) if rule_id in all_rules() else {}
    return {name: spec.label for name, spec in specs.items() if spec.label}


def _heading(label: str) -> str:
    """With a capital, unless it opens with a unit such as kW."""
    return label if label[1:2].isupper() else words.capitalised(label)


def series_sheet(formed: Sequence[Carried]) -> Sheet:
    rows = [
        [series.name, clock(start).isoformat(), str(series.minutes or ""), value, series.unit]
        for series in formed
        for start, value in zip(series.starts, series.texts(), strict=True)
    ]
    return Sheet(("name", "start", "minutes", "value", "unit"), rows, ("minutes", "value"))
