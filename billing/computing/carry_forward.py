"""Carries an approval or a waiver forward to a recomputed version that changes nothing."""

from collections.abc import Iterable, Iterator, Sequence

from django.db.models import prefetch_related_objects

from audit import bulk
from billing.computing.replayed_exceptions import replay
from billing.models import Result, Review, Standing, State
from billing.models.reviews import Acceptances, latest_reviews
from billing.records.shares import Share, shares_of
from billing.records.snapshots import readers_by_event
from leafkit.book import ALLOCATIONS, ENROLLMENTS
from leafkit.outcome import Status
from leafkit.working.evaluation import Evaluator
from tariffs.rules import all_rules

_PAIRS_AT_ONCE = bulk.IN_LIST // 2


def carried_reviews(recomputed: Sequence[tuple[Result, Standing]]) -> dict[int, Review]:
    """By the id of a new version, its review to seal. Each comes with its period's old standing."""
    pairs = (
        (result, reviewed)
        for result, standing in recomputed
        for reviewed in _reviewed_versions(result, standing)
        if result.bills_as(reviewed) and result.revision == reviewed.revision
    )
    same_as = _Comparer(result.subject for result, _ in recomputed).first_matches(pairs)
    last, carried = latest_reviews(same_as.values()), {}
    for result, standing in recomputed:
        if result.id in same_as:
            review = last[same_as[result.id]]
            carried[result.id] = Review(
                result_id=result.id,
                decision=review.decision,
                reviewer=review.reviewer,
                comment=review.comment,
                replaces_id=standing.record_id,
                carried_from_id=review.carried_from_id or review.id,
                own_work=review.own_work,
                only_lines=standing.only_lines,
            )
    return carried


def _reviewed_versions(result: Result, standing: Standing) -> Iterator[Result]:
    """The versions whose review it could inherit, the approved one first."""
    if result.status == Status.COMPUTED and standing.record and not standing.record.is_billed:
        yield standing.record
    if standing.state == State.WAIVED:
        yield standing.latest


class _Comparer:
    """Compares the rest of what a reviewer saw: the split, the series and the exceptions."""

    def __init__(self, subjects: Iterable[str]) -> None:
        self._reader_at = readers_by_event(set(subjects))
        self._acceptances = Acceptances()

    def first_matches(self, pairs: Iterable[tuple[Result, Result]]) -> dict[int, int]:
        """By the id of a new version, the id of the first earlier one that is the same."""
        matches: dict[int, int] = {}
        for chunk in bulk.chunks(pairs, _PAIRS_AT_ONCE):
            to_evaluate = [version for pair in chunk if _may_differ(*pair) for version in pair]
            prefetch_related_objects(to_evaluate, "working")
            self._acceptances.expect(raised for result, _ in chunk for raised in result.exceptions)
            for result, earlier in chunk:
                if (
                    result.id not in matches
                    and self._split(result) == self._split(earlier)
                    and self._same_series(result, earlier)
                    and not self._has_a_new_exception(result, earlier)
                ):
                    matches[result.id] = earlier.id
        return matches

    def _has_a_new_exception(self, result: Result, earlier: Result) -> bool:
        still_open = [raised for raised in result.exceptions if not self._acceptances.of(raised)]
        if not still_open:
            return False
        is_older = earlier.predates_exceptions
        before = replay(earlier, self._reader_at(earlier.pin)) if is_older else earlier.exceptions
        # If that is unknown the approval stays, and the exception holds a figure that is unsent.
        return before is not None and not all(raised.is_covered_by(before) for raised in still_open)

    def _split(self, result: Result) -> list[Share]:
        rule = all_rules()[result.rule]
        if not (rule.settles and result.lines):
            return []
        allocations, enrollments = (
            self._reader_at(result.pin).source.rows(table, "account", result.subject)
            for table in (ALLOCATIONS, ENROLLMENTS)
        )
        lines = {line.name: line.value for line in result.lines}
        return list(shares_of(rule, result.period.span, lines, allocations, enrollments))

    def _same_series(self, result: Result, earlier: Result) -> bool:
        if not _may_differ(result, earlier):
            return True
        new, old = (
            Evaluator(side.document, self._reader_at(side.pin)) for side in (result, earlier)
        )
        return new.carried() == old.carried()


def _may_differ(result: Result, earlier: Result) -> bool:
    """The same trace over the same reads can only give the same series."""
    return result.working_sha256 != earlier.working_sha256 and bool(result.lines)
