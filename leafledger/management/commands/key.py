from argparse import ArgumentParser
from typing import Any

from audit.log import keys, signing
from leafledger.cli.base import LeafledgerCommand


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--change", action="store_true", help="replace the key with a new one")
        which.add_argument(
            "--history", action="store_true", help="every key so far, with each signed handover"
        )
        which.add_argument(
            "--resume",
            action="store_true",
            help="after a planned move by backup and restore, go on under the log's first origin",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["change"]:
            signing.change_key(self.actor, reason=self.reason)
            self.say(f"Keep a new copy of {keys.key_file()}. `key --history` has the handover.")
        elif options["resume"]:
            self.say(f"The log goes on as {signing.resume(self.actor, reason=self.reason)}.")
        current = signing.public_key()
        if not options["history"]:
            self.stdout.write(str(current))
            return
        for event in keys.key_events():
            self.stdout.write(event.detail.get("handover") or event.detail["key"])
            self.stdout.write("")
