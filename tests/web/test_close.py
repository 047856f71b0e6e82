from datetime import date

import pytest

from billing.computing import runs
from billing.models import Decision
from billing.queries.gaps import gaps_in
from leafkit.policies import BACKBILL_MONTHS
from tests.support import ANALYST, RECHARGE
from tests.web.cases import MARCH, METERED, WITHOUT_THE_LAST_DAY, accounts, computed, rebilled
from tests.web.reading import downloaded, rows, target, words

LATER = date(2025, 12, 1)


def gaps(month="2025-03", today=LATER):
    return [(str(gap.span), gap.allocation) for gap in gaps_in(month, today)]


def test_an_empty_site_walks_through_set_up(site, client_as):
    client = client_as("analyst")
    assert "Add accounts Upload" in words(client.get("/"))
    site.load(accounts=RECHARGE["accounts"])
    page = words(client.get("/"))
    assert "Add accounts Done" in page
    assert "billing periods Done" not in page
    # Its default applies, so it is not off.
    assert "Off: " in page
    assert BACKBILL_MONTHS.title not in page


def test_a_run_from_home_turns_set_up_into_the_close(
    site, client_as, django_capture_on_commit_callbacks
):
    site.load(**RECHARGE)
    client = client_as("analyst")
    with django_capture_on_commit_callbacks(execute=True):
        assert client.post("/close/runs/").url == "/"
    page = words(client.get("/"))
    assert "Close of March 2025" in page
    assert "Waiting for review 1" in page
    assert site.result().run_by == "analyst"


def test_progress_is_given_until_the_run_ends(site, client_as):
    site.load(**accounts(["1", "2"]))
    run, client = runs.start(ANALYST), client_as("viewer")
    address = f"/close/runs/{run.pk}/"
    assert f'data-poll="{address}"' in client.get("/").text
    runs.advance(run.pk)
    assert "0 of the 3 accounts and statements" in client.get(address).text
    runs.finish_here(run)
    assert client.get(address).status_code == 204


def test_each_result_counts_once_under_its_state(site, client_as):
    site.load(**accounts(["1", "2", "3", "4", "5"]))
    site.load(periods="account,first_day,last_day,kwh,max_kw\n5,2025-03-01,2025-03-31,,")
    site.run()
    site.review(site.result(account="1"))
    site.review(site.result(account="2"), decision=Decision.REJECTED, comment="Wrong meter")
    site.load(periods=MARCH.format(kwh=1, kw=1).replace("007", "3"))
    site.load(**accounts(["6"]))
    response = client_as("viewer").get("/")
    # Blocked 5, stale 3 and new 6, rejected 2, waiting 4, approved 1.
    assert "Recharge New York 1 2 1 1 1 –" in rows(response)
    assert "Approved 1 of 6" in words(response)
    assert "Rejected by reviewer: Wrong meter" in words(response)


def test_a_month_is_closed_when_all_is_approved_and_reopens_with_a_correction(site, client_as):
    site.review(computed(site))
    client = client_as("viewer")
    assert "Close of March 2025 Closed" in words(client.get("/"))
    site.load(periods=MARCH.format(kwh=1, kw=1))
    assert "Closed" not in words(client.get("/"))
    assert "March 2025 – 1 – – – –" in rows(client.get("/?month=2025-05"))


def test_a_later_month_with_no_periods_at_all_is_pointed_out(site, client_as):
    computed(site)
    client = client_as("viewer")
    april = client.get("/" + target(client.get("/"), "April 2025"))
    assert "007 Apr 1, 2025 Apr 30, 2025 Enrolled in Recharge New York, with no" in rows(april)[0]
    site.load(enrollments="account,rule,first_day,last_day\n007,recharge-ny,2025-01-01,2025-03-31")
    site.load(allocations=RECHARGE["allocations"].replace(",100", ",0"))
    assert "April 2025" not in words(client.get("/"))


def test_a_gap_in_readings_leads_to_its_meter_and_month(site, client_as):
    computed(site, **METERED, readings=WITHOUT_THE_LAST_DAY)
    client = client_as("analyst")
    response = client.get("/")
    assert "Meter M/1 has no reading for 2025-03-31." in words(response)
    fix = target(response, "Fix the readings")
    assert fix.endswith("?meter=M%2F1&month=2025-03")
    assert client.get(fix).status_code == 200


@pytest.mark.parametrize(
    ("periods", "missing"),
    [
        (["03-01,2025-03-31"], []),
        (["02-15,2025-03-14", "03-15,2025-04-14"], []),
        (["02-15,2025-03-14", "03-16,2025-04-14"], ["2025-03-15"]),
        (["03-02,2025-03-30"], ["2025-03-01", "2025-03-31"]),
        (["02-01,2025-02-28", "04-01,2025-04-30"], ["2025-03-01 to 2025-03-31"]),
    ],
)
def test_enrolled_days_with_no_period_are_missing(site, periods, missing):
    table = "\n".join(["account,first_day,last_day", *(f"007,2025-{days}" for days in periods)])
    site.load(**RECHARGE | {"periods": table})
    assert gaps() == [(days, "") for days in missing]


def test_days_that_have_not_ended_or_are_not_enrolled_are_not_missing(site):
    site.load(**RECHARGE)
    assert gaps("2025-04", date(2025, 4, 11)) == [("2025-04-01 to 2025-04-10", "")]
    assert gaps("2025-04", date(2025, 4, 1)) == []
    assert gaps("2024-12") == []


def test_an_allocation_with_no_enrollment_is_missing(site, client_as):
    computed(site, enrollments="account,rule,first_day\n007,recharge-ny,2025-03-11")
    assert gaps() == [("2025-03-01 to 2025-03-10", "R1")]
    client = client_as("analyst")
    form = client.get(target(client.get("/"), "Enroll"))
    assert 'value="2025-03-01"' in form.text
    [row] = downloaded(client.get("/?export=csv&of=missing"))
    assert row["What is missing"] == "Allocation R1 has no enrollment in Recharge New York"


def test_every_kind_of_block_leads_to_a_page_that_opens(site, client_as):
    rules = ["recharge-ny", "hourly-supply", "capacity-charge", "niagara-power"]
    rules += ["standby-offset", "market-price-charge"]
    utilities = ["chge", "rge", "rge", "nimo", "coned", "chge"]
    site.load(
        accounts="account,customer,utility,service_class,zone,volts\n"
        + "\n".join(f"{n},Made up,{utility},SC 4,B,480" for n, utility in enumerate(utilities)),
        enrollments="account,rule,first_day,groups\n"
        + "\n".join(f"{n},{rule},2025-03-01,{'G' * (n == 5)}" for n, rule in enumerate(rules)),
        periods="account,first_day,last_day\n"
        + "\n".join(f"{n},2025-03-01,2025-03-31" for n in range(6)),
    )
    assert site.run() == {"blocked": 6}
    client = client_as("analyst")
    fixes = [fix for _, fix in client.get("/").context["held_up"]]
    assert [client.get(fix.url).status_code for fix in fixes] == [200] * 6


def test_a_waiver_is_counted_apart_and_listed_with_who_and_why(site, client_as):
    _, rebill = rebilled(site)
    site.review(rebill, decision=Decision.WAIVED, comment="Under a dollar")
    client = client_as("viewer")
    response = client.get("/")
    assert "Approved 0 of 1" in words(response)
    assert "Recharge New York – – – – – 1" in rows(response)
    for listed in (
        target(response, "Waived 1The earlier figures stand"),
        "/results/?state=waived",
    ):
        assert "Waived by reviewer: Under a dollar" in rows(client.get(listed))[0]


def test_all_that_are_held_up_are_listed_with_their_periods(site, client_as):
    computed(site, **accounts(range(12), "2025-03-01,2025-03-31,,"))
    client = client_as("viewer")
    response = client.get("/")
    assert "2025-03-01 to 2025-03-31" in rows(response)[0]
    assert len(rows(client.get(target(response, "The first 8 are shown. List all 12")))) == 12


def test_the_stale_or_new_tile_lists_what_it_counts(site, client_as):
    computed(site)
    site.load(**accounts(["8"]))
    site.load(periods=MARCH.format(kwh=1, kw=1))
    client = client_as("viewer")
    stale, new = rows(client.get(target(client.get("/"), "Out of date or new 21 never computed")))
    assert stale.startswith("007 Recharge New York Mar 1, 2025 Mar 31, 2025 Out of date")
    assert new.endswith("Mar 31, 2025 New It was never computed.")


def test_an_offset_member_with_no_enrollment_is_missing(site):
    site.load(
        accounts="account,customer,utility,service_class\nG,Made up,coned,9\nA,Made up,coned,9",
        offsets="group,account,first_day,kind,generator\nX,A,2025-03-01,single-party,G",
        enrollments="account,rule,first_day\nA,standby-offset,2025-03-11",
        periods="account,first_day,last_day\nA,2025-03-01,2025-03-31",
    )
    [gap] = gaps_in("2025-03", LATER)
    assert (gap.account, str(gap.span), gap.offset_group) == ("A", "2025-03-01 to 2025-03-10", "X")
