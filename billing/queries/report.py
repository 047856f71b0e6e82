"""What a report declares. Its page, API route and command take all of it from here."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple

from django.db.models import QuerySet

from accounts.customers import accounts_of
from billing.queries.results import KnownResults, known_account, known_accounts, require_customer
from leafkit.book import PROGRAM_NAMES
from tariffs.rules import all_rules


class Sheet(NamedTuple):
    header: Sequence[str]
    rows: Iterable[Sequence[str]]
    numeric: Collection[str] = ()  # the headings whose cells are numbers


@dataclass(frozen=True)
class Filter:
    """A field of the page, a query parameter and a flag. None or a blank selects everything."""

    name: str
    kind: Literal[
        "text", "account", "accounts", "month", "day", "moment", "number", "flag", "choice"
    ]
    about: str
    label: str = ""  # on the page, where the name will not do
    # Each value with its name. The blank one names what is shown without the filter.
    choices: Callable[[], Mapping[str, str]] = dict
    limits: tuple[int, int] = (0, 2**53 - 1)
    required: bool = False
    hidden: bool = False  # a page takes it from its address, and offers no field

    @property
    def values(self) -> list[str]:
        return [value for value in self.choices() if value]


def _rules() -> dict[str, str]:
    return {"": "All rules"} | {name: all_rules()[name].title for name in sorted(all_rules())}


ACCOUNT = Filter("account", "account", "Any number that the account has had.")
ACCOUNTS = Filter(
    "account", "accounts", f"{ACCOUNT.about} Repeat it, or use commas, for several.", "Accounts"
)
CUSTOMER = Filter("customer", "text", "A customer: its name, or as the accounts give it.")
RULE = Filter("rule", "choice", "A rule's id.", choices=_rules)
PROGRAM = Filter(
    "program", "choice", "A NYPA program.", choices=lambda: {"": "All programs"} | PROGRAM_NAMES
)
HOLDER = Filter(
    "q", "text", "Part of an allocation's name, or of any account number.", "Allocation or account"
)
AS_KNOWN_AT = Filter(
    "as_known_at",
    "moment",
    "Answer as at this moment: ISO 8601 with an offset, or New York clock time. "
    "A day alone means its end.",
)


class Report:
    """An instance is one request for it."""

    name: ClassVar[str]  # of its files and their events
    filters: ClassVar[Sequence[Filter]]
    columns: Sequence[str]
    numeric: Collection[str] = ()
    # Of `totals`, where it has any: what is summed, and then the figures.
    total_columns: ClassVar[Sequence[str]] = ()

    def __init__(self, asked: Mapping[str, Any], known: KnownResults | None = None) -> None:
        """`asked` may hold other things than filters. A name that is not on file is refused."""
        values = ((declared.name, asked.get(declared.name)) for declared in self.filters)
        self.given = {name: value for name, value in values if value not in (None, "", [])}
        moment = self.given.pop(AS_KNOWN_AT.name, None)
        self.known = known or KnownResults(moment)
        if (account := self.given.get(ACCOUNT.name)) and ACCOUNTS in self.filters:
            self.given[ACCOUNT.name] = known_accounts(
                [account] if isinstance(account, str) else filter(None, account)
            )
        elif account:
            known_account(account)
        require_customer(self.given.get(CUSTOMER.name, ""))

    def items(self) -> Any:
        """What the filters select, in order: a queryset, or a list."""
        raise NotImplementedError

    def rows(self, items: Iterable[Any]) -> Iterable[Sequence[str]]:
        """The cells under `columns`. An item may give several rows."""
        raise NotImplementedError

    def totals(self) -> list[list[str]]:
        """The cells under `total_columns`, over all that the filters select."""
        return []

    def sheet(self, items: Iterable[Any] | None = None) -> Sheet:
        """All that the filters select, or the `items` that a page has sorted or divided."""
        items = self.items() if items is None else items
        streamed = items.iterator(2000) if isinstance(items, QuerySet) else items
        return Sheet(self.columns, self.rows(streamed), self.numeric)

    @cached_property
    def _customers_days(self) -> list[tuple[str, date, date]]:
        return list(accounts_of(self.given[CUSTOMER.name]))

    def is_customers(self, ref: str, day: date) -> bool:
        """Whether CUSTOMER, if it is given, had the account on this day."""
        return CUSTOMER.name not in self.given or any(
            ref == theirs and first <= day <= last for theirs, first, last in self._customers_days
        )

    def mentions(self, account: str, *names: str) -> bool:
        """Whether HOLDER's words are in one of the names, or in any number of the account."""
        if not (words := self.given.get(HOLDER.name, "").lower()):
            return True
        return any(words in name.lower() for name in (*names, *self.known.numbers.all_of(account)))
