from dataclasses import replace
from datetime import date

import pytest

from audit import users
from audit.actors import SYSTEM
from billing.handoff import bill_files
from billing.models import Decision, Review
from billing.reports.todo import Todo
from billing.review import holds
from billing.worklist import listing
from billing.worklist.listing import open_items
from leafkit.errors import Forbidden, Refused
from tariffs.rules import all_rules
from tests.imports.nyiso.server import prices_csv
from tests.support import ANALYST, PASSWORD, RECHARGE, REVIEWER, VIEWER, readings_csv
from tests.web import cases

APRIL_FIRST = date(2025, 4, 1)
LATER = date(2199, 1, 1)
NUMBERS = ("1", "2", "3")


def hourly(site, *, readings_to="2025-03-31", month="03"):
    """Three accounts under hourly supply, and no prices."""

    def table(header, row):
        return "\n".join([header, *(row.format(number) for number in NUMBERS)])

    first = f"2025-{month}-01"
    site.load(
        accounts=table(
            "account,customer,utility,service_class,zone,volts", "{},Made-up,rge,SC 8,B,480"
        ),
        meters=table("meter,account,role", "M{0},{0},load"),
        enrollments=table("account,rule,first_day", "{},hourly-supply,2025-03-01"),
        periods=table("account,first_day,last_day", f"{{}},{first},2025-{month}-31"),
        **{f"m{n}": readings_csv(f"M{n}", first, readings_to, minutes=60) for n in NUMBERS},
    )
    site.run()


def listed(today=APRIL_FIRST):
    """Without the notice that Recharge's revision ships as cancelled."""
    items = (item for item in open_items(today) if item.kind != "cancelled-revision")
    return [(item.kind, item.title, len(item.rows)) for item in items]


def test_one_missing_price_is_one_item_and_closes_by_itself(site):
    site.load(prices=prices_csv("2025-03-01", "2025-03-30").decode())
    hourly(site)
    assert listed() == [("blocked", "Day-ahead prices are missing", 3)]
    rows = list(Todo({"kind": "blocked"}).sheet().rows)
    assert [row[:5] for row in rows] == [
        ("blocked", number, "hourly-supply", "2025-03-01", "2025-03-31") for number in NUMBERS
    ]
    site.load(prices=prices_csv("2025-03-31").decode())
    assert all(row.is_stale for row in open_items(APRIL_FIRST)[0].rows)
    site.run()
    assert listed() == []


def test_a_night_that_never_came_is_one_item_and_its_meters_are_late(site):
    site.load(prices=prices_csv("2025-03").decode())
    hourly(site, readings_to="2025-03-30")
    blocked = ("blocked", "Readings are missing from Mar 31, 2025", 3)
    assert listed() == [blocked]
    assert listed(date(2025, 4, 2)) == [
        blocked,
        ("late-meter", "Readings are late from Mar 31, 2025", 3),
    ]
    site.load(
        meters="meter,account,role,last_day\nM1,1,load,2025-03-30",
        readings=readings_csv("M2", "2025-03-31", minutes=60),
    )
    [late] = [item for item in open_items(date(2025, 4, 2)) if item.kind == "late-meter"]
    assert [(row.subject, str(row.since.astimezone().date())) for row in late.rows] == [
        ("M3", "2025-04-02")
    ]


def test_an_owner_and_notes_last_as_long_as_the_cause(site):
    users.add_user(SYSTEM, "analyst", "analyst", PASSWORD)
    hourly(site)
    item = open_items()[0]
    listing.assign(REVIEWER, item.id, "analyst")
    listing.add_note(ANALYST, item.id, "Asked NYISO")
    site.load(prices=prices_csv("2025-03-01").decode())
    site.run()
    same = listing.find(item.id)
    assert same.rows[0].message != item.rows[0].message
    assert (same.since, same.owner, same.notes[0].text) == (item.since, "analyst", "Asked NYISO")
    assert (listing.needing(ANALYST, [same]), listing.needing(REVIEWER, [same])) == ([same], [])
    site.load(prices=prices_csv("2025-03").decode())
    site.run()
    with pytest.raises(Refused, match="closed"):
        listing.add_note(ANALYST, item.id, "Too late")
    hourly(site, readings_to="2025-05-31", month="05")
    again = listing.find(item.id)
    assert (again.owner, again.notes) == ("", [])


def test_only_those_who_work_the_list_own_and_annotate(site):
    users.add_user(SYSTEM, "viewer", "viewer", PASSWORD)
    hourly(site)
    item = open_items()[0]
    with pytest.raises(Forbidden):
        listing.add_note(VIEWER, item.id, "Hello")
    with pytest.raises(Refused, match="not an active user"):
        listing.assign(ANALYST, item.id, "viewer")


def test_a_result_is_on_the_list_until_it_is_billed(site):
    first = cases.computed(site)
    assert listed() == []
    assert listed(LATER) == [("waiting", "Waiting for review", 1)]
    holds.hold(REVIEWER, "007", reason="Disputed")
    assert listed() == [("waiting", "On hold: 007", 1)]
    holds.lift(REVIEWER, "007", reason="Settled")
    site.review(first, decision=Decision.REJECTED, comment="Too high")
    assert listed() == [("rejected", "Rejected by reviewer: Too high", 1)]
    site.load(periods=cases.MARCH.format(kwh=70000, kw=400))
    site.run()
    site.approve_all()
    assert listed() == [("unsent", "Approved, and in no bill file yet", 1)]
    bill_files.download(ANALYST, bill_files.issue(ANALYST))
    assert listed() == []


def test_a_reversal_that_is_held_back_is_listed_from_the_approval_of_its_void(site):
    site.load(**RECHARGE)
    site.run()
    sent = site.result()
    site.approve_all()
    bill_files.download(ANALYST, bill_files.issue(ANALYST))
    site.load(periods="account,first_day,last_day,kwh,withdrawn\n007,2025-03-01,,,yes")
    site.run()
    site.approve_all()
    voided = Review.objects.latest("id").event.at
    site.load(periods=RECHARGE["periods"])
    site.run()
    [row] = [row for item in open_items() if item.kind == "unsent" for row in item.rows]
    assert (row.result_id, row.since) == (sent.id, voided)
    assert row.message == "Its reversal is held back: its new version waits for review."


def test_a_flagged_result_is_listed_at_once(site):
    spiked = readings_csv("M/1", "2025-03").replace(
        "T12:00:00-04:00,15,1\n", "T12:00:00-04:00,15,900\n", 1
    )
    site.load(**cases.METERED, readings=spiked)
    site.run()
    assert listed() == [
        ("exception", "Spike (007): Meter M/1 has a spike of 3,600 kW at 2025-03-09 12:00 EDT.", 1)
    ]


def test_what_builds_on_a_blocked_result_shares_its_item(sample):
    sample.load(
        groups="month,group,withdrawn\n"
        + "\n".join(
            f"2025-04,{group},yes"
            for group in ("Residential", "General", "SC 6 on-peak", "SC 6 off-peak")
        )
    )
    sample.run()
    [item] = [item for item in open_items() if item.title.startswith("A statement's input")]
    assert {row.rule for row in item.rows} >= {"market-price-statement", "market-price-charge"}


def test_one_error_that_fails_many_results_is_one_item(site, monkeypatch):
    def broken(*arguments):
        raise KeyError("made up")

    site.load(**cases.accounts(NUMBERS))
    with monkeypatch.context() as patch:
        rule = all_rules()["recharge-ny"]
        patch.setitem(all_rules(), rule.id, replace(rule, calculate=broken))
        assert site.run()["failed"] == 3
    assert [(kind, count) for kind, _, count in listed()] == [("failed", 3)]
    site.run()
    assert listed() == []
