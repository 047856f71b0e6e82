"""Makes the database on first use, and brings it up to date after an upgrade."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import call_command
from django.db import Error, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from audit import breaks
from audit.log import keys
from audit.models import Head
from billing.exceptions.status import screen_older_results
from billing.models import Cursor, Result
from leafkit.errors import Refused
from leafledger.home import DATABASE, close_to_others, home, only_process, private_file
from tariffs import packages
from tariffs.rules import installed_rules
from tariffs.shipping import ship_revisions

# The events that a site has before anyone has used it.
SET_UP_ACTIONS = ("revisions.shipped", packages.RECORDED, keys.ADOPTED, breaks.FORKED)
# Any number will do, so long as every release uses the same.
_ADVISORY_LOCK = 1882


def make_ready() -> None:
    with only_migrator():
        # The head comes last, so it is absent if a `manage.py migrate` was cut off.
        if not (_is_current() and Head.objects.exists()):
            with one_change_of_tables():
                call_command("migrate", verbosity=0, skip_checks=True)
    packages.reconcile(_absent_rules())
    ship_revisions()
    screen_older_results()


def require_site() -> None:
    """For work that must never make one."""
    if connection.vendor == "sqlite" and not connection.is_in_memory_db():  # type: ignore[attr-defined]
        place, exists = f"in {home()}", Path(connection.settings_dict["NAME"]).is_file()
    else:
        place, exists = "at DATABASE_URL", True
    if exists:
        _connect()
    if not (exists and Head._meta.db_table in connection.introspection.table_names()):
        raise Refused(f"There is no site {place}. Check LEAFLEDGER_HOME and DATABASE_URL.")


def _absent_rules() -> dict[str, tuple[str, int]]:
    """The leaf and version of each that has results."""
    return {
        cursor.rule: (result.leaf, cursor.rule_version)
        for cursor in Cursor.objects.exclude(rule__in=installed_rules())
        if (result := Result.objects.filter(rule=cursor.rule).first())
    }


@contextmanager
def one_change_of_tables() -> Iterator[None]:
    """Left to itself, Django can be cut off between a migration and its note that it was made."""
    # SQLite alters tables only with key checks off, and a transaction cannot turn them off.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


@contextmanager
def only_migrator() -> Iterator[None]:
    """Connects, and waits until no other process on any machine is changing the tables."""
    try:
        with only_process("migrate"):
            _connect()
            if connection.vendor != "postgresql":
                yield
                return
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
            try:
                yield
            except BaseException:
                connection.close()
                raise
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])
    except sqlite3.Error as error:
        raise Refused(f"Cannot write in {home()}: {error}.") from None


def _connect() -> None:
    if connection.vendor == "sqlite":
        # SQLite gives its journal the mode of the database.
        private_file(DATABASE)
    close_to_others()
    try:
        connection.ensure_connection()
    except Error as error:
        place = "at DATABASE_URL" if connection.vendor == "postgresql" else f"in {home()}"
        raise Refused(f"Cannot open the database {place}: {' '.join(str(error).split())}") from None


def ship_revisions_if_current() -> None:
    if _is_current():
        ship_revisions()


def _is_current() -> bool:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    known = set(loader.disk_migrations).union(
        *(migration.replaces for migration in loader.disk_migrations.values())
    )
    if later := sorted(set(loader.applied_migrations) - known):
        raise Refused(
            f"This database is from a later release: it has migration {'.'.join(later[0])}. "
            "Upgrade Leafledger, or restore an earlier backup into an empty site."
        )
    return not executor.migration_plan(loader.graph.leaf_nodes())
