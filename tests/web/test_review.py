import pytest

from audit import ledger
from billing.models import Decision, Result, State
from billing.review import queue
from imports.operations import save, withdrawing
from leafkit.book import PERIODS
from leafkit.errors import Refused
from tests.support import ADMIN, ANALYST
from tests.web.cases import MARCH, accounts, computed, rebilled
from tests.web.reading import downloaded, rows, words

HEADER = "account,first_day,last_day,kwh,max_kw"


@pytest.fixture
def client(client_as):
    return client_as("reviewer")


def decide(client, decision, *results, query="", **fields):
    sent = {"decision": decision, "result": [result.id for result in results], **fields}
    return client.post(f"/review/?{query}", sent, follow=True)


def changes(site, earlier):
    """What the queue says of March's 74,400 kWh, 2,400 a day, beside an earlier period."""
    site.load(
        **accounts(["007"], "2025-03-01,2025-03-31,74400,400")
        | {
            "enrollments": "account,rule,first_day\n007,recharge-ny,2024-01-01",
            "allocations": "allocation,first_day,account,program,kw\n"
            "R,2024-01-01,007,recharge-ny,100",
        }
    )
    site.load(periods=f"{HEADER}\n007,{earlier},400")
    site.run()
    [waiting] = queue.in_order(Result.objects.filter(last_day="2025-03-31"))
    return [text for kind, text in waiting.concerns if kind == queue.QueueKind.CHANGE]


@pytest.mark.parametrize(
    ("earlier", "said"),
    [
        ("2025-02-15,2025-02-28,33600", []),  # half as long, and 2,400 a day
        ("2025-02-01,2025-02-28,56000", []),  # 2,000 a day
        ("2025-02-01,2025-02-28,44800", ["nypa_kwh a day is up 50% on last period."]),
        ("2025-02-01,2025-02-28,0", ["nypa_kwh was 0 last period."]),
        ("2024-03-01,2024-03-31,148800", ["nypa_kwh a day is down 50% on last year."]),
        ("2025-01-01,2025-01-31,1", []),
    ],
)
def test_large_changes_go_by_the_daily_mean(site, earlier, said):
    assert changes(site, earlier) == said


def test_a_change_is_judged_again_when_the_period_before_is_corrected(site):
    assert changes(site, "2025-02-01,2025-02-28,67200") == []
    assert changes(site, "2025-02-01,2025-02-28,33600") == [
        "nypa_kwh a day is up 100% on last period."
    ]


def test_voids_and_large_changes_come_first(site, client):
    site.load(**accounts(["1", "2", "3"]))
    site.load(periods=f"{HEADER}\n2,2025-02-01,2025-02-28,30000,400")
    site.run()
    site.review(site.result(account="3"), site.result(account="2", month="2025-02"))
    save(ANALYST, [withdrawing(PERIODS, {"account": "3", "first_day": "2025-03-01"})])
    site.run()
    listed = rows(client.get("/review/"))
    assert [row.split()[2] for row in listed] == ["3", "2", "1"]
    assert "reverses the billed figures" in listed[0]
    assert [row.split()[2] for row in rows(client.get("/review/?concern=large+change"))] == ["2"]
    assert "reverses" in downloaded(client.get("/review/?export=csv"))[0]["to_look_at"]


def test_bulk_approval_says_why_it_left_each_that_it_left(site, client):
    computed(site, **accounts(["1", "2"]))
    fresh, stale = site.results()
    site.load(periods=MARCH.format(kwh=1, kw=1).replace("007", "2"))
    response = decide(client, "approved", fresh, stale)
    assert "1 result approved." in words(response)
    assert "2 Made-up Mill 2 It is out of date" in rows(response)[0]
    assert [site.state(fresh), site.state(stale)] == [State.APPROVED, State.STALE]
    assert "was left" not in words(client.get("/review/"))


def test_all_in_the_list_means_those_that_were_filtered_and_seen(site, client):
    computed(site, **accounts(["1", "2"]))
    computed(site, **accounts(["3"], "2025-04-01,2025-04-30,10,10"))
    seen = ledger.head_seq()
    computed(site, **accounts(["4"]))
    decide(client, "approved", query="month=2025-03", everything="on", seen=seen)
    assert [result.subject for result in site.results(state="approved")] == ["1", "2"]


@pytest.mark.parametrize(
    ("sent", "said"),
    [
        ({"decision": "rejected", "result": "1"}, "without a reason"),
        ({"decision": "approved"}, "Select the results"),
        ({"decision": "approved", "result": ["x", "²", "9" * 30]}, "Select the results"),
        ({"decision": "approved", "everything": "on"}, "Select the results"),
        ({"decision": "shelved", "result": "1"}, "Choose whether"),
        ({"decision": "billed", "result": "1"}, "Choose whether"),
    ],
)
def test_a_bad_decision_changes_nothing(site, client, sent, said):
    result = computed(site)
    assert said in words(client.post("/review/", sent, follow=True))
    assert site.state(result) == State.PENDING


def test_no_reviewer_decides_what_was_billed(site):
    with pytest.raises(Refused, match="Only the `billed` table"):
        site.review(computed(site), decision=Decision.BILLED, comment="It was")


def test_a_comment_is_as_long_as_the_browser_counts_it(site, client):
    result, longest = computed(site), "\r\n".join(["a" * 999, "b" * 1000])
    decide(client, "rejected", result, comment=f"{longest}c")
    assert site.state(result) == State.PENDING
    decide(client, "rejected", result, comment=longest)
    assert site.state(result) == State.REJECTED


def test_nobody_approves_their_own_work_until_the_site_allows_it(site, client_as):
    site.load(**accounts(["1"]))
    site.run(ADMIN)
    admin, address = client_as("admin"), f"/results/{site.result().id}/review/"
    assert "admin ran it" in words(admin.post(address, {"decision": "approved"}, follow=True))
    admin.post("/users/single-person/", {"single_person": "on"})
    page = words(admin.post(address, {"decision": "approved"}, follow=True))
    assert "as their own work in single-person use" in page


def test_a_waived_rebill_leaves_the_record_and_an_approved_one_is_an_adjustment(site, client):
    first, second = rebilled(site)
    address = f"/results/{second.id}/review/"
    client.post(address, {"decision": "waived", "comment": "Too small"})
    assert site.result(of_record=True) == first
    assert "No rebill has been approved" in words(client.get("/adjustments/"))
    client.post(address, {"decision": "approved", "comment": "After all"})
    [row] = rows(client.get("/adjustments/?sort=-approved"))
    assert "reviewer: After all" in row
    assert "Energy from NYPA -3,600.000 kWh" in row
    exported = downloaded(client.get("/adjustments/?export=csv"))
    assert {row["name"]: row["change"] for row in exported}["balance_kwh"] == "3600.000"
    assert rows(client.get("/adjustments/?month=2025-03")) == []


def test_only_reviewers_are_offered_decisions(site, client, client_as):
    result = computed(site)
    for address in ("/review/", f"/results/{result.id}/"):
        assert 'value="approved"' in client.get(address).text
        assert 'value="approved"' not in client_as("analyst").get(address).text
