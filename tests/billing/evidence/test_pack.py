import csv
import hashlib
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.management import call_command

from audit.models import Event
from billing.evidence import export_pack
from billing.reports.queries import KnownResults, Selection
from leafkit.errors import Refused
from tests.billing.evidence.spreadsheets import Sheets
from tests.support import RECHARGE, VIEWER


def period(day, kwh):
    return f"\n007,2025-03-{day:02},2025-03-{day:02},{kwh},400"


@pytest.fixture
def eight(site):
    """Results 1 to 8. Day n has 1,000 n kWh, a quarter of it NYPA's."""
    header = "account,first_day,last_day,kwh,max_kw"
    site.load(**RECHARGE | {"periods": header + "".join(period(n, 1000 * n) for n in range(1, 9))})
    site.run()
    return site


def pack(selection=None, **options):
    stream = BytesIO()
    export_pack(VIEWER, stream, KnownResults().select(selection or Selection()), **options)
    return ZipFile(stream)


def table(archive, name):
    return list(csv.DictReader(archive.read(name).decode().splitlines()))


def chosen(archive):
    return {int(row["id"]): row["chosen"] for row in table(archive, "sample.csv")}


def test_the_draw_is_the_one_that_the_readme_describes(eight):
    # for id in $(seq 8); do echo "$(printf 7:$id | sha256sum) $id"; done | sort
    assert list(chosen(pack(sample=3, seed=7))) == [4, 7, 3]
    assert list(chosen(pack(sample=3, seed=8))) == [2, 5, 7]
    assert sorted(chosen(pack(sample=50))) == list(range(1, 9))


def test_the_manifest_covers_every_file_and_the_trail_covers_the_manifest(eight):
    archive = pack(ids=[2, 5], reason="Yearly audit")
    manifest = archive.read("manifest.sha256")
    assert dict(line.split("  ")[::-1] for line in manifest.decode().splitlines()) == {
        name: hashlib.sha256(archive.read(name)).hexdigest()
        for name in archive.namelist()
        if name != "manifest.sha256"
    }
    event = Event.objects.latest("seq")
    assert (event.action, event.reason) == ("export.pack", "Yearly audit")
    assert event.detail["manifest_sha256"] == hashlib.sha256(manifest).hexdigest()
    workbooks = [Sheets(archive.read(row["workbook"])) for row in table(archive, "sample.csv")]
    assert [sheets.figures()["nypa_kwh"] for sheets in workbooks] == [500, 1250]


def test_totals_cover_the_population_and_its_part_in_the_sample(eight):
    # Day 1 is rebilled at 5,000 kWh, and day 9 is blocked for want of a meter.
    eight.load(periods="account,first_day,last_day,kwh,max_kw" + period(1, 5000) + period(9, ""))
    eight.run()
    archive = pack(ids=[1, 2, 5, 5])
    assert chosen(archive) == {1: "listed, outside the population", 2: "listed", 5: "listed"}
    totals = {row["name"]: list(row.values())[2:] for row in table(archive, "totals.csv")}
    assert totals["nypa_kwh"] == ["kWh", "8", "10000.000", "2", "1750.000"]
    assert totals["billing_ratio"] == ["ratio", "8", "", "2", ""]
    assert totals["blocked"] == ["", "1", "", "0", ""]
    assert len({row["id"] for row in table(archive, "population.csv")}) == 9


def test_listed_results_are_not_drawn_again(eight):
    assert chosen(pack(ids=[4], sample=2, seed=7)) == {4: "listed", 7: "drawn", 3: "drawn"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "sample size"),
        ({"sample": -1}, "sample size"),
        ({"ids": [1, 99, 10**30]}, f"no result 99, {10**30}"),
        ({"sample": 1, "selection": Selection(of_record=True)}, "No result is in the population"),
    ],
)
def test_a_pack_that_cannot_be_made_is_refused(eight, options, cause):
    with pytest.raises(Refused, match=cause):
        pack(**options)
    assert not Event.objects.filter(action="export.pack").exists()


def test_the_command_filters_and_a_refusal_spoils_no_file(eight, tmp_path):
    eight.review(*eight.results()[:2])
    folder = tmp_path / "out"
    folder.mkdir()
    target = folder / "pack.zip"
    call_command("pack", target, "--of-record", "--sample", "5")
    for arguments, status in ((["--ids", "99"], 1), ([], 2)):
        with pytest.raises(SystemExit) as stopped:
            call_command("pack", target, *arguments)
        assert stopped.value.code == status
    assert list(folder.iterdir()) == [target]
    assert chosen(ZipFile(target)) == {1: "drawn", 2: "drawn"}
