"""Values that cannot be right are refused, and those that an earlier release stored can be mended."""

from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.models import Allocation
from audit import ledger
from audit.snapshots import Snapshot
from billing.evidence.verification import verify
from leafkit.book import CAPACITY_PRICES
from leafkit.errors import Refused, problems_of
from leafkit.tables import CheckedTable, Table
from leafledger.common.links import to
from tests.support import RECHARGE, readings_csv

CAPACITY = "month,zone,auction_price,spot_price,reserve,additional\n2025-03,B,4,3,{},0.07"
GROUP = "month,group,profile,full_service_kwh,billed_kwh,adjustment_factor\n2025-03,All,P,5,5,{}"
METER = "meter,account,role,adjustment\nM,007,load,{}"
FACTORS = "group,effective_date,billed_mpc_factor,mpa_factor,misc_factor\nAll,2025-03-12,{}"
STATEMENT = (
    "month,effective_date,zone,shape_first_day,shape_last_day,total_cost,generation_cost,"
    "generation_offset,ipp_cost,ipp_offset,ancillary_cost,psc_adjustments,bad_debt_rate,"
    "working_capital_rate,delivery_kwh\n2025-03,{},G,2025-01-01,2025-01-31,1,0,0,0,0,0,0,0,0,1"
)


@pytest.mark.parametrize(
    ("table", "column", "wrong", "right"),
    [
        (CAPACITY, "reserve", ["0.09", "9%", "0.9999"], "1"),
        (GROUP, "adjustment_factor", ["0.04", "4%"], "1"),
        (METER, "adjustment", ["2%", "102%"], "1.02"),
        (STATEMENT, "effective_date", ["2025-02-28", "2025-04-01", "2024-03-12"], "2025-03-31"),
        (FACTORS, "billed_mpc_factor", ["7.166,0,0", "2,0,0", "0.071661,0,0"], "1.99999,,0.001000"),
        (FACTORS, "mpa_factor", ["0,-2,0", "0,-0.000001,0"], "0,-0.00305,0"),
        (FACTORS, "misc_factor", ["0,,2.5", "0,,0.001091"], "0,,0.00109"),
    ],
)
def test_it_is_refused_with_its_file_line_and_column(site, table, column, wrong, right):
    site.load(**RECHARGE, meters="meter,account,role\nP,,profile")
    for value in wrong:
        with pytest.raises(Refused, match=rf"^faulty\.csv, line 2: {column} is "):
            site.load(faulty=table.format(value))
    assert site.load(sound=table.format(right)).event


def test_an_adjustment_takes_no_percent_from_a_heading_or_a_form(site, client_as):
    site.load(**RECHARGE)
    with pytest.raises(Refused, match="takes no %"):
        site.load(meters="meter,account,role,Adjustment (%)\nM,007,load,2")
    sent = {"meter": "M", "account": "007", "role": "load", "adjustment": "2%"}
    page = client_as("analyst").post(to("add_row", "meters"), sent)
    assert "takes no %" in page.context["form"].errors["adjustment"][0]


def test_only_an_estimate_may_be_of_a_time_that_has_not_ended(site):
    site.load(**RECHARGE, meters="meter,account,role\nM,007,load")
    header, *rows = readings_csv("M", str(timezone.localdate() + timedelta(days=2))).splitlines()
    with pytest.raises(Refused, match=r"readings\.csv, line 2: .* have not ended yet"):
        site.load(readings="\n".join([header, *rows]))
    assert site.load(readings=f"{header},quality\n{rows[0]},estimated").event


def test_a_loss_of_zero_is_stored_and_a_blank_one_is_not_taken_for_it(site):
    header = "allocation,first_day,account,program,kw,loss"
    site.load(**RECHARGE)
    site.load(accounts="account,customer,utility,service_class\nN,Made-up Forge,nimo,SC 4")
    site.load(new=f"{header}\nE,2025-01-01,N,expansion,5,0\nF,2025-01-01,N,expansion,5,")
    assert dict(Allocation.objects.values_list("allocation", "loss")) == {
        "E": "0",
        "F": None,
        "R1": None,
    }


def test_a_value_that_an_earlier_release_stored_verifies_and_can_be_mended(site, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(CheckedTable, "faults", Table.faults)
        site.load(prices=CAPACITY.format("0.09"))
    [row] = Snapshot(ledger.head_seq()).rows(CAPACITY_PRICES)
    assert [problem.field for problem in problems_of(CAPACITY_PRICES, row)] == ["reserve"]
    assert verify().faults == []
    assert site.load(**RECHARGE).event
    assert site.load(prices=CAPACITY.format("1.09")).event
