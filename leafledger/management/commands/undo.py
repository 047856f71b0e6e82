from argparse import ArgumentParser
from typing import Any

from imports import undo
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.previews import first_few, row_lines, stale_lines


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("event", type=int, help="the number that `import` or `log` shows")
        parser.add_argument("--dry-run", action="store_true", help="preview it, and store nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["dry_run"]:
            self.preview(options["event"])
            return
        event = undo.undo(self.actor, options["event"], reason=self.reason)
        self.say(f"Undone as event {event.seq}. {event.summary}")

    def preview(self, seq: int) -> None:
        with undo.preview(seq) as undoing:
            rows = row_lines(undoing.rows)
            lines = [*first_few([*rows, *undoing.reversals]), undoing.staged.summary()]
            self.say(*lines, *stale_lines(undoing.staged))
        self.say("Dry run: nothing was stored.")
