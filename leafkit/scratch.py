"""Temporary folders and half-written files that do not outlast a process that is killed.

Each is locked while in use, and the system lifts the lock when its holder dies. Whoever next
works in the same folder removes those that nobody holds. Windows goes by age instead.
"""

import errno
import os
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

_SUFFIX = ".leafledger.part"
_SECONDS_BETWEEN_SWEEPS = 10
# Where there are no locks.
_ABANDONED_AFTER_SECONDS = 24 * 3600
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_swept: dict[Path, float] = {}


def is_disk_full(error: BaseException | None) -> bool:
    return isinstance(error, OSError) and (
        error.errno in _NO_ROOM or "No usable temporary directory" in str(error)
    )


@contextmanager
def scratch_folder() -> Iterator[str]:
    with _held(Path(tempfile.gettempdir()), "", lambda path: path.mkdir(0o700)) as folder:
        yield str(folder)


def scratch_file() -> IO[bytes]:
    """It has a name, and is removed when it is closed. It is its own lock."""
    while True:
        file = tempfile.NamedTemporaryFile(prefix=".upload.", suffix=_SUFFIX)  # noqa: SIM115
        _lock(file.fileno(), wait=True)
        if os.path.exists(file.name):
            return file
        with suppress(FileNotFoundError):
            file.close()


@contextmanager
def drafting(path: Path, mode: int = 0o666) -> Iterator[IO[bytes]]:
    """What is written takes the place of `path` only once it is whole, and on the disk."""
    if path.exists() and not path.is_file():
        # A pipe or a device cannot be replaced.
        with path.open("wb") as device:
            yield device
        return
    path = path.resolve()
    if path.exists():
        mode &= path.stat().st_mode

    def make(draft: Path) -> None:
        try:
            draft.touch(mode, exist_ok=False)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None

    with _held(path.parent, path.name[:50], make) as draft:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)


def write_whole(path: Path, contents: bytes) -> None:
    with drafting(path) as file:
        file.write(contents)


def sweep(folder: Path | None = None) -> None:
    """By default, the system's temporary folder."""
    with suppress(OSError):
        folder = folder or Path(tempfile.gettempdir())
        _swept[folder] = time.time()
        for path in folder.glob(f".*{_SUFFIX}"):
            # It may be in use, someone else's, or just removed by another sweep.
            with suppress(OSError), _locked(path, wait=False) as is_locked:
                if is_locked or time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                    _remove(path)


@contextmanager
def _held(folder: Path, name: str, make: Callable[[Path], None]) -> Iterator[Path]:
    if time.time() - _swept.get(folder, 0) > _SECONDS_BETWEEN_SWEEPS:
        sweep(folder)
    while True:
        path = folder / f".{name or 'scratch'}.{secrets.token_hex(6)}{_SUFFIX}"
        make(path)
        try:
            with _locked(path, wait=True):
                # A sweep may have come between its making and its lock.
                if path.exists():
                    yield path
                    return
        finally:
            _remove(path)


@contextmanager
def _locked(path: Path, *, wait: bool) -> Iterator[bool]:
    """Says whether there is a lock to be had. Raises BlockingIOError if another holds it."""
    if sys.platform == "win32":
        yield False
        return
    with ExitStack() as opened:
        try:
            descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
            opened.callback(os.close, descriptor)
            is_locked = _lock(descriptor, wait=wait)
        except BlockingIOError:
            raise
        except OSError:
            is_locked = False
        yield is_locked


def _lock(descriptor: int, *, wait: bool) -> bool:
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except BlockingIOError:
        raise
    except OSError:
        return False
    return True


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()
