"""Periods that share days across their versions, as after a moved read date or a split."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import NamedTuple

from django.db.models import F, Q

from audit import bulk
from billing.models import Result, Standing, State
from billing.models.results import BILLED_VERSION, Key
from leafkit.outcome import Status
from leafkit.spans import Span, joined

_FEW_SUBJECTS = 2000


class UndecidedPeriod(NamedTuple):
    """A period whose latest version is not the one in effect."""

    key: Key
    latest_id: int
    state: str
    latest: Span | None  # None for a void
    record: Span | None  # None where nothing is in effect


def sharing_days(last_days: Mapping[Key, date]) -> Iterator[list[Key]]:
    """Groups periods that overlap, directly or through others. Some groups hold only one."""
    group: list[Key] = []
    reach = date.min
    for key in sorted(last_days):
        if group and (key[:2] != group[0][:2] or key.first_day > reach):
            yield group
            group, reach = [], date.min
        group.append(key)
        reach = max(reach, last_days[key])
    if group:
        yield group


def gives_up_days(before: Result | None, after: Result | None) -> bool:
    """Such changes go first, so that whoever follows them never holds a day twice."""
    if not after or after.is_void:
        return True
    return before is not None and before.last_day > after.last_day


def undecided(subjects: Iterable[str]) -> list[UndecidedPeriod]:
    """These subjects' periods whose latest version would change the record, or is waived.

    Also those that another system billed for other days than our latest version has.
    """
    as_billed = Q(
        state=State.BILLED, last_day=F("record__last_day"), latest__version__gt=BILLED_VERSION
    ) & ~Q(latest__status=Status.VOID)
    subjects, periods = set(subjects), []
    states = [state for state in State if state not in (State.APPROVED, State.VOID)]
    # For many subjects it is quicker to go by the state, since most periods are approved.
    if len(subjects) > _FEW_SUBJECTS:
        selections = [Q(state__in=states)]
    else:
        unsettled = ~Q(state__in=[State.APPROVED, State.VOID])
        selections = [Q(unsettled, subject__in=chunk) for chunk in bulk.chunks(subjects)]
    columns = ("latest_id", "state", "latest__status", "last_day")
    for selection in selections:
        standings = Standing.objects.filter(selection, ~as_billed | Q(record=None))
        rows = standings.values_list(*Key._fields, *columns, "record__status", "record__last_day")
        for *period, latest_id, state, status, last_day, billed, billed_to in rows:
            if (key := Key(*period)).subject not in subjects:
                continue
            latest = None if status == Status.VOID else Span.of_days(key.first_day, last_day)
            record = Span.of_days(key.first_day, billed_to) if billed == Status.COMPUTED else None
            periods.append(UndecidedPeriod(key, latest_id, state, latest, record))
    return periods


def last_day_of(period: UndecidedPeriod) -> date:
    """The last day that either version reaches."""
    return max(span.last_day for span in (period.latest, period.record) if span)


def groups_among(subjects: Iterable[str]) -> dict[int, list[UndecidedPeriod]]:
    """By the id of each undecided latest version: it, and those that are decided with it."""
    by_key = {period.key: period for period in undecided(subjects)}
    groups = {}
    for keys in sharing_days({key: last_day_of(period) for key, period in by_key.items()}):
        group = [by_key[key] for key in keys]
        groups.update({period.latest_id: group for period in group})
    return groups


def left_unbilled(group: list[UndecidedPeriod]) -> list[Span]:
    """The days of these periods that no figure holds if the record stays as it is."""
    billed = [period.record for period in group if period.record]
    return joined(gap for period in group if period.latest for gap in period.latest.without(billed))


def waived_days(month: Span) -> Iterator[tuple[Key, Span]]:
    """Days of a month that lie in no figure in effect, though no review of their result waits."""
    touching = {"first_day__lte": month.last_day, "last_day__gte": month.first_day}
    left = Q(state=State.WAIVED) | Q(state=State.BILLED, last_day__gt=F("record__last_day"))
    waived = Standing.objects.filter(left, latest__status=Status.COMPUTED, **touching)
    periods = list(waived.values_list(*Key._fields, "last_day"))
    billed = defaultdict(list)
    for subjects in bulk.chunks({subject for subject, *_ in periods}):
        of_record = Standing.objects.filter(subject__in=subjects, record__status=Status.COMPUTED)
        for subject, rule, *days in of_record.values_list(*Key._fields, "record__last_day"):
            billed[subject, rule].append(Span.of_days(*days))
    for subject, rule, first_day, last_day in periods:
        for gap in Span.of_days(first_day, last_day).without(billed[subject, rule]):
            if within := gap.overlap(month):
                yield Key(subject, rule, first_day), within


def periods_read(result: Result, rules: Iterable[str]) -> Iterator[Key]:
    """The periods of those rules whose results it builds on."""
    for query in result.reads:
        if query.kind == "result" and query.where[0][0] in rules:
            rule, subject = query.where[0]
            yield Key(subject, rule, query.span.first_day)
