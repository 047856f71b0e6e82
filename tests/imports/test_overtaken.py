"""Imports beside other changes, and imports that never finish."""

import subprocess
import sys
from datetime import timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from audit import ledger, loose_blocks
from audit.models import Block, Event, LooseBlocks
from audit.snapshots import Snapshot
from billing.evidence.verification import verify
from imports import loading, operations
from imports.staging import Edit
from leafkit.book import METERS, READINGS
from leafkit.errors import Refused
from tests.support import ANALYST, RECHARGE

pytestmark = pytest.mark.usefixtures("meters")


@pytest.fixture
def meters(site):
    site.load(**RECHARGE, meters="meter,account,role\nM,007,load\nN,007,load")


def reading(meter, hour, kwh=5):
    return f"meter,start,minutes,kwh\n{meter},2025-03-01T{hour:02}:00,60,{kwh}"


def stored_kwh():
    return (Snapshot(ledger.head_seq()).intervals(READINGS, "M", "2025-03").value // 10**6).tolist()


def import_beside(site, *changes):
    """One of the changes gets in before each commit. Gives the import's steps."""
    path, waiting, steps = site.folder / "big.csv", list(changes), []
    path.write_text(reading("M", 0))
    depth = len(connection.atomic_blocks)

    def progress(text):
        assert len(connection.atomic_blocks) == depth, f"{text} under the lock"
        steps.append(text)
        if text == "Storing" and waiting:
            waiting.pop(0)()

    loading.import_files(ANALYST, [(path, path.name)], loading.Options(), progress=progress)
    return steps.count("Reading big.csv"), steps.count("Checking")


def test_a_change_to_another_meter_costs_nothing(site):
    assert import_beside(site, lambda: site.load(readings=reading("N", 1))) == (1, 1)


def test_a_change_to_its_month_is_merged_with_no_second_reading(site):
    changes = [lambda hour=hour: site.load(readings=reading("M", hour, hour)) for hour in (1, 2)]
    assert import_beside(site, *changes) == (1, 3)
    assert stored_kwh() == [5, 1, 2]
    assert Event.objects.get(action="blocks.cleared").detail == {"count": 2}
    assert verify().faults == []


def test_a_meter_that_is_withdrawn_meanwhile_refuses_it_and_leaves_nothing(site):
    blocks = Block.objects.count()
    withdrawal = Edit(METERS, {"meter": "M"}, withdrawn=True)
    with pytest.raises(Refused, match="not a known meter"):
        import_beside(site, lambda: operations.save(ANALYST, [withdrawal]))
    assert (Block.objects.count(), LooseBlocks.objects.count()) == (blocks, 0)


def killed_import(site, monkeypatch):
    def die(*arguments, **named):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(operations, "record", die)
        with pytest.raises(KeyboardInterrupt):
            site.load(readings=reading("M", 0))


def test_a_killed_imports_blocks_go_once_its_process_has(site, monkeypatch):
    blocks = Block.objects.count()
    killed_import(site, monkeypatch)
    assert (loose_blocks.clear_away(), Block.objects.count()) == (0, blocks + 2)
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        LooseBlocks.objects.update(process=ended.pid)
    site.load(readings=reading("N", 1))
    assert (Block.objects.count(), LooseBlocks.objects.count()) == (blocks + 2, 0)
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        Block.objects.all().delete()


def test_those_that_a_second_try_names_stay(site, monkeypatch):
    killed_import(site, monkeypatch)
    site.load(readings=reading("M", 0))
    LooseBlocks.objects.update(since=timezone.now() - timedelta(days=1))
    assert (loose_blocks.clear_away(), LooseBlocks.objects.count()) == (0, 0)
    assert (stored_kwh(), verify().faults) == ([5], [])


def test_an_import_that_is_taken_for_dead_stores_its_blocks_again(site, monkeypatch):
    store, cleared = loose_blocks.StoredAhead.store, []

    def store_and_lose(ahead, shelf):
        store(ahead, shelf)
        LooseBlocks.objects.update(since=timezone.now() - timedelta(days=1))
        cleared.append(loose_blocks.clear_away())

    monkeypatch.setattr(loose_blocks.StoredAhead, "store", store_and_lose)
    site.load(readings=reading("M", 0))
    assert (cleared, stored_kwh(), verify().faults) == ([1, 1], [5], [])
