import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from imports.loading import Loaded, import_files, load
from imports.readers import list_files
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.options import add_file_options, file_options
from leafledger.cli.previews import first_few, stale_lines
from leafledger.forms.uploads import ImportForm


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument("--dry-run", action="store_true", help="preview it, and store nothing")
        add_file_options(parser, ImportForm)

    def handle(self, *args: Any, **options: Any) -> None:
        # The threads that hash, parse and pack need the interpreter often, but only for a moment.
        sys.setswitchinterval(0.0003)
        files, answers = list_files(options["paths"]), file_options(options)
        choices = ImportForm.checked(options).choices()
        with self.progress() as progress:
            if options["dry_run"]:
                with load(files, answers, **choices, progress=progress) as loaded:
                    self.preview(loaded)
                return
            loaded = import_files(
                self.actor, files, answers, **choices, reason=self.reason, progress=progress
            )
        self.report(loaded)
        if saved := loaded.to_save:
            self.say(f"Saved the layout {saved.name!r}: {saved.layout.table}; {saved.in_words()}.")
            if not saved.header:
                self.say("The file has no header to find it by, so later ones need --layout.")
        self.say(f"Imported as event {loaded.event.seq}." if loaded.event else "Nothing changed.")

    def report(self, loaded: Loaded) -> None:
        staged = loaded.staged
        self.say(*first_few(f"WARNING: {caution}" for caution in staged.cautions))
        self.say(*first_few(staged.notices))
        for meter, count in loaded.set_aside.items():
            self.say(f"Quarantined {count:,} readings of unknown meter {meter}.")
        self.say(*staged.tallies())

    def preview(self, loaded: Loaded) -> None:
        read = [
            f"{recognised.origin.name}: {recognised.table}, as {recognised.format}"
            for recognised in loaded.recognised
        ]
        self.say(*first_few(read))
        self.report(loaded)
        self.say(*first_few(loaded.sizes))
        self.say(*stale_lines(loaded.staged), "Dry run: nothing was stored.")
