from django.http import Http404

from audit.snapshots import Snapshot
from imports.actions import awards
from imports.staging import Edit
from leafkit.book import AWARDS, PROGRAM_NAMES
from leafledger.common import links, text
from leafledger.forms.actions.allocations import (
    last_served_field,
    renewed_until_field,
    unenroll_field,
)
from leafledger.forms.changes import ActionForm
from leafledger.forms.fields import cell, day_field

_IN_PROPORTION = "If its allocations total more, they shrink in proportion."


class _OfAward(ActionForm):
    subject = ("award",)

    award = cell(AWARDS, "award")

    @property
    def name(self) -> str:
        return self.given("award")

    def prepare(self) -> None:
        rows = self.now.rows(AWARDS, "award", self.name)
        if not rows:
            raise Http404(f"There is no award {self.name}.")
        self.last = last = max(rows, key=AWARDS.span_of)
        program, days = PROGRAM_NAMES[last["program"]], text.span(AWARDS.span_of(last))
        self.intro = f"{self.name} is {last['awarded_kw']} kW of {program}, {days}. {self.intro}"

    def back(self) -> str:
        return links.to("customer", customer=self.last["customer"])


class RenewAward(_OfAward):
    """Renew an award, with the allocations that end with it."""

    title = "Renew an award"
    intro = "The new term starts the next day, and its accounts stay enrolled."
    event = "award.renewed"

    last_day = renewed_until_field()
    awarded_kw = cell(
        AWARDS, "awarded_kw", required=False, help_text=f"Blank keeps it. {_IN_PROPORTION}"
    )

    def plan(self, base: Snapshot) -> list[Edit]:
        entered = self.cleaned_data
        return awards.renew(base, self.name, entered["last_day"], entered["awarded_kw"])


class ReduceAward(_OfAward):
    """Reduce an award's kW from a day."""

    title = "Reduce an award"
    intro = "To share the loss in another way, change its allocations first."
    event = "award.reduced"

    day = day_field("From")
    awarded_kw = cell(AWARDS, "awarded_kw", help_text=_IN_PROPORTION)

    def plan(self, base: Snapshot) -> list[Edit]:
        return awards.reduce(base, self.name, self.given("day"), self.given("awarded_kw"))


class EndAward(_OfAward):
    """End an award and its allocations after a day."""

    title = "End service under an award"
    intro = "Its allocations end with it. Earlier days keep them."
    event = "award.ended"

    last_day = last_served_field()
    unenroll = unenroll_field("End the accounts' enrollments too")

    def prepare(self) -> None:
        super().prepare()
        self.initial.setdefault("last_day", self.last.get("last_day", ""))

    def plan(self, base: Snapshot) -> list[Edit]:
        unenroll = self.cleaned_data["unenroll"]
        return awards.end(base, self.name, self.given("last_day"), unenroll=unenroll)
