from argparse import ArgumentParser
from typing import Any

from imports.operations import set_single_person
from leafledger.cli.base import LeafledgerCommand


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("use", choices=["on", "off"])

    def handle(self, *args: Any, **options: Any) -> None:
        set_single_person(self.actor, options["use"] == "on", reason=self.reason)
        self.say(f"Single-person use is {options['use']}.")
