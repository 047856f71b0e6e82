"""Nobody approves their own work, or what they have not seen."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from audit import users
from audit.actors import SYSTEM, Actor
from billing.models import Decision, Result, State
from tests.api.client import Api, token_of
from tests.support import ADMIN, RECHARGE, readings_csv
from tests.web.cases import accounts
from tests.web.reading import words

PERIODS = "account,first_day,last_day,withdrawn\n"
OTHER = Actor("second", "reviewer")


def pending(site, **selection):
    return site.results(state=State.PENDING, with_voids=True, **selection)


@pytest.mark.parametrize("rule", ["hourly-supply", "capacity-charge", "standby-offset"])
@pytest.mark.parametrize("change", ["2025-04-29,", "2025-04-30,yes"], ids=["shorten", "withdraw"])
def test_redrawing_a_period_is_own_work(sample, rule, change):
    sample.approve_all()
    account = sample.results(rule=rule, month="2025-04", state=State.APPROVED)[0].subject
    sample.load(ADMIN, periods=f"{PERIODS}{account},2025-04-01,{change}")
    sample.run()
    [result] = pending(sample, rule=rule, account=account)
    assert "admin entered" in sample.review(result, actor=ADMIN).refused[result.id]
    assert sample.review(result).done


def test_a_withdrawal_is_own_work_after_a_later_change_by_another(site):
    second = "allocation,first_day,account,program,kw,withdrawn\nR2,2025-01-01,007,recharge-ny,50,"
    site.load(**RECHARGE)
    site.load(allocations=second)
    site.run()
    site.approve_all()
    site.load(ADMIN, allocations=second + "yes")
    site.run()
    site.load(periods=RECHARGE["periods"].replace("72000", "80000"))
    site.run()
    assert "admin entered" in str(site.review(site.result(), actor=ADMIN).refused)


def metered(site, names, loader):
    """Each account's period ends on March 15, and its meter is read to the 20th."""
    site.load(
        **accounts(names, "2025-03-01,2025-03-15,,"),
        meters="meter,account,role\n" + "\n".join(f"M{name},{name},load" for name in names),
        **{name: readings_csv(f"M{name}", "2025-03-01", "2025-03-20", 25) for name in names},
    )
    rows = (f"M{name},2025-03-16T10:15,15,26" for name in names)
    site.load(loader, readings="\n".join(["meter,start,minutes,kwh", *rows]))


def test_only_readings_of_the_period_are_its_inputs(site):
    metered(site, ["A", "B"], ADMIN)
    site.load(ADMIN, readings="meter,start,minutes,kwh\nMB,2025-03-15T23:45,15,26")
    site.run()
    reviewed = site.review(*pending(site), actor=ADMIN)
    assert list(reviewed.refused) == [site.result(account="B").id]


def test_approving_more_results_takes_no_more_queries(site):
    counts = []
    for names in (["A", "B"], [f"C{number}" for number in range(12)]):
        metered(site, names, ADMIN)
        site.run()
        waiting = pending(site)
        with CaptureQueriesContext(connection) as queries:
            assert len(site.review(*waiting, actor=ADMIN).done) == len(names)
        counts.append(len(queries))
    assert counts[1] <= counts[0]


@pytest.mark.parametrize("work", ["entered", "ran"])
def test_a_token_is_also_its_makers(site, work):
    users.add_user(SYSTEM, "reviewer", "reviewer", None)
    site.load(*[ADMIN] * (work == "entered"), **RECHARGE)
    site.run(*[ADMIN] * (work == "ran"))
    decision = {"results": [site.result().id], "decision": "approved", "comment": "Checked"}
    refusal = Api(users.add_token(ADMIN, "reviewer")).post("reviews/", decision, 422)
    assert f"admin, who made this token, {work}" in str(refusal)
    api = Api(users.add_token(Actor("reviewer", "reviewer"), "reviewer"))
    api.post("reviews/", decision)
    [review] = api.get(f"results/{site.result().id}/")["reviews"]
    assert (review["door"], review["token_maker"]) == ("api", "reviewer")


def test_the_system_logins_token_approves_what_that_login_loaded(site):
    site.load(SYSTEM, **RECHARGE)
    site.run(SYSTEM)
    decision = {"results": [site.result().id], "decision": "approved", "comment": "Checked"}
    Api(token_of("reviewer")).post("reviews/", decision)
    assert site.result().reviews.get().token_maker == "system"


@pytest.fixture
def result(site):
    site.load(**RECHARGE)
    site.run()
    return site.result()


@pytest.mark.parametrize("in_queue", [True, False])
def test_an_open_page_does_not_approve_what_was_rejected_since(site, result, client_as, in_queue):
    client = client_as("reviewer")
    page = "/review/" if in_queue else f"/results/{result.id}/"
    target = page if in_queue else f"{page}review/"
    shown = client.get(page)
    assert f'name="seen" value="{shown.context["seen"]}"' in shown.text
    sent = {"decision": "approved", "result": result.id, "comment": "Looks right"}
    site.review(result, decision=Decision.REJECTED, comment="Wrong meter", actor=OTHER)
    refused = client.post(target, sent | {"seen": shown.context["seen"]}, follow=True)
    assert "second has rejected it: Wrong meter" in words(refused)
    assert site.state(result) == "rejected"
    client.post(target, sent | {"seen": refused.context["seen"]})
    assert site.state(result) == "approved"


def test_a_client_may_say_what_it_had_seen(site, result):
    api = Api(token_of("reviewer"))
    seen = api.get("outstanding/")["seen"]
    site.review(result, decision=Decision.REJECTED, comment="Wrong meter", actor=OTHER)
    decision = {"results": [result.id], "decision": "approved", "comment": "Checked"}
    assert "Wrong meter" in str(api.post("reviews/", decision | {"seen": seen}, 422))
    assert api.post("reviews/", decision)["done"] == [result.id]


def test_a_refused_decision_keeps_the_ticks_and_the_comment(site, client_as):
    site.load(**accounts(["007", "008"], "2025-03-01,2025-03-31,72000,400"))
    site.run()
    first, client = Result.objects.first(), client_as("reviewer")
    sent = {"decision": "waived", "result": first.id, "comment": 'Under "one" <dollar>'}
    page = client.post("/review/", sent, follow=True).text
    assert page.count(" checked>") == 1
    assert 'value="Under &quot;one&quot; &lt;dollar&gt;"' in page
    assert "dollar" not in client.get("/review/").text
    page = client.post(f"/results/{first.id}/review/", sent, follow=True).text
    assert "&lt;dollar&gt;</textarea>" in page


def test_the_queue_keeps_a_rejections_comment_in_view(site, result, client_as):
    site.review(result, decision=Decision.REJECTED, comment="Wrong meter")
    site.load(periods=RECHARGE["periods"].replace("72000", "80000"))
    site.run()
    assert "rejected version 1: Wrong meter" in words(client_as("viewer").get("/review/"))
