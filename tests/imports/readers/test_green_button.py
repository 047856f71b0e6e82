from decimal import Decimal

import pytest

from imports.readers import Question
from leafkit.errors import Refused
from leafkit.intervals import Quality
from tests.imports.readers.kit import espi_series, feed

START = 1719806400  # 2024-07-01 04:00 UTC
ONE = [(START, 900, 4000)]


def test_entries_in_any_order_for_several_meters(read):
    entries = espi_series(1, [(START + 900, 900, 2), (START, 900, 1)], powerOfTenMultiplier=3)
    entries += espi_series(2, ONE, point=7)
    assert read(feed(entries[::-1])).values == {("1", "delivered"): [1, 2], ("7", "delivered"): [4]}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encodings(read, encoding):
    content = feed(espi_series(1, ONE)).encode(encoding)
    assert read(content, meter="M").series == {
        ("M", "delivered"): [("2024-07-01 04:00", 15, 4, 0, 5)]
    }


def test_watts_are_used_only_without_energy(read):
    watts = espi_series(2, [(START, 900, "1000.4")], uom=38)
    assert read(feed(watts)).readings[0][2] == Decimal("0.2501")
    assert read(feed(watts + espi_series(1, ONE))).readings[0][2] == 4


def test_daily_totals_are_not_added_to_their_intervals(read):
    result = read(feed(espi_series(1, ONE) + espi_series(2, [(START, 86400, 9000)])))
    assert result.values == {("1", "delivered"): [4]}


def test_readings_without_a_time_follow_their_block(read):
    block = f"<interval><start>{START}</start></interval>" + "".join(
        f"<IntervalReading><value>{value}</value></IntervalReading>" for value in (1000, 2000)
    )
    content = feed(espi_series(1, [], intervalLength=1800))
    result = read(content.replace("</IntervalBlock>", f"{block}</IntervalBlock>"))
    assert result.readings == [("2024-07-01 04:00", 30, 1), ("2024-07-01 04:30", 30, 2)]


@pytest.mark.parametrize(("point", "answers"), [(1, {}), (70012, {"meter": "M"})])
def test_a_meter_is_remembered_only_for_a_distinct_usage_point(read, point, answers):
    (known,) = read(feed(espi_series(1, ONE, point=point)), meter="M").recognised
    assert known.answers == answers


def test_quality_codes(read):
    readings = [
        (START + 900 * at, 900, 1, f"<ReadingQuality><quality>{code}</quality></ReadingQuality>")
        for at, code in enumerate([19, 7, 9, 12])
    ]
    result = read(feed(espi_series(1, [*readings, (START + 3600, 900, 1)], defaultQuality=8)))
    qualities = [Quality.ACTUAL, Quality.EDITED, Quality.ESTIMATED, Quality.ESTIMATED]
    assert [row[3] for row in result.only] == qualities
    assert "forecast" in result.notices


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (feed(espi_series(1, ONE, accumulationBehaviour=3)), "register totals"),
        (feed(espi_series(1, ONE, flowDirection=4)), "net energy only"),
        (feed(espi_series(1, ONE, uom=73)), "uom 73"),
        (feed(espi_series(1, ONE, powerOfTenMultiplier=99)), "powerOfTenMultiplier"),
        (feed(espi_series(1, [(START, 900, "lots")])), "line 5: value is 'lots'"),
        (
            feed(espi_series(1, ONE)).replace(
                '"self" href="ReadingType/1', '"self" href="ReadingType/2'
            ),
            "no ReadingType",
        ),
        (feed(espi_series(1, ONE))[:-20], "cut short"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE or entities"),
        ('<?xml version="1.0" encoding="klingon"?><a/>', "encoding"),
        ("<a>" * 1000, "at most 40 deep"),
        ("<invoice/>", "no Green Button readings"),
    ],
    ids=lambda value: value[:25],
)
def test_refusals_name_the_cause(read, content, cause):
    with pytest.raises(Refused, match=cause):
        read(content)


def phases(*codes, readings=ONE):
    return [
        entry
        for number, code in enumerate(codes, 1)
        for entry in espi_series(number, readings, phase=code)
    ]


@pytest.mark.parametrize(
    ("codes", "kwh"), [((128, 64, 32), 12), ((129, 65, 33), 12), ((512, 256), 8), ((224, 128), 4)]
)
def test_phases_are_added_unless_their_total_is_given(read, codes, kwh):
    assert read(feed(phases(*codes))).values == {("1", "delivered"): [kwh]}


def test_an_interval_that_lacks_a_phase_stays_missing(read):
    longer = espi_series(3, [*ONE, (START + 900, 900, 1000)], phase=32)
    result = read(feed(phases(128, 64) + longer))
    assert result.values == {("1", "delivered"): [12]}
    assert "lacks one of its phases" in result.notices


def test_some_phases_are_not_the_meter_unless_a_person_says_so(read):
    with pytest.raises(Refused, match=r"only phase A, B .*--ignore phase"):
        read(feed(phases(128, 64)))
    assert read(feed(phases(128)), layout={"columns": {"ignore": "phase"}}).readings[0][2] == 4


def test_a_demand_register_is_not_energy(read):
    register = espi_series(2, ONE, uom=38, accumulationBehaviour=3)
    with pytest.raises(Refused, match="cumulative demand"):
        read(feed(register))
    assert read(feed(register + espi_series(1, [(START, 3600, 7000)]))).readings[0][1:] == (60, 7)


def test_an_energy_register_gives_its_differences(read):
    totals = [(START + 900 * at, 0, wh) for at, wh in enumerate([50_000, 51_000, 53_500])]
    content = feed(espi_series(1, totals, accumulationBehaviour=1))
    result = read(content, layout={"values": "register"})
    assert result.readings == [("2024-07-01 04:00", 15, 1), ("2024-07-01 04:15", 15, 2.5)]


def test_the_finer_resolution_is_taken(read):
    daily, watts = espi_series(1, [(START, 86400, 9000)]), espi_series(2, ONE, uom=38)
    assert read(feed(daily + watts)).readings == [("2024-07-01 04:00", 15, 1)]
    fives = espi_series(2, [(START + 300 * at, 300, 1000) for at in range(3)])
    quarters = espi_series(1, [(START, 900, 3000), (START + 900, 900, 5000)])
    assert [row[1:] for row in read(feed(quarters + fives)).readings] == [*[(5, 1)] * 3, (15, 5)]


def test_a_block_with_no_reading_type_is_read_as_told(read):
    block = feed(espi_series(1, [(START, 0, 2), (START + 1800, 0, 3)])[-1:])
    with pytest.raises(Question, match="--unit"):
        read(block)
    assert [row[1:] for row in read(block, unit="kWh").readings] == [(30, 2), (30, 3)]
    assert [row[1:] for row in read(block, unit="kW", minutes="30").readings] == [
        (30, 1),
        (30, 1.5),
    ]


def test_an_unlinked_block_may_be_the_export_that_the_feed_describes(read):
    content = feed(espi_series(1, ONE, flowDirection=19))
    content = content.replace('"self" href="ReadingType/1', '"self" href="ReadingType/2')
    with pytest.raises(Refused, match="--set direction"):
        read(content, unit="Wh")
    told = read(content, unit="Wh", layout={"constants": {"direction": "received"}})
    assert told.values == {("1", "received"): [4]}
