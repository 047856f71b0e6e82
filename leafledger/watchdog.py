"""Sends the work of unfinished runs again when nothing has moved, since messages get lost."""

import logging
import time

from django.conf import settings
from django.db import Error, close_old_connections
from django.db.models import Count, Q
from kombu.exceptions import OperationalError

from billing import tasks
from billing.models import Run
from leafledger import celery

log = logging.getLogger(__name__)
_LONGEST_PATIENCE_SECONDS = 600
_LOOKS_IN_A_WAIT = 4


class Watchdog:
    def __init__(self, patience: float) -> None:
        self._usual_patience = patience
        self._seen: list[tuple[int, int, int]] | None = None
        self._patience = patience
        self._since = 0.0

    def look(self, now: float) -> None:
        running = Run.objects.filter(phase=Run.Phase.RUNNING).order_by("pk")
        done = Count("batches", filter=Q(batches__done=True))
        seen = list(running.annotate(done=done).values_list("pk", "stage", "done"))
        if self._seen is None:
            # Whatever was unfinished at the start may have lost its messages with the last stop.
            tasks.resume_runs()
        if seen != self._seen:
            self._seen, self._since, self._patience = seen, now, self._usual_patience
        elif seen and now - self._since >= self._patience:
            tasks.resume_runs()
            log.warning("No run has moved for %d s. Its work was sent again.", now - self._since)
            # With no worker listening, the queue would otherwise fill with copies.
            self._since, self._patience = now, min(self._patience * 2, _LONGEST_PATIENCE_SECONDS)


def keep_runs_moving() -> None:
    """Runs for as long as the server does. Without a broker, it keeps a worker alive too."""
    watchdog, worker = Watchdog(settings.PATIENCE_SECONDS), None
    while True:
        try:
            if not settings.HAS_BROKER and not (worker and worker.is_alive()):
                worker = celery.start_worker_thread()
            close_old_connections()
            watchdog.look(time.monotonic())
        except (Error, OperationalError) as error:
            log.warning("Unfinished runs must wait for the database or the broker: %s", error)
        except Exception:
            log.exception("Unfinished runs could not be looked at")
        time.sleep(settings.PATIENCE_SECONDS / _LOOKS_IN_A_WAIT)
