"""Celery's door onto the day's work. A message may come twice, late or never."""

from datetime import time
from typing import Any

from celery import shared_task
from django.db import transaction

from audit.actors import Actor
from leafledger.daily import reports, schedule, work
from leafledger.daily.reports import Report


@shared_task
def finish_day(number: int) -> None:
    if (report := reports.find(number)) and not report.finished:
        work.finish(report.started)


@shared_task
def work_if_due(at: str) -> None:
    schedule.work_if_due(time.fromisoformat(at))


def request_day(actor: Actor, *, reason: str = "") -> Report:
    """Starts the day's work for a worker, and returns at once."""
    report = work.start(actor, reason=reason)
    transaction.on_commit(lambda: finish_day.delay(report.id), robust=True)
    return report


def beat_schedule(at: time) -> dict[str, Any]:
    """Beat only has workers look at the clock: a crontab would lose a day that found it stopped."""
    return {
        "daily": {
            "task": work_if_due.name,
            "args": [at.isoformat()],
            "schedule": schedule.LOOK_SECONDS,
            "options": {"expires": 4 * schedule.LOOK_SECONDS},
        }
    }
