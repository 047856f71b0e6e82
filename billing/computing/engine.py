"""Decides which of a subject's results are new, stale or no longer produced, and computes them."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from django.db import DatabaseError, InterfaceError

from audit import bulk
from billing.computing.planning import EVERY_TABLE, Reach, Work, due_scope, is_dated
from billing.models import Working
from billing.models.results import Standing
from leafkit.outcome import Outcome, Status, compute
from leafkit.reader import Query, Reader
from leafkit.rule import Period, Rule
from leafkit.spans import Span

log = logging.getLogger(__name__)


class Held(NamedTuple):
    """A period's latest stored version."""

    subject: str
    first_day: date
    last_day: date
    id: int
    version: int
    status: str
    message: str
    rule_version: int
    record_id: int | None
    state: str
    horizon_start: int
    horizon_end: int


class Due(NamedTuple):
    period: Period
    held: Held | None
    void: bool = False


@dataclass
class Examined:
    """What is due for some subjects of one rule."""

    due: list[Due] = field(default_factory=list)
    # By subject, scopes to watch even if no result is stored: the day that its next period is
    # due, and those that an unchanged answer now comes from.
    scopes: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))


def held_results(rule: Rule, subjects: list[str]) -> dict[str, dict[date, Held]]:
    held: dict[str, dict[date, Held]] = defaultdict(dict)
    for chunk in bulk.chunks(subjects):
        for row in Standing.objects.filter(subject__in=chunk, rule=rule.id).values_list(
            "subject",
            "first_day",
            "last_day",
            "latest_id",
            "latest__version",
            "latest__status",
            "latest__message",
            "latest__rule_version",
            "record_id",
            "state",
            "horizon_start",
            "horizon_end",
        ):
            held[row[0]][row[1]] = Held(*row)
    return held


def examine(rule: Rule, work: Work, read: Reader, day: date) -> Examined:
    examined, suspects = Examined(), []
    everything_held = held_results(rule, list(work))
    for subject, reach in work.items():
        own = everything_held[subject]
        for span in rule.schedule.spans(read.source, rule.id, subject):
            if (due_day := rule.schedule.due_day(span)) > day:
                if subject not in examined.scopes:
                    examined.scopes[subject].add(due_scope(due_day))
                continue
            due = Due(Period(subject, span), own.pop(span.first_day, None))
            if not due.held or _out_of_date(rule, due.held, span):
                examined.due.append(due)
            elif _within_reach(due.held, reach):
                suspects.append((due, due.held.id))
        examined.due += (
            Due(Period(subject, Span.of_days(held.first_day, held.last_day)), held, void=True)
            for held in own.values()
            if held.status != Status.VOID
        )
    for chunk in bulk.chunks(suspects):
        workings = Working.objects.in_bulk([result_id for _, result_id in chunk])
        for due, result_id in chunk:
            subject = due.period.subject
            for query, digest in _reads_within(workings.pop(result_id).reads(), work[subject]):
                answer = read.answer(query)
                examined.scopes[subject].update(answer.scopes)
                if answer.digest != digest:
                    examined.due.append(due)
                    break
    places = {subject: place for place, subject in enumerate(work)}
    examined.due.sort(key=lambda due: (places[due.period.subject], due.period.span))
    return examined


def _out_of_date(rule: Rule, held: Held, span: Span) -> bool:
    unsettled = held.status in (Status.VOID, Status.FAILED)
    return unsettled or held.last_day != span.last_day or held.rule_version != rule.version


def _within_reach(held: Held, reach: Reach) -> bool:
    horizon = Span(held.horizon_start, held.horizon_end)
    return any(
        horizon.overlap(span) if is_dated(table) else span.start < span.end
        for table, span in reach.items()
    )


def _reads_within(reads: Mapping[Query, str], reach: Reach) -> Iterator[tuple[Query, str]]:
    for query, digest in reads.items():
        touched = reach.get(EVERY_TABLE) or reach.get(query.table)
        if touched and touched.overlap(query.span):
            yield query, digest


def settle(rule: Rule, due: Due, read: Reader) -> Outcome | None:
    """The new version, or None if the same failure is already on record."""
    if due.void:
        return Outcome(rule, due.period, Status.VOID, message="The period is no longer computed.")
    try:
        return compute(rule, read, due.period)
    except (DatabaseError, InterfaceError, OSError, MemoryError):
        # The machine failed, not the calculation: the batch is tried again.
        raise
    except Exception as error:
        log.exception("%s failed for %s, %s", rule.id, *due.period)
        message = f"{type(error).__name__}: {error}"
        if due.held and (due.held.status, due.held.message, due.held.last_day) == (
            Status.FAILED,
            message,
            due.period.span.last_day,
        ):
            return None
        return Outcome(rule, due.period, Status.FAILED, reason=Status.FAILED.value, message=message)
