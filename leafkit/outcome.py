"""Computes one period under one rule. Run, replay, preview, what-if and calc all come here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import Any

from leafkit.errors import Blocked, Lack
from leafkit.estimates import estimates_in
from leafkit.flags import flags_in, shared_peaks
from leafkit.metering import total_flag
from leafkit.reader import Answer, Query, Reader
from leafkit.rule import Period, Rule
from leafkit.scopes import RESULTS
from leafkit.sources import Line, Upstream
from leafkit.trace import Document, Trace


class Status(StrEnum):
    COMPUTED = "computed"
    BLOCKED = "blocked"
    FAILED = "failed"  # the rule raised an error
    VOID = "void"  # the period is no longer computed


@dataclass
class Outcome:
    rule: Rule
    period: Period
    status: Status
    reason: str = ""
    message: str = ""
    revision: int | None = None
    effective_day: date | None = None
    lines: Sequence[Line] = ()
    facts: Mapping[str, str] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    objections: Sequence[str] = ()
    estimates: Mapping[str, Any] = field(default_factory=dict)
    document: Document = field(default_factory=dict)
    reads: Mapping[Query, Answer] = field(default_factory=dict)
    # The warnings that are about flagged readings.
    flags: Sequence[str] = ()
    lack: Lack | None = None

    def as_upstream(self, version: int = 0) -> Upstream:
        span = self.period.span
        effective_day = self.effective_day or span.last_day
        return Upstream(span.first_day, effective_day, version, self.reason, self.lines, self.facts)


def compute(rule: Rule, read: Reader, period: Period) -> Outcome:
    trace, read.reads = Trace(), {}
    outcome = Outcome(rule, period, Status.COMPUTED, reads=read.reads)
    try:
        rule.calculate(read, period, trace)
    except Blocked as blocked:
        outcome.status = Status.BLOCKED
        outcome.reason, outcome.message = blocked.reason, blocked.message
        outcome.lack = blocked.lack
    else:
        outcome.lines, outcome.facts = trace.lines, trace.facts
        outcome.warnings, outcome.objections = trace.warnings, trace.objections
        outcome.document = trace.document()
        outcome.flags = _warn_of_readings(trace, outcome.document["nodes"], read, period)
        if any("estimated" in node for node in outcome.document["nodes"]):
            outcome.estimates = estimates_in(trace, read)
    outcome.revision, outcome.effective_day = trace.revision, trace.effective_day
    for query in outcome.reads:
        if query.table == RESULTS and query.where[0][0] not in rule.builds_on:
            raise TypeError(f"{rule.id} reads {query.where[0][0]} but its builds_on lacks it")
    return outcome


def _warn_of_readings(
    trace: Trace, nodes: Sequence[dict[str, Any]], read: Reader, period: Period
) -> list[str]:
    """Adds the warnings to the trace, and gives those that are flags."""
    flags = flags_in(nodes)
    metered = any(node["op"] == "readings" for node in nodes)
    if metered and (total := total_flag(read, *period)):
        flags.append(total)
    exchanged = any("exchanges" in node for node in nodes)
    for text in [*flags, *(shared_peaks(trace) if exchanged else ())]:
        trace.warn(text)
    return flags
