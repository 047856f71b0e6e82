"""A choice of days, estimates of a meter's gaps, edits of its readings, and fetching prices."""

from collections.abc import Mapping, Sequence
from typing import Any

from audit.actors import Actor
from audit.snapshots import Snapshot
from imports.quality import estimation
from imports.quality.estimation import MOST_DAYS, Proposal
from leafkit.book import READINGS, Column, Kind
from leafkit.intervals import Intervals
from leafkit.spans import Span, end_of, start_of
from leafledger.forms.base import Form
from leafledger.forms.fields import (
    CellField,
    DayField,
    EnergyField,
    MonthField,
    WholeNumberField,
    cell,
    reason_field,
)

LONGEST_MINUTES = 32 * 24 * 60


class DaysForm(Form):
    first_day = DayField(help_text="From the start of this day.", required=False)
    last_day = DayField(help_text="To the end of this day.", required=False)

    @property
    def span(self) -> Span:
        """Open where a day is left out."""
        first, last = (str(self.cleaned_data.get(name) or "") for name in ("first_day", "last_day"))
        return Span(start_of(first), end_of(last))

    def clean(self) -> None:
        if self.span.start >= self.span.end:
            self.add_error("last_day", "The last day is before the first.")


class MonthOrDaysForm(DaysForm):
    month = MonthField(help_text="A calendar month, such as 2025-03.", required=False)

    @property
    def span(self) -> Span:
        month = self.cleaned_data.get("month")
        return Span.of_month(month) if month else super().span

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        if typed.get("month") and (typed.get("first_day") or typed.get("last_day")):
            self.add_error("month", "Give a month or days, not both.")


class _GapsForm(DaysForm):
    meter = cell(READINGS, "meter")

    def propose(self, source: Snapshot) -> Proposal:
        return estimation.propose(source, self.cleaned_data["meter"], self.span)

    def estimate(self, actor: Actor, reason: str) -> Proposal:
        return estimation.estimate(actor, self.cleaned_data["meter"], self.span, reason=reason)


class EstimateForm(_GapsForm):
    # For a page or a route, where a mistyped year would hold the server.
    first_day = DayField(help_text="From the start of this day.")
    last_day = DayField(help_text=f"To the end of this day: at most {MOST_DAYS} days in all.")

    def clean(self) -> None:
        super().clean()
        if not self.errors and self.span.day_count > MOST_DAYS:
            self.add_error("last_day", f"Ask for up to {MOST_DAYS} days at once.")


class OpenEstimateForm(MonthOrDaysForm, _GapsForm):
    """For the command, which holds no server, and so may leave its days open."""


class FetchForm(Form):
    first_day = DayField(help_text="The first day to fill.")
    last_day = DayField(help_text="That day is included.")
    reason = reason_field(required=False)


class EditedReadingForm(Form):
    start = CellField(Column("start", Kind.INSTANT), help_text="")
    minutes = WholeNumberField(1, LONGEST_MINUTES, example=15, help_text="The interval's length.")
    kwh = EnergyField(label="Energy (kWh)", help_text="It is stored to 6 decimal places.")


def edited_readings(rows: Sequence[Mapping[str, Any]]) -> Intervals:
    """From the values of some EditedReadingForms."""
    return Intervals.of(
        [start_of(row["start"]) for row in rows],
        [row["minutes"] * 60 for row in rows],
        [row["kwh"][0] for row in rows],
    )
