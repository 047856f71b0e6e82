"""Checkpoints as files."""

from pathlib import Path

from leafkit import notes
from leafkit.errors import Refused

_LONGEST_NOTE = 2**20


def read_note(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(_LONGEST_NOTE)
    try:
        return notes.tidied(data.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise Refused(f"{path} is not a checkpoint, a proof or a pack.") from None


def read_checkpoint(path: Path) -> str:
    """Refuses a file of another form. Its signature and its hash are not checked here."""
    note = read_note(path)
    try:
        notes.Checkpoint.parse(notes.split(note)[0])
    except Refused as refusal:
        raise Refused(
            f"{path} is not a checkpoint, such as `leafledger checkpoint` writes. {refusal}"
        ) from None
    return note
