"""A hold stops an account's approvals until it is lifted."""

import pytest
from django.core.management import call_command

from audit.models import Event
from billing.evidence.verification import verify
from billing.models import Decision
from billing.review import holds
from leafkit.errors import Forbidden, Refused
from tests.api.client import Api, token_of
from tests.support import ANALYST, REVIEWER, VIEWER
from tests.web.cases import accounts
from tests.web.reading import words


@pytest.fixture
def two(site):
    site.load(**accounts(["007", "008"], "2025-03-01,2025-03-31,72000,400"))
    site.run()
    return site


def test_a_hold_stops_one_accounts_approvals_under_any_of_its_numbers(two):
    call_command("hold", "007", reason="March is disputed")
    two.load(accounts="account,customer,utility,service_class,formerly\n9,Made up,chge,SC 3,007")
    reviewed = two.approve_all()
    [(refused, why)] = reviewed.refused.items()
    assert (refused, len(reviewed.done)) == (two.result(account="9").id, 1)
    assert "March is disputed" in why
    assert two.review(two.result(account="9"), decision=Decision.REJECTED).done
    call_command("hold", "9", lift=True, reason="Settled")
    assert two.review(two.result(account="9")).done
    logged = Event.objects.filter(action__startswith="hold.").order_by("seq")
    assert [(event.action, event.reason) for event in logged] == [
        ("hold.placed", "March is disputed"),
        ("hold.lifted", "Settled"),
    ]
    assert verify().faults == []


def test_what_a_hold_needs(two):
    with pytest.raises(Forbidden):
        holds.hold(VIEWER, "007", reason="Disputed")
    holds.hold(REVIEWER, "007", reason="Disputed")
    for change, account, reason, said in [
        (holds.hold, "008", " ", "needs a reason"),
        (holds.hold, "7", "Disputed", "not on file"),
        (holds.hold, "007", "Again", "on hold already"),
        (holds.lift, "008", "Settled", "not on hold"),
    ]:
        with pytest.raises(Refused, match=said):
            change(ANALYST, account, reason=reason)
    assert {ref: event.reason for ref, event in holds.held().items()} == {"007": "Disputed"}


def test_pages_place_show_and_lift_a_hold(two, client_as):
    client = client_as("reviewer")
    client.post("/holds/", {"account": "007", "reason": "March is disputed"})
    result = two.result(account="007")
    for page in ("/holds/", "/review/", f"/results/{result.id}/", "/accounts/view/?account=007"):
        assert "March is disputed" in words(client.get(page)), page
    client.post("/holds/", {"lift": "007", "reason": "Settled"})
    assert "disputed" not in words(client.get("/review/"))


def test_the_api_places_lists_and_lifts_a_hold(two):
    api = Api(token_of("analyst"))
    placed = api.post("holds/", {"account": "007", "reason": "Disputed"})
    assert api.get("holds/")["results"] == [placed]
    assert (placed["account"], placed["actor"], placed["reason"]) == ("007", "analyst", "Disputed")
    api.post("holds/lift/", {"account": "007", "reason": "Settled"})
    assert api.get("holds/")["results"] == []
