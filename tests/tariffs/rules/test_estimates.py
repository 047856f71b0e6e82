"""A result says how much of its energy is estimated, and whether its peak is."""

import pytest

from leafkit.intervals import Quality
from tests.tariffs.rules import books
from tests.tariffs.rules.kit import JUNE, edt

NOON = edt("2025-06-10T12:00")


def estimated(book, values, meter="A", start=NOON, quality=Quality.ESTIMATED):
    return book.readings_from(meter, start, values, quality=quality)


def plant(book=None):
    """Its actual peak is 50 kWh in the first quarter-hour of 20 June."""
    book = (book or books.recharge()).readings("A", JUNE, 10)
    return book.readings_from("A", "2025-06-20", [50])


def test_actual_readings_have_no_estimates():
    assert plant().compute("recharge-ny").outcome.estimates == {}


@pytest.mark.parametrize("quality", [Quality.ESTIMATED, Quality.EDITED])
@pytest.mark.parametrize(
    ("values", "kwh", "peaks"), [([10, 20], "30.000", []), ([10, 51], "61.000", ["max_demand_kw"])]
)
def test_estimated_energy_and_peak(quality, values, kwh, peaks):
    result = estimated(plant(), values, quality=quality).compute("recharge-ny")
    assert result.outcome.estimates == {"kwh": kwh, "peaks": peaks, "meters": {"A": 2}}


def test_estimated_energy_is_adjusted_and_summed_over_meters():
    book = estimated(plant(), [10]).meter("A2", "A", adjustment="1.5").readings("A2", JUNE, 0)
    result = estimated(book, [4], "A2", "2025-06-20").compute("recharge-ny")
    assert result.outcome.estimates == {
        "kwh": "16.000",
        "peaks": ["max_demand_kw"],
        "meters": {"A": 1, "A2": 1},
    }


def test_an_estimate_in_either_half_of_the_window_marks_the_peak():
    book = estimated(plant(books.niagara()), [10], start=edt("2025-06-20T00:15"))
    peaks = book.compute("niagara-power").outcome.estimates["peaks"]
    assert peaks == ["max_demand_kw", "twelve_month_peak_kw"]


def test_an_earlier_months_estimate_marks_only_the_twelve_month_peak():
    book = plant(books.niagara()).period("A", "2025-05").readings("A", "2025-05", 10)
    result = estimated(book, [500], start="2025-05-05").compute("niagara-power")
    assert result.outcome.estimates == {
        "kwh": "0.000",
        "peaks": ["twelve_month_peak_kw"],
        "meters": {"A": 1},
    }


def test_billed_energy_is_not_estimated():
    result = estimated(plant(books.recharge(kwh=9)), [60]).compute("recharge-ny")
    assert result.outcome.estimates == {
        "kwh": "0.000",
        "peaks": ["max_demand_kw"],
        "meters": {"A": 1},
    }


def test_only_enrolled_days_of_hourly_supply_count():
    book = estimated(estimated(plant(books.supply()), [7]), [9], start="2025-06-25")
    book.prices(JUNE, 30).enroll("A", "hourly-supply", last_day="2025-06-15")
    assert book.compute("hourly-supply").outcome.estimates == {
        "kwh": "7.000",
        "peaks": [],
        "meters": {"A": 1},
    }


def test_estimated_generation_marks_the_generator_and_a_members_allocated_peak():
    book = estimated(plant(books.offset("single-party", A="")).readings("G", JUNE, 1), [8], "G")
    assert book.compute("standby-offset", "G").outcome.estimates["kwh"] == "8.000"
    member = book.compute("standby-offset").outcome.estimates
    assert member == {"kwh": "0.000", "peaks": ["max_allocated_kw"], "meters": {"G": 1}}


def test_capacity_from_an_estimated_peak_hour_is_marked():
    book = books.capacity_prices(books.supply(rule="capacity-charge"), JUNE)
    book.add("peaks", year=2024, peak_hour=books.PEAK_HOUR).readings("A", "2024-07", 10)
    result = estimated(book, [10], start=edt("2024-07-08T17:45")).compute("capacity-charge")
    assert result.outcome.estimates == {
        "kwh": "0.000",
        "peaks": ["capacity_kw"],
        "meters": {"A": 1},
    }


def test_an_estimated_profile_is_counted_within_the_shape_window():
    book = books.two_groups().readings("LATE", "2025-05", 2, 60, Quality.ESTIMATED)
    assert book.compute(books.STATEMENT, "statement").outcome.estimates["meters"] == {"LATE": 24}
