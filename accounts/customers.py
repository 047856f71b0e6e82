"""Finds customers, and gives their names and accounts. A key is `customer` as accounts give it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cached_property

from accounts.details import spells
from accounts.models import AccountDetail, Customer, CustomerDetail
from accounts.tenures import plain_name
from audit.memo import cached_until_written
from audit.models import Version
from leafkit.book import ACCOUNTS, Row


class Customers:
    def __init__(self) -> None:
        self._records = {each.customer_id: each.as_row() for each in CustomerDetail.objects.all()}

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        spellings = defaultdict(list)
        for key in Customer.objects.values_list("name", flat=True):
            spellings[plain_name(key)].append(key)
        return spellings

    def record(self, key: str) -> Row:
        """Its row of the customers table, or one that has only its key for a name."""
        is_plain = key in self._records or not self._records
        spellings = (key,) if is_plain else self._spellings.get(plain_name(key), ())
        records = (self._records[each] for each in spellings if each in self._records)
        return next(records, {"customer": key, "name": key})

    def name(self, key: str) -> str:
        return self.record(key)["name"]

    def find(self, text: str) -> list[str]:
        """The keys that are this text, or else have it as a name. Case and punctuation aside."""
        wanted = plain_name(text)
        named = (key for key, row in self._records.items() if plain_name(row["name"]) == wanted)
        return self._spellings.get(wanted) or [
            each for key in named for each in self._spellings[plain_name(key)]
        ]

    def matching(self, words: str) -> list[Row]:
        """By name, the records that have these words in any cell."""
        records = (self.record(keys[0]) for keys in self._spellings.values())
        matches = (row for row in records if words.casefold() in "\n".join(row.values()).casefold())
        return sorted(matches, key=lambda row: (row["name"].casefold(), row["customer"]))


customers = cached_until_written(Version)(Customers)


def accounts_of(customer: str) -> Iterator[tuple[str, date, date]]:
    """Each account with a first and last day on which it was this customer's."""
    keys = customers().find(customer)
    theirs = AccountDetail.objects.filter(customer__in=keys).values("account")
    histories = defaultdict(list)
    details = AccountDetail.objects.filter(account__in=theirs)
    for ref, first_day, key in details.values_list("account", ACCOUNTS.first, "customer"):
        histories[ref].append((first_day, key in keys))
    for ref, history in sorted(histories.items()):
        yield from ((ref, first, last) for first, last, is_theirs in spells(history) if is_theirs)
