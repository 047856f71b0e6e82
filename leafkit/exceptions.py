"""Exceptions: reasons to think that a computed result may be wrong, each named by its cause."""

import hashlib
import json
from collections.abc import Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from leafkit.errors import InputRef
from leafkit.spans import Span

# A flagged stretch of one meter: its start and end, and then whatever else identifies it.
Mark = tuple[int, ...]


class ExceptionKind(StrEnum):
    """Ours. A package's rule may name a kind of its own."""

    SPIKE = "spike"
    ZEROS = "zeros"
    TOTAL = "total"
    METER_EXCHANGE = "meter exchange"
    HIGH_OR_LOW = "high or low"
    SHORT_HISTORY = "short history"
    ALLOCATION_CHANGED = "allocation changed"
    HIGH_LOAD_FACTOR = "High Load Factor"
    NO_MPA = "no MPA"
    OLD_STATEMENT = "old statement"
    NO_HOLIDAYS = "no holidays"
    CHANGED_REVISION = "changed revision"
    CAPACITY_CHANGED = "capacity changed"
    BEFORE_CUT_OVER = "before the cut-over"
    UNLIKELY_VALUE = "unlikely value"
    OTHER = "needs a reason"


_REMEDIES: dict[str, str] = {
    ExceptionKind.SPIKE: "Import the right readings, or edit them on the meter's page.",
    ExceptionKind.ZEROS: "Import the right readings, or edit them on the meter's page. If the "
    "plant has really stopped, accept its zeros until the day that it starts again.",
    ExceptionKind.TOTAL: "Correct the readings, or the period's billing figure.",
    ExceptionKind.METER_EXCHANGE: "If both meters recorded the whole interval, edit each reading "
    "down to the part that its meter served.",
    ExceptionKind.HIGH_OR_LOW: "Check the unit and multiplier of the readings or the billing "
    "figure, and correct them.",
    ExceptionKind.SHORT_HISTORY: "Load the earlier billing periods with their highest demands, or "
    "the readings of those months.",
    ExceptionKind.ALLOCATION_CHANGED: "Split the period on the day of the change.",
    ExceptionKind.HIGH_LOAD_FACTOR: "See that the billing system takes the High Load Factor share "
    "out of the supplemental lines, and then accept this once for the allocation.",
    ExceptionKind.NO_MPA: "Enter the actual cost and recovery of three months earlier, or the "
    "published MPA factor.",
    ExceptionKind.OLD_STATEMENT: "Enter the next statement, or its published factors.",
    ExceptionKind.NO_HOLIDAYS: "Enter that year's holidays.",
    ExceptionKind.CHANGED_REVISION: "File the change as a later revision, and put this one back "
    "as it was filed.",
    ExceptionKind.CAPACITY_CHANGED: "Keep the established figure by entering it as the account's "
    "capacity tag for that year.",
    ExceptionKind.BEFORE_CUT_OVER: "Load what the other system billed for these days. Accept this "
    "only if they were never billed.",
    ExceptionKind.UNLIKELY_VALUE: "Correct the value.",
}
# Their messages tell of readings, which may be of days that a party cannot see.
OF_READINGS = (ExceptionKind.SPIKE, ExceptionKind.ZEROS, ExceptionKind.TOTAL)


def key_for(kind: str, cause: Sequence[object]) -> str:
    """Acceptances are stored under it, so neither this nor what names a cause may change."""
    return hashlib.sha256(json.dumps([kind, *map(str, cause)]).encode()).hexdigest()[:16]


class BillException(NamedTuple):
    kind: str
    key: str
    message: str
    # Where it is mended.
    record: InputRef | None = None
    # Of a cause with several parts, such as a statement's groups. Each part must be accepted.
    part: str = ""
    # Of spikes and zeros. Results use different spans of one meter, so these are what is accepted.
    marks: tuple[Mark, ...] = ()
    own_remedy: str = ""  # in place of its kind's

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "BillException":
        record = InputRef(*stored["record"]) if "record" in stored else None
        marks = tuple(map(tuple, stored.get("marks", ())))
        return cls(**stored)._replace(record=record, marks=marks)

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value}

    @property
    def title(self) -> str:
        return self.kind[:1].upper() + self.kind[1:]

    @property
    def remedy(self) -> str:
        return self.own_remedy or _REMEDIES.get(self.kind, "Correct its inputs.")

    @property
    def spans(self) -> list[Span]:
        return [Span(*mark[:2]) for mark in self.marks]

    @property
    def family(self) -> str:
        """Only exceptions of one family can cover each other."""
        return key_for(self.kind, [self.record.key]) if self.marks and self.record else self.key

    def is_covered_by(self, others: Sequence["BillException"]) -> bool:
        """Whether the others tell of everything that this one does."""
        related = [
            other for other in others if (other.family, other.part) == (self.family, self.part)
        ]
        known = [mark for other in related for mark in other.marks]
        return bool(related) and not any(
            Span(*mark[:2]).without(
                Span(*known_mark[:2]) for known_mark in known if known_mark[2:] == mark[2:]
            )
            for mark in self.marks
        )
