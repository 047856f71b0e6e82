"""Sends a run's batches to Celery's workers, and waits for them."""

import logging
import time
from collections.abc import Callable

from django.conf import settings
from django.db import DatabaseError, InterfaceError, transaction
from kombu.exceptions import OperationalError

from audit.actors import Actor
from billing.computing import runs
from billing.computing.versions import OlderCode
from billing.models import Run
from leafledger.celery import app

log = logging.getLogger(__name__)
# Each look takes time from the workers, so a long run is looked at less often.
_LEAST_POLL_SECONDS, _MOST_POLL_SECONDS = 0.05, 0.4
_POLL_SHARE = 0.03
# A worker on older code leaves the message to be tried again, by another if there is one.
_RETRIED = {
    "autoretry_for": (DatabaseError, InterfaceError, OSError, OlderCode),
    "retry_backoff": True,
    "max_retries": 8,
}


@app.task(name="billing.tasks.advance_run", **_RETRIED)  # type: ignore[call-overload]
def advance_run(run_id: int, resend: bool = False) -> None:
    added = runs.advance(run_id)
    for batch_id in added or (runs.waiting_batches(run_id) if resend else []):
        compute_batch.delay(run_id, batch_id)


@app.task(name="billing.tasks.compute_batch", **_RETRIED)  # type: ignore[call-overload]
def compute_batch(run_id: int, batch_id: int) -> None:
    runs.compute_batch(batch_id)
    for added in runs.advance(run_id):
        compute_batch.delay(run_id, added)


def request_run(actor: Actor, *, reason: str = "") -> Run:
    """Starts a run for the workers, and returns at once."""
    run = runs.start(actor, reason=reason)
    transaction.on_commit(lambda: advance_run.delay(run.pk), robust=True)
    return run


def resume_runs() -> None:
    """Sends again whatever unfinished runs still need, since messages can be lost."""
    for run_id in Run.objects.filter(phase=Run.Phase.RUNNING).values_list("pk", flat=True):
        advance_run.delay(run_id, resend=True)


def finish_with_workers(run: Run, report: Callable[[runs.Progress], None]) -> None:
    """If nothing moves for a while, messages or workers are lost, and the rest is done here."""
    try:
        for batch_id in runs.advance(run.pk):
            compute_batch.delay(run.pk, batch_id)
    except OperationalError as error:
        log.warning("The broker cannot be reached, so this command does %s itself: %s", run, error)
    else:
        began = moved_at = time.monotonic()
        last = None
        while time.monotonic() - moved_at < settings.PATIENCE_SECONDS:
            run.refresh_from_db()
            if run.phase != Run.Phase.RUNNING:
                return
            if (progress := runs.progress_of(run)) != last:
                last, moved_at = progress, time.monotonic()
                report(progress)
            pause = (time.monotonic() - began) * _POLL_SHARE
            time.sleep(min(max(pause, _LEAST_POLL_SECONDS), _MOST_POLL_SECONDS))
        log.warning("No worker is making progress, so this command finishes %s itself.", run)
    runs.finish_here(run, report)
