"""An account's details on a day. Before its first details begin, an account goes by those.

`Account` holds its last details, which may not have begun yet.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import TypeVar

from django.db.models import CharField, F, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce

from accounts.models import AccountDetail
from audit import bulk
from leafkit.spans import ONE_DAY

T = TypeVar("T")


def detail_on(day: date, column: str, ref_field: str = "ref") -> Coalesce:
    """For annotating a query."""
    details = AccountDetail.objects.filter(account=OuterRef(ref_field)).values(column)
    begun = details.filter(Q(first_day=None) | Q(first_day__lte=day))
    latest = begun.order_by(F("first_day").desc(nulls_last=True))
    return Coalesce(
        Subquery(latest[:1]), Subquery(details.order_by("first_day")[:1]), output_field=CharField()
    )


def spells(details: Iterable[tuple[date | None, T]]) -> Iterator[tuple[date, date, T]]:
    """The first and last day of each value, from the days on which an account's rows begin."""
    (_, value), *later = sorted(details, key=lambda detail: detail[0] or date.min)
    since = date.min
    for first_day, next_value in later:
        if first_day and next_value != value:
            yield since, first_day - ONE_DAY, value
            since, value = first_day, next_value
    yield since, date.max, value


class CustomerNames:
    """Of some accounts, on any day."""

    def __init__(self, refs: Iterable[str]) -> None:
        self._names: dict[str, list[tuple[date | None, str]]] = defaultdict(list)
        for chunk in bulk.chunks(set(refs)):
            details = AccountDetail.objects.filter(account__in=chunk)
            for ref, first_day, name in details.values_list("account", "first_day", "customer"):
                self._names[ref].append((first_day, name))

    def on(self, ref: str, day: date) -> str:
        """Blank where there is no such account."""
        if ref not in self._names:
            return ""
        return next(name for _, last_day, name in spells(self._names[ref]) if day <= last_day)
