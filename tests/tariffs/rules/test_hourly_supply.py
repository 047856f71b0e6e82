from fractions import Fraction

import pytest

from leafkit.book import PRICES
from tests.tariffs.rules.books import lossless, supply
from tests.tariffs.rules.kit import edt

RULE = "hourly-supply"
DAY = "2025-06-02"
DAYS = "2025-06-02..2025-06-03"


def steady(book):
    """$100 a day before losses."""
    return book.readings("A", DAYS, [0, 100, *[0] * 22], 60).prices(DAYS, 1000)


def charge(book, when=DAY):
    return book.compute(RULE, when=when)["supply_charge"]


def test_each_hour_is_priced_at_its_own_price():
    book = supply().readings("A", DAY, [10] * 4 + [30] * 4).prices(DAY, [20, 50])
    result = book.compute(RULE, when=DAY)
    # 12 x (40 x 0.02 + 120 x 0.05) = 81.60, over 0.9352. The mean price would give 71.86.
    assert result.of("metered_kwh supply_charge") == "1920.000 87.25"
    series = result.series()
    assert (series["load_kwh"], series["price"]) == ([40, 120] * 12, [20, 50] * 12)
    assert series["cost"][:2] == [Fraction(8000, 9352), Fraction(60_000, 9352)]


@pytest.mark.parametrize(
    ("volts", "level", "dollars"),
    [(480, "secondary", "106.93"), (600, "secondary", "106.93"), (601, "primary", "104.91")],
)
def test_losses_are_primary_above_600_volts(volts, level, dollars):
    # 100 / 0.9352 and 100 / 0.9532. Multiplying by 1.0648 would give 106.48.
    result = steady(supply(volts)).compute(RULE, when=DAY)
    assert result["supply_charge"] == dollars
    assert level in result.notes


def test_a_new_voltage_applies_from_its_day():
    book = steady(supply()).add(
        "accounts", account="A", zone="GENESE", volts=13_200, first_day="2025-06-03"
    )
    assert charge(book, DAYS) == "211.84"  # 106.929 + 104.910


def test_a_new_zone_applies_from_its_day():
    book = steady(lossless()).prices("2025-06-03", 500, "WEST")
    book.add("accounts", account="A", zone="WEST", volts=480, first_day="2025-06-03")
    assert charge(book, DAYS) == "150.00"


def test_each_day_has_its_revision_and_the_result_has_the_last():
    book = steady(supply()).revise("rge-204.6", 1, "2025-06-03", "loss_secondary", "0.2")
    result = book.compute(RULE, when=DAYS)
    assert (result["supply_charge"], result.outcome.revision) == ("231.93", 1)  # 106.929 + 125


def test_only_enrolled_days_count_or_need_data():
    book = steady(lossless()).enroll_only("A", RULE, "2025-06-03", last_day="2025-06-03")
    assert book.compute(RULE).of("metered_kwh supply_charge") == "100.000 100.00"


def test_billing_figures_do_not_stand_in_for_hours():
    book = lossless().period("A", DAY, kwh=5).prices(DAY, 1)
    assert book.compute(RULE, when=DAY).is_blocked("missing-readings", "Meter A", DAY)


def test_the_repeated_hour_has_two_prices():
    autumn = "2024-11-03"
    book = lossless().readings("A", autumn, [0, 100, 200, *[0] * 22], 60)
    book.prices(autumn, [0, 20, 40, *[0] * 22]).prices(autumn, [0, 40, 20, *[0] * 22], "WEST")
    assert charge(book, autumn) == "10.00"


@pytest.mark.parametrize(
    ("kwh", "prices", "dollars"),
    [
        ([100] * 3, [-50, 0, 20], "-3.00"),
        ([100] * 3, [0, 0, 0], "0.00"),
        ([100] * 2, [-20, 20], "0.00"),
        (["0.4"], [-10], "0.00"),  # -0.004 has no sign
        (["0.5"], [-10], "-0.01"),  # half goes away from zero
        (["0.5"], [10], "0.01"),
        ([0], [-999], "0.00"),
    ],
)
def test_negative_and_zero_prices_count(kwh, prices, dollars):
    rest = [0] * (24 - len(kwh))
    assert (
        charge(lossless().readings("A", DAY, kwh + rest, 60).prices(DAY, prices + rest)) == dollars
    )


def test_no_hour_is_rounded():
    book = lossless().readings("A", DAY, ["0.06"] * 4 + [0] * 20, 60).prices(DAY, 100)
    assert charge(book) == "0.02"


def test_a_missing_price_blocks():
    book = steady(supply()).drop("GENESE", edt("2025-06-02T15:00"), table=PRICES)
    result = book.compute(RULE, when=DAY)
    assert result.is_blocked("missing-prices", "GENESE", "15:00 EDT to 2025-06-02 16:00 EDT")


def test_days_before_the_accounts_details_block():
    book = steady(supply()).add("accounts", account="A")
    assert book.compute(RULE, when=DAY).is_blocked("missing-prices", "Account A", "zone or voltage")


def test_daily_readings_are_too_coarse():
    result = steady(supply()).readings("A", DAY, 9, 1440).compute(RULE, when=DAY)
    assert result.is_blocked("interval-too-coarse", "Meter A", "1440-minute")


def test_every_enrolled_day_needs_a_revision():
    result = supply().compute(RULE, when="2006-12-15..2007-01-14")
    assert result.is_blocked("no-revision", "rge-204.6", "2006-12-15 to 2006-12-31")
