"""Makes the database on first use, and brings it up to date after an upgrade."""

import sqlite3
from contextlib import closing

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from audit.models import Head
from leafledger.home import home
from tariffs.operations import ship_revisions


def make_ready() -> None:
    home().mkdir(mode=0o700, parents=True, exist_ok=True)
    # An exclusive SQLite transaction is a lock that every system has, and that dies with us.
    with closing(sqlite3.connect(home() / "migrate.lock", timeout=600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        # The head comes last, so it is absent if a first start was cut off.
        if not (_is_current() and Head.objects.exists()):
            call_command("migrate", verbosity=0, skip_checks=True)
    ship_revisions()


def ship_revisions_if_current() -> None:
    if _is_current():
        ship_revisions()


def _is_current() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())
