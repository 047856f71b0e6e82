"""How much of a result rests on readings that were estimated or edited."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from leafkit.exact import KW, KWH, fixed
from leafkit.figures import Figure, Node
from leafkit.grids import MILLIONTH, served_readings
from leafkit.intervals import Intervals, Quality
from leafkit.reader import Reader
from leafkit.series import Series
from leafkit.spans import Span
from leafkit.trace import Trace, peak_behind


def estimates_in(trace: Trace, read: Reader) -> dict[str, Any]:
    """`kwh` is the estimated part of the first energy line; `peaks` names lines set by one."""
    lines = list(zip(trace.lines, trace.figures, strict=True))
    energy = next((figure for line, figure in lines if line.unit == KWH.name), None)
    peaks = [line.name for line, figure in lines if line.unit == KW.name and _peak(figure, read)]
    return {
        "kwh": fixed(_energy(energy, read) if energy else Fraction(0), KWH.places),
        "peaks": peaks,
    }


def _estimated(node: Node, read: Reader) -> Intervals:
    info = node.info
    found = served_readings(read, info["meter"], info["served"], info["takes_over"])
    return found.take(found.quality != Quality.ACTUAL)


def _energy(node: Node, read: Reader) -> Fraction:
    """Energy is a sum of readings times adjustments, so its estimated part is the same sum."""
    if node.op == "readings":
        return sum(_estimated(node, read).value.tolist()) * MILLIONTH
    if node.op == "multiply" and isinstance(factor := node.args[1], Figure):
        return _energy(node.args[0], read) * factor.value
    return sum((_energy(arg, read) for arg in node.args), Fraction(0))


def _peak(demand: Figure, read: Reader) -> bool:
    peak = peak_behind(demand)
    if not (peak and isinstance(series := peak.args[0], Series)):
        return False
    window = Span(peak.info["at"], peak.info["at"] + series.step)
    return any(len(_estimated(leaf, read).within(window)) for leaf in _estimated_leaves(series))


def _estimated_leaves(node: Node) -> Iterator[Node]:
    if "estimated" in node.info:
        yield node
    for arg in node.args:
        yield from _estimated_leaves(arg)
