from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AuditConfig(AppConfig):
    name = "audit"
    verbose_name = "Ledger"

    def ready(self) -> None:
        from audit import triggers

        # SQLite drops a table's triggers whenever a migration rebuilds it.
        post_migrate.connect(triggers.after_migration, sender=self)
