"""A site of real processes that can be held, killed and looked into."""

import json
import os
import signal
import sqlite3
import sys
import tempfile
import urllib.error
import urllib.request
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from tests import launcher
from tests.servers import free_port, wait_until
from tests.support import Installation

WRITES = r"^(INSERT|COPY|UPDATE|DELETE)"
RUN_STARTED = r'^INSERT INTO "billing_run"'
# Inside a batch's transaction: its results are written and their traces are not.
HALF_STORED = r'^(INSERT OR FAIL INTO|COPY) "billing_working"'
# Outside any transaction: a batch has been computed, and is about to be stored.
LOCK = r"^BEGIN|FOR UPDATE"
BATCH_READ = r'^SELECT .*"billing_batch"."work"'
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Trap:
    """Holds each process at the nth statement that matches, counting from one that is `after`."""

    def __init__(self, parent, pattern, nth, after):
        self.folder = Path(tempfile.mkdtemp(dir=parent))
        terms = {"folder": str(self.folder), "pattern": pattern, "nth": nth, "after": after}
        self.variables = {"FAULT_TRAP": json.dumps(terms)}

    def held(self):
        return [int(path.stem) for path in self.folder.glob("*.held")]

    def wait(self, processes=1):
        wait_until(lambda: len(self.held()) >= processes, "the trap is sprung")
        return self.held()

    def release(self):
        (self.folder / "released").touch()


class Process:
    def __init__(self, command, env, log):
        self.log = log
        log.touch()
        self.popen = launcher.start(command, env, stdout=log, stderr=log, start_new_session=True)

    @property
    def output(self):
        return self.log.read_text()

    def ended(self):
        return self.popen.poll() is not None

    def finish(self, status=0):
        assert self.popen.wait(180) == status, self.output
        assert "Traceback" not in self.output, self.output
        return self.output

    def kill(self):
        """With its children, and no chance to tidy up."""
        if self.popen.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            # One that has only just started may have no group yet.
            self.popen.kill()
        self.popen.wait()


class Reply(NamedTuple):
    status: int
    headers: object
    text: str

    def json(self):
        return json.loads(self.text)


class Deployment(Installation):
    def __init__(self, folder, database_url="", broker_url=""):
        folder.mkdir(parents=True, exist_ok=True)
        super().__init__(
            folder / "home",
            DJANGO_SETTINGS_MODULE="tests.faults.settings",
            DATABASE_URL=database_url,
            CELERY_BROKER_URL=broker_url,
            LEAFLEDGER_PATIENCE_SECONDS="1",
        )
        self.folder, self.database_url = folder, database_url
        self.processes, self.address, self.token = [], "", ""

    def trap(self, pattern, nth=1, after=""):
        return Trap(self.folder, pattern, nth, after)

    def _spawn(self, command, trap, variables):
        env = self.env | (trap.variables if trap else {}) | variables
        log = self.folder / f"process-{len(self.processes)}.log"
        self.processes.append(Process(command, env, log))
        return self.processes[-1]

    def start(self, *arguments, trap=None, **variables):
        return self._spawn(self.command(*arguments), trap, variables)

    def start_code(self, code, trap=None):
        return self._spawn(
            [sys.executable, "-c", f"import django; django.setup()\n{code}"], trap, {}
        )

    def serve(self, **options):
        port = free_port()
        server = self.start("serve", "--port", port, **options)
        self.address = f"http://127.0.0.1:{port}"
        wait_until(lambda: server.ended() or "Serving" in server.output, "the server listens")
        assert not server.ended(), server.output
        return server

    def request(self, path, body=None, headers=(), seconds=60):
        headers = {
            "Authorization": f"Bearer {self.token}",
            "Content-Type": "application/json",
            **dict(headers),
        }
        data = None if body is None else json.dumps(body).encode()
        try:
            response = _DIRECT.open(
                urllib.request.Request(self.address + path, data, headers), timeout=seconds
            )
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            return Reply(response.status, response.headers, response.read().decode())

    def request_run(self, **options):
        reply = self.request("/api/v1/runs/", {}, **options)
        assert reply.status == 202, reply.text

    def query(self, statement):
        if self.database_url:
            import psycopg

            connection = psycopg.connect(self.database_url)
        else:
            connection = sqlite3.connect(self.home / "leafledger.sqlite3", timeout=60)
        with closing(connection):
            return connection.execute(statement).fetchall()

    def count(self, rows):
        return self.query(f"SELECT count(*) FROM {rows}")[0][0]

    def unfinished_runs(self):
        return self.count("billing_run WHERE phase = 'running'")

    def wait_for_runs(self):
        wait_until(lambda: not self.unfinished_runs(), "every run has finished")

    def results(self):
        """Every version of every result."""
        columns = "subject, rule, CAST(first_day AS text), version, status, message, lines_json"
        return sorted(self.query(f"SELECT {columns} FROM billing_result"))

    def assert_sound(self, expected):
        assert self.results() == expected
        assert not self.unfinished_runs()
        assert "The ledger is sound" in self("verify").stderr

    def close(self):
        for process in self.processes:
            process.kill()
            # pytest shows this if the test failed.
            print(f"--- {process.popen.args[2:]}\n{process.output}")
