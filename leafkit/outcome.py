"""Computes one period under one rule. Run, replay, preview, what-if and calc all come here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import Any

from leafkit import terms, unlikely
from leafkit.book import REVISIONS
from leafkit.errors import Blocked, InputRef, Reason
from leafkit.exceptions import BillException
from leafkit.load import flags, metering
from leafkit.load.estimates import estimates_in
from leafkit.queries import RESULTS, Answer, Query
from leafkit.reader import Reader
from leafkit.rule import BillingPeriods, Period, Rule
from leafkit.sources import Line, Upstream
from leafkit.spans import Span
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
    exceptions: Sequence[BillException] = ()
    capacity: Mapping[str, str] = field(default_factory=dict)
    metered_days: int | None = None
    estimates: Mapping[str, Any] = field(default_factory=dict)
    document: Document = field(default_factory=dict)
    reads: Mapping[Query, Answer] = field(default_factory=dict)
    lack: InputRef | None = None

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
    trace = Trace([rule.id, period.subject, *period.span])
    outcome = Outcome(rule, period, Status.COMPUTED)
    billing_period = period if type(rule.schedule) is BillingPeriods else None
    try:
        with read.recording(billing_period) as outcome.reads:
            _calculate(rule, read, period, trace)
    except Blocked as blocked:
        outcome.status = Status.BLOCKED
        outcome.reason, outcome.message = blocked.reason, blocked.message
        outcome.lack = blocked.lack
    else:
        outcome.lines, outcome.facts = trace.lines, trace.facts
        outcome.capacity, outcome.metered_days = trace.capacity, trace.metered_days
        outcome.document = trace.document()
        nodes = outcome.document["nodes"]
        # The nodes' operations, and the keys of all that the nodes note.
        marks = {node["op"] for node in nodes}.union(*nodes)
        _check_inputs(trace, nodes, marks, read, period)
        outcome.warnings, outcome.exceptions = trace.warnings, trace.exceptions
        if "estimated" in marks:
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
    terms.check_revision(rule.leaf, revision, read, trace)


def _check_inputs(
    trace: Trace, nodes: Sequence[dict[str, Any]], marks: set[str], read: Reader, period: Period
) -> None:
    """Raises the exceptions that no rule has to ask for."""
    unlikely.check_values(read, trace)
    if "window" in marks:
        unlikely.check_holidays(nodes, read, trace)
    if "flags" in marks:
        flags.check_readings(nodes, trace)
    if "readings" in marks:
        metering.check_total(read, *period, trace)
    if "exchanges" in marks:
        flags.check_exchanges(trace)
