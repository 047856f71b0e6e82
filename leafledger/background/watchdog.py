"""Sends unfinished runs and tasks again when nothing has moved, since messages get lost."""

import logging
import time

from django.conf import settings
from django.db import Error, close_old_connections
from django.db.models import Count, Q
from kombu.exceptions import OperationalError

from billing.models import Run
from leafledger import celery
from leafledger.background import run_queue
from leafledger.tasks import working

log = logging.getLogger(__name__)
_LONGEST_PATIENCE_SECONDS = 600
_LOOKS_IN_A_WAIT = 4


class Watchdog:
    what = "run"

    def __init__(self, patience: float) -> None:
        self._usual_patience = patience
        self._seen: list[tuple[int, ...]] | None = None
        self._patience = patience
        self._since = 0.0

    def unfinished(self) -> list[tuple[int, ...]]:
        running = Run.objects.filter(phase=Run.Phase.RUNNING).order_by("pk")
        done = Count("batches", filter=Q(batches__done=True))
        return list(running.annotate(done=done).values_list("pk", "stage", "done"))

    def resend(self) -> None:
        run_queue.resume_runs()

    def look(self, now: float) -> None:
        seen = self.unfinished()
        if self._seen is None:
            # Whatever was unfinished at the start may have lost its messages with the last stop.
            self.resend()
        if seen != self._seen:
            self._seen, self._since, self._patience = seen, now, self._usual_patience
        elif seen and now - self._since >= self._patience:
            self.resend()
            waited = now - self._since
            log.warning("No %s has moved for %d s. Its work was sent again.", self.what, waited)
            # With no worker listening, the queue would otherwise fill with copies.
            self._since, self._patience = now, min(self._patience * 2, _LONGEST_PATIENCE_SECONDS)


class TaskWatchdog(Watchdog):
    what = "waiting task"

    def unfinished(self) -> list[tuple[int, ...]]:
        return list(working.unattended().values_list("pk", "tries"))

    def resend(self) -> None:
        if working.unattended().exists():
            working.work_off_tasks.delay()


def keep_runs_moving() -> None:
    """Runs for as long as the server does. Without a broker, it keeps a worker alive too."""
    watchdogs = [kind(settings.PATIENCE_SECONDS) for kind in (Watchdog, TaskWatchdog)]
    worker = None
    while True:
        try:
            if not settings.HAS_BROKER and not (worker and worker.is_alive()):
                worker = celery.start_worker_thread()
            close_old_connections()
            for watchdog in watchdogs:
                watchdog.look(time.monotonic())
        except (Error, OperationalError) as error:
            log.warning("Unfinished runs must wait for the database or the broker: %s", error)
        except Exception:
            log.exception("Unfinished runs could not be looked at")
        time.sleep(settings.PATIENCE_SECONDS / _LOOKS_IN_A_WAIT)
