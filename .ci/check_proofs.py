"""Issues a proof for every rule from a site of format 1, and checks each with no site.

usage: check_proofs.py PATH_TO_LEAFLEDGER
"""

import csv
import io
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent / "tests"
RULES = 7


def leafledger(home: Path, *arguments: object) -> str:
    command = [sys.argv[1], *map(str, arguments)]
    environment = os.environ | {"LEAFLEDGER_HOME": str(home)}
    done = subprocess.run(
        command, env=environment, cwd=home.parent, capture_output=True, encoding="utf-8"
    )
    assert not done.returncode, f"{command}: {done.stderr}"
    return done.stdout


def check_outside(proof: Path, key: str) -> list[list[str]]:
    python = Path(sys.argv[1]).with_name("python")
    checker = TESTS / "billing" / "evidence" / "outside_checker.py"
    [lines] = json.loads(subprocess.check_output([python, "-I", checker, proof, key])).values()
    return lines


def check(folder: Path) -> None:
    site, nowhere = folder / "site", folder / "nowhere"
    leafledger(site, "restore", TESTS / "releases" / "cc2ea6a" / "site.zip")
    key = leafledger(site, "key").strip()
    listed = leafledger(site, "results", "--of-record", "--format", "csv")
    rows = {row["rule"]: row for row in csv.DictReader(io.StringIO(listed))}
    assert len(rows) == RULES, f"the backup has results of {sorted(rows)}"
    for rule, row in rows.items():
        proof = folder / f"{rule}.zip"
        which = ["--account", row["subject"], "--rule", rule, "--day", row["first_day"]]
        leafledger(site, "proof", *which, "--version", row["version"], "--output", proof)
        said = leafledger(nowhere, "verify", proof, "--key", key)
        assert f"{row['name']} {row['value']}" in " ".join(said.split()), said
        assert [row["name"], row["value"]] in [line[:2] for line in check_outside(proof, key)]
        print(rule, "was run again" if "was run again" in said else "went by its trace", flush=True)
    leafledger(site, "pack", folder / "pack.zip", "--sample", 3)
    leafledger(nowhere, "verify", folder / "pack.zip", "--key", key)
    assert not nowhere.exists(), "checking a proof made a site"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(scratch))
