"""The billing periods that the read calendar has ended, and that are not on file yet."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Exists, OuterRef

from accounts.cycles import Cycles
from accounts.models import BillingPeriod, Enrollment
from audit import bulk, ledger
from audit.actors import Actor, Permission
from audit.models import Version
from audit.snapshots import Snapshot
from imports import operations
from imports.staging import Edit
from leafkit.book import LONGEST_PERIOD_DAYS, PERIODS
from leafkit.spans import ONE_DAY

# A meter is often read a day or two off its calendar.
EARLY_READ = timedelta(days=3)


class Due(NamedTuple):
    account: str  # as stored
    first_day: date
    last_day: date

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1


class Plan(NamedTuple):
    periods: list[Due]
    # From enrollment to the first read, for accounts with no period for the next to follow.
    unstarted: list[Due]
    # Not added, since the account's last period lies too far back for one to reach the next read.
    too_long: list[Due]


class Calendar:
    """What follows the last period of each of some accounts."""

    def __init__(self, cycles: Cycles, accounts: Collection[str], today: date) -> None:
        self.cycles, self.today = cycles, today
        self.last = _last_periods(accounts)
        behind = [ref for ref in self.last if self._passed_since(ref)]
        self._ended_on = _former_last_days(behind)

    def _passed_since(self, ref: str) -> list[date]:
        reads = self.cycles.reads_from(ref, self.last[ref].last_day + ONE_DAY)
        return [read for read in reads if read < self.today]

    def owed(self, ref: str) -> list[date]:
        """The read days that have passed since the last period, but for one that it stands for."""
        if ref not in self.last:
            return []
        last = self.last[ref]
        return [read for read in self._passed_since(ref) if not self._stands_for(last, read)]

    def _stands_for(self, period: Due, read: date) -> bool:
        """Whether it is that read's period, ended early. The days left over go to the next."""
        if (period.first_day, read) in self._ended_on[period.account]:
            return True
        before = self.cycles.read_before(self.cycles.of(period.account, read), read)
        return (
            before is not None
            and before < period.last_day
            and read - period.last_day <= EARLY_READ
            and abs(period.first_day - ONE_DAY - before) <= EARLY_READ
        )

    def due(self, ref: str) -> list[Due]:
        """A period that somebody withdrew is not added again."""
        periods, first_day = [], self.last[ref].last_day + ONE_DAY
        withdrawn = self._ended_on[ref]
        for read in self.owed(ref):
            if (first_day, read) not in withdrawn:
                periods.append(Due(ref, first_day, read))
                first_day = read + ONE_DAY
        return periods

    def first_day_not_due(self, ref: str) -> date | None:
        """From this day on the account waits for a read that is still to come, if one is."""
        if not self.cycles.next_read(ref, self.today):
            return None
        if ref in self.last:
            return max([self.last[ref].last_day, *self.owed(ref)]) + ONE_DAY
        passed = [read for read in self.cycles.reads_from(ref, date.min) if read < self.today]
        return passed[-1] + ONE_DAY if passed else date.min


def plan(cycles: Cycles, today: date) -> Plan:
    """An account whose enrollments have all ended gets no more periods."""
    if not cycles.reads:
        return Plan([], [], [])
    calendar = Calendar(cycles, cycles.accounts, today)
    due = [period for ref in calendar.last for period in calendar.due(ref)]
    with_none = [ref for ref in cycles.accounts if ref not in calendar.last]
    enrolled = enrolled_days({*with_none, *(period.account for period in due)})
    due = [
        period
        for period in due
        if period.account not in enrolled or period.first_day <= enrolled[period.account][1]
    ]
    too_long = {period.account: period for period in due if period.days > LONGEST_PERIOD_DAYS}
    starts = {ref: enrolled[ref][0] for ref in with_none if ref in enrolled}
    firsts = (Due(ref, day, cycles.next_read(ref, day) or today) for ref, day in starts.items())
    return Plan(
        [period for period in due if period.account not in too_long],
        [period for period in firsts if period.last_day < today],
        list(too_long.values()),
    )


def add_ended(actor: Actor, today: date, *, reason: str = "") -> Plan:
    """In one event."""
    actor.require(Permission.EDIT)
    with ledger.write(actor, reason) as write:
        planned = plan(Cycles.known_at(), today)
        edits = [
            Edit(PERIODS, {name: str(value) for name, value in period._asdict().items()})
            for period in planned.periods
        ]
        if edits:
            operations.record(write, operations.stage_checked(Snapshot(write.seq - 1), edits))
    return planned


def _last_periods(accounts: Iterable[str]) -> dict[str, Due]:
    later = BillingPeriod.objects.filter(
        account=OuterRef("account"), first_day__gt=OuterRef("first_day")
    )
    last = BillingPeriod.objects.filter(~Exists(later))
    return {
        row[0]: Due(*row)
        for chunk in bulk.chunks(accounts)
        for row in last.filter(account__in=chunk).values_list(*Due._fields)
    }


def _former_last_days(accounts: Iterable[str]) -> dict[str, set[tuple[date, date]]]:
    """By account, the first and last day of each period that was since changed or withdrawn."""
    days = defaultdict(set)
    changes = Version.objects.filter(table=PERIODS.name).exclude(before_json="")
    for chunk in bulk.chunks(accounts):
        for before in changes.filter(lead__in=chunk).values_list("before_json", flat=True):
            row = json.loads(before)
            span = PERIODS.span_of(row)
            days[row["account"]].add((span.first_day, span.last_day))
    return days


def enrolled_days(accounts: Iterable[str]) -> dict[str, tuple[date, date]]:
    """From the first day of any of an account's enrollments to the last of any."""
    days: dict[str, tuple[date, date]] = {}
    for chunk in bulk.chunks(accounts):
        enrollments = Enrollment.objects.filter(account__in=chunk)
        for ref, first, last in enrollments.values_list("account", "first_day", "last_day"):
            earliest, latest = days.get(ref, (first, date.min))
            days[ref] = (min(first, earliest), max(last or date.max, latest))
    return days
