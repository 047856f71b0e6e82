"""Decides which of a subject's results are new, out of date or void, and computes them."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from audit import bulk, ledger
from billing.computing.package_errors import MACHINE_ERRORS
from billing.computing.planning import EVERY_TABLE, Reach, Work, due_scope, is_dated
from billing.computing.versions import Code, code_for
from billing.models import Working
from billing.models.results import BILLED_VERSION, last_restatements
from billing.models.standings import Standing
from leafkit.book import FORMULAS, REVISIONS, Table
from leafkit.outcome import Outcome, Status, compute
from leafkit.queries import Query
from leafkit.reader import Reader
from leafkit.rule import Period, Rule
from leafkit.spans import Span
from tariffs.rules import ABSENT

log = logging.getLogger(__name__)


class Latest(NamedTuple):
    """A period's latest stored version: the columns of its standing, and then its result's."""

    subject: str
    first_day: date
    last_day: date
    record_id: int | None
    horizon_start: int
    horizon_end: int
    id: int
    version: int
    status: str
    message: str
    rule_version: int
    revision: int | None
    formula: int | None
    reason: str
    effective_day: date | None

    @property
    def code(self) -> Code:
        return Code.of(self.formula, self.rule_version)

    @property
    def is_blocked(self) -> bool:
        return self.status == Status.BLOCKED

    @property
    def is_billed(self) -> bool:
        return self.version == BILLED_VERSION


class Due(NamedTuple):
    period: Period
    latest: Latest | None
    void: bool = False


@dataclass
class Examined:
    """What is due for some subjects of one rule."""

    due: list[Due] = field(default_factory=list)
    # By subject, scopes to watch even if no result is stored: the day that its next period is
    # due, and those that an unchanged answer now comes from.
    scopes: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))


def _latest_versions(rule: Rule, subjects: Iterable[str]) -> dict[str, dict[date, Latest]]:
    """By subject and first day. A blocked one has the message of its last restatement."""
    split = Latest._fields.index("id")
    columns = [*Latest._fields[:split], *(f"latest__{name}" for name in Latest._fields[split:])]
    versions: list[Latest] = []
    for chunk in bulk.chunks(subjects):
        standings = Standing.objects.filter(subject__in=chunk, rule=rule.id)
        versions += map(Latest._make, standings.values_list(*columns))
    restated = last_restatements(latest.id for latest in versions if latest.is_blocked)
    by_subject: dict[str, dict[date, Latest]] = defaultdict(dict)
    for latest in versions:
        if latest.id in restated:
            latest = latest._replace(message=restated[latest.id].message)
        by_subject[latest.subject][latest.first_day] = latest
    return by_subject


def horizon_of(period: Span, reads: Iterable[Query]) -> Span:
    start, end = period
    for _, table, _, _, (first, last) in reads:
        if (first < start or last > end) and is_dated(table):
            start, end = min(start, first), max(end, last)
    return Span(start, end)


def stays_blocked(latest: Latest, outcome: Outcome) -> bool:
    """Whether it differs from the stored version at most in what is missing."""
    return (
        latest.is_blocked
        and outcome.status == Status.BLOCKED
        and (latest.reason, latest.revision) == (outcome.reason, outcome.revision)
        and latest.last_day == outcome.period.span.last_day
        and latest.effective_day == outcome.effective_day
        and latest.code == Code.of(outcome.formula, outcome.rule_version)
    )


def fails_again(latest: Latest, outcome: Outcome) -> bool:
    """Whether the same failure is already stored."""
    return (
        latest.status == outcome.status == Status.FAILED
        and latest.message == ledger.storable(outcome.message)
        and latest.last_day == outcome.period.span.last_day
    )


def _says_the_same(latest: Latest, outcome: Outcome) -> bool:
    # The readings around a flag play no part in a block.
    needed = horizon_of(outcome.period.span, (q for q in outcome.reads if q.kind != "oddities"))
    return (
        stays_blocked(latest, outcome)
        and latest.message == ledger.storable(outcome.message)
        and not needed.without([Span(latest.horizon_start, latest.horizon_end)])
    )


def examine(rule: Rule, work: Work, read: Reader, day: date) -> Examined:
    examined, suspects = Examined(), []
    stored = _latest_versions(rule, work)
    # A removed package's rule cannot be tried, so only its stored reads can tell.
    can_run = ABSENT.get(rule.id) is not rule
    for subject, reach in work.items():
        unscheduled, ended = stored[subject], []
        for span in rule.schedule.spans(read.source, rule.id, subject):
            if (due_day := rule.schedule.due_day(span)) > day:
                if subject not in examined.scopes:
                    examined.scopes[subject].add(due_scope(due_day))
                continue
            ended.append(span)
            due = Due(Period(subject, span), unscheduled.pop(span.first_day, None))
            if not due.latest or _out_of_date(rule, due.latest, span):
                examined.due.append(due)
            elif not _within_reach(due.latest, reach):
                continue
            elif due.latest.is_blocked and can_run:
                _examine_blocked(rule, due, read, examined)
            else:
                suspects.append((due, due.latest.id))
        examined.due += (
            Due(Period(subject, Span.of_days(latest.first_day, latest.last_day)), latest, void=True)
            for latest in unscheduled.values()
            if _needs_a_void(latest, ended)
        )
    late = [table.name for table in _late_tables(rule, read)] if suspects and can_run else []
    for chunk in bulk.chunks(suspects):
        workings = Working.objects.in_bulk([result_id for _, result_id in chunk])
        for due, result_id in chunk:
            subject, reads = due.period.subject, workings.pop(result_id).reads()
            for query, digest in _reads_within(reads, work[subject]):
                examined.scopes[subject].update(read.answer(query).scopes)
                if read.has_changed(query, digest):
                    examined.due.append(due)
                    break
            else:
                if late and _misses(late, rule, due, read, reads, work[subject]):
                    examined.due.append(due)
    places = {subject: place for place, subject in enumerate(work)}
    examined.due.sort(key=lambda due: (places[due.period.subject], due.period.span))
    return examined


def _examine_blocked(rule: Rule, due: Due, read: Reader, examined: Examined) -> None:
    """Its stored reads may stop short of where it is stuck now, so it is tried again."""
    outcome = outcome_of(rule, due, read)
    assert due.latest
    for answer in outcome.reads.values():
        examined.scopes[due.period.subject].update(answer.scopes)
    if not _says_the_same(due.latest, outcome):
        examined.due.append(due)


def _needs_a_void(latest: Latest, ended: list[Span]) -> bool:
    """Another system's period that we never had gets one only where ours take its days."""
    if latest.is_billed:
        return any(map(Span.of_days(latest.first_day, latest.last_day).overlap, ended))
    return latest.status != Status.VOID


def _out_of_date(rule: Rule, latest: Latest, span: Span) -> bool:
    return (
        latest.status in (Status.VOID, Status.FAILED)
        or latest.is_billed
        or latest.last_day != span.last_day
        or latest.code < code_for(rule, latest.revision)
    )


def _within_reach(latest: Latest, reach: Reach) -> bool:
    horizon = Span(latest.horizon_start, latest.horizon_end)
    return any(
        horizon.overlap(span) if is_dated(table) else span.start < span.end
        for table, span in reach.items()
    )


def _reads_within(reads: Mapping[Query, str], reach: Reach) -> Iterator[tuple[Query, str]]:
    for query, digest in reads.items():
        touched = _touched(reach, query.table)
        if touched and touched.overlap(query.span):
            yield query, digest


def _touched(reach: Reach, table: str) -> Span | None:
    span = reach.get(EVERY_TABLE) or reach.get(table)
    # Which formulas a revision inherits depends on the revisions before it.
    return reach.get(REVISIONS.name) if table == FORMULAS.name and not span else span


def _late_tables(rule: Rule, read: Reader) -> Iterator[Table]:
    """Opens format 1: tables that its results have no read of, where they hold anything."""
    if any(row["rule"] == rule.id for row in read.source.rows(FORMULAS, "leaf", rule.leaf.id)):
        yield FORMULAS
    yield from (table for table in rule.late_tables if read.source.rows(table))


def _misses(
    late: list[str], rule: Rule, due: Due, read: Reader, reads: Mapping[Query, str], reach: Reach
) -> bool:
    """Whether a table that the result never read now holds something for it."""
    unread = {table for table in late if _touched(reach, table)} - {query.table for query in reads}
    if not unread:
        return False
    outcome = outcome_of(rule, due, read)
    return outcome.status == Status.FAILED or any(
        query.table in unread and answer.value for query, answer in outcome.reads.items()
    )


def outcome_of(rule: Rule, due: Due, read: Reader) -> Outcome:
    """The new version. An error in the calculation gives a failed one."""
    if due.void:
        return Outcome(rule, due.period, Status.VOID, message="The period is no longer computed.")
    try:
        return compute(rule, read, due.period)
    except MACHINE_ERRORS:
        raise
    except Exception as error:
        log.exception("%s failed for %s, %s", rule.id, *due.period)
        message = f"{type(error).__name__}: {error}"
        return Outcome(rule, due.period, Status.FAILED, reason=Status.FAILED.value, message=message)
