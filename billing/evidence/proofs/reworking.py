"""Works a result out again from a proof's inputs: by its trace, and by its rule."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from billing.evidence.trace_values import Values
from leafkit.book import TABLES, Row
from leafkit.errors import Refused
from leafkit.exact import fixed, fraction
from leafkit.intervals import Intervals
from leafkit.outcome import compute
from leafkit.reader import Reader
from leafkit.rule import Period, Rule
from leafkit.sources import Line, Overlay, Upstream
from leafkit.working.trace import Document
from tariffs.rules import installed_rules

# A signed trace is still a stranger's, and must not be able to use up the machine.
_MOST_CELLS = 100_000_000
_MOST_BITS = 20_000
_MOST_PLACES = 20
_LONGEST_SECONDS = 5 * 366 * 24 * 3600
_NUMBER = re.compile(r"-?[0-9]{1,4000}(/[0-9]{1,4000})?")
# A file's name may be another customer's.
_NO_ORIGIN = (":not shown",)


class ShownInputs:
    """The inputs that a proof shows, as a source that rules and traces can read."""

    def __init__(self) -> None:
        # By table and key. A row has only the columns that are shown.
        self.rows: dict[tuple[str, str], Row] = {}
        # By table and meter or zone: arrays whose rows are start, seconds, value and quality.
        self.intervals: dict[tuple[str, str], list[np.ndarray]] = defaultdict(list)
        self.results: dict[tuple[str, str], list[Upstream]] = defaultdict(list)

    def reader(self) -> Reader:
        source = Overlay(changed_results=dict(self.results))
        for (table, key), row in self.rows.items():
            source.changed_rows.setdefault(table, {})[key] = row
        for (table, name), parts in self.intervals.items():
            rows = np.concatenate(parts)
            intervals = Intervals.of(*rows[rows[:, 0].argsort()].T)
            if (intervals.end[:-1] > intervals.start[1:]).any() or (intervals.seconds <= 0).any():
                raise ValueError(f"the {table} of {name} overlap")
            source.put_intervals(TABLES[table], name, replace(intervals, origins=_NO_ORIGIN))
        return Reader(source)


def rule_that_gave(
    name: str, formula: int | None, revision: int | None, version: int
) -> Rule | None:
    """If that version of it is installed."""
    rule = installed_rules().get(name)
    if not rule or (formula is not None and formula not in rule.formulas):
        return None
    rule = rule.up_to(formula)
    return rule if rule.formula_of(revision).version == version else None


def gives_lines(rule: Rule, read: Reader, period: Period, lines: Sequence[Line]) -> bool:
    if period.span.end - period.span.start > _LONGEST_SECONDS:
        return False
    try:
        return list(compute(rule, read, period).lines) == list(lines)
    except Exception:
        # A rule may count on a row that is withheld or missing.
        return False


def evaluate(document: Document, shown: ShownInputs, read: Reader, lines: Sequence[Line]) -> None:
    """Refuses unless every number of the trace, and so every line, follows from the inputs."""
    nodes, values = document["nodes"], Values(document, read)
    _refuse_excess(nodes)
    for index, node in enumerate(nodes):
        if "grid" in node:
            series = values.series(index)
            sizes = (series.bound, *series.scale.as_integer_ratio())
            if max(size.bit_length() for size in sizes) > _MOST_BITS:
                raise Refused("its working holds numbers that are too large")
        elif Fraction(node["value"]) not in _worked_out(index, node, values, shown):
            raise Refused(f"{node.get('label', node['op'])} does not follow from its inputs")
    for line, index in zip(lines, document["lines"], strict=True):
        if fixed(values.exact(index), len(line.value.partition(".")[2])) != line.value:
            raise Refused(f"the working does not give {line.name} as it was sealed")


def _worked_out(
    index: int, node: dict[str, Any], values: Values, shown: ShownInputs
) -> list[Fraction]:
    if node["op"] == "input" and "source" in node:
        table, key, column = node["source"]
        return [fraction(shown.rows[table, key][column])]
    if node["op"] == "input" and "result" in node:
        rule, subject, first_day, version = node["result"]
        return [
            fraction(line.value)
            for result in shown.results[rule, subject]
            if (str(result.first_day), result.version) == (first_day, version)
            for line in result.lines
            if node["label"] == f"{line.name} of {line.part or rule}"
        ]
    return [values.exact(index)]


def _refuse_excess(nodes: list[dict[str, Any]]) -> None:
    cells = 0
    for index, node in enumerate(nodes):
        args = node.get("args", ())
        numbers = [node[name] for name in ("value", "scale") if name in node]
        is_sound = (
            all(0 <= arg < index for arg in args)
            and (node["op"] not in ("multiply", "divide") or len(args) == 2)
            and 0 <= node.get("places", 0) <= _MOST_PLACES
            and all(map(_NUMBER.fullmatch, numbers))
        )
        if "grid" in node:
            start, end, step = node["grid"]
            first, last = node.get("served", (start, end))
            is_sound &= 60 <= step <= end - start <= _LONGEST_SECONDS
            is_sound &= 0 <= last - first <= _LONGEST_SECONDS
            cells += (end - start) // max(step, 1) * max(len(args), 1)
        if not is_sound or cells > _MOST_CELLS:
            raise Refused(f"step {index} of its working is malformed, or too large")
