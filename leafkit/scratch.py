"""Temporary folders and half-written files that do not outlast a process that is killed.

Each is locked while in use, and the system lifts the lock when its holder dies. Whoever next
works in the same folder removes those that nobody holds.
"""

import errno
import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

# Not `.part`: an earlier release on the same machine locks those another way, and sweeps them.
_SUFFIX = ".leafledger.tmp"
_SECONDS_BETWEEN_SWEEPS = 10
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_swept: dict[Path, float] = {}


def is_disk_full(error: BaseException | None) -> bool:
    return isinstance(error, OSError) and (
        error.errno in _NO_ROOM or "No usable temporary directory" in str(error)
    )


@contextmanager
def scratch_folder(within: Path | None = None) -> Iterator[str]:
    """By default, in the system's temporary folder."""
    with _locked_name(within or Path(tempfile.gettempdir()), "scratch") as folder:
        folder.mkdir(0o700)
        yield str(folder)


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
    elif not path.parent.is_dir():
        raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
    with _locked_name(path.parent, path.name[:50]) as draft:
        try:
            draft.touch(mode, exist_ok=False)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None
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
            with suppress(OSError, NotImplementedError), _lock(path):
                _remove(path)


@contextmanager
def _locked_name(folder: Path, name: str) -> Iterator[Path]:
    """A new name, locked before anything has it, so that no sweep comes between."""
    if time.time() - _swept.get(folder, 0) > _SECONDS_BETWEEN_SWEEPS:
        sweep(folder)
    path = folder / f".{name}.{secrets.token_hex(6)}{_SUFFIX}"
    with ExitStack() as stack:
        # Some shared disks have no locks. No sweep gets one there either.
        with suppress(OSError, NotImplementedError):
            stack.enter_context(_lock(path))
        stack.callback(_remove, path)
        yield path


@contextmanager
def _lock(path: Path) -> Iterator[None]:
    """Raises OSError at once if another holds it."""
    # Late, since most commands find nothing to sweep.
    from filelock import FileLock

    lock = Path(f"{path}.lock")
    acquired = FileLock(lock, mode=0o600, thread_local=False).acquire(blocking=False)
    try:
        with acquired:
            yield
    finally:
        _remove(lock)


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()
