from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.computing.whatif import impact
from imports.loading import Loaded, import_files, load
from imports.readers.files import list_files
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand

_MOST_LISTED = 50


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument("--dry-run", action="store_true", help="preview it, and store nothing")
        options.add_file_options(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        files, answers = list_files(given["paths"]), options.file_options(given)
        skip = given["skip_unknown"]
        with self.progress() as progress:
            if given["dry_run"]:
                with load(files, answers, skip_unknown=skip, progress=progress) as loaded:
                    self.preview(loaded)
                return
            loaded = import_files(
                self.actor, files, answers, skip_unknown=skip, reason=self.reason, progress=progress
            )
        self.report(loaded)
        self.say(f"Imported as event {loaded.event.seq}." if loaded.event else "Nothing changed.")

    def report(self, loaded: Loaded) -> None:
        self.list_some(loaded.staged.notices)
        for meter, count in loaded.set_aside.items():
            self.say(f"Set aside {count:,} readings of unknown meter {meter}.")
        for part in filter(None, loaded.staged.summary().split("; ")):
            self.say(part)

    def preview(self, loaded: Loaded) -> None:
        self.list_some(
            [
                f"{found.origin.name}: {found.table}, as {found.format}"
                for found in loaded.recognised
            ]
        )
        self.report(loaded)
        stale = [found for found in impact(loaded.staged, stored_only=True) if found.result_id]
        approved = [found for found in stale if found.approved]
        self.say(
            f"Results that would go stale: {len(stale):,}, of which approved: {len(approved):,}."
        )
        self.list_some(
            [
                f"  {found.subject} {found.rule} {found.first_day} to {found.last_day}"
                for found in approved
            ]
        )
        self.say("Dry run: nothing was stored.")

    def list_some(self, lines: list[str]) -> None:
        for line in lines[:_MOST_LISTED]:
            self.say(line)
        if len(lines) > _MOST_LISTED:
            self.say(f"... and {len(lines) - _MOST_LISTED:,} more")
