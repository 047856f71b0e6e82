from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from audit.log import signing, tree
from billing.handoff.issued_files import issuing_event
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.checkpoints import read_checkpoint


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--batch", type=int, metavar="N", help="the one of this bill file")
        which.add_argument("--settlement", metavar="MONTH", help="the one of this NYPA report")
        which.add_argument("--event", type=int, metavar="N", help="the one that ends with this")
        which.add_argument("--until", type=Path, metavar="FILE", help="the later one, for --since")
        parser.add_argument(
            "--since",
            type=Path,
            metavar="FILE",
            help="print a proof that it extends this earlier checkpoint",
        )
        parser.add_argument(
            "--rebuild", action="store_true", help="form the tree again from the record first"
        )
        parser.add_argument("--output", dest="stdout_file", metavar="FILE", help="write it here")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["until"] and not options["since"]:
            self.fail("--until goes with --since.", 2)
        seq = issuing_event(options["batch"], options["settlement"], options["event"])
        with self.progress() as progress:
            if options["rebuild"]:
                tree.rebuild(progress)
            note = signing.sign(seq, progress).note
        if options["since"]:
            later = read_checkpoint(options["until"]) if options["until"] else note
            note = signing.consistency_proof(read_checkpoint(options["since"]), later)
        self.stdout.write(note, ending="")
        self.say(signing.fork_notice())
