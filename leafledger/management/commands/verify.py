from argparse import ArgumentParser
from typing import Any

from billing.evidence.verification import verify
from leafledger.cli.base import LeafledgerCommand, printable


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--anchor", default="", metavar="HASH", help="a head hash noted earlier"
        )

    def handle(self, *args: Any, **given: Any) -> None:
        with self.progress() as progress:
            verdict = verify(given["anchor"], progress)
        for fault in verdict.faults:
            self.stdout.write(printable(f"Fault: {fault}"))
        for correction in verdict.corrections:
            self.stdout.write(printable(f"Correction: {correction}"))
        for rule, count in verdict.not_replayed.items():
            self.stdout.write(
                f"Not replayed: {count:,} results of {rule}, which is not installed. "
                "Their seals and inputs were checked."
            )
        self.stdout.write(f"Head: {verdict.head_hash} (event {verdict.head_seq})")
        if verdict.faults:
            self.fail(f"The ledger is not sound. Faults: {len(verdict.faults):,}.")
        anchored = " The anchor is in the chain." if given["anchor"] else ""
        self.say(f"The ledger is sound. Results replayed: {verdict.replayed:,}.{anchored}")
