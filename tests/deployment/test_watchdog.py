import pytest
from kombu.exceptions import OperationalError

from billing.computing import runs
from leafledger.background import run_queue
from leafledger.background.watchdog import Watchdog
from tests.support import ANALYST, RECHARGE


@pytest.fixture
def resent_at(monkeypatch):
    """Looks once a second, and gives the seconds at which work was sent again."""
    watchdog, sent = Watchdog(patience=10), []
    monkeypatch.setattr(run_queue, "resume_runs", lambda: sent.append(True))

    def look(seconds):
        for now in seconds:
            sent.clear()
            watchdog.look(now)
            if sent:
                yield now

    return lambda *seconds: list(look(range(*seconds)))


def test_it_waits_twice_as_long_each_time_until_the_run_moves(site, resent_at):
    site.load(**RECHARGE)
    run = runs.start(ANALYST)
    assert resent_at(0, 100) == [0, 10, 30, 70]
    runs.advance(run.pk)
    assert resent_at(100, 135) == [110, 130]
    runs.finish_here(run)
    assert resent_at(135, 200) == []


def test_a_send_that_fails_is_tried_at_the_next_look(site, resent_at, monkeypatch):
    def fail():
        raise OperationalError

    runs.start(ANALYST)
    resent_at(0, 10)
    with monkeypatch.context() as outage:
        outage.setattr(run_queue, "resume_runs", fail)
        with pytest.raises(OperationalError):
            resent_at(10, 11)
    assert resent_at(11, 12) == [11]
