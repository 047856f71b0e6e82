"""Pages that go by the last item's place in an order, so that changes never shift them."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet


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
    found = list(records.filter(_after(order, after)).order_by(*order)[: limit + 1])
    if len(found) <= limit:
        return Page(present(found), None)
    reached = [str(getattr(found[limit - 1], name.removeprefix("-"))) for name in order]
    return Page(present(found[:limit]), reached)


def _after(order: Sequence[str], place: Sequence[str]) -> Q:
    if not place:
        return Q()
    name = order[0].removeprefix("-")
    later = Q(**{f"{name}__{'gt' if name == order[0] else 'lt'}": place[0]})
    return later | (Q(**{name: place[0]}) & _after(order[1:], place[1:])) if order[1:] else later
