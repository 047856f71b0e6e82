"""What a release stored must open in every later one. Never make its files again to pass this."""

import csv
import io
import json
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.api.client import Remote

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/site.zip"))
# The head of each release's chain, kept apart from its archive.
ANCHORS = {"cc2ea6a": "16a5ac6d8b25c14abd9b958a7a750eacdfeaae09709f2c8a0dff45670a204640"}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def stored(release, label):
    with ZipFile(release / "site.zip") as archive:
        columns = json.loads(archive.read("manifest.json"))["tables"][label]["columns"]
        lines = archive.read(f"tables/{label}.jsonl").splitlines()
    return [dict(zip(columns, json.loads(line), strict=True)) for line in lines]


def test_the_first_release_is_pinned_with_every_kind_of_record():
    assert {release.name for release in RELEASES} == ANCHORS.keys()
    release = Path(__file__).parent / "cc2ea6a"
    figures = rows_of((release / "figures.csv").read_text(encoding="utf-8"))
    assert len({row["rule"] for row in figures}) == 7
    reviews = stored(release, "billing.review")
    assert {row["decision"] for row in reviews} == {"approved", "waived"}
    assert any(row["carried_from_id"] for row in reviews)
    assert {row["status"] for row in stored(release, "billing.result")} == {
        "computed",
        "blocked",
        "void",
    }
    # 100 of 400 kW: a quarter of January as corrected, of February as first billed, and of March.
    nypa = [row["value"] for row in figures if (row["subject"], row["name"]) == ("007", "nypa_kwh")]
    assert nypa == ["19000.000", "15000.000", "20000.000"]


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_releases_backup_restores_verifies_and_says_the_same(release, installation):
    pinned = rows_of((release / "figures.csv").read_text(encoding="utf-8"))

    def of_record(columns):
        now = rows_of(installation("results", "--of-record", "--format", "csv").stdout)
        assert list(now[0])[: len(pinned[0])] == list(pinned[0])
        assert [[row[name] for name in columns] for row in now] == [
            [row[name] for name in columns] for row in pinned
        ]

    installation("restore", release / "site.zip")
    verified = installation("verify", "--anchor", ANCHORS[release.name])
    computed = [row for row in stored(release, "billing.result") if row["status"] != "void"]
    assert f"Results replayed: {len(computed)}." in verified.stderr
    # A corrected rule makes its results stale, and that is no loss.
    of_record([name for name in pinned[0] if name != "state"])
    with installation.serving() as address:
        api = Remote(address, (release / "token.txt").read_text().strip())
        for number in (1, 2):
            issued = (release / f"bill-file-{number}.csv").read_bytes()
            assert api.send("GET", f"bill-files/{number}/file/").content == issued
    installation("run")
    installation("verify", "--anchor", ANCHORS[release.name])
    of_record(["subject", "rule", "first_day", "last_day", "name", "value"])
