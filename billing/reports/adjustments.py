"""Rebills as a report, with a row for each line that changed."""

from collections.abc import Iterable, Iterator

from django.db.models import QuerySet

from accounts.numbers import Numbers
from audit import bulk
from billing.issued.sent import SentFigures
from billing.models import Review
from billing.queries.rebills import Adjustment, adjustments, rebills
from billing.queries.report import ACCOUNT, AS_KNOWN_AT, CUSTOMER, RULE, Filter, Report

COLUMNS = (
    "approved_month",
    "subject",
    "rule",
    "first_day",
    "last_day",
    "name",
    "before",
    "after",
    "change",
    "unit",
    "over_24_months",
    "id",
    "replaces",
    "reviewer",
    "comment",
    "never_billed",
)


def _with_whether_billed(reviews: Iterable[Review]) -> Iterator[tuple[Adjustment, bool]]:
    for chunk in bulk.chunks(reviews):
        sent = SentFigures({review.result.subject for review in chunk})
        yield from ((each, sent.is_rebill(each.review)) for each in adjustments(chunk))


def rows(reviews: Iterable[Review]) -> Iterator[list[str]]:
    """A row of COLUMNS for each line that changed."""
    numbers = Numbers.known_at()
    for adjustment, was_billed in _with_whether_billed(reviews):
        review, result = adjustment.review, adjustment.review.result
        for part, name, unit, before, after, change, _ in adjustment.changes:
            yield [
                adjustment.month,
                part or numbers.current(result.subject),
                result.rule,
                str(result.first_day),
                str(result.last_day),
                name,
                before,
                after,
                change,
                unit,
                "yes" if adjustment.over_24_months else "no",
                str(result.id),
                str(review.replaces_id or ""),
                review.reviewer,
                review.comment,
                "no" if was_billed else "yes",
            ]


class Adjustments(Report):
    name = "adjustments"
    filters = (
        ACCOUNT,
        CUSTOMER,
        RULE,
        Filter("month", "month", "The month of the approval.", "Approved in"),
        AS_KNOWN_AT,
    )
    columns = COLUMNS
    numeric = ("before", "after", "change")

    def items(self) -> QuerySet[Review]:
        return rebills(**self.given, seq=self.known.seq)

    def rows(self, items: Iterable[Review]) -> Iterator[list[str]]:
        return rows(items)
