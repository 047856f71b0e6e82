"""Logging in and out. Each is an event, and failures are counted from the log itself."""

from datetime import timedelta

from django import forms
from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST

from audit import ledger
from audit.actors import Actor
from audit.models import Event, User
from leafledger.common.forms import Form
from leafledger.web.parts.access import actor_of, go_back

WINDOW = timedelta(minutes=15)
WAIT = "Too many wrong passwords. Wait 15 minutes, then try again."
FAILURES_BY_NAME = 5
FAILURES_BY_ADDRESS = 50
# No user can have this name.
_STRANGER = Actor("(not logged in)", "", "page")


class LoginForm(Form):
    username = forms.CharField(
        label="User name",
        max_length=150,
        widget=forms.TextInput({"autofocus": True, "autocomplete": "username"}),
    )
    password = forms.CharField(
        strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )


@sensitive_post_parameters("password")
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def login(request: HttpRequest) -> HttpResponse:
    form, status = LoginForm.of(request), 200
    if form.is_valid():
        name = form.cleaned_data["username"]
        if must_wait(request, name):
            form.add_error(None, WAIT)
            status = 429
        elif user := auth.authenticate(request, **form.cleaned_data):
            auth.login(request, user)
            summary = f"{name} logged in"
            ledger.record(actor_of(request), "login.succeeded", summary, **_marks(request, name))
            return go_back(request)
        else:
            record_failure(request, name)
            form.add_error(None, "The user name or the password is wrong.")
    context = {
        "form": form,
        "next": request.POST.get("next") or request.GET.get("next", ""),
        "has_users": User.objects.exists(),
    }
    return render(request, "people/login.html", context, status=status)


@require_POST
def logout(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        actor = actor_of(request)
        ledger.record(actor, "login.ended", f"{actor.name} logged out")
    auth.logout(request)
    return redirect("login")


def _marks(request: HttpRequest, name: str) -> dict[str, str]:
    # Keyed, because what was typed as a name is sometimes a password.
    tried = salted_hmac("login", name, algorithm="sha256").hexdigest()[:16]
    return {"tried": tried, "address": request.META.get("REMOTE_ADDR", "")}


def record_failure(request: HttpRequest, name: str) -> None:
    known = name if User.objects.filter(username=name).exists() else "an unknown name"
    ledger.record(_STRANGER, "login.failed", f"Wrong password for {known}", **_marks(request, name))


def must_wait(request: HttpRequest, name: str) -> bool:
    """A try that must wait leaves no event, so guessing cannot fill the log."""
    marks, by_name, by_address = _marks(request, name), 0, 0
    recent = Event.objects.filter(
        at__gt=timezone.now() - WINDOW, action__in=["login.failed", "login.succeeded"]
    )
    for event in recent.order_by("seq"):
        failed = event.action == "login.failed"
        by_address += failed and event.detail.get("address") == marks["address"]
        if event.detail.get("tried") == marks["tried"]:
            by_name = by_name + 1 if failed else 0
    return by_name >= FAILURES_BY_NAME or by_address >= FAILURES_BY_ADDRESS
