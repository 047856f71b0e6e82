"""With no settings, nothing doubtful leaves the site, and whatever stays back is on the list."""

from datetime import date

import pytest
from django.core.management import call_command
from django.utils import timezone

from audit import log
from audit.actors import SYSTEM
from audit.log import keys
from billing.computing import planning
from billing.handoff import bill_files, letters, settlement
from billing.models import BillFile, Decision
from billing.review import by_policy, holds, limits, reviews
from billing.review.policies import set_policies
from billing.worklist.listing import open_items
from imports.operations import save
from imports.staging import Edit
from leafkit.book import ALLOCATIONS, STATEMENTS
from leafkit.errors import Refused
from leafkit.spans import months_before
from tests.api.client import Api, token_of
from tests.billing.followers import FeedFollower
from tests.promises.kit import approved, export, periods, revoke, waive
from tests.support import ADMIN, ANALYST, REVIEWER, VIEWER
from tests.web.reading import words

MARCH, APRIL = "03-01,03-31,4000", "04-01,04-30,4000"


def listed(kind):
    return [row.message for item in open_items() if item.kind == kind for row in item.rows]


@pytest.fixture
def take(db):
    """Gives the feed's next entries, to a client that checks each."""
    api, follower = Api(token_of("viewer")), FeedFollower()

    def take():
        follower.take(page := api.get("feed/", after=follower.cursor))
        assert not any(entry["doubt"] for entry in page["results"])
        return [
            (entry["kind"], entry["result"]["first_day"][5:], change["change"])
            for entry in page["results"]
            for change in entry["changes"]
            if change["name"] == "nypa_kwh"
        ]

    return take


def test_the_feed_withholds_a_doubted_figure_and_gives_it_when_it_clears(site, take):
    approved(site, MARCH, APRIL)
    periods(site, "03-01,03-31,4400")
    assert take() == [("bill", "04-01", "1000.000")]
    waive(site, site.result(month="2025-03"))
    assert (take(), take()) == ([("bill", "03-01", "1000.000")], [])


def test_the_feed_never_gives_a_withheld_figure_that_was_replaced(site, take):
    approved(site, MARCH)
    periods(site, "03-01,03-31,4400", run=False)
    assert take() == []
    site.run()
    site.approve_all()
    assert take() == [("bill", "03-01", "1100.000")]


def test_a_hold_keeps_back_what_is_approved_and_unsent(site, take):
    approved(site, MARCH)
    holds.hold(ANALYST, "007", reason="Disputed")
    assert (export(), take()) == ([], [])
    assert [entry.doubt for entry in settlement.settlement("2025-03").entries] == ["held"]
    holds.lift(ANALYST, "007", reason="Settled")
    assert (export(), take()) == (
        [("result", "03-01", "1000.000")],
        [("bill", "03-01", "1000.000")],
    )


def test_no_letter_tells_of_a_rebill_that_is_held(site):
    approved(site, MARCH)
    export()
    periods(site, "03-01,03-31,4400")
    site.approve_all()
    holds.hold(ANALYST, "007", reason="Disputed")
    with pytest.raises(Refused, match="on hold"):
        letters.issue(ANALYST, letters.Wanted("007"))


def test_no_bill_file_follows_one_that_is_undelivered(site, capsys):
    approved(site, MARCH)
    first = bill_files.issue(ANALYST)
    periods(site, "03-01,03-31,400")
    site.approve_all()
    bill_files.download(VIEWER, first)
    with pytest.raises(SystemExit, match="1"):
        call_command("export")
    assert "Bill file 1 is issued and undelivered" in capsys.readouterr().err
    Api(token_of("analyst")).post("bill-files/", {}, 422)
    assert (BillFile.objects.count(), len(listed("undelivered"))) == (1, 1)
    bill_files.download(ANALYST, first)
    assert export() == [("reversal", "03-01", "-1000.000"), ("result", "03-01", "100.000")]
    assert listed("undelivered") == []


def test_a_bill_file_is_not_delivered_without_its_checkpoint(site, tmp_path, capsys):
    approved(site, MARCH)
    log.public_key()
    keys.key_file().write_text("damaged")
    with pytest.raises(SystemExit, match="1"):
        call_command("export", "--output", path := tmp_path / "bills.csv")
    assert "for want of its checkpoint" in capsys.readouterr().err
    assert (path.exists(), bill_files.undelivered()) == (False, [1])


@pytest.mark.parametrize(
    ("today", "kwh", "is_stopped"),
    [
        (date(2026, 3, 1), 4400, False),
        (date(2026, 3, 2), 4400, True),
        (date(2030, 1, 1), 400, False),
    ],
)
def test_back_bills_have_twelve_months_and_refunds_no_limit(
    site, monkeypatch, today, kwh, is_stopped
):
    monkeypatch.setattr(limits, "today", lambda: today)
    approved(site, MARCH)
    periods(site, f"03-01,03-31,{kwh}")
    assert ("backbill_months" in str(site.approve_all().refused)) == is_stopped
    ids = [site.result().id]
    beyond = reviews.review(REVIEWER, ids, Decision.APPROVED, "Bypassed", beyond_limit=True)
    assert bool(beyond.done) == is_stopped


def test_a_waiting_back_bill_shows_its_deadline(site, client_as):
    approved(site, MARCH, APRIL)
    periods(site, "03-01,03-31,4400", "04-01,04-30,400")
    [message] = listed("back-bill")
    due = months_before(timezone.localdate(), -6)
    assert f"deadline is {due:%b} {due.day}, {due.year}, six months" in message
    client = client_as("reviewer")
    for page in ("/review/", f"/results/{site.result(month='2025-03').id}/"):
        assert message.partition("deadline")[2] in words(client.get(page)), page


def test_a_revocation_is_shown_and_no_policy_overrules_it(site, client_as):
    approved(site, MARCH, APRIL)
    set_policies(ADMIN, {"approve_within": "10"})
    revoke(site, site.result(month="2025-04"))
    assert listed("revoked") == ["Revoked by reviewer: Wrong account"]
    client = client_as("reviewer")
    for page in ("/review/", "/close/?month=2025-04", "/todo/"):
        assert "Wrong account" in words(client.get(page)), page
    for kwh in (4001, 4000):
        periods(site, f"04-01,04-30,{kwh}")
        assert list(by_policy.approve(SYSTEM).left.values()) == [by_policy.Left.TURNED_DOWN]


def test_days_that_the_last_read_date_gives_up_are_named(site, client_as):
    approved(site, MARCH)
    said = "Account 007 is left with 6 days in no billing period"
    move = {"account": "007", "period": "2025-03-01", "last_day": "2025-03-25", "treatment": "keep"}
    api = Api(token_of("analyst"))
    assert said in api.post("actions/move-read-date/preview/", move)["unbilled"][0]
    periods(site, "03-01,03-25,4000")
    assert said in listed("no-period")[0]
    assert said in words(client_as("reviewer").get("/review/"))
    periods(site, "03-26,03-31,600")
    assert listed("no-period") == []


def test_a_month_is_closed_only_once_it_has_ended(site, client_as, monkeypatch):
    approved(site, "03-01,03-15,4000")
    site.load(enrollments="account,rule,first_day,last_day\n007,recharge-ny,2025-01-01,2025-03-15")
    save(
        ANALYST,
        [
            Edit(
                ALLOCATIONS,
                {"allocation": "R1", "first_day": "2025-01-01", "last_day": "2025-03-15"},
            )
        ],
    )
    site.run()
    client = client_as("viewer")
    for today, is_closed in ((date(2025, 3, 31), False), (date(2025, 4, 1), True)):
        monkeypatch.setattr(planning, "today", lambda today=today: today)
        page = words(client.get("/close/?month=2025-03")).lower()
        assert ("close of march 2025 closed" in page) == is_closed


def test_charges_that_a_filing_makes_stale_are_listed_with_a_run_button(sample, client_as):
    sample.approve_all()
    export()
    save(ANALYST, [Edit(STATEMENTS, {"month": "2025-04", "total_cost": "1000"})])
    sample.run()
    assert listed("stale") == []
    sample.approve_all()
    client = client_as("analyst")
    assert len(listed("stale")) == len(sample.results(state="stale")) > 0
    assert "Out of date" in words(client.get("/today/"))
    assert "Run now" in client.get("/close/lists/to-run/").text
