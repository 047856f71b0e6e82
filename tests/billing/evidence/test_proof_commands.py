"""The real commands, on a site of format 1."""

import ast
import shutil
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.billing.evidence import outside_checker
from tests.support import ROOT, Installation

RELEASE = ROOT / "tests" / "releases" / "cc2ea6a"


def test_the_outsiders_checker_imports_nothing_of_ours():
    tree = ast.parse(Path(outside_checker.__file__).read_text(encoding="utf-8"))
    modules = [node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    modules += [
        name.name for node in ast.walk(tree) if isinstance(node, ast.Import) for name in node.names
    ]
    assert "hashlib" in modules
    assert not [name for name in modules if (ROOT / name.partition(".")[0]).exists()]


@pytest.mark.slow
def test_a_result_of_the_first_release_is_proved_with_no_site(installation, tmp_path):
    outsider, proof = Installation(tmp_path / "nowhere"), tmp_path / "proof.zip"
    installation("restore", RELEASE / "site.zip")
    key = installation("key").stdout.strip()
    installation(
        "proof",
        "--account",
        "007",
        "--rule",
        "recharge-ny",
        "--day",
        "2025-01-15",
        "--output",
        proof,
    )
    # A quarter of January as corrected.
    assert "nypa_kwh 19000.000 kWh" in " ".join(
        outsider("verify", proof, "--key", key).stdout.split()
    )
    [lines] = outside_checker.check(proof, key).values()
    assert ["nypa_kwh", "19000.000", "kWh", ""] in lines
    with ZipFile(proof, "a") as archive:
        archive.writestr("more.txt", "")
    assert "FAILS. more.txt was added" in outsider("verify", proof, "--key", key, status=1).stderr
    assert not outsider.home.exists()


@pytest.mark.slow
def test_checkpoints_join_up_until_an_older_backup_is_restored(installation, tmp_path):
    first, second, between = (tmp_path / name for name in ("1.csv.checkpoint", "second", "between"))
    installation("restore", RELEASE / "site.zip")
    installation("export", "--batch", 1, "--output", tmp_path / "1.csv")
    assert (tmp_path / "1.csv").read_bytes() == (RELEASE / "bill-file-1.csv").read_bytes()
    installation("backup", tmp_path / "backup.zip")
    # The key's copy is as old as the backup, so it knows of nothing signed later.
    restored = Installation(tmp_path / "restored")
    restored.home.mkdir()
    secret = Path(shutil.copy(installation.home / "log-key", restored.home)).read_text().split()[0]
    with ZipFile(tmp_path / "backup.zip") as backup:
        assert not any(secret[-44:].encode() in backup.read(name) for name in backup.namelist())
    key = installation("key", "--change").stdout.strip()
    installation("checkpoint", "--output", second)
    installation("checkpoint", "--since", first, "--until", second, "--output", between)
    assert "forked" in restored("restore", tmp_path / "backup.zip").stderr
    keys = ["--key", key, "--key", restored("key").stdout.strip()]
    Installation(tmp_path / "nowhere")("verify", between, "--checkpoint", first, *keys)
    forked = restored("checkpoint")
    assert "has forked" in forked.stderr
    assert forked.stdout.startswith(f"{second.read_text('utf-8').split()[0]}/fork-")
    restored("verify", "--checkpoint", first)
    assert "it has forked" in restored("verify", "--checkpoint", second, status=1).stdout
