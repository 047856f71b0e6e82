from django import forms
from django.http import Http404

from audit.snapshots import Snapshot
from billing.computing import planning
from imports.actions import allocations, awards, offsets
from imports.actions.rows import numbers_of
from imports.staging import Edit
from leafkit.book import ALLOCATIONS, OFFSETS, PROGRAM_NAMES
from leafledger.common import links, text
from leafledger.forms.base import Form
from leafledger.forms.changes import ActionForm
from leafledger.forms.fields import CellField, RowsField, cell, day_field

_SPARE_MEMBERS = 3
_MOST_MEMBERS = 1000


def _enroll_field() -> forms.BooleanField:
    return forms.BooleanField(
        label="Enroll the account on any of these days that it is not enrolled",
        required=False,
        initial=True,
    )


def unenroll_field(label: str) -> forms.BooleanField:
    return forms.BooleanField(
        label=label,
        help_text="Only on days with no other allocation, which would otherwise be blocked.",
        required=False,
        initial=True,
    )


def last_served_field() -> CellField:
    return day_field("Last day of service", "Included.", example="2025-03-31")


def renewed_until_field() -> CellField:
    return day_field("Last day of the new term", "Included.", example="2032-06-30")


class GrantAllocation(ActionForm):
    """Grant an allocation."""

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
    award = cell(ALLOCATIONS, "award")
    product = cell(ALLOCATIONS, "product")
    enroll = _enroll_field()

    def plan(self, base: Snapshot) -> list[Edit]:
        row = self.cells(*(name for name in ALLOCATIONS.column if name in self.fields))
        return allocations.grant(base, row, enroll=self.cleaned_data["enroll"])


class _OfAllocation(ActionForm):
    tab = "allocations"
    subject = ("allocation",)

    allocation = cell(ALLOCATIONS, "allocation")

    @property
    def name(self) -> str:
        return self.given("allocation")

    def prepare(self) -> None:
        rows = self.now.rows(ALLOCATIONS, "allocation", self.name)
        if not rows:
            raise Http404(f"There is no allocation {self.name}.")
        self.current = current = self.today_of(ALLOCATIONS, rows)
        self.initial["account"] = numbers_of(self.now).current(current["account"])
        program, days = PROGRAM_NAMES[current["program"]], text.span(ALLOCATIONS.span_of(current))
        self.intro = f"{self.name} is {current['kw']} kW of {program}, {days}. {self.intro}"


class ChangeAllocation(_OfAllocation):
    """Change an allocation's kW or loss from a day."""

    title = "Change an allocation"
    intro = "Earlier days keep the terms they had."
    event = "allocation.changed"
    merges = True

    day = day_field("From")
    kw = cell(ALLOCATIONS, "kw", required=False)
    loss = cell(ALLOCATIONS, "loss")

    def prepare(self) -> None:
        super().prepare()
        self.fields["kw"].required = True
        self.initial |= {name: self.current.get(name, "") for name in ("kw", "loss")}

    def plan(self, base: Snapshot) -> list[Edit]:
        return allocations.change(base, self.name, self.given("day"), self.altered("kw", "loss"))


class RenewAllocation(_OfAllocation):
    """Renew an allocation for a further term."""

    title = "Renew an allocation"
    intro = "The new term starts after its last day, and the account stays enrolled."
    event = "allocation.renewed"

    last_day = renewed_until_field()
    kw = cell(ALLOCATIONS, "kw", required=False, help_text="Blank keeps it.")

    def plan(self, base: Snapshot) -> list[Edit]:
        entered = self.cleaned_data
        return awards.renew_allocation(base, self.name, entered["last_day"], entered["kw"])


class WithdrawAllocation(_OfAllocation):
    """End an allocation after a day."""

    title = "Withdraw an allocation"
    intro = "Earlier days keep it."
    event = "allocation.withdrawn"

    last_day = last_served_field()
    unenroll = unenroll_field("End the account's enrollment too")

    def plan(self, base: Snapshot) -> list[Edit]:
        return allocations.withdraw(
            base, self.name, self.given("last_day"), unenroll=self.cleaned_data["unenroll"]
        )


class TransferAllocation(_OfAllocation):
    """Transfer an allocation, or a part of it, to another account."""

    title = "Transfer an allocation"
    intro = "All of it, or a part, passes to another account."
    event = "allocation.transferred"

    to_account = cell(ALLOCATIONS, "account", label="To account")
    day = day_field("From")
    kw = cell(
        ALLOCATIONS,
        "kw",
        label="Part (kW)",
        required=False,
        help_text="Without it, all of it passes.",
    )
    new_name = cell(ALLOCATIONS, "allocation", label="Name of the part", required=False)
    enroll = _enroll_field()
    unenroll = unenroll_field("If all of it passes, end the enrollment of the account it leaves")

    def plan(self, base: Snapshot) -> list[Edit]:
        entered = self.cleaned_data
        return allocations.transfer(
            base,
            self.name,
            entered["day"],
            entered["to_account"],
            kw=entered["kw"],
            new_name=entered["new_name"],
            enroll=entered["enroll"],
            unenroll=entered["unenroll"],
        )


class GroupMember(Form):
    account = cell(OFFSETS, "account")
    percent = cell(OFFSETS, "percent")


class SetOffsetGroup(ActionForm):
    """Set up or change an offset group from a day.

    A member on that day that is left out of `members` leaves the group.
    """

    title = "Edit an offset group"
    intro = (
        "The group as it is from a day on. A member whose account you blank leaves it. "
        "One that has left already, and so is not shown, keeps its days."
    )
    event = "offset_group.changed"

    group = cell(OFFSETS, "group")
    day = day_field("From")
    kind = cell(OFFSETS, "kind")
    generator = cell(OFFSETS, "generator")
    members = RowsField(GroupMember, _MOST_MEMBERS, required=True, label="Members")
    enroll = forms.BooleanField(
        label="Enroll each member in the standby offset, where it is not enrolled",
        required=False,
        initial=True,
    )
    # The members that the form showed when it was opened. No other can have been blanked.
    seen = forms.JSONField(widget=forms.HiddenInput, required=False)

    def prepare(self) -> None:
        group, numbers = self.given("group"), numbers_of(self.now)
        stored = self.now.rows(OFFSETS, "group", group)
        latest = max([str(planning.today()), *(row["first_day"] for row in stored)])
        members = offsets.members_on(self.now, group, latest)
        self.count = len(members) + _SPARE_MEMBERS
        # The members shown are this group's, and must not be saved over another's.
        self.fields["group"].disabled = bool(stored)
        del self.fields["members"]
        self.add_members(self.count)
        self.fields["more"] = forms.CharField(
            label="Further members",
            help_text="One on each line: the account, then any share after a comma.",
            required=False,
            widget=forms.Textarea({"rows": 4}),
        )
        self.fields["enroll"] = self.fields.pop("enroll")
        self.initial["seen"] = {"members": [row["account"] for row in members]}
        for place, row in enumerate(members):
            if "last_day" in row:
                last_day = text.when(row["last_day"])
                ends = f"Leaves after {last_day}. From a later day, it rejoins unless blank."
                self.fields[f"member_{place}"].help_text = ends
            self.initial |= {
                "kind": row["kind"],
                "generator": numbers.current(row["generator"]),
                f"member_{place}": numbers.current(row["account"]),
                f"percent_{place}": row.get("percent", ""),
            }
        if not stored:
            self.title, self.intro = "Set up an offset group", OFFSETS.about

    def clean_more(self) -> list[tuple[str, str]]:
        lines = filter(str.strip, self.cleaned_data["more"].replace("\t", ",").splitlines())
        cells = (line.partition(",") for line in lines)
        typed = [{"account": account, "percent": percent} for account, _, percent in cells]
        rows = self.base_fields["members"].to_python(typed)
        return [(row["account"], row["percent"]) for row in rows or ()]

    def on_file(self) -> dict[str, str]:
        # A member who joined meanwhile is not among those seen, and so stays.
        return {name: text for name, text in super().on_file().items() if text}

    def clean_seen(self) -> list[str] | None:
        if not self.on_page:
            return None
        match self.cleaned_data["seen"] or self.initial["seen"]:
            case {"members": list(members)}:
                return members
        raise forms.ValidationError("Open the form again.")

    def clean_group(self) -> str:
        group = self.cleaned_data["group"]
        is_new = self.on_page and not self.fields["group"].disabled
        if is_new and self.now.rows(OFFSETS, "group", group):
            raise forms.ValidationError(f"Group {group} is on file. Edit it from its list.")
        return group

    def plan(self, base: Snapshot) -> list[Edit]:
        group, day, kind, generator = self.cells("group", "day", "kind", "generator").values()
        entered = self.cleaned_data
        rows = entered.get("members", ())
        listed = [(row["account"], row.get("percent", "")) for row in rows]
        members = self.typed_members(self.count) + entered["more"] if self.on_page else listed
        return offsets.set_group(
            base,
            group,
            day,
            kind,
            generator,
            members,
            seen=entered["seen"],
            enroll=entered["enroll"],
        )

    def back(self) -> str:
        return links.to("offset_groups")
