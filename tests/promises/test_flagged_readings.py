"""A reading that `validate` flags is a warning on each result that uses it."""

import numpy as np
import pytest

from billing.evidence.verification import verify
from imports.quality.flags import flags_in
from leafkit.intervals import Intervals
from leafkit.load import shapes
from leafkit.spans import ALL_TIME, day_of
from tests.support import RECHARGE, days, readings_csv
from tests.tariffs.rules.kit import Book, edt

METERED = RECHARGE | {
    "meters": "meter,account,role\nM1,007,load",
    "periods": "account,first_day,last_day\n007,2025-03-01,2025-03-31",
}
ERROR_CODE = "meter,start,minutes,kwh\nM1,2025-03-04T10:15,15,4294967.295"


def flagged(result):
    return [warning for warning in result.warnings if "M1" in warning]


def recharge(**details):
    return Book().account("A", "recharge-ny", **details).allocate("R1", 100)


def test_an_error_code_is_a_warning_until_it_is_corrected(site):
    site.load(**METERED, readings=readings_csv("M1", "2025-03-01", "2025-03-31", 25))
    site.load(readings=ERROR_CODE)
    site.run()
    [flag] = flags_in(ALL_TIME)
    [warning] = flagged(site.result())
    assert flag.kind == "spike"
    assert "M1 has a spike of 17,179,869.18 kW at 2025-03-04 10:15 EST" in warning
    site.load(readings=ERROR_CODE.replace("4294967.295", "25"))
    site.run()
    assert flagged(site.result()) == []
    assert verify().faults == []


def test_a_run_of_zeros_that_crosses_the_periods_end_is_judged_whole(site):
    def late(moment):
        return 0 if (moment.day, moment.hour) >= (31, 22) else 25

    site.load(**METERED, readings=readings_csv("M1", "2025-03-01", "2025-03-31", late))
    site.run()
    short = site.result()
    assert flagged(short) == []
    site.load(readings=readings_csv("M1", "2025-04-01", kwh=25))
    assert site.state(short) == "pending"
    site.load(readings=readings_csv("M1", "2025-04-01", kwh=lambda at: 25 * (at.hour >= 2)))
    site.run()
    [warning] = flagged(site.result())
    assert "run of zeros: 2025-03-31 22:00 EDT to 2025-04-01 00:00 EDT" in warning
    assert verify().faults == []


def test_many_flags_of_one_meter_make_one_warning():
    book = recharge().readings("A", "2025-06", 25)
    book.readings_from("A", edt("2025-06-03T09:00"), [100])
    book.readings_from("A", edt("2025-06-09T09:00"), [200])
    [warning] = book.compute("recharge-ny").outcome.flags
    assert "2 spikes, the highest of 800 kW at 2025-06-09 09:00 EDT" in warning


@pytest.mark.parametrize(("billed", "warned"), [(72_300, False), (70_000, True)])
def test_readings_that_miss_the_billing_figure_are_flagged(billed, warned):
    # 2,880 readings of 25 kWh are 72,000 kWh, and they give the demand.
    book = recharge().readings("A", "2025-06", 25).period("A", "2025-06", kwh=billed)
    assert ("2,000.000 kWh more" in book.compute("recharge-ny").warnings) == warned


def test_a_result_of_billing_figures_alone_uses_no_flagged_reading():
    book = recharge().readings("A", "2025-06", 0).period("A", "2025-06", kwh=9, max_kw=400)
    assert book.compute("recharge-ny").outcome.flags == []


@pytest.mark.parametrize(("hour", "warned"), [(17, True), (9, False)])
def test_a_peak_hour_is_judged_by_its_whole_day(hour, warned):
    book = Book().account("A", "capacity-charge", zone="GENESE", volts=480)
    book.add("peaks", year=2024, peak_hour=edt("2024-07-08T17:00"))
    prices = {"auction_price": 2, "spot_price": 3, "reserve": 0, "additional": 0}
    book.add("capacity_prices", month="2025-06", zone="GENESE", **prices)
    book.readings("A", "2024-07-08", 25).readings_from("A", edt(f"2024-07-08T{hour:02}:15"), [999])
    result = book.compute("capacity-charge")
    assert result["capacity_charge"]
    assert ("a spike of 3,996 kW" in result.warnings) == warned


@pytest.mark.parametrize(("elsewhere", "warned"), [(25, False), (10, True)])
def test_an_exchange_warns_only_where_its_shared_interval_sets_the_peak(elsewhere, warned):
    moment = edt("2025-06-10T10:40")
    book = recharge(meter=False, demand_minutes=15)
    book.meter("OLD", "A", last_day=moment).meter("NEW", "A", first_day=moment)
    book.readings("OLD", f"2025-06-01..{edt('2025-06-10T10:45')}", 10)
    book.readings("NEW", f"{edt('2025-06-10T10:30')}..2025-06-30", 10)
    book.readings_from("NEW", edt("2025-06-20T12:00"), [elsewhere])
    result = book.compute("recharge-ny")
    assert result.number("max_demand_kw") == (80 if warned else 100)
    assert ("10:30 EDT, in which meter NEW replaced OLD" in result.warnings) == warned


@pytest.mark.parametrize("seed", range(20))
def test_the_quick_search_for_spikes_agrees_with_their_definition(seed):
    random = np.random.default_rng(seed)
    starts = np.arange(*days("2025-03-07", "2025-03-12"), 3600)
    starts = starts[random.random(len(starts)) < random.uniform(0.4, 1.2)]
    kw = random.choice([0, 3, 4, 10, 11, 12, 13, 40], len(starts), p=[0.4, 0.3, 0.2] + [0.02] * 5)
    expected = []
    for start, own in zip(starts, kw, strict=True):
        day = sorted(kw[[day_of(int(other)) == day_of(int(start)) for other in starts]])
        expected.append(len(day) >= 12 and own > 10 and own > 3 * day[-3])
    assert shapes.spikes(Intervals.of(starts, 3600, kw * 10**6)).tolist() == expected


@pytest.mark.parametrize("seed", range(30))
def test_no_spike_is_passed_over_as_level(seed):
    random, span = np.random.default_rng(seed), days("2025-11-01", "2025-11-03")
    starts = np.arange(*span, 3600)[random.integers(20) : -random.integers(1, 20)]
    kw = random.choice([20, 60, 61], len(starts), p=[0.96, 0.02, 0.02])
    readings = Intervals.of(starts, 3600, kw * 10**6)
    expected = starts[shapes.spikes(readings)].tolist()
    readings.known_step = 3600
    assert [own.span.start for own in shapes.oddities(readings, span, zeros=True)] == expected
