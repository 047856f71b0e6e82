"""Every change to what is of record, in one order. The feed and bill files both read it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from django.db.models import Max, Q, QuerySet

from audit import bulk
from billing.computing.provenance import LineChange, line_changes
from billing.models import Decision, Result, Review
from billing.models.results import BILLED_VERSION, Key
from billing.models.reviews import NOT_KEPT
from leafkit.outcome import Status
from leafkit.sources import Line

_READ_AT_ONCE = 500


class Kind(StrEnum):
    BILL = "bill"
    REBILL = "rebill"
    REVERSAL = "reversal"
    # The days and lines are the same: the id of record changes, and nothing is billed.
    KEPT = "kept"


@dataclass(frozen=True)
class Entry:
    review: Review  # an approval, or its revocation
    # The version that was of record, unless nothing was billed for the period.
    replaces: Result | None
    # The id under which its figures were billed, which is older after a `kept`. None too where
    # another system billed them.
    billed_as: int | None

    @property
    def cursor(self) -> int:
        """Reviews are numbered under the ledger's lock, so none appears behind a later one."""
        return self.review.id

    @property
    def result(self) -> Result:
        """The version that becomes of record. If a revocation leaves none, the one revoked."""
        return (self.review.restores or self.review.result).limited_to(self.review.only_lines)

    @property
    def bill(self) -> str:
        """The other system's number for the figures that it replaces."""
        return self.replaces.bill if self.replaces else ""

    @property
    def of_record(self) -> Result | None:
        """The version that bills the period from here on, if any does."""
        revoked = self.review.decision == Decision.REVOKED
        record = self.review.restores if revoked else self.review.result
        return self.result if record and not record.is_void else None

    @property
    def lines(self) -> list[Line]:
        return self.of_record.lines if self.of_record else []

    @property
    def kind(self) -> Kind:
        if self.review.carried_from_id or self.review.same_bill:
            return Kind.KEPT
        if not self.of_record:
            return Kind.REVERSAL
        return Kind.REBILL if self.replaces else Kind.BILL

    @property
    def changes(self) -> list[LineChange]:
        """Each line of either version. Their sum over the feed is the figure of record."""
        return line_changes(self.replaces.lines if self.replaces else [], self.lines)


class Change(NamedTuple):
    """An entry that changes a bill, without its figures."""

    cursor: int
    key: Key
    # The version that it bills, and that one's last day. None for a reversal.
    result_id: int | None
    last_day: date | None
    # The last day of the version that it replaces, if that billed anything.
    replaced_last_day: date | None
    # The id of that version, if another system billed it.
    replaced_billed: int | None = None
    # It is a revocation that leaves no approval of the period.
    undone: bool = False
    only_lines: str = ""


def last_cursor() -> int:
    return Review.objects.aggregate(last=Max("id"))["last"] or 0


def approvals(after: int) -> QuerySet[Review]:
    return Review.objects.filter(decision=Decision.APPROVED, id__gt=after).order_by("id")


def reviews(after: int = 0) -> QuerySet[Review]:
    """Those that move the record. A lapsed waiver or rejection replaces nothing."""
    revoked = Q(decision=Decision.REVOKED, replaces__isnull=False)
    moving = Review.objects.filter(Q(decision=Decision.APPROVED) | revoked)
    return moving.filter(id__gt=after).order_by("id")


def entries(after: int, most: int) -> list[Entry]:
    return entries_of(reviews(after)[:most])


def entries_of(found: QuerySet[Review]) -> list[Entry]:
    """Of some of `reviews`, with no query for each."""
    related = ("event", "result", "replaces", "restores")
    chosen = list(found.select_related(*related, "carried_from__event", "carried_from__result"))
    rebilled = [review.result for review in chosen if review.replaces]
    since = min((result.first_day for result in rebilled), default=date.min)
    history = changes_of({result.subject for result in rebilled}, since)
    listed = []
    for review in chosen:
        if review.replaces and review.replaces.is_billed:
            listed.append(Entry(review, review.replaces, None))
        elif review.replaces and not review.replaces.is_void:
            earlier = [own for own in history[Key.of(review.result)] if own.cursor < review.id]
            listed.append(Entry(review, review.replaced_figures, earlier[-1].result_id))
        else:
            listed.append(Entry(review, None, None))
    return listed


def between(after: int, until: int) -> Iterator[Entry]:
    while found := [entry for entry in entries(after, _READ_AT_ONCE) if entry.cursor <= until]:
        yield from found
        after = found[-1].cursor


def changes(found: QuerySet[Review]) -> Iterator[Change]:
    """Of some of `reviews`, leaving out those that bill nothing."""
    versions = ("result", "restores", "replaces")
    rows = found.filter(NOT_KEPT, same_bill=None).values_list(
        "id",
        "decision",
        *(f"result__{name}" for name in Key._fields),
        *(f"{version}__{name}" for version in versions for name in ("id", "last_day", "status")),
        "restores__version",
        "replaces__version",
        "only_lines",
    )
    for row in rows.iterator(2000):
        cursor, decision, key = row[0], row[1], Key(*row[2:5])
        approved, restored, replaced = (
            (result_id, last_day) if status == Status.COMPUTED else (None, None)
            for result_id, last_day, status in (row[5:8], row[8:11], row[11:14])
        )
        result_id, last_day = approved if decision == Decision.APPROVED else restored
        restored_version, replaced_version, only_lines = row[14:]
        billed = replaced[0] if replaced_version == BILLED_VERSION else None
        undone = decision == Decision.REVOKED and restored_version in (None, BILLED_VERSION)
        yield Change(cursor, key, result_id, last_day, replaced[1], billed, undone, only_lines)


def changes_of(subjects: Iterable[str], since: date = date.min) -> dict[Key, list[Change]]:
    """Each period's, oldest first. `since` leaves out periods that began before it."""
    history: dict[Key, list[Change]] = defaultdict(list)
    for chunk in bulk.chunks(subjects):
        # Unordered, so that the database starts from the subjects and not from every review.
        own = reviews().filter(result__subject__in=chunk, result__first_day__gte=since).order_by()
        for change in sorted(changes(own)):
            history[change.key].append(change)
    return history
