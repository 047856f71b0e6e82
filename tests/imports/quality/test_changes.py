"""Estimates and edits as audited versions, through the operations and the commands."""

import csv
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from audit import ledger, trail
from audit.models import Version
from audit.snapshots import Snapshot
from imports.quality.editing import edit_readings
from imports.quality.estimation import estimate
from imports.quality.service import readings_of
from leafkit.errors import Forbidden, Refused
from leafkit.exact import MILLION
from leafkit.intervals import Intervals, Quality
from leafkit.spans import ALL_TIME, start_of
from tests.support import ANALYST, RECHARGE, VIEWER, readings_csv, values
from tests.tariffs.rules.kit import edt, span

DAYS = "2025-03-31..2025-04-01"
MIDNIGHT = start_of("2025-04-01")
METER = "M/ü 1"


@pytest.fixture
def gap(site):
    """Two days of 50 kWh a quarter-hour, with none for the half hour around the month's end."""
    rows = readings_csv(METER, "2025-03-31", "2025-04-01", 50).splitlines()
    site.load(
        **RECHARGE | {"periods": "account,first_day,last_day\n007,2025-03-31,2025-04-01"},
        meters=f"meter,account,role,first_day\n{METER},007,load,2025-03-31",
        readings="\n".join(rows[:96] + rows[98:]),
    )
    return site


def stored(seq=None):
    return readings_of(Snapshot(seq or ledger.head_seq()), METER, span(DAYS))


def reading(kwh, start=MIDNIGHT + 3600, minutes=15):
    return Intervals.of(start, minutes * 60, [int(each * MILLION) for each in kwh])


def test_an_estimate_unblocks_a_result_and_actual_data_replaces_it(gap):
    gap.run()
    assert (gap.result().reason, len(stored())) == ("missing-readings", 190)
    event = estimate(ANALYST, METER, ALL_TIME, reason="Modem was down").event
    assert (event.action, event.actor, event.reason) == (
        "readings.estimated",
        "analyst",
        "Modem was down",
    )
    assert [made["method"] for made in event.detail["estimates"]] == ["interpolation"]
    gap.run()
    assert values(gap.result())["metered_kwh"] == "9600.000"
    assert gap.result().estimates == {"kwh": "100.000", "peaks": [], "meters": {METER: 2}}

    gap.load(readings=readings_csv(METER, "2025-03-31", "2025-04-01", 50))
    gap.run()
    assert (gap.result().version, gap.result().estimates) == (3, {})
    assert not stored().quality.any()
    assert (stored(event.seq).quality == Quality.ESTIMATED).sum() == 2


def test_a_second_estimate_changes_nothing(gap):
    seq = estimate(ANALYST, METER, ALL_TIME, reason="Once").event.seq
    assert estimate(ANALYST, METER, ALL_TIME, reason="Twice").event is None
    assert ledger.head_seq() == seq


def test_an_estimate_can_be_undone(gap):
    seq = estimate(ANALYST, METER, ALL_TIME, reason="Too soon").event.seq
    call_command("undo", str(seq), "--reason", "Data is on its way", stderr=StringIO())
    assert len(stored()) == 190


def test_an_edit_is_a_version_that_shows_before_and_after(gap):
    estimate(ANALYST, METER, ALL_TIME, reason="Modem was down")
    event = edit_readings(ANALYST, METER, reading([77]), reason="Field report")
    [version] = Version.objects.filter(event=event)
    described = " ".join(trail.describe(version))
    assert (event.action, event.reason) == ("readings.edited", "Field report")
    assert "50" in described
    assert "77" in described
    gap.run()
    assert gap.result().estimates == {
        "kwh": "177.000",
        "peaks": ["max_demand_kw"],
        "meters": {METER: 3},
    }


def test_values_that_did_not_change_are_not_marked_edited(gap):
    assert edit_readings(ANALYST, METER, reading([50]), reason="Same") is None
    edit_readings(ANALYST, METER, reading([50, 0], [MIDNIGHT + 900, MIDNIGHT]), reason="Outage")
    assert stored().take(stored().quality == Quality.EDITED).start.tolist() == [MIDNIGHT]


@pytest.mark.parametrize(
    ("readings", "cause"),
    [
        (reading([-1]), "is below zero"),
        (reading([2e9]), "too large"),
        (reading([1, 2]), "overlaps another"),
        (reading([1], minutes=5), "replaced only in part"),
        (reading([1], minutes=0), "not a whole part"),
        (reading([1], MIDNIGHT + 60), "not a whole part"),
        (reading([1], start_of("2025-03-30")), "outside the meter's time in service"),
        (reading([1], start_of("2190-01-01")), "between 1970 and now"),
        (reading([1], -(2**50)), "between 1970 and now"),
    ],
)
def test_an_unsound_edit_is_refused(gap, readings, cause):
    with pytest.raises(Refused, match=cause):
        edit_readings(ANALYST, METER, readings, reason="Try")


@pytest.mark.parametrize(("change", "what"), [(estimate, ALL_TIME), (edit_readings, reading([1]))])
def test_a_change_needs_a_reason_a_right_and_a_meter(gap, change, what):
    seq = ledger.head_seq()
    with pytest.raises(Refused, match="needs a reason"):
        change(ANALYST, METER, what, reason=" ")
    with pytest.raises(Forbidden):
        change(VIEWER, METER, what, reason="Try")
    with pytest.raises(Refused, match="Meter X is not on file"):
        change(ANALYST, "X", what, reason="Try")
    assert ledger.head_seq() == seq


def command(*arguments):
    out, err, status = StringIO(), StringIO(), 0
    try:
        call_command(*arguments, "--format", "csv", stdout=out, stderr=err)
    except SystemExit as stop:
        status = stop.code
    return status, list(csv.DictReader(StringIO(out.getvalue()))), err.getvalue()


def test_validate_fails_until_the_gap_is_estimated(gap):
    status, [flag], said = command("validate")
    assert (status, flag["flag"], flag["start"]) == (1, "gap", edt("2025-03-31T23:45"))
    assert said == "Flagged: gap 1.\n"
    assert command("estimate", "--meter", METER)[0] == 2
    status, [fill], said = command("estimate", "--meter", METER, "--dry-run")
    assert (status, fill["kwh"], len(stored())) == (0, "100", 190)
    assert command("estimate", "--meter", METER, "--month", "2025-03", "--reason", "Modem")[0] == 0
    status, days, _ = command("validate", "--coverage", "--account", "007")
    assert [day["state"] for day in days] == ["estimated", "partial"]
    assert command("validate", "--meter", METER, "--last-day", "2025-03-31")[:2] == (0, [])


def test_estimate_stores_what_it_can_and_fails_for_the_rest(gap):
    status, rows, said = command(
        "estimate", "--meter", METER, "--last-day", "2025-04-05", "--reason", "Modem"
    )
    # Monday and Tuesday lack a quarter-hour each, so neither can stand for a whole day.
    assert [row["method"] for row in rows] == ["interpolation", "none"]
    assert (status, len(stored())) == (1, 192)
    assert "could not be estimated: 1" in said


@pytest.mark.parametrize(
    "days",
    [
        ["--month=2025-03", "--last-day=2025-03-04"],
        ["--first-day=2025-03-05", "--last-day=2025-03-04"],
    ],
)
def test_days_that_contradict_are_bad_usage(site, days):
    with pytest.raises(CommandError) as refusal:
        command("validate", *days)
    assert refusal.value.returncode == 2
