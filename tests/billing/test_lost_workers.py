"""A MemoryError counts as a death, so it stands in for a process that is killed."""

import os
import socket

import pytest

from billing.computing import engine, runs
from billing.evidence.verification import verify
from billing.models import Attempt, Run
from tests.support import ANALYST, RECHARGE


@pytest.fixture
def three(site):
    for account in ("007", "008", "009"):
        tables = {name: text.replace("\n007,", f"\n{account},") for name, text in RECHARGE.items()}
        tables["allocations"] = RECHARGE["allocations"].replace(",007,", f",{account},")
        site.load(**tables | {"allocations": tables["allocations"].replace("R1", f"R{account}")})
    return site


def poison(monkeypatch, subject):
    compute = engine.compute

    def dying(rule, read, period):
        rule.governing_day(read, period)
        if period.subject == subject:
            raise MemoryError
        return compute(rule, read, period)

    monkeypatch.setattr(engine, "compute", dying)


def deaths_until_done(next_run):
    for deaths in range(12):
        try:
            runs.finish_here(next_run())
        except MemoryError:
            continue
        return deaths
    pytest.fail("it is tried without end")


def states(site):
    return {result.subject: site.state(result) for result in site.results()}


@pytest.mark.parametrize("new_runs", [False, True])
def test_the_subject_that_kills_is_failed_and_the_rest_are_computed(three, monkeypatch, new_runs):
    poison(monkeypatch, "008")
    first = runs.start(ANALYST)
    assert deaths_until_done(lambda: runs.start(ANALYST) if new_runs else first) == 4
    assert states(three) == {"007": "pending", "008": "failed", "009": "pending"}
    assert "died again and again" in three.result(account="008").message

    again = runs.start(ANALYST)
    assert deaths_until_done(lambda: again) == 1
    assert three.result(account="008").version == 1
    monkeypatch.undo()
    assert three.run() == {"computed": 1}
    assert (Attempt.objects.count(), verify().faults) == (0, [])


def test_a_run_ends_even_if_no_failure_can_be_stored(three, monkeypatch):
    examine = engine.examine

    def dying(rule, work, *rest):
        if "008" in work:
            raise MemoryError
        return examine(rule, work, *rest)

    monkeypatch.setattr(engine, "examine", dying)
    run = runs.start(ANALYST)
    assert deaths_until_done(lambda: run) == 6
    assert runs.progress_of(run).counts == {"computed": 2, runs.PUT_OFF: 1}
    assert Run.objects.get().phase == Run.Phase.FINISHED


def test_workers_that_are_only_slow_fail_nothing(three):
    busy = {"host": socket.gethostname(), "process": os.getppid(), "alone": True}
    for token in "abc":
        Attempt.objects.create(token=token, rule="recharge-ny", subjects=["008"], **busy)
    assert three.run() == {"computed": 3}
