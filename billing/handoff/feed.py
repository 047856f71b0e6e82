"""Every change to what is of record, in one order. The feed and bill files both read it."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from django.db.models import Max, OuterRef, QuerySet, Subquery

from billing.computing.provenance import LineChange, line_changes
from billing.models import Decision, Result, Review

_READ_AT_ONCE = 500


class Kind(StrEnum):
    BILL = "bill"
    REBILL = "rebill"
    REVERSAL = "reversal"
    # A recomputation gave identical figures: the id of record changes, and nothing is billed.
    KEPT = "kept"


@dataclass(frozen=True)
class Entry:
    review: Review
    # The version that was of record, unless nothing was billed for the period.
    replaces: Result | None
    # The id under which its figures were billed, which is older where an approval was kept.
    billed_as: int | None

    @property
    def cursor(self) -> int:
        """Reviews are numbered under the ledger's lock, so none appears behind a later one."""
        return self.review.id

    @property
    def result(self) -> Result:
        return self.review.result

    @property
    def kind(self) -> Kind:
        if self.review.carried_from_id:
            return Kind.KEPT
        if self.result.is_void:
            return Kind.REVERSAL
        return Kind.REBILL if self.replaces else Kind.BILL

    @property
    def changes(self) -> list[LineChange]:
        """Each line of either version. Their sum over the feed is the figure of record."""
        return line_changes(self.replaces.lines if self.replaces else [], self.result.lines)


def last_cursor() -> int:
    return Review.objects.aggregate(last=Max("id"))["last"] or 0


def approvals(after: int) -> QuerySet[Review]:
    return Review.objects.filter(decision=Decision.APPROVED, id__gt=after).order_by("id")


def entries(after: int, most: int) -> list[Entry]:
    """In one query."""
    kept = Review.objects.filter(result=OuterRef("replaces"), decision=Decision.APPROVED)
    reviews = (
        approvals(after)
        .select_related("event", "result", "replaces")
        .annotate(first_billed=Subquery(kept.values("carried_from__result")[:1]))
    )
    return [
        Entry(review, review.replaces, review.first_billed or review.replaces.id)
        if review.replaces and not review.replaces.is_void
        else Entry(review, None, None)
        for review in reviews[:most]
    ]


def between(after: int, until: int) -> Iterator[Entry]:
    while found := [entry for entry in entries(after, _READ_AT_ONCE) if entry.cursor <= until]:
        yield from found
        after = found[-1].cursor
