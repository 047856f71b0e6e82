"""How far each recent read of the calendar has come, from its periods to its approvals."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta

from accounts.cycles import Cycles
from accounts.models import CycleRead
from audit.memo import Memo
from billing.computing import staleness
from billing.models import State
from billing.models.reviews import approvals_in_force
from billing.queries.gaps import gaps_within
from billing.queries.period_filter import PeriodFilter
from billing.review import by_policy
from billing.worklist import close
from leafkit.spans import ONE_DAY, Span

# Older work that is still open is on the list, and in its month's close.
_LOOKS_BACK = timedelta(days=35)
_RECENT = timedelta(days=3)
_FURTHEST_OFF = timedelta(days=15)


@dataclass
class Read:
    """One row of the calendar, with the periods that end nearer to it than to its neighbours."""

    day: date
    bill_day: date | None
    reach: PeriodFilter
    accounts: int = 0
    without_period: int = 0  # accounts
    counts: Counter[str] = field(default_factory=Counter)  # results, by state
    by_policy: int = 0

    @property
    def tally(self) -> close.Tally:
        return close.Tally(self.reach.cycle, self.counts)

    @property
    def open(self) -> int:
        return self.without_period + self.tally.open


_reads = Memo[list[Read]]()


def has_calendar() -> bool:
    return CycleRead.objects.exists()


def due(today: date) -> list[Read]:
    """Oldest first: reads with open work or a bill day to come, and those of the days around."""
    stale = staleness.outstanding().stale
    return [
        read
        for read in _reads.get((today, stale), lambda: _count(today))
        if read.open or read.day >= today - _RECENT or (read.bill_day or date.min) >= today
        if read.accounts or read.counts
    ]


def _count(today: date) -> list[Read]:
    cycles, since = Cycles.known_at(), today - _LOOKS_BACK
    rows = CycleRead.objects.filter(last_day__range=(since, today + _RECENT))
    reads = [
        Read(day, bill_day, _around(cycle, day, cycles))
        for day, cycle, bill_day in sorted(rows.values_list("last_day", "cycle", "bill_day"))
    ]
    if not reads:
        return []
    members = {cycle: cycles.members(cycle) for cycle in {read.reach.cycle for read in reads}}
    by_day: dict[tuple[str, date], Read] = {}
    for read in reads:
        cycle, first, last = read.reach.cycle, read.reach.first_day, read.reach.last_day
        spells = members[cycle].items()
        read.accounts = sum(len(refs) for (start, end), refs in spells if start <= read.day <= end)
        days = Span.of_days(first or read.day, last or read.day).days()
        by_day |= {(cycle, day): read for day in days}

    def read_of(subject: str, last_day: date) -> Read | None:
        return by_day.get((cycles.of(subject, last_day), last_day))

    approvals = approvals_in_force().filter(
        reviewer=by_policy.REVIEWER, result__last_day__gte=since - _FURTHEST_OFF
    )
    of_policy = set(approvals.values_list("result_id", flat=True))
    periods = close.Periods(chosen=PeriodFilter(first_day=since - _FURTHEST_OFF))
    for subject, last_day, state, result_id in periods.each():
        if nearest := read_of(subject, last_day):
            nearest.counts[state] += 1
            nearest.by_policy += result_id in of_policy and state != State.STALE
    gaps = gaps_within(Span.of_days(since, today), today)
    for account, last_day in {(gap.account, gap.span.last_day) for gap in gaps if gap.lacks_period}:
        if nearest := read_of(account, last_day):
            nearest.without_period += 1
    return reads


def _around(cycle: str, day: date, cycles: Cycles) -> PeriodFilter:
    days = cycles.reads[cycle]
    place = bisect_left(days, day)
    first, last = day - _FURTHEST_OFF, day + _FURTHEST_OFF
    if place:
        first = max(first, days[place - 1] + (day - days[place - 1]) // 2 + ONE_DAY)
    if place + 1 < len(days):
        last = min(last, day + (days[place + 1] - day) // 2)
    return PeriodFilter(cycle, first, last)
