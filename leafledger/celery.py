"""The Celery app. With a broker, start workers with `celery -A leafledger.celery worker`."""

import os
import sys
import threading

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "leafledger.settings")
app = Celery("leafledger", include=["billing.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


def start_worker_thread() -> None:
    """A worker inside this process, for a site with no broker."""
    # A busy task would otherwise hold the interpreter long enough to slow pages.
    sys.setswitchinterval(0.0005)
    worker = app.WorkController(
        pool="solo", concurrency=1, without_heartbeat=True, without_mingle=True, without_gossip=True
    )
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
