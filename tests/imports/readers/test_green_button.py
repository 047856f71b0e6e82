from decimal import Decimal

import pytest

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
