"""How much of a result rests on readings that were estimated or edited."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from leafkit.exact import KW, KWH, fixed
from leafkit.intervals import Intervals, Quality
from leafkit.load.grids import MILLIONTH, served_readings
from leafkit.reader import Reader
from leafkit.spans import Span
from leafkit.working.figures import Figure, Node, walk
from leafkit.working.series import Series
from leafkit.working.trace import Trace, peak_behind


def estimates_in(trace: Trace, read: Reader) -> dict[str, Any]:
    """What a result's estimates touch.

    `kwh` is the estimated part of its first energy line, `peaks` names the demands that an
    estimate sets, and `meters` counts the estimated readings of each meter that any line uses.
    """
    lines = list(zip(trace.lines, trace.figures, strict=True))
    energy = next((figure for line, figure in lines if line.unit == KWH.name), None)
    starts: dict[str, set[int]] = defaultdict(set)
    for leaf in _estimated_leaves(trace.figures):
        starts[leaf.info["meter"]].update(_estimated(leaf, read).start.tolist())
    return {
        "kwh": fixed(_energy(energy, read) if energy else Fraction(0), KWH.places),
        "peaks": [
            line.name for line, figure in lines if line.unit == KW.name and _peak(figure, read)
        ],
        "meters": {meter: len(of_meter) for meter, of_meter in sorted(starts.items())},
    }


def _estimated(node: Node, read: Reader) -> Intervals:
    info = node.info
    readings = served_readings(read, info["meter"], info["served"], info["takes_over"])
    return readings.take(readings.quality != Quality.ACTUAL)


def _energy(node: Node, read: Reader) -> Fraction:
    """Energy is a sum of readings times adjustments, so its estimated part is the same sum."""
    if node.op == "readings":
        return sum(_estimated(node, read).value.tolist()) * MILLIONTH
    if node.op == "multiply" and isinstance(factor := node.args[1], Figure):
        return _energy(node.args[0], read) * factor.value
    return sum((_energy(arg, read) for arg in node.args), Fraction(0))


def interval_behind(demand: Figure) -> tuple[Series, Span] | None:
    """The series and the interval of it that set a demand, if it comes from readings."""
    inner: Node = demand
    while inner.op == "step":
        [inner] = inner.args
    # A capacity responsibility is the total of the one peak hour.
    setter = inner if inner.op == "total" else peak_behind(demand)
    if not (setter and isinstance(series := setter.args[0], Series)):
        return None
    start = setter.info.get("at", series.start)
    return series, Span(start, start + series.step)


def _peak(demand: Figure, read: Reader) -> bool:
    if not (setter := interval_behind(demand)):
        return False
    series, window = setter
    return any(len(_estimated(leaf, read).within(window)) for leaf in _estimated_leaves([series]))


def _estimated_leaves(roots: Sequence[Node]) -> list[Node]:
    return [node for node in walk(roots) if "estimated" in node.info]
