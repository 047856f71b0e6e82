import random
import re
from io import StringIO

import pytest
from django.core.management import call_command

from audit import ledger
from audit.snapshots import Snapshot
from billing.handoff.letters.letterhead import set_letterhead
from imports import undo as taking_back
from imports.actions.plans import Overtaken, fingerprint
from imports.former_values import undone_events
from imports.undo import undo
from leafkit.book import READINGS
from leafkit.errors import Forbidden, Refused
from tests.imports.kit import DOWNLOAD, import_texts, kwh_of
from tests.support import ADMIN, ANALYST, RECHARGE, readings_csv


@pytest.fixture
def metered(site):
    site.load(**RECHARGE, meters="meter,account,role\nA,007,load\nB,007,load")
    return site


def day(site, number, kwh):
    text = readings_csv("A", f"2025-03-{number:02}", kwh=kwh, minutes=60)
    event = site.load(readings=text).event
    return event and event.seq


def back(seq):
    return undo(ANALYST, seq, reason="Wrong").seq


def named(seq):
    with pytest.raises(Refused, match="undo that first") as refusal:
        back(seq)
    return int(re.search(r"by event (\d+)", str(refusal.value))[1])


def test_the_event_named_is_the_one_that_changed_the_same_intervals(metered):
    first, second, _ = day(metered, 3, 1), day(metered, 3, 2), day(metered, 20, 9)
    assert named(first) == second
    back(second), back(first)
    assert kwh_of("A") == [9] * 24


def test_a_change_that_was_taken_back_is_not_named_nor_is_its_take_back(metered):
    first, second, third = (day(metered, 3, kwh) for kwh in (1, 2, 3))
    back(third)
    assert named(first) == second


def test_a_later_import_of_the_same_values_is_not_removed_with_the_first(metered):
    first, _ = (day(metered, 3, kwh) for kwh in (1, 2))
    again = readings_csv("A", "2025-03-03", minutes=60)
    third = import_texts(metered, again, choices={"over_edits": True}).event.seq
    assert named(first) == third


def test_an_import_is_not_taken_back_twice_at_the_cost_of_its_reimport(metered):
    first = day(metered, 3, 1)
    undone = back(first)
    again = day(metered, 3, 1)
    with pytest.raises(Refused, match=f"already undone, by event {undone}"):
        back(first)
    assert (kwh_of("A"), undone_events()) == ([1] * 24, {first: undone})
    back(again)
    assert kwh_of("A") == []


def test_taking_back_a_take_back_lifts_the_mark(metered):
    first = day(metered, 3, 1)
    undone = back(first)
    redone = back(undone)
    assert (kwh_of("A"), undone_events()) == ([1] * 24, {undone: redone})
    back(first)
    assert kwh_of("A") == []


def test_rows_name_the_change_that_stands(metered):
    first, second, third = (
        metered.load(p=RECHARGE["periods"].replace("72000", kwh)).event.seq for kwh in "123"
    )
    back(third)
    assert named(first) == second


@pytest.mark.parametrize("seed", range(8))
def test_following_the_advice_always_ends_and_leaves_the_imports_that_stand(metered, seed):
    rng, standing = random.Random(seed), {}

    def undo_change(seq):
        for _ in range(len(standing)):
            try:
                back(seq)
                return standing.pop(seq)
            except Refused as refusal:
                if "already as it was" in str(refusal):
                    return None
                later = named(seq)
                assert later > seq
                assert standing[later][0] == standing[seq][0]
                undo_change(later)
        raise AssertionError("the advice goes in a circle")

    for _ in range(14):
        if standing and rng.random() < 0.35:
            undo_change(rng.choice(list(standing)))
        else:
            number, kwh = rng.choice([3, 20]), rng.randint(1, 3)
            if seq := day(metered, number, kwh):
                standing[seq] = (number, kwh)
        latest = dict(standing.values())
        assert kwh_of("A") == [latest[number] for number in sorted(latest) for _ in range(24)]


def test_a_remembered_answer_does_not_stop_a_take_back_or_come_back_with_one(metered):
    wrong = import_texts(metered, DOWNLOAD, meter="A").event.seq
    right = import_texts(metered, DOWNLOAD, meter="B").event.seq
    back(wrong)
    assert (kwh_of("A"), kwh_of("B")) == ([], [5, 6])
    assert import_texts(metered, DOWNLOAD).recalled[0].value == "B"
    back(right)
    with pytest.raises(Refused, match="does not name its meter"):
        import_texts(metered, DOWNLOAD)


def test_a_preview_says_what_goes_and_what_returns_and_binds_the_take_back(metered):
    day(metered, 3, 1)
    both = metered.load(r=readings_csv("A", "2025-03-03", "2025-03-04", kwh=2, minutes=60)).event
    with taking_back.preview(both.seq) as found:
        [reversal], seen = found.reversals, fingerprint(found.staged)
    assert (reversal.removed, reversal.restored) == (24, 24)
    assert (reversal.kwh_now, reversal.kwh_after) == ("96", "24")
    assert ledger.head_seq() == both.seq
    day(metered, 20, 9)
    with pytest.raises(Overtaken):
        undo(ANALYST, both.seq, reason="Wrong", previewed=seen)
    assert len(Snapshot(ledger.head_seq()).intervals(READINGS, "A", "2025-03")) == 72


def test_the_command_previews_a_take_back_and_stores_nothing(metered):
    seq, said = day(metered, 3, 2), StringIO()
    call_command("undo", str(seq), "--dry-run", stderr=said)
    assert "readings of A, 2025-03-03" in said.getvalue()
    assert "24 removed, 0 restored; 48 kWh becomes 0" in said.getvalue()
    assert ledger.head_seq() == seq


def test_only_an_admin_undoes_a_change_of_settings(site):
    seq = set_letterhead(ADMIN, "Made-up Power", "1 Main St").seq
    with pytest.raises(Forbidden):
        undo(ANALYST, seq, reason="wrong")
    undo(ADMIN, seq, reason="wrong")
    assert seq in undone_events()
