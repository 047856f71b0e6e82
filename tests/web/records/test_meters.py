import re
from html import unescape

import pytest

from audit import trail
from leafledger.common.links import to
from tests.support import readings_csv
from tests.web.records.kit import carry_out, confirm, exported, hidden_fields

DAY = {"first_day": "2025-04-02", "last_day": "2025-04-02"}
GAP = "2025-04-02T10:00:00-04:00"


@pytest.fixture
def metered(billed):
    """Three days at 2 kWh an hour, with one hour missing."""
    lines = readings_csv("M1", "2025-04-01", "2025-04-03", kwh=2, minutes=60).splitlines()
    billed.load(readings="\n".join(line for line in lines if GAP not in line))
    return billed


def written(event):
    return trail.differences(event.versions.get())


def test_a_gap_shows_in_the_calendar_the_chart_and_the_day(metered, analyst):
    address = to("meter", meter="M1")
    states = [row["state"] for row in exported(analyst, address, "coverage")]
    assert states[:4] == ["complete", "partial", "complete", "missing"]
    demand = {row["start"]: row["Delivered (kW)"] for row in exported(analyst, address, "demand")}
    assert (demand.pop(GAP), set(demand.values())) == ("", {"2.000"})
    day = exported(analyst, to("meter_day", meter="M1", day="2025-04-02"), "readings")
    assert [(row["Start"], row["Energy (kWh)"]) for row in day if row["Quality"] == "missing"] == [
        (GAP, "")
    ]
    assert day[0]["Source"] == "readings.csv, line 26"
    assert GAP in [row["start"] for row in exported(analyst, to("flags", kind="gap"), "flags")]


def test_an_estimate_is_previewed_and_needs_a_reason(metered, analyst):
    address = to("estimate", meter="M1")
    assert confirm(analyst, analyst.post(address, DAY), reason="").context["saving"].errors
    event = carry_out(analyst, address, **DAY)
    assert (event.actor, event.action) == ("analyst", "readings.estimated")
    assert written(event) == [("2025-04-02 10:00 EDT", "", "2 (estimated)")]
    assert "no gap on these days" in analyst.post(address, DAY).text


def test_the_page_estimates_as_many_days_as_the_api(metered, analyst):
    address, days = to("estimate", meter="M1"), {"last_day": "2025-04-02"}
    assert "up to 731 days" in analyst.post(address, days | {"first_day": "2023-04-02"}).text
    assert "saving" in analyst.post(address, days | {"first_day": "2023-04-03"}).context


def test_a_reading_is_edited_with_its_before_and_after(metered, analyst):
    fields = {"start": "2025-04-01 05:00", "minutes": "60", "kwh": "2.5"}
    event = carry_out(analyst, to("edit_reading", meter="M1"), **fields)
    assert written(event) == [("2025-04-01 05:00 EDT", "2", "2.5 (edited)")]


def test_the_reason_is_kept_while_the_form_is_corrected(metered, analyst):
    address = to("edit_reading", meter="M1")
    fields = {"start": "2025-04-01 05:00", "minutes": "60", "kwh": "2.5"}
    form = confirm(analyst, analyst.post(address, fields), reason='A "bad" read', edit="")
    again = analyst.post(address, hidden_fields(form) | fields | {"kwh": "3"})
    assert again.context["saving"]["reason"].value() == 'A "bad" read'


def test_each_of_the_two_hours_of_autumn_opens_its_own_reading(billed, analyst):
    billed.load(readings=readings_csv("M1", "2025-11-02", "2025-11-02", kwh=2, minutes=60))
    page = analyst.get(to("meter_day", meter="M1", day="2025-11-02")).text
    for zone in ("EDT", "EST"):
        [address] = re.findall(rf'href="([^"]*start=2025-11-02\+01%3A00\+{zone}[^"]*)"', page)
        shown = analyst.get(unescape(address)).context["form"].initial
        event = carry_out(analyst, unescape(address), **shown | {"kwh": "3"})
        assert written(event) == [(f"2025-11-02 01:00 {zone}", "2", "3 (edited)")]


@pytest.mark.parametrize(
    "fields",
    [{"minutes": "15"}, {"kwh": "0.0000001"}, {"start": "1950-01-01 00:00"}, {"minutes": "99999"}],
)
def test_an_unsound_edit_is_refused_before_any_preview(metered, analyst, fields):
    given = {"start": "2025-04-01 05:00", "minutes": "60", "kwh": "1"} | fields
    response = analyst.post(to("edit_reading", meter="M1"), given)
    assert response.context["form"].errors
    assert "preview" not in response.context


def test_meters_that_lack_a_month_are_found(metered, analyst):
    metered.load(meters="meter,account,role,first_day\nM2,007,load,\nM3,007,load,2025-05-01")
    rows = exported(analyst, to("meters", lacking="2025-04"), "meters")
    assert [row["Meter"] for row in rows] == ["M2"]
