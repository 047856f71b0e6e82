"""An account's details on a day. `Account` holds its last ones, which may not have begun yet."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import CharField, F, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce

from accounts.models import AccountDetail
from audit import bulk


def detail_on(day: date, column: str, ref_field: str = "ref") -> Coalesce:
    """For annotating a query. Before its first details begin, an account goes by those."""
    details = AccountDetail.objects.filter(account=OuterRef(ref_field)).values(column)
    begun = details.filter(Q(first_day=None) | Q(first_day__lte=day))
    latest = begun.order_by(F("first_day").desc(nulls_last=True))
    return Coalesce(
        Subquery(latest[:1]), Subquery(details.order_by("first_day")[:1]), output_field=CharField()
    )


class CustomerNames:
    """Of some accounts, on any day."""

    def __init__(self, refs: Iterable[str]) -> None:
        self._names: dict[str, list[tuple[date, str]]] = defaultdict(list)
        for chunk in bulk.chunks(set(refs)):
            details = AccountDetail.objects.filter(account__in=chunk)
            for ref, first_day, name in details.values_list("account", "first_day", "customer"):
                self._names[ref].append((first_day or date.min, name))

    def on(self, ref: str, day: date) -> str:
        """Blank where there is no such account."""
        names = sorted(self._names.get(ref, ()))
        begun = [name for first_day, name in names if first_day <= day]
        return begun[-1] if begun else names[0][1] if names else ""
