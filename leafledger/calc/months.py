"""Each whole calendar month of one meter's readings, computed in memory."""

from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

from leafkit.book import PERIODS, PRICES, READINGS
from leafkit.errors import Refused
from leafkit.intervals import Intervals
from leafkit.outcome import Outcome, compute
from leafkit.reader import Reader
from leafkit.rule import Period
from leafkit.sources import Overlay, Source
from leafkit.spans import Span, month_of
from leafkit.working.explanation import Step, steps_of
from leafledger.calc.terms import Terms

if TYPE_CHECKING:
    import pandas as pd

UNNAMED = "unnamed"


@dataclass(frozen=True)
class Month:
    month: str  # 2025-03
    lines: dict[str, Decimal]  # empty where the month is blocked
    blocked: str  # the reason, or blank
    message: str  # the result in a sentence, or what it lacks
    warnings: list[str]
    outcome: Outcome

    @property
    def steps(self) -> list[Step]:
        return steps_of(self.outcome.document)


@dataclass(frozen=True)
class Answer:
    months: dict[str, Month]
    notices: list[str]  # what was left out or rounded

    def to_frame(self) -> "pd.DataFrame":
        """A row for each month: a column of Decimals for each line, then `blocked`."""
        import pandas as pd

        frame = pd.DataFrame(
            [month.lines for month in self.months.values()],
            index=pd.Index(list(self.months), name="month"),
        )
        return frame.assign(blocked=[month.blocked for month in self.months.values()])


def compute_months(
    terms: Terms, meter: str, readings: Intervals, prices: Intervals, tariff: Source
) -> Answer:
    if not len(readings):
        raise Refused("There are no readings of delivered energy.")
    extent = Span(int(readings.start[0]), int(readings.end[-1]))
    months = [Span.of_month(month) for month in extent.months()]
    whole = [span for span in months if extent.overlap(span) == span]
    if not whole:
        raise Refused(
            f"The readings hold no whole calendar month in New York: they cover {extent}."
        )
    notices = [f"{terms.rule.id} does not use {name}, so it is ignored." for name in terms.unused]
    notices += [
        f"{month_of(span.first_day)} is left out: the readings cover only {extent.overlap(span)}."
        for span in months
        if span not in whole
    ]
    book = Overlay(tariff)
    for table, row in terms.rows(meter, str(whole[0].first_day)):
        book.put(table, [row])
    for span in whole:
        days = {"first_day": str(span.first_day), "last_day": str(span.last_day)}
        book.put(PERIODS, [{"account": meter, **days}])
    book.put_intervals(READINGS, meter, readings)
    book.put_intervals(PRICES, terms.values.get("zone", ""), prices)
    read = Reader(book)
    computed = [_month(compute(terms.rule, read, Period(meter, span))) for span in whole]
    return Answer({month.month: month for month in computed}, notices)


def _month(outcome: Outcome) -> Month:
    warnings = list(outcome.warnings)
    if outcome.estimates:
        peaks = ", ".join(outcome.estimates["peaks"]) or "none"
        warnings.append(
            f"{outcome.estimates['kwh']} kWh of its energy is estimated or edited. "
            f"Peaks set by an estimate: {peaks}."
        )
    return Month(
        month=month_of(outcome.period.span.first_day),
        lines={line.name: Decimal(line.value) for line in outcome.lines},
        blocked=outcome.reason,
        message=outcome.message or outcome.document["summary"],
        warnings=warnings,
        outcome=outcome,
    )
