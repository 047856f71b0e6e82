from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.computing import whatif
from imports.loading import load
from imports.readers import list_files
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import add_format, write_table
from leafledger.forms.uploads import LoadingForm


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        add_format(parser)
        options.add_file_options(parser, LoadingForm)

    def handle(self, *args: Any, **given: Any) -> None:
        files, answers = list_files(given["paths"]), options.file_options(given)
        choices = LoadingForm.checked(given).choices()
        with (
            self.progress() as progress,
            load(files, answers, **choices, progress=progress) as loaded,
        ):
            progress("Computing")
            whatif.adopt_drafts(loaded.staged)
            rows = list(whatif.rows(whatif.impact(loaded.staged).periods))
        for notice in loaded.staged.remarks:
            self.say(str(notice))
        write_table(
            self.stdout, given["format"], whatif.COLUMNS, rows, ["before", "after", "change"]
        )
        if not rows:
            self.say("No figure would change.")
