"""Users, passwords and tokens, for the pages and the admin."""

from typing import Any, cast

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db import transaction
from django.http import HttpRequest

from audit import logins, users
from audit.actors import ALL_ROLES, Actor
from audit.models import User
from leafkit.errors import Refused
from leafkit.spans import end_of, moment_of
from leafledger.common.access import actor_of, address_of
from leafledger.forms.base import Form, posted
from leafledger.forms.fields import DayField, reason_field


def _role_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        choices=[(role, role.capitalize()) for role in ALL_ROLES],
        help_text="Viewers read. Analysts edit and run. Reviewers approve. Admins do all of it. "
        "A party is an outsider, who has only the portal.",
    )


def _party_field() -> forms.CharField:
    about = "For the role Party: its name in the parties table, which says what it sees."
    return forms.CharField(max_length=200, required=False, help_text=about)


def _password_field(
    label: str,
    help_text: str = "At least 8 characters, and not a common one.",
    required: bool = True,
) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(
        label=label, strip=False, widget=widget, help_text=help_text, required=required
    )


class PasswordForm(Form):
    current = forms.CharField(
        label="Current password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
    password = _password_field("New password")
    again = _password_field("New password again", "")

    def changed_password(self, request: HttpRequest) -> bool:
        """Changes the user's own password, or else gains the errors that say why not."""
        if not self.is_valid():
            return False
        entered, actor = self.cleaned_data, actor_of(request)
        if fault := _password_fault(request, actor.name, entered["current"]):
            self.add_error("current", fault)
        elif entered["password"] != entered["again"]:
            self.add_error("again", "The two new passwords differ.")
        else:
            with self.refusals():
                changed = users.set_password(actor, actor.name, entered["password"])
                update_session_auth_hash(request, changed)
                messages.success(request, "Your password is changed.")
        return not self.errors


def own_password_form(request: HttpRequest) -> PasswordForm:
    if objection := users.password_objection(cast(User, request.user)):
        raise Refused(objection)
    return PasswordForm.of(request)


def _password_fault(request: HttpRequest, name: str, secret: str) -> str:
    """The limit on logins holds here too, or an open session could guess the password."""
    try:
        known = logins.authenticate(name, secret, address_of(request))
    except logins.LockedOut as locked:
        return str(locked)
    return "" if known else "That is not your password."


class NewUserForm(Form):
    username = forms.CharField(label="User name", max_length=150)
    role = _role_field()
    party = _party_field()
    password = _password_field(
        "Password", "Leave it blank for a system that only holds tokens.", required=False
    )
    reason = reason_field(required=False)

    def save(self, actor: Actor) -> User:
        entered = dict(self.cleaned_data)
        name, password = entered.pop("username"), entered.pop("password")
        return users.add_user(actor, name, password=password or None, **entered)


class UserForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    role = _role_field()
    party = _party_field()
    password = _password_field(
        "New password",
        "Leave it blank to keep the old one. A reset ends the user's sessions and tokens, and "
        "for at least a week they cannot approve your work.",
        required=False,
    )
    reason = reason_field(required=False)
    active = forms.BooleanField(
        label="May log in and use tokens",
        required=False,
        help_text="Turning this off ends the user's sessions and tokens for good.",
    )

    def __init__(self, request: HttpRequest, user: User) -> None:
        on_file = user.audited() | {"seen": users.state_digest(user)}
        super().__init__(posted(request), initial=on_file)
        self.request, self.name = request, user.username

    @transaction.atomic
    def save(self, actor: Actor) -> None:
        entered = dict(self.cleaned_data)
        password = entered.pop("password")
        users.change_user(actor, self.name, **entered)
        if password:
            changed = users.set_password(actor, self.name, password, reason=entered["reason"])
            if self.name == actor.name:
                update_session_auth_hash(self.request, changed)


class _FreshPrefix(forms.CharField):
    def prepare_value(self, value: Any) -> str:
        return users.new_prefix()


class TokenForm(Form):
    # Each showing has a new one, and a reload repeats it. So a reload makes no second token.
    start = _FreshPrefix(widget=forms.HiddenInput, required=False)
    label = forms.CharField(
        max_length=users.LONGEST_LABEL, required=False, help_text="The system that will use it."
    )
    username = forms.CharField(label="User name", max_length=150)
    last_day = DayField(required=False, help_text="It stops working after this day.")
    read_only = forms.BooleanField(label="Read-only", required=False)
    reason = reason_field(required=False)

    def save(self, actor: Actor) -> str:
        """The secret. Show it in this answer alone: a redirect or a message would store it."""
        entered = dict(self.cleaned_data)
        day, name, prefix = map(entered.pop, ("last_day", "username", "start"))
        expires_at = moment_of(end_of(str(day))) if day else None
        return users.add_token(actor, name, expires_at=expires_at, prefix=prefix, **entered)
