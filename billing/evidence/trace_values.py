"""A trace worked out again from its inputs, and how far a spreadsheet's floats can be trusted."""

from collections.abc import Callable
from fractions import Fraction
from math import floor
from typing import Any

from leafkit.exact import magnitude, rounded
from leafkit.reader import Reader
from leafkit.working.evaluation import Evaluator
from leafkit.working.figures import ARITHMETIC, Figure, count_ahead
from leafkit.working.trace import Document

# Of a float's 15 to 17 digits, these survive a long sum.
_SOUND_DIGITS = 13
_MOST_PLACES = 20


class Values:
    def __init__(self, document: Document, read: Reader) -> None:
        self.nodes: list[dict[str, Any]] = document.get("nodes", [])
        self.series = Evaluator(document, read).series
        self._exact: dict[int, Fraction] = {}
        self._sizes: dict[int, float] = {}

    def exact(self, index: int) -> Fraction:
        """What a figure's formula comes to. The stored value is not used, so the two can differ."""
        if index not in self._exact:
            self._exact[index] = self._work_out(self.nodes[index])
        return self._exact[index]

    def floats(self, index: int) -> list[float]:
        series = self.series(index)
        up, down = series.scale.as_integer_ratio()
        return [value * up / down for value in series.values.tolist()]

    def guard(self, indexes: list[int], least: int, harmless: Callable[[int], bool]) -> int:
        """The places to round to before a rounding or a comparison, so that a tie is seen as one.

        A float holds 1.005 as 1.00499999999999989, which would round down. The guard drops such
        noise, and is made finer where it would turn a true near miss into a tie.
        """
        digits = len(str(int(max(map(self._size, indexes)))))
        first = max(least, _SOUND_DIGITS - digits)
        return next(filter(harmless, range(first, _MOST_PLACES)), _MOST_PLACES)

    def largest(self, index: int) -> float:
        if "grid" not in self.nodes[index]:
            return abs(float(self.exact(index)))
        series = self.series(index)
        return float(magnitude(series.values) * series.scale)

    def _work_out(self, node: dict[str, Any]) -> Fraction:
        match node["op"]:
            case "input" | "constant" | "vouched":
                return Fraction(node["value"])
            case "total":
                return self.series(node["args"][0]).total().value
            case "peak":
                return self.series(node["args"][0]).peak().value
        args = [self.exact(arg) for arg in node["args"]]
        match node["op"]:
            case "step":
                return args[0]
            case "round":
                return rounded(args[0], node["places"])
            case "floor":
                return floored(args[0], node["places"])
            case "ahead":
                return count_ahead([Figure(arg, "input") for arg in args], node["index"]).value
        return ARITHMETIC[node["op"]](*args)

    def _size(self, index: int) -> float:
        """What the noise is in proportion to. A difference keeps the noise of its larger terms."""
        if index not in self._sizes:
            node, largest = self.nodes[index], self.largest(index)
            args = node.get("args", [])
            match node["op"]:
                case "step" | "add" | "subtract" | "max" | "min" | "peak" | "splice":
                    inherited = max(map(self._size, args), default=0)
                case "total":
                    inherited = self._size(args[0]) * len(self.series(args[0]))
                case "multiply" | "divide" | "ratio":
                    inherited = largest * max(
                        self._size(arg) / (self.largest(arg) or 1) for arg in args
                    )
                case _:
                    inherited = 0
            self._sizes[index] = max(largest, inherited)
        return self._sizes[index]


def floored(value: Fraction, places: int) -> Fraction:
    return Fraction(floor(value * 10**places), 10**places)
