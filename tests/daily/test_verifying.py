"""The day's `verify`, from one night's checkpoint to the next."""

import shutil

import pytest
from django.db import transaction

from accounts.models import BillingPeriod
from audit import breaks, ledger
from audit.actors import SYSTEM
from audit.log import keys, signing, witness
from audit.models import LogHead
from leafledger.daily.steps import checkpoint_file
from tests.daily.kit import day, open_accounts, periods

WHOLE = "The whole record is sound."


def night():
    return day(only={"run", "verify"})["verify"]


@pytest.fixture
def first(site):
    open_accounts(site, {"A": "01"}, periods=periods("A,03-01,03-31,3100"))
    return night()


def test_the_first_night_verifies_everything_and_the_next_what_is_new(site, first):
    assert first.text.startswith(f"{WHOLE} Results replayed: 1.")
    last = signing.last_event_of(checkpoint_file().read_text(encoding="utf-8"))
    assert f"(event {last})" in first.text
    site.load(periods=periods("A,04-01,04-30,3000", "A,05-01,05-31,3100"))
    signing.change_key(SYSTEM)
    assert night().text.startswith(
        f"Sound after event {last}; what came before was not checked again. Results replayed: 2."
    )
    assert "not checked again. Results replayed: 0." in night().text


def test_a_fault_fails_every_night_until_it_is_mended(site, first):
    site.load(periods=periods("A,04-01,04-30,3000"))
    april = BillingPeriod.objects.filter(first_day="2025-04-01")
    april.update(kwh="1")
    for step in (night(), night()):
        assert step.outcome == "failed"
        assert "differs from its last version" in step.text
    april.update(kwh="3000")
    assert "Results replayed: 1." in night().text


def test_a_restored_site_is_verified_whole_once(first):
    ledger.record(SYSTEM, breaks.RESTORED, "Restored")
    signing.resume(SYSTEM)
    assert night().text.startswith(WHOLE)
    assert night().text.startswith("Sound after")


def test_a_record_that_went_back_behind_the_checkpoint_is_never_passed_in_silence(first):
    with transaction.atomic():
        night()
        transaction.set_rollback(True)
    assert "does not extend the checkpoint" in night().text
    witness.record_break(witness.WENT_BACK, ledger.head_seq())
    step = night()
    assert step.text.startswith(WHOLE)
    assert "This log has forked" in step.text


def test_a_lost_key_or_checkpoint_means_a_whole_verify(first):
    keys.key_file().unlink()
    assert night().text.startswith(WHOLE)
    checkpoint_file().write_bytes(b"\xff damaged")
    step = night()
    assert (step.outcome, str(checkpoint_file()) in step.text) == ("failed", True)
    checkpoint_file().unlink()
    assert night().text.startswith(WHOLE)


def test_a_worker_with_another_home_signs_nothing(first):
    LogHead.objects.update(is_witnessed=True)
    shutil.rmtree(keys.key_file().parent)
    assert night().outcome == "skipped"
    assert (keys.key_file().exists(), breaks.last()) == (False, None)
