from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.evidence import export_pack
from billing.evidence.pack_lists import BY_PERIOD
from billing.queries.result_list import Results
from leafkit.scratch import drafting
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.reports import add_filters


class Command(LeafledgerCommand):
    writes = True
    outputs = ("file",)

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="the zip file to write")
        parser.add_argument(
            "--ids", type=int, nargs="+", default=[], metavar="ID", help="results to include"
        )
        parser.add_argument("--sample", type=int, default=0, metavar="N", help="how many to draw")
        parser.add_argument("--seed", type=int, default=0, help="one seed always draws alike")
        parser.add_argument(
            "--draw", choices=[BY_PERIOD], help="the draw is always by account, rule and first day"
        )
        add_filters(parser, Results.filters)

    def handle(self, *args: Any, **options: Any) -> None:
        target: Path = options["file"]
        if not (options["ids"] or options["sample"] > 0):
            self.fail("Give --sample N to draw results at random, or --ids to list them.", 2)
        if target.is_dir() or not target.parent.is_dir():
            self.fail(f"{target} is not the name of a file in a folder that exists.")
        # A pack that is refused or cut short leaves no file, and spoils no earlier one.
        with drafting(target) as stream, self.progress() as progress:
            packed = export_pack(
                self.actor,
                stream,
                options,
                ids=options["ids"],
                sample=options["sample"],
                seed=options["seed"],
                reason=self.reason,
                progress=progress,
            )
        self.say(
            f"Wrote {target}: a sample of {packed.workbooks:,} "
            f"and a population of {packed.population:,}. "
            f"The manifest's SHA-256 is {packed.manifest_sha256}."
        )
