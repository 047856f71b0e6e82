"""A stored trace as steps that people can read."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from leafkit.exact import fixed, grouped, rounded
from leafkit.spans import HOUR, Span, clock_text
from leafkit.working.trace import Document

_INFIX = {"add": ("+", 1), "subtract": ("−", 1), "multiply": ("×", 2), "divide": ("÷", 2)}
_INFIX["ratio"] = _INFIX["divide"]
_FUNCTIONS = {"max": "greatest", "min": "least", "total": "sum", "peak": "highest"}
_TIGHTEST = 3
# Operands show further places, since it is the exact value that goes on into the next step.
_EXTRA_PLACES = 3
_OPERANDS = ("step", "input", "readings", "prices", "profile", "window", "vouched")


@dataclass(frozen=True)
class Operand:
    node: int
    kind: str  # step, input, readings, prices, profile or window
    label: str
    value: str  # blank for a series
    unit: str
    detail: dict[str, Any]  # the trace's node: `source`, `result`, `meter`, `zone`, `grid`


@dataclass(frozen=True)
class Step:
    node: int
    label: str
    formula: str
    worked: str  # the formula with numbers in place of names, where that says more
    value: str  # blank for a series
    unit: str
    cite: str
    is_line: bool
    note: str
    operands: list[Operand]


def steps_of(document: Document) -> list[Step]:
    """Each after the steps that it uses."""
    nodes, lines = document.get("nodes", []), set(document.get("lines", ()))
    return [
        _step(nodes, index, index in lines)
        for index, node in enumerate(nodes)
        if node["op"] == "step"
    ]


def label_of(node: dict[str, Any]) -> str:
    match node["op"]:
        case "readings":
            whole = list(node["served"]) == node["grid"][:2]
            served = "" if whole else f" for {Span(*node['served'])}"
            return f"readings of meter {node['meter']}{served}"
        case "prices":
            return f"day-ahead price in {node['zone']}"
        case "profile":
            side = f" in {node['side']}-peak hours (peak {node['hours']})" if "side" in node else ""
            return f"energy of profile {node['meter']}{side}"
        case "window":
            return f"1 in {node['side']}-peak hours (peak {node['hours']})"
    return node["label"]


def _step(nodes: list[dict[str, Any]], index: int, is_line: bool) -> Step:
    node, [root] = nodes[index], nodes[index]["args"]
    used: dict[int, None] = {}
    notes = [_grid_note(node)] if "grid" in node else []
    notes += [node["note"]] if "note" in node else []
    formula = _formula(nodes, root, used, notes, numbers=False)[0]
    worked = "" if "grid" in node else _formula(nodes, root, {}, [], numbers=True)[0]
    return Step(
        node=index,
        label=node["label"],
        formula=formula,
        worked=worked if worked != formula and nodes[root]["op"] not in _OPERANDS else "",
        value=_shown(node, 0 if is_line else _EXTRA_PLACES),
        unit=node["unit"],
        cite=node.get("cite", ""),
        is_line=is_line,
        note=" ".join(notes),
        operands=[_operand(nodes[place], place) for place in used],
    )


def _operand(node: dict[str, Any], index: int) -> Operand:
    value = _shown(node, _EXTRA_PLACES)
    return Operand(index, node["op"], label_of(node), value, node.get("unit", ""), node)


def _grid_note(node: dict[str, Any]) -> str:
    start, end, step = node["grid"]
    if end - start == step:
        return f"Over {Span(start, end)}."
    interval = "hour" if step == HOUR else f"{step // 60} minutes"
    return f"For each {interval} of {Span(start, end)}."


def _shown(node: dict[str, Any], extra: int) -> str:
    if "value" not in node:
        return ""
    value, places = Fraction(node["value"]), node.get("places", 0)
    if not extra:
        return grouped(fixed(value, places))
    for shown in range(places, places + extra + 1):
        if rounded(value, shown) == value:
            return grouped(fixed(value, shown))
    return grouped(fixed(value, places + extra)) + "…"


def _formula(
    nodes: list[dict[str, Any]], index: int, used: dict[int, None], notes: list[str], numbers: bool
) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    node, op = nodes[index], nodes[index]["op"]
    if op in _OPERANDS:
        used[index] = None
        return (numbers and _shown(node, _EXTRA_PLACES)) or label_of(node), _TIGHTEST
    if op == "constant" or (numbers and op in ("total", "peak", "round", "ahead")):
        return _shown(node, _EXTRA_PLACES), _TIGHTEST
    parts = [_formula(nodes, arg, used, notes, numbers) for arg in node.get("args", ())]
    texts = [text for text, _ in parts]
    if op in _INFIX:
        sign, strength = _INFIX[op]
        if op == "ratio" and not numbers:
            notes.append("A quotient is 0 where its divisor is 0.")
        texts = [
            f"({text})" if binds < strength or (place and binds == strength) else text
            for place, (text, binds) in enumerate(parts)
        ]
        return f" {sign} ".join(texts), strength
    if op == "peak":
        notes.append(f"Highest in the interval from {clock_text(node['at'])}.")
    match op:
        case "round":
            return f"rounded({texts[0]})", _TIGHTEST
        case "floor":
            return f"rounded down({texts[0]})", _TIGHTEST
        case "exceeds":
            return f"(1 if {texts[0]} > {texts[1]}, else 0)", _TIGHTEST
        case "ahead":
            return f"how many rank above {texts[node['index']]}", _TIGHTEST
        case "splice":
            return f"in turn({'; '.join([*texts, '0 at other times'])})", _TIGHTEST
    return f"{_FUNCTIONS[op]}({'; '.join(texts)})", _TIGHTEST
