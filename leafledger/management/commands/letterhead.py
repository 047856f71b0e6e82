from argparse import ArgumentParser
from typing import Any

from billing.handoff.letters import letterhead
from leafledger.cli.base import LeafledgerCommand, printable


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--name", help="the utility's name")
        parser.add_argument(
            "--address", action="append", metavar="LINE", help="once for each line of the address"
        )

    def handle(self, *args: Any, **given: Any) -> None:
        name, address = letterhead.on_file()
        if given["name"] is not None or given["address"]:
            name = name if given["name"] is None else given["name"]
            lines = "\n".join(given["address"] or address)
            letterhead.set_letterhead(self.actor, name, lines, reason=self.reason)
            name, address = letterhead.on_file()
        if not name:
            self.say("No name is set, so a letter bears that of the account's utility.")
        for line in filter(None, [name, *address]):
            self.stdout.write(printable(line))
