"""Who a proof is for, and the names that its texts must not hold."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from accounts.numbers import Numbers
from accounts.tenures import Tenures
from audit.snapshots import Snapshot
from billing.models import Result
from leafkit.book import ACCOUNTS, METERS, RENUMBERINGS
from leafkit.spans import ALL_TIME, Span, joined

_DAY = re.compile(r"\b(?:19|2\d)\d\d-\d\d-\d\d(?!\d)")
_WORD = re.compile(r"\w+")


@dataclass(frozen=True)
class Audience:
    """By default staff, with all days of the result's own account and nothing of another."""

    days: tuple[Span, ...] = (ALL_TIME,)
    sees_staff: bool = True  # their names and comments
    sees_everyone: bool = False
    # All that a party may see in the portal: by account, its days.
    accounts: Mapping[str, Sequence[Span]] = field(default_factory=dict)

    @classmethod
    def party(
        cls, days: Sequence[Span], accounts: Mapping[str, Sequence[Span]] | None = None
    ) -> "Audience":
        return cls(tuple(joined(days)), sees_staff=False, accounts=accounts or {})

    @classmethod
    def of(cls, result: Result, *, full: bool = False) -> "Audience":
        """The customer who is billed, which is the one on the period's last day, or else staff."""
        tenure = Tenures([result.subject]).on(result.subject, result.last_day)
        return cls() if full else cls.party([tenure.days])

    def number_of(self, result: Result) -> str:
        if self.sees_staff:
            return Numbers.known_at().current(result.subject)
        return Tenures([result.subject]).number_on(result.subject, result.last_day)

    def covers(self, span: Span) -> bool:
        return not span.without(self.days)

    def may_read(self, text: str) -> bool:
        """Whether every day that the text names is among its days."""
        for named in _DAY.findall(text):
            with suppress(ValueError):
                day = date.fromisoformat(named)
                if not self.covers(Span.of_days(day, day)):
                    return False
        return True

    def within(self, span: Span) -> list[Span]:
        return [part for days in self.days if (part := span.overlap(days))]


AUDITOR = Audience(sees_everyone=True)


class Names:
    """Finds any of many names in a text, as whole words, whatever the case and punctuation."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {tuple(_WORD.findall(name.casefold())) for name in names} - {()}
        self._lengths = {len(name) for name in self._names}

    def are_in(self, text: str) -> bool:
        words = tuple(_WORD.findall(text.casefold())) if self._names else ()
        return any(
            words[start : start + length] in self._names
            for length in self._lengths
            for start in range(len(words))
        )


def all_other_names(subject: str, seq: int) -> Names:
    """The customer, numbers and meters of every other account."""
    snapshot = Snapshot(seq)
    subjects_names: set[str] = set()
    others: set[str] = set()
    for table, columns in (
        (ACCOUNTS, ("account", "customer")),
        (METERS, ("meter",)),
        (RENUMBERINGS, ("number",)),
    ):
        for row in snapshot.rows(table):
            names = subjects_names if row.get("account", subject) == subject else others
            names.update(row.get(column, "") for column in columns)
    return Names(others - subjects_names)
