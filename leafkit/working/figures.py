"""Exact numbers that remember how they were formed."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from math import floor
from typing import Any

from leafkit import exact
from leafkit.exact import Unit

Info = dict[str, Any]
_NO_INFO: Info = {}


class Node:
    """One operation of a trace. `info` is JSON: a label, a unit, a source and the like."""

    __slots__ = ("args", "info", "op")
    op: str
    args: tuple["Node", ...]
    info: Info


def walk(roots: Iterable[Node], kind: type[Node] = Node) -> Iterator[Node]:
    """The roots, and the nodes of this kind that they were formed from."""
    waiting = list(roots)
    seen = set(waiting)
    while waiting:
        yield (node := waiting.pop())
        unseen = [arg for arg in node.args if isinstance(arg, kind) and arg not in seen]
        seen.update(unseen)
        waiting += unseen


class Figure(Node):
    __slots__ = ("value",)

    def __init__(
        self, value: Fraction, op: str, args: tuple[Node, ...] = (), info: Info = _NO_INFO
    ) -> None:
        self.value = value
        self.op = op
        self.args = args
        self.info = info

    def named(self, label: str, unit: Unit, cite: str = "", **more: Any) -> "Figure":
        """The same number as a step of the explanation. `cite` is a paragraph of the leaf."""
        info = {"label": label, "unit": unit.name, "places": unit.places, **more}
        if cite:
            info["cite"] = cite
        return Figure(self.value, "step", (self,), info)

    def rounded(self) -> "Figure":
        """A line as it is printed, for totals and balances that must add up on the page."""
        places = self.info["places"]
        return Figure(exact.rounded(self.value, places), "round", (self,), {"places": places})

    def floored(self, places: int) -> "Figure":
        value = Fraction(floor(self.value * 10**places), 10**places)
        return Figure(value, "floor", (self,), {"places": places})

    def __str__(self) -> str:
        return exact.grouped(exact.fixed(self.value, self.info.get("places", 6)))

    def __add__(self, other: "Figure | int") -> "Figure":
        return apply("add", self, other)

    def __radd__(self, other: int) -> "Figure":
        return apply("add", other, self)

    def __sub__(self, other: "Figure | int") -> "Figure":
        return apply("subtract", self, other)

    def __rsub__(self, other: int) -> "Figure":
        return apply("subtract", other, self)

    def __mul__(self, other: "Figure | int") -> "Figure":
        return apply("multiply", self, other)

    def __rmul__(self, other: int) -> "Figure":
        return apply("multiply", other, self)

    def __truediv__(self, other: "Figure | int") -> "Figure":
        return apply("divide", self, other)


ARITHMETIC: dict[str, Callable[..., Fraction]] = {
    "add": lambda first, *rest: sum(rest, first),
    "subtract": lambda left, right: left - right,
    "multiply": lambda left, right: left * right,
    "divide": lambda left, right: left / right,
    "ratio": lambda left, right: left / right if right else Fraction(0),
    "max": lambda *values: max(values),
    "min": lambda *values: min(values),
    "exceeds": lambda left, right: Fraction(left > right),
}


_whole = lru_cache(maxsize=1024)(Fraction)


def constant(value: int) -> Figure:
    return Figure(_whole(value), "constant")


def given(label: str, value: Fraction | int, unit: Unit, **more: Any) -> Figure:
    """A number that the calculation takes as it is."""
    info = {"label": label, "unit": unit.name, "places": unit.places, **more}
    return Figure(value if isinstance(value, Fraction) else _whole(value), "input", (), info)


def apply(op: str, *operands: Figure | int) -> Figure:
    args = tuple([constant(item) if isinstance(item, int) else item for item in operands])
    return Figure(ARITHMETIC[op](*[arg.value for arg in args]), op, args)


def add_up(figures: Iterable[Figure]) -> Figure:
    terms = list(figures)
    if len(terms) < 2:
        return terms[0] if terms else constant(0)
    return apply("add", *terms)


def greater(*figures: Figure | int) -> Figure:
    return apply("max", *figures)


def lesser(*figures: Figure | int) -> Figure:
    return apply("min", *figures)


def ratio(part: Figure, whole: Figure) -> Figure:
    """`part` / `whole`, and 0 where the whole is 0."""
    return apply("ratio", part, whole)


def exceeds(left: Figure, right: Figure) -> Figure:
    """1 if `left` is the greater, else 0."""
    return apply("exceeds", left, right)


def count_ahead(figures: list[Figure], index: int) -> Figure:
    """How many come before this one when the largest is first. Ties keep their order."""
    value = figures[index].value
    ahead = sum(
        other.value > value or (other.value == value and place < index)
        for place, other in enumerate(figures)
    )
    return Figure(Fraction(ahead), "ahead", tuple(figures), {"index": index})
