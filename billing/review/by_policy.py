"""Approval of ordinary first bills by the policy `approve_within`, which is then their reviewer."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from audit import bulk, ledger
from audit.actors import SYSTEM_NAME, Actor, Permission
from audit.models import Version
from billing.computing.differences import CHARGES, customer_figures, side_of
from billing.exceptions.status import exceptions_of
from billing.models import Decision, Result, Review, Standing, State
from billing.models.results import RESULT_KEY, Key
from billing.records.lines import Catalogue
from billing.review import holds, policies
from billing.review.own_work import entered_by
from billing.review.reviews import review
from leafkit.book import PERIODS, POLICIES
from leafkit.outcome import Status
from leafkit.policies import APPROVE_WITHIN, DOOR
from leafkit.spans import Span
from tariffs.rules import all_rules, stages

# No login can have this name, since it holds a space.
REVIEWER = f"policy {APPROVE_WITHIN.name}"
_POLICY = Actor(REVIEWER, "reviewer", DOOR)


class Left(StrEnum):
    """Why a result is left to a person."""

    NO_LINE = "with no customer's line"
    REBILL = "rebilling"
    REDRAWN = "with a moved read date"
    HELD = "on hold"
    EXCEPTION = "with an exception"
    ESTIMATED = "estimated"
    TURNED_DOWN = "rejected or revoked before"
    NO_RECORD = "with no earlier approved result"
    OUTSIDE = "outside the percentage"
    SETTERS = "with inputs by the policy's setter"
    REFUSED = "out of date, or built on an unapproved result"


@dataclass
class Approvals:
    percent: Decimal
    approved: list[int] = field(default_factory=list)  # ids of results
    left: dict[int, Left] = field(default_factory=dict)

    def __str__(self) -> str:
        text = f"{len(self.approved):,} approved within {self.percent}%."
        causes = (f"{count:,} {why}" for why, count in Counter(self.left.values()).most_common())
        return f"{text} Left to a person: {'; '.join(causes)}." if self.left else text


def approve(actor: Actor) -> Approvals | None:
    """None while the policy is off. The actor only sets it going."""
    actor.require(Permission.RUN)
    # Under one lock, so that nobody changes the policy or decides a result meanwhile.
    with ledger.write(_POLICY):
        percent = APPROVE_WITHIN.value_in(policies.on_file())
        if percent is None:
            return None
        done, catalogue, setter = Approvals(percent), Catalogue(), _setter()
        for stage in stages():
            rules = [rule.id for rule in stage]
            waiting = Standing.objects.filter(state=State.PENDING, rule__in=rules)
            for subjects in bulk.chunks(sorted(set(waiting.values_list("subject", flat=True)))):
                chunk = waiting.filter(subject__in=subjects).select_related("latest", "record")
                _approve_among(list(chunk.order_by("first_day")), done, catalogue, setter)
        return done


def _approve_among(
    waiting: list[Standing], done: Approvals, catalogue: Catalogue, setter: str
) -> None:
    past = _Past(waiting, catalogue)
    done.left |= {period.latest_id: why for period in waiting if (why := past.objection(period))}
    waiting = [period for period in waiting if period.latest_id not in done.left]
    if setter != SYSTEM_NAME:
        done.left |= dict.fromkeys(entered_by(setter, waiting), Left.SETTERS)
        waiting = [period for period in waiting if period.latest_id not in done.left]
    comment = f"By the day, it is within {done.percent}% of the last approved result."
    # Each period of an account is judged by the one before it, which may be approved first here.
    while waiting:
        records, chosen = _figures_in_effect(waiting), dict[tuple[str, str], int]()
        for standing in waiting:
            if (key := (standing.subject, standing.rule)) in chosen:
                continue
            if why := _departure(standing.latest, records[key], done.percent, catalogue):
                done.left[standing.latest_id] = why
            else:
                chosen[key] = standing.latest_id
        if not (ids := set(chosen.values())):
            return
        reviewed = review(_POLICY, ids, Decision.APPROVED, comment)
        done.approved += (review.result_id for review in reviewed.done)
        done.left |= dict.fromkeys(reviewed.problems, Left.REFUSED)
        for result_id in ids - reviewed.problems.keys():
            done.left.pop(result_id, None)
        waiting = [period for period in waiting if period.latest_id not in ids]


def _setter() -> str:
    versions = Version.objects.filter(table=POLICIES.name, lead=APPROVE_WITHIN.name)
    return versions.select_related("event").latest("id").event.actor


class _Past:
    """What has happened before to the periods of some results."""

    def __init__(self, waiting: list[Standing], catalogue: Catalogue) -> None:
        subjects, rules = {row.subject for row in waiting}, {row.rule for row in waiting}
        self.held = holds.held()
        self.exceptions = exceptions_of(period.latest for period in waiting)
        self.redrawn = _redrawn_periods(subjects)
        turned_down = Review.objects.filter(
            result__subject__in=subjects, decision__in=[Decision.REJECTED, Decision.REVOKED]
        )
        self.turned_down = set(turned_down.values_list(*RESULT_KEY))
        self.catalogue = catalogue
        self.spans: dict[tuple[str, str], list[Span]] = defaultdict(list)
        standings = Standing.objects.filter(subject__in=subjects, rule__in=rules)
        rows = standings.values_list(*Key._fields, "last_day", "record__last_day")
        for subject, rule, first_day, *last_days in rows:
            self.spans[subject, rule].append(Span.of_days(first_day, max(filter(None, last_days))))

    def objection(self, standing: Standing) -> Left | None:
        result, span = standing.latest, standing.latest.period.span
        others = [days for days in self.spans[Key.of(result)[:2]] if days.start != span.start]
        objections = {
            Left.REBILL: standing.only_lines or standing.has_bill,
            Left.NO_LINE: all_rules()[result.rule].filed or not _customers(result, self.catalogue),
            Left.REDRAWN: standing.record
            or (result.subject, result.first_day) in self.redrawn
            or any(map(span.overlap, others)),
            Left.HELD: result.subject in self.held,
            Left.EXCEPTION: result.id in self.exceptions,
            Left.ESTIMATED: result.estimates,
            Left.TURNED_DOWN: Key.of(result) in self.turned_down,
        }
        return next((why for why, holds_true in objections.items() if holds_true), None)


def _redrawn_periods(accounts: set[str]) -> set[tuple[str, date]]:
    """The account and first day of each period that was moved, split or merged, or came of it."""
    changes = defaultdict(list)
    versions = Version.objects.filter(table=PERIODS.name, lead__in=accounts)
    changed = versions.exclude(before_json="").values("event_id")
    columns = ("event_id", "lead", "before_json", "after_json")
    for seq, account, *rows in versions.filter(event_id__in=changed).values_list(*columns):
        spans = [PERIODS.span_of(json.loads(row)) if row else None for row in rows]
        changes[seq, account].append(spans)
    return {
        (account, span.first_day)
        for (_, account), pairs in changes.items()
        for span in _redrawn(pairs)
    }


def _redrawn(pairs: list[list[Span | None]]) -> Iterator[Span]:
    """Of one event's periods, each before and after: those that now hold days given up in it."""
    given_up = [before for before, after in pairs if before and before != after]
    return (
        after
        for before, after in pairs
        if after and before != after and any(map(after.overlap, given_up))
    )


def _figures_in_effect(waiting: list[Standing]) -> dict[tuple[str, str], list[Result]]:
    """By subject and rule, oldest first."""
    records = defaultdict(list)
    standings = Standing.objects.filter(
        record__status=Status.COMPUTED,
        subject__in={period.subject for period in waiting},
        rule__in={period.rule for period in waiting},
    )
    for standing in standings.select_related("record").order_by("first_day"):
        if figures := standing.record_figures:
            records[standing.subject, standing.rule].append(figures)
    return records


def _departure(
    result: Result, records: list[Result], percent: Decimal, catalogue: Catalogue
) -> Left | None:
    """Compares a result with the last approved before it, or else with the first after it."""
    before = [record for record in records if record.first_day < result.first_day]
    if not (record := before[-1] if before else next(iter(records), None)):
        return Left.NO_RECORD
    figures, earlier = _customers(result, catalogue), _customers(record, catalogue)
    # Another system may have billed only some of the lines that make up the customer's.
    comparable = _customers(result.limited_to(record.only_lines), catalogue)
    for name in sorted(figures | earlier, key=lambda name: name != CHARGES):
        now, then = figures.get(name, Fraction(0)), earlier.get(name, Fraction(0))
        if comparable.get(name) != figures.get(name):
            return Left.NO_RECORD
        daily, daily_then = now / result.period.span.day_count, then / record.period.span.day_count
        if abs(daily - daily_then) * 100 > abs(daily_then) * Fraction(percent):
            return Left.OUTSIDE
        if now != then:
            break
    return None


def _customers(result: Result, catalogue: Catalogue) -> dict[str, Fraction]:
    return customer_figures(result.rule, side_of(result, catalogue))
