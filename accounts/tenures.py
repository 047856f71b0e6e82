"""Which customer had an account on which days. Nothing else decides that the customer changes."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from audit import bulk
from audit.models import Version
from leafkit.book import ACCOUNTS, RENUMBERINGS, Row
from leafkit.spans import ALL_TIME, FOREVER, Span, midnight, start_of


def plain_name(name: str) -> str:
    return re.sub(r"\W", "", name.casefold())


def same_customer(one: str, other: str) -> bool:
    """Case, spacing and punctuation aside. Any other difference may be a sale."""
    return plain_name(one) == plain_name(other)


class Tenure(NamedTuple):
    days: Span
    details: Row  # the last of the account's rows in those days

    @property
    def customer(self) -> str:
        return self.details.get("customer", "")


class Tenures:
    """Of some accounts. A sale counts from its day, however late it was entered."""

    def __init__(self, refs: Iterable[str]) -> None:
        self._versions: dict[tuple[str, str], list[Version]] = defaultdict(list)
        versions = Version.objects.filter(table__in=[ACCOUNTS.name, RENUMBERINGS.name])
        for chunk in bulk.chunks(set(refs)):
            for version in versions.filter(lead__in=chunk).order_by("id"):
                self._versions[version.table, version.lead].append(version)

    def of(self, ref: str, seq: int = FOREVER) -> list[Tenure]:
        """As known at an event. They cover all time: with no row, a blank customer has it."""
        latest = {
            version.key: version.after
            for version in self._versions[ACCOUNTS.name, ref]
            if version.event_id <= seq
        }
        rows = sorted(filter(None, latest.values()), key=lambda row: row.get("first_day", ""))
        tenures = [Tenure(ALL_TIME, rows[0] if rows else {})]
        for row in rows[1:]:
            last, start = tenures.pop(), start_of(row["first_day"])
            if same_customer(last.customer, row["customer"]):
                tenures.append(Tenure(last.days, row))
            else:
                tenures.append(Tenure(Span(last.days.start, start), last.details))
                tenures.append(Tenure(Span(start, FOREVER), row))
        return tenures

    def on(self, ref: str, day: date, seq: int = FOREVER) -> Tenure:
        return next(tenure for tenure in self.of(ref, seq) if tenure.days.holds(midnight(day)))

    def number_on(self, ref: str, day: date) -> str:
        """What that day's customer calls the account."""
        return self.numbers_on(ref, day)[-1]

    def numbers_on(self, ref: str, day: date) -> list[str]:
        """The account's numbers, in order, without any that may be a later customer's."""
        tenure, versions = self.on(ref, day), self._versions[RENUMBERINGS.name, ref]
        if versions and tenure.days.end < FOREVER:
            # A number has no first day, so it goes by when it was entered.
            successor = next(later for later in self.of(ref) if later.days.start == tenure.days.end)
            bought = min(self._entries(ref, tenure.customer, ALL_TIME.start - 1), default=0)
            sold = min(self._entries(ref, successor.customer, tenure.days.start))

            def is_theirs(entry: Version) -> bool:
                return entry.event_id < sold and (
                    entry.event_id <= bought or entry.event.at.timestamp() < tenure.days.end
                )

            versions = [version for version in versions if not version.after or is_theirs(version)]
        rows = filter(None, {version.key: version.after for version in versions}.values())
        return [ref, *(row["number"] for row in sorted(rows, key=lambda row: int(row["step"])))]

    def _entries(self, ref: str, customer: str, after: int) -> Iterator[int]:
        """The events that gave the account to this customer, from a day after that instant."""
        for version in self._versions[ACCOUNTS.name, ref]:
            row = version.after or {}
            if (
                same_customer(row.get("customer", ""), customer)
                and start_of(row.get("first_day", "")) > after
            ):
                yield version.event_id
