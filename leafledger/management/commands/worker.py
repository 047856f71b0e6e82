import os
import socket
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.db import close_old_connections, connections

from leafledger.cli.base import LeafledgerCommand
from leafledger.environment import usable_cores


def _check_connection(task: Any, **kwargs: Any) -> None:
    """As around a request: a connection that is old or lost is replaced."""
    if not task.request.is_eager:
        close_old_connections()


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--processes", type=int, default=usable_cores(), help="default: one for each core"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.HAS_BROKER:
            self.fail("Set CELERY_BROKER_URL. Without it, `serve` and `run` need no worker.")
        if options["processes"] < 1:
            self.fail("--processes must be 1 or more.", 2)
        from celery import signals

        from leafledger.celery import app

        # Celery would connect anew for each task, which costs a tenth as much as a batch.
        app.conf.update(CELERY_DB_REUSE_MAX=sys.maxsize)
        signals.task_prerun.connect(_check_connection)
        signals.task_postrun.connect(_check_connection)
        # Forked processes must not share a connection.
        connections.close_all()
        worker = app.Worker(
            hostname=f"{os.getpid()}@{socket.gethostname()}",
            pool="prefork" if hasattr(os, "fork") else "solo",
            concurrency=options["processes"],
            without_heartbeat=True,
            without_mingle=True,
            without_gossip=True,
            quiet=True,
        )
        self.say(f"Computing with {options['processes']} processes until Ctrl-C.")
        worker.start()
        if worker.exitcode:
            self.fail("The worker stopped on an error.")
