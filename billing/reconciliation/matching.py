"""Judges another system's figure against our result, for bill checks and parallel runs alike."""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from billing.models import Result
from billing.queries.results import headline
from imports.readers import EXACT, NumberStyle, tidy
from leafkit.book import LONGEST_NUMBER
from leafkit.errors import Refused
from leafkit.exact import plain
from leafkit.outcome import Status
from leafkit.sources import Line


class Verdict(StrEnum):
    MATCHING = "matching"
    DIFFERENT = "different"
    NOT_CHECKABLE = "not checkable"
    NOT_BILLED = "not billed"  # a period of ours that the other side lacks


class Checked(NamedTuple):
    """One of their figures against ours."""

    line: str  # of the file
    subject: str
    rule: str
    first_day: str
    last_day: str
    name: str
    issued: str
    ours: str = ""
    difference: str = ""  # issued less ours
    unit: str = ""
    verdict: str = Verdict.NOT_CHECKABLE.value
    reason: str = ""
    message: str = ""
    version: str = ""
    state: str = ""
    id: str = ""  # of our result
    # Only a parallel run has these.
    file: str = ""
    bill: str = ""
    billed_id: str = ""
    cause: str = ""

    @property
    def size(self) -> Decimal:
        return Decimal(self.difference or self.issued or self.ours or 0).copy_abs()


# Those of a bill check.
COLUMNS = Checked._fields[: Checked._fields.index("file")]
NUMERIC_COLUMNS = ("line", "issued", "ours", "difference")


class Tolerance(NamedTuple):
    size: Decimal
    is_percent: bool  # of our figure; otherwise it is in each line's own unit

    @classmethod
    def parse(cls, text: str, field: str = "tolerance") -> "Tolerance":
        try:
            tolerance = cls(*NumberStyle().read(tidy(text) or "0"))
            if tolerance.size >= 0 and len(str(tolerance)) <= LONGEST_NUMBER:
                return tolerance
        except ValueError:
            pass
        cause = "The tolerance is an amount such as 0.01 or a percentage such as 0.5%, not below 0."
        raise Refused(cause, field=field)

    def __str__(self) -> str:
        return plain(self.size) + "%" * self.is_percent

    def allows(self, difference: Decimal, ours: Decimal) -> bool:
        share = EXACT.multiply(self.size, ours.copy_abs()).scaleb(-2, EXACT)
        return difference.copy_abs() <= (share if self.is_percent else self.size)


class NotCheckable(Exception):
    """Its arguments are a reason and a message."""

    def noted_on(self, row: Checked) -> Checked:
        return row._replace(reason=self.args[0], message=self.args[1])


def naming(row: Checked, result: Result, state: str) -> Checked:
    return row._replace(version=str(result.version), state=str(state), id=str(result.id))


def require_figures(result: Result, is_stale: bool, days: tuple[str, str]) -> None:
    """Raises NotCheckable unless our result has current figures for exactly those days."""
    if is_stale:
        raise NotCheckable("stale", "An input has changed since our last run. Run again.")
    if result.is_void:
        raise NotCheckable("other-period", "We have no period that starts on this day.")
    if (str(result.first_day), str(result.last_day)) != days:
        raise NotCheckable("other-period", f"We have {result.period.span}.")
    if result.status != Status.COMPUTED:
        raise NotCheckable(result.status, result.current_message)


def judged(row: Checked, issued: Decimal, line: Line, tolerance: Tolerance) -> Checked:
    ours = Decimal(line.value)
    difference = EXACT.subtract(issued, ours)
    matches = tolerance.allows(difference, ours)
    return row._replace(
        ours=line.value,
        difference=as_precise_as(difference, ours),
        verdict=(Verdict.MATCHING if matches else Verdict.DIFFERENT).value,
        message="Within the tolerance." if matches and difference else "",
    )


def not_billed(result: Result, number: str, state: str, message: str) -> Checked:
    """A period of ours that the other side lacks, by its headline figure."""
    name, value, unit, _ = next(iter(headline(result.rule, result.lines)), ("",) * 4)
    period = (result.rule, str(result.first_day), str(result.last_day))
    row = Checked("", number, *period, name, "", value, "", unit, Verdict.NOT_BILLED.value)
    return naming(row, result, state)._replace(reason="not-billed", message=message)


def as_precise_as(number: Decimal, model: Decimal) -> str:
    """With at least the model's places, and all of its own."""
    return format(EXACT.add(Decimal(plain(number)), model * 0), "f")
