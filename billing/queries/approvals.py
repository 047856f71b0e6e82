"""Tells first bills from rebills, so that adjustments and settlements agree on which is which."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import QuerySet

from billing.models import Result, Review
from billing.models.results import RESULT_KEY, Key
from billing.records.billed_periods import billed_results
from leafkit.spans import Span

_TRIED = -1


class Approved(NamedTuple):
    review_id: int  # 0 for what another system billed
    seq: int
    subject: str
    rule: str
    first_day: date
    last_day: date
    result_id: int
    carried_from: int | None
    # The approval of the same period that it takes over from.
    before: "Approved | None" = None
    # Its days were billed before, under this period or under one whose read dates moved.
    is_rebill: bool = False
    only_lines: str = ""

    @property
    def key(self) -> Key:
        return Key(self.subject, self.rule, self.first_day)

    @property
    def span(self) -> Span:
        return Span.of_days(self.first_day, self.last_day)

    def days_shared_with(self, other: "Approved") -> set[date]:
        first, last = max(self.first_day, other.first_day), min(self.last_day, other.last_day)
        return {first + timedelta(days) for days in range((last - first).days + 1)}


def in_order(approvals: QuerySet[Review], then: Sequence[Result] = ()) -> Iterator[Approved]:
    """`approvals` must include the earlier ones for the same days. `then` are tried after them."""
    # Compared here, since SQLite would scan every review for each row of a subquery.
    history: dict[tuple[str, str], list[Approved]] = defaultdict(list)
    columns = ("id", "event_id", *RESULT_KEY, "result__last_day", "result_id", "carried_from_id")
    rows = sorted(approvals.order_by().values_list(*columns, "only_lines"))
    listed = [Approved._make((*row[:-1], None, False, row[-1])) for row in rows]
    listed += (
        Approved(_TRIED, sys.maxsize, *Key.of(result), result.last_day, result.id, None)
        for result in then
    )
    since = min((approval.first_day for approval in listed), default=date.max)
    for key, billed in billed_results({approval.subject for approval in listed}, since).items():
        history[key[:2]].append(
            Approved(0, billed.event_id, *key, billed.last_day, billed.id, None)
        )
    for approval in listed:
        earlier = history[approval.subject, approval.rule]
        same_days = [
            other
            for other in earlier
            if other.first_day <= approval.last_day
            and other.last_day >= approval.first_day
            and other.seq <= approval.seq
        ]
        if same_days:
            same_period = [other for other in same_days if other.first_day == approval.first_day]
            before = same_period[-1] if same_period else None
            billed_days = (other.span for other in same_days)
            is_rebill = bool(before) or takes_over(approval.span, billed_days)
            approval = approval._replace(before=before, is_rebill=is_rebill)
        earlier.append(approval)
        yield approval


def takes_over(period: Span, billed: Iterable[Span]) -> bool:
    """A next period that only gains a few days from a moved read date is still a first bill."""
    unbilled = period.without(billed)
    ends_billed = all(gap.last_day != period.last_day for gap in unbilled)
    return ends_billed or 2 * sum(gap.day_count for gap in unbilled) < period.day_count
