import csv
import io
from datetime import time

import pytest
from django.core.management import call_command

from audit import users
from audit.actors import SYSTEM
from imports.nyiso.fetching import Fetched
from leafkit.errors import Forbidden
from leafledger.background import schedule
from leafledger.celery import app
from leafledger.daily import reports, steps, work
from tests.daily.kit import day, open_accounts, periods, periods_of, table
from tests.support import REVIEWER


@pytest.fixture
def desk(site, at):
    at("2025-07-11 06:00")
    calendar = table("cycle,last_day,bill_day", "01,2025-07-10,2025-07-14", "01,2025-08-11,")
    open_accounts(site, {"A": "01"}, cycles=calendar, periods=periods("A,05-11,06-10,3100"))
    return site


def test_a_failed_step_stops_no_other_and_the_exit_is_1(desk, monkeypatch, capsys, client, at):
    call_command("daily")
    assert client.get("/healthz").json()["daily_last_succeeded_at"].startswith("2025-07-11T10:00")
    at("2025-08-12 06:00")
    monkeypatch.setitem(steps.STEPS, "estimates", lambda day: 1 / 0)
    capsys.readouterr()
    with pytest.raises(SystemExit, match="1"):
        call_command("daily", "--format=csv")
    printed = capsys.readouterr()
    outcomes = {row["step"]: row["outcome"] for row in csv.DictReader(io.StringIO(printed.out))}
    assert (outcomes["estimates"], outcomes["run"]) == ("failed", "done")
    assert "The work of 2025-08-12: failed (estimates)." in printed.err
    assert len(desk.results()) == 3
    health = client.get("/healthz").json()
    assert (health["status"], health["daily_last_succeeded_at"][:10]) == ("ok", "2025-07-11")


def test_a_reviewer_may_not_do_it(desk):
    with pytest.raises(Forbidden):
        day(REVIEWER)
    assert reports.latest() is None


def test_home_is_the_close_until_there_is_a_calendar(site, client_as):
    site.load(accounts="account,customer,utility,service_class,cycle\nA,Made up,chge,SC 3,01")
    page = client_as("viewer")
    assert "Cycles due" not in page.get("/").text
    site.load(cycles="cycle,last_day\n01,2025-07-10")
    assert "Cycles due" in page.get("/").text
    assert "Close of June 2025" in page.get("/?month=2025-06").text


def test_by_page(desk, client_as, django_capture_on_commit_callbacks):
    page = client_as("analyst")
    [(read, _)] = page.get("/").context["reads"]
    assert (read.accounts, read.without_period) == (1, 1)
    with django_capture_on_commit_callbacks(execute=True):
        page.post("/today/work/", {"next": "/"})
        assert "under way" in page.get("/").text
        assert page.get(f"/today/work/{reports.latest().id}/").status_code == 200
    assert page.get(f"/today/work/{reports.latest().id}/").status_code == 204
    shown = page.get("/")
    [(read, tally)] = shown.context["reads"]
    assert (read.without_period, tally.blocked) == (0, 1)
    assert [row.item.kind for row in shown.context["items"]] == ["blocked"]
    reviewers = client_as("reviewer").get("/").context["items"]
    assert [reviewer.item.kind for reviewer in reviewers] == ["waiting", "cancelled-revision"]
    assert "last succeeded at Jul 11, 2025, 06:00" in shown.text
    assert "1 added." in page.get("/today/reports/").text


def test_by_api_where_a_repeated_message_does_nothing(
    desk, client_as, django_capture_on_commit_callbacks
):
    client = client_as("analyst")
    api = {"headers": {"Authorization": f"Bearer {users.add_token(SYSTEM, 'analyst')}"}}
    with django_capture_on_commit_callbacks(execute=True):
        started = client.post("/api/v1/daily/", {}, content_type="application/json", **api)
    assert (started.status_code, started.json()["phase"]) == (202, "running")
    schedule.finish_day.delay(started.json()["id"])
    report = client.get(started["Location"], **api).json()
    assert (report["outcome"], report["requested_by"]) == ("done", "analyst")
    assert {"name": "periods", "outcome": "done", "text": "1 added."} in report["steps"]
    assert client.get("/api/v1/daily/", **api).json()["results"] == [report]
    assert periods_of("A")[-1] == "06-11 07-10"


def test_messages_that_an_earlier_release_queued_find_their_tasks():
    app.loader.import_default_modules()
    names = ("billing.tasks.advance_run", "billing.tasks.compute_batch")
    names += ("leafledger.daily.tasks.finish_day", "leafledger.daily.tasks.work_if_due")
    assert set(names) <= set(app.tasks)


def fired(at, set_for, *moments):
    """The moments at which the schedule did the work."""
    return [
        moment
        for moment in moments
        if at(moment) or schedule.work_if_due(time.fromisoformat(set_for))
    ]


def test_the_schedule_works_once_a_day_and_once_for_all_that_it_missed(site, at):
    moments = ["07-01 05:29", "07-01 05:30", "07-01 05:31", "07-02 00:00", "07-02 05:30"]
    moments += ["07-06 04:00", "07-06 04:01", "07-06 09:00", "07-06 23:59"]
    assert fired(at, "05:30", *(f"2025-{moment}" for moment in moments)) == [
        "2025-07-01 05:30",
        "2025-07-02 05:30",
        "2025-07-06 04:00",
        "2025-07-06 09:00",
    ]


def test_a_time_that_the_clocks_repeat_or_skip_comes_once(site, at):
    spring = ["2025-03-09 01:59-05:00", "2025-03-09 03:30-04:00", "2025-03-09 04:30-04:00"]
    assert fired(at, "02:30", *spring) == spring[1:2]
    fired(at, "01:30", "2025-11-01 01:30")
    autumn = ["2025-11-02 01:30-04:00", "2025-11-02 01:10-05:00", "2025-11-02 01:30-05:00"]
    assert fired(at, "01:30", *autumn) == autumn[:1]


def test_work_that_died_is_done_again_but_not_while_it_may_be_running(site, at, monkeypatch):
    with monkeypatch.context() as killed:
        killed.setattr(work, "finish", lambda started: None)
        fired(at, "05:30", "2025-07-01 05:30")
    moments = ["2025-07-01 07:29", "2025-07-01 07:31", "2025-07-01 12:00"]
    assert fired(at, "05:30", *moments) == moments[1:2]


def test_work_by_hand_does_not_take_the_schedules_turn(site, at):
    at("2025-07-01 05:00")
    day(SYSTEM)
    assert fired(at, "05:30", "2025-07-01 05:30") == ["2025-07-01 05:30"]


def test_an_absent_inbox_and_prices_that_cannot_be_had_fail_their_own_steps(
    desk, settings, tmp_path, monkeypatch
):
    assert day()["prices"].outcome == "skipped"
    settings.NYISO_URL = "any"
    monkeypatch.setattr(steps, "fetch_recent", lambda *_, **__: Fetched(problems=["Cut off."]))
    done = day(inbox=tmp_path / "absent")
    assert [name for name in done if done[name].outcome == "failed"] == ["inbox", "prices"]
    assert "is not a folder" in done["inbox"].text
    assert done["run"].outcome == "done"
