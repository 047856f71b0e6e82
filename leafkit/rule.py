"""What a leaf and a rule declare, and which periods a rule is computed for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, Protocol

from leafkit.book import ENROLLMENTS, PERIODS, Column, Row, Table
from leafkit.reader import Reader
from leafkit.sources import Source
from leafkit.spans import Span, day_of
from leafkit.trace import Interpretation, Trace


class Period(NamedTuple):
    subject: str
    span: Span


@dataclass(frozen=True, eq=False)
class Leaf:
    id: str
    utility: str
    title: str
    # The revision that ships with the product.
    revision: int
    effective_date: str
    status: str = "effective"
    # Each parameter that a revision may set, with the value that the shipped one has.
    parameters: Mapping[Column, str] = field(default_factory=dict)
    # What each cited paragraph says, in brief.
    paragraphs: Mapping[str, str] = field(default_factory=dict)
    # What the leaf leaves to text that is not on file, by paragraph.
    elsewhere: Mapping[str, str] = field(default_factory=dict)

    def parameter(self, name: str) -> Column | None:
        return next((column for column in self.parameters if column.name == name), None)

    def shipped_rows(self) -> list[Row]:
        row = {
            "leaf": self.id,
            "revision": str(self.revision),
            "effective_date": self.effective_date,
            "status": self.status,
        }
        settings = self.parameters.items()
        return [row | {"parameter": key.name, "value": value} for key, value in settings] or [row]


class Settled(NamedTuple):
    """The lines that are NYPA's under one program, and how its allocations share them."""

    program: str
    kw: str
    kwh: str
    # Allocations share by kW x (1 - loss), and not by kW.
    after_losses: bool = False
    # The demand line against which each day's allocation is prorated. Where it is blank, the
    # last day's allocations hold throughout.
    daily_against: str = ""


class Schedule(Protocol):
    """Which results a rule has."""

    # A change to a row of these can add or remove results of the subject that `subject_of` names.
    tables: Sequence[Table]
    of_accounts: bool

    def subject_of(self, row: Row) -> str: ...

    def subjects(self, source: Source, rule: str) -> Iterable[str]: ...

    def spans(self, source: Source, rule: str, subject: str) -> list[Span]: ...

    def due_day(self, span: Span) -> date:
        """The first day on which the result is computed."""


class BillingPeriods:
    """Each ended period of an account that an enrollment in the rule touches."""

    tables: Sequence[Table] = (ENROLLMENTS, PERIODS)
    of_accounts = True

    def subject_of(self, row: Row) -> str:
        return row["account"]

    def subjects(self, source: Source, rule: str) -> Iterable[str]:
        return {row["account"] for row in source.rows(ENROLLMENTS, "rule", rule)}

    def spans(self, source: Source, rule: str, subject: str) -> list[Span]:
        enrollments = source.rows(ENROLLMENTS, "account", subject)
        enrolled = [ENROLLMENTS.span_of(row) for row in enrollments if row["rule"] == rule]
        if not enrolled:
            return []
        periods = map(PERIODS.span_of, source.rows(PERIODS, "account", subject))
        return sorted(span for span in periods if any(map(span.overlap, enrolled)))

    def due_day(self, span: Span) -> date:
        return day_of(span.end)


@dataclass(frozen=True, eq=False)
class Rule:
    id: str
    title: str
    leaf: Leaf
    # Raise it when a change of code changes figures: the rule's results then go stale.
    version: int
    calculate: Callable[[Reader, Period, Trace], None]
    # The lines that matter most. Lists show the first that a result has.
    headline: Sequence[str] = ()
    readings: Sequence[Interpretation] = ()
    # Rules whose results this one reads. They are computed first.
    builds_on: Sequence[str] = ()
    # Account columns that must be filled in wherever an account is enrolled.
    needs: Sequence[str] = ()
    # Allocation programs that the rule bills.
    programs: Sequence[str] = ()
    settles: Sequence[Settled] = ()
    schedule: Schedule = field(default_factory=BillingPeriods)
    # Other rules read the approved version of a filed result, and not the latest.
    filed: bool = False
    # Subjects with the same cohort share work, so a run keeps them in one batch.
    cohort: Callable[[Source, str], str] | None = None
    # A rise in this line is against the customer, and a fall is in its favour.
    customer_line: str = ""
