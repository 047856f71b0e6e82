"""Which of our versions need no review, because another system's bill stands for their days."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from django.db.models import Max, Q

from audit import bulk
from billing.models import Decision, Result, Review, Standing, State
from billing.models.results import BILLED_VERSION, RESULT_KEY, Key, line_names
from billing.records.billed_periods import billed_results
from billing.records.snapshots import BillingSnapshot
from leafkit.outcome import Status, compute
from leafkit.reader import Reader
from leafkit.spans import Span
from tariffs.rules import all_rules


def first_figures(periods: Collection[Result | Standing]) -> dict[Key, Result]:
    """For each billed period, our figures from before any change that makes a rebill."""
    first: dict[Key, Result] = {}
    for chunk in bulk.chunks(periods):
        days = [period.first_day for period in chunk]
        marks = Review.objects.filter(
            result__subject__in={period.subject for period in chunk},
            result__rule__in={period.rule for period in chunk},
            result__first_day__range=(min(days), max(days)),
            result__status=Status.COMPUTED,
            decision=Decision.BILLED,
        )
        wanted = set(map(Key.of, chunk))
        rows = marks.values_list("id", "result_id", *RESULT_KEY)
        last = {Key(*row[2:]): row[1] for row in sorted(rows) if row[2:] in wanted}
        results = Result.objects.in_bulk(last.values())
        first |= {key: results[result_id] for key, result_id in last.items()}
    return first


def lines_taken_over(standings: Sequence[Standing]) -> dict[int, str]:
    """By latest version, `only_lines` for a new period that takes its days from billed ones.

    One that only gains a few billed days is a first bill, with all of its lines.
    """
    new = [period for period in standings if not period.record_id]
    if not new:
        return {}
    billed = defaultdict(list)
    since = min(period.first_day for period in new)
    for key, result in billed_results({period.subject for period in new}, since).items():
        billed[key[:2]].append(result)
    names = {}
    for period in new:
        span = Span.of_days(period.first_day, period.last_day)
        bills = [bill for bill in billed[Key.of(period)[:2]] if span.overlap(bill.period.span)]
        unbilled = span.without(bill.period.span for bill in bills)
        if bills and 2 * sum(gap.day_count for gap in unbilled) < span.day_count:
            names[period.latest_id] = line_names(line for bill in bills for line in bill.lines)
    return names


class Cover:
    """Finds the undecided versions for whose days another system's bill stands.

    The standings need not be stored yet. For the periods in `newly_billed`, the latest version
    counts as our first figures, whatever came before it.
    """

    def __init__(self, standings: Sequence[Standing], newly_billed: Collection[Key] = ()) -> None:
        self._standings = [period for period in standings if period.latest.status != Status.FAILED]
        self._newly_billed = newly_billed
        self._billed = {Key.of(standing): standing for standing in _billed_near(standings)}
        for candidate in standings:
            self._billed.pop(Key.of(candidate), None)
            if candidate.record and candidate.record.is_billed:
                self._billed[Key.of(candidate)] = candidate

    def covered(self) -> list[Standing]:
        if not self._billed:
            return []
        billed = {key: row for row in self._standings if (key := Key.of(row)) in self._billed}
        first = first_figures([billed[key] for key in billed if key not in self._newly_billed])
        unaltered = {key: row for key, row in billed.items() if _is_unaltered(row, first.get(key))}
        covered_days = defaultdict(list)
        for key, standing in self._billed.items():
            bill_stands = key in unaltered if key in billed else standing.state == State.BILLED
            if standing.record and bill_stands:
                covered_days[key[:2]].append(standing.record.period.span)
        # Periods whose read dates differ from the other system's.
        return [*unaltered.values()] + [
            period
            for period in self._standings
            if not (period.latest.is_void or (period.record and period.record.lines))
            and not period.latest.period.span.without(covered_days[period.subject, period.rule])
        ]

    @staticmethod
    def mark(covered: Iterable[Standing]) -> list[Review]:
        """Sets their state. The caller stores them, and seals the reviews."""
        reviews = []
        for standing in covered:
            if standing.state != State.BILLED:
                standing.state = State.BILLED.value
                reviews.append(Review(result_id=standing.latest_id, decision=Decision.BILLED.value))
        return reviews


def _is_unaltered(standing: Standing, first: Result | None) -> bool:
    """Whether our latest version brings no change since the other system billed the period."""
    latest, billed, only = standing.latest, standing.record, standing.only_lines
    assert billed
    if latest.status == Status.BLOCKED or not first or first.last_day != billed.last_day:
        return True
    ours = latest.limited_to(only)
    return (
        ours.same_bill_as(billed)
        or ours.same_bill_as(first.limited_to(only))
        or (first.version == latest.version - 1 and _due_when_billed(ours, first))
    )


def _billed_near(standings: Sequence[Standing]) -> Iterable[Standing]:
    for chunk in bulk.chunks(standings, 20 * bulk.IN_LIST):
        near = Standing.objects.filter(
            rule__in={period.rule for period in chunk},
            first_day__lte=max(period.last_day for period in chunk),
            record__version=BILLED_VERSION,
            record__last_day__gte=min(period.first_day for period in chunk),
        )
        for subjects in bulk.chunks({period.subject for period in chunk}):
            yield from near.filter(subject__in=subjects).select_related("record")


def _due_when_billed(latest: Result, before: Result) -> bool:
    """Whether a run would have given these figures as the history came in, so nothing is later."""
    rule = all_rules()[latest.rule]
    same_code = latest.rule_version == before.rule_version
    if latest.is_void or not same_code or latest.last_day != before.last_day:
        return False
    filed = [name for name in rule.builds_on if all_rules()[name].filed]
    rules = [rule.id, *rule.builds_on]
    since = Result.objects.filter(
        Q(subject=latest.subject, rule__in=rules, first_day=latest.first_day) | Q(rule__in=filed),
        version=BILLED_VERSION,
        event_id__gt=before.pin,
        event_id__lte=latest.pin,
    )
    if not (seq := since.aggregate(seq=Max("event_id"))["seq"]):
        return False
    then = compute(rule, Reader(BillingSnapshot(seq)), latest.period)
    return set(latest.lines) <= set(then.lines)
