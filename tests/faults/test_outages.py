import signal

from tests.faults.kit import HALF_STORED, RUN_STARTED
from tests.servers import wait_until


def drop_connections(postgres, site):
    name = site.database_url.rpartition("/")[2]
    statement = "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = %s"
    assert postgres.query(statement, [name])


def test_run_hands_its_work_to_the_workers(deploy, undisturbed):
    site = deploy("postgresql", broker=True)
    worker = site.start("worker", "--processes", 2, LEAFLEDGER_LOG_LEVEL="info")
    said = site.start("run", LEAFLEDGER_PATIENCE_SECONDS="600").finish()
    assert "itself" not in said
    assert "compute_batch" in worker.output
    site.assert_sound(undisturbed)


def test_run_does_the_work_itself_with_no_worker_or_no_broker(deploy, redis, undisturbed):
    unattended, cut_off = deploy(broker=True), deploy(broker=True)
    assert "No worker is making progress" in unattended("run").stderr
    redis.stop()
    assert "The broker cannot be reached" in cut_off("run").stderr
    assert unattended.results() == cut_off.results() == undisturbed


def test_a_run_finishes_after_redis_restarts_with_its_queue_lost(deploy, redis, undisturbed):
    site = deploy("postgresql", broker=True)
    trap = site.trap(HALF_STORED, 2)
    site.start("worker", "--processes", 1, trap=trap)
    site.serve()
    site.request_run()
    trap.wait()
    redis.stop()
    redis.start()
    trap.release()
    site.wait_for_runs()
    site.assert_sound(undisturbed)


def test_a_broker_that_is_frozen_or_down_hangs_no_page(deploy, redis, undisturbed):
    site = deploy("postgresql", broker=True)
    site.serve()
    assert site.request("/healthz").json() == {"status": "ok", "database": "ok", "broker": "ok"}
    redis.process.send_signal(signal.SIGSTOP)
    site.request_run(seconds=30)
    redis.stop()
    site.request_run(seconds=30)
    health = site.request("/healthz", seconds=30)
    assert (health.status, health.json()["status"]) == (200, "degraded")
    assert site.unfinished_runs() == 2
    redis.start()
    site.start("worker", "--processes", 2)
    site.wait_for_runs()
    site.assert_sound(undisturbed)


def test_a_command_that_loses_its_connection_says_so(deploy, postgres, dice, undisturbed):
    site = deploy("postgresql")
    for trap in (
        site.trap(HALF_STORED, 2),
        site.trap("", dice.randint(1, 150), after=RUN_STARTED),
        site.trap('FROM "?audit_block', after=RUN_STARTED),
    ):
        run = site.start("run", trap=trap)
        trap.wait()
        drop_connections(postgres, site)
        trap.release()
        assert "The database failed" in run.finish(status=1)
    site("run")
    site.assert_sound(undisturbed)


def test_a_worker_and_the_server_outlive_a_crash_of_the_database(deploy, postgres, undisturbed):
    site = deploy("postgresql", broker=True)
    trap = site.trap(HALF_STORED, 2)
    worker = site.start("worker", "--processes", 1, trap=trap, LEAFLEDGER_LOG_LEVEL="info")
    site.serve()
    site.request_run()
    trap.wait()
    postgres.stop()
    try:
        trap.release()
        wait_until(lambda: "Retry in" in worker.output, "the worker has met the fault")
        assert site.request("/healthz").status == 503
        assert site.request("/api/v1/results/").status == 503
    finally:
        postgres.start()
    site.wait_for_runs()
    assert site.request("/api/v1/results/").status == 200
    site.assert_sound(undisturbed)
