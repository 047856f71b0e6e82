from datetime import date

import pytest
from django.test import Client

from audit import breaks, ledger, users
from audit.actors import SYSTEM, Actor
from billing.computing import planning
from billing.computing.capacity_year import CapacityYear
from billing.handoff import letters
from billing.handoff.letters import issuing, notices
from billing.models import Establishment
from billing.reports.capacity import Capacity
from billing.review.capacity_round import establish, keep
from leafkit.errors import Blocked, Forbidden, Reason, Refused
from tariffs.rules import rge_leaf
from tests.support import ANALYST, PASSWORD, REVIEWER, readings_csv, values
from tests.web.reading import rows

PEAK = "2024-07-08"


def peak_day(meter, kwh):
    return readings_csv(meter, PEAK, kwh=kwh, minutes=60)


@pytest.fixture
def round_(site):
    """A is metered, B is new and has a profile, C has a tag, and D has nothing."""
    site.load(
        accounts="account,customer,utility,service_class,zone,volts,profile\n"
        "A,Mill,rge,SC 8,B,13200,\nB,Shop,rge,SC 8,B,480,P\nC,Farm,rge,SC 8,B,480,\nD,Inn,rge,SC 8,B,480,",
        customers="customer,name,address\nMill,Made-up Mill,1 Race St; Rochester",
        meters="meter,account,role\nMA,A,load\nMB,B,load\nP,,profile",
        enrollments="account,rule,first_day\nA,capacity-charge,2024-01-01\nB,capacity-charge,2025-06-01\n"
        "C,capacity-charge,2024-01-01\nD,capacity-charge,2024-01-01",
        periods=f"account,first_day,last_day,kwh\nB,{PEAK},{PEAK},1200",
        peaks=f"year,peak_hour\n2024,{PEAK}T17:00",
        tags="account,capability_year,kw\nA,2024,90\nC,2025,7",
        load=peak_day("MA", 100),
        newcomer=peak_day("MB", 50),
        profile=peak_day("P", 2),
    )
    return site


def listed():
    return {row[0]: row[2:7] for row in Capacity({"year": 2025}).sheet().rows}


def test_the_year_is_listed_before_any_of_its_periods(round_):
    assert listed() == {
        "A": ["100.000", "metered", "90.000", "proposed", "10.000"],
        # 2 kW x 1,200 kWh / 48 kWh
        "B": ["50.000", "scaled-profile", "", "proposed", ""],
        "C": ["7.000", "tag", "", "established", ""],
        "D": ["", "", "", "missing", ""],
    }


def test_establishing_is_a_review_and_later_data_no_longer_moves_the_year(round_, asked):
    with pytest.raises(Forbidden):
        establish(ANALYST, 2025, reason="April")
    done = establish(REVIEWER, 2025, reason="April")
    assert (done.accounts, list(done.left)) == (["A", "B"], ["D"])
    sources = Establishment.objects.get(account="A").working["sources"]
    assert {("peaks.csv", 2), ("meters.csv", 2)} <= {
        (each["file"], each["line"]) for each in sources
    }
    assert "load.csv" in {each["file"] for each in sources}
    round_.load(
        load=peak_day("MA", 120),
        periods="account,first_day,last_day\nA,2025-05-01,2025-05-31",
        prices="month,zone,auction_price,spot_price,reserve,additional\n2025-05,B,4,2,1.1,0.05",
    )
    round_.run()
    result = round_.result(account="A")
    assert values(result)["capacity_kw"] == listed()["A"][0] == "100.000"
    assert round_.review(result).refused == {}
    assert asked("2025-06-02", "capacity-moved") == {"2025": ["A"]}
    assert keep(REVIEWER, 2025, ["A"], reason="Too late") == ["A"]
    assert asked("2025-06-02", "capacity-moved") == {}
    round_.load(load=peak_day("MA", 130))
    assert asked("2025-06-02", "capacity-moved") == {"2025": ["A"]}
    round_.load(tags="account,capability_year,kw\nA,2025,125", reason="Agreed")
    assert asked("2025-06-02", "capacity-moved") == {}
    round_.run()
    assert values(round_.result(account="A"))["capacity_kw"] == "125.000"


def test_a_reviewer_establishes_neither_own_inputs_nor_what_was_not_shown(round_):
    shown = ledger.head_seq()
    both = Actor("both", "admin")
    round_.load(both, load=peak_day("MA", 120))
    assert "another reviewer" in establish(both, 2025, ["A"], reason="April").left["A"]
    done = establish(REVIEWER, 2025, reason="April", shown_at=shown)
    assert done.accounts == ["B"]
    assert "not what you were shown" in done.left["A"]
    with pytest.raises(Refused, match="Z has no capacity"):
        establish(REVIEWER, 2025, ["Z"], reason="April")


def test_the_list_asks_for_the_peak_from_march_and_the_round_from_april(round_, asked):
    assert asked("2026-02-28", "peak-hour") == {}
    assert asked("2026-03-01", "peak-hour") == {"2026": ["2025"]}
    assert asked("2025-03-31", "capacity-round") == {}
    assert asked("2025-04-01", "capacity-round") == {"2025": ["A", "B", "D"]}
    establish(REVIEWER, 2025, ["A"], reason="April")
    assert asked("2025-09-01", "capacity-round") == {"2025": ["B", "D"]}
    assert asked("2025-09-01", "capacity-notice") == {"2025": ["A"]}
    issuing.issue_notices(ANALYST, 2025)
    assert asked("2025-09-01", "capacity-notice") == {}


def test_a_notice_that_cannot_be_written_hides_no_other(round_, asked, monkeypatch):
    establish(REVIEWER, 2025, reason="April")
    stretches = rge_leaf.stretches

    def blocked_for_a(read, period, *others):
        if period.subject == "A":
            raise Blocked(Reason.NO_REVISION, "No revision is in force.")
        return stretches(read, period, *others)

    monkeypatch.setattr(rge_leaf, "stretches", blocked_for_a)
    assert asked("2025-09-01", "capacity-notice") == {"2025": ["B"]}


def test_a_round_that_nobody_began_stays_until_its_year_ends(round_, asked):
    assert list(asked("2150-06-01", "capacity-round")) == ["2150"]
    assert list(asked("2151-04-30", "capacity-round")) == ["2150", "2151"]
    assert list(asked("2151-05-01", "capacity-round")) == ["2151"]
    # The site was set up after that round's season.
    assert asked("2025-06-01", "capacity-round") == {}


def test_an_account_on_hourly_supply_alone_is_in_the_round(round_):
    round_.load(
        accounts="account,customer,utility,service_class,zone,volts\nE,Mill,rge,SC 8,B,480",
        meters="meter,account,role\nME,E,load",
        enrollments="account,rule,first_day\nE,hourly-supply,2024-01-01",
        load=peak_day("ME", 30),
    )
    assert listed()["E"][:2] == ["30.000", "metered"]
    establish(REVIEWER, 2025, ["E"], reason="April")
    [notice] = notices.notices_of(CapacityYear(2025), {"E"})
    assert "6.48" in str(notice.losses)


def test_a_notice_is_a_letter_in_the_portal_and_is_issued_once(round_, words):
    establish(REVIEWER, 2025, reason="April")
    issued = issuing.issue_notices(ANALYST, 2025)
    first, second, _ = (words(letters.download(ANALYST, each.letter)) for each in issued)
    for said in (
        "100.000 kW",
        "17:00 EDT on July 8, 2024",
        "metered demand",
        "Primary",
        "4.68%",
        "1 Race St",
    ):
        assert said in first
    assert all(said in second for said in ("June 1, 2025", "scaled it", "Secondary", "6.48%"))
    assert not any(each.is_new for each in issuing.issue_notices(ANALYST, 2025))
    round_.load(SYSTEM, parties="party,sees_account,first_day\nMill,A,2024-01-01")
    users.add_user(SYSTEM, "mill", "party", PASSWORD, party="Mill")
    client = Client()
    client.force_login(users.find_user("mill"))
    assert "Your capacity responsibility from May 1, 2025" in client.get("/portal/letters/").text
    assert [client.get(f"/portal/letters/{number}/").status_code for number in (1, 2)] == [200, 404]
    round_.load(tags="account,capability_year,kw\nA,2025,125")
    ledger.record(SYSTEM, breaks.FORKED, "Restored", floor=breaks.new_floor())
    with pytest.raises(breaks.Paused):
        issuing.issue_notices(ANALYST, 2025)


def test_the_page_establishes_those_selected(round_, client_as):
    reviewer = client_as("reviewer")
    for account, said in (("A", "load.csv"), ("C", "Assigned tag"), ("D", "no class profile")):
        assert said in reviewer.get("/capacity/account/", {"year": 2025, "account": account}).text
    form = {"year": 2025, "reason": "April"}
    assert "Select the accounts" in reviewer.post("/capacity/?year=2025", form).text
    assert client_as("analyst").post("/capacity/", form | {"all": ""}).status_code == 403
    page = reviewer.post("/capacity/?year=2025", form | {"ticked": "B"}, follow=True)
    assert "2 established, 1 proposed, 1 missing" in page.text


def test_the_page_issues_only_the_notices_that_it_showed(round_, client_as):
    analyst, address = client_as("analyst"), "/capacity/?year=2025"
    assert "Made-up Mill" in analyst.get(address).text
    assert "Made-up Mill" in analyst.get("/meters/").text
    form = {"year": 2025, "notices": "", "shown_at": ledger.head_seq()}
    round_.load(tags="account,capability_year,kw\nC,2025,700")
    assert "the list has changed" in analyst.post(address, form).text
    form["shown_at"] = ledger.head_seq()
    assert "1 notice issued" in analyst.post(address, form, follow=True).text


def test_a_figure_is_kept_only_against_what_was_shown(round_):
    establish(REVIEWER, 2025, reason="April")
    round_.load(load=peak_day("MA", 110))
    shown_at = ledger.head_seq()
    round_.load(load=peak_day("MA", 400))
    with pytest.raises(Refused, match="has changed"):
        keep(REVIEWER, 2025, (), reason="Small", shown_at=shown_at)
    assert keep(REVIEWER, 2025, (), reason="Late", shown_at=ledger.head_seq()) == ["A"]


def test_after_a_sale_the_notice_goes_to_the_buyer(round_, asked, words, monkeypatch):
    establish(REVIEWER, 2025, reason="April")
    issuing.issue_notices(ANALYST, 2025)
    round_.load(
        accounts="account,first_day,customer,utility,service_class\nA,2025-10-01,Buyer,rge,SC 8"
    )
    monkeypatch.setattr(planning, "today", lambda: date(2025, 9, 30))
    assert asked("2025-09-30", "capacity-notice") == {}
    monkeypatch.setattr(planning, "today", lambda: date(2025, 10, 1))
    assert len(asked("2025-10-01", "capacity-notice")) == 1
    [issued] = issuing.issue_notices(ANALYST, 2025, ["A"])
    said = words(letters.download(ANALYST, issued.letter))
    assert "Buyer Account A" in said
    assert "from October 1, 2025" in said
    assert "Mill" not in said


def test_a_long_round_works_out_only_its_page(round_, client_as, monkeypatch):
    reviewer, address = client_as("reviewer"), "/capacity/?year=2025"
    whole = rows(reviewer.get(address))
    monkeypatch.setattr("leafledger.web.calendar.capacity._MOST_SORTED", 1)
    page = reviewer.get(address)
    assert len(whole) == 4
    assert rows(page) == whole
    assert "1 established, 3 proposed or missing" in page.text
    assert "Establish all proposed" in page.text
