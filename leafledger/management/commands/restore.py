from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from audit import breaks
from audit.log.signing import fork_notice
from leafledger.backups.restoring import restore
from leafledger.cli.base import LeafledgerCommand


class Command(LeafledgerCommand):
    writes = True
    # Restoring makes the tables.
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def execute(self, *args: Any, **options: Any) -> None:
        # The user can be found only once the archive is in.
        super().execute(*args, archived_user=options.pop("user", ""), **options)

    def handle(self, *args: Any, **options: Any) -> None:
        path, user = options["file"], options["archived_user"]
        with self.progress() as progress:
            head = restore(path, user=user, reason=self.reason, progress=progress)
        self.stdout.write(f"Head: {head.hash} (event {head.seq})")
        self.say(f"Restored. To check it: leafledger verify --anchor {head.hash}")
        self.say(fork_notice(), breaks.pause_notice())
