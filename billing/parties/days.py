"""A party's days for each account, as spans and as a condition for queries."""

from collections import defaultdict

from django.db.models import Exists, OuterRef, Q

from accounts.models import PartyAccess
from billing.reports.queries import among
from leafkit.book import PARTIES
from leafkit.spans import Span, joined


class Days:
    """Rows that touch or overlap count as one stretch."""

    def __init__(self, party: str) -> None:
        self._rows = PartyAccess.objects.filter(party=party)
        given: dict[str, dict[int, Span]] = defaultdict(dict)
        for access in self._rows.all():
            row = access.as_row()
            given[row["sees_account"]][access.pk] = PARTIES.span_of(row)
        self.by_account = {ref: list(joined(list(own.values()))) for ref, own in given.items()}
        # The rows at whose last day a stretch ends.
        self._final = [
            row_id
            for ref, own in given.items()
            for row_id, span in own.items()
            if any(span.end == stretch.end for stretch in self.by_account[ref])
        ]

    def hold(self, subject: str, first_day: str, last_day: str) -> Q:
        """Of the fields so named: a stretch holds the first day, and does not end too soon."""
        own = self._rows.filter(sees_account=OuterRef(subject))
        reaching = Q(last_day=None) | Q(last_day__gte=OuterRef(first_day))
        begun = own.filter(reaching, first_day__lte=OuterRef(first_day))
        cut_short = own.filter(
            among(self._final), last_day__gte=OuterRef(first_day), last_day__lt=OuterRef(last_day)
        )
        accounts = Q(**{f"{subject}__in": self._rows.values("sees_account")})
        return accounts & Q(Exists(begun), ~Exists(cut_short))
