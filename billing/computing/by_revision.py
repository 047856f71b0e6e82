"""Divides a result's lines among the revisions that priced its days."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from billing.models import Result
from billing.records.snapshots import BillingSnapshot
from leafkit import terms
from leafkit.errors import Blocked
from leafkit.exact import DOLLARS, KWH
from leafkit.reader import Reader
from leafkit.rule import Period
from leafkit.sources import Line
from leafkit.spans import Span
from leafkit.working.trace import Trace
from tariffs.rules import installed_rules

# Demands, ratios and rates of different days do not add up to anything.
ADDITIVE = (DOLLARS.name, KWH.name)


class Portion(NamedTuple):
    revision: int | None
    span: Span
    lines: Sequence[Line]


class Portions:
    """Use one for many results, which share the inputs that they read."""

    def __init__(self) -> None:
        self._rules = {name: rule for name, rule in installed_rules().items() if rule.day_by_day}
        self._reader = lru_cache(maxsize=64)(lambda pin: Reader(BillingSnapshot(pin)))

    def of(self, result: Result) -> Iterator[Portion]:
        """Earlier revisions' days are worked out alone, and the result's own takes the rest.

        So the portions add up to the result, to the last place.
        """
        span, rule = result.period.span, self._rules.get(result.rule)
        rest = {(line.part, line.name): line for line in result.lines}
        if rule and rest and not result.is_billed:
            read = self._reader(result.pin)
            for revision in read.revisions(rule.leaf.id, span)[:-1]:
                period, trace = Period(result.subject, revision.span), Trace()
                if terms.enrolled_spans(read, period, rule.id):
                    try:
                        rule.formula_of(result.revision).calculate(read, period, trace)
                    except Blocked:
                        # A billing figure with no readings behind it cannot be divided by day.
                        break
                lines = [
                    line
                    for line in trace.lines
                    if line.unit in ADDITIVE and (line.part, line.name) in rest
                ]
                for name, value, _, part in lines:
                    left = Decimal(rest[part, name].value) - Decimal(value)
                    rest[part, name] = rest[part, name]._replace(value=f"{left:f}")
                if lines:
                    yield Portion(revision.number, revision.span, lines)
                    span = Span(revision.span.end, span.end)
        yield Portion(result.revision, span, list(rest.values()))
