"""Makes the backup that pins a release, with that release's own code. All its data is made up.

usage: python tests/releases/make_backup.py COMMIT

It writes COMMIT/site.zip beside this file, and what the release itself said of that site. Run it
once for each release. What it wrote for an earlier one must never be made again.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
# The release's own demo utility, for April 2025, with readings for each of the five leaves.
WRITE_BOOK = """
from datetime import date
from pathlib import Path
from leafledger.demo.utility import Utility
Utility(date(2025, 5, 15), 1).write(Path("book"))
"""
PERIODS = "account,first_day,last_day,kwh,max_kw,withdrawn\n"
OPENING = {
    "accounts": "account,customer,utility,service_class\n007,Café Müller (made up),chge,SC 3\n",
    "enrollments": "account,rule,first_day\n007,recharge-ny,2025-01-01\n",
    "allocations": "allocation,first_day,account,program,kw\nR1,2025-01-01,007,recharge-ny,100\n",
    "periods": PERIODS
    + "007,2025-01-01,2025-01-31,72000,400,\n007,2025-02-01,2025-02-28,60000,400,\n"
    + "007,2025-03-01,2025-03-31,80000,400,\n007,2025-04-01,2025-04-30,64000,400,\n",
}
# January is corrected, February's rebill is waived, and April becomes void. March's 100 kW
# becomes 60 + 40, which changes no line, so its approval is kept.
CORRECTIONS = {
    "periods": PERIODS
    + "007,2025-01-01,2025-01-31,76000,400,\n007,2025-02-01,2025-02-28,60400,400,\n"
    + "007,2025-04-01,2025-04-30,,,yes\n",
    "allocations": "allocation,first_day,account,program,kw,last_day\n"
    + "R1,2025-01-01,007,recharge-ny,100,2025-02-28\nR1,2025-03-01,007,recharge-ny,60,\n"
    + "R2,2025-03-01,007,recharge-ny,40,\n",
}


def make(commit: str, scratch: Path) -> None:
    source = subprocess.check_output(["git", "archive", commit], cwd=HERE.parent.parent)
    with tarfile.open(fileobj=io.BytesIO(source)) as archive:
        archive.extractall(scratch / "release", filter="data")
    env = {"PATH": os.environ["PATH"], "PYTHONPATH": "release", "LEAFLEDGER_HOME": "home"}

    def python(*arguments: str) -> bytes:
        return subprocess.check_output([sys.executable, *arguments], cwd=scratch, env=env)

    def leafledger(line: str, *more: str) -> bytes:
        return python("-m", "leafledger", *line.split(), *more)

    def load(folder: str, tables: dict[str, str]) -> None:
        for name, text in tables.items():
            (scratch / folder / f"{name}.csv").write_text(text, encoding="utf-8")
        leafledger(f"import {folder} --user analyst --reason", f"Made-up {folder}")
        leafledger("run --user analyst")

    def review(decision: str) -> None:
        leafledger(f"review {decision} --user reviewer --comment", "Made-up review")

    for role in ("analyst", "reviewer"):
        leafledger(f"user add {role} --role {role}")
    kept = {"token.txt": leafledger("token add reviewer")}
    for folder in ("book", "corrections"):
        (scratch / folder).mkdir()
    python("-c", WRITE_BOOK)
    load("book", OPENING)
    for selection in ("--rule recharge-ny", "--rule market-price-statement", "--all"):
        review(f"approve {selection}")
    kept["bill-file-1.csv"] = leafledger("export")
    load("corrections", CORRECTIONS)
    review("waive --account 007 --month 2025-02")
    review("approve --all")
    kept["bill-file-2.csv"] = leafledger("export")
    kept["figures.csv"] = leafledger("results --of-record --format csv")
    leafledger("backup site.zip")
    kept["site.zip"] = (scratch / "site.zip").read_bytes()
    print("For ANCHORS in test_releases.py:", leafledger("verify").decode())
    (HERE / commit).mkdir()
    for name, contents in kept.items():
        (HERE / commit / name).write_bytes(contents)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        make(sys.argv[1], Path(folder))
