"""The rule in docs/adding-a-rule.md, installed as another package would install it."""

import re

import pytest
from django.core.management import call_command

from leafkit.errors import Refused
from tariffs.rules import all_rules
from tariffs.shipping import ship_revisions
from tests.support import RECHARGE, ROOT, values


@pytest.fixture
def plugged_in(site, tmp_path, monkeypatch):
    page = (ROOT / "docs" / "adding-a-rule.md").read_text(encoding="utf-8")
    package = tmp_path / "package"
    metadata = package / "green_rider-1.0.dist-info"
    metadata.mkdir(parents=True)
    (package / "green_rider.py").write_text(
        re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], encoding="utf-8"
    )
    (metadata / "METADATA").write_text("Name: green-rider\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(
        "[leafledger.rules]\ngreen-rider = green_rider:RULE\n"
    )
    monkeypatch.syspath_prepend(package)
    all_rules.cache_clear()
    ship_revisions()
    site.load(**RECHARGE, rider="account,rule,first_day\n007,green-rider,2025-01-01")
    site.run()
    yield site
    all_rules.cache_clear()


def test_a_sixth_leaf_gives_a_stored_and_explained_result(plugged_in, capsys):
    result = plugged_in.result(rule="green-rider")
    # 72,000 kWh at $0.002.
    assert values(result) == {"metered_kwh": "72000.000", "rider_charge": "144.00"}
    call_command("explain", "--account", "007", "--rule", "green-rider", "--day", "2025-03-10")
    assert "rider_charge = metered_kwh × rate of revision 0   [¶ 2]" in capsys.readouterr().out


def test_its_revisions_are_data_and_are_checked(plugged_in):
    header = "leaf,revision,parameter,value,effective_date"
    with pytest.raises(Refused, match="no parameter price"):
        plugged_in.load(revisions=f"{header}\nchge-made-up,1,price,0.003,2025-03-01")
    plugged_in.load(revisions=f"{header}\nchge-made-up,1,rate,0.003,2025-03-01")
    assert plugged_in.run() == {"computed": 1}
    assert values(plugged_in.result(rule="green-rider"))["rider_charge"] == "216.00"
