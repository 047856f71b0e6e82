"""Where billing periods stand. The close, Today, set-up and the to-do list all ask `Periods`."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Count, Max, Q, QuerySet

from accounts.cycles import Cycles
from accounts.models import BillingPeriod
from audit.bulk import among
from billing.computing import staleness
from billing.models import Result, Standing, State
from billing.queries.period_filter import ALL_PERIODS, PeriodFilter
from billing.review.revoking import standing_revocations
from leafkit.spans import Span, month_of

# Not a state of any result: a period that has ended and has none yet.
NEW = "new"
HELD_UP = (State.BLOCKED, State.FAILED, State.REJECTED)
OPEN_STATES = (*HELD_UP, State.STALE, NEW, State.PENDING)


@dataclass(frozen=True)
class Tally:
    """The periods of one rule or month, by state and by the columns of the close."""

    name: str
    counts: Counter[str]

    @property
    def blocked(self) -> int:
        return self.counts[State.BLOCKED] + self.counts[State.FAILED]

    @property
    def to_run(self) -> int:
        return self.counts[State.STALE] + self.counts[NEW]

    @property
    def settled(self) -> int:
        return sum(self.counts[state] for state in (State.APPROVED, State.WAIVED, State.BILLED))

    @property
    def open(self) -> int:
        return sum(self.counts[state] for state in OPEN_STATES)

    @property
    def total(self) -> int:
        return self.open + self.settled


def default_month(today: date) -> str:
    """The last month that has ended and has periods, or else this one."""
    ended = BillingPeriod.objects.filter(last_day__lt=today.replace(day=1))
    return month_of(ended.aggregate(last=Max("last_day"))["last"] or today)


class Periods:
    """The periods that pass a filter and end in a month. A blank month is any."""

    def __init__(self, month: str = "", chosen: PeriodFilter = ALL_PERIODS) -> None:
        self._month, self._chosen = month, chosen
        self._outstanding = staleness.outstanding()
        self.stale_ids = self._outstanding.stale
        self._condition = chosen.condition()
        if month:
            span = Span.of_month(month)
            self._condition &= Q(last_day__range=(span.first_day, span.last_day))
        self._standings = Standing.objects.filter(self._condition)

    @cached_property
    def new(self) -> list[tuple[str, str, date]]:
        """The rule, subject and last day of each that has ended and has no result."""
        cycles = Cycles.known_at()
        return [
            (rule, subject, last_day)
            for rule, subject, last_day in self._outstanding.new
            if self._month in ("", month_of(last_day))
            and self._chosen.holds(subject, last_day, cycles)
        ]

    def stale(self) -> QuerySet[Standing]:
        return self._standings.filter(among(self.stale_ids, "latest_id"))

    def current(self) -> QuerySet[Standing]:
        return self._standings.exclude(among(self.stale_ids, "latest_id"))

    def held_up(self) -> QuerySet[Standing]:
        """Blocked, failed or rejected, or waiting since an approval was revoked."""
        revoked = among(standing_revocations(), "latest_id")
        return self.current().filter(Q(state__in=HELD_UP) | revoked)

    def latest_results(self, states: Collection[str]) -> QuerySet[Result]:
        """By the state that is stored, so out-of-date ones too."""
        return Result.objects.filter(self._condition, standing__state__in=states)

    def each(self) -> Iterator[tuple[str, date, str, int | None]]:
        """A subject, last day, state and latest result's id."""
        rows = self._standings.values_list("subject", "last_day", "state", "latest_id")
        for subject, last_day, state, latest in rows:
            yield subject, last_day, State.STALE if latest in self.stale_ids else state, latest
        yield from ((subject, last_day, NEW, None) for _, subject, last_day in self.new)

    def by_month(self) -> dict[str, Counter[str]]:
        months: dict[str, Counter[str]] = defaultdict(Counter)
        for day, counts in self._counts_by("last_day").items():
            months[month_of(date.fromisoformat(day))].update(counts)
        for _, _, last_day in self.new:
            months[month_of(last_day)][NEW] += 1
        return dict(months)

    def by_rule(self) -> dict[str, Counter[str]]:
        rules = self._counts_by("rule")
        for rule, _, _ in self.new:
            rules[rule][NEW] += 1
        return dict(rules)

    def _counts_by(self, field: str) -> dict[str, Counter[str]]:
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for key, state, count in _grouped(self._standings, field):
            counts[str(key)][state] += count
        if self.stale_ids:
            for key, state, count in _grouped(self.stale(), field):
                counts[str(key)].update({state: -count, State.STALE.value: count})
        return counts


def _grouped(standings: QuerySet[Standing], field: str) -> Iterable[tuple[Any, str, int]]:
    return standings.values_list(field, "state").annotate(count=Count("*"))
