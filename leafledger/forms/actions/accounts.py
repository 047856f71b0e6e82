from django import forms
from django.http import Http404

from audit.snapshots import Snapshot
from imports.actions import accounts, meters
from imports.actions.rows import numbers_of
from imports.staging import Edit
from leafkit.book import ACCOUNTS, ENROLLMENTS, METERS
from leafledger.common import links, wording
from leafledger.forms.actions.periods import MOST_PERIODS
from leafledger.forms.changes import ActionForm, account_or_404
from leafledger.forms.fields import CellField, CellsField, WholeNumberField, cell, day_field

_DETAILS = [
    column.name for column in wording.columns_of(ACCOUNTS) if column.name not in ACCOUNTS.key
]


class SetUpAccount(ActionForm):
    """Set up an account with its meter, enrollments and monthly periods."""

    title = "Set up an account"
    intro = "The account, its meter, its enrollments and its billing periods, in one change."
    event = "account.set_up"
    headings = {"account": "Account", "meter": "Metering and billing"}

    meter = cell(
        METERS,
        "meter",
        label="Load meter",
        required=False,
        help_text="None is needed where periods will carry billing figures.",
    )
    first_day = day_field("First day", "Of the enrollments and the first period.", required=False)
    months = WholeNumberField(0, MOST_PERIODS, default=0, initial=12, label="Monthly periods")
    rules = CellsField(
        ENROLLMENTS.column["rule"],
        label="Enroll in",
        help_text="An enrollment's terms, such as its statement group, are on its own record.",
        required=False,
    )

    def table_fields(self) -> dict[str, forms.Field]:
        number = cell(ACCOUNTS, "account", label="Account number")
        return {"account": number, **{name: cell(ACCOUNTS, name) for name in _DETAILS}}

    def plan(self, base: Snapshot) -> list[Edit]:
        more = {name: self.cleaned_data[name] for name in ("first_day", "meter", "rules", "months")}
        return accounts.set_up(base, self.cells("account", *_DETAILS), **more)


class ChangeDetails(ActionForm):
    """Change an account's details from a day.

    Those that are left out stay. Each change holds until a later row has a value of its own.
    """

    title = "Change details from a day"
    intro = (
        "These are today's details. Type over those that change, such as the customer's name. "
        "Earlier days keep the details they had."
    )
    event = "account.changed"
    merges = True
    subject = ("account",)

    def table_fields(self) -> dict[str, forms.Field]:
        details = {name: cell(ACCOUNTS, name, required=False) for name in _DETAILS}
        return {"account": cell(ACCOUNTS, "account"), "first_day": day_field("From"), **details}

    def prepare(self) -> None:
        account = account_or_404(self.given("account"))
        current = self.today_of(ACCOUNTS, self.now.rows(ACCOUNTS, "account", account.ref))
        self.initial = {**current, "account": account.number, "first_day": ""}
        for name in _DETAILS:
            self.fields[name].required = ACCOUNTS.column[name].needs_value

    def plan(self, base: Snapshot) -> list[Edit]:
        changes = self.altered(*_DETAILS)
        return accounts.change_from_day(
            base, self.given("account"), self.given("first_day"), changes
        )


class Renumber(ActionForm):
    """Renumber an account."""

    title = "Renumber an account"
    intro = "Its history and results stay with it, and either number will find it."
    event = "account.renumbered"
    subject = ("account",)

    account = cell(ACCOUNTS, "account")
    number = cell(ACCOUNTS, "account", label="New number", example="7007")

    def prepare(self) -> None:
        account_or_404(self.given("account"))

    def plan(self, base: Snapshot) -> list[Edit]:
        return accounts.renumber(base, self.given("account"), self.cleaned_data["number"])


class Enroll(ActionForm):
    """Enroll an account in a rule."""

    title = "Enroll an account"
    intro = "Each ended period that the enrollment touches is then computed under the rule."
    event = "account.enrolled"
    tab = "enrollments"

    def table_fields(self) -> dict[str, forms.Field]:
        return {column.name: CellField(column) for column in ENROLLMENTS.columns}

    def plan(self, base: Snapshot) -> list[Edit]:
        return accounts.enroll(base, self.cells(*ENROLLMENTS.column))


class ExchangeMeter(ActionForm):
    """Exchange a meter.

    The old meter's service ends as the new one's starts, in the same role. The new one has the
    old one's adjustment and installer unless they are given.
    """

    title = "Exchange a meter"
    intro = "The old meter's service ends as the new one's starts, in the same role."
    event = "meter.exchanged"
    merges = True
    subject = ("meter",)

    meter = cell(METERS, "meter", label="Old meter")
    new_meter = cell(METERS, "meter", label="New meter", example="M-008")
    moment = cell(
        METERS,
        "first_day",
        label="Exchanged at",
        required=True,
        help_text="New York time, as 2025-10-14 10:40. A day alone means its start.",
    )
    adjustment = cell(METERS, "adjustment")
    installed_by = cell(METERS, "installed_by")

    def prepare(self) -> None:
        services = self.now.rows(METERS, "meter", self.given("meter"))
        if not services:
            raise Http404(f"There is no meter {self.given('meter')}.")
        current = self.today_of(METERS, services)
        self.title = f"Exchange meter {current['meter']}"
        self.initial = {
            **current,
            "account": numbers_of(self.now).current(current.get("account", "")),
        }

    def plan(self, base: Snapshot) -> list[Edit]:
        moment, new_meter = self.cells("moment", "new_meter").values()
        terms = self.cells("adjustment", "installed_by")
        return meters.exchange(base, self.given("meter"), moment, new_meter, terms)

    def back(self) -> str:
        if self.given("account"):
            return links.to_account(self.given("account"), "meters")
        return links.to("meter", meter=self.given("meter"))
