from argparse import ArgumentParser
from typing import Any

from billing.handoff.letters import letterhead
from leafledger.cli.base import LeafledgerCommand


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--name", help="the utility's name")
        parser.add_argument(
            "--address", action="append", metavar="LINE", help="once for each line of the address"
        )
        parser.add_argument("--payment-terms", metavar="TEXT", help="the text on deferred payment")

    def handle(self, *args: Any, **options: Any) -> None:
        head = letterhead.on_file()
        if changed := {name: options[name] for name in head._fields if options[name] is not None}:
            name, address, terms = head._replace(**changed)
            lines = "\n".join(address)
            letterhead.set_letterhead(self.actor, name, lines, terms, reason=self.reason)
            head = letterhead.on_file()
        if not head.name:
            self.say("No name is set, so a letter bears that of the account's utility.")
        self.show(*filter(None, [head.name, *head.address, head.payment_terms]))
