from argparse import ArgumentParser
from typing import Any

from audit.models import User
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from leafledger.server import Server


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=options.port, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")

    def handle(self, *args: Any, **given: Any) -> None:
        server = Server(given["host"], given["port"])
        if not User.objects.exists():
            self.say("Nobody can log in yet. Add a user: leafledger user add NAME --role admin")
        self.say(f"Serving {server.url} until Ctrl-C.")
        server.run()
