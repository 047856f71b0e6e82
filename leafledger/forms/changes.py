from collections.abc import Sequence
from typing import Any

from django.forms import BoundField, Field
from django.http import Http404

from accounts.models import Account
from accounts.numbers import Numbers
from audit import ledger
from audit.actors import Actor
from audit.files import BlockShelf
from audit.models import Event
from audit.snapshots import Snapshot
from billing.computing import planning
from imports.actions import plans, rows
from imports.staging import Edit, Staged
from leafkit.book import OFFSETS, Row, Table
from leafledger.common import links
from leafledger.forms.base import Form, OpenedForm
from leafledger.forms.fields import cell


class ChangeForm(Form):
    """A change that is previewed, then saved."""

    title = ""
    intro = ""
    event = ""  # the action's name in the log
    # Headings, each with the field that it comes before.
    headings: dict[str, str] = {}
    # Otherwise only a change that replaces or withdraws something needs a reason.
    needs_reason = False
    saves_as = "Save"
    attachment_help = "Such as NYPA's letter."
    template = "records/change.html"

    def plan(self, base: Snapshot) -> list[Edit]:
        raise NotImplementedError

    def back(self) -> str:
        """Where Cancel leads, and Save."""
        raise NotImplementedError

    def stage(self, shelf: BlockShelf) -> Staged:
        return plans.preview(self.plan)

    def save(self, actor: Actor, reason: str, previewed: str) -> Event | None:
        return plans.commit(actor, self.plan, reason=reason, action=self.event, previewed=previewed)

    def shown_with_preview(self) -> dict[str, Any]:
        return {}

    def sections(self) -> list[tuple[str, list[BoundField]]]:
        sections: list[tuple[str, list[BoundField]]] = []
        for field in self.visible_fields():
            if not sections or field.name in self.headings:
                sections.append((self.headings.get(field.name, ""), []))
            sections[-1][1].append(field)
        return sections


class ActionForm(ChangeForm, OpenedForm):
    """A page opens it with its query as `initial`. A route or a command gives only data."""

    # The fields that name the record. A page takes them from its address, and does not show them.
    subject: tuple[str, ...] = ()
    tab = ""  # of the account's page, to go back to
    initial: dict[str, Any]

    def __init__(self, data: Any = None, *, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        self.fields = self.table_fields() | self.fields
        self.on_page = initial is not None
        if self.on_page:
            for name in self.subject:
                del self.fields[name]
            self.now = Snapshot(ledger.head_seq())
            self.prepare()

    def table_fields(self) -> dict[str, Field]:
        """The fields that follow a table's columns. They come first."""
        return {}

    def prepare(self) -> None:
        """Fits a page's fields and first values to what is on file."""

    @property
    def about(self) -> str:
        """The account that the page was opened for."""
        return self.initial.get("account", "")

    def given(self, name: str) -> str:
        """As it was entered, or else as the page's address has it."""
        return getattr(self, "cleaned_data", {}).get(name, self.initial.get(name, ""))

    def cells(self, *names: str) -> dict[str, str]:
        """The values of these fields, without any that a route or a command left out."""
        sent = (name for name in names if self.on_page or name in self.data)
        return {name: self.cleaned_data[name] for name in sent}

    def altered(self, *names: str) -> dict[str, str]:
        """The cells that were typed over, or all of them if none was.

        A prefilled value is today's, and may be wrong for another day.
        """
        cells = self.cells(*names)
        typed = {name: text for name, text in cells.items() if text != self.initial.get(name, "")}
        return typed if typed and self.on_page else cells

    def today_of(self, table: Table, stored: Sequence[Row]) -> Row:
        return rows.nearest(table, stored, str(planning.today()))

    def back(self) -> str:
        account = self.given("account")
        if Account.objects.filter(ref=Numbers.known_at().ref(account)).exists():
            return links.to_account(account, self.tab)
        return links.to("accounts")

    def typed_members(self, count: int) -> list[tuple[str, str]]:
        """The accounts and percentages of the fields that `add_members` made."""
        pairs = (self.cells(f"member_{n}", f"percent_{n}").values() for n in range(count))
        return [(account, percent) for account, percent in pairs if account]

    def add_members(self, count: int) -> None:
        for place in range(count):
            options = {"required": False, "help_text": ""}
            self.headings = {**self.headings, f"member_{place}": "" if place else "Members"}
            self.fields[f"member_{place}"] = cell(
                OFFSETS, "account", label=f"Member {place + 1}: account", **options
            )
            self.fields[f"percent_{place}"] = cell(
                OFFSETS, "percent", label=f"Member {place + 1}: share (%)", **options
            )

    def clean(self) -> None:
        super().clean()
        for name, percent in list(self.cleaned_data.items()):
            member = name.replace("percent_", "member_")
            if member != name and percent and self.cleaned_data.get(member) == "":
                self.add_error(member, "A share needs an account.")


def account_or_404(number: str) -> Account:
    ref = Numbers.known_at().ref(ledger.storable(number))
    if account := Account.objects.filter(ref=ref).first():
        return account
    raise Http404(f"There is no account {number}.")
