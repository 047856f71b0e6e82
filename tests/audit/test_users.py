from datetime import timedelta

import pytest
from django.utils import timezone

from audit import ledger, users
from audit.actors import SYSTEM
from audit.models import Event, Token
from leafkit.errors import Forbidden, Refused
from tests.support import ADMIN, ANALYST, PASSWORD

pytestmark = pytest.mark.django_db


def test_only_admins_manage_users_and_each_change_is_an_event():
    with pytest.raises(Forbidden):
        users.add_user(ANALYST, "clerk", "admin", PASSWORD)
    users.add_user(ADMIN, "clerk", "viewer", PASSWORD)
    users.change_user(ADMIN, "clerk", role="analyst", reason="New duties")
    event = Event.objects.latest("seq")
    assert (event.actor, event.reason) == ("admin", "New duties")
    assert (event.detail["before"]["role"], event.detail["after"]["role"]) == ("viewer", "analyst")


@pytest.mark.parametrize("name", ["System", "CLERK", "two words"])
def test_a_name_that_would_blur_the_trail_is_refused(name):
    users.add_user(SYSTEM, "clerk", "viewer", PASSWORD)
    with pytest.raises(Refused):
        users.add_user(SYSTEM, name, "viewer", PASSWORD)


def test_a_token_is_stored_hashed_and_ends_with_its_time_its_revocation_or_its_user():
    users.add_user(SYSTEM, "clerk", "viewer", PASSWORD)
    expired = users.add_token(SYSTEM, "clerk", expires_at=timezone.now() + timedelta(hours=1))
    Token.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    revoked, live = users.add_token(SYSTEM, "clerk"), users.add_token(SYSTEM, "clerk")
    users.revoke_token(SYSTEM, revoked)
    assert [bool(users.live_token(secret)) for secret in (expired, revoked, live)] == [
        False,
        False,
        True,
    ]
    assert live not in str([*Token.objects.values(), *Event.objects.values()])
    users.change_user(SYSTEM, "clerk", active=False)
    assert users.live_token(live) is None


def test_events_are_stamped_in_order_even_if_the_clock_goes_back(monkeypatch):
    first = ledger.record(SYSTEM, "export.results", "First")
    monkeypatch.setattr(timezone, "now", lambda: first.at - timedelta(hours=1))
    second = ledger.record(SYSTEM, "export.results", "Second")
    assert (second.at > first.at, second.previous) == (True, first.hash)
    assert ledger.seq_at(first.at) == first.seq
