"""The folder in which a site keeps its database and its secret key, for its owner's eyes alone."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

from platformdirs import user_data_path

DATABASE = "leafledger.sqlite3"
_OURS = (f"{DATABASE}*", "secret-key*", "log-*", "migrate.lock", "inbox.lock", "uploads", "witness")


def default_home() -> Path:
    return user_data_path("leafledger", appauthor=False)


def home() -> Path:
    return Path(os.environ.get("LEAFLEDGER_HOME") or default_home()).expanduser().absolute()


def private_file(name: str) -> Path:
    """Made empty if need be, so that what fills it keeps its mode. The folder may be anyone's."""
    home().mkdir(mode=0o700, parents=True, exist_ok=True)
    path = home() / name
    # Closing a file drops this process's SQLite locks on it, so one that exists is not opened.
    with suppress(FileExistsError):
        path.touch(0o600, exist_ok=False)
    return path


def close_to_others() -> None:
    """Opens formats 1 and 2: others could read their files. Also for files copied here."""
    for path in (match for pattern in _OURS for match in home().glob(pattern)):
        # Another process may have just removed it, and some disks keep no modes.
        with suppress(OSError):
            if (mode := path.stat().st_mode) & 0o077:
                path.chmod(mode & 0o700)


@contextmanager
def only_process(name: str) -> Iterator[None]:
    """Waits until no other process of this home holds the name."""
    # An exclusive SQLite transaction is a lock that every system has, and that dies with us.
    with closing(sqlite3.connect(private_file(f"{name}.lock"), timeout=3600)) as lock:
        lock.execute("PRAGMA journal_mode=OFF")
        lock.execute("BEGIN EXCLUSIVE")
        yield


@cache
def site_key() -> str:
    """The site's own secret key, made on first use."""
    path = home() / "secret-key"
    with only_process("secret-key"):
        if not (path.exists() and path.read_text().strip()):
            draft = private_file("secret-key.draft")
            draft.write_text(secrets.token_urlsafe(50))
            draft.replace(path)
    return path.read_text().strip()
