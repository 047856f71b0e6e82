from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from audit.models import User
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.options import add_daily_at, add_inbox, port
from leafledger.server import Server


class Command(LeafledgerCommand):
    adopts_database = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=port, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        add_daily_at(parser)
        add_inbox(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        settings.DAILY_AT = options["daily_at"] or settings.DAILY_AT
        settings.INBOX = options["inbox"] or settings.INBOX
        server = Server(options["host"], options["port"])
        if not (settings.OIDC_ISSUER or User.objects.exists()):
            self.say("Nobody can log in yet. Add a user: leafledger user add NAME --role admin")
        if settings.DAILY_AT:
            self.say(f"The daily run starts at {settings.DAILY_AT:%H:%M} in New York.")
        self.say(f"Serving {server.url} until Ctrl-C.")
        server.run()
