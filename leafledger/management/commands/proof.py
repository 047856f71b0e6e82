from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from audit.log.signing import fork_notice, public_key
from billing.evidence.proofs import export_proof
from billing.queries.results import KnownResults
from leafkit.scratch import write_whole
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.options import add_result_options, named_result


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_result_options(parser)
        parser.add_argument("--output", required=True, type=Path, metavar="FILE.zip")
        parser.add_argument(
            "--full",
            action="store_true",
            help="not the customer's copy, but one with staff names, comments and all days",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        target: Path = options["output"]
        if target.is_dir() or not target.parent.is_dir():
            self.fail(f"{target} is not the name of a file in a folder that exists.")
        result = named_result(options)
        with self.progress() as progress:
            _, data = export_proof(
                self.actor, result, full=options["full"], reason=self.reason, progress=progress
            )
        write_whole(target, data)
        state = KnownResults().states([result])[result.id]
        copy = "the full proof, not for a customer," if options["full"] else "the customer's proof"
        self.say(
            f"Wrote {target}: {copy} of result {result.id}, version {result.version}, {state}."
        )
        self.say(f"To check it anywhere: leafledger verify {target} --key {public_key()}")
        self.say(fork_notice())
