import json

from benchmarks.books import write_year
from tests.faults.kit import BATCH_READ, LOCK
from tests.servers import wait_until
from tests.support import write_tables

PLAN = """
from audit.actors import SYSTEM
from billing.computing import runs
run = runs.start(SYSTEM)
print(run.pk, runs.advance(run.pk)[0])
"""
# The task's own body, as a worker runs it for each delivery.
DELIVER = "from leafledger.background.run_queue import compute_batch; compute_batch.run({}, {})"


def stored_events(site):
    return site.count("audit_event WHERE action = 'results.stored'")


def test_a_task_delivered_at_once_and_again_stores_once(deploy, database, undisturbed):
    site = deploy(database)
    run, batch = map(int, site.start_code(PLAN).finish().split())
    trap = site.trap(LOCK, after=BATCH_READ)
    deliveries = [site.start_code(DELIVER.format(run, batch), trap) for _ in range(2)]
    # Both have computed the batch, and neither has stored it.
    trap.wait(processes=2)
    trap.release()
    for delivery in deliveries:
        delivery.finish()
    once = site.results()
    assert once
    assert {result[3] for result in once} == {1}
    assert stored_events(site) == 1
    site.start_code(DELIVER.format(run, batch)).finish()
    assert (site.results(), stored_events(site)) == (once, 1)
    site("run")
    site.assert_sound(undisturbed)


def test_two_runs_at_once_make_each_version_once(deploy, database, undisturbed):
    site = deploy(database)
    trap = site.trap(LOCK, after=BATCH_READ)
    runs = [site.start("run", trap=trap) for _ in range(2)]
    trap.wait(processes=2)
    trap.release()
    for run in runs:
        run.finish()
    site.assert_sound(undisturbed)


def test_an_input_edited_during_a_run_is_not_missed(deploy, database, tmp_path):
    # Every account that the first batches may hold, and a statement that later stages build on.
    accounts = ("480015", "480029", "210078", "000520")
    edit = write_tables(
        tmp_path / "edit",
        readings="meter,start,minutes,kwh\n"
        + "\n".join(f"M-{account},2025-03-12T10:00,15,5000" for account in accounts),
        tags="account,capability_year,kw\n480015,2024,2600",
        groups="month,group,profile,full_service_kwh,billed_kwh,adjustment_factor\n"
        "2025-04,General,P-SHOP,71000000,69000000,1.05",
    )
    calm, site = deploy(), deploy(database)
    calm("import", edit)
    calm("run")
    trap = site.trap(LOCK, after=BATCH_READ)
    run = site.start("run", trap=trap)
    trap.wait()
    site("import", edit)
    trap.release()
    run.finish()
    # The held batch had read the old inputs. Storing it as it was would give a second version.
    site("run")
    site.assert_sound(calm.results())


def test_a_calculation_that_raises_is_recorded_and_stops_no_other(deploy, undisturbed):
    site = deploy()
    run = site.start("run", FAULT_RAISE="hourly-supply 480015")
    assert run.popen.wait() == 1
    assert "Some calculations failed" in run.output
    broken = [result for result in site.results() if result not in undisturbed]
    assert [(*result[:3], *result[4:6]) for result in broken] == [
        ("480015", "hourly-supply", day, "failed", "ZeroDivisionError: made to fail")
        for day in ("2025-03-01", "2025-04-01")
    ]
    site("run")
    mended = [
        (*result[:3], 2, *result[4:]) if result[:2] == ("480015", "hourly-supply") else result
        for result in undisturbed
    ]
    site.assert_sound(sorted(mended + broken))


def test_pages_and_writes_go_on_during_a_long_run_on_sqlite(deploy, tmp_path):
    site, book, accounts = deploy(empty=True), tmp_path / "book", 600
    book.mkdir()
    write_year(book, hourly=5, unmetered=accounts - 5)
    site("import", book)
    site.add_user("analyst", "analyst")
    site.token = site("token", "add", "analyst").stdout.strip()
    site.env["FAULT_BATCH_SUBJECTS"] = "20"
    server, run = site.serve(), site.start("run")
    wait_until(lambda: stored_events(site) or run.ended(), "the run has begun to store")
    writes = 0
    while not run.ended():
        writes += 1
        holiday = {"holiday": f"{2030 + writes}-07-04"}
        for reply in (
            site.request("/api/v1/holidays/", holiday),
            site.request("/api/v1/results/"),
            site.request("/login/"),
        ):
            assert reply.status in (200, 201), reply.text
    assert "locked" not in run.finish() + server.output
    site.wait_for_runs()
    assert site.count("billing_result") == accounts * 12
    stored = "SELECT {}(seq) FROM audit_event WHERE action = 'results.stored'"
    between = f"event_id BETWEEN ({stored.format('min')}) AND ({stored.format('max')})"
    assert site.count(f"audit_version WHERE {between}") > 1


def test_first_starts_at_once_make_one_site_and_one_key(deploy, database):
    site = deploy(database, empty=True)
    code = (
        "import json; from django.conf import settings; from leafledger import database\n"
        "print(json.dumps(str(settings.SECRET_KEY))); database.make_ready()"
    )
    starts = [site.start_code(code) for _ in range(2)]
    if database == "postgresql":
        # As on another machine, which shares only the database.
        starts.append(site.start("verify", LEAFLEDGER_HOME=str(site.folder / "elsewhere")))
    outputs = [start.finish() for start in starts]
    assert set(map(json.loads, outputs[:2])) == {(site.home / "secret-key").read_text()}
    assert site.query("SELECT action FROM audit_event") == [("revisions.shipped",)]
