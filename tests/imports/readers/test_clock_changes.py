"""In 2024 the clocks went forward on 10 March at 07:00 UTC, and back on 3 November at 06:00."""

import pytest

from imports.readers.pieces import Question
from leafkit.errors import Refused
from tests.imports.readers.kit import PRICES, READINGS

SPRING, AUTUMN = "2024-03-10", "2024-11-03"


def numbered(day, times, between=" "):
    return [f"{day}{between}{time},{value}" for value, time in enumerate(times.split(), 1)]


def in_sequence(day, first_hour, minutes, count):
    starts = (first_hour * 60 + minutes * step for step in range(count))
    return [
        (f"{day} {start // 60:02}:{start % 60:02}", minutes, value)
        for value, start in enumerate(starts, 1)
    ]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("heading", "day", "times", "first_hour", "minutes"),
    [
        ("Start", AUTUMN, "00:00 01:00 01:00 02:00", 4, 60),
        ("Start", AUTUMN, "00:00 00:30 01:00 01:30 01:00 01:30 02:00", 4, 30),
        ("Start", SPRING, "01:00 01:30 03:00 03:30", 6, 30),
        ("End", AUTUMN, "00:30 01:00 01:30 01:00 01:30 02:00 02:30", 4, 30),
        ("End", AUTUMN, "00:30 01:00 01:30 02:00 01:30 02:00 02:30", 4, 30),
        ("End", AUTUMN, "01:00 01:00 02:00 03:00", 4, 60),
        ("End", AUTUMN, "01:00 02:00 02:00 03:00", 4, 60),
        ("End", SPRING, "01:30 03:00 03:30", 6, 30),
        ("End", SPRING, "01:30 02:00 03:30", 6, 30),
    ],
)
def test_clock_times_through_a_change(read, order, heading, day, times, first_hour, minutes):
    rows = numbered(day, times)
    result = read("\n".join([f"{heading},kWh", *rows[::order]]))
    assert result.readings == in_sequence(day, first_hour, minutes, len(rows))


def test_rows_sorted_by_their_clock_time(read):
    rows = numbered(AUTUMN, "00:30 01:00 01:00 01:30 01:30 02:00")
    assert read("\n".join(["Start,kWh", *rows])).values == {("", "delivered"): [1, 2, 4, 3, 5, 6]}


@pytest.mark.parametrize(
    ("day", "spans", "first_hour"),
    [
        (AUTUMN, "00:00,00:59 01:00,01:59 01:00,01:59 02:00,02:59", 4),
        (AUTUMN, "00:00,01:00 01:00,01:00 01:00,02:00 02:00,03:00", 4),
        (AUTUMN, "00:00,01:00 01:00,02:00 01:00,02:00 02:00,03:00", 4),
        (SPRING, "00:00,01:00 01:00,03:00 03:00,04:00", 5),
        (SPRING, "00:00,00:59 01:00,01:59 03:00,03:59", 5),
    ],
)
def test_written_ends_through_a_change(read, day, spans, first_hour):
    rows = numbered(day, spans, ",")
    result = read("\n".join(["Date,Start Time,End Time,kWh", *rows]))
    assert result.readings == in_sequence(day, first_hour, 60, len(rows))


@pytest.mark.parametrize(
    ("heading", "day", "hours", "first_start"),
    [
        ("Hour Ending", AUTUMN, [*range(1, 26)], "04:00"),
        ("Hour", AUTUMN, [1, 2, *range(2, 25)], "04:00"),
        ("Hour Ending", AUTUMN, [1, 2, 25, *range(3, 25)], "04:00"),
        ("Hour Beginning", AUTUMN, [0, 1, 25, *range(2, 24)], "04:00"),
        ("HB", AUTUMN, [*range(25)], "04:00"),
        ("Hour Ending", SPRING, [*range(1, 24)], "05:00"),
        ("HE", SPRING, [1, 2, *range(4, 25)], "05:00"),
        ("Time", SPRING, [1, *range(3, 25)], "05:00"),
    ],
)
def test_numbered_hours(read, heading, day, hours, first_start):
    rows = numbered(day, " ".join(map(str, hours)), ",")
    result = read("\n".join([f"Date,{heading},kWh", *rows]))
    assert result.values == {("", "delivered"): list(range(1, len(hours) + 1))}
    assert result.readings[0][:2] == (f"{day} {first_start}", 60)
    assert result.readings[-1][0][-5:] == ("04:00" if day == AUTUMN else "03:00")


def test_a_25th_column_serves_only_the_long_day(read):
    header = "Date," + ",".join(map(str, range(1, 26)))
    result = read(f"{header}\n2024-11-02{',1' * 24},\n{AUTUMN}{',2' * 25}", unit="kWh")
    assert result.values == {("", "delivered"): [1] * 24 + [2] * 25}
    with pytest.raises(Refused, match="2024-11-02 has no 25th hour"):
        read(f"{header}\n2024-11-02{',1' * 25}", unit="kWh")


@pytest.mark.parametrize("day", [SPRING, AUTUMN])
def test_standard_time_all_year_is_asked_about(read, day):
    content = "\n".join(["Start,kWh", *numbered(day, "00:00 01:00 02:00 03:00")])
    with pytest.raises(Question, match="--timezone EST"):
        read(content)
    assert read(content, timezone="EST").readings == in_sequence(day, 5, 60, 4)


def test_a_repeated_hour_given_once_leaves_the_second_missing(read):
    content = "\n".join(["Start,kWh", *numbered(AUTUMN, "00:00 01:00 02:00")])
    result = read(content, timezone="America/New_York")
    assert list(result.by_start) == [f"{AUTUMN} 04:00", f"{AUTUMN} 05:00", f"{AUTUMN} 07:00"]
    assert "second is missing" in result.notices


@pytest.mark.parametrize("timezone", ["", "America/New_York"])
def test_a_lone_time_in_the_repeated_hour_needs_its_offset(read, timezone):
    with pytest.raises(Refused, match=r"line 2: .*came twice.*-05:00"):
        read(f"{READINGS}M,{AUTUMN} 01:30,15,1", timezone=timezone)


def test_interleaved_meters_each_keep_their_own_order(read):
    times = enumerate(["00:00", "01:00", "01:00", "02:00"], 1)
    rows = [f"{meter},{AUTUMN} {time},60,{value}\n" for value, time in times for meter in "AB"]
    result = read(READINGS + "".join(rows))
    assert [row[:3] for row in result.series["B", "delivered"]] == in_sequence(AUTUMN, 4, 60, 4)


def test_a_heading_of_est_is_asked_about_only_in_summer(read):
    rows = "Start (EST),kWh\n2024-{0}-01 00:00,1\n2024-{0}-01 01:00,2"
    assert read(rows.format("01")).readings == in_sequence("2024-01-01", 5, 60, 2)
    with pytest.raises(Question, match="marked 'EST'"):
        read(rows.format("07"))


def test_options_for_meter_files_leave_prices_alone(read):
    result = read(f"{PRICES}07/01/2024 00:00,WEST,1,20,0", timezone="UTC", stamps="end", unit="MW")
    assert result.readings == [("2024-07-01 04:00", 60, 20)]


def test_a_day_of_readings_is_as_long_as_the_day(read):
    result = read(f"Date,kWh\n2024-11-02,1\n{AUTUMN},2")
    assert result.readings == [("2024-11-02 04:00", 24 * 60, 1), (f"{AUTUMN} 04:00", 25 * 60, 2)]
