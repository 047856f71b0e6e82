from datetime import timedelta

import pytest
from django.db.models import F

from billing.models import Run
from leafledger.api.inputs import uploads
from leafledger.background import run_queue
from leafledger.models import KeyedRequest
from tests.api.client import faulty
from tests.support import RECHARGE

KEY = {"Idempotency_Key": "march"}
FILE = {"accounts.csv": RECHARGE["accounts"]}


def upload(api, files=FILE, status=200):
    return api.upload("uploads/", files, status, {"Idempotency-Key": "march"})


def age(**time):
    KeyedRequest.objects.update(received_at=F("received_at") - timedelta(**time))


def test_a_repeat_gets_the_first_answer(api):
    row = {"holiday": "2025-07-04", "name": "Independence Day"}
    first = api.write("post", "holidays/", row, 201, **KEY)
    again = api.write("post", "holidays/", dict(reversed(row.items())), 201, **KEY)
    assert again.body == first.body
    assert (again["Location"], again["ETag"]) == (first["Location"], first["ETag"])
    assert (first.get("Idempotent-Replayed"), again["Idempotent-Replayed"]) == (None, "true")


def test_a_key_is_refused_with_another_body_or_route(api):
    api.post("runs/", {"reason": "a"}, 202, **KEY)
    assert faulty(api.post("runs/", {"reason": "b"}, 422, **KEY)) == ["Idempotency-Key"]
    api.post("bill-files/", {"reason": "a"}, 422, **KEY)
    assert Run.objects.count() == 1


def test_a_key_is_its_users_and_outlives_a_token(api_as):
    ids = [
        api_as(role).post("runs/", status=202, **KEY)["id"]
        for role in ("analyst", "admin", "analyst")
    ]
    assert ids[0] == ids[2] != ids[1]
    api_as("analyst", read_only=True).post("runs/", status=403, **KEY)


def test_an_empty_answer_is_repeated_too(api, recharge):
    api.write("post", "bill-files/", status=204, **KEY)
    recharge.approve_all()
    api.write("post", "bill-files/", status=204, **KEY)
    assert api.get("bill-files/")["unsent"] == 1


def test_uploads_are_compared_by_content(api):
    first = upload(api)
    assert first["event"]
    assert upload(api) == first
    upload(api, {"accounts.csv": RECHARGE["accounts"].replace("Mill", "Mall")}, 422)


def test_a_refused_request_leaves_its_key_free(api):
    api.post(
        "periods/",
        {"account": "007", "first_day": "2025-03-01", "last_day": "2025-03-31"},
        422,
        **KEY,
    )
    upload(api, {"periods.csv": RECHARGE["periods"]}, 422)
    assert upload(api)["event"]


def test_work_and_key_are_stored_together_or_not_at_all(api, monkeypatch):
    def start_then_fail(actor, reason):
        run_queue.runs.start(actor)
        raise RuntimeError

    monkeypatch.setattr(run_queue, "request_run", start_then_fail)
    failed = api.client.post(
        "/api/v1/runs/", {}, "application/json", headers={"Idempotency-Key": "k"}
    )
    assert (failed.status_code, Run.objects.count(), KeyedRequest.objects.count()) == (500, 0, 0)


def test_a_duplicate_of_an_upload_in_progress_is_told_to_wait(api, monkeypatch):
    importing, answers = uploads.import_files, []

    def meanwhile(*args, **options):
        answers.append(upload(api, status=409)["type"])
        return importing(*args, **options)

    monkeypatch.setattr(uploads, "import_files", meanwhile)
    upload(api)
    assert answers == ["urn:leafledger:problem:in-progress"]


def test_the_key_of_an_upload_that_was_cut_off_comes_free(api):
    upload(api)
    KeyedRequest.objects.update(answer_json="")
    upload(api, status=409)
    age(hours=1)
    assert upload(api)["event"] is None


def test_keys_are_kept_for_thirty_days(api):
    first = api.post("runs/", status=202, **KEY)
    age(days=29)
    assert api.post("runs/", status=202, **KEY) == first
    age(days=1)
    assert api.post("runs/", status=202, **KEY)["id"] != first["id"]


@pytest.mark.parametrize("key", ["", "a b", "é", "k" * 256])
def test_a_malformed_key_is_refused(api, key):
    assert faulty(api.post("runs/", status=400, Idempotency_Key=key)) == ["Idempotency-Key"]
