"""Users, their passwords, and the single-person setting."""

from typing import cast

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from audit import logins, users
from audit.actors import ROLES, Permission
from audit.models import User
from imports.operations import SINGLE_PERSON, set_single_person, setting
from leafkit.errors import Refused
from leafledger.common import text
from leafledger.common.access import actor_of, address_of, requires
from leafledger.common.forms import Form
from leafledger.common.user_forms import OpenedUserForm
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import Listing, Table, TimeColumn


def _new_password(
    label: str, help_text: str = "At least 8 characters.", required: bool = True
) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(
        label=label, strip=False, widget=widget, help_text=help_text, required=required
    )


def _role() -> forms.ChoiceField:
    return forms.ChoiceField(
        choices=[(role, role.capitalize()) for role in ROLES],
        help_text="Viewers read. Analysts edit and run. Reviewers approve. Admins do all of it.",
    )


class NewUserForm(Form):
    username = forms.CharField(label="User name", max_length=150)
    role = _role()
    password = _new_password(
        "Password", "Leave it blank for a system that only holds tokens.", required=False
    )


class UserForm(OpenedUserForm):
    role = _role()
    password = _new_password("New password", "Leave it blank to keep the old one.", required=False)
    reason = forms.CharField(required=False, help_text="Kept in the audit log.")
    active = forms.BooleanField(label="May log in and use tokens", required=False)


class PasswordForm(Form):
    current = forms.CharField(
        label="Current password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
    password = _new_password("New password")
    again = _new_password("New password again", "")


class UserTable(Table):
    username = tables.Column("User", linkify=("user", [tables.A("id")]))
    role = tables.Column()
    is_active = tables.Column("State")
    last_login = TimeColumn(default="Never")

    def render_is_active(self, value: bool) -> str:
        return text.badge("active" if value else "disabled")


@sensitive_post_parameters()
@requires(Permission.MANAGE)
def user_list(request: HttpRequest) -> HttpResponseBase:
    form = NewUserForm.of(request)
    if form.is_valid():
        name, role, secret = (form.cleaned_data[n] for n in ("username", "role", "password"))
        with form.refusals():
            users.add_user(actor_of(request), name, role, secret or None)
            messages.success(request, f"{name} is added as {role}.")
            return redirect("users")
    context = {
        "form": form,
        "list": Listing(request, "users", UserTable, User.objects.all()),
        "single_person": bool(setting(SINGLE_PERSON)),
    }
    return respond(request, "people/users.html", context)


@sensitive_post_parameters()
@requires(Permission.MANAGE)
def user(request: HttpRequest, number: int) -> HttpResponse:
    found, actor = get_object_or_404(User, id=number), actor_of(request)
    held = {"role": found.role, "active": found.is_active, "seen": users.standing_of(found)}
    form = UserForm.of(request, initial=held)
    if form.is_valid():
        given = dict(form.cleaned_data)
        secret = given.pop("password")
        with form.refusals(), transaction.atomic():
            users.change_user(actor, found.username, **given)
            if secret:
                _set_password(request, found.username, secret, given["reason"])
            messages.success(request, f"{found.username} is saved.")
            return redirect("users")
    return render(request, "people/user.html", {"form": form, "title": found.username})


def _set_password(request: HttpRequest, name: str, secret: str, reason: str = "") -> None:
    changed = users.set_password(actor_of(request), name, secret, reason=reason)
    if changed == request.user:
        update_session_auth_hash(request, changed)


def _password_fault(request: HttpRequest, name: str, secret: str) -> str:
    """The limit on logins holds here too, or an open session could guess the password."""
    try:
        known = logins.authenticate(name, secret, address_of(request))
    except logins.LockedOut as locked:
        return str(locked)
    return "" if known else "That is not your password."


@sensitive_post_parameters()
@requires(Permission.READ)
def password(request: HttpRequest) -> HttpResponse:
    form, own = PasswordForm.of(request), cast(User, request.user)
    if form.is_valid():
        given = form.cleaned_data
        if fault := _password_fault(request, own.username, given["current"]):
            form.add_error("current", fault)
        elif given["password"] != given["again"]:
            form.add_error("again", "The two new passwords differ.")
        else:
            with form.refusals():
                _set_password(request, own.username, given["password"])
                messages.success(request, "Your password is changed.")
                return redirect("home")
    return render(request, "people/password.html", {"form": form, "title": "Change password"})


@requires(Permission.MANAGE)
@require_POST
def single_person(request: HttpRequest) -> HttpResponse:
    if request.POST.get("single_person") not in ("on", "off"):
        raise Refused("Single-person use is either on or off.")
    on = request.POST["single_person"] == "on"
    set_single_person(actor_of(request), on, reason=request.POST.get("reason", ""))
    messages.success(request, f"Single-person use is {'on' if on else 'off'}.")
    return redirect("users")
