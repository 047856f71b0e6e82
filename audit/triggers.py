"""Database triggers that refuse to update or delete append-only rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.db import connection

from audit.models import AppendOnly, Head, LogHead

_REFUSAL = "this table is append-only"


def after_migration(**kwargs: Any) -> None:
    install()
    for model in (LogHead, Head):
        if model._meta.db_table in connection.introspection.table_names():
            model.objects.get_or_create()


def protected_tables() -> list[str]:
    present = connection.introspection.table_names()
    tables = (model._meta.db_table for model in apps.get_models() if issubclass(model, AppendOnly))
    return [table for table in tables if table in present]


def install() -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
                "$$ BEGIN RAISE integrity_constraint_violation "
                f"USING MESSAGE = '{_REFUSAL}'; END $$"
            )
        for table in protected_tables():
            for statement in _statements(table):
                cursor.execute(statement)


@contextmanager
def deleting_from(model: type[AppendOnly]) -> Iterator[None]:
    """Inside a transaction, which an error rolls back. No other connection sees the guard down."""
    assert connection.in_atomic_block
    table, postgresql = model._meta.db_table, connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        if postgresql:
            # Unlike dropping it, this does not wait for readers.
            cursor.execute(f"ALTER TABLE {table} DISABLE TRIGGER append_only")
        else:
            cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_delete")
        yield
        if postgresql:
            connection.check_constraints()
            cursor.execute(f"ALTER TABLE {table} ENABLE TRIGGER append_only")
        else:
            for statement in _statements(table):
                cursor.execute(statement)


def _statements(table: str) -> list[str]:
    if connection.vendor == "postgresql":
        return [
            f"CREATE OR REPLACE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        ]
    return [
        f"CREATE TRIGGER IF NOT EXISTS {table}_no_{action} BEFORE {action} ON {table} "
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        for action in ("update", "delete")
    ]
