import csv
import shlex
import subprocess
import sys
from io import StringIO

import pytest
from django.core.management import call_command

from billing.queries.results import RESULT_COLUMNS
from leafkit.spans import HOUR, clock
from tests.support import RECHARGE, ROOT, days, readings_csv, values, write_tables
from tests.tariffs.rules.manual import blocks_of

EXAMPLE = ROOT / "examples" / "made-up-plant.csv"


def calc(*arguments):
    """The database is out of reach in these tests, so any use of it fails them."""
    out, err, status = StringIO(), StringIO(), 0
    try:
        call_command("calc", *map(str, arguments), stdout=out, stderr=err)
    except SystemExit as stop:
        status = stop.code
    return status, out.getvalue(), err.getvalue()


def lines(*arguments):
    status, out, err = calc(*arguments, "--format=csv")
    assert status == 0, err
    rows = csv.DictReader(StringIO(out))
    assert tuple(rows.fieldnames) == RESULT_COLUMNS
    return {row["name"]: row["value"] for row in rows}


@pytest.mark.slow
def test_the_command_does_without_pandas():
    program = (
        "import sys, leafledger.cli.main as cli; cli.main(); assert 'pandas' not in sys.modules"
    )
    arguments = ["calc", EXAMPLE, "--rule=recharge-ny", "--allocation-kw=500"]
    subprocess.run([sys.executable, "-c", program, *arguments], cwd=ROOT, check=True)


def meter_file(folder, *meters, first="2024-11-01", **more):
    tables = {name: readings_csv(name, first, "2024-11-30", **more) for name in meters}
    return write_tables(folder, **tables)


def price_file(folder):
    header = "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr),Marginal Cost Congestion ($/MWHr)"
    rows = [
        f"{clock(start):%m/%d/%Y %H:%M},{zone},0,0"
        for start in range(*days("2024-11"), HOUR)
        for zone in ("GENESE,61753,30", "WEST,61752,-10")
    ]
    return write_tables(folder, prices="\n".join([header, *rows]))


@pytest.mark.slow
def test_the_manuals_first_command_explains_and_stores_nothing(installation, monkeypatch):
    monkeypatch.chdir(ROOT)
    command = blocks_of("calc.md", "sh")[0]
    done = installation(*shlex.split(command)[1:])
    assert done.stdout.startswith(blocks_of("calc.md", "text")[0])
    assert "billing_ratio = allocation_kw ÷ greatest(max_demand_kw; allocation_kw)" in done.stdout
    assert not installation.home.exists()


def test_the_example():
    found = lines(EXAMPLE, "--rule=recharge-ny", "--allocation-kw=500")
    # 2,880 quarter-hours of 60 kWh, 90 more in 32 of each of 21 weekdays, and one of 200.
    assert (found["metered_kwh"], found["nypa_kwh"]) == ("233330.000", "145831.250")


def test_it_agrees_with_a_run(site, tmp_path):
    folder = meter_file(tmp_path / "m", "M", kwh=lambda at: at.day + at.minute / 100)
    site.load(
        **RECHARGE
        | {name: RECHARGE[name].replace("2025", "2024") for name in ("enrollments", "allocations")}
        | {"periods": "account,first_day,last_day\n007,2024-11-01,2024-11-30"},
        meters="meter,account,role\nM,007,load",
        readings=(folder / "M.csv").read_text(),
    )
    site.run()
    assert lines(folder, "--rule=recharge-ny", "--allocation-kw=100") == values(site.result())


@pytest.mark.parametrize(("zone", "charge"), [("B", "21630.00"), ("west", "-7210.00")])
def test_hourly_supply_takes_its_zones_prices(tmp_path, zone, charge):
    price_file(meter_file(tmp_path, "M", kwh="953.2", minutes=60))
    found = lines(tmp_path, "--rule=hourly-supply", "--volts=13,200", f"--zone={zone}")
    assert found["supply_charge"] == charge


def test_prices_that_are_lacking_are_named(tmp_path):
    asked = (
        meter_file(tmp_path, "M", minutes=60),
        "--rule=hourly-supply",
        "--volts=480",
        "--zone=J",
    )
    assert "needs NYISO's day-ahead zonal prices" in calc(*asked)[2]
    price_file(tmp_path)
    assert calc(*asked) == (
        1,
        "",
        "Zone N.Y.C. is not in the prices, which have GENESE, WEST only.\n",
    )


def test_every_lacking_option_is_named():
    status, out, err = calc(EXAMPLE, "--rule=hourly-supply")
    assert (status, out) == (2, "")
    assert [line.partition(":")[0] for line in err.splitlines()] == [
        "hourly-supply needs --volts",
        "hourly-supply needs --zone",
    ]


def test_one_of_several_meters_must_be_chosen(tmp_path):
    rows = [readings_csv(name, "2024-11-01", "2024-11-30", kwh, 30) for name, kwh in ("A1", "B2")]
    write_tables(tmp_path, both=rows[0] + "\n" + rows[1].partition("\n")[2])
    asked = (tmp_path, "--rule=niagara-power", "--replacement-kw=9", "--loss=0")
    assert calc(*asked) == (1, "", "The files hold meters A, B: choose one with --meter.\n")
    assert lines(*asked, "--meter=B")["replacement_kwh"] == "2884.000"


def test_a_blocked_month_and_a_part_month_are_explained(tmp_path):
    asked = (
        meter_file(tmp_path, "M", first="2024-10-30", minutes=60),
        "--rule=recharge-ny",
        "--allocation-kw=1",
    )
    assert lines(*asked) == {"blocked": "interval-too-coarse"}
    _, out, err = calc(*asked)
    assert "Blocked, interval-too-coarse: Meter M" in out
    assert "2024-10 is left out: the readings cover only 2024-10-30 to 2024-10-31." in err
    assert "give --demand-minutes" in err
    assert lines(*asked, "--demand-minutes=60")["nypa_kwh"] == "721.000"


def test_estimates_in_the_file_are_reported(tmp_path):
    header, first, *rest = readings_csv("M", "2024-11-01", "2024-11-30", 3, 30).splitlines()
    rows = [f"{header},quality", f"{first},estimated", *(f"{row},actual" for row in rest)]
    write_tables(tmp_path, readings="\n".join(rows))
    out = calc(tmp_path, "--rule=niagara-power", "--allocation-kw=1", "--loss=0")[1]
    assert "3.000 kWh of its energy is estimated" in out
