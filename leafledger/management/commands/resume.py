from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from audit import breaks
from billing.handoff import resuming
from leafkit.errors import Refused
from leafledger.cli.base import LeafledgerCommand


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument(
            "--sent",
            type=Path,
            nargs="+",
            action="extend",
            metavar="FILE",
            help="the bill files, NYPA reports and letters that went out since, or their folders",
        )
        which.add_argument("--nothing-sent", action="store_true", help="none went out")
        which.add_argument(
            "--inputs-loaded",
            action="store_true",
            help="later: every lost input is back, so send whatever still differs from those files",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["inputs_loaded"]:
            resuming.confirm_inputs_loaded(self.actor, reason=self.reason)
            self.say("Whatever still differs from the files of the lost days may now go out.")
            return
        was_paused = breaks.pause()
        taken = resuming.resume(self.actor, _opened(options["sent"] or []), reason=self.reason)
        for what in taken:
            self.say(f"{what} counts as sent.")
        if not (was_paused or taken):
            self.say("The site was not paused, and nothing changed.")
            return
        self.say("The site hands over again.")
        if behind := resuming.periods_behind():
            self.say(
                f"Periods that were sent with figures that are not in effect here: {len(behind):,}."
                " Load their inputs again, run and approve. `leafledger todo` lists them."
            )


def _opened(named: list[Path]) -> Iterator[tuple[str, IO[bytes]]]:
    for path in (path for each in named for path in _files_in(each)):
        with path.open("rb") as file:
            yield path.name, file


def _files_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if files := sorted(
        entry for entry in path.iterdir() if entry.is_file() and entry.name[0] != "."
    ):
        return files
    raise Refused(f"{path} holds no files. If none went out, give --nothing-sent.")
