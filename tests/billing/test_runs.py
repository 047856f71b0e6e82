from dataclasses import replace
from datetime import date
from itertools import product

import pytest

from audit.models import Event
from billing.computing import planning, provenance, runs
from billing.evidence.verification import verify
from billing.models import Decision, Result, Run, State
from billing.queries.results import KnownResults, Selection
from leafkit.errors import Forbidden
from leafledger.background import run_queue
from tariffs.rules import all_rules
from tests.support import ANALYST, RECHARGE, REVIEWER, readings_csv, values

PERIODS = "account,first_day,last_day,kwh,max_kw"
METERED = RECHARGE | {
    "meters": "meter,account,role\nM,007,load",
    "periods": "account,first_day,last_day\n007,2025-03-01,2025-03-02\n007,2025-03-03,2025-03-04",
    "readings": readings_csv("M", "2025-03-01", "2025-03-04", kwh=50),
}


def versions(site):
    return [result.version for result in site.results()]


def test_every_rule_is_computed_once(sample):
    assert {result.rule for result in sample.results()} == set(all_rules())
    assert sample.run() == {}
    assert verify().faults == []


def test_a_corrected_reading_recomputes_only_its_period(site):
    site.load(**METERED)
    site.run()
    site.load(readings="meter,start,minutes,kwh\nM,2025-03-03T10:00,15,100")
    assert [site.state(result) for result in site.results()] == [State.PENDING, State.STALE]
    assert site.run() == {"computed": 1}
    assert versions(site) == [1, 2]
    assert values(site.results()[1])["max_demand_kw"] == "400.000"


def test_readings_that_no_result_has_read_wake_nobody_until_their_period_comes(site):
    site.load(**METERED)
    site.run()
    site.load(readings=readings_csv("M", "2025-06-01", kwh=50))
    assert runs.progress_of(runs.run_now(ANALYST)).total == 0
    site.load(
        readings=readings_csv("M", "2025-06-02", kwh=50),
        periods="account,first_day,last_day\n007,2025-06-01,2025-06-02",
    )
    assert site.run() == {"computed": 1}
    assert values(site.results()[-1])["metered_kwh"] == "9600.000"
    assert verify().faults == []


def test_a_change_that_is_changed_back_makes_no_version(site):
    site.load(**METERED)
    site.run()
    site.load(readings="meter,start,minutes,kwh\nM,2025-03-03T10:00,15,100")
    site.load(readings="meter,start,minutes,kwh\nM,2025-03-03T10:00,15,50")
    assert site.run() == {}


def test_an_input_that_was_absent_is_watched_too(site):
    site.load(
        **{name: text for name, text in METERED.items() if name not in ("meters", "readings")}
    )
    site.run()
    assert {result.reason for result in site.results()} == {"missing-readings"}
    site.load(meters=METERED["meters"])
    site.run()
    site.load(readings=METERED["readings"])
    assert site.run() == {"computed": 2}


def test_a_meter_that_moves_away_stales_its_old_account(site):
    site.load(**METERED, other="account,customer,utility,service_class\n008,Made up,chge,SC 3")
    site.run()
    site.load(meters="meter,account,role,first_day\nM,008,load,2025-03-04")
    # The first period is short, so its spikes are judged by the meter's days around it.
    assert site.run() == {"blocked": 1, "computed": 1}
    assert "2025-03-04" in site.results()[1].message


def test_a_period_that_is_no_longer_produced_is_voided_and_can_return(site):
    site.load(**RECHARGE)
    site.run()
    site.load(enrollments="account,rule,first_day,withdrawn\n007,recharge-ny,2025-01-01,yes")
    assert site.run() == {"void": 1}
    assert site.results() == []
    site.load(enrollments=RECHARGE["enrollments"])
    site.run()
    assert versions(site) == [3]


def test_a_period_is_computed_on_the_day_after_it_ends(site, monkeypatch):
    site.load(**RECHARGE, later=f"{PERIODS}\n007,2025-04-01,2025-04-30,1000,10")
    for today, computed in (
        (date(2025, 3, 31), 0),
        (date(2025, 4, 1), 1),
        (date(2025, 4, 30), 1),
        (date(2025, 6, 1), 2),
    ):
        monkeypatch.setattr(planning, "today", lambda today=today: today)
        site.run()
        assert len(site.results()) == computed


def test_results_are_listed_as_they_were_known(site):
    site.load(**RECHARGE)
    site.run()
    moment = Event.objects.latest("seq").at
    site.approve_all()
    site.load(periods=f"{PERIODS}\n007,2025-03-01,2025-03-31,80000,400")
    site.run()
    then = KnownResults(moment)
    [earlier] = then.select(Selection())
    assert (values(earlier)["nypa_kwh"], then.states([earlier])[earlier.id]) == (
        "18000.000",
        State.PENDING,
    )
    assert not then.select(Selection(of_record=True))
    assert values(site.result())["nypa_kwh"] == "20000.000"


def test_states_filter_alike_now_and_as_they_were_known(sample):
    sample.review(*sample.results(month="2025-03"))
    sample.review(sample.result(month="2025-04", account="210044"), decision=Decision.REJECTED)
    gone = "account,first_day,last_day,withdrawn\n210078,2025-03-01,,yes\n210078,2025-04-01,,yes"
    sample.load(periods=gone)
    sample.run()
    now, then = KnownResults(), KnownResults(Event.objects.latest("seq").at)
    found = set()
    for state, of_record in product(State.values, (False, True)):
        selection = Selection(state=state, of_record=of_record, with_voids=True)
        results = list(now.select(selection))
        assert results == list(then.select(selection))
        found |= {(state, past_state) for past_state in then.states(results).values()}
    assert found == {
        (state, state) for state in ("approved", "rejected", "pending", "blocked", "void")
    }


def test_an_input_edited_while_a_batch_computes_is_not_lost(site, monkeypatch):
    site.load(**RECHARGE)
    compute = runs._compute

    def compute_then_edit(*arguments):
        computed = compute(*arguments)
        site.load(periods=f"{PERIODS}\n007,2025-03-01,2025-03-31,80000,400")
        return computed

    monkeypatch.setattr(runs, "_compute", compute_then_edit)
    site.run()
    assert (versions(site), values(site.result())["nypa_kwh"]) == ([1], "20000.000")


def test_a_batch_delivered_twice_stores_once(site):
    site.load(**RECHARGE)
    run = runs.start(ANALYST)
    for batch in runs.advance(run.pk) * 2:
        run_queue.compute_batch(run.pk, batch)
    assert Result.objects.count() == 1
    assert [event.actor for event in Event.objects.filter(action="results.stored")] == ["analyst"]
    assert Run.objects.get().phase == Run.Phase.FINISHED


def test_a_run_that_was_cut_off_is_overtaken_by_the_next(site):
    site.load(**RECHARGE)
    runs.advance(runs.start(ANALYST).pk)
    assert site.run() == {"computed": 1}
    assert list(Run.objects.order_by("id").values_list("phase", flat=True)) == [
        "overtaken",
        "finished",
    ]


def test_a_calculation_that_raises_fails_alone_and_is_tried_again(site, sample_book, monkeypatch):
    rule = all_rules()["recharge-ny"]

    def faulty(read, period, trace):
        rule.calculate(read, period, trace)
        if period.subject == "000417":
            raise ZeroDivisionError("made-up fault")

    site.load_path(sample_book)
    with monkeypatch.context() as patch:
        patch.setitem(all_rules(), rule.id, replace(rule, calculate=faulty))
        assert site.run()["failed"] == 2
        assert site.run() == {}
    assert {result.status for result in site.results(account="000520")} == {"computed"}
    assert {result.reason for result in site.results(account="000417")} == {
        "failed",
        "upstream-blocked",
    }
    assert site.run() == {"computed": 4}


def test_a_failure_whose_message_must_be_escaped_is_stored_once(site, monkeypatch):
    def faulty(read, period, trace):
        raise ValueError("made-up \0 fault")

    site.load(**RECHARGE)
    rule = all_rules()["recharge-ny"]
    monkeypatch.setitem(all_rules(), rule.id, replace(rule, calculate=faulty))
    assert (site.run(), site.run()) == ({"failed": 1}, {})


def test_a_new_version_of_a_rule_stales_its_results_and_replays_as_a_correction(site, monkeypatch):
    site.load(**RECHARGE)
    site.run()
    rule = all_rules()["recharge-ny"]

    def corrected(read, period, trace):
        rule.calculate(read, period, trace)
        trace.lines.pop()

    monkeypatch.setitem(all_rules(), rule.id, replace(rule, calculate=corrected))
    assert "differs from a replay" in verify().faults[0]
    monkeypatch.setitem(
        all_rules(), rule.id, replace(rule, calculate=corrected, version=rule.version + 1)
    )
    assert site.state(site.result()) == State.STALE
    site.run()
    verdict = verify()
    assert (verdict.faults, len(verdict.corrections)) == ([], 1)
    assert "version 1 to 2" in provenance.causes_of(site.result()).notes[0]


def test_a_reviewer_may_not_run(site):
    with pytest.raises(Forbidden):
        site.run(REVIEWER)
