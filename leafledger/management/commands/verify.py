from argparse import ArgumentParser
from contextlib import closing
from pathlib import Path
from typing import Any

from billing.computing.cores import Cores
from billing.evidence.proofs.findings import report_on
from billing.evidence.verification import verify
from leafkit import notes
from leafkit.errors import Refused
from leafkit.notes import PublicKey
from leafledger.cli.base import LeafledgerCommand, most_cores
from leafledger.cli.checkpoints import read_checkpoint, read_note


class Command(LeafledgerCommand):
    judges = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            nargs="?",
            type=Path,
            metavar="FILE",
            help="to check with no site: a proof, a pack, or with --checkpoint a consistency proof",
        )
        parser.add_argument(
            "--key",
            action="append",
            default=[],
            help="the site's public key, or a file that holds it. Repeat it if the key has changed",
        )
        parser.add_argument(
            "--anchor", default="", metavar="HASH", help="a head hash noted earlier"
        )
        parser.add_argument(
            "--checkpoint", type=Path, metavar="FILE", help="an earlier one, which must be extended"
        )
        parser.add_argument(
            "--since",
            type=Path,
            metavar="FILE",
            help="a checkpoint, which must be extended. Only what came after it is verified",
        )

    def execute(self, *args: Any, **options: Any) -> None:
        self.needs_database = not options.get("file")
        super().execute(*args, **options)

    def handle(self, *args: Any, **options: Any) -> None:
        keys = list(map(_key, options["key"]))
        earlier = read_checkpoint(options["checkpoint"]) if options["checkpoint"] else None
        since = read_checkpoint(options["since"]) if options["since"] else None
        if not (path := options["file"]):
            if keys and earlier is None and since is None:
                self.fail("--key goes with a FILE to check, or with --checkpoint or --since.", 2)
            self.check_site(options["anchor"], earlier, since, keys)
        elif since is not None:
            self.fail("--since verifies the site, so it goes with no other FILE.", 2)
        elif not keys or options["anchor"]:
            self.fail("A file is checked with --key, the utility's public key, and no anchor.", 2)
        elif earlier is None:
            self.check_archive(path, keys)
        else:
            old, new = notes.check_consistency(read_note(path), earlier, keys)
            self.show(
                f"The checkpoint of {new.size:,} entries of {new.origin} extends that of "
                f"{old.size:,} of {old.origin}: nothing in the earlier was changed or removed."
            )

    def check_archive(self, path: Path, keys: list[PublicKey]) -> None:
        try:
            with path.open("rb") as file:
                lines = report_on(file, keys)
        except Refused as refusal:
            self.fail(f"{path} FAILS. {refusal}")
        self.show(*lines)
        self.say(f"{path} is sound.")

    def check_site(
        self, anchor: str, earlier: str | None, since: str | None, keys: list[PublicKey]
    ) -> None:
        with self.progress() as progress, closing(Cores(most_cores())) as cores:
            verdict = verify(
                anchor, progress, checkpoint=earlier, since=since, keys=keys, cores=cores
            )
        for fault in verdict.faults:
            self.show(f"Fault: {fault}")
        for correction in verdict.corrections:
            self.show(f"Correction: {correction}")
        for rule, count in verdict.not_replayed.items():
            self.stdout.write(
                f"Not replayed: {count:,} results of {rule}, which is not installed. "
                "Their seals and inputs were checked."
            )
        if verdict.not_checked:
            self.stdout.write(f"Not checked: {verdict.not_checked}")
        self.stdout.write(f"Head: {verdict.head_hash} (event {verdict.head_seq})")
        self.say(verdict.fork)
        if verdict.faults and (anchor or earlier) and since is None and not verdict.replayed:
            self.say(
                "This site has no results, so it may not be the one meant. To check a proof or a "
                "pack anywhere else: leafledger verify FILE.zip --key KEY"
            )
        if verdict.faults:
            self.fail(f"The ledger is not sound. Faults: {len(verdict.faults):,}.")
        anchored = " The anchor is in the chain." if anchor else ""
        extended = "" if earlier is None and since is None else " The log extends the checkpoint."
        part = f" after event {verdict.since}" if verdict.since else ""
        replayed = f"Results replayed: {verdict.replayed:,}."
        self.say(f"The ledger is sound{part}. {replayed}{anchored}{extended}")


def _key(typed: str) -> PublicKey:
    is_file = typed.count("+") < 2 and Path(typed).is_file()
    return PublicKey.parse(read_note(Path(typed)) if is_file else typed)
