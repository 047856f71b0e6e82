"""What the benchmarks share: real commands with their time and memory, sites, and the report."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
MEMORY_LIMIT_MB = 1000
# A child's peak memory starts from its parent's, so a small process stands in between.
_LAUNCHER = """
import json, resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.call(sys.argv[1:])
used = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
print("\\n" + json.dumps([time.perf_counter() - began, used.ru_utime + used.ru_stime, peak]))
sys.exit(status)
"""


class Measured(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU), {self.peak_mb:,.0f} MB"


def timed(command: Iterable[object], env: dict[str, str] | None = None) -> Measured:
    arguments = [str(argument) for argument in command]
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *arguments], env=env, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{' '.join(arguments)} failed:\n{done.stdout}{done.stderr}")
    output, _, figures = done.stdout.rstrip().rpartition("\n")
    seconds, cpu_seconds, peak_mb = json.loads(figures)
    return Measured(seconds, cpu_seconds, peak_mb, output + done.stderr)


def require(holds: object, claim: str) -> None:
    """A time means nothing if the work was not done."""
    if not holds:
        sys.exit(f"The measurement is void. It is not true that {claim}.")


class Site:
    def __init__(self, home: Path, **variables: str) -> None:
        self.home, self._variables = home, variables
        self.env = os.environ | {
            "LEAFLEDGER_HOME": str(home),
            "DJANGO_SETTINGS_MODULE": "leafledger.settings",
            "DATABASE_URL": "",
            "CELERY_BROKER_URL": "",
            "PYTHONPATH": str(ROOT),
            **variables,
        }
        self.env.pop("PYTHONDONTWRITEBYTECODE", None)

    def command(self, *arguments: object) -> list[str]:
        return [sys.executable, "-m", "leafledger", *map(str, arguments)]

    def __call__(self, *arguments: object) -> Measured:
        return timed(self.command(*arguments), self.env)

    def import_book(self, write: Callable[[Path], object]) -> None:
        book = self.home / "book"
        book.mkdir()
        write(book)
        self("import", book)
        shutil.rmtree(book)

    def copy(self) -> "Site":
        """To be changed by a measurement. It replaces the copy before it."""
        home = self.home.with_name(f"{self.home.name}-used")
        shutil.rmtree(home, ignore_errors=True)
        shutil.copytree(self.home, home)
        if hasattr(os, "sync"):
            # Or the first commit would pay for writing the copy out.
            os.sync()
        return Site(home, **self._variables)

    def query(self, statement: str) -> list[Any]:
        with closing(sqlite3.connect(self.home / "leafledger.sqlite3")) as database:
            return database.execute(statement).fetchall()

    def statuses(self) -> dict[str, int]:
        return dict(self.query("SELECT status, count(*) FROM billing_result GROUP BY status"))


@dataclass
class Bench:
    folder: Path
    quick: bool
    repeats: int
    missed: list[str] = field(default_factory=list)
    # Of the aged site, where they are given.
    meters: int = 0
    days: int = 0
    # A commit of this repository, to measure beside the code as it is.
    against: str = ""

    def size(self, full: int, *, quick: int) -> int:
        return quick if self.quick else full

    def built(self, name: str, build: Callable[[Path], object]) -> Path:
        """A folder that `build` fills, unless an earlier run kept it."""
        folder, mark = self.folder / name, self.folder / f"{name}.built"
        if not (mark.exists() and folder.exists()):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
            build(folder)
            mark.touch()
        return folder

    def site(self, name: str, write_book: Callable[[Path], object]) -> Site:
        """A site with this book imported and nothing computed. Measure on a copy."""
        site = Site(self.built(name, lambda home: Site(home).import_book(write_book)))
        # A kept site may be from before a migration.
        site("token", "list")
        return site

    def median(self, attempt: Callable[[], Measured]) -> Measured:
        """The try with the median time, and the highest memory of any."""
        tries = sorted(attempt() for _ in range(self.repeats))
        return tries[len(tries) // 2]._replace(peak_mb=max(one.peak_mb for one in tries))

    def start_up_of_run(self) -> Measured:
        """`run` on a site with no accounts."""
        site = Site(self.built("empty", lambda home: Site(home)("run")))
        return self.median(lambda: site("run"))

    def show(self, label: str, figure: object) -> None:
        print(f"  {label:<52} {figure}", flush=True)

    def judge(self, label: str, figure: str, target: str, met: bool) -> None:
        verdict = "not judged at this size" if self.quick else "met" if met else "MISSED"
        self.show(label, f"{figure}   [target {target}: {verdict}]")
        if not (met or self.quick):
            self.missed.append(label)

    def judge_memory(self, label: str, measured: Measured) -> None:
        peak = measured.peak_mb
        self.judge(label, f"{peak:,.0f} MB", "under 1 GB", peak < MEMORY_LIMIT_MB)
