import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from imports.inbox.ingest import ingest
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.previews import first_few


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, metavar="DIR")

    def handle(self, *args: Any, **options: Any) -> None:
        with self.progress() as progress:
            outcome = ingest(self.actor, options["folder"], reason=self.reason, progress=progress)
        self.say(*first_few(outcome.remarks), *first_few(outcome.sizes))
        for name, why in outcome.refused.items():
            self.say(f"Quarantined {name}:\n{why}")
        self.say(outcome.summary())
        if outcome.refused:
            sys.exit(1)
