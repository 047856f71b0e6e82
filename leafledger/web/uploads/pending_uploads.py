"""Uploaded files that wait for a preview or an answer, so that nobody uploads twice."""

import json
import re
import secrets
import shutil
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from imports.readers import Layout, Options, SavedLayout

KEPT_SECONDS = 24 * 3600
_MANIFEST = "manifest.json"
_LAYOUTS = "layouts.json"


@dataclass(frozen=True)
class PendingUpload:
    token: str
    names: list[str]

    @property
    def files(self) -> list[tuple[Path, str]]:
        """On disk they go by number, since a name is the user's text."""
        return [(_root() / self.token / str(n), name) for n, name in enumerate(self.names)]

    def _layouts(self) -> dict[str, Any]:
        path = _root() / self.token / _LAYOUTS
        return json.loads(path.read_text()) if path.exists() else {}

    def lay_out(self, tables: Iterable[str], layout: Layout, header: str) -> None:
        stated = {name: {"layout": layout.to_dict(), "header": header} for name in tables}
        draft = _root() / self.token / secrets.token_hex(8)
        draft.touch(0o600)
        draft.write_text(json.dumps(self._layouts() | stated))
        draft.replace(draft.with_name(_LAYOUTS))

    def options(self, answers: Options) -> Options:
        """With the layouts set for these files. Each is whole, so no saved one adds to it."""
        stated = self._layouts()
        return replace(
            answers,
            stated_for={
                name: Layout.from_dict(statement["layout"]) for name, statement in stated.items()
            },
            saved={statement["header"]: SavedLayout("", Layout()) for statement in stated.values()},
        )

    def discard(self) -> None:
        shutil.rmtree(_root() / self.token, ignore_errors=True)


def keep(username: str, uploads: Iterable[UploadedFile]) -> PendingUpload:
    return keep_bytes(username, [(upload.name or "file", upload.chunks()) for upload in uploads])


def keep_bytes(username: str, files: Sequence[tuple[str, Iterable[bytes]]]) -> PendingUpload:
    _sweep()
    pending = PendingUpload(secrets.token_hex(16), [name for name, _ in files])
    folder = _root() / pending.token
    _root().mkdir(0o700, parents=True, exist_ok=True)
    folder.mkdir(0o700)
    try:
        for path in (folder / _MANIFEST, *(path for path, _ in pending.files)):
            path.touch(0o600)
        for (_, pieces), (path, _) in zip(files, pending.files, strict=True):
            with path.open("wb") as stream:
                stream.writelines(pieces)
        (folder / _MANIFEST).write_text(json.dumps({"user": username, "names": pending.names}))
    except OSError:
        pending.discard()
        raise
    return pending


def find(username: str, token: str) -> PendingUpload | None:
    """Only for the user who uploaded them."""
    if not re.fullmatch("[0-9a-f]{32}", token):
        return None
    try:
        manifest = json.loads((_root() / token / _MANIFEST).read_text())
    except FileNotFoundError:
        return None
    return PendingUpload(token, manifest["names"]) if manifest["user"] == username else None


def _root() -> Path:
    return Path(settings.HOME) / "uploads"


def _sweep() -> None:
    for folder in _root().glob("*"):
        # Another request may be sweeping too.
        with suppress(FileNotFoundError):
            if folder.stat().st_mtime < time.time() - KEPT_SECONDS:
                shutil.rmtree(folder, ignore_errors=True)
