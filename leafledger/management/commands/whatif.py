from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.computing import whatif
from imports.loading import load
from imports.readers import list_files
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.options import add_file_options, file_options
from leafledger.cli.output import add_format, write_table
from leafledger.forms.uploads import LoadingForm


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        add_format(parser)
        add_file_options(parser, LoadingForm)

    def handle(self, *args: Any, **options: Any) -> None:
        files, answers = list_files(options["paths"]), file_options(options)
        choices = LoadingForm.checked(options).choices()
        with (
            self.progress() as progress,
            load(files, answers, **choices, progress=progress) as loaded,
        ):
            progress("Computing")
            whatif.adopt_drafts(loaded.staged)
            rows = list(whatif.rows(whatif.impact(loaded.staged).periods))
        self.say(*map(str, loaded.staged.remarks))
        write_table(
            self.stdout, options["format"], whatif.COLUMNS, rows, ["before", "after", "change"]
        )
        if not rows:
            self.say("No figure would change.")
