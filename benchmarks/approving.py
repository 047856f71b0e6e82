"""The queries that approving makes, by someone who once entered a holiday.

Whoever has entered an input must be checked against what each result read. The count is of a whole
`review approve`, for a month of accounts on hourly supply or Recharge, and for a tenth of them.
"""

import subprocess
import sys
from functools import partial

from benchmarks import books
from benchmarks.bench import Bench, require, timed
from benchmarks.loads import write_table

_COUNTING = """
import sys
import django
django.setup()
from django.core.management import call_command
from django.db import connection
queries = []
with connection.execute_wrapper(lambda run, *query: queries.append(1) or run(*query)):
    call_command(*sys.argv[1:])
print(len(queries), "queries")
"""


def _queries(bench: Bench, count: int) -> int:
    write = partial(books.write_year, hourly=count // 20, unmetered=count - count // 20)
    site, holidays = bench.site(f"approving-{count}", write).copy(), bench.folder / "holidays.csv"
    add = site.command("user", "add", "admin", "--role", "admin", "--password-stdin")
    subprocess.run(add, env=site.env, input=b"made-up-password", check=True, capture_output=True)
    write_table(holidays, "holiday", [("2025-07-04",)])
    site("import", holidays, "--user", "admin")
    site("run")
    approve = ("review", "approve", "--month", "2025-07", "--user", "admin", "--reason", "Made up")
    measured = timed([sys.executable, "-c", _COUNTING, *approve], site.env)
    require(site.query("SELECT count(*) FROM billing_review") == [(count,)], "all are approved")
    queries = int(measured.output.partition(" queries")[0].split()[-1])
    bench.show(f"approving {count:,} results", f"{queries} queries, {measured}")
    return queries


def measure(bench: Bench) -> None:
    count = bench.size(800, quick=200)
    few, many = _queries(bench, count // 10), _queries(bench, count)
    bench.judge("further queries for ten times as many", f"{many - few}", "none", many <= few)
