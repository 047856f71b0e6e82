from collections import Counter
from datetime import date
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.computing import planning
from billing.handoff.settlement import settlement
from billing.records.shares import apportion
from billing.worklist.portfolio import portfolio
from imports.actions import periods, plans
from leafkit.spans import month_of
from tests.billing.followers import by_program
from tests.support import ANALYST, RECHARGE, values

ALLOCATIONS = "allocation,first_day,last_day,account,program,kw,loss\n"


def listed(entries):
    return [(entry.month, entry.allocation, entry.kw, entry.kwh) for entry in entries]


def close(site, **tables):
    site.load(**tables)
    site.run()
    site.accept_all()
    site.approve_all()


@pytest.fixture
def this_month():
    return month_of(planning.today())


@given(st.integers(0, 10**13), st.dictionaries(st.text(max_size=2), st.fractions(0, 10**6)))
def test_parts_add_up_and_none_is_a_whole_unit_off(whole, weights):
    parts = apportion(whole, weights)
    assert sum(parts.values()) == whole
    if total := sum(weights.values()):
        assert all(abs(parts[name] - whole * weights[name] / total) < 1 for name in weights)


def test_only_approved_figures_are_reported(site):
    site.load(**RECHARGE)
    site.run()
    assert (settlement("2025-03").of_month, settlement("2025-03").unapproved) == ([], 1)
    site.approve_all()
    assert listed(settlement("2025-03").of_month) == [("2025-03", "R1", 100_000, 18_000_000)]


def test_energy_goes_to_each_allocation_by_its_own_days(site):
    # 15 days at 100/400 and 15 days at 1, of 72,000 kWh: 9,000 and 36,000.
    tables = {
        "periods": "account,first_day,last_day,kwh,max_kw\n007,2025-04-01,2025-04-30,72000,400",
        "allocations": ALLOCATIONS
        + "A,2025-01-01,2025-04-15,007,recharge-ny,100,\nB,2025-04-16,,007,recharge-ny,1000,",
    }
    close(site, **RECHARGE | tables)
    assert listed(settlement("2025-04").of_month) == [
        ("2025-04", "A", 0, 9_000_000),
        ("2025-04", "B", 400_000, 36_000_000),
    ]


def test_niagara_goes_by_kw_after_losses(site):
    # 90 + 100 + 200 = 390 kW after losses, against a peak of 1,000.
    close(
        site,
        accounts="account,customer,utility,service_class\nN,Made-up Works,nimo,SC 4",
        enrollments="account,rule,first_day\nN,niagara-power,2025-01-01",
        periods="account,first_day,last_day,kwh,max_kw\nN,2025-04-01,2025-04-30,10000,1000",
        allocations=ALLOCATIONS
        + "E1,2025-01-01,,N,expansion,100,0.1\nE2,2025-01-01,,N,expansion,100,0\n"
        + "P,2025-01-01,,N,replacement,200,0\nH,2025-01-01,,N,hlf,50,",
    )
    assert [entry[1:] for entry in listed(settlement("2025-04").of_month)] == [
        ("E1", 90_000, 900_000),
        ("E2", 100_000, 1_000_000),
        ("P", 200_000, 2_000_000),
    ]


def test_a_rebill_is_an_adjustment_and_leaves_its_own_month_as_reported(site, this_month):
    close(site, **RECHARGE)
    close(
        site,
        allocations="allocation,first_day,account,program,kw,withdrawn\n"
        "R1,2025-01-01,007,recharge-ny,100,yes\nR2,2025-01-01,007,recharge-ny,200,",
    )
    assert listed(settlement("2025-03").of_month) == [("2025-03", "R1", 100_000, 18_000_000)]
    assert listed(settlement(this_month).adjustments) == [
        ("2025-03", "R1", -100_000, -18_000_000),
        ("2025-03", "R2", 200_000, 36_000_000),
    ]


def test_a_split_period_is_all_adjustment_and_reports_add_up_to_the_record(site, this_month):
    close(site, **RECHARGE)
    halves = [{"kwh": "30000", "max_kw": "300"}, {"kwh": "42000", "max_kw": "400"}]
    figures = periods.Figures("replace", halves)
    plans.commit(
        ANALYST,
        lambda base: periods.split(base, "007", "2025-03-01", "2025-03-15", figures),
        reason="A test",
    )
    site.run()
    site.approve_all()
    march, now = settlement("2025-03"), settlement(this_month)
    assert listed(march.of_month) == [("2025-03", "R1", 100_000, 18_000_000)]
    # 30,000 / 3 + 42,000 / 4
    assert by_program(march.of_month + now.adjustments) == {"recharge-ny": (200_000, 20_500_000)}


def test_the_demo_adds_up_to_its_results(sample):
    sample.approve_all()
    lines = {"recharge-ny": "nypa_kwh", "expansion": "expansion_kwh"}
    lines["replacement"] = "replacement_kwh"
    expected = Counter()
    for result in sample.results(month="2025-03", of_record=True):
        for program, line in lines.items():
            expected[program] += Fraction(values(result).get(line, 0)) * 1000
    totals = by_program(settlement("2025-03").of_month)
    assert {program: kwh for program, (_, kwh) in totals.items()} == expected
    assert all(expected.values())


def test_use_is_nypa_demand_over_the_allocation(site):
    larger = ALLOCATIONS + "R1,2025-01-01,2025-12-31,007,recharge-ny,500,"
    close(site, **RECHARGE | {"allocations": larger})
    [holding] = portfolio(date(2025, 6, 1)).holdings
    assert (holding.status, holding.percent_used("2025-03")) == ("in force", 80)
    assert portfolio(date(2026, 1, 1)).holdings[0].status == "ended"
