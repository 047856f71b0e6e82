"""Checks passwords. Each try is an event, and failures are counted from the log itself."""

from datetime import timedelta

from django.contrib import auth
from django.utils import timezone

from audit import ledger, users
from audit.actors import Actor
from audit.models import Event, User
from leafkit.errors import Refused

WINDOW = timedelta(minutes=15)
FAILURES_BY_NAME = 5
FAILURES_BY_ADDRESS = 50
_FAILURES = ("login.failed", "login.refused")
# No user can have this name.
STRANGER = Actor("(not logged in)", "", "page")


class LockedOut(Refused):
    """Too many tries have failed. This one leaves no event, so guessing cannot fill the log."""


class Disabled(Refused):
    """The password is right, and its user may not log in."""


def authenticate(name: str, password: str, address: str) -> User | None:
    """The user whose password this is. A failure is recorded, and counts towards the limits."""
    marks = _marks(name, address)
    if _must_wait(marks):
        raise LockedOut("Too many wrong passwords. Wait 15 minutes, or ask an admin for a new one.")
    user = User.objects.filter(username=name).first()
    # Where its password is turned off, a right one is answered as a wrong one is.
    is_off = user and users.password_objection(user)
    if (known_user := auth.authenticate(username=name, password=password)) and not is_off:
        return known_user
    if user and not is_off and not user.is_active and user.check_password(password):
        ledger.record(STRANGER, "login.refused", f"{name} is disabled, and was not let in", **marks)
        raise Disabled("This login is disabled. Ask an admin to enable it.")
    wrong = f"Wrong password for {name if user else 'an unknown name'}"
    summary = f"Password tried for {name}, whose is off" if is_off else wrong
    ledger.record(STRANGER, "login.failed", summary, **marks)
    return None


def record_login(actor: Actor, address: str, *, by_provider: bool = False) -> None:
    summary = f"{actor.name} logged in{' through the provider' if by_provider else ''}"
    ledger.record(actor, "login.succeeded", summary, **_marks(actor.name, address))


def _marks(name: str, address: str) -> dict[str, str]:
    return {"tried": users.mark_of(name), "address": address}


def _must_wait(marks: dict[str, str]) -> bool:
    by_name = by_address = 0
    recent = Event.objects.filter(
        at__gt=timezone.now() - WINDOW,
        action__in=[*_FAILURES, "login.succeeded", users.PASSWORD_CHANGED],
    )
    for event in recent.order_by("seq"):
        failed = event.action in _FAILURES
        by_address += failed and event.detail.get("address") == marks["address"]
        if event.detail.get("tried") == marks["tried"]:
            by_name = by_name + 1 if failed else 0
    return by_name >= FAILURES_BY_NAME or by_address >= FAILURES_BY_ADDRESS
