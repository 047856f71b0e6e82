"""The two ways that work stops short: input is refused, or a result is blocked."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from leafkit.spans import Span
    from leafkit.tables import Table


@dataclass(frozen=True)
class Problem:
    """What is wrong and where. `field` names the column or option that would mend it."""

    cause: str
    file: str = ""
    line: int = 0
    field: str = ""

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else ""]))
        return f"{place}: {self.cause}" if place else self.cause


class Refused(Exception):
    """A request that was turned down whole. Nothing of it is stored."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__("\n".join(map(str, self.problems)))


class Forbidden(Refused):
    """The actor's role does not allow the request."""


class Reason(StrEnum):
    NO_REVISION = "no-revision"
    MISSING_READINGS = "missing-readings"
    INTERVAL_TOO_COARSE = "interval-too-coarse"
    NEGATIVE_READINGS = "negative-readings"
    MISSING_PRICES = "missing-prices"
    MISSING_ALLOCATION = "missing-allocation"
    MISSING_HISTORY = "missing-history"
    MISSING_CAPACITY = "missing-capacity"
    MISSING_STATEMENT = "missing-statement"
    UPSTREAM_BLOCKED = "upstream-blocked"
    ZERO_DIVISOR = "zero-divisor"
    MISSING_FORMULA = "missing-formula"


class Lack(NamedTuple):
    """Where a blocked result is mended."""

    table: str
    key: str  # the meter, zone, account or the like; blank where no one record is meant
    day: str = ""  # the first that is affected, where that is known


class Blocked(Exception):
    """A calculation lacks an input. The message names the record and the span for people.

    `record` and `span` name them for programs.
    """

    def __init__(
        self,
        reason: str,
        message: str,
        *,
        record: "tuple[Table, str] | None" = None,
        span: "Span | None" = None,
    ) -> None:
        super().__init__(message)
        self.reason = str(reason)
        self.message = message
        day = str(span.first_day) if span else ""
        self.lack = Lack(record[0].name, record[1], day) if record else None

    def restated(self, reason: str, message: str) -> "Blocked":
        """The same lack, as what it means for a calculation that needed this one."""
        other = Blocked(reason, message)
        other.lack = self.lack
        return other
