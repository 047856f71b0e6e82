"""Days of an account that nothing will bill."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

from django.db.models import (
    Exists,
    Func,
    IntegerField,
    Max,
    Min,
    OuterRef,
    Q,
    QuerySet,
    Sum,
    TextField,
)
from django.db.models.functions import Cast

from accounts.cycles import Cycles
from accounts.models import Allocation, BillingPeriod, Enrollment, OffsetMembership
from audit import bulk
from audit.memo import cached_until_written
from audit.models import Version
from billing.models import Result, Review, Standing
from billing.models.results import BILLED_VERSION, Key
from billing.records import linked_periods
from billing.records.billed_periods import was_ever_billed
from imports.cycle_periods import Calendar
from leafkit.spans import FOREVER, ONE_DAY, Span, midnight
from tariffs.rules import all_rules
from tariffs.rules.standby_offset import ID as STANDBY_OFFSET


class Gap(NamedTuple):
    """Days of an account that nothing will bill: they lack a period, an enrollment or a figure."""

    account: str  # its stored number
    span: Span
    rule: str
    # One of these is given where it is the enrollment that is lacking.
    allocation: str = ""
    offset_group: str = ""
    # The days lie in a result whose rebill was waived, and in no figure in effect.
    waived: bool = False

    @property
    def lacks_period(self) -> bool:
        return not (self.allocation or self.offset_group or self.waived)


class _Days(Func):
    """From the second day to the first, both included."""

    template, arg_joiner = "(%(expressions)s + 1)", " - "
    output_field = IntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "(julianday(%(expressions)s) + 1)"
        return self.as_sql(compiler, connection, template=template, arg_joiner=") - julianday(")


def gaps_in(month: str, today: date) -> list[Gap]:
    """Among the month's days that have ended. Kept until the record changes."""
    return gaps_within(Span.of_month(month), today)


def has_gaps(month: str, today: date) -> bool:
    """For a month that has ended. Where it has no periods at all, the first few accounts tell."""
    span = Span.of_month(month)
    first = list(that_are_due(list(islice(_without_period(span), bulk.IN_LIST)), today))
    return any(not_billed(first, span)) or bool(gaps_in(month, today))


def gaps_within(days: Span, today: date, cycle: str = "") -> list[Gap]:
    ended = days.overlap(Span(-FOREVER, midnight(today)))
    gaps = _gaps(ended, today) if ended else []
    if not cycle:
        return list(gaps)
    cycles = Cycles.known_at()
    return [gap for gap in gaps if cycles.of(gap.account, gap.span.last_day) == cycle]


@cached_until_written(Version, Result, Review, most=4)
def _gaps(span: Span, today: date) -> list[Gap]:
    lost = (
        Gap(key.subject, days, key.rule, waived=True)
        for key, days in linked_periods.waived_days(span)
    )
    return sorted([*not_billed(_gaps_in_inputs(span, today), span), *lost])


@cached_until_written(Version, most=4)
def _gaps_in_inputs(span: Span, today: date) -> list[Gap]:
    unenrolled = (*_without_enrollment(span), *_offset_without_enrollment(span))
    return [*that_are_due(list(_without_period(span)), today), *unenrolled]


def that_are_due(gaps: list[Gap], today: date) -> Iterator[Gap]:
    """Days that wait for the next read of their cycle lack no period yet."""
    if not (gaps and (cycles := Cycles.known_at()).reads):
        yield from gaps
        return
    calendar = Calendar(cycles, {gap.account for gap in gaps} & {*cycles.accounts}, today)
    for gap in gaps:
        day = calendar.first_day_not_due(gap.account)
        if not day or day > gap.span.last_day:
            yield gap
        elif day > gap.span.first_day:
            yield gap._replace(span=Span(gap.span.start, midnight(day)))


def not_billed(gaps: list[Gap], span: Span) -> Iterator[Gap]:
    """Days that another system billed lack nothing, even if we cannot compute them."""
    if not (gaps and was_ever_billed()):
        yield from gaps
        return
    billed = defaultdict(list)
    for accounts in bulk.chunks({gap.account for gap in gaps}):
        standings = Standing.objects.filter(
            subject__in=accounts,
            first_day__lte=span.last_day,
            record__version=BILLED_VERSION,
            record__last_day__gte=span.first_day,
        )
        for subject, rule, *days in standings.values_list(*Key._fields, "record__last_day"):
            billed[subject, rule].append(Span.of_days(*days))
    for gap in gaps:
        for unbilled in gap.span.without(billed[gap.account, gap.rule]):
            yield gap._replace(span=unbilled)


def _touching(span: Span) -> Q:
    return Q(first_day__lte=span.last_day) & (Q(last_day=None) | Q(last_day__gte=span.first_day))


def _covering(span: Span) -> Q:
    return Q(first_day__lte=span.first_day) & (Q(last_day=None) | Q(last_day__gte=span.last_day))


def _within(span: Span, first_day: date, last_day: date | None) -> Span:
    end = midnight(min(last_day or date.max, span.last_day) + ONE_DAY)
    return Span(max(midnight(first_day), span.start), end)


def _uncovered(
    span: Span, needing: Iterable[tuple[str, str, date, date | None]], cover: QuerySet[Any]
) -> Iterator[tuple[str, str, Span]]:
    """`needing` has an account, a name and days. Gives those days that no row of `cover` has."""
    covered = defaultdict(list)
    for account, first_day, last_day in cover.values_list("account", "first_day", "last_day"):
        covered[account].append(_within(span, first_day, last_day))
    for account, name, first_day, last_day in needing:
        for days in _within(span, first_day, last_day).without(covered[account]):
            yield account, name, days


def _without_period(span: Span) -> Iterator[Gap]:
    periods = BillingPeriod.objects.filter(
        first_day__lte=span.last_day, last_day__gte=span.first_day
    )
    # Periods never overlap, so they leave no gap if their days add up to their whole reach.
    whole = (
        # The cast keeps SQLite from walking every period there is by the index on accounts.
        periods.values(owner=Cast("account", TextField()))
        .annotate(
            start=Min("first_day"), end=Max("last_day"), days=Sum(_Days("last_day", "first_day"))
        )
        .filter(start__lte=span.first_day, end__gte=span.last_day, days=_Days("end", "start"))
    )
    enrollments = Enrollment.objects.filter(_touching(span), ~Q(account__in=whole.values("owner")))
    enrolled = list(enrollments.values_list("account", "rule", "first_day", "last_day"))
    if len(accounts := {account for account, *_ in enrolled}) <= bulk.IN_LIST:
        periods = periods.filter(account__in=accounts)
    for account, rule, days in _uncovered(span, enrolled, periods):
        yield Gap(account, days, rule)


def _without_enrollment(span: Span) -> Iterator[Gap]:
    for rule in all_rules().values():
        if not rule.programs:
            continue
        enrollments = Enrollment.objects.filter(_touching(span), rule=rule.id)
        whole = enrollments.filter(_covering(span), account=OuterRef("account"))
        # An allocation of 0 kW is how one is suspended.
        allocations = Allocation.objects.filter(
            _touching(span), ~Exists(whole), program__in=rule.programs
        ).exclude(kw="0")
        allocated = allocations.values_list("account", "allocation", "first_day", "last_day")
        theirs = enrollments.filter(account__in=allocations.values("account"))
        for account, name, days in _uncovered(span, allocated, theirs):
            yield Gap(account, days, rule.id, name)


def _offset_without_enrollment(span: Span) -> Iterator[Gap]:
    """A member takes its share whether or not it is enrolled, and then no result shows it."""
    members = OffsetMembership.objects.filter(_touching(span))
    enrollments = Enrollment.objects.filter(
        _touching(span), rule=STANDBY_OFFSET, account__in=members.values("account")
    )
    memberships = members.values_list("account", "group", "first_day", "last_day")
    for account, group, days in _uncovered(span, memberships, enrollments):
        yield Gap(account, days, STANDBY_OFFSET, offset_group=group)
