from collections.abc import Sequence
from typing import Any

from django import forms

from accounts.numbers import Numbers
from audit import canonical
from audit.snapshots import Snapshot
from imports.actions import rows
from imports.operations import withdrawing
from imports.staging import Edit
from leafkit.book import Row, Table
from leafledger.common import links, wording
from leafledger.common.change_forms import ChangeForm
from leafledger.common.fields import CellField, as_shown


class RowForm(ChangeForm):
    """A whole row of any table, for the workbench and the admin."""

    opened = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, table: Table, old: Row | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.table, self.old = table, old
        self.fields |= {column.name: CellField(column) for column in wording.columns_of(table)}
        if old:
            shown = as_shown(table, old, Numbers.known_at())
            self.initial = {**shown, "opened": canonical.digest(old)}

    def clean_opened(self) -> str:
        opened = self.cleaned_data["opened"]
        if opened and opened != self.initial.get("opened"):
            self.add_error(None, "Someone has changed this record meanwhile. Open it again.")
        return opened

    def plan(self, base: Snapshot) -> list[Edit]:
        cells = {
            name: text for name, text in self.cleaned_data.items() if name in self.table.column
        }
        return rows.correct(base, self.table, self.old, cells)

    def back(self) -> str:
        return links.to("table", self.table.slug)


class WithdrawalForm(ChangeForm):
    saves_as = "Withdraw"

    def __init__(self, *args: Any, table: Table, stored: Sequence[Row], **options: Any) -> None:
        super().__init__(*args, **options)
        self.table, self.stored = table, stored

    def plan(self, base: Snapshot) -> list[Edit]:
        return [withdrawing(self.table, row) for row in self.stored]

    def back(self) -> str:
        return links.to("table", self.table.slug)
