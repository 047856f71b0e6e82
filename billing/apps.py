from django.apps import AppConfig


class BillingConfig(AppConfig):
    name = "billing"

    def ready(self) -> None:
        from audit.log.leaves import KINDS
        from billing.models.logged import LOGGED

        KINDS.update(LOGGED)
