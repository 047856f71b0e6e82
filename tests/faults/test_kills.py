import os
import signal

from tests.faults.kit import HALF_STORED, RUN_STARTED, WRITES
from tests.servers import wait_until
from tests.support import write_tables


def kill_at(site, trap, *arguments):
    process = site.start(*arguments, trap=trap)
    wait_until(lambda: trap.held() or process.ended(), "the command is held")
    assert trap.held(), f"it ended before the trap: {process.output}"
    process.kill()


def test_a_run_killed_again_and_again_loses_and_doubles_nothing(
    deploy, database, dice, undisturbed
):
    site = deploy(database)
    kill_at(site, site.trap(HALF_STORED, 2), "run")
    assert 0 < len(site.results()) < len(undisturbed)
    for pattern, most in ((WRITES, 25), ("", 100), (WRITES, 25)):
        kill_at(site, site.trap(pattern, dice.randint(1, most), after=RUN_STARTED), "run")
        assert set(site.results()) <= set(undisturbed)
    site("run")
    site.assert_sound(undisturbed)


def test_a_killed_import_stores_nothing(deploy, database, dice, sample_book, undisturbed):
    site = deploy(database, unused=True)
    site("verify")
    shipped = site.count("audit_version")
    for trap in (
        site.trap(WRITES, dice.randint(1, 4)),
        site.trap(WRITES, dice.randint(5, 15)),
        site.trap(r'^UPDATE "audit_head"'),
    ):
        kill_at(site, trap, "import", sample_book)
        assert site.count("audit_version") == shipped
        assert site.count("accounts_account") == site.count("audit_keptfile") == 0
    site("import", sample_book)
    site("run")
    site.assert_sound(undisturbed)


def test_a_first_start_that_is_killed_leaves_a_site_that_works(deploy, database, dice, tmp_path):
    site = deploy(database, empty=True)
    kill_at(site, site.trap("^CREATE TABLE", dice.randint(2, 20)), "verify")
    # Its tables are made, and Django has not yet noted so.
    kill_at(site, site.trap(r'^INSERT INTO "django_migrations"', after="billing_result"), "verify")
    kill_at(site, site.trap("TRIGGER", 2), "verify")
    site("import", write_tables(tmp_path / "book", holidays="holiday\n2025-07-04"))
    site.assert_sound([])


def test_a_killed_server_finishes_its_run_when_it_starts_again(deploy, dice, undisturbed):
    site = deploy()
    trap = site.trap(WRITES, dice.randint(1, 30), after=HALF_STORED)
    server = site.serve(trap=trap)
    site.request_run()
    trap.wait()
    server.kill()
    assert site.unfinished_runs() == 1
    # So long that only the look at the start can be what resumes it.
    site.serve(LEAFLEDGER_PATIENCE_SECONDS="600")
    site.wait_for_runs()
    site.assert_sound(undisturbed)


def test_a_run_outlives_a_killed_worker_process_and_a_killed_worker(deploy, dice, undisturbed):
    site = deploy("postgresql", broker=True)
    trap = site.trap(WRITES, dice.randint(1, 12), after=HALF_STORED)
    worker = site.start("worker", "--processes", 1, trap=trap)
    site.serve()
    site.request_run()
    [child] = trap.wait()
    os.kill(child, signal.SIGKILL)
    # The process that replaces it takes up the work, and meets the same trap.
    trap.wait(processes=2)
    worker.kill()
    assert site.unfinished_runs() == 1
    site.start("worker", "--processes", 2)
    site.wait_for_runs()
    site.assert_sound(undisturbed)
