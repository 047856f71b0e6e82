"""An open exception stops every route to approval, until a reviewer accepts its cause."""

import csv
import re
from datetime import date
from io import StringIO

import pytest
from django.core.management import call_command

from audit import users
from audit.actors import SYSTEM, Actor
from audit.ledger import Write
from billing.evidence import pack_exceptions
from billing.evidence.verification import verify
from billing.exceptions.status import screen_older_results
from billing.models import Result
from billing.queries.results import KnownResults
from billing.review import corrections
from billing.review.accepting import accept
from billing.review.policies import on_file, set_policies
from billing.worklist import listing
from leafkit import policies
from leafkit.errors import Forbidden, Refused
from tests.api.client import Api, token_of
from tests.promises.kit import SUPPLY, approved, error_codes, export, periods, refusal
from tests.support import ADMIN, ANALYST, PASSWORD, RECHARGE, REVIEWER, readings_csv
from tests.web.reading import target, words


def supply():
    return [value for _, _, value in export("hourly-supply", "supply_charge")]


def command(*arguments):
    out = StringIO()
    call_command(*arguments, stdout=out, stderr=StringIO())
    return out.getvalue()


@pytest.fixture
def spiked(site):
    site.load(**SUPPLY)
    site.load(readings=error_codes(10))
    site.run()
    return site


def test_commands_say_what_was_left_and_accept_it_by_its_key(spiked):
    users.add_user(SYSTEM, "checker", "reviewer", PASSWORD)
    approve, said = ("review", "approve", "--all", "--user=checker", "--comment=Fine"), StringIO()
    with pytest.raises(SystemExit):
        call_command(*approve, stdout=said, stderr=said)
    [row] = csv.DictReader(StringIO(command("todo", "--format=csv", "--kind=exception")))
    assert row["kind"] == "exception"
    assert f"open exception (spike, key {row['key']})" in said.getvalue()
    command("review", "accept", row["key"], "--user=checker", "--comment=A furnace test")
    assert spiked.state(spiked.result()) == "pending"
    command(*approve)
    assert supply() == ["118524.14"]
    assert verify().faults == []


def test_the_page_shows_the_evidence_and_accepts_it(spiked, client_as):
    client, address = client_as("reviewer"), f"/results/{spiked.result().id}/"
    item = target(client.get(address), "Mend or accept it")
    page = client.get(item)
    assert page.context["chart"]
    assert "Import the right readings" in words(page)
    assert "without a comment" in words(client.post(f"{item}accept/", follow=True))
    client.post(f"{item}accept/", {"comment": "A furnace test"})
    again = client.post(f"{item}accept/", {"comment": "Twice"}, follow=True)
    assert "already been accepted or mended" in words(again)
    assert "Accepted by reviewer" in words(client.get(address))
    assert "A furnace test" in words(client.get(address))


def test_the_feed_and_a_pack_say_who_accepted_what(spiked):
    api = Api(token_of("reviewer"))
    [item] = api.get("todo/", kind="exception")["results"]
    api.write("post", f"todo/{item['key']}/accept/", {"comment": "A furnace test"})
    spiked.approve_all()
    [entry] = api.all("feed/")
    [found] = entry["exceptions"]
    assert (found["kind"], found["acceptance"]["reviewer"]) == ("spike", "reviewer")
    known = KnownResults()
    [row] = pack_exceptions.accepted([spiked.result()], known.seq, known.numbers)
    row = dict(zip(pack_exceptions.EXCEPTION_COLUMNS, row, strict=True))
    assert (row["reviewer"], row["comment"]) == ("reviewer", "A furnace test")
    assert row["exception"].startswith("Spike: Meter M has a spike")


def test_accepting_takes_a_reviewer_whose_work_it_is_not(spiked):
    [item] = spiked.exceptions()
    with pytest.raises(Forbidden):
        accept(ANALYST, item.id, "Fine")
    with pytest.raises(Refused, match="another reviewer must decide"):
        accept(Actor(ANALYST.name, "admin"), item.id, "Fine")
    with pytest.raises(Refused, match="Only zeros"):
        accept(REVIEWER, item.id, "Fine", until=date(2025, 4, 1))
    with pytest.raises(Refused, match="No open exception"):
        accept(REVIEWER, "0" * 16, "Fine")
    assert spiked.exceptions()


def test_an_acceptance_lasts_while_the_cause_is_the_same(spiked):
    spiked.accept_all()
    spiked.load(readings="meter,start,minutes,kwh\nM,2025-03-20T10:00,60,95")
    spiked.run()
    assert (spiked.result().version, spiked.exceptions()) == (2, [])
    spiked.load(readings=error_codes(10).replace("2147483", "4294967"))
    spiked.run()
    assert "open exception" in refusal(spiked.approve_all())


def test_a_correction_is_not_approved_past_it(site):
    site.load(**SUPPLY)
    site.run()
    site.approve_all()
    cause = site.load(readings=error_codes(10)).event.seq
    site.run()
    rebills = Result.objects.filter(id__in=corrections.seen_results(cause))
    assert "open exception" in refusal(site.review(*rebills))


def test_one_spike_under_several_niagara_results_is_one_item(site):
    days = [f"2025-03-0{day}" for day in range(4, 8)]
    site.load(
        accounts="account,customer,utility,service_class\n007,Made-up Mill,nimo,SC 4",
        meters=SUPPLY["meters"],
        enrollments=f"account,rule,first_day\n007,niagara-power,{days[0]}",
        allocations=f"allocation,first_day,account,program,kw,loss\nE,{days[0]},007,expansion,50,0",
        periods="\n".join(["account,first_day,last_day", *(f"007,{day},{day}" for day in days)]),
        readings=readings_csv("M", days[0], days[-1], 50, 30),
    )
    site.load(readings="meter,start,minutes,kwh\nM,2025-03-04T10:00,30,400")
    site.run()
    [item] = site.exceptions()
    assert len(item.rows) == 4
    site.accept_all()
    assert len(site.approve_all().done) == 4


@pytest.mark.parametrize(
    ("until", "stopped"), [(date(2025, 4, 1), True), (date(2025, 4, 2), False)]
)
def test_zeros_are_accepted_until_a_day(site, until, stopped):
    periods = "account,first_day,last_day\n007,{}"
    site.load(
        **RECHARGE | {"periods": periods.format("2025-03-01,2025-03-31")},
        meters=SUPPLY["meters"],
        readings=readings_csv("M", "2025-03", kwh=lambda at: 25 * (at.day < 30)),
    )
    site.run()
    accept(REVIEWER, site.exceptions()[0].id, "The plant is shut", until=until)
    site.load(
        periods=periods.format("2025-04-01,2025-04-30"),
        readings=readings_csv("M", "2025-04", kwh=lambda at: 25 * (at.day > 2)),
    )
    site.run()
    assert len(site.approve_all().done) == 2 - stopped


def test_a_new_exception_holds_an_approved_figure_that_has_not_gone_out(site):
    site.load(**RECHARGE)
    site.run()
    site.approve_all()
    site.load(
        billed="subject,rule,first_day,last_day,name,value,billed_on\n"
        "007,recharge-ny,2025-04-01,2025-04-30,nypa_kwh,18000,2025-05-02"
    )
    site.run()
    assert export() == []
    site.accept_all()
    assert export() == [("result", "03-01", "18000.000")]


@pytest.mark.parametrize("state", ["waiting", "approved", "sent"])
def test_an_earlier_releases_result_is_stopped_unless_it_was_sent(site, monkeypatch, state):
    site.load(**SUPPLY)
    site.load(readings=error_codes(10, 11, 15))
    seal = Write.seal_fields

    def as_format_2(write, model, rows):
        for row in rows if model is Result else ():
            row.update(exception_count=None, remarks_json="")
        seal(write, model, rows)

    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(Write, "seal_fields", as_format_2)
        earlier_release.setattr(
            "billing.computing.replayed_exceptions.Screening.must_replay", lambda *_: False
        )
        site.run()
        if state != "waiting":
            assert site.approve_all().done
        if state == "sent":
            assert supply() == ["348142.42"]
    screen_older_results()
    assert len(site.exceptions()) == (state != "sent")
    site.approve_all()
    assert supply() == []


def test_a_figure_that_only_the_feed_gave_is_not_reopened(site, monkeypatch, client_as):
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr("billing.exceptions.status.Checks.open", lambda self, result: [])
        site.load(**SUPPLY)
        site.load(readings=error_codes(10))
        site.run()
        assert site.approve_all().done
        assert "unsent" in {item.kind for item in listing.open_items()}
        [entry] = Api(token_of("reviewer")).all("feed/")
    assert entry["kind"] == "bill"
    assert not {"exception", "unsent"} & {item.kind for item in listing.open_items()}
    assert supply() == []
    call_command("export", stderr=(said := StringIO()))
    [key] = re.findall(r"review accept (\w+)", said.getvalue())
    reviewer = client_as("reviewer")
    item = target(reviewer.get("/bill-files/"), "Mend or accept it")
    assert key in item
    assert "Import the right readings" in words(reviewer.get(item))
    reviewer.post(f"{item}accept/", {"comment": "A furnace test"})
    assert supply() == ["118524.14"]


def test_the_policy_that_exceptions_replace_may_stay_on_file(site, monkeypatch, client_as):
    with monkeypatch.context() as earlier_release:
        earlier_release.setitem(policies.ALL, "flags_need_comment", policies.REVIEWS_FROM_SHELL)
        set_policies(ADMIN, {"flags_need_comment": "yes"})
    set_policies(ADMIN, {"refund_months": "72"})
    site.load(**SUPPLY)
    site.run()
    assert site.approve_all().done
    assert "flags_need_comment" not in words(client_as("admin").get("/policies/"))
    set_policies(ADMIN, {"flags_need_comment": ""})
    assert on_file() == {"refund_months": "72"}


@pytest.mark.parametrize("settled_by", ["confirming it", "a successor"])
def test_a_revision_that_ships_as_cancelled_is_one_item_and_no_warning(site, client_as, settled_by):
    site.load(**RECHARGE)
    site.run()
    assert "cancelled" not in " ".join(site.result().warnings)
    assert site.approve_all().done
    [item] = [item for item in listing.open_items() if item.kind == "cancelled-revision"]
    client, page = client_as("viewer"), "/leaves/chge-163.5.31/"
    assert "was filed as cancelled, and is used" in words(client.get(page))
    if settled_by == "confirming it":
        accept(REVIEWER, item.id, "Its terms still apply")
    else:
        site.load(
            ADMIN,
            revisions="leaf,revision,parameter,value,effective_date\nchge-163.5.31,2,,,2025-06-01",
        )
    site.run()
    assert site.result().version == 1
    assert "was filed as cancelled, and is used" not in words(client.get(page))
    assert "cancelled-revision" not in [item.kind for item in listing.open_items()]


def test_a_bill_is_not_compared_with_a_linked_period_that_is_refused(site):
    approved(site, "03-01,03-31,3100")
    # By the day: March keeps its 100 kWh, April has 400 and May has 1,600.
    periods(site, "03-01,03-29,2900", "03-30,04-30,12800", "05-01,05-31,49600")
    march, april, may = site.results()
    reviewed = site.review(april, may)
    assert reviewed.done == []
    assert "moved read date" in reviewed.refused[april.id]
    assert "high or low" in reviewed.refused[may.id]
    assert len(site.review(march, april, may).done) == 3
