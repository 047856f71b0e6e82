"""Computes one period under one rule. Run, replay, preview, what-if and calc all come here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import Any

from leafkit.book import REVISIONS
from leafkit.errors import Blocked, Lack, Reason
from leafkit.load.estimates import estimates_in
from leafkit.load.flags import flags_in, shared_peaks
from leafkit.load.metering import total_flag
from leafkit.reader import Answer, Query, Reader
from leafkit.rule import Period, Rule
from leafkit.scopes import RESULTS
from leafkit.sources import Line, Upstream
from leafkit.spans import Span
from leafkit.terms import changed_since_filing
from leafkit.working.added_lines import add_lines
from leafkit.working.trace import Document, Trace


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

    @property
    def formula(self) -> int | None:
        """The revision from which its calculation holds, unless that is the rule's first."""
        return self.rule.formula_since(self.revision)

    @property
    def rule_version(self) -> int:
        return self.rule.formula_of(self.revision).version

    def as_upstream(self, version: int = 0) -> Upstream:
        span = self.period.span
        effective_day = self.effective_day or span.last_day
        return Upstream(span.first_day, effective_day, version, self.reason, self.lines, self.facts)


def compute(rule: Rule, read: Reader, period: Period) -> Outcome:
    trace, outcome = Trace(), Outcome(rule, period, Status.COMPUTED)
    try:
        with read.recording() as outcome.reads:
            _calculate(rule, read, period, trace)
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


def _calculate(rule: Rule, read: Reader, period: Period, trace: Trace) -> None:
    day = rule.governing_day(read, period)
    in_force = read.revisions(rule.leaf.id, Span.of_days(day, day))
    if not in_force:
        # The rule says what that means for it, which is usually a block.
        rule.calculate(read, period, trace)
        return
    [revision] = in_force
    number = trace.revision = revision.number
    since, needed = rule.formula_since(number), revision.code_needed(rule.id)
    if needed is not None and (since is None or since < needed):
        message = (
            f"Revision {needed} of leaf {rule.leaf.id} is marked as needing code, "
            f"and {rule.id} has no formula installed for it."
        )
        raise Blocked(Reason.MISSING_FORMULA, message, record=(REVISIONS, rule.leaf.id))
    rule.formula_of(number).calculate(read, period, trace)
    if trace.revision == number:
        add_lines(rule, read, period, revision, trace)
    elif rule.formulas or read.formulas(rule.leaf.id, rule.id, trace.revision):
        raise TypeError(f"{rule.id} goes by another day than its governing_day gives")
    for warning in changed_since_filing(rule.leaf, read):
        trace.warn(warning)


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
