"""Faults that other tools have shipped. New York is 4 hours behind UTC in summer, 5 in winter."""

from datetime import datetime
from decimal import Decimal

import pytest

from leafkit.errors import Refused
from tests.imports.readers.kit import PRICES, READINGS, espi_series, feed, workbook

JULY_FIRST = 1719806400  # 2024-07-01 04:00 UTC
HALF_HOURS = ",".join(f"{slot // 2:02}:{slot % 2 * 30:02}" for slot in range(48))


def test_a_multiplier_scales_watt_hours(read):
    series = espi_series(1, [(JULY_FIRST, 900, 2_500_000)], powerOfTenMultiplier=-3)
    assert read(feed(series)).readings == [("2024-07-01 04:00", 15, Decimal("2.5"))]


def test_export_does_not_replace_import_and_gas_is_left_out(read):
    result = read(
        feed(
            espi_series(1, [(JULY_FIRST, 3600, 5000)])
            + espi_series(2, [(JULY_FIRST, 3600, 2000)], flowDirection=19)
            + espi_series(3, [(JULY_FIRST, 3600, 7)], point=2, service=1, uom=169)
        )
    )
    assert result.values == {("1", "delivered"): [5], ("1", "received"): [2]}
    assert "gas" in result.notices


def test_end_stamps_close_their_intervals(read):
    rows = "2024-07-01 13:15,10\n2024-07-01 13:30,10\n2024-07-01 13:45,10\n2024-07-01 14:00,70"
    assert read(f"Interval End,kWh\n{rows}").by_start == {
        "2024-07-01 17:00": 10,
        "2024-07-01 17:15": 10,
        "2024-07-01 17:30": 10,
        "2024-07-01 17:45": 70,
    }


def test_hour_24_belongs_to_the_day_that_it_ends(read):
    rows = "07/31/2024,23:00,4\n07/31/2024,24:00,9\n08/01/2024,01:00,2"
    assert read(f"Date,Hour Ending,kWh\n{rows}").by_start == {
        "2024-08-01 02:00": 4,
        "2024-08-01 03:00": 9,
        "2024-08-01 04:00": 2,
    }


def test_columns_go_by_name(read):
    rows = "2024-07-01,00:00,$0.30,1.5,kWh\n2024-07-01,01:00,$0.40,2,kWh"
    result = read(f"Date,Start,Cost,Usage,Units\n{rows}")
    assert result.by_start == {"2024-07-01 04:00": Decimal("1.5"), "2024-07-01 05:00": 2}
    assert "'Cost'" in result.notices


def test_a_spreadsheet_time_just_short_of_midnight_is_midnight(read):
    serials = [45473 + 95 / 96, 45473.999999999, 45474 + 1 / 96]
    rows = [["Start", "kWh"], *zip(serials, (1, 2, 3), strict=True)]
    content = workbook({"Data": rows}, dict.fromkeys(("A2", "A3", "A4"), "yyyy-mm-dd hh:mm"))
    expected = {"2024-07-01 03:45": 1, "2024-07-01 04:00": 2, "2024-07-01 04:15": 3}
    assert read(content).by_start == expected


def spring_day(slot):
    return f"Meter,Date,Units,{HALF_HOURS}\n0042,03/10/2024,kWh,1,1,1,1,{slot},{slot}{',1' * 42}"


@pytest.mark.parametrize("slot", ["", "0"])
def test_empty_slots_in_the_skipped_hour_are_dropped(read, slot):
    result = read(spring_day(slot))
    assert result.values == {("0042", "delivered"): [1] * 46}
    assert result.readings[-1][0] == "2024-03-11 03:30"


@pytest.mark.parametrize("timezone", ["", "America/New_York"])
def test_energy_in_the_skipped_hour_is_refused(read, timezone):
    with pytest.raises(Refused, match="line 2: 2024-03-10 02:00 does not exist"):
        read(spring_day("1"), timezone=timezone)


def far_apart(last_value):
    rows = [f"M{number},2024-07-01T00:00:00-04:00,15,5\n" for number in range(1, 3000)]
    return f"{READINGS}{''.join(rows)}M1,2024-07-01T00:00:00-04:00,15,{last_value}\n"


def test_two_values_for_one_interval_are_refused_however_far_apart(read):
    with pytest.raises(Refused, match="5 on line 2 and 9 on line 3001"):
        read(far_apart(9))


def test_the_same_value_twice_is_one_reading(read):
    assert read(far_apart("5.0")).values["M1", "delivered"] == [5]


def test_a_late_channel_keeps_its_own_dates(read):
    rows = "2024-06-30 22:00,4,\n2024-06-30 23:00,5,\n2024-07-01 00:00,6,2"
    result = read(f"Start,Delivered kWh,Received kWh\n{rows}")
    assert result.values["", "delivered"] == [4, 5, 6]
    assert result.series["", "received"] == [("2024-07-01 04:00", 60, 2, 0, 4)]


def test_a_gap_does_not_stretch_the_reading_before_it(read):
    rows = "2024-07-01 00:00,40\n2024-07-01 00:15,40\n2024-07-01 00:30,120\n2024-07-01 01:15,40"
    assert read(f"Interval Start,kW\n{rows}").readings == [
        ("2024-07-01 04:00", 15, 10),
        ("2024-07-01 04:15", 15, 10),
        ("2024-07-01 04:30", 15, 30),
        ("2024-07-01 05:15", 15, 10),
    ]


def test_the_repeated_hour_is_resolved_within_each_zone(read):
    rows = [("GENESE", 20), ("WEST", 21), ("GENESE", 40), ("WEST", 41)]
    result = read(
        PRICES + "".join(f"11/03/2024 01:00,{zone},1,{price},0\n" for zone, price in rows)
    )
    assert [row[:3] for row in result.series["GENESE", "delivered"]] == [
        ("2024-11-03 05:00", 60, 20),
        ("2024-11-03 06:00", 60, 40),
    ]
    assert result.values["WEST", "delivered"] == [21, 41]


def test_a_leap_day_is_kept(read):
    days = [datetime.fromisoformat(f"2024-02-{day:02}").date() for day in range(1, 30)]
    header = "Date," + ",".join(f"HE{hour}" for hour in range(1, 25))
    result = read("\n".join([header, *(f"{day}{',1' * 24}" for day in days)]), unit="kWh")
    assert len(result.readings) == 696
    assert result.readings[-1][0] == "2024-03-01 04:00"


def test_negative_and_zero_prices_are_prices(read):
    rows = [f"07/01/2024 0{hour}:00,WEST,1,{price},0\n" for hour, price in enumerate((-50, 0, 20))]
    assert read(PRICES + "".join(rows)).values == {("WEST", "delivered"): [-50, 0, 20]}
