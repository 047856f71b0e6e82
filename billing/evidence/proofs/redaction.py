"""A trace with what an audience may not see cut out.

Whatever is formed only from withheld inputs is withheld too. The first node that joins it to the
account's own data, as a group's sum does, becomes a `vouched` node: a value with no working.
Where that would give another customer away, only the account's allocation and its lines are.
"""

from enum import Enum, auto
from math import lcm
from typing import Any

from billing.evidence.proofs.audience import Names
from billing.evidence.proofs.gathering import Gathered
from leafkit.reader import Reader
from leafkit.spans import Span
from leafkit.working.evaluation import Evaluator
from leafkit.working.explanation import label_of
from leafkit.working.trace import Document

Node = dict[str, Any]
_PLACES = 6
_ALLOCATION = "allocated_kwh"


class Visibility(Enum):
    PUBLIC = auto()
    OWN = auto()  # the account's own
    VOUCHED = auto()
    WITHHELD = auto()


def redacted(document: Document, gathered: Gathered, others: Names) -> Document:
    visibilities = _visibilities(document, gathered, others)
    cut = _Cut(document, visibilities, Evaluator(document, Reader(gathered.snapshot)), others)

    def visible(indexes: list[int]) -> list[int]:
        return [
            cut.place(index) for index in indexes if visibilities[index] is not Visibility.WITHHELD
        ]

    def may_show(text: str) -> bool:
        """A note may say which withheld period set a value."""
        return not others.are_in(text) and gathered.audience.may_read(text)

    lines = visible(document["lines"])
    series = [
        entry | {"nodes": visible(entry["nodes"])}
        for entry in document["series"]
        if not others.are_in(entry["name"])
        and all(visibilities[index] is not Visibility.WITHHELD for index in entry["nodes"])
    ]
    names = {entry["name"] for entry in series}
    charts = [
        chart | {key: visible(chart[key]) for key in ("bars", "levels")}
        for chart in document["charts"]
        if names.issuperset(chart["series"]) and not others.are_in(chart["title"])
    ]
    return {
        "format": document["format"],
        "lines": lines,
        "asides": visible(document["asides"]),
        "series": series,
        "charts": [chart for chart in charts if chart["series"] or chart["bars"]],
        "nodes": cut.nodes,
        "summary": document["summary"] if may_show(document["summary"]) else "",
        "notes": list(filter(may_show, document["notes"])),
        "readings": document["readings"],
    }


def _visibilities(document: Document, gathered: Gathered, others: Names) -> list[Visibility]:
    visibilities: list[Visibility] = []
    lines, may_see_sums = set(document["lines"]), gathered.may_see_sums()
    carried = (entry["nodes"] for entry in document["series"] if entry["name"] == _ALLOCATION)
    allocation = next(carried, ())
    for index, node in enumerate(document["nodes"]):
        args = {visibilities[arg] for arg in node.get("args", ())}
        has_own = bool(args & {Visibility.OWN, Visibility.VOUCHED})
        if index in lines:
            visibility = (
                Visibility.OWN if has_own or Visibility.WITHHELD in args else Visibility.PUBLIC
            )
        elif node["op"] in ("input", "readings", "profile"):
            visibility = _visibility_of_input(node, gathered)
        elif node["op"] == "step" and others.are_in(node["label"]):
            visibility = Visibility.WITHHELD
        elif Visibility.WITHHELD in args:
            in_days = "grid" not in node or gathered.audience.covers(Span(*node["grid"][:2]))
            if in_days and index in allocation and node["op"] == "step":
                # Like a line, it keeps its name, and what it is formed from is vouched for.
                visibility = Visibility.OWN
            elif in_days and has_own and may_see_sums:
                visibility = Visibility.VOUCHED
            else:
                visibility = Visibility.WITHHELD
        else:
            visibility = Visibility.OWN if has_own else Visibility.PUBLIC
        if node["op"] == "input" and others.are_in(node["label"]):
            visibility = Visibility.WITHHELD
        visibilities.append(visibility)
    return visibilities


def _visibility_of_input(node: Node, gathered: Gathered) -> Visibility:
    if "source" in node:
        table, key, column = node["source"]
        if column not in (row := gathered.shown.rows.get((table, key), {})):
            return Visibility.WITHHELD
        return Visibility.OWN if "account" in row else Visibility.PUBLIC
    if "result" in node:
        rule, subject, first_day, _ = node["result"]
        shown = gathered.shown.results.get((rule, subject), ())
        if first_day not in {str(result.first_day) for result in shown}:
            return Visibility.WITHHELD
        return Visibility.OWN if subject == gathered.subject else Visibility.PUBLIC
    if node["op"] == "input":
        return Visibility.PUBLIC
    served = Span(*node.get("served", node["grid"][:2]))
    if served.without(gathered.open_times(node["meter"])):
        return Visibility.WITHHELD
    return Visibility.OWN if node["op"] == "readings" else Visibility.PUBLIC


class _Cut:
    """The nodes that are kept, numbered afresh."""

    def __init__(
        self,
        document: Document,
        visibilities: list[Visibility],
        evaluator: Evaluator,
        others: Names,
    ) -> None:
        self.nodes: list[Node] = []
        self._whole, self._visibilities, self._others = document["nodes"], visibilities, others
        self._series = evaluator.series
        self._places: dict[int, int] = {}

    def place(self, index: int, step: Node | None = None) -> int:
        if index not in self._places:
            is_cut = self._visibilities[index] in (Visibility.VOUCHED, Visibility.WITHHELD)
            node = self._vouched(index, step) if is_cut else self._uncut(index)
            self._places[index] = len(self.nodes)
            self.nodes.append(node)
        return self._places[index]

    def _uncut(self, index: int) -> Node:
        node = dict(self._whole[index])
        if "args" in node:
            step = node if node["op"] == "step" else None
            node["args"] = [self.place(arg, step) for arg in node["args"]]
        # A note may tell how a withheld value came about.
        if "note" in node and (self._rests_on_vouched(node) or self._others.are_in(node["note"])):
            del node["note"]
        return node

    def _rests_on_vouched(self, node: Node) -> bool:
        waiting, seen = list(node.get("args", ())), set()
        while waiting:
            if (index := waiting.pop()) not in seen:
                seen.add(index)
                waiting += self.nodes[index].get("args", ())
        return any(self.nodes[index]["op"] == "vouched" for index in seen)

    def _vouched(self, index: int, step: Node | None) -> Node:
        whole = self._whole[index]
        node = {"op": "vouched", "label": f"{self._name(whole, step)}, vouched for"}
        if "grid" not in whole:
            unit = step["unit"] if step else ""
            return node | {"value": whole["value"], "unit": unit, "places": _PLACES}
        # In lowest terms, since a product's own integers may be those of a withheld factor.
        values = self._series(index).fractions()
        parts = lcm(*{value.denominator for value in values})
        counts = [int(value * parts) for value in values]
        return node | {"grid": whole["grid"], "values": counts, "scale": f"1/{parts}"}

    def _name(self, node: Node, step: Node | None) -> str:
        if step:
            return step["label"]
        visible = (
            self._whole[arg] for arg in node["args"] if self._visibilities[arg] is Visibility.OWN
        )
        named = next((arg for arg in visible if "label" in arg or arg["op"] == "readings"), None)
        how = "times" if node["op"] == "multiply" else "joined with"
        return f"{label_of(named) if named else 'its own figure'} {how} withheld data"
