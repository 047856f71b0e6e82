"""What every command shares: the database, the actor, and how a refusal is reported."""

import os
import sys
from argparse import SUPPRESS, ArgumentParser
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager, suppress
from io import TextIOWrapper
from pathlib import Path
from signal import SIGINT
from time import monotonic
from typing import Any, NoReturn, TextIO

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser
from django.db import InterfaceError, OperationalError

from audit import ledger, users
from audit.actors import SYSTEM, Actor
from audit.log import witness
from leafkit import scratch
from leafkit.book import PROGRAM_NAMES
from leafkit.errors import Forbidden, Refused
from leafledger.cli.main import COMMANDS, Stopped, public_name
from leafledger.environment import usable_cores
from tariffs.rules import ABSENT

_FROM_PACKAGES: dict[str, Container[str]] = {"rule": ABSENT, "program": PROGRAM_NAMES}
_SECONDS_BETWEEN_LOGGED_STEPS = 5
# Users' text must not move the cursor or change the colours of a terminal.
_CONTROLS = {code: f"\\x{code:02x}" for code in (*range(9), *range(11, 32), *range(127, 160))}


def printable(text: str) -> str:
    return text.translate(_CONTROLS)


def most_cores() -> int:
    return settings.CORES or usable_cores()


def _drop_unwritten(stream: TextIO | None) -> None:
    """Python would try again as it exits, and change the exit status."""
    if stream:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def _replacing(path: Path) -> Iterator[TextIO]:
    """A file that is opened before the work, and replaces `path` only once it is whole."""
    if path.exists() and not path.is_file():
        raise Refused(f"{path} is not a file. --output takes the name of one.")
    exit_request = None
    with scratch.drafting(path) as draft:
        file = TextIOWrapper(draft, "utf-8", "backslashreplace", newline="", write_through=True)
        try:
            yield file
        except SystemExit as ending:
            # `check` and `validate` exit 1 once they have listed what they found.
            if not draft.tell():
                raise
            exit_request = ending
    if exit_request:
        raise exit_request


def _refuse_outsized(options: dict[str, Any]) -> None:
    """Before any work. No record has such a number or text, and no database can be asked for it."""
    for name, typed in options.items():
        for value in typed if isinstance(typed, list) else [typed]:
            if isinstance(value, str):
                ledger.require_short(value, name.replace("_", "-"))
            elif isinstance(value, int) and abs(value) >= 2**63 and name != "seed":
                raise Refused(f"{value} is too large a number for {name.replace('_', '-')}.")


class _SiteChoices(list[str]):
    """A site may hold records of a package that is gone, so a miss asks the site."""

    def __init__(self, installed: Iterable[str], recalled: Container[str]) -> None:
        super().__init__(installed)
        self.recalled = recalled

    def __contains__(self, name: object) -> bool:
        if super().__contains__(name):
            return True
        from leafledger.database import make_ready

        with suppress(Refused):
            make_ready()
        return name in self.recalled


class LeafledgerCommand(BaseCommand):
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }
    needs_database = True
    # Takes --user and --reason, and has `actor` and `reason`.
    writes = False
    # Exits 0 only if all is well, and so must fail if its output is cut off.
    judges = False
    actor: Actor = SYSTEM
    reason = ""
    # The options that name a file to write.
    outputs: tuple[str, ...] = ("stdout_file", "output", "xlsx", "workbook")

    @property
    def adopts_database(self) -> bool:
        """Whether the site is paused if this home is new to the database, as after a move."""
        return self.writes

    def open_site(self) -> None:
        from leafledger.database import make_ready

        make_ready()

    def writes_again(self, options: dict[str, Any]) -> str:
        """The SHA-256 of the issued file that the options ask for again, or a blank."""
        return ""

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        name = public_name(subcommand)
        self.help = self.help or COMMANDS[name]
        # `explain` has a --version of its own.
        parser = super().create_parser(
            prog_name, name, conflict_handler="resolve", allow_abbrev=False, **kwargs
        )
        for action in parser._actions if self.needs_database else ():
            if action.dest in _FROM_PACKAGES and action.choices:
                action.choices = _SiteChoices(action.choices, _FROM_PACKAGES[action.dest])
        if self.writes:
            add_actor_options(parser)
        return parser

    def execute(self, *args: Any, **options: Any) -> None:
        try:
            _refuse_outsized(options)
            scratch.sweep()
            if self.needs_database:
                self.open_site()
                witness.watch(adopting=self.adopts_database)
            self._refuse_overwriting(options)
            self.actor = (
                users.find_user(options["user"]).actor("command") if options.get("user") else SYSTEM
            )
            if self.actor.party:
                raise Forbidden(f"{self.actor.name} is a party's login, which has only the portal.")
            self.reason = options.get("reason") or ""
            if path := options.get("stdout_file"):
                with _replacing(Path(path)) as file:
                    super().execute(*args, **options | {"stdout": file})
            else:
                super().execute(*args, **options)
                if sys.stdout:
                    sys.stdout.flush()
            if self.needs_database:
                witness.watch(adopting=False)
        except Refused as refusal:
            self.fail(str(refusal))
        except BrokenPipeError:
            _drop_unwritten(sys.stdout)
            # A list may be cut short by `head`. A batch or a token that nobody took is a loss.
            if self.writes or self.judges:
                self.fail("The output was closed before all of it was written.")
        except OSError as error:
            _drop_unwritten(sys.stdout)
            if scratch.is_disk_full(error):
                self.fail(
                    f"A disk is full ({error.strerror}). Free some room where the output goes, "
                    "or in the temporary folder, which TMPDIR moves."
                )
            self.fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        except (OperationalError, InterfaceError) as error:
            self.fail(f"The database failed: {error}")
        except KeyboardInterrupt as stop:
            sys.exit(128 + (stop.signal if isinstance(stop, Stopped) else SIGINT))

    def _refuse_overwriting(self, options: dict[str, Any]) -> None:
        for path in (Path(options[name]) for name in self.outputs if options.get(name)):
            if path.is_file():
                from leafledger.cli.issued_files import refuse_overwriting

                refuse_overwriting(path, self.writes_again(options), has_site=self.needs_database)

    def show(self, *lines: str) -> None:
        for line in lines:
            self.stdout.write(printable(line))

    def say(self, *messages: str) -> None:
        """Messages go to stderr, so that stdout holds data alone. A blank one is left out."""
        for message in filter(None, messages):
            self.stderr.write(printable(message), style_func=lambda text: text)

    def fail(self, message: str, status: int = 1) -> NoReturn:
        with suppress(OSError):
            self.say(message)
        _drop_unwritten(sys.stderr)
        sys.exit(status)

    @contextmanager
    def progress(self) -> Iterator[Callable[[str], None]]:
        """A line that follows the work on a terminal. Elsewhere, a line every few seconds."""
        if self.stderr.isatty():
            from rich.console import Console
            from rich.text import Text

            with Console(stderr=True).status("") as status:
                yield lambda text: status.update(Text(printable(text)))
            return
        last = monotonic()

        def log(text: str) -> None:
            nonlocal last
            if monotonic() - last > _SECONDS_BETWEEN_LOGGED_STEPS:
                last = monotonic()
                self.say(text)

        yield log


def add_actor_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--user", default=SUPPRESS, help="act as this user, and not as the system login"
    )
    parser.add_argument("--reason", default=SUPPRESS, help="why, for the audit trail")


class ReplacedCommand(BaseCommand):
    """Stands in for a command of Django's that would change data without an event."""

    def run_from_argv(self, argv: list[str]) -> None:
        self.stderr.write(self.help)
        sys.exit(2)
