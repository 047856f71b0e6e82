"""Estimates and edits of a meter's readings."""

from typing import Any

from django import forms

from audit.actors import Actor
from audit.files import BlockShelf
from audit.models import Event
from imports.quality import editing, service
from imports.staging import Staged
from leafkit.exact import from_millionths
from leafkit.intervals import Intervals
from leafkit.spans import Span, start_of
from leafledger.common import links
from leafledger.common.charts import TimeChart
from leafledger.forms.changes import ActionForm
from leafledger.forms.readings import EditedReadingForm, EstimateForm, edited_readings
from leafledger.web.meters.load_charts import demand_chart

_DAYS_AROUND = 2


class _OfMeter(ActionForm):
    needs_reason = True
    dated_by = ""

    def prepare(self) -> None:
        self.number = self.given("meter")
        service.placements(self.now, self.number)
        self.title = f"{self.title} of meter {self.number}"

    def back(self) -> str:
        return links.to("meter", meter=self.number, month=str(self.given(self.dated_by))[:7])


class EstimateGaps(_OfMeter, EstimateForm):
    title = "Estimate gaps"
    intro = (
        "By interpolation up to two hours, and from like days beyond. Actual readings replace "
        "an estimate when they arrive."
    )
    dated_by = "first_day"
    saves_as = "Save the estimate"
    subject = ("meter",)

    def clean(self) -> None:
        self.cleaned_data["meter"] = self.number
        super().clean()

    def stage(self, shelf: BlockShelf) -> Staged:
        self.proposal = self.propose(self.now)
        return editing.staged_readings(self.now, shelf, self.number, self.proposal.intervals)

    def save(self, actor: Actor, reason: str, previewed: str) -> Event | None:
        return self.estimate(actor, reason).event

    def shown_with_preview(self) -> dict[str, Any]:
        return {"proposal": self.proposal, "chart": self._chart() if self.proposal.fills else None}

    def _chart(self) -> TimeChart:
        first = self.proposal.fills[0].span
        reach = Span(
            first.start, min(self.proposal.fills[-1].span.end, first.start + 31 * service.DAY)
        )
        shown = service.widened(reach, _DAYS_AROUND)
        series = {
            "On file": service.readings_of(self.now, self.number, shown),
            "Estimate": self.proposal.intervals.within(shown),
        }
        return demand_chart("estimate", "The estimate among its neighbours", series, stacked=True)


class EditReading(_OfMeter, EditedReadingForm):
    title = "Edit a reading"
    intro = "The reading is marked as edited, and the one on file stays in the history."
    dated_by = "start"

    def prepare(self) -> None:
        super().prepare()
        self.fields["start"].help_text = "New York time, such as 2025-10-14 10:30."

    def clean_kwh(self) -> tuple[int, bool]:
        """The API rounds, as a file's reader does. A person's seventh place is a slip."""
        _, is_rounded = self.cleaned_data["kwh"]
        if is_rounded:
            raise forms.ValidationError("A reading has at most 6 decimal places.")
        return self.cleaned_data["kwh"]

    def reading(self) -> Intervals:
        return edited_readings([self.cleaned_data])

    def stage(self, shelf: BlockShelf) -> Staged:
        base, reading = self.now, self.reading()
        self.replaced = service.readings_of(
            base, self.number, Span(int(reading.start[0]), int(reading.end[0]))
        )
        return editing.staged_edit(base, shelf, self.number, reading)

    def save(self, actor: Actor, reason: str, previewed: str) -> Event | None:
        return editing.edit_readings(actor, self.number, self.reading(), reason=reason)

    def shown_with_preview(self) -> dict[str, Any]:
        before = from_millionths(sum(self.replaced.value.tolist())) if len(self.replaced) else ""
        start, (millionths, _) = start_of(self.cleaned_data["start"]), self.cleaned_data["kwh"]
        shown = {"start": start, "kwh": from_millionths(millionths), "was": before}
        return {"reading": self.cleaned_data | shown}
