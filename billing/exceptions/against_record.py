"""The exceptions that no rule can raise, since they compare a result with the figures in effect."""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from django.db.models import QuerySet

from audit import bulk
from billing.models import Result, Standing
from billing.records.billed_periods import billed_results
from leafkit.book import BILLED, PERIODS, TAGS
from leafkit.errors import InputRef
from leafkit.exact import KW, KWH, fixed, grouped
from leafkit.exceptions import BillException, ExceptionKind, key_for
from leafkit.load.capacity import MAY, TAG_PLACES
from leafkit.outcome import Status

HIGH_OR_LOW_TIMES = 5
_ENERGY_LINES = ("metered_kwh", "delivered_kwh")
# Nearly every account has a figure in effect this recent, which spares a read of its history.
_RECENT = timedelta(days=100)
# Opens formats 1 and 2: they keep the figure only as a step of the trace.
_CAPACITY_STEP = re.compile(r"capacity responsibility for (\d{4})")


class _InEffect(NamedTuple):
    last_day: date
    first_day: date
    id: int


def _standings(subjects: Iterable[str]) -> QuerySet[Standing]:
    return Standing.objects.filter(subject__in=subjects, record__status=Status.COMPUTED)


def _daily_kwh(result: Result) -> Fraction | None:
    kwh = next((line.value for line in result.lines if line.name in _ENERGY_LINES), None)
    days = result.remarks.get("metered_days") or (result.last_day - result.first_day).days + 1
    return None if kwh is None else Fraction(kwh) / days


class HighOrLow:
    """Compares the daily energy of these first bills with that of each account's nearest bill."""

    def __init__(self, results: Collection[Result]) -> None:
        self._daily = {
            result.id: kwh for result in results if (kwh := _daily_kwh(result)) is not None
        }
        self._periods: dict[str, list[_InEffect]] = defaultdict(list)
        self._approved: list[tuple[str, _InEffect]] = []
        metered = [result for result in results if result.id in self._daily]
        for chunk in bulk.chunks(metered):
            since = min(result.first_day for result in chunk) - _RECENT
            self._fetch(_standings({result.subject for result in chunk}), last_day__gte=since)
            if lacking := {result.subject for result in chunk if not self._before(result)}:
                self._fetch(_standings(lacking), last_day__lt=since)
        nearest = {other for result in metered for other in self._nearest(result)}
        self._figures = Result.objects.in_bulk(nearest)

    def _fetch(self, standings: QuerySet[Standing], **days: date) -> None:
        columns = ("subject", "record__last_day", "first_day", "record_id")
        for subject, *period in standings.filter(**days).values_list(*columns):
            self._periods[subject].append(_InEffect(*period))

    def _before(self, result: Result) -> list[_InEffect]:
        return [row for row in self._periods[result.subject] if row.last_day < result.first_day]

    def _nearest(self, result: Result) -> list[int]:
        """Under any rule: the last period before it, or the first after where none is before."""
        after = [row for row in self._periods[result.subject] if row.first_day > result.last_day]
        periods = sorted(self._before(result), reverse=True) or sorted(after)
        return [record.id for record in periods if record.last_day == periods[0].last_day]

    def take_as_approved(self, result: Result) -> None:
        """Periods that are approved together are then still judged by each other."""
        if result.id in self._daily:
            self._figures[result.id] = result
            period = _InEffect(result.last_day, result.first_day, result.id)
            self._periods[result.subject].append(period)
            self._approved.append((result.subject, period))

    def forget_approvals(self) -> None:
        for subject, period in self._approved:
            self._periods[subject].remove(period)
        self._approved.clear()

    def check(self, result: Result) -> Iterator[BillException]:
        if (now := self._daily.get(result.id)) is None:
            return
        others = (self._figures[id] for id in self._nearest(result))
        for other in sorted(others, key=lambda other: other.rule != result.rule):
            if (then := _daily_kwh(other)) is None:
                continue
            if now > then * HIGH_OR_LOW_TIMES or now * HIGH_OR_LOW_TIMES < then:
                kind, span = ExceptionKind.HIGH_OR_LOW, result.period.span
                yield BillException(
                    kind.value,
                    key_for(kind, [result.subject, *span, now]),
                    f"The energy of {span} is {_kwh(now)} a day, against {_kwh(then)} a day in "
                    f"the approved result for {other.period.span}.",
                    InputRef(PERIODS.name, result.subject),
                )
            return


def _kwh(value: Fraction) -> str:
    return f"{grouped(fixed(value, 1))} {KWH.name}"


class CutOver:
    """Finds those of these first bills that end before the account's billed history does."""

    def __init__(self, results: Collection[Result]) -> None:
        self._ids, self._ends = {result.id for result in results}, dict[str, date]()
        since = min((result.last_day for result in results), default=date.max)
        for key, billed in billed_results({result.subject for result in results}, since).items():
            self._ends[key.subject] = max(billed.last_day, self._ends.get(key.subject, date.min))

    def check(self, result: Result) -> Iterator[BillException]:
        end = self._ends.get(result.subject, date.min)
        if result.id in self._ids and result.last_day < end:
            kind, span = ExceptionKind.BEFORE_CUT_OVER, result.period.span
            yield BillException(
                kind.value,
                key_for(kind, [result.subject, *span]),
                f"It would be a first bill for {span}, but another system billed this account up "
                f"to {end}, so those days may be billed already.",
                InputRef(BILLED.name, result.subject),
            )


def capacity_used(result: Result) -> dict[str, str]:
    """In kW, by capability year."""
    if not result.predates_exceptions:
        return result.remarks.get("capacity", {})
    return {
        named[1]: fixed(Fraction(node["value"]), TAG_PLACES)
        for node in result.document.get("nodes", ())
        if node["op"] == "step" and (named := _CAPACITY_STEP.fullmatch(node["label"]))
    }


class CapacityChanged:
    """`replaced` has, by result id, the figures that it would take the place of."""

    def __init__(self, results: Collection[Result], replaced: dict[int, Result]) -> None:
        self._used = {result.id: used for result in results if (used := capacity_used(result))}
        self._replaced = replaced
        self._approved: dict[tuple[str, str], dict[int, dict[str, str]]] = defaultdict(dict)
        for chunk in bulk.chunks(result for result in results if result.id in self._used):
            self._fetch(chunk)

    def _fetch(self, results: list[Result]) -> None:
        year = int(min(year for result in results for year in self._used[result.id]))
        standings = _standings({result.subject for result in results}).filter(
            rule__in={result.rule for result in results},
            last_day__gte=date(year, MAY, 1),
            record__version__gt=0,
        )
        columns = ("record_id", "record__exception_count", "record__remarks_json")
        older: dict[tuple[str, str, int], list[int]] = {}
        rows = standings.order_by("first_day").values_list("subject", "rule", "first_day", *columns)
        for subject, rule, first_day, result_id, count, remarks in rows:
            if count is None:
                # A trace is slow to read, so the last two of each year stand for the rest.
                place = (subject, rule, first_day.year - (first_day.month < MAY))
                older[place] = [*older.get(place, ())[-1:], result_id]
            elif remarks:
                self._approved[subject, rule][result_id] = json.loads(remarks).get("capacity", {})
        for ids in bulk.chunks(chain(*older.values())):
            for result in Result.objects.filter(id__in=ids).select_related("working"):
                self._approved[result.subject, result.rule][result.id] = capacity_used(result)

    def check(self, result: Result) -> Iterator[BillException]:
        if result.id not in self._used:
            return
        approved = list(self._approved[result.subject, result.rule].values())
        if replaced := self._replaced.get(result.id):
            approved.insert(0, capacity_used(replaced))
        for year, kw in self._used[result.id].items():
            others = {_kw(by_year[year]): by_year[year] for by_year in approved if year in by_year}
            for shown, exact in others.items():
                if shown != _kw(kw):
                    kind = ExceptionKind.CAPACITY_CHANGED
                    yield BillException(
                        kind.value,
                        key_for(kind, [result.subject, year, _kw(kw)]),
                        f"The capacity responsibility for {year} is now {_kw(kw)} kW, but an "
                        f"approved result of that capability year used {shown} kW.",
                        InputRef(TAGS.name, result.subject),
                        part=f"{year} {exact}",
                    )


def _kw(exact: str) -> str:
    return grouped(fixed(Fraction(exact), KW.places))


def possible_keys(result: Result) -> Iterator[str]:
    """The keys that these checks could ever have given it, whatever was in effect at the time."""
    span = result.period.span
    yield key_for(ExceptionKind.BEFORE_CUT_OVER, [result.subject, *span])
    if (kwh := _daily_kwh(result.limited_to(""))) is not None:
        yield key_for(ExceptionKind.HIGH_OR_LOW, [result.subject, *span, kwh])
    for year, kw in capacity_used(result).items():
        yield key_for(ExceptionKind.CAPACITY_CHANGED, [result.subject, year, _kw(kw)])
