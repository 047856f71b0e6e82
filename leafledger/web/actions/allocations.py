from django import forms
from django.http import Http404

from audit.snapshots import Snapshot
from billing.computing import planning
from imports.actions import allocations, offsets
from imports.actions.rows import numbers_of
from imports.staging import Edit
from leafkit.book import ALLOCATIONS, OFFSETS
from leafledger.common import links, wording
from leafledger.common.change_forms import ActionForm
from leafledger.common.fields import cell, day_field

_SPARE_MEMBERS = 3


def _enroll_field() -> forms.BooleanField:
    return forms.BooleanField(
        label="Enroll the account on any of these days that it is not enrolled",
        required=False,
        initial=True,
    )


class GrantAllocation(ActionForm):
    title = "Grant an allocation"
    intro = "You can attach NYPA's letter when you save."
    event = "allocation.granted"
    tab = "allocations"

    account = cell(ALLOCATIONS, "account")
    allocation = cell(ALLOCATIONS, "allocation", help_text="NYPA's reference, or a name of yours.")
    program = cell(ALLOCATIONS, "program")
    kw = cell(ALLOCATIONS, "kw")
    first_day = cell(ALLOCATIONS, "first_day")
    last_day = cell(ALLOCATIONS, "last_day")
    loss = cell(ALLOCATIONS, "loss")
    enroll = _enroll_field()

    def plan(self, base: Snapshot) -> list[Edit]:
        return allocations.grant(base, self.row(ALLOCATIONS), enroll=self.cleaned_data["enroll"])


class _OfAllocation(ActionForm):
    tab = "allocations"

    def prepare(self) -> None:
        self.name = self.given("allocation")
        rows = self.now.rows(ALLOCATIONS, "allocation", self.name)
        if not rows:
            raise Http404(f"There is no allocation {self.name}.")
        self.latest = latest = max(rows, key=ALLOCATIONS.span_of)
        self.initial["account"] = numbers_of(self.now).current(latest["account"])
        program, days = wording.PROGRAMS[latest["program"]], ALLOCATIONS.span_of(latest)
        self.intro = f"{self.name} is {latest['kw']} kW of {program}, {days}. {self.intro}"


class ChangeAllocation(_OfAllocation):
    title = "Change an allocation"
    intro = "Earlier days keep the terms they had."
    event = "allocation.changed"

    day = day_field("From")
    kw = cell(ALLOCATIONS, "kw")
    loss = cell(ALLOCATIONS, "loss")

    def prepare(self) -> None:
        super().prepare()
        self.initial |= {name: self.latest.get(name, "") for name in ("kw", "loss")}

    def plan(self, base: Snapshot) -> list[Edit]:
        return allocations.change(base, self.name, self.given("day"), self.cells("kw", "loss"))


class WithdrawAllocation(_OfAllocation):
    title = "Withdraw an allocation"
    intro = "If it is the account's last, end the enrollment too, or later periods are blocked."
    event = "allocation.withdrawn"

    last_day = day_field("Last day of service", "Included.")

    def plan(self, base: Snapshot) -> list[Edit]:
        return allocations.withdraw(base, self.name, self.given("last_day"))


class TransferAllocation(_OfAllocation):
    title = "Transfer an allocation"
    intro = "All of it, or a part, passes to another account."
    event = "allocation.transferred"

    to_account = cell(ALLOCATIONS, "account", label="To account")
    day = day_field("From")
    kw = cell(ALLOCATIONS, "kw", label="Part (kW)", required=False, help_text="Blank is all of it.")
    new_name = cell(ALLOCATIONS, "allocation", label="Name of the part", required=False)
    enroll = _enroll_field()

    def plan(self, base: Snapshot) -> list[Edit]:
        given = self.cleaned_data
        return allocations.transfer(
            base,
            self.name,
            given["day"],
            given["to_account"],
            kw=given["kw"],
            new_name=given["new_name"],
            enroll=given["enroll"],
        )


class EditOffsetGroup(ActionForm):
    title = "Edit an offset group"
    intro = (
        "The group as it is from a day on. A member whose account you blank leaves it. "
        "Each account also needs an enrollment."
    )
    event = "offset_group.changed"

    group = cell(OFFSETS, "group")
    day = day_field("From")
    kind = cell(OFFSETS, "kind")
    generator = cell(OFFSETS, "generator")

    def prepare(self) -> None:
        group, numbers = self.given("group"), numbers_of(self.now)
        stored = self.now.rows(OFFSETS, "group", group)
        latest = max([str(planning.today()), *(row["first_day"] for row in stored)])
        members = offsets.members_on(self.now, group, latest)
        self.count = len(members) + _SPARE_MEMBERS
        # The members shown are this group's, and must not be saved over another's.
        self.fields["group"].disabled = bool(stored)
        self.add_members(self.count)
        for place, row in enumerate(members):
            self.initial |= {
                "kind": row["kind"],
                "generator": numbers.current(row["generator"]),
                f"member_{place}": numbers.current(row["account"]),
                f"percent_{place}": row.get("percent", ""),
            }
        if not stored:
            self.title, self.intro = (
                "Set up an offset group",
                "Each account also needs an enrollment.",
            )

    def clean_group(self) -> str:
        group = self.cleaned_data["group"]
        if not self.fields["group"].disabled and self.now.rows(OFFSETS, "group", group):
            raise forms.ValidationError(f"Group {group} is on file. Edit it from its list.")
        return group

    def plan(self, base: Snapshot) -> list[Edit]:
        group, day, kind, generator = self.cells("group", "day", "kind", "generator").values()
        return offsets.set_group(base, group, day, kind, generator, self.members(self.count))

    def back(self) -> str:
        return links.to("table", wording.slug_of(OFFSETS), q=self.given("group"))
