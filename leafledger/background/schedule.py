"""Starts the daily run on request, or at a set time. Many processes may watch the clock."""

import logging
from datetime import UTC, date, datetime, time
from time import sleep
from typing import Any

from django.db import close_old_connections, transaction
from django.utils import timezone

from audit import ledger
from audit.actors import SYSTEM_NAME, Actor
from leafkit.spans import NEW_YORK, ONE_DAY
from leafledger.celery import app
from leafledger.daily import reports, work
from leafledger.daily.reports import Phase, Report

log = logging.getLogger(__name__)
_LOOK_SECONDS = 15
_SCHEDULE = Actor(SYSTEM_NAME, SYSTEM_NAME, reports.SCHEDULE)


def _moment_on(day: date, at: time) -> datetime:
    """A time that the clocks repeat is its first, and one that they skip comes an hour on."""
    return datetime.combine(day, at, NEW_YORK).astimezone(UTC)


def _owed_day(at: time) -> date | None:
    now = timezone.now()
    today = now.astimezone(NEW_YORK).date()
    day = today if now >= _moment_on(today, at) else today - ONE_DAY
    last = reports.last_scheduled()
    if not (last and last.scheduled_for):
        # A schedule that has never run has missed nothing.
        return day if day == today else None
    if last.scheduled_for < day or (last.scheduled_for == day and last.phase is Phase.STOPPED):
        return day
    return None


def work_if_due(at: time) -> Report | None:
    """One daily run makes up for any number of missed days."""
    if not _owed_day(at):
        return None
    # Asked again under the lock, where only one process can find the day unclaimed.
    with ledger.write(_SCHEDULE):
        if not (day := _owed_day(at)):
            return None
        started = work.start(_SCHEDULE, scheduled_for=day).started
    return work.finish(started)


def keep_schedule(at: time) -> None:
    """Runs for as long as the server does."""
    while True:
        try:
            close_old_connections()
            work_if_due(at)
        except Exception:
            log.exception("The daily run could not be done, and will be tried again")
        sleep(_LOOK_SECONDS)


@app.task(name="leafledger.daily.tasks.finish_day")
def finish_day(number: int) -> None:
    if (report := reports.find(number)) and not report.finished:
        work.finish(report.started)


@app.task(name="leafledger.daily.tasks.work_if_due")
def look_at_the_clock(at: str) -> None:
    work_if_due(time.fromisoformat(at))


def request_day(actor: Actor, *, reason: str = "") -> Report:
    """Starts the daily run for a worker, and returns at once."""
    report = work.start(actor, reason=reason)
    transaction.on_commit(lambda: finish_day.delay(report.id), robust=True)
    return report


def beat_schedule(at: time) -> dict[str, Any]:
    """Beat only has workers look at the clock: a crontab would lose a day that found it stopped."""
    return {
        "daily": {
            "task": look_at_the_clock.name,
            "args": [at.isoformat()],
            "schedule": _LOOK_SECONDS,
            "options": {"expires": 4 * _LOOK_SECONDS},
        }
    }
