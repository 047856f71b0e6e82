"""`verify --since`: what it takes on trust, and the checkpoints that it will not start from."""

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from audit import ledger, users
from audit.actors import SYSTEM
from audit.log import checkpoint_for, public_key, signing, tree
from audit.models import Event, Head, LogTile, Version
from billing.evidence.verification import verify
from billing.models import Cursor
from leafkit import notes
from leafkit.notes import Checkpoint, Signer
from tests.billing.test_verification import faults_after
from tests.support import RECHARGE, readings_csv


def month(site, number):
    days = f"007,2025-{number:02}-01,2025-{number:02}-28,72000,400"
    site.load(
        periods=f"account,first_day,last_day,kwh,max_kw\n{days}",
        readings=readings_csv("M", f"2025-01-{number:02}"),
    )
    site.run()
    site.approve_all()


@pytest.fixture
def since(site):
    """With March before it, and April after."""
    meters = "meter,account,role\nM,007,load"
    site.load(**RECHARGE, meters=meters, readings=readings_csv("M", "2025-01-01", "2025-01-02"))
    site.run()
    site.approve_all()
    note = checkpoint_for()
    month(site, 4)
    return note


def found(since, statement):
    return faults_after(statement, lambda: verify(since=since).faults)


def test_it_says_what_it_left_out_which_a_whole_verify_finds(since, tmp_path, capsys):
    (path := tmp_path / "last.checkpoint").write_text(since, encoding="utf-8")
    last = Event.objects.get(action="key.adopted").seq
    call_command("verify", "--since", path, "--key", str(public_key()))
    printed = capsys.readouterr()
    assert f"Not checked: What was stored up to event {last} was not checked again" in printed.out
    assert f"sound after event {last}. Results replayed: 1. The log extends" in printed.err
    earlier = "UPDATE billing_result SET run_by = 'other' WHERE id = 1"
    assert found(since, earlier) == ""
    assert "result 1 (007 recharge-ny 2025-03-01 version 1) was changed" in faults_after(earlier)
    with pytest.raises(SystemExit, match="2"):
        call_command("verify", path, "--since", path)


@pytest.mark.parametrize("flag", ["--since", "--checkpoint"])
def test_a_file_that_is_no_checkpoint_is_refused_and_the_ledger_not_blamed(
    db, tmp_path, capsys, flag
):
    (path := tmp_path / "notes.txt").write_text("Ring the meter shop\n", encoding="utf-8")
    with pytest.raises(SystemExit, match="1"):
        call_command("verify", flag, path)
    printed = capsys.readouterr()
    assert printed.err.startswith(f"{path} is not a checkpoint")
    assert "not sound" not in printed.err
    assert not printed.out


def test_by_api(since, client_as):
    client = client_as("viewer")
    headers = {"Authorization": f"Bearer {users.add_token(SYSTEM, 'viewer')}"}
    answer = client.get("/api/v1/verification/", {"since": since}, headers=headers).json()
    assert (answer["faults"], answer["replayed"]) == ([], 1)
    assert "was not checked again" in answer["not_checked"]


def test_tamperings_at_its_edge_are_named(since):
    last = verify(since=since).since
    first = Version.objects.filter(event_id__gt=last).order_by("id").first().id
    for statement, named in {
        f"UPDATE audit_event SET hash = 'other' WHERE seq = {last}": "no longer has the event",
        f"DELETE FROM audit_event WHERE seq = {last + 1}": f"event {last + 1} is missing",
        f"DELETE FROM audit_version WHERE id = {first}": f"version {first} was removed",
        "DELETE FROM billing_review WHERE id = 2": "are not those it wrote",
        "UPDATE billing_review SET event_id = 1 WHERE id = 2": "review 2 (result 2",
        "UPDATE billing_standing SET state = 'rejected' WHERE latest_id = 2": "2025-04-01 does not",
        "DELETE FROM accounts_readingmonth": "was removed without a version",
    }.items():
        assert named in found(since, statement), statement


def test_a_change_that_no_run_would_notice_is_named(site, since):
    site.load(periods=RECHARGE["periods"].replace("72000", "80000"))
    assert verify(since=since).faults == []
    Cursor.objects.update(seq=ledger.head_seq())
    [fault] = verify(since=since).faults
    assert fault.startswith("no run would compute 007 recharge-ny")


def test_the_tree_is_checked_from_any_checkpoint_at_every_level(site, monkeypatch):
    monkeypatch.setattr(tree, "_TILE_BITS", 1)
    monkeypatch.setattr(tree, "_WIDTH", 2)
    for _ in range(9):
        ledger.record(SYSTEM, "export.test", "Something")
    checkpoint_for()
    events = range(ledger.head_seq() + 1)
    assert [signing.last_event_of(checkpoint_for(seq)) for seq in events] == list(events)
    assert [fault for seq in events for fault in tree.check_tree(seq)] == []
    for level in range(3):
        tile = LogTile.objects.filter(level=level).latest("number")
        LogTile.objects.filter(pk=tile.pk).update(hashes=bytes(len(tile.hashes)))
        assert f"tile {tile.number} of level {level}" in next(tree.check_tree(3))
        tile.save()


def test_it_starts_from_no_foreign_forged_or_later_checkpoint(since):
    head = Checkpoint.parse(notes.split(since)[0])
    with transaction.atomic():
        ledger.record(SYSTEM, "export.test", "Lost")
        later = checkpoint_for()
        transaction.set_rollback(True)
    signature = since.rpartition("\n\n")[2]
    for note, named in {
        Signer("other").sign(Checkpoint("other", 3, bytes(32)).text): "does not extend",
        Signer(head.origin).sign(head.text): "signed by another key",
        f"{head._replace(size=head.size + 1).text}\n{signature}": "signature is wrong",
        later: "does not extend",
        "": "not a signed note",
    }.items():
        verdict = verify(since=note)
        assert named in "\n".join(verdict.faults)
        assert verdict.faults[-1].startswith("nothing was verified")
        assert (verdict.since, verdict.replayed) == (0, 0)


def test_a_chain_that_was_hashed_again_does_not_follow_from_the_checkpoint(since):
    def hashed_again():
        previous = ""
        for event in Event.objects.order_by("seq"):
            event.previous = previous
            event.hash = previous = event.computed_hash()
            event.save()
        Head.objects.update(hash=previous)
        return verify(since=since).faults

    rewritten = faults_after("UPDATE audit_event SET actor = 'other' WHERE seq = 2", hashed_again)
    assert "no longer has the event with which the checkpoint ends" in rewritten


def test_its_queries_do_not_follow_the_sites_age(site, since):
    counts = []
    for number in (5, 6, 7, 8):
        note = checkpoint_for()
        month(site, number)
        with CaptureQueriesContext(connection) as queries:
            verdict = verify(since=note)
        assert (verdict.faults, verdict.replayed) == ([], 1)
        counts.append(len(queries))
    # Finding the checkpoint's event takes three more each time that the chain doubles.
    assert counts[-1] <= counts[0] + 6
