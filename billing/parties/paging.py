"""Pages that go by the last item's place in an order, so that changes never shift them."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from django.db.models import QuerySet

from audit import bulk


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
    found = list(records.filter(bulk.after(order, after)).order_by(*order)[: limit + 1])
    if len(found) <= limit:
        return Page(present(found), None)
    reached = [str(getattr(found[limit - 1], name.removeprefix("-"))) for name in order]
    return Page(present(found[:limit]), reached)
