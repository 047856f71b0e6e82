"""The day's work by the clock, with real servers, beats and workers."""

import os

from tests.servers import wait_until
from tests.support import RECHARGE, write_tables

# That time has always passed today, so the work is due at once.
AT_ONCE = {"LEAFLEDGER_DAILY_AT": "00:00"}


def inbox_of(site):
    inbox = write_tables(site.folder / "inbox", **RECHARGE)
    for place, name in enumerate(RECHARGE):
        os.utime(inbox / f"{name}.csv", (place, place))
    return str(inbox)


def days_started(site):
    """By the day that each was for, in case midnight passes during the test."""
    rows = site.query("SELECT detail_json FROM audit_event WHERE action = 'daily.started'")
    return [detail for [detail] in rows]


def wait_for_the_day(site):
    wait_until(lambda: site.count("audit_event WHERE action = 'daily.finished'"), "the day is done")


def test_two_servers_do_the_day_once(deploy):
    site = deploy(empty=True)
    variables = AT_ONCE | {"LEAFLEDGER_INBOX": inbox_of(site)}
    site.start("serve", "--port", 0, **variables)
    site.serve(**variables)
    wait_for_the_day(site)
    assert site.count("billing_result") == 1
    assert site.request("/healthz").json()["daily_last_succeeded_at"]
    assert len(days_started(site)) == len(set(days_started(site)))


def test_two_beats_have_the_workers_do_the_day_once(deploy):
    site = deploy("postgresql", broker=True, unused=True)
    site("token", "list")
    site.start("worker", "--processes", 2, LEAFLEDGER_INBOX=inbox_of(site))
    for _ in range(2):
        site.start("beat", "--daily-at", "00:00", FAULT_LOOK_SECONDS="1")
    wait_for_the_day(site)
    assert site.count("billing_result") == 1
    assert len(days_started(site)) == len(set(days_started(site)))
    site("verify")
