import pytest

from tests.tariffs.rules.books import STATEMENT, group, market, statement, two_groups
from tests.tariffs.rules.kit import JUNE

RULE = "market-price-charge"
CHARGES = "mpc_charge mpa_charge misc_charge total_charge"


def customer(book=None, groups="Homes", when=JUNE, kwh=1000, **terms):
    """Homes pay an MPC of 0.08320, an MPA of -0.00200 and a miscellaneous factor of 0.00412."""
    book = book or two_groups()
    book.compute(STATEMENT, "statement")
    return book.account("A").enroll("A", RULE, groups=groups, **terms).period("A", when, kwh=kwh)


def time_of_use(**terms):
    """Off-peak is 0.05320 and on-peak 0.15320, with no MPA."""
    book = market().prices("2025-05-05", [20] * 14 + [60] * 5 + [20] * 5, "HUD VL")
    for side in ("on", "off"):
        group(book, side, peak_hours="14-19", side=side)
    return customer(book, **{"groups": "on+off"} | terms)


def test_the_mpc_and_clean_energy_are_one_line():
    result = customer().compute(RULE)
    assert result.of("delivered_kwh supplied_kwh") == "1000.000 1000.000"
    assert result.of(CHARGES) == "83.20 -2.00 4.12 85.32"
    assert not result.warnings


def test_the_total_adds_the_rounded_charges():
    # 0.4992, -0.012 and 0.02472 make 0.51192 unrounded.
    assert customer(kwh=6).compute(RULE).of(CHARGES) == "0.50 -0.01 0.02 0.51"
    # 0.2496, -0.006 and 0.01236 make 0.25596.
    assert customer(kwh=3).compute(RULE).of(CHARGES) == "0.25 -0.01 0.01 0.25"


def test_factors_are_taken_as_filed():
    book = group(market(), "Homes", sales=3_000_000)
    # 0.03333 + 0.00320, and not a thirtieth + 0.00320
    assert customer(book, kwh=1_000_000).compute(RULE)["mpc_charge"] == "36530.00"


def test_a_retail_customer_pays_the_miscellaneous_charge_alone():
    result = customer(supplier="retail").compute(RULE)
    assert result.of(f"supplied_kwh {CHARGES}") == "0.000 0.00 0.00 4.12 4.12"


def test_a_recharge_customer_is_supplied_the_balance():
    book = customer().enroll("A", "recharge-ny").period("A", JUNE, kwh=1000, max_kw=4)
    assert book.compute(RULE).is_blocked("upstream-blocked", "recharge-ny", "not computed")
    book.compute("recharge-ny")
    assert book.compute(RULE).is_blocked("upstream-blocked", "missing-allocation")
    book.allocate("R1", 1).compute("recharge-ny")
    result = book.compute(RULE)
    assert result.of(f"supplied_kwh {CHARGES}") == "750.000 62.40 -1.50 4.12 65.02"


def test_a_statement_with_no_mpa_warns_that_the_total_lacks_it():
    result = customer(groups="Shops").compute(RULE)
    assert "mpa_charge" not in result.values
    assert result["total_charge"] == "132.32"  # 128.20 + 4.12
    assert "The total lacks the MPA" in result.warnings


def test_the_last_terms_hold():
    book = customer(last_day="2025-06-29").enroll("A", RULE, "2025-06-30", groups="Shops")
    result = book.compute(RULE)
    assert result["mpc_charge"] == "128.20"
    assert "last-terms" in result.readings


@pytest.mark.parametrize(
    ("last_day", "charge"), [("2025-07-10", "83.20"), ("2025-07-11", "203.20")]
)
def test_the_latest_statement_applies_to_the_whole_period(last_day, charge):
    when = f"2025-06-12..{last_day}"
    book = group(statement(customer(when=when), "2025-07"), "Homes", month="2025-07")
    book.compute(STATEMENT, "statement", "2025-07")
    result = book.compute(RULE, when=when)
    assert result["mpc_charge"] == charge
    assert "by-batch" in result.readings


@pytest.mark.parametrize(
    ("last_day", "reason"),
    [
        ("2025-06-10", "missing-statement"),
        ("2025-06-11", ""),
        ("2025-07-16", ""),
        ("2025-07-17", "missing-statement"),
    ],
)
def test_a_statement_lasts_35_days(last_day, reason):
    when = f"2025-06-01..{last_day}"
    assert customer(when=when).compute(RULE, when=when).outcome.reason == reason


def test_time_of_use_energy_is_split_by_the_billed_on_peak_energy():
    book = time_of_use().period("A", JUNE, kwh=1000, on_peak_kwh=300).readings("A", JUNE, 1, 60)
    assert book.compute(RULE)["mpc_charge"] == "83.20"  # 45.96 + 37.24


def test_a_recharge_balance_is_split_as_all_the_energy_is():
    book = time_of_use().period("A", JUNE, kwh=1000, on_peak_kwh=300, max_kw=4)
    book.enroll("A", "recharge-ny").allocate("R1", 1).compute("recharge-ny")
    assert book.compute(RULE)["mpc_charge"] == "62.40"  # 225 x 0.1532 + 525 x 0.0532


def test_time_of_use_energy_is_split_by_hourly_load():
    # 21 weekdays have 105 of the 720 hours: 105 x 0.1532 + 615 x 0.0532
    book = time_of_use(kwh="").readings("A", JUNE, 1, 60)
    assert book.compute(RULE)["mpc_charge"] == "48.80"
    # A holiday makes it 100 and 620.
    assert book.add("holidays", holiday="2025-06-19").compute(RULE)["mpc_charge"] == "48.30"


def test_the_enrollments_peak_hours_come_before_the_groups():
    book = time_of_use(kwh=7200, peak_hours="8-20").readings("A", JUNE, 1, 60)
    assert book.compute(RULE)["mpc_charge"] == "635.04"  # 2,520 x 0.1532 + 4,680 x 0.0532


def test_a_charge_is_rounded_after_adding_both_parts():
    # 0.1532 + 0.0532 is 0.21, where 0.15 + 0.05 is 0.20.
    assert (
        time_of_use().period("A", JUNE, kwh=2, on_peak_kwh=1).compute(RULE)["mpc_charge"] == "0.21"
    )


def test_nothing_supplied_needs_no_split():
    assert time_of_use(supplier="retail").compute(RULE)["total_charge"] == "4.12"


@pytest.mark.parametrize(
    ("book", "reason", "named"),
    [
        (lambda: customer(groups=""), "missing-statement", "names no group"),
        (lambda: customer(groups="Farms"), "missing-statement", "no group Farms"),
        (lambda: customer(groups="Homes+Shops"), "missing-statement", "Homes + Shops"),
        (lambda: time_of_use(groups="on"), "missing-statement", "an off-peak one"),
        (lambda: customer(market()), "upstream-blocked", "statement for 2025-06"),
        (lambda: customer(kwh=""), "missing-readings", "Meter A"),
        (time_of_use, "missing-readings", "Meter A"),
        (lambda: time_of_use().readings("A", JUNE, 0, 60), "missing-readings", "on-peak share"),
        (
            lambda: time_of_use().period("A", JUNE, on_peak_kwh=721).readings("A", JUNE, 1, 60),
            "negative-readings",
            "more on-peak energy",
        ),
    ],
)
def test_what_cannot_be_priced_blocks(book, reason, named):
    assert book().compute(RULE).is_blocked(reason, named)
