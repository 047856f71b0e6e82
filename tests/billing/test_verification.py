"""Each kind of stored row is changed behind the application's back, and `verify` names it."""

import gc
from dataclasses import replace
from io import BytesIO

import pytest
from django.apps import apps
from django.db import DatabaseError, connection, transaction

from audit import files, ledger, triggers, users
from audit.actors import SYSTEM
from audit.log import checkpoint_for
from audit.models import AppendOnly, Event, Head, Input, KeptFile, Version
from billing.evidence import verification
from billing.evidence.verification import verify
from billing.handoff import bill_files, feed_pages, letters, settlement
from billing.models import Establishment, IssuedStatement, Working
from billing.reconciliation import bill_checks, parallel_run, sign_off
from billing.review.accepting import accept
from billing.review.holds import hold, lift
from billing.review.policies import set_policies
from billing.worklist.listing import open_items
from imports import saved_layouts
from imports.operations import set_single_person
from imports.readers import Layout
from tests.prebuilt import prebuilt
from tests.support import (
    ANALYST,
    PARTY_ACCESS,
    PASSWORD,
    RECHARGE,
    REVIEWER,
    TARIFF_CHANGES,
    readings_csv,
    write_tables,
)

TAMPERINGS = [
    ("UPDATE audit_event SET actor = 'other' WHERE seq = 2", "event 2 (files.imported) was edited"),
    ("DELETE FROM audit_event WHERE seq = 3", "event 3 is missing"),
    ("DELETE FROM audit_event WHERE seq = (SELECT seq FROM audit_head)", "missing from the end"),
    (
        "UPDATE audit_event SET seq = -3 WHERE seq = 3; UPDATE audit_event SET seq = 3 WHERE seq = 4; UPDATE audit_event SET seq = 4 WHERE seq = -3",
        "event 3 (results.stored) was edited or moved",
    ),
    ("UPDATE audit_head SET hash = 'other'", "head of the chain"),
    (
        "UPDATE audit_version SET after_json = replace(after_json, '72000', '1')",
        "(periods 007, 2025-03-01) was changed",
    ),
    (
        "UPDATE audit_version SET after_json = '{' WHERE lead = 'R1'",
        "(allocations R1, 2025-01-01) was changed",
    ),
    ("DELETE FROM audit_version WHERE lead = 'R1'", "versions of event 2 are not those it wrote"),
    (
        "UPDATE audit_block SET data = substr(data, 2) WHERE name IN (SELECT block_id FROM accounts_readingmonth)",
        "block of readings M, delivered, 2025-03",
    ),
    (
        "DELETE FROM audit_block WHERE name NOT IN (SELECT block_id FROM accounts_readingmonth)",
        "a block of file periods.csv was removed",
    ),
    (
        "UPDATE audit_keptfile SET name = 'other.csv' WHERE name = 'periods.csv'",
        "(file other.csv) was changed",
    ),
    (
        "UPDATE audit_attachment SET name = 'other.txt'",
        "attachment 1 (attachment other.txt) was changed",
    ),
    ("UPDATE audit_user SET role = 'admin'", "user viewer was"),
    ("UPDATE audit_token SET read_only = NOT read_only", "token ll_"),
    ("UPDATE accounts_account SET number = '008'", "account 007 does not match"),
    ("INSERT INTO accounts_customer (name) VALUES ('Other')", "customer Other was added"),
    ("DELETE FROM tariffs_leaf WHERE id = 'nimo-401'", "leaf nimo-401 was added or removed"),
    ("INSERT INTO accounts_meter (number) VALUES ('Other')", "meter Other was added"),
    (
        "UPDATE accounts_billingperiod SET kwh = '1'",
        "periods row (account 007, first day 2025-03-01) differs",
    ),
    (
        "UPDATE billing_result SET lines_json = replace(lines_json, '18000', '18001')",
        "result 1 (007 recharge-ny 2025-03-01 version 1) was changed",
    ),
    ("DELETE FROM billing_result", "results of event 4 are not those it wrote"),
    (
        "UPDATE billing_working SET data = substr(data, 2)",
        "result 1 (007 recharge-ny 2025-03-01 version 1) has a trace that was changed",
    ),
    ("DELETE FROM billing_working", "has a trace that was removed"),
    (
        "UPDATE billing_review SET reviewer = 'other'",
        "review 1 (result 1 approved by other) was changed",
    ),
    ("UPDATE billing_establishment SET kw = '2'", "(capacity of 007 for 2025) was changed"),
    ("UPDATE billing_issuedstatement SET number = 2", "(statement 2) was changed"),
    ("DELETE FROM billing_feeditem", "feed's entries of event"),
    ("DELETE FROM billing_feedwithholding", "feed's entries of event"),
    ("DELETE FROM audit_sharedlogin", "the shared logins of event"),
    ("DELETE FROM billing_review", "reviews of event 6 are not those it wrote"),
    ("UPDATE billing_standing SET record_id = NULL", "standing of 007 recharge-ny 2025-03-01"),
    ("UPDATE billing_standing SET horizon_end = 0", "horizon was changed"),
    ("DELETE FROM billing_watch", "would not notice a change"),
    ("UPDATE billing_billfile SET totals_json = '[]'", "(bill file 1) was changed"),
    ("UPDATE billing_issuedsettlement SET month = '2025-04'", "2025-04) was changed"),
    ("UPDATE billing_billcheck SET different = 9", "(bill check 1) was changed"),
    ("UPDATE billing_restatement SET message = 'Other'", "restated) was changed"),
    ("UPDATE billing_causenote SET cause = 'Other'", "(cause note 1) was changed"),
    ("UPDATE billing_parallelrun SET matching = 9", "(parallel run 1) was changed"),
    ("UPDATE billing_letter SET explanation = 'Other'", "(letter 1) was changed"),
    ("UPDATE billing_acceptance SET comment = 'Other'", "accepted by reviewer) was changed"),
]


@prebuilt
def ledgered(site):
    site.load(
        **RECHARGE,
        meters="meter,account,role\nM,007,load",
        readings=readings_csv("M", "2025-03-01"),
    )
    site.run()
    site.approve_all()
    files.attach(
        ANALYST, Version.objects.get(lead="R1"), BytesIO(b"A made-up letter"), "letter.txt"
    )
    users.add_user(SYSTEM, "viewer", "viewer", PASSWORD)
    users.add_token(SYSTEM, "viewer")
    bill_files.issue(ANALYST)
    issued = "subject,rule,first_day,last_day,name,value\n007,recharge-ny,2025-03-01,2025-03-31,nypa_kwh,18000"
    bill_checks.check_file(
        ANALYST, write_tables(site.folder, issued=issued) / "issued.csv", "issued.csv"
    )
    site.load(
        billed="subject,rule,first_day,last_day,name,value,billed_on\n"
        "007,recharge-ny,2025-02-01,2025-02-28,nypa_kwh,1,2025-03-03"
    )
    parallel_run.note_cause(ANALYST, {}, "Before our periods")
    sign_off.sign_off(REVIEWER)
    site.load(periods="account,first_day,last_day\n007,2025-04-01,2025-04-30")
    for day in ("2025-04-01", "2025-04-02"):
        site.load(readings=readings_csv("M", day))
        site.run()
    site.load(periods=RECHARGE["periods"].replace("72000", "80000"))
    site.run()
    site.approve_all()
    letters.issue(ANALYST, letters.Wanted("007"))
    settlement.issue(ANALYST, "2025-03")
    [cancelled] = (item for item in open_items() if item.cause.exception)
    accept(REVIEWER, cancelled.id, "Its terms still apply")
    hold(ANALYST, "007", reason="Disputed")
    feed_pages.page(ANALYST, 0, 10)
    lift(ANALYST, "007", reason="Settled")
    feed_pages.page(ANALYST, 0, 10)
    ledger.record(replace(ANALYST, shared_with=("admin",)), "export.results", "Results exported")
    with ledger.write(REVIEWER) as write:
        write.seal(
            [Establishment(id=1, account="007", year=2025, kw="1", basis="tag", working_json="{}")]
        )
        write.seal(
            [IssuedStatement(id=1, number=1, month="2025-03", file=KeptFile.objects.first())]
        )
        write.record("statement.issued", "Made up")
    assert verify().faults == []
    return site


def faults_after(statements, change=lambda: verify().faults):
    """Everything is put back afterwards."""
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET LOCAL session_replication_role = replica")
        else:
            for table in triggers.protected_tables():
                for action in ("update", "delete"):
                    cursor.execute(f"DROP TRIGGER {table}_no_{action}")
        for statement in statements.split("; "):
            cursor.execute(statement)
        faults = change()
        transaction.set_rollback(True)
    return "\n".join(faults)


def test_each_tampering_is_named(ledgered):
    unnamed = {
        statement: faults
        for statement, named in TAMPERINGS
        if named not in (faults := faults_after(statement))
    }
    assert unnamed == {}


def test_each_tampering_after_a_checkpoint_is_named(ledgered):
    since = checkpoint_for(1)
    assert (verify(since=since).since, verify(since=since).faults) == (1, [])
    unnamed = {
        statement: faults
        for statement, named in TAMPERINGS
        if named not in (faults := faults_after(statement, lambda: verify(since=since).faults))
    }
    # The leaves came with the first event.
    assert list(unnamed) == ["DELETE FROM tariffs_leaf WHERE id = 'nimo-401'"]


def test_every_append_only_table_has_a_tampering():
    tables = {model._meta.db_table for model in apps.get_models() if issubclass(model, AppendOnly)}
    assert {
        table
        for table in tables
        if not any(f" {table}" in statement for statement, _ in TAMPERINGS)
    } == set()


def test_a_row_removed_from_any_input_table_is_named(sample):
    sample.load(
        accounts="account,customer,utility,service_class,formerly\n1,Made up,chge,SC 2,000520",
        billed="subject,rule,first_day,name,last_day,value,billed_on\n"
        "000417,recharge-ny,2025-03-01,nypa_kwh,2025-03-31,1,2025-04-03",
        **TARIFF_CHANGES,
    )
    sample.load(SYSTEM, parties=PARTY_ACCESS)
    saved_layouts.save(SYSTEM, saved_layouts.Saved("Made up", Layout("periods")))
    set_single_person(SYSTEM, True)
    set_policies(SYSTEM, {"refund_months": "72"})
    hold(SYSTEM, "1", reason="Disputed")
    models = [model for model in apps.get_models() if issubclass(model, Input)]
    rows = [model.objects.first() for model in models]
    faults = faults_after(
        "; ".join(f"DELETE FROM {row._meta.db_table} WHERE id = {row.pk}" for row in rows)
    )
    assert [row for row in rows if f"{row.table.name} row ({row}) was removed" not in faults] == []


def test_triggers_refuse_to_change_the_record(ledgered):
    # SQLite's triggers fire for each row, so no table may be empty.
    kept = [model for model in apps.get_models() if issubclass(model, AppendOnly)]
    assert [model for model in kept if not model.objects.exists()] == []
    for table in triggers.protected_tables():
        with (
            pytest.raises(DatabaseError, match="append-only"),
            transaction.atomic(),
            connection.cursor() as cursor,
        ):
            cursor.execute(f"DELETE FROM {table}")
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Event.objects.update(actor="other")


def test_only_an_anchor_catches_a_log_that_was_cut_short_with_care(ledgered):
    earlier = Event.objects.latest("seq")
    anchor = ledger.record(ANALYST, "export.results", "Results exported").hash
    assert verify(anchor).faults == []

    def mend_the_head():
        Head.objects.update(seq=earlier.seq, hash=earlier.hash)
        assert verify().faults == []
        return verify(anchor).faults

    assert "not in the chain" in faults_after(
        f"DELETE FROM audit_event WHERE seq > {earlier.seq}", mend_the_head
    )


def test_a_replay_lets_go_of_the_workings_that_it_has_passed(site, monkeypatch):
    days = "".join(f"\n007,2025-03-{day:02},2025-03-{day:02}" for day in range(1, 13))
    site.load(**RECHARGE | {"periods": "account,first_day,last_day" + days})
    site.run()
    monkeypatch.setattr(verification, "_REPLAYED_AT_ONCE", 1)
    held = []

    def count(text):
        if text.startswith("Replayed"):
            held.append(sum(type(thing) is Working for thing in gc.get_objects()))

    gc.disable()
    try:
        assert verify(progress=count).faults == []
    finally:
        gc.enable()
    assert len(held) == 12
    assert held[-1] <= held[1]
