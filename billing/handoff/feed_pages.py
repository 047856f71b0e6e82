"""The feed as a client reads it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from django.db.models import Q, QuerySet

from audit import breaks
from audit.actors import Actor, Permission
from audit.bulk import among
from audit.log import witness
from billing.computing.provenance import LineChange, line_changes
from billing.handoff import feed_release
from billing.issued import feed
from billing.models import Decision, FeedItem, Result, Review
from billing.models.results import Key
from billing.queries.period_filter import ALL_PERIODS, PeriodFilter, of_customer
from billing.queries.results import known_account, require_customer
from leafkit.errors import Problem, Refused
from leafkit.sources import Line
from tariffs.rules import all_rules


class FeedKind(StrEnum):
    BILL = "bill"
    REBILL = "rebill"
    REVERSAL = "reversal"
    # The days and lines are the same: the id in effect changes, and nothing is billed.
    KEPT = "kept"


class UnknownCursor(Refused):
    """The cursor lies past the feed's end."""


class LostCursor(UnknownCursor):
    """The cursor was given out in days that the database has since lost."""


@dataclass(frozen=True)
class FeedEntry:
    cursor: int
    review: Review  # an approval, or its revocation
    # The version that the feed gave before, unless nothing was billed for the period.
    replaces: Result | None
    # The id under which its figures were billed, which is older after a `kept`. None too where
    # another system billed them.
    billed_as: int | None
    same_bill: bool

    @property
    def result(self) -> Result:
        """The version that takes effect. If a revocation leaves none, the one revoked."""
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
    def kind(self) -> FeedKind:
        if self.same_bill:
            return FeedKind.KEPT
        if not self.of_record:
            return FeedKind.REVERSAL
        return FeedKind.REBILL if self.replaces else FeedKind.BILL

    @property
    def changes(self) -> list[LineChange]:
        """Each line of either version. Their sum over the feed is the figure in effect."""
        return line_changes(self.replaces.lines if self.replaces else [], self.lines)


class Page(NamedTuple):
    entries: list[FeedEntry]
    has_more: bool


def page(
    actor: Actor,
    after: int,
    limit: int,
    reach: PeriodFilter = ALL_PERIODS,
    account: str = "",
    rule: str = "",
    customer: str = "",
) -> Page:
    actor.require(Permission.READ)
    only = _only(account, rule)
    require_customer(customer)
    witness.watch()
    _check_cursor(after)
    witness.require_open()
    # A rebill that moves a period out of the range still reverses one that was in it.
    versions = ("review__result__", "review__replaces__", "since__replaces__")
    of_review = {f"review__{name}": value for name, value in only.items()}
    items = FeedItem.objects.filter(_within(reach, customer, *versions), **of_review)
    items = items.filter(cursor__gt=after).order_by("cursor")[: limit + 1]
    has_more = (count := items.count()) > limit
    if not has_more:
        wanted = _within(reach, customer, "result__", "replaces__") & Q(**only)
        has_more = feed_release.release(actor, wanted, limit - count)
    entries = list(_entries(items))
    return Page(entries[:limit], has_more or len(entries) > limit)


def _only(account: str, rule: str) -> dict[str, str]:
    """The conditions on a review. A mistyped name would look like a feed with nothing to bill."""
    if rule and rule not in all_rules():
        raise Refused(f"rule is not one of {', '.join(all_rules())}", field="rule")
    wanted = {"result__subject": account and known_account(account), "result__rule": rule}
    return {name: value for name, value in wanted.items() if value}


def _within(reach: PeriodFilter, customer: str, *versions: str) -> Q:
    each = (reach.condition(version) & of_customer(customer, version) for version in versions)
    return Q(*each, _connector=Q.OR)


def _check_cursor(after: int) -> None:
    floor = min((floor for floor in breaks.floors() if floor >= after), default=None)
    cursors = FeedItem.objects.filter(cursor__isnull=False).order_by("cursor")
    if floor:
        cursors = cursors.filter(cursor__lte=floor)
    last = cursors.values_list("cursor", flat=True).last() or 0
    if after > last and floor:
        cause = (
            f"Cursor {after} was given out in days that this site has since lost. To catch up, "
            f"cancel what you took from the entries after cursor {last}, and follow the feed from "
            f"after={last}. It gives those periods again as they are approved again."
        )
        raise LostCursor(Problem(cause, field="after"))
    if after > last:
        cause = f"after is {after}, but this site's feed ends at {last}."
        raise UnknownCursor(Problem(cause, field="after"))


def _entries(page: QuerySet[FeedItem]) -> Iterator[FeedEntry]:
    """With no query for each."""
    related = ("event", "result", "replaces", "restores", "carried_from__event")
    joins = (f"review__{name}" for name in (*related, "carried_from__result"))
    items = list(page.select_related(*joins, "since__replaces"))
    rebilled = [item.review.result for item in items if item.review.replaces]
    since = min((result.first_day for result in rebilled), default=date.min)
    history = feed.changes_of({result.subject for result in rebilled}, since)
    cursors = (change.cursor for changes in history.values() for change in changes)
    unbilled = FeedItem.objects.filter(Q(cursor=None) | Q(same_bill=True), among(cursors, "pk"))
    left_out = set(unbilled.values_list("pk", flat=True)) if history else set()
    for item in items:
        review, first = item.review, item.since or item.review
        replaces, billed_as = first.replaces, None
        if replaces and replaces.is_void and not replaces.is_billed:
            replaces = None
        elif replaces and not replaces.is_billed:
            earlier = (
                change for change in history[Key.of(review.result)] if change.cursor < review.id
            )
            billed = [change.result_id for change in earlier if change.cursor not in left_out]
            replaces, billed_as = first.replaced_figures, billed[-1]
        same_bill = bool(item.same_bill or review.carried_from_id or review.same_bill)
        yield FeedEntry(item.cursor or 0, review, replaces, billed_as, same_bill)
