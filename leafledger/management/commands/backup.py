from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from leafledger.backups.writing import back_up
from leafledger.cli.base import LeafledgerCommand


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="an earlier backup is replaced")

    def handle(self, *args: Any, **given: Any) -> None:
        with self.progress() as progress:
            head = back_up(self.actor, given["file"], reason=self.reason, progress=progress)
        self.stdout.write(f"Head: {head.hash} (event {head.seq})")
        self.say(f"Wrote {given['file']}, of {given['file'].stat().st_size / 1e6:,.1f} MB.")
