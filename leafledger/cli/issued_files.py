"""Bill files, NYPA reports and letters on disk. Each has a checkpoint, and is never replaced."""

from hashlib import sha256
from pathlib import Path

from audit import breaks, log
from audit.log.signing import fork_notice
from billing.handoff import issued_files
from billing.handoff.issued_files import CHECKPOINT, LARGEST_FILE, IssuedKind
from leafkit.errors import Refused
from leafkit.scratch import write_whole


def refuse_overwriting(path: Path, same_as: str = "", *, has_site: bool = True) -> None:
    """`same_as` is the SHA-256 of an issued file that is written again, and may replace itself."""
    if not path.is_file():
        return
    if path.suffix == CHECKPOINT and _is_issued(path.with_suffix(""), "", has_site):
        raise Refused(f"{path} is the checkpoint of a file that was issued. Give another name.")
    if _is_issued(path, same_as, has_site):
        raise Refused(f"{path} was issued, so it is never overwritten. Give another name.")


def _is_issued(path: Path, same_as: str, has_site: bool) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE)
    if (digest := sha256(data).hexdigest()) == same_as:
        return False
    kind = issued_files.kind_of(data)
    if kind in (IssuedKind.BILL_FILE, IssuedKind.LETTER, IssuedKind.STATEMENT) or (
        has_site and issued_files.is_kept(digest)
    ):
        return True
    # While the site is paused, any NYPA report may be one of the lost days.
    if kind is IssuedKind.SETTLEMENT and has_site and breaks.pause():
        return True
    return bool(kind or data.startswith(b"%PDF")) and _checkpoint_of(path).exists()


def write_issued(path: Path, contents: bytes, event: int) -> str:
    """With its checkpoint, which is signed first. Gives what to say of that."""
    digest = sha256(contents).hexdigest()
    refuse_overwriting(path, digest)
    note = _signed(path, digest, event)
    write_whole(path, contents)
    return _write_beside(path, note)


def write_checkpoint(path: Path, digest: str, event: int) -> str:
    """For a file that is about to be written. Gives what to say."""
    return _write_beside(path, _signed(path, digest, event))


def _checkpoint_of(path: Path) -> Path:
    return path.with_name(f"{path.name}{CHECKPOINT}")


def _signed(path: Path, digest: str, event: int) -> str:
    """Blank where the file lies there already with its checkpoint, which then stays."""
    is_there = path.is_file() and sha256(path.read_bytes()).hexdigest() == digest
    if is_there and _checkpoint_of(path).is_file():
        return ""
    try:
        return log.checkpoint_for(event)
    except Refused as refusal:
        raise Refused(f"{path} was not written, for want of its checkpoint. {refusal}") from None


def _write_beside(path: Path, note: str) -> str:
    target = _checkpoint_of(path)
    if target.is_dir():
        raise Refused(f"The checkpoint cannot be written: {target} is a folder.")
    if note:
        write_whole(target, note.encode())
    return f"Its checkpoint is in {target}. {fork_notice()}".strip()
