"""Checkpoints as files."""

from pathlib import Path

from audit import log
from audit.log.signing import fork_notice
from audit.models import Event
from leafkit import notes
from leafkit.errors import Refused
from leafkit.scratch import write_whole
from leafledger.cli.base import LeafledgerCommand

_LONGEST_NOTE = 2**20


def read_note(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(_LONGEST_NOTE)
    try:
        return notes.tidied(data.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise Refused(f"{path} is not a checkpoint, a proof or a pack.") from None


def write_beside(command: LeafledgerCommand, path: Path, event: Event | int | None) -> None:
    """What was issued stands without it, so a failure is said and stops nothing."""
    target = path.with_name(f"{path.name}.checkpoint")
    try:
        write_whole(target, log.checkpoint_for(event).encode())
    except (Refused, OSError) as error:
        command.say(f"No checkpoint was written beside it. {error}")
        return
    command.say(f"Its checkpoint is in {target}. {fork_notice()}".strip())
