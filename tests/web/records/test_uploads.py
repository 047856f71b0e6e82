import os

import pytest

from accounts.models import BillingPeriod, ReadingMonth
from audit.models import KeptFile
from imports.quality.editing import edit_readings
from leafkit.intervals import Intervals
from leafkit.spans import start_of
from leafledger.common.links import to
from leafledger.web.uploads import pending_uploads
from tests.imports.kit import DOWNLOAD, import_texts, kwh_of
from tests.support import ANALYST, RECHARGE, readings_csv
from tests.web.records.kit import confirm, files, last_event, upload

CORRECTION = "account,first_day,last_day,kwh\n007,2025-03-01,2025-03-31,80000"
UNNAMED = "time,value\n" + "".join(f"2025-04-01 {hour:02}:00,2\n" for hour in range(24))


def test_a_preview_counts_rows_and_names_approved_results_and_stores_nothing(billed, analyst):
    before = last_event()
    preview = upload(
        analyst, periods=CORRECTION + "\n007,2025-04-01,2025-04-30,1", same=RECHARGE["allocations"]
    )
    assert preview.context["counts"] == [("periods", [1, 1, 0, 0]), ("allocations", [0, 0, 1, 0])]
    assert preview.context["preview"].approved_count == 1
    assert last_event() == before

    assert confirm(analyst, preview, reason="A meter test").status_code == 302
    event = last_event()
    assert (event.actor, event.door, event.reason) == ("analyst", "page", "A meter test")
    assert KeptFile.objects.filter(name="periods.csv", event=event).exists()
    assert "periods.csv" in analyst.get(to("imports")).text
    assert confirm(analyst, preview).status_code == 400


def test_every_error_has_its_line(billed, analyst):
    response = upload(
        analyst, bad="account,first_day,last_day\n007,soon,2025-05-01\n007,2025-06-01,x"
    )
    assert [problem.line for problem in response.context["answers"].problems] == [2, 3]
    assert "Import</button>" not in response.text


def test_questions_are_answered_without_uploading_again(billed, analyst):
    response = upload(analyst, export=UNNAMED)
    answers, asked = {"meter": "M1", "unit": "kW", "stamps": "start"}, {}
    while fields := response.context["answers"].asked():
        assert "--" not in "".join(p.cause for p in response.context["answers"].problems)
        assert not asked.keys() & {field.name for field in fields}
        asked |= {field.name: answers[field.name] for field in fields}
        response = analyst.get(response.wsgi_request.path, asked)
    assert {"meter", "unit"} <= asked.keys()
    assert [(series["count"], series["kwh"]) for series in response.context["series"]] == [
        (24, "48")
    ]
    assert response.context["chart"].curves[0].values == ["2.000"] * 24
    confirm(analyst, response)
    assert ReadingMonth.objects.get().meter_id == "M1"


def test_unknown_meters_can_be_set_aside(billed, analyst):
    response = upload(
        analyst, a=readings_csv("M1", "2025-04-01"), b=readings_csv("X", "2025-04-01")
    )
    assert [field.name for field in response.context["answers"].asked()] == ["skip_unknown"]
    response = analyst.get(response.wsgi_request.path, {"skip_unknown": "on"})
    assert response.context["set_aside"] == [("X", 96)]
    confirm(analyst, response)
    assert last_event().detail["set_aside"] == {"X": 96}


def test_an_import_that_no_longer_matches_its_preview_waits(billed, analyst):
    preview = upload(analyst, periods=CORRECTION)
    billed.load(periods=CORRECTION.replace("80000", "1"))
    again = confirm(analyst, preview)
    assert "changed after your preview" in again.text
    assert BillingPeriod.objects.get().kwh == "1"
    billed.load(holidays="holiday\n2025-07-04")
    assert confirm(analyst, again).status_code == 302


def test_pending_uploads_are_their_uploaders_alone_and_expire(billed, analyst, client_as):
    preview = upload(analyst, periods=CORRECTION)
    assert client_as("admin").get(preview.wsgi_request.path).status_code == 400
    assert client_as("viewer").post(to("upload"), {"files": files(a=CORRECTION)}).status_code == 403
    pending = preview.context["pending"]
    os.utime(pending.files[0][0].parent, (0, 0))
    upload(analyst, periods=CORRECTION)
    assert pending_uploads.find("analyst", pending.token) is None


def test_bad_files_and_answers_are_refused_in_words(billed, analyst):
    assert analyst.post(to("upload"), {}).context["form"].errors
    for text in ("", "\0\1\2", "PK\3\4"):
        assert upload(analyst, odd=text).context["answers"].problems
    path = upload(analyst, export=UNNAMED).wsgi_request.path
    for query in ({"unit": "stone"}, {"timezone": "../x"}, {"minutes": "-1"}):
        assert analyst.get(path, query).context["answers"].problems


def test_a_template_and_an_export_can_be_uploaded(billed, analyst):
    header = analyst.get(to("template", "holidays")).getvalue().decode()
    assert last_event().action == "export.template"
    periods = analyst.get(to("table", "periods", export="csv")).getvalue().decode()
    counts = upload(analyst, a=header + "2025-07-04,\n", b=periods).context["counts"]
    assert dict(counts) == {"holidays": [1, 0, 0, 0], "periods": [0, 0, 1, 0]}


def test_the_meter_that_an_upload_started_from_is_offered_and_not_assumed(billed, analyst):
    text = "start,minutes,kwh\n2025-04-01T00:00-04:00,60,2"
    response = analyst.post(to("upload", meter="M1"), {"files": files(a=text)}, follow=True)
    assert [(field.name, field.value()) for field in response.context["answers"].asked()] == [
        ("meter", "M1")
    ]


@pytest.fixture
def two_meters(billed):
    billed.load(meters="meter,account,role\nA,007,load\nB,007,load")
    return billed


def test_an_upload_from_one_meter_does_not_go_to_a_remembered_one(two_meters, analyst):
    import_texts(two_meters, DOWNLOAD, meter="A")
    later = DOWNLOAD.replace("-01 ", "-02 ")
    response = analyst.post(to("upload", meter="B"), {"files": files(a=later)}, follow=True)
    assert "last file went to meter A, but you came from meter B" in response.text
    assert [(field.name, field.value()) for field in response.context["answers"].asked()] == [
        ("meter", "B")
    ]
    confirm(analyst, analyst.get(response.wsgi_request.get_full_path() + "&meter=B"))
    assert kwh_of("A") == kwh_of("B") == [5, 6]


def test_an_upload_from_one_meter_says_that_its_file_names_another(two_meters, analyst):
    sent = {"files": files(a=readings_csv("A", "2025-04-01"))}
    response = analyst.post(to("upload", meter="B"), sent, follow=True)
    assert "You came from meter B, but these readings go to meter A." in response.text


def test_remembered_answers_are_shown_and_must_be_confirmed(two_meters, analyst):
    import_texts(two_meters, DOWNLOAD, meter="A")
    preview = upload(analyst, later=DOWNLOAD.replace("-01 ", "-02 "))
    assert preview.context["recalled"] == [("Meter", "A", ["later.csv"])]
    assert "Confirm the remembered answers" in confirm(analyst, preview).text
    assert len(kwh_of("A")) == 2
    confirm(analyst, preview, confirmed="on")
    assert len(kwh_of("A")) == 4


def test_an_unknown_meter_can_be_chosen_or_added(two_meters, analyst):
    response = upload(analyst, a=readings_csv("X", "2025-03-01"), b=readings_csv("A", "2025-03-02"))
    assert "Add meter X" in response.text
    assert 'name="meter:X"' in response.text
    path = response.wsgi_request.path
    assert "Y is not a known meter" in analyst.get(path, {"meter:X": "Y"}).text
    confirm(analyst, analyst.get(path, {"meter:X": "B"}))
    assert len(kwh_of("A")) == len(kwh_of("B")) == 96


def test_an_edit_is_kept_until_the_page_is_told_otherwise(two_meters, analyst):
    original = readings_csv("A", "2025-03-01", minutes=60)
    two_meters.load(r=original)
    edit_readings(
        ANALYST, "A", Intervals.of(start_of("2025-03-01"), 3600, 7 * 10**6), reason="Test"
    )
    kept = upload(analyst, a=original)
    assert "keeps 1 edited reading" in kept.text
    assert "Import</button>" not in kept.text
    forced = analyst.get(kept.wsgi_request.path, {"over_edits": "on"})
    assert "replaces 1 edited reading: 2025-03-01 00:00 EST, 7 to 1" in forced.text
    confirm(analyst, forced)
    assert kwh_of("A") == [1] * 24
    assert "7 to 1" in analyst.get(f"/log/{last_event().seq}/").text


def test_a_take_back_is_previewed_and_both_events_link_each_other(two_meters, analyst):
    first, second = (
        two_meters.load(r=readings_csv("A", "2025-03-03", kwh=kwh)).event.seq for kwh in (1, 2)
    )
    assert f'href="/log/{second}/undo/"' in analyst.get(f"/log/{first}/undo/").text
    preview = analyst.get(f"/log/{second}/undo/")
    [shown] = preview.context["reversals"]
    assert (shown.restored, shown.kwh_now, shown.kwh_after) == (96, "192", "96")
    assert (confirm(analyst, preview).status_code, kwh_of("A")) == (302, [1] * 96)
    undone = last_event().seq
    assert f'undone by <a href="/log/{undone}/">' in analyst.get(f"/log/{second}/").text
    assert f'undoes <a href="/log/{second}/">' in analyst.get(f"/log/{undone}/").text
    assert f"By event {undone}" in analyst.get(to("imports")).text
