"""A task's terms and its result, in the database so that any worker and server can reach them."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO, Any

from django.db.models import F, Q
from zstandard import ZstdError

from leafkit.errors import Code, Refused
from leafkit.stored import packing
from leafledger.models import Task, TaskPiece

TERMS = "terms"
LARGEST = 256 * 2**20
# For all results together. The oldest are dropped to make room.
ROOM = 4 * LARGEST
_PIECE_BYTES = 2**20


def require_small(size: int) -> None:
    if size > LARGEST:
        raise Refused(
            f"That comes to over {LARGEST // 2**20:,} MB, which is too much to keep. "
            "Ask for less, or use the command, which has no limit.",
            code=Code.TOO_LARGE,
        )


def store(task: Task, name: str, stream: IO[bytes]) -> str:
    """Gives the SHA-256, which goes into an event."""
    sha256 = hashlib.sha256()
    stream.seek(0)
    while piece := stream.read(_PIECE_BYTES):
        sha256.update(piece)
        TaskPiece.objects.create(task=task, name=name, data=packing.pack(piece))
    return sha256.hexdigest()


def terms_of(task: Task) -> dict[str, Any]:
    with _opened(task, TERMS, task.started.detail["sha256"]) as file:
        return json.load(file)


def result_of(task: Task) -> IO[bytes]:
    if not (task.ended and task.is_kept):
        state = "is no longer kept" if task.phase == Task.Phase.FINISHED else "does not exist"
        raise Refused(f"The result of {task} {state}. The task is {task.phase}.")
    return _opened(task, task.claim, task.ended.detail["sha256"])


def _opened(task: Task, name: str, expected: str) -> IO[bytes]:
    """No seal covers the pieces, so they count only if they are what the event tells of."""
    file, sha256 = TemporaryFile(), hashlib.sha256()  # noqa: SIM115  The caller closes it.
    with suppress(ZstdError):
        for piece in _pieces(task, name):
            sha256.update(piece)
            file.write(piece)
    if sha256.hexdigest() != expected:
        file.close()
        raise Refused(f"What {task} kept is gone or has been changed. Ask for it again.")
    file.seek(0)
    return file


def _pieces(task: Task, name: str) -> Iterator[bytes]:
    stored = task.pieces.filter(name=name).order_by("id").values_list("data", flat=True)
    return (packing.unpack(bytes(data)) for data in stored.iterator(8))


def sweep() -> None:
    """Drops the oldest results that have no room, and all else that ended tasks have left."""
    room = ROOM
    with_results = Task.objects.filter(size__isnull=False)
    for ended, size in list(with_results.order_by("-ended_id").values_list("ended_id", "size")):
        if (room := room - (size or 0)) < 0:
            with_results.filter(ended_id__lte=ended).update(size=None)
            break
    is_result = Q(name=F("task__claim"), task__size__isnull=False)
    TaskPiece.objects.filter(task__ended__isnull=False).exclude(is_result).delete()
