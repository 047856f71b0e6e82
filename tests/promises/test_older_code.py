"""Once a corrected rule has run, nothing on the older code undoes it unnoticed."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

import pytest

from billing.computing import runs, versions
from billing.evidence.verification import verify
from billing.models import Batch, Cursor, Result, Standing
from leafkit.errors import Refused
from tariffs.rules import all_rules
from tests.support import ANALYST, RECHARGE

RULE = "recharge-ny"


def corrected():
    rule = all_rules()[RULE]
    return patch.dict(all_rules(), {RULE: replace(rule, version=rule.version + 1)})


@contextmanager
def a_release_with_no_check():
    newest = versions.Code(99, 0)
    with patch.object(versions, "take_up"), patch.object(versions, "code_for", return_value=newest):
        yield


def stored_versions():
    return list(Result.objects.order_by("id").values_list("rule_version", flat=True))


@pytest.fixture
def planned(site):
    """A run that the corrected code has planned, with its batch."""
    site.load(**RECHARGE)
    site.run()
    with corrected():
        run = runs.start(ANALYST)
        [batch] = runs.advance(run.pk)
    return run, batch


def test_an_older_worker_refuses_the_batch_and_leaves_it_for_another(planned):
    run, batch = planned
    with pytest.raises(Refused, match="older code for recharge-ny"):
        runs.compute_batch(batch)
    assert not Batch.objects.get(pk=batch).done
    with corrected():
        runs.finish_here(run)
    assert stored_versions() == [1, 2]


@pytest.mark.parametrize("cursors", ["kept", "lost"])
def test_older_code_starts_no_run_over_newer_results(site, cursors):
    site.load(**RECHARGE)
    with corrected():
        site.run()
    if cursors == "lost":
        Cursor.objects.all().delete()
    site.load(periods=RECHARGE["periods"].replace("72000", "76000"))
    with pytest.raises(Refused, match="older code"):
        site.run()
    assert stored_versions() == [2]


def test_a_newer_worker_on_an_older_plan_shuts_the_older_workers_out(site):
    site.load(**RECHARGE)
    run = runs.start(ANALYST)
    runs.advance(run.pk)
    with corrected():
        runs.compute_batch(Batch.objects.get(rule=RULE).pk)
    site.load(periods="account,first_day,last_day,kwh,max_kw\n007,2025-04-01,2025-04-30,1,1")
    with pytest.raises(Refused, match="older code"):
        site.run()


def test_a_batch_that_an_unchecking_worker_passed_over_is_computed_by_the_next_run(planned, site):
    run, batch = planned
    Batch.objects.filter(pk=batch).update(done=True)
    with corrected():
        runs.finish_here(run)
        assert site.run() == {"computed": 1}
        assert site.run() == {}
    assert stored_versions() == [1, 2]


def test_verify_finds_a_result_stored_by_an_older_version_after_a_newer(site):
    site.load(**RECHARGE)
    with corrected():
        site.run()
    site.load(periods=RECHARGE["periods"].replace("72000", "76000"))
    with a_release_with_no_check():
        site.run()
    undone = Standing.objects.get().latest
    with corrected():
        assert verify().faults == [
            f"result {undone.id} ({undone}) was stored by version 1 of its rule "
            "after version 2 had run"
        ]
        assert site.run() == {"computed": 1}
        verdict = verify()
    assert (verdict.faults, len(verdict.corrections)) == ([], 1)
