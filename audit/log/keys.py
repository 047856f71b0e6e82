"""The log's keys, and the files outside the database: the private key and the heads it signed."""

import json
import os
import secrets
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkstemp

from django.conf import settings

from audit.models import Event
from leafkit.errors import Refused
from leafkit.notes import Checkpoint, Signer

ADOPTED, CHANGED = "key.adopted", "key.changed"
_LINEAGE = "lineage "


@dataclass
class SiteKey:
    signer: Signer
    # The restore that the site had last been through when the key was made, or blank for none.
    lineage: str

    def text(self) -> str:
        return f"{self.signer.secret_text()}\n{_LINEAGE}{self.lineage or 'first'}\n"


def key_file() -> Path:
    return Path(settings.LOG_KEY_FILE)


def key_events() -> list[Event]:
    return list(Event.objects.filter(action__in=(ADOPTED, CHANGED)).order_by("seq"))


def is_on_record(key: SiteKey) -> bool:
    return any(event.detail["key"] == str(key.signer.public) for event in key_events())


def read_key(path: Path | None = None) -> SiteKey | None:
    path = path or key_file()
    if not path.exists():
        return None
    if os.name == "posix" and path.stat().st_mode & 0o077:
        try:
            path.chmod(0o600)
        except OSError:
            raise Refused(f"Others can read the key in {path}. Give it mode 600.") from None
    try:
        first, _, second = path.read_text(encoding="utf-8").partition("\n")
        lineage = second.strip().removeprefix(_LINEAGE)
        return SiteKey(Signer.parse(first), "" if lineage == "first" else lineage)
    except (Refused, ValueError, OSError):
        raise Refused(f"{path} cannot be read as the log's key. Put back its copy.") from None


def save_key(key: SiteKey) -> None:
    write_privately(key_file(), key.text())


def save_next_key(key: SiteKey) -> None:
    """Beside the key in use, which stays until the handover is stored."""
    write_privately(_next_file(), key.text())


def finish_key_change() -> None:
    """Finishes a change of key whose handover was stored, and drops one whose handover was not."""
    if key := read_key(_next_file()):
        if is_on_record(key):
            save_key(key)
        _next_file().unlink()


def _next_file() -> Path:
    return key_file().with_name(f"{key_file().name}.next")


def new_name() -> str:
    host = settings.PUBLIC_URLS[0].hostname if settings.PUBLIC_URLS else "leafledger"
    return f"{host}/log-{secrets.token_hex(6)}"


def signed_heads() -> dict[str, Checkpoint]:
    """By origin, the largest that has been signed here."""
    path = Path(settings.LOG_HEADS_FILE)
    try:
        texts = json.loads(path.read_text(encoding="utf-8")) if path.exists() else []
        return {head.origin: head for head in map(Checkpoint.parse, texts)}
    except (Refused, ValueError, TypeError, OSError):
        raise Refused(f"{path} is damaged, so nothing can be signed. Remove it.") from None


def start_heads() -> None:
    """Without this file, a key cannot tell what it has signed."""
    if not (path := Path(settings.LOG_HEADS_FILE)).exists():
        write_privately(path, "[]")


def remember(head: Checkpoint) -> None:
    heads = signed_heads() | {head.origin: head}
    write_privately(
        Path(settings.LOG_HEADS_FILE),
        json.dumps([checkpoint.text for checkpoint in heads.values()]),
    )


def write_privately(path: Path, text: str) -> None:
    """Whole or not at all, and on the disk before anything signed leaves."""
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor, draft = mkstemp(prefix=f".{path.name}.", dir=path.parent)
        with open(descriptor, "w", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    except OSError as error:
        raise Refused(f"Cannot write {path}: {error.strerror}.") from None
