"""Two servers and the commands, at work on one site at once."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from threading import Barrier, Event

import pytest

from tests import launcher, servers
from tests.api.real import add_tokens, served
from tests.billing.followers import FeedFollower, FileAdder, figures_of, not_zero
from tests.support import Installation

pytestmark = pytest.mark.slow
ACCOUNTS = [f"{number:03}" for number in range(12)]
ROUNDS = 3


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def site(request, tmp_path_factory):
    """The installation, and the clients of each of its two servers."""
    with ExitStack() as stack:
        url = ""
        if request.param == "postgresql":
            if lacking := servers.missing():
                pytest.skip(f"needs {lacking}")
            url = stack.enter_context(servers.Postgres()).new_database()
        installation = Installation(tmp_path_factory.mktemp("home"), DATABASE_URL=url)
        tokens = add_tokens(installation)
        yield installation, [stack.enter_context(served(installation, tokens)) for _ in range(2)]


def at_once(site, send, count=6):
    """Sends from several threads, half of them to each server."""
    barrier = Barrier(count)

    def one(place):
        barrier.wait()
        return send(site[1][place % 2]["analyst"], place)

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(one, range(count)))


def test_duplicates_sent_at_once_are_done_once(site):
    key, body = {"Idempotency-Key": "once"}, {"reason": "Duplicates"}
    answers = at_once(site, lambda api, place: api.send("POST", "runs/", body, key))
    assert {(answer.status_code, answer.json()["id"]) for answer in answers} == {
        (202, answers[0].json()["id"])
    }
    assert sum("Idempotent-Replayed" not in answer.headers for answer in answers) == 1
    runs = site[1][0]["viewer"]("GET", "runs/?limit=1000")["results"]
    assert [run["reason"] for run in runs].count("Duplicates") == 1


def test_one_of_several_updates_with_one_etag_wins(site):
    row = site[1][0]["analyst"]("POST", "holidays/", {"holiday": "2025-07-04"})
    path, condition = "holidays/row/?holiday=2025-07-04", {"If-Match": row["etag"]}
    answers = at_once(
        site, lambda api, place: api.send("PATCH", path, {"name": f"By {place}"}, condition)
    )
    statuses = [answer.status_code for answer in answers]
    assert sorted(statuses) == [200, 412, 412, 412, 412, 412]
    assert site[1][1]["viewer"]("GET", path)["name"] == f"By {statuses.index(200)}"


def period(account, month, **cells):
    days = {"first_day": f"2025-0{month}-01", "last_day": f"2025-0{month}-28"}
    return {"account": account, **days, "kwh": "72000", "max_kw": "400"} | cells


def book():
    since = {"first_day": "2025-01-01"}
    details = {"customer": "Made-up Mill", "utility": "chge", "service_class": "SC 3"}
    power = {"program": "recharge-ny", "kw": "100"}
    return {
        "accounts": [{"account": number} | details for number in ACCOUNTS],
        "enrollments": [{"account": number, "rule": "recharge-ny"} | since for number in ACCOUNTS],
        "allocations": [{"allocation": n, "account": n} | since | power for n in ACCOUNTS],
        "periods": [period(number, month) for number in ACCOUNTS for month in (1, 2, 3)],
    }


def approve_waiting(reviewer):
    waiting = reviewer("GET", "results/?state=pending&with_voids=true&limit=1000")["results"]
    # A few at a time, so that the two reviewers' transactions interleave.
    for start in range(0, len(waiting), 4):
        ids = [result["id"] for result in waiting[start : start + 4]]
        terms = {"decision": "approved", "beyond_limit": True, "comment": "Made up"}
        answer = reviewer.send("POST", "reviews/", {"results": ids, **terms})
        assert answer.status_code in (200, 422), answer.text


def correct(clients, accounts, seed):
    """Rebills and voids, and in each round a correction that changes no figure."""
    chance, analyst = random.Random(seed), clients["analyst"]
    for turn in range(ROUNDS):
        rows = [period(number, 1, kwh=str(chance.randrange(90_000))) for number in accounts]
        rows += [period(number, 2, withdrawn=chance.random() < 0.5) for number in accounts]
        rows += [period(number, 3, kwh=f"72000.0000{turn}") for number in accounts]
        analyst("POST", "changes/", {"periods": rows})
        analyst.run()
        approve_waiting(clients["reviewer"])


def test_followers_end_with_exactly_the_figures_of_record(site):
    installation, (one, other) = site
    follower, adder, done = FeedFollower(), FileAdder(), Event()
    one["analyst"]("POST", "changes/", book())
    one["analyst"].run()
    approve_waiting(one["reviewer"])

    def follow():
        while True:
            follower.take(page := other["viewer"]("GET", f"feed/?after={follower.cursor}&limit=7"))
            if not page["next"]:
                return

    def add_up():
        for batch in one["viewer"]("GET", f"bill-files/?after={adder.batch}&limit=1000")["results"]:
            adder.take(one["analyst"].send("GET", f"bill-files/{batch['batch']}/file/").content)

    def issue(clients):
        answer = clients["analyst"].send("POST", "bill-files/", {})
        assert answer.status_code in (201, 204) or "undelivered" in answer.text

    def export():
        done = launcher.run(installation.command("export"), installation.env)
        assert done.returncode == 0 or "undelivered" in done.stderr

    def until_done(step):
        while not done.wait(0.05):
            step()

    follow()
    steps = [
        follow,
        add_up,
        lambda: issue(one),
        lambda: issue(other),
        lambda: approve_waiting(other["admin"]),
    ]
    with ThreadPoolExecutor(len(steps) + 4) as pool:
        watching = [pool.submit(until_done, step) for step in steps]
        working = [
            pool.submit(correct, one, ACCOUNTS[::2], 1),
            pool.submit(correct, other, ACCOUNTS[1::2], 2),
            pool.submit(installation, "run"),
            pool.submit(export),
        ]
        try:
            for work in working:
                work.result()
        finally:
            done.set()
        for work in watching:
            work.result()
    add_up()
    one["analyst"]("POST", "bill-files/", {})
    follow()
    add_up()

    of_record = one["viewer"]("GET", "results/?of_record=true&limit=1000")["results"]
    assert of_record == one["viewer"]("GET", "results/?limit=1000")["results"]
    follower.assert_holds(of_record)
    assert not_zero(adder.sums) == figures_of(of_record)
    assert follower.kinds.keys() == {"bill", "rebill", "reversal", "kept"}
    assert adder.batch > ROUNDS
    assert one["viewer"]("GET", "verification/")["faults"] == []
