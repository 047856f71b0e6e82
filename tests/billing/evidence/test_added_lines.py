"""The demo's made-up revision, and every kind of term, as live formulas in a workbook."""

from decimal import ROUND_HALF_UP, Decimal

import pytest

from billing.evidence import export_workbook
from tests.billing.evidence.spreadsheets import (
    Sheets,
    changed,
    disagreements,
    needs_libreoffice,
    recalculated,
)
from tests.support import VIEWER, values, write_sample

pytestmark = [pytest.mark.slow, needs_libreoffice]
FORMULAS = """leaf,revision,rule,line,formula,unit,paragraph
rge-204.6,1,capacity-charge,credit,"-min(0.125 * capacity_kw, 400) / (1 - loss_primary)",$,9
rge-204.6,1,capacity-charge,mean,"max(prorated(levy), -2.5)",ratio,"""


def test_the_demos_revision_recalculates_and_follows_a_changed_rate(site, tmp_path):
    site.load_path(write_sample(tmp_path / "demo", months=4))
    site.load(formulas=FORMULAS, rates="rate,first_day,value\nlevy,2025-01-01,1\nlevy,2025-04-11,4")
    site.run()
    january, supply = (
        site.result(account="480015", rule="hourly-supply", month=f"2025-0{month}")
        for month in (1, 4)
    )
    capacity = site.result(account="480015", rule="capacity-charge", month="2025-04")
    published = site.result(account="000520", rule="market-price-charge", month="2025-02")
    assert "ancillary_charge" in values(supply).keys() - values(january).keys()
    # 0.125 x 2,450 kW / 0.9532, and (10 x 1 + 20 x 4) / 30.
    assert (values(capacity)["credit"], values(capacity)["mean"]) == ("-321.29", "3.000000")
    assert "published" in published.document["summary"]

    workbooks = {
        result: export_workbook(VIEWER, result) for result in (supply, capacity, published)
    }
    rate = {"Input": "rate ancillary for 2025-04-01 to 2025-04-30"}
    other_rate = changed(workbooks[supply], "Inputs", rate, "Value", 0.5)
    calculated = recalculated(tmp_path, workbooks | {"other rate": other_rate})
    for result, data in workbooks.items():
        assert list(calculated[result].figures().values()) == [
            float(ln.value) for ln in result.lines
        ]
        assert list(disagreements(Sheets(data), calculated[result])) == []
    half = (Decimal(values(supply)["metered_kwh"]) / 2).quantize(Decimal("0.01"), ROUND_HALF_UP)
    figures = calculated["other rate"].figures()
    assert figures["ancillary_charge"] == float(half)
    assert figures["total_supply_charge"] == float(half + Decimal(values(supply)["supply_charge"]))
