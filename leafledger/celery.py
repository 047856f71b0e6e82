"""The Celery app. With a broker, `leafledger worker` runs it; without one, `serve` does."""

import logging
import os
import sys
import threading
from typing import Any

from celery import Celery, Task, signals
from kombu.exceptions import OperationalError

from leafledger.logs import request_id

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "leafledger.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
_search_path = sys.path.copy()
app = Celery(
    "leafledger",
    include=[
        "leafledger.background.run_queue",
        "leafledger.background.schedule",
        "leafledger.tasks.working",
    ],
)
# Celery puts the current folder first, where a stray file could stand in for a module.
sys.path[:] = _search_path
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@signals.setup_logging.connect
def _keep_our_logging(**kwargs: Any) -> None:
    """Celery leaves logging alone if this signal has a receiver."""


@signals.before_task_publish.connect
def _send_request_id(headers: dict[str, Any], **kwargs: Any) -> None:
    headers["request_id"] = request_id.get()


@signals.task_prerun.connect
def _take_request_id(task: Task, **kwargs: Any) -> None:
    if not task.request.is_eager:
        request_id.set(getattr(task.request, "request_id", ""))


def broker_answers() -> bool:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except OperationalError as error:
        logging.getLogger(__name__).warning("The broker cannot be reached: %s", error)
        return False
    return True


def start_worker_thread() -> threading.Thread:
    """A worker inside this process, for a site with no broker."""
    # A busy task would otherwise hold the interpreter long enough to slow pages.
    sys.setswitchinterval(0.0005)
    worker = app.WorkController(
        pool="solo", concurrency=1, without_heartbeat=True, without_mingle=True, without_gossip=True
    )
    thread = threading.Thread(target=worker.start, name="worker", daemon=True)
    thread.start()
    return thread
