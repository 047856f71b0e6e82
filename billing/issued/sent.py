"""What has been billed: which changes of the feed the bill files hold.

A file takes the changes up to its cursor and those that the file before it held back, less those
that it holds back or drops itself.
"""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from django.db.models import Max

from audit import bulk
from audit.bulk import among
from audit.models import Token
from billing.issued import feed, recovered_bills
from billing.issued.feed import Change
from billing.models import BillFile, FeedItem, Result, Review
from billing.models.results import Key
from billing.queries.approvals import takes_over
from billing.queries.rebills import approvals
from billing.records.billed_periods import billed_results


class IssuedFile(NamedTuple):
    """A bill file's place in the feed."""

    id: int
    event_id: int
    cursor: int
    held: frozenset[int]
    dropped: frozenset[int]


class Sent:
    """The bill files as they stand when this is made."""

    def __init__(self) -> None:
        columns = ("id", "event_id", "last_review_id", "held_json", "dropped_json")
        rows = BillFile.objects.order_by("id").values_list(*columns)
        self._batches = [
            IssuedFile(number, event_id, cursor or 0, _cursors(held), _cursors(dropped))
            for number, event_id, cursor, held, dropped in rows
        ]
        self.last = self._batches[-1] if self._batches else IssuedFile(0, 0, 0, *[frozenset()] * 2)

    def batch_of(self, cursor: int) -> IssuedFile | None:
        """The file that holds a change. None if it still waits, or was dropped."""
        first = bisect_left(self._batches, cursor, key=lambda batch: batch.cursor)
        for batch in self._batches[first:]:
            if cursor not in batch.held:
                return None if cursor in batch.dropped else batch
        return None

    def waiting(self) -> Iterator[Change]:
        """The changes that no file has sent or dropped, oldest first."""
        if self.last.held:
            yield from feed.changes(feed.reviews().filter(among(self.last.held)))
        yield from feed.changes(feed.reviews(self.last.cursor))

    def waiting_and_gone(self, cursors: Collection[int]) -> tuple[set[int], set[int]]:
        """Which of these changes wait, and which went out. One that was dropped is in neither."""
        waiting = {at for at in cursors if at > self.last.cursor or at in self.last.held}
        return waiting, set(filter(self.batch_of, cursors))

    def billed(self, keys: Collection[Key]) -> dict[Key, int]:
        """For each of these periods that stands billed, the id of the result that was sent."""
        history = feed.changes_of({key.subject for key in keys})
        changes = [change for key in keys for change in history.get(key, ())]
        _, gone = self.waiting_and_gone([change.cursor for change in changes])
        last = {change.key: change.result_id for change in changes if change.cursor in gone}
        return {key: result_id for key, result_id in last.items() if result_id}

    def events_of(self, results: Iterable[Result]) -> dict[int, int]:
        """By result id, the event of the last file that billed it."""
        history = feed.changes_of({result.subject for result in results})
        return {
            change.result_id: batch.event_id
            for changes in history.values()
            for change in changes
            if change.result_id and (batch := self.batch_of(change.cursor))
        }


class SentByFeed(Sent):
    """For a site that bills from the feed alone."""

    def waiting(self) -> Iterator[Change]:
        return feed.changes(feed.reviews().filter(feed_item=None))

    def waiting_and_gone(self, cursors: Collection[int]) -> tuple[set[int], set[int]]:
        places = dict(FeedItem.objects.filter(among(cursors, "pk")).values_list("pk", "cursor"))
        return set(cursors) - set(places), {change for change, place in places.items() if place}


def feed_only_cursor() -> int:
    """The feed's last cursor, if a client follows it and no bill file was ever issued. Else 0."""
    if BillFile.objects.exists():
        return 0
    last = FeedItem.objects.aggregate(last=Max("cursor"))["last"] or 0
    # Opens formats 1 and 2: every approval has a cursor, whether or not a client ever asked.
    is_followed = last and (Token.objects.exists() or FeedItem.objects.exclude(event=None).exists())
    return last if is_followed else 0


def sent_so_far() -> Sent:
    """A bill file goes by `Sent` alone, since it sends again whatever only the feed has given."""
    return SentByFeed() if feed_only_cursor() else Sent()


def has_handed_over() -> bool:
    return BillFile.objects.exists() or FeedItem.objects.exists()


def gone_out(approvals: Iterable[Review]) -> set[int]:
    """The ids of the approvals whose figures a bill file or the feed has given out."""
    approvals, sent, recovered = list(approvals), Sent(), recovered_bills.compared()
    in_feed = FeedItem.objects.filter(among((review.id for review in approvals), "pk"))
    gone = set(in_feed.exclude(cursor=None).values_list("pk", flat=True))
    for approval in approvals:
        lost = recovered.get(Key.of(approval.result))
        billed = lost.period.billed if lost else None
        if sent.batch_of(approval.id) or (billed and billed.bills_as(approval.figures)):
            gone.add(approval.id)
    return gone


class SentFigures:
    """Which figures of some accounts reached the billing system, and when.

    A site that issues no bill file may bill from anything, so there every approval counts.
    """

    def __init__(self, subjects: Collection[str]) -> None:
        self.is_known = BillFile.objects.exists()
        self._out: dict[tuple[str, str], list[Review]] = defaultdict(list)
        self._elsewhere: dict[tuple[str, str], list[Result]] = defaultdict(list)
        for chunk in bulk.chunks(subjects if self.is_known else ()):
            made = list(approvals().filter(result__subject__in=chunk, same_bill=None))
            out = gone_out(made)
            for review in made:
                if review.id in out:
                    self._out[review.result.subject, review.result.rule].append(review)
            for key, result in billed_results(chunk).items():
                self._elsewhere[key[:2]].append(result)

    def billed_before(self, review: Review) -> Result | None:
        """The figures of its period that the customer had when it was approved."""
        if not self.is_known:
            return review.replaced_figures
        key = Key.of(review.result)
        earlier = [
            *(result.limited_to(review.only_lines) for result in self._elsewhere[key[:2]]),
            *(out.figures for out in self._out[key[:2]] if out.id < review.id),
        ]
        return next((result for result in reversed(earlier) if Key.of(result) == key), None)

    def is_rebill(self, review: Review) -> bool:
        """For an approval that replaces others, whether any of them was billed."""
        if not self.is_known or self.billed_before(review):
            return True
        key, span = Key.of(review.result), review.result.period.span
        earlier = (out.result for out in self._out[key[:2]] if out.id < review.id)
        bills = (*self._elsewhere[key[:2]], *earlier)
        return takes_over(span, (bill.period.span for bill in bills if not bill.is_void))


def _cursors(text: str) -> frozenset[int]:
    return frozenset(json.loads(text or "[]"))
