"""Throwaway PostgreSQL and Redis servers, on free local ports and in temporary folders.

`python -m tests.servers COMMAND...` runs a command with TEST_DATABASE_URL set to such a server.
"""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=120):
    """Gives the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting until {what}")
        time.sleep(0.02)
    return value


def postgres_program(name):
    """Debian keeps the server's programs off the PATH."""
    installed = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return shutil.which(name) or (str(installed[-1]) if installed else None)


def missing():
    """What must be installed before the servers can be used."""
    needs = {
        "PostgreSQL": postgres_program("initdb"),
        "Redis": shutil.which("redis-server"),
        "the `servers` extra": find_spec("psycopg") and find_spec("redis"),
    }
    return ", ".join(name for name, found in needs.items() if not found)


def skip_if_missing():
    import pytest

    if absent := missing():
        give_up = pytest.fail if os.environ.get("TEST_REQUIRE_SERVERS") else pytest.skip
        give_up(f"needs {absent}")


def _memory_folder():
    """A database is thousands of small files, which a disk is slow to copy and remove."""
    folder = "/dev/shm"
    return folder if os.path.isdir(folder) and shutil.disk_usage(folder).free > 4e9 else None


class _Server:
    stop_signal = signal.SIGKILL

    def __init__(self, durable=False):
        self.durable = durable
        self.port = free_port()
        self.folder = Path(
            tempfile.mkdtemp(prefix="leafledger-server-", dir=None if durable else _memory_folder())
        )
        self.process = None
        self.login = {}

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def start(self):
        log = self.folder / "log"
        with log.open("a") as out:
            self.process = subprocess.Popen(
                self.command(), stdout=out, stderr=out, cwd=self.folder, **self.login
            )
        wait_until(lambda: self.process.poll() is not None or self.answers(), "the server is up")
        if self.process.poll() is not None:
            raise RuntimeError(log.read_text())

    def stop(self):
        if self.process:
            self.process.send_signal(self.stop_signal)
            self.process.wait()


class Postgres(_Server):
    # An immediate shutdown, which is a crash as far as the data is concerned.
    stop_signal = signal.SIGQUIT

    def __init__(self, durable=False):
        super().__init__(durable)
        self.password = secrets.token_hex(8)
        if os.geteuid() == 0:
            # PostgreSQL will not run as root.
            self.login = {"user": "nobody"}
            shutil.chown(self.folder, "nobody")

    def url(self, name="postgres"):
        return f"postgres://leafledger:{self.password}@127.0.0.1:{self.port}/{name}"

    def start(self):
        if not (self.folder / "data").exists():
            (self.folder / "password").write_text(self.password)
            options = "-D data -U leafledger --pwfile password -A password -E UTF8 --no-sync"
            subprocess.run(
                [postgres_program("initdb"), *options.split(), "--locale", "C"],
                cwd=self.folder,
                check=True,
                stdout=subprocess.DEVNULL,
                **self.login,
            )
        super().start()

    def command(self):
        options = ["-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        return [postgres_program("postgres"), *options, *([] if self.durable else ["-F"])]

    def answers(self):
        import psycopg

        try:
            return self.query("SELECT 1")
        except psycopg.OperationalError:
            return False

    def query(self, statement, values=None):
        import psycopg

        with psycopg.connect(self.url(), autocommit=True) as connection:
            cursor = connection.execute(statement, values)
            return cursor.fetchall() if cursor.description else []

    def new_database(self, like=None):
        """Gives its URL. It is empty, or a copy of the database at the URL `like`."""
        name = f"site_{secrets.token_hex(4)}"
        if like:
            self.query(f"CREATE DATABASE {name} TEMPLATE {like.rpartition('/')[2]}")
        else:
            # Linguistic order, as most real servers have, and unlike SQLite's.
            order = "LOCALE_PROVIDER icu ICU_LOCALE 'en-US'"
            self.query(f"CREATE DATABASE {name} TEMPLATE template0 {order}")
        return self.url(name)


class Redis(_Server):
    """It saves nothing, so a restart loses the queue."""

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def command(self):
        return ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]

    def answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


if __name__ == "__main__":
    with Postgres() as server:
        # Test databases are copied from template1, so it gets the linguistic order too.
        name = server.new_database().rpartition("/")[2]
        server.query("ALTER DATABASE template1 IS_TEMPLATE false")
        server.query("DROP DATABASE template1")
        server.query(f"ALTER DATABASE {name} RENAME TO template1")
        variables = os.environ | {"TEST_DATABASE_URL": server.url()}
        sys.exit(subprocess.call(sys.argv[1:], env=variables))
