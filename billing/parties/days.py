"""A party's days for each account, as spans and as a condition for queries."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Value, When

from accounts.models import PartyAccess
from accounts.tenures import Tenures, same_customer
from audit.bulk import among
from audit.memo import cached_until_written
from audit.models import Version
from billing.queries.period_filter import listed
from leafkit.book import PARTIES
from leafkit.spans import Span, joined


class Days:
    """Rows that touch or overlap count as one stretch. Each ends where the customer changes."""

    def __init__(self, party: str) -> None:
        rows = list(PartyAccess.objects.filter(party=party))
        self.tenures = Tenures(row.sees_account_id for row in rows)
        additions = Version.objects.filter(table=PARTIES.name, lead=party, before_json="")
        added = dict(additions.order_by("id").values_list("key", "event_id"))
        # Rows whose customer was replaced since they were added.
        self.suspended: list[PartyAccess] = []
        spans: dict[str, dict[int, Span]] = defaultdict(dict)
        self._cut_by_sale: dict[date, list[int]] = defaultdict(list)
        for row in rows:
            ref, asked = row.sees_account_id, PARTIES.span_of(row.as_row())
            now = self.tenures.on(ref, asked.first_day)
            then = self.tenures.on(ref, asked.first_day, added[row.key])
            # A row that begins on the day of a sale is for the buyer, whichever was entered first.
            if not (same_customer(now.customer, then.customer) or now.days.start == asked.start):
                self.suspended.append(row)
                continue
            spans[ref][row.pk] = Span(asked.start, min(asked.end, now.days.end))
            if now.days.end < asked.end:
                self._cut_by_sale[now.days.last_day].append(row.pk)
        self.by_account = {ref: joined(by_row.values()) for ref, by_row in spans.items()}
        self._in_force = [row_id for by_row in spans.values() for row_id in by_row]
        # The rows at whose last day a stretch ends.
        self._final = [
            row_id
            for ref, by_row in spans.items()
            for row_id, span in by_row.items()
            if any(span.end == stretch.end for stretch in self.by_account[ref])
        ]

    def hold(self, subject: str, first_day: str, last_day: str) -> Q:
        """Of the fields so named: a stretch holds the first day, and does not end too soon."""
        rows = self._rows().filter(sees_account=OuterRef(subject))
        reaching = Q(end=None) | Q(end__gte=OuterRef(first_day))
        begun = rows.filter(reaching, first_day__lte=OuterRef(first_day))
        cut_short = rows.filter(
            among(self._final, "number"), end__gte=OuterRef(first_day), end__lt=OuterRef(last_day)
        )
        accounts = Q(**{f"{subject}__in": listed(self.by_account)})
        return accounts & Q(Exists(begun), ~Exists(cut_short))

    def _rows(self) -> QuerySet:
        cuts = (When(id__in=ids, then=Value(day)) for day, ids in self._cut_by_sale.items())
        # The sum keeps SQLite from looking up every one of the ids for each period.
        rows = PartyAccess.objects.alias(number=F("id") + 0, end=Case(*cuts, default=F("last_day")))
        return rows.filter(among(self._in_force, "number"))


days_of = cached_until_written(Version, most=100)(Days)


def suspended_access() -> Iterator[PartyAccess]:
    for party in PartyAccess.objects.order_by("party").values_list("party", flat=True).distinct():
        yield from days_of(party).suspended
