"""What a calculation writes: its lines, how each was formed, and what a reader should know."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from leafkit.errors import InputRef
from leafkit.exact import Unit, fixed
from leafkit.exceptions import BillException, ExceptionKind, Mark, key_for
from leafkit.sources import Line
from leafkit.spans import Span
from leafkit.tables import Table
from leafkit.working.figures import Figure, Node
from leafkit.working.series import Series

FORMAT = 1
# A stored trace: JSON, as docs/design.md describes it.
Document = dict[str, Any]


class Interpretation(NamedTuple):
    """A choice made where a leaf is silent or can be read two ways. `Trace.reading` notes it."""

    id: str
    text: str


class Trace:
    def __init__(self, identity: Sequence[object] = ()) -> None:
        """`identity` tells the result from all others."""
        self._identity = identity
        self.lines: list[Line] = []
        self.figures: list[Figure] = []
        self.revision: int | None = None
        self.summary = ""
        self.warnings: list[str] = []
        # Each one's message is among the warnings too.
        self.exceptions: list[BillException] = []
        # The capacity responsibility that was used, in kW by capability year.
        self.capacity: dict[str, str] = {}
        # How many days its energy covers, where that is not the whole period.
        self.metered_days: int | None = None
        # For rules that build on this result, named "part/name".
        self.facts: dict[str, str] = {}
        self.effective_day: date | None = None
        self._notes: list[str] = []
        self._readings: dict[str, str] = {}
        self._asides: list[Figure] = []
        self._carried: dict[str, tuple[bool, list[Series]]] = {}
        self._charts: list[dict[str, Any]] = []

    def line(
        self, name: str, figure: Figure, unit: Unit, cite: str = "", *, part: str = ""
    ) -> Figure:
        """Adds a line to the result, and gives back its exact value under the line's name."""
        step = figure.named(f"{name} of {part}" if part else name, unit, cite)
        self.lines.append(Line(name, fixed(figure.value, unit.places), unit.name, part))
        self.figures.append(step)
        return step

    def aside(self, figure: Figure) -> None:
        """Shows a named figure that no line uses."""
        self._asides.append(figure)

    def warn(self, text: str, *, needs_reason: bool = False) -> None:
        """With `needs_reason` it is an exception of this result alone."""
        if needs_reason:
            self.exception(ExceptionKind.OTHER, text)
        elif text not in self.warnings:
            self.warnings.append(text)

    def exception(
        self,
        kind: str,
        message: str,
        *,
        cause: Sequence[object] = (),
        remedy: str = "",
        record: tuple[Table, str] | None = None,
        span: Span | None = None,
        part: str = "",
        marks: Sequence[Mark] = (),
    ) -> None:
        """Stops the result's approval until a reviewer accepts this, or its cause is mended.

        Results that give the same kind and `cause` share one acceptance. With no cause, it is of
        this result and this message alone. `record` and `span` are as for `Blocked`.
        """
        key = key_for(kind, cause or [*self._identity, message])
        day = str(span.first_day) if span else ""
        place = InputRef(record[0].name, record[1], day) if record else None
        raised = BillException(str(kind), key, message, place, part, tuple(marks), remedy)
        if raised not in self.exceptions:
            self.exceptions.append(raised)
        self.warn(message)

    def note(self, text: str) -> None:
        if text not in self._notes:
            self._notes.append(text)

    def reading(self, *readings: Interpretation) -> None:
        self._readings.update(readings)

    def carry(self, name: str, series: Series, *, daily_peak: bool = False) -> None:
        """Adds a named series to the result. A further one of that name continues it."""
        self._carried.setdefault(name, (daily_peak, []))[1].append(series)

    def chart(
        self,
        title: str,
        *,
        series: Sequence[str] = (),
        stacked: bool = False,
        bars: Sequence[Figure] = (),
        levels: Sequence[Figure] = (),
        peak_at: int | None = None,
    ) -> None:
        """Carried series over time, or named figures as bars. Levels are in kW."""
        self._charts.append(
            {
                "title": title,
                "series": list(series),
                "stacked": stacked,
                "bars": bars,
                "levels": levels,
                "peak_at": peak_at,
            }
        )

    def document(self) -> Document:
        nodes: list[dict[str, Any]] = []
        place = partial(_place, nodes, {})
        return {
            "format": FORMAT,
            "lines": [place(figure) for figure in self.figures],
            "asides": [place(figure) for figure in self._asides],
            "series": [
                {"name": name, "daily_peak": daily_peak, "nodes": list(map(place, pieces))}
                for name, (daily_peak, pieces) in self._carried.items()
            ],
            "charts": [
                chart | {key: list(map(place, chart[key])) for key in ("bars", "levels")}
                for chart in self._charts
            ],
            "nodes": nodes,
            "summary": self.summary,
            "notes": self._notes,
            "readings": self._readings,
        }


def _place(nodes: list[dict[str, Any]], places: dict[Node, int], node: Node) -> int:
    """Lists a node after those that it uses, unless it is listed already."""
    if node in places:
        return places[node]
    entry = node.info.copy()
    entry["op"] = node.op
    if node.args:
        entry["args"] = args = []
        for arg in node.args:
            args.append(places[arg] if arg in places else _place(nodes, places, arg))
    if isinstance(node, Series):
        start, step = node.start, node.step
        entry["grid"] = [start, start + step * len(node.values), step]
    elif isinstance(node, Figure):
        entry["value"] = str(node.value)
    place = places[node] = len(nodes)
    nodes.append(entry)
    return place


def peak_behind(figure: Figure) -> Figure | None:
    """The series peak that sets a demand, if it comes from readings."""
    while figure.op in ("step", "max", "multiply"):
        args = [arg for arg in figure.args if isinstance(arg, Figure)]
        if figure.op == "multiply" and args[1].op != "constant":
            return None
        figure = max(args, key=lambda arg: arg.value) if figure.op == "max" else args[0]
    return figure if figure.op == "peak" else None
