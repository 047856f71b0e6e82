from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.options import add_daily_at


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        add_daily_at(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.HAS_BROKER:
            self.fail("Set CELERY_BROKER_URL. Without it, use `serve --daily-at HH:MM`.")
        if not (at := options["daily_at"] or settings.DAILY_AT):
            self.fail("Give --daily-at HH:MM, or set LEAFLEDGER_DAILY_AT.", 2)
        from celery.beat import Scheduler, Service

        from leafledger.background.schedule import beat_schedule
        from leafledger.celery import app

        app.conf.beat_schedule = beat_schedule(at)
        self.say(f"Asking the workers for the daily run at {at:%H:%M} in New York, until Ctrl-C.")
        # The database knows which day was done last, so this scheduler needs no file.
        Service(app, scheduler_cls=Scheduler).start()
