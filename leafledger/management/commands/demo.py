from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.options import port
from leafledger.demo.site import prepare
from leafledger.server import Server


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=port, default=8000)
        parser.add_argument("--no-serve", action="store_true", help="stop once it is computed")

    def handle(self, *args: Any, **options: Any) -> None:
        server = None if options["no_serve"] else Server("127.0.0.1", options["port"])
        with self.progress() as progress:
            passwords = prepare(progress)
        self.stdout.write("Every customer, reading and price in this demo is made up. Log in as:")
        for name, password in passwords.items():
            self.stdout.write(f"  {name:<9} password: {password}")
        self.stdout.flush()
        self.say(f"Other commands reach the demo with LEAFLEDGER_HOME={settings.HOME}")
        if server:
            self.say(f"Serving {server.url} until Ctrl-C.")
            server.run()
