"""A parallel run: each figure that another system billed, against our latest for the period."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from sys import intern
from typing import NamedTuple

from django.db.models import F, Max, Min

from accounts.numbers import Numbers
from audit import bulk
from audit.memo import cached_until_written
from audit.models import Version
from billing.computing import staleness
from billing.models import BilledFigure, Restatement, Result, Review, Standing, State
from billing.models.results import BILLED_VERSION, Key, restate
from billing.reconciliation.matching import (
    Checked,
    NotCheckable,
    Tolerance,
    Verdict,
    judged,
    naming,
    not_billed,
    require_figures,
)
from billing.records.billed_periods import billed_results
from imports.readers import EXACT

_SUBJECTS_AT_ONCE = 200
REBILLED = "It has been rebilled."
_NO_RESULT = "We have no such period. Check the enrollment and period, and run."


@dataclass
class Tally:
    """One line of one rule in one month. The sums are of the figures that both sides have."""

    unit: str = ""
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(Verdict, 0))
    issued: Decimal = Decimal(0)
    ours: Decimal = Decimal(0)

    @property
    def sums(self) -> list[str]:
        """Issued, ours, and the difference."""
        both = (self.issued, self.ours)
        return [format(amount, "f") for amount in (*both, EXACT.subtract(*both))]

    def add(self, row: Checked) -> None:
        self.unit = row.unit
        self.counts[row.verdict] += 1
        if row.difference:
            self.issued = EXACT.add(self.issued, Decimal(row.issued))
            self.ours = EXACT.add(self.ours, Decimal(row.ours))


class Comparison(NamedTuple):
    tallies: dict[tuple[str, str, str], Tally]  # by rule, month and line
    # All that does not match: the largest differences first, then what could not be compared.
    open: list[Checked]


def comparison(tolerance: Tolerance, both_ways: bool = False) -> Comparison:
    """Kept until an input, a result or a review changes."""
    return _comparison(tolerance, both_ways, staleness.outstanding().stale)


@cached_until_written(Version, Result, Restatement, Review, most=1)
def _comparison(tolerance: Tolerance, both_ways: bool, stale: frozenset[int]) -> Comparison:
    tallies: dict[tuple[str, str, str], Tally] = defaultdict(Tally)
    by_verdict: dict[str, list[Checked]] = {verdict: [] for verdict in Verdict}
    for row in figures(tolerance, both_ways):
        tallies[row.rule, row.last_day[:7], row.name].add(row)
        if row.verdict != Verdict.MATCHING:
            by_verdict[row.verdict].append(Checked._make(map(intern, row)))
    listed = [
        row
        for rows in by_verdict.values()
        for row in sorted(rows, key=lambda row: row.size, reverse=True)
    ]
    return Comparison(dict(tallies), listed)


def figures(tolerance: Tolerance, both_ways: bool = False, ref: str = "") -> Iterator[Checked]:
    """A few subjects at a time, so that a long history needs few queries and little memory."""
    numbers, stale = Numbers.known_at(), staleness.outstanding().stale
    billed = Result.objects.filter(version=BILLED_VERSION).order_by("subject")
    billed = billed.filter(subject=ref) if ref else billed
    subjects = list(billed.values_list("subject", flat=True).distinct())
    for chunk in bulk.chunks(subjects, _SUBJECTS_AT_ONCE):
        theirs = billed_results(chunk)
        if not theirs:
            continue
        latest = Result.objects.filter(
            subject__in=chunk,
            first_day__lte=max(key.first_day for key in theirs),
            standing__isnull=False,
        ).annotate(state=F("standing__state"), record_id=F("standing__record"))
        ours = {Key.of(result): result for result in latest}
        restate(ours.values())
        for key in sorted(theirs):
            version, number = ours[key], numbers.current(key.subject)
            state = State.STALE.value if version.id in stale else version.state
            rebilled = version.record_id != theirs[key].id
            yield from _lines(number, theirs[key], version, state, rebilled, tolerance)
    if both_ways:
        yield from _never_billed(numbers)


def _lines(
    number: str, billed: Result, latest: Result, state: str, rebilled: bool, tolerance: Tolerance
) -> Iterator[Checked]:
    days = (str(billed.first_day), str(billed.last_day))
    ours = {(line.part, line.name): line for line in latest.lines}
    for line, source in zip(billed.lines, billed.billed_as, strict=True):
        row = Checked(
            *(str(source.line or ""), line.part or number, billed.rule, *days),
            *(line.name, line.value),
            unit=line.unit,
            file=source.file_name,
            bill=source.bill,
            billed_id=str(billed.id),
            cause=REBILLED if rebilled else "",
        )
        try:
            if latest.is_billed:
                raise NotCheckable("no-result", _NO_RESULT)
            row = naming(row, latest, state)
            require_figures(latest, state == State.STALE, days)
            if not (our_line := ours.get((line.part, line.name))):
                raise NotCheckable("no-such-line", "Our result has no such line.")
            row = judged(row, Decimal(line.value), our_line, tolerance)
        except NotCheckable as why:
            row = why.noted_on(row)
        yield row


def _never_billed(numbers: Numbers) -> Iterator[Checked]:
    """Our periods under the history's rules and within its days, of which nothing is in effect."""
    days = BilledFigure.objects.aggregate(first=Min("first_day"), last=Max("last_day"))
    unbilled = Standing.objects.filter(
        rule__in=BilledFigure.objects.values("rule").distinct(),
        first_day__gte=days["first"] or date.max,
        last_day__lte=days["last"] or date.min,
        record=None,
    ).exclude(state__in=[State.BILLED, State.VOID])
    for standing in unbilled.select_related("latest").order_by(*Key._fields).iterator(2000):
        number = numbers.current(standing.subject)
        yield not_billed(standing.latest, number, standing.state, "Nobody has billed this period.")
