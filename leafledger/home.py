"""The folder in which a site keeps its database and its secret key."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from platformdirs import user_data_path


def default_home() -> Path:
    return user_data_path("leafledger", appauthor=False)


def home() -> Path:
    return Path(os.environ.get("LEAFLEDGER_HOME") or default_home()).expanduser().absolute()


@contextmanager
def only_process(name: str) -> Iterator[None]:
    """Waits until no other process of this home holds the name. Makes the folder if need be."""
    home().mkdir(mode=0o700, parents=True, exist_ok=True)
    # An exclusive SQLite transaction is a lock that every system has, and that dies with us.
    with closing(sqlite3.connect(home() / f"{name}.lock", timeout=3600)) as lock:
        lock.execute("PRAGMA journal_mode=OFF")
        lock.execute("BEGIN EXCLUSIVE")
        yield


@cache
def site_key() -> str:
    """The site's own secret key, made on first use."""
    path = home() / "secret-key"
    with only_process("secret-key"):
        if not (path.exists() and path.read_text().strip()):
            draft = path.with_suffix(".draft")
            draft.touch(mode=0o600)
            draft.write_text(secrets.token_urlsafe(50))
            draft.replace(path)
    return path.read_text().strip()
