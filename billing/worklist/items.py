"""An item is one cause, with a row for each result, file or meter that it affects."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from django.utils import timezone

from accounts.numbers import Numbers
from audit import canonical
from audit.actors import Permission
from leafkit.errors import InputRef
from leafkit.exceptions import BillException
from leafkit.spans import Span
from leafkit.words import counted


class ItemKind(StrEnum):
    """In the order of the list."""

    PAUSED = "paused"
    UNDELIVERED = "undelivered"
    LOST_INPUTS = "lost-inputs"
    REFUSED_FILE = "refused-file"
    FAILED = "failed"
    BLOCKED = "blocked"
    EXCEPTION = "exception"
    REJECTED = "rejected"
    REVOKED = "revoked"
    LATE_METER = "late-meter"
    STALE = "stale"
    NO_PERIOD = "no-period"
    BACK_BILL = "back-bill"
    WAITING = "waiting"
    UNSENT = "unsent"
    CANCELLED_REVISION = "cancelled-revision"
    ENDING = "ending"
    UNDER_USED = "under-used"
    PEAK_HOUR = "peak-hour"
    CAPACITY_ROUND = "capacity-round"
    CAPACITY_MOVED = "capacity-moved"
    CAPACITY_NOTICE = "capacity-notice"
    STATEMENT = "statement"
    CLEAN_ENERGY = "clean-energy"

    @property
    def label(self) -> str:
        return _LABELS.get(self, self.replace("-", " ").capitalize())

    @property
    def permission(self) -> Permission:
        """What it takes to close such an item."""
        return _CLOSED_WITH.get(self, Permission.EDIT)


_LABELS = {
    ItemKind.REFUSED_FILE: "Quarantined file",
    ItemKind.STALE: "Out of date",
    ItemKind.BACK_BILL: "Back-bill",
    ItemKind.UNDER_USED: "Under-used",
}
_CLOSED_WITH = {
    ItemKind.PAUSED: Permission.MANAGE,
    ItemKind.UNDELIVERED: Permission.ISSUE,
    ItemKind.EXCEPTION: Permission.REVIEW,
    ItemKind.REVOKED: Permission.REVIEW,
    ItemKind.STALE: Permission.RUN,
    ItemKind.BACK_BILL: Permission.REVIEW,
    ItemKind.WAITING: Permission.REVIEW,
    ItemKind.UNSENT: Permission.ISSUE,
    ItemKind.CANCELLED_REVISION: Permission.REVIEW,
    ItemKind.CAPACITY_ROUND: Permission.REVIEW,
    ItemKind.CAPACITY_NOTICE: Permission.ISSUE,
}
# What an item's rows are, where they are not results.
_NOUNS = {
    ItemKind.PAUSED: "site",
    ItemKind.UNDELIVERED: "file",
    ItemKind.LOST_INPUTS: "period",
    ItemKind.REFUSED_FILE: "file",
    ItemKind.LATE_METER: "meter",
    ItemKind.NO_PERIOD: "account",
    ItemKind.UNSENT: "bill",
    ItemKind.CANCELLED_REVISION: "revision",
    ItemKind.ENDING: "allocation",
    ItemKind.UNDER_USED: "allocation",
    ItemKind.PEAK_HOUR: "year",
    ItemKind.CAPACITY_ROUND: "account",
    ItemKind.CAPACITY_MOVED: "account",
    ItemKind.CAPACITY_NOTICE: "account",
    ItemKind.STATEMENT: "statement",
    ItemKind.CLEAN_ENERGY: "year",
}
_NOUNS_WITHOUT_ACCOUNT = _NOUNS | {ItemKind.NO_PERIOD: "cycle", ItemKind.ENDING: "award"}


class Cause(NamedTuple):
    kind: ItemKind
    key: tuple[str, ...]
    title: str
    # What accepting the item accepts. Its key is then the item's.
    exception: BillException | None = None
    spans: tuple[Span, ...] = ()  # of its flagged readings


class Row(NamedTuple):
    subject: str  # an account's stored number, a statement, a meter, a cycle or a file
    message: str
    since: datetime
    rule: str = ""
    first_day: date | None = None
    last_day: date | None = None
    result_id: int | None = None
    file_id: int | None = None
    # The input that is missing for a blocked result, or for the blocked one that it builds on.
    lack: InputRef | None = None
    leaf: str = ""
    account: str = ""  # blank for a statement
    is_stale: bool = False
    shown_as: str = ""  # the account's current number, where the subject is one

    @classmethod
    def of_account(
        cls, numbers: Numbers, ref: str, message: str, since: datetime, days: Span, rule: str = ""
    ) -> "Row":
        number = numbers.current(ref)
        row = cls(ref, message, since, rule, days.first_day, days.last_day)
        return row._replace(account=number, shown_as=number)

    @property
    def name(self) -> str:
        return self.shown_as or self.subject

    @property
    def identity(self) -> str:
        return canonical.digest([self.subject, self.rule, str(self.first_day), self.file_id])[:12]


# What each source of items yields.
Affected = Iterator[tuple[Cause, Row]]


class Note(NamedTuple):
    at: datetime
    author: str
    text: str


@dataclass
class Item:
    cause: Cause
    rows: list[Row]  # oldest first
    owner: str = ""
    notes: list[Note] = field(default_factory=list)

    @property
    def id(self) -> str:
        if self.cause.exception:
            return self.cause.exception.key
        return canonical.digest([self.kind.value, *self.cause.key])[:16]

    @property
    def kind(self) -> ItemKind:
        return self.cause.kind

    @property
    def title(self) -> str:
        return self.cause.title

    @property
    def since(self) -> datetime:
        return self.rows[0].since

    @property
    def age_days(self) -> int:
        return max((timezone.localdate() - timezone.localdate(self.since)).days, 0)

    @property
    def age(self) -> str:
        return counted(days, "day") if (days := self.age_days) else "today"

    @property
    def extent(self) -> str:
        nouns = _NOUNS if self.rows[0].account else _NOUNS_WITHOUT_ACCOUNT
        return counted(len(self.rows), nouns.get(self.kind, "result"))


def grouped(affected: Iterable[tuple[Cause, Row]]) -> list[Item]:
    """By kind, and then oldest first."""
    items: dict[tuple[ItemKind, tuple[str, ...]], Item] = {}
    for cause, row in sorted(
        affected, key=lambda pair: (pair[1].since, pair[1].name, pair[1].rule)
    ):
        items.setdefault((cause.kind, cause.key), Item(cause, [])).rows.append(row)
    return sorted(items.values(), key=lambda item: list(ItemKind).index(item.kind))
