"""The difference between two states of the record. Whatever shows a change renders it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from audit.models import Version
from billing.computing.causes import input_causes
from billing.computing.provenance import line_changes
from billing.models import Result
from billing.models.results import Key
from billing.records.billed_versions import first_figures
from billing.records.lines import Catalogue
from leafkit import exact
from leafkit.exact import DOLLARS, KW, KWH
from leafkit.lines import BillLine, bill_amount
from leafkit.outcome import Outcome, Status
from leafkit.sources import Line
from tariffs.rules import all_rules

# Each period bills its own demand, so demands add up as energy does. Prices and ratios do not.
ADDITIVE = {unit.name: unit.places for unit in (DOLLARS, KWH, KW)}
# The name of the sum of a rule's charges, where no line of the rule is that sum.
CHARGES = "all_charges"
BLOCKED = "blocked"


class Side(NamedTuple):
    """One period in one state."""

    last_day: date
    lines: Sequence[BillLine]
    blocked: str = ""  # the reason
    message: str = ""
    warnings: Sequence[str] = ()


class ChangedLine(NamedTuple):
    part: str
    name: str
    unit: str
    before: str  # blank where that side lacks the line
    after: str
    change: str
    label: str


class Total(NamedTuple):
    rule: str
    name: str
    unit: str
    before: str
    after: str
    change: str
    is_customers: bool  # a rise in it is against the customer
    label: str


@dataclass(frozen=True)
class PeriodChange:
    subject: str
    rule: str
    first_day: date
    before: Side | None  # None where nothing is billed
    after: Side | None
    # The stored version that it leads to, or that a trial would replace.
    result_id: int | None = None
    # A version is in effect.
    approved: bool = False
    # Its days were never billed, so it changes no bill.
    is_first_bill: bool = False

    @property
    def last_day(self) -> date:
        return next((side.last_day for side in (self.after, self.before) if side), self.first_day)

    @property
    def is_blocked(self) -> bool:
        return any(side and side.blocked for side in (self.before, self.after))

    @cached_property
    def lines(self) -> list[ChangedLine]:
        """Every line of either side, in the rule's order."""
        sides = [side.lines if side else () for side in (self.before, self.after)]
        labels = {line.name: line.label for lines in sides for line in lines}
        plain = ([Line(*line[:4]) for line in lines] for lines in sides)
        return [ChangedLine(*line, labels[line.name]) for line in line_changes(*plain)]

    @property
    def block(self) -> ChangedLine:
        """As a line, whose values are the two sides' reasons."""
        before, after = (side.blocked if side else "" for side in (self.before, self.after))
        return ChangedLine("", BLOCKED, "", before, after, "", "Blocked")

    @property
    def changes(self) -> list[ChangedLine]:
        """The lines that differ. Another system may have written the same value otherwise."""
        moved = [
            line for line in self.lines if not (line.before and line.after) or Fraction(line.change)
        ]
        return moved if self.block.before == self.block.after else [self.block, *moved]

    @property
    def is_change(self) -> bool:
        if self.before and self.after and self.before.last_day == self.after.last_day:
            return any(line.name == BLOCKED or Fraction(line.change) for line in self.changes)
        return bool(self.before or self.after)

    @property
    def headline(self) -> Total | ChangedLine | None:
        """Its effect on the customer, or else the first line that moves."""
        effects = [total for total in Difference([self]).effects if Fraction(total.change)]
        moved: list[Total | ChangedLine] = [*effects, *self.changes]
        return None if self.is_first_bill else next(iter(moved), None)


@dataclass(frozen=True)
class Difference:
    periods: list[PeriodChange]
    # The versions in effect before and after, where they are stored.
    versions: Sequence[tuple[Result | None, Result]] = field(default=(), repr=False)

    @property
    def blocked(self) -> list[PeriodChange]:
        return [period for period in self.periods if period.is_blocked]

    @property
    def first_bills(self) -> list[PeriodChange]:
        return [period for period in self.periods if period.is_first_bill]

    @cached_property
    def totals(self) -> list[Total]:
        """Each rule's customer's line, then its other sums that move.

        First bills change no bill, and a blocked side has no figures, so both are left out.
        """
        by_rule = defaultdict(list)
        for period in self.periods:
            if not (period.is_blocked or period.is_first_bill):
                by_rule[period.rule].append(period)
        return [total for rule in sorted(by_rule) for total in _totals(rule, by_rule[rule])]

    @property
    def effects(self) -> list[Total]:
        return [total for total in self.totals if total.is_customers]

    @property
    def headlines(self) -> list[Total]:
        """For each rule, its effect on the customer, or else its first sum that moves."""
        firsts: dict[str, Total] = {}
        for total in sorted(self.totals, key=lambda total: not Fraction(total.change)):
            firsts.setdefault(total.rule, total)
        return [firsts[rule] for rule in sorted(firsts)]

    @property
    def is_refund(self) -> bool:
        """A rebill that moves only other lines counts as against the customer."""
        changes = [Fraction(total.change) for total in self.effects]
        return any(changes) and max(changes) <= 0

    @cached_property
    def causes(self) -> dict[int, set[Version]]:
        """By the id of each later version, the changes of inputs that made it differ."""
        return input_causes((old, new) for new, olds in self.traced_from.items() for old in olds)

    @cached_property
    def traced_from(self) -> dict[Result, list[Result]]:
        """For each later version, ours from before the change. A billed one has no inputs."""
        replaced = [before for before, _ in self.versions if before]
        first = first_figures([version for version in replaced if version.is_billed])
        ours = defaultdict(list)
        for version in replaced:
            old = first.get(Key.of(version), version) if version.is_billed else version
            ours[version.subject, version.rule].append((version, old))
        traced = {}
        for before, new in self.versions:
            others = ours[new.subject, new.rule]
            taken_over = {
                old.first_day: old
                for other, old in others
                if old.pin < new.pin and other.period.span.overlap(new.period.span)
            }
            same = [old for other, old in others if other is before]
            traced[new] = same or list(taken_over.values())
        return traced


def between(
    versions: Iterable[tuple[Result | None, Result]],
    first_bills: Collection[int] = (),
    catalogue: Catalogue | None = None,
) -> Difference:
    """Of pairs of stored versions, before and after. `first_bills` has ids of later ones."""
    versions, catalogue = list(versions), catalogue or Catalogue()
    periods = [
        PeriodChange(
            *Key.of(after),
            side_of(before, catalogue),
            side_of(after, catalogue),
            after.id,
            approved=bool(before and not before.is_void),
            is_first_bill=after.id in first_bills,
        )
        for before, after in versions
    ]
    return Difference(periods, versions)


def side_of(version: Result | Outcome | None, catalogue: Catalogue) -> Side | None:
    if not version or version.status == Status.VOID:
        return None
    if isinstance(version, Outcome):
        lines = catalogue.describe_lines(version.rule.id, version.revision, version.lines)
        last_day = version.period.span.last_day
        return Side(last_day, lines, version.reason, version.message, version.warnings)
    return Side(version.last_day, _described(version, catalogue), version.reason)


def _described(result: Result, catalogue: Catalogue) -> list[BillLine]:
    """Loading a working is slow, and only undeclared dollars need it for their role."""
    declared = catalogue.declared(result.rule, result.revision)
    dollars = (line.name for line in result.lines if line.unit == DOLLARS.name)
    if all(name in declared and declared[name].role for name in dollars):
        return catalogue.describe_lines(result.rule, result.revision, result.lines)
    return catalogue.describe(result)


def customer_figures(rule: str, side: Side | None) -> dict[str, Fraction]:
    """By name: the sum of its charges, and the line to go by if those do not move."""
    lines = side.lines if side else ()
    known = all_rules().get(rule)
    figures = {
        line.name: Fraction(line.value)
        for line in lines
        if known and line.name == known.customer_line and line.unit != DOLLARS.name
    }
    amount = bill_amount(lines)
    return figures if amount is None else {CHARGES: Fraction(amount)} | figures


def _totals(rule: str, periods: list[PeriodChange]) -> list[Total]:
    sums: dict[str, list[Fraction]] = defaultdict(lambda: [Fraction(0)] * 2)
    described = {CHARGES: (DOLLARS.name, "All charges")}
    for period in periods:
        for place, side in enumerate((period.before, period.after)):
            for line in side.lines if side else ():
                if line.unit in ADDITIVE:
                    sums[line.name][place] += Fraction(line.value)
                    described[line.name] = (line.unit, line.label)
            if (amount := customer_figures(rule, side).get(CHARGES)) is not None:
                sums[CHARGES][place] += amount
    moved = [name for name, (before, after) in sums.items() if before != after]
    named = all_rules()[rule].customer_line if rule in all_rules() else ""
    if named in sums and described[named][0] == DOLLARS.name:
        # The rule's own total stands for the charges, unless a revision has added to them.
        choices = [named if sums[named] == sums.get(CHARGES) else CHARGES]
        choices = [name for name in choices if name in sums]
    else:
        choices = [name for name in (CHARGES, named) if name in sums]
    customers = ([name for name in choices if name in moved] or choices)[:1]
    totals = []
    for name in [*customers, *(name for name in moved if name not in (*customers, CHARGES))]:
        (before, after), (unit, label) = sums[name], described[name]
        was, now, change = (
            exact.fixed(value, ADDITIVE[unit]) for value in (before, after, after - before)
        )
        totals.append(Total(rule, name, unit, was, now, change, name in customers, label))
    return totals
