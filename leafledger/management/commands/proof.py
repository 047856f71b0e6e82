from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from audit.log.signing import fork_notice, public_key
from billing.evidence.proofs import export_proof
from billing.reports.queries import KnownResults, find_result
from leafkit.scratch import write_whole
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from tariffs.rules import all_rules


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--account", required=True, help="or a statement's group, or `statement`"
        )
        parser.add_argument("--rule", required=True, choices=sorted(all_rules()), metavar="RULE")
        parser.add_argument("--day", required=True, type=options.day, help="any day of the period")
        parser.add_argument("--version", type=int, help="an earlier version of the result")
        parser.add_argument("--output", required=True, type=Path, metavar="FILE.zip")

    def handle(self, *args: Any, **given: Any) -> None:
        target: Path = given["output"]
        if target.is_dir() or not target.parent.is_dir():
            self.fail(f"{target} is not the name of a file in a folder that exists.")
        result = find_result(given["account"], given["rule"], given["day"], given["version"])
        with self.progress() as progress:
            data = export_proof(self.actor, result, reason=self.reason, progress=progress)
        write_whole(target, data)
        state = KnownResults().states([result])[result.id]
        self.say(f"Wrote {target}: result {result.id}, version {result.version}, {state}.")
        self.say(f"To check it anywhere: leafledger verify {target} --key {public_key()}")
        if notice := fork_notice():
            self.say(notice)
