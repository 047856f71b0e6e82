from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from leafledger.backups.writing import back_up
from leafledger.cli.base import LeafledgerCommand
from leafledger.database import make_ready, require_site


class Command(LeafledgerCommand):
    writes = True
    # From any home it only reads.
    adopts_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        about = "an earlier backup of this site is replaced"
        parser.add_argument("file", type=Path, metavar="FILE", help=about)

    def open_site(self) -> None:
        require_site()
        make_ready()

    def handle(self, *args: Any, **options: Any) -> None:
        with self.progress() as progress:
            head = back_up(self.actor, options["file"], reason=self.reason, progress=progress)
        self.stdout.write(f"Head: {head.hash} (event {head.seq})")
        self.say(f"Wrote {options['file']}, of {options['file'].stat().st_size / 1e6:,.1f} MB.")
