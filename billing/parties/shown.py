"""What a scope gives, page by page. Plain values, so that no page can follow a relation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet

from audit import bulk
from billing.computing.differences import ChangedLine, Total
from leafkit.lines import BillLine
from leafkit.working.evaluation import Carried
from leafkit.working.trace import Document


class SeenAccount(NamedTuple):
    number: str
    customer: str
    days: list[tuple[date, date | None]]  # first and last. None leaves it open


@dataclass(frozen=True)
class Period:
    subject: str  # the account's number, as its customer on the last day knows it
    customer: str  # as named on the period's last day
    rule: str
    first_day: date
    last_day: date


@dataclass(frozen=True)
class Figures(Period):
    """The figures in effect for one period."""

    id: int
    version: int
    state: str  # approved, or billed where they are another system's
    leaf: str
    revision: int | None
    lines: list[BillLine]
    headline: BillLine | None  # the line that matters most to the customer
    rebilled: bool  # they take the place of figures that were billed


@dataclass(frozen=True)
class Rebill(Period):
    id: int
    approved_at: datetime
    changes: list[ChangedLine]
    effect: Total | None  # on the customer's line
    reason: str  # its letter's, or else in plain words from its causes
    cancelled: bool
    never_billed: bool  # the figures that it replaced never went out
    letter: int | None
    letter_withheld: bool  # one was issued that this party may not read
    result: int | None  # the id of its figures, while they are in effect


@dataclass(frozen=True)
class SentLetter:
    id: int
    subject: str
    customer: str
    first_day: date  # of the periods that it tells of
    last_day: date
    issued_at: datetime
    capability_year: int | None  # of a notice of capacity


class Worked(NamedTuple):
    document: Document  # the trace, in which the utility only states what the party may not see
    series: list[Carried]
    paragraphs: dict[str, str]  # of the leaf, in our words
    is_estimated: bool
    has_further_lines: bool  # that are worked out, and not in effect


class Download(NamedTuple):
    name: str
    media_type: str
    data: bytes


class Page(NamedTuple):
    items: list[Any]
    reached: list[str] | None  # the next page's `after`. None on the last


def page_of(
    records: QuerySet[Any],
    order: Sequence[str],
    after: Sequence[str],
    limit: int,
    present: Callable[[list[Any]], list[Any]],
) -> Page:
    page = list(records.filter(bulk.after(order, after)).order_by(*order)[: limit + 1])
    if len(page) <= limit:
        return Page(present(page), None)
    reached = [str(getattr(page[limit - 1], name.removeprefix("-"))) for name in order]
    return Page(present(page[:limit]), reached)
