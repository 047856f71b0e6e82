"""Tests a rule against a book, through the installed commands. See docs/adding-a-rule.md.

It needs no test framework and no Django settings. Each site lives in a temporary folder.
"""

import csv
import io
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

__all__ = ["Figure", "Site", "check_book", "differences", "read_figures", "temporary_site"]
_NOT_INHERITED = ("LEAFLEDGER_", "DATABASE_URL", "CELERY_", "DJANGO_")


class Figure(NamedTuple):
    """Names one line of one result."""

    subject: str
    rule: str
    first_day: str
    last_day: str
    name: str


class Site:
    """A site on SQLite, whatever the environment says of another."""

    def __init__(self, home: Path) -> None:
        self.env = {
            name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)
        } | {"LEAFLEDGER_HOME": str(home), "PYTHONIOENCODING": "utf-8"}

    def command(self, *arguments: object) -> str:
        """Gives what `leafledger` printed. Raises AssertionError with its messages if it failed."""
        line = [sys.executable, "-m", "leafledger", *map(str, arguments)]
        done = subprocess.run(line, env=self.env, capture_output=True, encoding="utf-8")
        if done.returncode:
            output = f"{done.stdout}{done.stderr}".strip()
            raise AssertionError(f"`leafledger {arguments[0]}` exited {done.returncode}:\n{output}")
        return done.stdout

    def compute(self, *paths: Path | str) -> dict[Figure, str]:
        """Imports the files or folders, runs, and gives the lines of every latest result."""
        self.command("import", *paths)
        self.command("run")
        return read_figures(self.command("results", "--format", "csv"))


@contextmanager
def temporary_site() -> Iterator[Site]:
    """Raises AssertionError if an installed package cannot be loaded."""
    with TemporaryDirectory() as home:
        site = Site(Path(home))
        site.command("packages")
        yield site


def read_figures(text: str) -> dict[Figure, str]:
    """From CSV with the first six columns of `leafledger results`."""
    figures: dict[Figure, str] = {}
    for row in csv.DictReader(io.StringIO(text)):
        if lacking := [name for name in (*Figure._fields, "value") if name not in row]:
            raise AssertionError(f"The figures lack a column: {', '.join(lacking)}.")
        figure = Figure._make(row[name] for name in Figure._fields)
        if figure in figures:
            raise AssertionError(f"{' '.join(figure)} is listed twice.")
        figures[figure] = row["value"]
    return figures


def differences(found: Mapping[Figure, str], expected: Mapping[Figure, str]) -> Iterator[str]:
    """Under the rules that `expected` names, it must have every line and no other."""
    rules = {figure.rule for figure in expected}
    for figure in sorted({*expected, *(figure for figure in found if figure.rule in rules)}):
        ours, theirs = found.get(figure, "nothing"), expected.get(figure, "nothing")
        if _as_number(ours) != _as_number(theirs):
            yield f"{' '.join(figure)}: computed {ours}, expected {theirs}"


def _as_number(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


def check_book(book: Path | str) -> None:
    """Raises AssertionError unless the book gives its expected figures, and they replay.

    `in/` must give `expected.csv`. Then `later/`, if there is one, must give
    `expected-later.csv`, which shows that a correction reaches the results that rest on it.
    """
    book = Path(book)
    stages = [("in", "expected.csv")]
    if (book / "later").is_dir():
        stages.append(("later", "expected-later.csv"))
    with temporary_site() as site:
        for folder, answers in stages:
            expected = read_figures((book / answers).read_text(encoding="utf-8-sig"))
            if not expected:
                raise AssertionError(f"{answers} has no figures, so it would prove nothing.")
            _refuse(answers, differences(site.compute(book / folder), expected))
        site.command("verify")


def _refuse(where: str, faults: Iterable[str]) -> None:
    if listed := list(faults):
        raise AssertionError("\n  ".join([f"{where} differs:", *listed]))
