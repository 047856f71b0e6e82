"""An approval can be taken back until something relies on it."""

import re
from io import StringIO

import pytest
from django.core.management import call_command
from django.urls import reverse

from billing.evidence.verification import verify
from billing.models import Decision, State
from billing.queries.results import KnownResults, Selection
from leafkit.errors import Refused
from tariffs.rules import rule_title
from tests.api.client import Api, token_of
from tests.billing.followers import FeedFollower
from tests.promises.kit import approved, export, move_the_read_date, periods, refusal, revoke, waive
from tests.web.reading import last_event, words


def feed():
    """From its start. It gives a figure only to a client that asks while that is in no doubt."""
    api, follower = Api(token_of("viewer")), FeedFollower()
    page = api.get("feed/")
    follower.take(page)
    follower.assert_holds(api.all("results/", of_record="true"))
    return [(entry["kind"], entry["result"]["version"]) for entry in page["results"]]


def test_a_first_approval_is_reversed_and_can_be_given_again(site):
    [first] = approved(site, "03-01,03-31,4000")
    before = last_event().at
    assert revoke(site, first).done
    after = last_event().at
    assert (site.state(first), site.results(of_record=True), export()) == (State.PENDING, [], [])
    site.review(first)
    assert export() == [("result", "03-01", "1000.000")]
    assert feed() == [("bill", 1), ("reversal", 1), ("bill", 1)]
    for moment, state in ((before, "approved"), (after, "pending")):
        then = KnownResults(moment)
        assert list(then.select(Selection(state=state))) == [first]
        assert then.states([first]) == {first.id: state}
        assert then.select(Selection(of_record=True)).exists() == (state == "approved")
    assert verify().faults == []


def test_a_rebill_goes_back_to_the_earlier_figures(site):
    [first] = approved(site, "03-01,03-31,4000")
    export()
    feed()
    periods(site, "03-01,03-31,8000")
    site.approve_all()
    assert "has replaced it" in refusal(revoke(site, first))
    revoke(site, site.result())
    assert (site.result(of_record=True), site.state(site.result())) == (first, State.PENDING)
    assert feed() == [("bill", 1), ("rebill", 2), ("rebill", 1)]
    waive(site, site.result())
    assert export() == []


def test_an_approval_that_a_bill_file_holds_stays_even_where_it_was_kept(site):
    approved(site, "03-01,03-31,4000")
    export()
    periods(site, "03-01,03-31,4000.0001")
    assert "Bill file 1 holds" in refusal(revoke(site, site.result()))


def test_a_kept_approval_and_a_waiver_fall_with_it(site):
    [first] = approved(site, "03-01,03-31,4000")
    periods(site, "03-01,03-31,4000.0001")
    periods(site, "03-01,03-31,4004")
    waive(site, site.result())
    revoke(site, first)
    assert (site.results(of_record=True), site.state(site.result())) == ([], State.PENDING)
    assert verify().faults == []


def test_a_rejected_void_has_nothing_left_to_reverse(site):
    [first] = approved(site, "03-01,03-31,4000")
    periods(site, "03-01")
    site.review(void := site.result(with_voids=True), decision=Decision.REJECTED)
    revoke(site, first)
    assert (site.state(void), export(), verify().faults) == (State.VOID, [], [])


def test_tied_periods_go_back_together(site):
    before = approved(site, "03-01,03-15,1500", "03-16,03-31,1600")
    export()
    feed()
    redrawn = move_the_read_date(site)
    site.review(*redrawn)
    assert len(revoke(site, redrawn[0]).done) == 3
    assert (site.results(of_record=True), export()) == (before, [])
    assert {site.state(result) for result in redrawn} == {State.PENDING}
    assert [kind for kind, _ in feed()[-3:]] == ["reversal", "rebill", "bill"]


def test_a_tied_period_that_was_approved_again_is_revoked_first(site):
    approved(site, "03-01,03-15,1500", "03-16,03-31,1600")
    redrawn = move_the_read_date(site)
    site.review(*redrawn)
    periods(site, "03-14,03-31,2000")
    [again] = site.approve_all().done
    assert f"Revoke result {again.result_id} first" in refusal(revoke(site, redrawn[0]))


def test_an_approved_result_that_builds_on_it_goes_first_or_with_it(sample):
    sample.approve_all()
    recharge, charge = (
        sample.result(rule=rule, account="000520", month="2025-04")
        for rule in ("recharge-ny", "market-price-charge")
    )
    statement = sample.result(rule="market-price-statement", month="2025-04")
    named = f"result {charge.id} ({rule_title(charge.rule)}, Apr 1, 2025 to Apr 30, 2025)"
    assert named in refusal(revoke(sample, recharge))
    assert "builds on" in refusal(revoke(sample, statement))
    assert len(revoke(sample, recharge, charge).done) == 2


def test_each_door_revokes_with_a_reason(site, client_as):
    one, two, three = approved(site, "03-01,03-31,4", "04-01,04-30,4", "05-01,05-31,4")
    client = client_as("reviewer")
    with pytest.raises(Refused, match="reason"):
        site.review(one, decision="revoked", comment="")
    assert "Revoke the approval" in words(client.get(f"/results/{one.id}/"))
    sent = {"decision": "revoked", "comment": "Wrong account"}
    page = words(client.post(f"/results/{one.id}/review/", sent, follow=True))
    assert "Revoked by reviewer" in page
    assert "No version yet" in page
    Api(token_of("reviewer")).post("reviews/", sent | {"results": [two.id]})
    terms = ["--user=reviewer", "--reason=Wrong account"]
    call_command("review", "revoke", str(three.id), *terms, stderr=StringIO())
    assert site.results(of_record=True) == []


def test_a_page_left_open_revokes_no_approval_that_was_given_since(site, client_as):
    [result] = approved(site, "03-01,03-31,4000")
    admin, address = client_as("admin"), f"/results/{result.id}/"

    def opened():
        [seen] = re.findall(r'name="seen" value="(\d+)"', admin.get(address).text)
        return {"decision": "revoked", "comment": "In error", "seen": seen}

    typed, decide = opened(), reverse("decide", args=[result.id])
    revoke(site, result)
    site.review(result)
    page = words(admin.post(decide, typed, follow=True))
    assert "Since you looked, reviewer has approved it." in page
    assert site.state(result) == State.APPROVED
    admin.post(decide, opened())
    assert site.state(result) != State.APPROVED
