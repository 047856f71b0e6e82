"""What a leaf and a rule declare, and which periods a rule is computed for."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple, Protocol

from leafkit.book import ENROLLMENTS, FORMULAS, PERIODS, Column, Row, Table
from leafkit.drivers import Drivers
from leafkit.reader import Reader
from leafkit.sources import Source
from leafkit.spans import Span, day_of
from leafkit.working.trace import Interpretation, Trace


class Period(NamedTuple):
    subject: str
    span: Span


class AddedLine(NamedTuple):
    """A row of `formulas` that ships. A blank formula ends the line."""

    rule: str
    name: str
    formula: str
    unit: str = "$"
    paragraph: str = ""
    label: str = ""
    role: str = ""
    quantity: str = ""


class Shipped(NamedTuple):
    """A revision that comes with the code, with what it sets. It inherits the rest."""

    revision: int
    effective_date: str
    parameters: Mapping[str, str] = MappingProxyType({})
    lines: Sequence[AddedLine] = ()
    status: str = "effective"

    def rows(self, leaf: str) -> list[Row]:
        row = {
            "leaf": leaf,
            "revision": str(self.revision),
            "effective_date": self.effective_date,
            "status": self.status,
        }
        settings = self.parameters.items()
        return [row | {"parameter": name, "value": value} for name, value in settings] or [row]

    def formula_rows(self, leaf: str) -> list[Row]:
        rows = (
            zip(FORMULAS.column, (leaf, str(self.revision), *line), strict=True)
            for line in self.lines
        )
        return [{column: text for column, text in row if text} for row in rows]


@dataclass(frozen=True, eq=False)
class Leaf:
    id: str
    utility: str
    title: str
    # The first revision that ships with the product.
    revision: int
    effective_date: str
    status: str = "effective"
    # Each parameter that a revision may set, with the first one's value, or blank for none.
    parameters: Mapping[Column, str] = field(default_factory=dict)
    # What each cited paragraph says, in brief.
    paragraphs: Mapping[str, str] = field(default_factory=dict)
    # What the leaf leaves to text that is not on file, by paragraph.
    elsewhere: Mapping[str, str] = field(default_factory=dict)
    # Further revisions that ship, in order. An upgrade files those that are new.
    later: Sequence[Shipped] = ()

    def parameter(self, name: str) -> Column | None:
        return next((column for column in self.parameters if column.name == name), None)

    @property
    def shipped(self) -> list[Shipped]:
        """Every revision that ships, the first one first."""
        values = {column.name: value for column, value in self.parameters.items() if value}
        return [
            Shipped(self.revision, self.effective_date, values, status=self.status),
            *self.later,
        ]

    def shipped_rows(self) -> list[Row]:
        return [row for revision in self.shipped for row in revision.rows(self.id)]

    def shipped_formulas(self) -> list[Row]:
        return [row for revision in self.shipped for row in revision.formula_rows(self.id)]

    @cached_property
    def ships_cancelled(self) -> set[int]:
        return {shipped.revision for shipped in self.shipped if shipped.status == "cancelled"}

    @cached_property
    def filed_values(self) -> dict[tuple[str, str], str]:
        """By revision, and parameter or "line of rule". A revision has those that it inherits."""
        filed: dict[tuple[str, str], str] = {}
        values: dict[str, str] = {}
        for shipped in self.shipped:
            values |= shipped.parameters
            values |= {f"{line.name} of {line.rule}": line.formula for line in shipped.lines}
            filed |= {(str(shipped.revision), name): value for name, value in values.items()}
        return filed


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


Calculate = Callable[[Reader, Period, Trace], None]


class Formula(NamedTuple):
    """A rule's calculation from some revision on."""

    calculate: Calculate
    # Raise it when a change of code changes figures: this formula's results are then out of date.
    version: int = 1
    # Every line that it can give, where they are not the rule's `lines`.
    lines: Collection[str] = ()


def _no_calculation(read: Reader, period: Period, trace: Trace) -> None:
    raise NotImplementedError


def _last_day(read: Reader, period: Period) -> date:
    return period.span.last_day


class Form(NamedTuple):
    """What `leafledger calc` asks for, so that a rule can be computed with no input tables.

    Options go by their names in `leafledger.calc.terms.OPTIONS`.
    The rule's own `needs` and `programs` are added to it, so most rules leave it empty.
    """

    # One option of each group is needed.
    needs: tuple[tuple[str, ...], ...] = ()
    takes: tuple[str, ...] = ()
    is_priced: bool = False

    def uses(self, option: str) -> bool:
        return option in ("adjustment", *self.takes) or any(option in one for one in self.needs)


@dataclass(frozen=True, eq=False)
class Rule:
    id: str
    title: str
    leaf: Leaf
    # The first formula. A rule may leave these out, and give it as the earliest of `formulas`.
    version: int = 1
    calculate: Calculate = _no_calculation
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
    # Every line that it can give. Formulas of added lines may name them, and may not take them.
    # A mapping gives each name its `LineSpec`.
    lines: Collection[str] = ()
    # Later calculations, by the revision from which each holds.
    formulas: Mapping[int, Formula] = field(default_factory=dict)
    # The day whose revision a result belongs to.
    governing_day: Callable[[Reader, Period], date] = _last_day
    # Tables that it began to read with no new version. An older result has no read of them,
    # and is out of date only once they hold something for it.
    late_tables: Sequence[Table] = ()
    # What `calc` asks for. None where one meter's readings are not enough.
    calc: Form | None = field(default_factory=Form)
    # Each day is priced by the revision in force on it, so any run of days can be worked out alone.
    day_by_day: bool = False
    # What moves its main lines between periods. Without them, lines are only set side by side.
    drivers: Drivers = field(default_factory=Drivers)

    def __post_init__(self) -> None:
        formulas = dict(sorted(self.formulas.items()))
        if self.calculate is _no_calculation:
            if not formulas:
                raise TypeError(f"rule {self.id} needs `calculate` or `formulas`")
            first = formulas.pop(min(formulas))
            vars(self).update(first._asdict(), lines=self.lines or first.lines)
        if not all(
            isinstance(since, int) and formula.version > 0 for since, formula in formulas.items()
        ):
            raise TypeError(f"rule {self.id} needs formulas by revision number, of versions from 1")
        vars(self).update(formulas=formulas)

    @property
    def edition(self) -> int:
        """Rises whenever a formula is added or its version is raised."""
        return self.version + sum(formula.version for formula in self.formulas.values())

    def formula_since(self, revision: int | None) -> int | None:
        """The key in `formulas` of a revision's calculation, or None for the first formula."""
        if revision is None or not self.formulas:
            return None
        return max((since for since in self.formulas if since <= revision), default=None)

    def formula_of(self, revision: int | None) -> Formula:
        since = self.formula_since(revision)
        if since is None:
            return Formula(self.calculate, self.version, self.lines)
        formula = self.formulas[since]
        return formula if formula.lines else formula._replace(lines=self.lines)

    def up_to(self, since: int | None) -> "Rule":
        """Without the formulas after that one: the rule that replays a result of it."""
        formulas = {
            key: formula
            for key, formula in self.formulas.items()
            if since is not None and key <= since
        }
        return self if len(formulas) == len(self.formulas) else replace(self, formulas=formulas)
