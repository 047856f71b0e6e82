from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from audit.models import User
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from leafledger.server import Server


class Command(LeafledgerCommand):
    adopts_database = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=options.port, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        options.add_daily_at(parser)
        options.add_inbox(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        settings.DAILY_AT = given["daily_at"] or settings.DAILY_AT
        settings.INBOX = given["inbox"] or settings.INBOX
        server = Server(given["host"], given["port"])
        if not (settings.OIDC_ISSUER or User.objects.exists()):
            self.say("Nobody can log in yet. Add a user: leafledger user add NAME --role admin")
        if settings.DAILY_AT:
            self.say(f"The daily run starts at {settings.DAILY_AT:%H:%M} in New York.")
        self.say(f"Serving {server.url} until Ctrl-C.")
        server.run()
