"""Django's SQLite backend, made to checkpoint only while nobody can write.

Before 3.51.3, SQLite can lose a commit that restarts the write-ahead log just as another connection
begins to checkpoint it: https://sqlite.org/wal.html#walresetbug. Its automatic checkpoints take no
write lock, so they are turned off. The one at the last connection's close locks the whole database.
"""

import os
import sqlite3
from contextlib import closing, suppress
from typing import Any

from django.db.backends.sqlite3 import base

# About the 1,000 pages at which SQLite would checkpoint by itself.
LONGEST_LOG = 4 * 2**20


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> sqlite3.Connection:
        connection = super().get_new_connection(conn_params)
        connection.execute("PRAGMA wal_autocheckpoint=0")
        # A log that restarts is cut back, so its size says when a checkpoint is due.
        connection.execute(f"PRAGMA journal_size_limit={LONGEST_LOG}")
        return connection

    def commit(self) -> None:
        super().commit()
        path = self.settings_dict["NAME"]
        # The commit stands. If another is writing or the disk is full, a later one checkpoints.
        with suppress(OSError, sqlite3.Error):
            if os.path.getsize(f"{path}-wal") > LONGEST_LOG:
                _checkpoint(path)


def _checkpoint(path: str) -> None:
    # Two connections: one in a transaction cannot checkpoint, and FULL goes on without the lock.
    with (
        closing(sqlite3.connect(path, timeout=0)) as lock,
        closing(sqlite3.connect(path, timeout=0)) as copier,
    ):
        lock.execute("BEGIN IMMEDIATE")
        copier.execute("PRAGMA wal_checkpoint(PASSIVE)")
