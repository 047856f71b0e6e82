"""Long work as tasks. No message is delivered here, so each test is its own worker."""

import io
import zipfile
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from audit import breaks, ledger, users
from audit.actors import SYSTEM
from audit.models import Event
from billing.evidence.verification import verify
from billing.handoff.letters import Wanted, issuing
from billing.models import Letter
from billing.review.holds import hold
from leafkit.errors import Forbidden, Refused
from leafledger.background.watchdog import TaskWatchdog
from leafledger.backups.writing import back_up
from leafledger.models import Task, TaskPiece
from leafledger.tasks import asking, comparisons, letter_runs, packs, storage, working
from leafledger.tasks.work import Job, Stopped
from leafledger.web.evidence import pack as pack_page
from leafledger.web.tariffs import revision_reports
from leafledger.web.whatif import whatif
from tests.support import ANALYST, RECHARGE
from tests.web.reading import downloaded, last_event, rows, shown, words

NUMBERS = ("007", "008", "009")
HALVED = "/what-if/?try=allocation&go=1&allocation=R007&kw=50&opened=%7B%22kw%22:%22%22%7D"
PERIODS = {"export": "csv", "of": "what-if"}


def for_each(table):
    header, row = RECHARGE[table].split("\n")
    own = (
        row.replace("007", n).replace("R1", f"R{n}").replace("Mill", f"Mill {n}") for n in NUMBERS
    )
    return "\n".join([header, *own])


@pytest.fixture
def mills(site, client_as):
    """Three customers, each with 100 kW of a 400 kW demand and 72,000 kWh."""
    client_as("analyst")
    site.load(**{table: for_each(table) for table in RECHARGE})
    site.run()
    site.approve_all()
    return site


@pytest.fixture
def correction(mills):
    mills.load(periods=for_each("periods").replace("72000", "80000"))
    number = ledger.head_seq()
    mills.run()
    mills.approve_all()
    return number


def start_letters(correction):
    return asking.start(ANALYST, letter_runs.asked(Wanted(correction=correction), ""))


def start_pack(seed=1):
    return asking.start(ANALYST, packs.asked({}, [], 1, seed))


def worked(task):
    working.work_off()
    return asking.tasks().get(pk=task.pk)


def lapse():
    Task.objects.update(alive_at=timezone.now() - timedelta(hours=1))


def at_letter(monkeypatch, number, act):
    """Once, while that letter is being set in type."""
    render, left = issuing._rendered, [act]

    def rendered(draft, own):
        if own == number and left:
            left.pop()()
        return render(draft, own)

    monkeypatch.setattr(issuing, "_rendered", rendered)


def lose_the_database():
    raise OperationalError


def test_a_large_what_if_waits_for_a_task_and_says_what_it_rests_on(mills, client_as, monkeypatch):
    viewer = client_as("viewer")
    monkeypatch.setattr(whatif, "MOST_AT_ONCE", 0)
    assert "too large to answer at once" in words(viewer.get(HALVED))
    assert not Task.objects.exists()
    address = viewer.post(HALVED).url
    assert viewer.post(HALVED).url == address
    assert "Waiting for its turn" in words(viewer.get(address))
    assert viewer.get(f"{address}progress/").status_code == 200
    working.work_off()
    assert viewer.get(f"{address}progress/").status_code == 204
    page = words(client_as("reviewer").get(address))
    # 50 kW of 400 is an eighth of 72,000 kWh, where 100 kW was a quarter.
    assert "18,000.000 9,000.000" in page
    assert "No input, result or review has changed since" in page
    assert "Nothing matches" in words(viewer.get(address, {"only-account": "008"}))
    assert "18,000.000 9,000.000" in words(viewer.get(address, {"only-account": "007"}))
    assert downloaded(viewer.get(address, PERIODS)) == downloaded(
        viewer.get(f"{HALVED}&export=csv&of=what-if")
    )
    mills.load(periods=for_each("periods").replace("72000", "80000"))
    page = words(viewer.get(address))
    assert "18,000.000 9,000.000" in page
    assert "Inputs, results or reviews have changed since" in page
    assert "What-if: resize an allocation" in rows(viewer.get("/tasks/"))[0]


def test_a_what_if_keeps_to_its_moment_when_a_run_overtakes_it(mills, client_as):
    viewer = client_as("viewer")
    address = viewer.post(HALVED).url
    mills.load(periods=for_each("periods").replace("72000", "80000"))
    mills.run()
    working.work_off()
    assert "18,000.000 9,000.000" in words(viewer.get(address))


def test_a_kept_comparison_is_the_one_that_the_page_gives(mills, client_as, monkeypatch):
    leaf = mills.result(account="007").leaf
    mills.load(
        revisions=f"leaf,revision,parameter,value,effective_date,status\n{leaf},90,,,2030-01-01,draft",
        formulas=f"leaf,revision,rule,line,formula,unit\n{leaf},90,recharge-ny,fee,nypa_kwh/100,$",
    )
    before = mills.result(account="007").revision
    viewer, asked = client_as("viewer"), f"/leaves/compare/?leaf={leaf}&before={before}&after=90"
    monkeypatch.setattr(revision_reports, "MOST_AT_ONCE", 2)
    assert "too large to answer at once" in words(viewer.get(asked))
    address = viewer.post(asked).url
    working.work_off()
    # A cent for each of three accounts' 18,000 kWh.
    assert "540.00" in words(viewer.get(address))
    export = "export=csv&of=comparison+by+account"
    assert downloaded(viewer.get(f"{address}?{export}")) == downloaded(
        viewer.get(f"{asked}&{export}")
    )
    with pytest.raises(Refused, match="Revision 91"):
        comparisons.asked({"leaf": leaf, "before": 90, "after": 91})


def test_a_pack_is_kept_and_each_download_is_logged(mills, client_as, monkeypatch):
    monkeypatch.setattr(pack_page, "MOST_AT_ONCE", 2)
    sent = {"sample": 6, "seed": 1, "since": "2025-03", "as_known_at": "2199-01-01T00:00"}
    address = client_as("viewer").post("/pack/", sent).url
    reviewer = client_as("reviewer")
    assert "does not exist" in words(reviewer.get(f"{address}pack/"), 400)
    working.work_off()
    assert "The pack is ready" in words(reviewer.get(address))
    pack = zipfile.ZipFile(io.BytesIO(reviewer.get(f"{address}pack/").getvalue()))
    assert sum(name.startswith("workbooks/") for name in pack.namelist()) == 3
    assert b"first_day 2025-03-01" in pack.read("README.txt")
    assert (last_event().action, last_event().actor) == ("export.task", "reviewer")
    assert verify().faults == []
    for other in (storage.packing.pack(b"another pack"), b"no frame"):
        TaskPiece.objects.update(data=other)
        assert "gone or has been changed" in words(reviewer.get(f"{address}pack/"), 400)


def test_a_double_click_and_a_repeated_message_issue_each_letter_once(correction, client_as):
    analyst, form = client_as("analyst"), f"/letters/write/?correction={correction}"
    typed = shown(analyst, form) | {"explanation": "Your meter was misread."}
    assert "has changed since you looked" in words(analyst.post(form, typed | {"expect": "old"}))
    address = analyst.post(form, typed).url
    assert analyst.post(form, typed).url == address
    working.work_off_tasks.delay()
    working.work_off_tasks.delay()
    assert "Letters issued: 3." in words(analyst.get(address))
    late = analyst.post(form, typed).url
    working.work_off()
    assert "Letters issued: 0. Letters that were issued before and stand: 3." in words(
        analyst.get(late)
    )
    assert [letter.explanation for letter in Letter.objects.all()] == [typed["explanation"]] * 3


def test_no_letter_follows_a_cancelling(correction, client_as, monkeypatch):
    task, analyst = start_letters(correction), client_as("analyst")
    address = f"/tasks/{task.pk}/"
    assert client_as("reviewer").post(address).status_code == 403
    at_letter(monkeypatch, 2, lambda: analyst.post(address))
    assert (worked(task).phase, Letter.objects.count()) == ("cancelled", 1)
    assert last_event().action == "task.cancelled"
    assert not task.pieces.exists()
    assert "Letters issued: 1. They stand." in words(analyst.get(address))
    again = worked(start_letters(correction))
    assert letter_runs.issued_by(again) == [2, 3]
    assert "had already finished" in words(analyst.post(f"/tasks/{again.pk}/", follow=True))


def test_letters_go_on_after_their_worker_dies(correction, monkeypatch):
    task = start_letters(correction)
    at_letter(monkeypatch, 2, lose_the_database)
    with pytest.raises(OperationalError):
        working.work_off()
    assert (worked(task).phase, Letter.objects.count()) == ("running", 1)
    lapse()
    TaskWatchdog(patience=10).look(0)
    task.refresh_from_db()
    assert (task.phase, letter_runs.issued_by(task)) == ("finished", [1, 2, 3])


def test_a_second_try_issues_nothing_that_the_first_would_not(correction, mills, monkeypatch):
    task = start_letters(correction)
    at_letter(monkeypatch, 2, lose_the_database)
    with pytest.raises(OperationalError):
        working.work_off()
    mills.load(customers="customer,name,address\nMade-up Mill 007,Made-up Mill 007,2 New Way")
    lapse()
    assert "has changed since you looked" in worked(task).why_failed
    assert Letter.objects.count() == 1


def test_a_worker_that_was_taken_for_dead_writes_no_more(correction, monkeypatch):
    task = start_letters(correction)
    at_letter(monkeypatch, 2, lambda: (lapse(), working.work_off()))
    assert (worked(task).phase, Letter.objects.count()) == ("finished", 3)
    assert Event.objects.filter(action="task.finished").count() == 1


def test_work_that_keeps_killing_its_worker_is_given_up(mills):
    task = start_pack()
    for _ in range(working.TRIES):
        assert working.claim()
        assert not working.claim()
        lapse()
    assert "stopped 3 times" in worked(task).why_failed
    assert not TaskPiece.objects.exists()


def test_a_beat_shows_progress_and_learns_of_a_cancelling(mills, client_as):
    start_pack()
    work = Job(working.claim(), ANALYST, {}, io.BytesIO(), 0)
    work.counted(2, 5)
    lapse()
    working.beat(work)
    assert "2 of 5 workbooks made" in words(client_as("viewer").get(f"/tasks/{work.task.pk}/"))
    client_as("admin").post(f"/tasks/{work.task.pk}/")
    working.beat(work)
    with pytest.raises(Stopped):
        work.counted(3, 5)


def test_one_held_account_stops_all_the_letters(correction):
    task = start_letters(correction)
    hold(SYSTEM, "009", reason="Disputed")
    assert "account 009" in worked(task).why_failed
    assert not Letter.objects.exists()


def test_a_role_that_was_taken_away_issues_nothing(correction):
    task = start_letters(correction)
    users.change_user(SYSTEM, "analyst", role="viewer")
    assert "may not issue" in worked(task).why_failed
    with pytest.raises(Forbidden):
        asking.start(users.find_user("analyst").actor("page"), letter_runs.asked(Wanted("007"), ""))
    assert not Letter.objects.exists()


@pytest.mark.parametrize("is_resumed", [False, True])
def test_letters_do_not_outlive_a_break(correction, is_resumed):
    task = start_letters(correction)
    ledger.record(SYSTEM, breaks.FORKED, "It went back", floor=breaks.new_floor())
    with pytest.raises(breaks.Paused):
        start_letters(correction)
    if is_resumed:
        ledger.record(SYSTEM, breaks.RESUMED, "Resumed")
    assert (worked(task).phase, Letter.objects.count()) == ("failed", 0)


def test_no_backup_holds_a_task(mills, tmp_path):
    start_pack()
    back_up(SYSTEM, tmp_path / "site.zip")
    assert not [
        name for name in zipfile.ZipFile(tmp_path / "site.zip").namelist() if "task" in name
    ]


def test_what_is_kept_and_what_waits_are_bounded(mills, client_as, monkeypatch):
    first = worked(start_pack())
    monkeypatch.setattr(storage, "ROOM", first.size * 1.5)
    second = worked(start_pack(2))
    assert {piece.task for piece in TaskPiece.objects.all()} == {second}
    assert "no longer kept" in words(client_as("viewer").get(f"/tasks/{first.pk}/"))
    monkeypatch.setattr(storage, "LARGEST", 1000)
    assert "too much to keep" in worked(start_pack(3)).why_failed
    for seed in range(asking.MOST_RUNNING):
        start_pack(seed)
    with pytest.raises(Refused, match="5 tasks under way"):
        start_pack(99)
