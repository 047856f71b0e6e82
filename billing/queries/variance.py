"""A result set against the period before it, or the same one a year earlier."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Q

from audit.snapshots import Snapshot
from billing.models import Result
from billing.queries.results import KnownResults, Selection
from billing.records.lines import Catalogue
from leafkit.book import REVISIONS
from leafkit.drivers import Basis
from leafkit.errors import Code, Refused
from leafkit.lines import Role
from leafkit.outcome import Status
from leafkit.spans import months_before
from leafkit.timelines import revisions
from leafkit.variance import LineVariance, explain
from leafkit.working.trace import Document
from tariffs.rules import all_rules

PREVIOUS, LAST_YEAR = "previous", "last-year"
AGAINST = {PREVIOUS: "the previous period", LAST_YEAR: "the same period last year"}
COLUMNS = ("name", "driver", "before", "after", "effect")


class Variance(NamedTuple):
    """Plain values, so that the portal can show it."""

    against: str
    # Of the earlier result.
    result: int
    first_day: date
    last_day: date
    sentence: str
    lines: list[LineVariance]

    @property
    def title(self) -> str:
        return f"Against {AGAINST[self.against]}"

    def rows(self) -> Iterator[list[str]]:
        """Of COLUMNS. A line with no drivers has one row, of its own values and change."""
        for line in self.lines:
            name = f"{line.part} {line.name}".strip()
            for effect in line.effects:
                yield [name, effect.driver, effect.before, effect.after, effect.effect]
            if not line.effects:
                yield [name, "", line.before, line.after, line.change]


def day_against(result: Result, against: str) -> date:
    """A day of the period to compare with. Read dates drift, so last year's goes by the middle."""
    if against == PREVIOUS:
        return result.first_day - timedelta(days=1)
    return months_before(result.first_day + (result.last_day - result.first_day) / 2, 12)


def earlier_result(known: KnownResults, result: Result, against: str) -> Result | None:
    """The version in effect, or else the latest, if it has lines."""
    day = day_against(result, against)
    earlier = Q(subject=result.subject, last_day__lt=result.first_day, status=Status.COMPUTED)
    for of_record in (True, False):
        selection = Selection(rule=result.rule, day=day, of_record=of_record)
        if other := known.select(selection).filter(earlier).last():
            return other
    return None


def between(
    earlier: Result,
    result: Result,
    against: str,
    document_of: Callable[[Result], Document] = lambda result: result.document,
) -> Variance:
    """`document_of` gives as much of a trace as the reader may see."""
    before, after = (_basis(side, document_of(side)) for side in (earlier, result))
    catalogue = Catalogue()
    lines = [line for side in (earlier, result) for line in catalogue.describe(side)]
    labels = {line.name: line.label for line in lines}
    charges = {line.name for line in lines if line.role == Role.CHARGE}
    explained = explain(all_rules()[result.rule], before, after, labels.__getitem__, charges)
    return Variance(against, earlier.id, earlier.first_day, earlier.last_day, *explained)


def variance_of(known: KnownResults, result: Result, against: str = PREVIOUS) -> Variance:
    if result.status != Status.COMPUTED:
        raise Refused(
            f"The result is {result.status}, so it has nothing to compare.", code=Code.NOT_READY
        )
    if result.rule not in all_rules():
        raise Refused(f"The package that has the rule {result.rule} is not loaded.")
    if not (earlier := earlier_result(known, result, against)):
        day = day_against(result, against)
        raise Refused(
            f"No computed result covers {day}, in {AGAINST[against]}.", code=Code.NOT_FOUND
        )
    return between(earlier, result, against)


def variances_of(known: KnownResults, result: Result) -> list[Variance]:
    """Against each of the two periods that has a result."""
    if result.status != Status.COMPUTED or result.rule not in all_rules():
        return []
    others = {against: earlier_result(known, result, against) for against in AGAINST}
    return [between(earlier, result, against) for against, earlier in others.items() if earlier]


def _basis(result: Result, document: Document) -> Basis:
    if result.is_billed:
        return Basis(result.lines, {})
    timeline = revisions(Snapshot(result.pin).rows(REVISIONS, "leaf", result.leaf))
    parameters = {
        name: revision.value(name)
        for revision in timeline
        if revision.number == result.revision
        for name in revision.parameters
    }
    return Basis(result.lines, document, result.revision, parameters)
