"""What all issued files share: each matches its preview, and is kept as it went out."""

from io import BytesIO

from audit import files, ledger
from audit.actors import Actor, Permission
from audit.models import KeptFile
from leafkit.errors import Code, Refused


def require_as_shown(expect: str, fingerprint: str, what: str) -> None:
    """`expect` is the fingerprint that came with a preview. A script may give none."""
    if expect and expect != fingerprint:
        cause = f"{what} has changed since you looked, so nothing was issued. Look at it again."
        raise Refused(cause, field="expect", code=Code.CHANGED_SINCE)


def store_blocks(data: bytes, name: str) -> files.Packed:
    """Needs no lock. The file exists only once `files.keep` has sealed it."""
    with files.BlockShelf() as shelf:
        packed = shelf.pack(BytesIO(data), name)
        shelf.store()
    return packed


def logged_download(
    actor: Actor, file: KeptFile, action: str, what: str, reason: str, **detail: int
) -> bytes:
    actor.require(Permission.READ)
    contents = b"".join(files.contents_of(file))
    ledger.record(actor, action, f"{what} downloaded", reason=reason, sha256=file.sha256, **detail)
    return contents
