import io
import re
from zipfile import ZipFile

import pytest
from django.core.management import call_command
from openpyxl import load_workbook

from audit.actors import SYSTEM, Actor
from audit.models import Event
from billing.models import Decision, Review
from billing.review import by_policy, holds
from billing.review.by_policy import Left
from billing.review.policies import on_file, set_policies
from leafkit.errors import Forbidden, Refused
from tests.daily.kit import day, open_accounts, periods, table
from tests.support import ADMIN, ANALYST, REVIEWER, VIEWER, readings_csv


@pytest.fixture
def desk(site):
    """March is of record at 1,000 kWh a day, of which the balance is 750."""
    open_accounts(site, {"A": ""}, periods=periods("A,03-01,03-31,31000"))
    site.run()
    site.approve_all()
    set_policies(ADMIN, {"approve_within": "10", "reviews_from_shell": "no"})
    return site


def outcome(site, *rows, actor=ANALYST):
    """Of each result that waited, in order of time: approved, or why it was left."""
    if rows:
        site.load(actor, periods=periods(*rows))
    site.run()
    waiting = site.results(state="pending", with_voids=True)
    done = by_policy.approve(SYSTEM)
    assert {result.id for result in site.results(state="pending", with_voids=True)} == set(
        done.left
    )
    return [done.left.get(result.id, "approved") for result in waiting]


@pytest.mark.parametrize(
    ("kwh", "expected"),
    # April has 30 days, so 10% either way is 27,000 to 33,000 kWh.
    [(33000, "approved"), (33001, Left.OUTSIDE), (27000, "approved"), (26999, Left.OUTSIDE)],
)
def test_the_customers_line_is_compared_by_the_day(desk, kwh, expected):
    assert outcome(desk, f"A,04-01,04-30,{kwh}") == [expected]


def test_each_period_goes_by_the_last_figure_of_record_so_a_repeat_adds_nothing(desk):
    # By the day: 1,080, then 1,500, then 1,160, which is within 10% of April and not of March.
    rows = ("A,04-01,04-30,32400", "A,05-01,05-31,46500", "A,06-01,06-30,34800")
    assert outcome(desk, *rows) == ["approved", Left.OUTSIDE, "approved"]
    assert outcome(desk) == [Left.OUTSIDE]


def test_it_is_off_until_set(desk):
    set_policies(ADMIN, {"approve_within": ""})
    desk.load(periods=periods("A,04-01,04-30,30000"))
    assert day()["approvals"].outcome == "skipped"
    assert len(desk.results(state="pending")) == 1


def test_a_rebill_is_left(desk):
    assert outcome(desk, "A,03-01,03-31,31004") == [Left.REBILL]


def test_a_held_account_is_left_until_the_hold_is_lifted(desk):
    holds.hold(REVIEWER, "A", reason="Disputed")
    assert outcome(desk, "A,04-01,04-30,30000") == [Left.HELD]
    holds.lift(REVIEWER, "A", reason="Settled")
    assert outcome(desk) == ["approved"]


def test_an_account_with_no_figure_of_record_is_left(desk):
    open_accounts(desk, {"B": ""})
    assert outcome(desk, "B,04-01,04-30,30000") == [Left.NO_RECORD]


def test_redrawn_periods_are_left_though_they_were_never_billed(desk):
    desk.load(periods=periods("A,04-01,04-30,30000"))
    assert outcome(desk, "A,04-01,04-20,20000", "A,04-21,04-30,10000") == [Left.REDRAWN] * 2
    assert outcome(desk, "A,05-01,05-31,31000") == [Left.REDRAWN, Left.REDRAWN, "approved"]


def test_days_that_were_billed_under_another_period_are_left(desk):
    desk.load(periods="account,first_day,last_day,withdrawn\nA,2025-03-01,2025-03-31,yes")
    assert outcome(desk, "A,03-02,03-31,30000") == [Left.REBILL, Left.REDRAWN]


def test_the_setters_inputs_are_left_unless_that_is_the_system_login(desk):
    assert outcome(desk, "A,04-01,04-30,30000", actor=ADMIN) == [Left.SETTERS]
    set_policies(SYSTEM, {"approve_within": "11"})
    assert outcome(desk, "A,05-01,05-31,31000", actor=SYSTEM) == ["approved"] * 2


def test_it_does_not_approve_again_what_a_person_took_back(desk):
    outcome(desk, "A,04-01,04-30,30000")
    checker = Actor("reviewer", "reviewer", "page")
    desk.review(desk.result(month="2025-04"), decision=Decision.REVOKED, actor=checker)
    assert outcome(desk) == [Left.TURNED_DOWN]
    assert outcome(desk, "A,04-01,04-30,30300") == [Left.TURNED_DOWN]


def test_what_another_system_billed_is_the_last_figure_where_it_has_the_line(desk):
    open_accounts(desk, {"B": "", "C": ""})
    desk.load(
        billed=table(
            "subject,rule,first_day,name,last_day,value,billed_on",
            "B,recharge-ny,2025-03-01,balance_kwh,2025-03-31,23250,2025-04-03",
            "C,recharge-ny,2025-03-01,nypa_kwh,2025-03-31,7750,2025-04-03",
        )
    )
    rows = ("B,04-01,04-30,30000", "C,04-01,04-30,30000")
    assert outcome(desk, *rows) == ["approved", Left.NO_RECORD]


def test_statements_are_never_approved(sample):
    sample.review(*sample.results(month="2025-03"))
    set_policies(SYSTEM, {"approve_within": "1000"})
    done = by_policy.approve(SYSTEM)
    statement = sample.result(rule="market-price-statement", month="2025-04")
    assert done.left[statement.id] == Left.NO_LINE
    # So the charges that build on it wait too.
    charges = sample.results(rule="market-price-charge", month="2025-04")
    assert {done.left[charge.id] for charge in charges} == {Left.REFUSED}
    assert sample.result(account="000520", rule="recharge-ny", month="2025-04").id in done.approved


def test_the_policy_is_named_wherever_a_reviewer_would_be(desk, client_as, tmp_path, capsys):
    outcome(desk, "A,04-01,04-30,30000")
    april, name = desk.result(month="2025-04"), "policy approve_within"
    assert Review.objects.get(result=april).event.actor == name
    for page in ("", "versions/"):
        shown = client_as("viewer").get(f"/results/{april.id}/{page}").text
        assert "by policy “Approve ordinary bills within, in percent”" in shown
    which = ("--account=A", "--rule=recharge-ny", "--day=2025-04-15")
    call_command("explain", *which)
    assert f"approved by {name}" in capsys.readouterr().out
    call_command("pack", "--month=2025-04", "--sample=1", tmp_path / "pack.zip")
    with ZipFile(tmp_path / "pack.zip") as pack:
        [workbook] = (name for name in pack.namelist() if name.endswith(".xlsx"))
        sheets = load_workbook(io.BytesIO(pack.read(workbook)))
    assert name in [cell for sheet in sheets for row in sheet.values for cell in row]
    call_command("verify")
    call_command("proof", *which, "--output", tmp_path / "proof.zip")
    capsys.readouterr()
    call_command("key")
    key = capsys.readouterr().out.strip()
    for file in ("proof.zip", "pack.zip"):
        call_command("verify", tmp_path / file, "--key", key)
        assert re.search("Approved by (a )?policy", capsys.readouterr().out)


@pytest.mark.parametrize("typed", ["7.5", "7.5%", "7.50 %"])
def test_a_percentage_means_the_same_with_its_sign(site, typed):
    site.load(ADMIN, policies=f"policy,value\napprove_within,{typed}")
    assert str(by_policy.approve(SYSTEM).percent) == "7.5"


@pytest.mark.parametrize("row", ["approve_within,-1", "approve_within,yes", "estimate_hours,2%"])
def test_a_bad_value_is_refused(site, row):
    with pytest.raises(Refused, match="must be"):
        site.load(ADMIN, policies=f"policy,value\n{row}")
    assert on_file() == {}


def test_only_those_who_may_run_set_it_going(desk):
    with pytest.raises(Forbidden):
        by_policy.approve(VIEWER)


def metered(site, lacking=(), kwh=50, last="2025-05-02"):
    """April. `lacking` are beginnings of the stamps that are left out."""
    lines = readings_csv("M", "2025-03-20", last, kwh).splitlines()
    site.load(
        meters="meter,account,role\nM,A,load",
        periods="account,first_day,last_day\nA,2025-04-01,2025-04-30",
        readings="\n".join(line for line in lines if not line[7:].startswith(tuple(lacking))),
    )
    set_policies(ADMIN, {"approve_within": "1000", "estimate_hours": "2"})


def estimated():
    events = Event.objects.filter(action="readings.estimated").order_by("seq")
    made = (estimate for event in events for estimate in event.detail["estimates"])
    return [(reading["start"][5:13], reading["kwh"]) for reading in made]


def test_short_gaps_are_estimated_and_their_result_is_left_to_a_person(desk):
    # March is billed, and May has no period.
    metered(desk, ["03-25T10", "04-08T10", "04-08T11", "04-20T03", "05-01T09"])
    steps = day()
    assert estimated() == [("04-08T10", "400"), ("04-20T03", "200")]
    assert steps["approvals"].text.endswith("Left to a person: 1 estimated.")
    assert day()["estimates"].text == "Gaps of up to 2 h: 0 estimated."


@pytest.mark.parametrize(
    "lacking",
    [["04-08T10", "04-08T11", "04-08T12"], ["04-30T23", "05-01T00", "05-01T01"]],
    ids=["within", "across the read"],
)
def test_a_longer_gap_is_not_estimated_even_in_part(desk, lacking):
    metered(desk, lacking)
    day()
    assert estimated() == []
    assert desk.result(month="2025-04").reason == "missing-readings"


def test_nothing_is_estimated_before_the_period_ends_or_without_the_policy(at, desk):
    metered(desk, ["04-08T10"])
    at("2025-04-30 12:00")
    day()
    at("2025-07-01 12:00")
    set_policies(ADMIN, {"estimate_hours": ""})
    day()
    assert estimated() == []


def test_a_result_with_an_exception_is_left_though_it_is_accepted(desk):
    metered(desk, kwh=lambda moment: 5000 if f"{moment:%m-%d %H:%M}" == "04-09 10:00" else 50)
    assert outcome(desk) == [Left.EXCEPTION]
    desk.accept_all(Actor("reviewer", "reviewer", door="page"))
    assert outcome(desk) == [Left.EXCEPTION]
