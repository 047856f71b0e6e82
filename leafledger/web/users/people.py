"""Users, their passwords, and the single-person setting."""

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from audit.actors import Permission
from audit.models import User
from billing.parties.days import suspended_access
from imports.operations import SINGLE_PERSON, set_single_person, setting
from leafkit.errors import Refused
from leafledger.common import text
from leafledger.common.access import actor_of, requires
from leafledger.forms.users import NewUserForm, UserForm, own_password_form
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import Listing, Table, TimeColumn


class UserTable(Table):
    username = tables.Column("User", linkify=("user", [tables.A("id")]))
    role = tables.Column()
    is_active = tables.Column("State")
    last_login = TimeColumn(default="Never")
    party = tables.Column(default="")
    identity = tables.Column("Provider", default="")

    def render_identity(self) -> str:
        return "Linked"

    def render_is_active(self, value: bool) -> str:
        return text.badge("active" if value else "disabled")


@sensitive_post_parameters()
@requires(Permission.MANAGE)
def user_list(request: HttpRequest) -> HttpResponseBase:
    form = NewUserForm.of(request)
    if form.is_valid():
        with form.refusals():
            added = form.save(actor_of(request))
            messages.success(request, f"{added.username} is added as {added.role}.")
            return redirect("users")
    context = {
        "form": form,
        "list": Listing(request, "users", UserTable, User.objects.all()),
        "suspended": list(suspended_access()),
        "single_person": bool(setting(SINGLE_PERSON)),
    }
    return respond(request, "people/users.html", context)


@sensitive_post_parameters()
@requires(Permission.MANAGE)
def user(request: HttpRequest, number: int) -> HttpResponse:
    login = get_object_or_404(User, id=number)
    form = UserForm(request, login)
    if form.is_valid():
        with form.refusals():
            form.save(actor_of(request))
            messages.success(request, f"{login.username} is saved.")
            return redirect("users")
    return render(request, "people/user.html", {"form": form, "title": login.username})


@sensitive_post_parameters()
@requires(Permission.READ)
def password(request: HttpRequest) -> HttpResponse:
    form = own_password_form(request)
    if form.changed_password(request):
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
