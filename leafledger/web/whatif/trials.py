"""The what-if page's forms. Their plans are staged and never saved."""

from collections.abc import Iterator
from operator import itemgetter

from django import forms

from audit.snapshots import Snapshot
from imports.actions import allocations, trials
from imports.readers import parse_cell
from imports.staging import Edit
from leafkit.book import ALLOCATIONS, REVISIONS
from leafkit.errors import Refused
from leafledger.forms.changes import ActionForm
from leafledger.forms.fields import CellField, cell, day_field
from tariffs.rules import all_leaves, leaf_name

_NEW_ALLOCATION = "(trial)"
_MEMBERS = 3


class _Trial(ActionForm):
    # It starts from nothing on file and saves nothing, so no change can come between.
    opened = None  # type: ignore[assignment]

    def _changed_meanwhile(self) -> Iterator[str]:
        return iter(())


def _from_day() -> CellField:
    return day_field("From", "Blank tries it over all past periods.", required=False)


class ResizeAllocation(_Trial):
    title = "Resize an allocation"

    allocation = cell(ALLOCATIONS, "allocation")
    kw = cell(ALLOCATIONS, "kw")
    day = _from_day()

    def plan(self, base: Snapshot) -> list[Edit]:
        return trials.resize_allocation(base, *self.cells("allocation", "kw", "day").values())


class AddAllocation(_Trial):
    title = "Add an allocation"
    intro = "The account is tried as enrolled on any day that it is not."

    holder = cell(ALLOCATIONS, "account")
    program = cell(ALLOCATIONS, "program")
    kw = cell(ALLOCATIONS, "kw")
    loss = cell(ALLOCATIONS, "loss")
    first_day = day_field("From")

    def plan(self, base: Snapshot) -> list[Edit]:
        cells = self.cells("program", "kw", "loss", "first_day")
        cells |= {"allocation": _NEW_ALLOCATION, "account": self.given("holder")}
        return allocations.grant(base, cells, enroll=True)


class Reshare(_Trial):
    title = "Offset percentages"
    intro = "For members of a multi-party group. Those left out keep their shares."

    def prepare(self) -> None:
        self.fields["day"] = _from_day()
        self.add_members(_MEMBERS)
        self.fields["member_0"].required = self.fields["percent_0"].required = True

    def plan(self, base: Snapshot) -> list[Edit]:
        return trials.reshare(base, self.typed_members(_MEMBERS), self.given("day"))


class TryDraft(_Trial):
    title = "Draft revision"
    intro = "A revision whose status is draft, tried whatever its own effective date."

    def prepare(self) -> None:
        rows = (row for row in self.now.rows(REVISIONS) if row.get("status") == "draft")
        drafts = {
            f"{number} {leaf}": f"{leaf_name(leaf)}, revision {number}"
            for leaf, number in map(itemgetter("leaf", "revision"), rows)
        }
        self.fields["draft"] = forms.ChoiceField(
            choices=sorted(drafts.items()),
            help_text="" if drafts else "None is on file. Add one under Tariff leaves.",
        )
        self.fields["day"] = _from_day()

    def plan(self, base: Snapshot) -> list[Edit]:
        number, _, leaf = self.given("draft").partition(" ")
        return trials.try_draft(base, leaf, number, self.given("day"))


class TryParameter(_Trial):
    title = "Interpretation or parameter"
    intro = "Another interpretation of a leaf, or another value for one of its parameters."

    def prepare(self) -> None:
        self.columns = {
            f"{column.name} {leaf.id}": column
            for leaf in all_leaves().values()
            for column in leaf.parameters
        }
        labels = [
            (name, f"{leaf_name(name.partition(' ')[2])}: {column.phrase}")
            for name, column in self.columns.items()
        ]
        takes = [
            f"{column.title} is one of {', '.join(column.choices)}"
            for column in self.columns.values()
            if column.choices
        ]
        self.fields["parameter"] = forms.ChoiceField(choices=labels)
        self.fields["value"] = forms.CharField(max_length=200, help_text=f"{'. '.join(takes)}.")
        self.fields["day"] = _from_day()

    def plan(self, base: Snapshot) -> list[Edit]:
        column = self.columns[self.given("parameter")]
        try:
            value = parse_cell(column, self.given("value"))
        except ValueError as error:
            raise Refused(f"{column.title} {error}", field="value") from None
        leaf = self.given("parameter").partition(" ")[2]
        return trials.set_parameters(base, leaf, {column.name: value}, self.given("day"))
