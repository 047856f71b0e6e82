"""Every change to what is in effect, in one order. The feed and bill files both read it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from audit import bulk, canonical
from audit.models import Event
from audit.verification import later
from billing.models import Decision, FeedItem, FeedWithholding, Review
from billing.models.results import BILLED_VERSION, RESULT_KEY, Key
from billing.models.reviews import NOT_CARRIED
from leafkit.outcome import Status

ADVANCED = "feed.advanced"


class Change(NamedTuple):
    """A review that changes a bill, without its figures."""

    cursor: int  # the review's id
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


def reviews(after: int = 0) -> QuerySet[Review]:
    """The reviews that change what is in effect. A lapsed waiver or rejection replaces nothing."""
    revoked = Q(decision=Decision.REVOKED, replaces__isnull=False)
    moving = Review.objects.filter(Q(decision=Decision.APPROVED) | revoked)
    return moving.filter(id__gt=after).order_by("id")


def changes(moving: QuerySet[Review]) -> Iterator[Change]:
    """What some of `reviews` change, leaving out those that change no bill."""
    versions = ("result", "restores", "replaces")
    rows = moving.filter(NOT_CARRIED, same_bill=None).values_list(
        "id",
        "decision",
        *RESULT_KEY,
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
    """Each period's changes, oldest first. `since` leaves out periods that began before it."""
    history: dict[Key, list[Change]] = defaultdict(list)
    for chunk in bulk.chunks(subjects):
        # Unordered, so that the database starts from the subjects and not from every review.
        theirs = reviews().filter(result__subject__in=chunk, result__first_day__gte=since)
        for change in sorted(changes(theirs.order_by())):
            history[change.key].append(change)
    return history


def seal_of(items: Iterable[FeedItem], withheld_ids: Iterable[int]) -> str:
    """The digest by which an event covers the feed's rows that it wrote."""
    rows = sorted((item.review_id, item.cursor, item.since_id, item.same_bill) for item in items)
    return canonical.digest([rows, sorted(withheld_ids)])


def check_seals(after: int = 0) -> Iterator[str]:
    """A row that is removed would have the feed give its bill a second time."""
    for event in Event.objects.filter(action=ADVANCED, seq__gt=after).order_by("seq").iterator():
        withheld = FeedWithholding.objects.filter(event=event).values_list("pk", flat=True)
        if seal_of(FeedItem.objects.filter(event=event), withheld) != event.detail.get("digest"):
            yield f"the feed's entries of event {event.seq} are not those it wrote"
    for model in (FeedItem, FeedWithholding):
        rows = later(model.objects.filter(event__isnull=False), after)
        for row in rows.exclude(event__action=ADVANCED):
            yield f"{row} was added"
