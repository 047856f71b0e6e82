import re
from typing import Any

from django.apps import AppConfig, apps
from django.db.models import Field, lookups
from django.db.models.signals import post_migrate


class LeafledgerConfig(AppConfig):
    name = "leafledger"

    def ready(self) -> None:
        from tariffs.rules import all_rules

        Field.register_lookup(IContains)
        # Packages add tables, which must be known before readers, pages and routes are made.
        all_rules()
        post_migrate.connect(_after_migration, sender=apps.get_app_config("auth"))


def _after_migration(**kwargs: Any) -> None:
    from leafledger import database

    database.ship_revisions_if_current()


class IContains(lookups.IContains):
    """Search that ignores the case of every letter.

    SQLite knows the case of ASCII letters alone, and so does PostgreSQL in the C locale.
    """

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        if not isinstance(self.rhs, str) or self.rhs.isascii():
            return super().as_sql(compiler, connection)
        pattern = "".join(map(_in_either_case, self.rhs))
        return lookups.Regex(self.lhs, pattern).as_sql(compiler, connection)


def _in_either_case(letter: str) -> str:
    return f"(?:{'|'.join(map(re.escape, sorted({letter, letter.lower(), letter.upper()})))})"
