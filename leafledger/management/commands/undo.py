from argparse import ArgumentParser
from typing import Any

from imports.undo import undo
from leafledger.cli.base import LeafledgerCommand


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("event", type=int, help="the number that `import` or `log` shows")

    def handle(self, *args: Any, **given: Any) -> None:
        event = undo(self.actor, given["event"], reason=self.reason)
        self.say(f"Taken back as event {event.seq}. {event.summary}")
