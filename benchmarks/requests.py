"""Pages and API requests against `leafledger serve`, on SQLite with 250,000 results stored.

The first eleven months are approved and sent, and the last waits for review. Requests go one at a
time, each for a random account, month, result or place in the feed, and are timed to their last
byte. Each page that sums up the site is timed as the first request to a new server, and then as the
first after an import, a run and a review. The summaries are stored once beforehand, as a server
does when the record comes to rest, and that is timed too.
"""

import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from time import perf_counter
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import numpy as np

from benchmarks import books
from benchmarks.bench import Bench, Site, require, timed
from benchmarks.loads import SEED, write_table
from tests.servers import free_port

PASSWORD = "made-up-password"
_APPROVED = books.YEAR.months()[-2]
_SUMMING = {
    "Today": "/today/",
    "review queue": "/review/",
    "close": "/close/",
    "allocations": "/allocations/",
    "NYPA report": f"/settlement/?month={_APPROVED}",
    "savings": f"/savings/?year={books.YEAR.first_day.year}",
    "lines by revision": "/leaves/totals/",
    "the list": "/todo/",
    "balances": f"/settlement/balances/?month={_APPROVED}",
    "capacity round": "/capacity/",
    "customers": "/accounts/customers/",
    "a customer": "/accounts/customers/view/?customer=Made-up+Works+50",
    "results": "/results/",
    "line catalogue": "/lines/",
    "NYPA report, long unissued": f"/settlement/?month={books.YEAR.months()[2]}",
}
_TIMED_AFTER_CHANGES = list(_SUMMING)[:7]


def _build(home: Path, hourly: int, unmetered: int) -> None:
    site = Site(home)
    site.import_book(lambda folder: books.write_year(folder, hourly, unmetered))
    site("run")
    for role in ("reviewer", "analyst"):
        add = site.command("user", "add", role, "--role", role, "--password-stdin")
        subprocess.run(add, env=site.env, input=PASSWORD.encode(), check=True, capture_output=True)
    for month in books.YEAR.months()[:-1]:
        site("review", "approve", "--month", month, "--user", "reviewer", "--reason", "Made up")
    site("export")


def _paths(accounts: int, results: int, reviews: int) -> dict[str, Callable[[Random], str]]:
    def account(dice: Random) -> str:
        return books.account_number(dice.randrange(accounts))

    def month(dice: Random) -> str:
        return dice.choice(books.YEAR.months())

    lists: dict[str, Callable[[Random], str]] = {
        "list": lambda dice: "results/",
        "list of an account": lambda dice: f"results/?account={account(dice)}",
        "list of a rule and month": lambda dice: f"results/?rule=recharge-ny&month={month(dice)}",
        "list of a state": lambda dice: f"results/?state={dice.choice(['approved', 'pending'])}",
        "result": lambda dice: f"results/{dice.randint(1, results)}/",
    }

    def under(root: str, path: Callable[[Random], str]) -> Callable[[Random], str]:
        return lambda dice: root + path(dice)

    return {
        **{f"API {name}": under("/api/v1/", path) for name, path in lists.items()},
        "API feed": lambda dice: f"/api/v1/feed/?after={dice.randrange(reviews)}",
        **{f"page, {name}": under("/", path) for name, path in lists.items()},
        "page, review queue": lambda dice: "/review/",
        "page, close": lambda dice: "/",
    }


class _Client:
    def __init__(self, address: str, token: str, user: str) -> None:
        self.address = address
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self.opener.addheaders = [("Authorization", f"Bearer {token}")]
        with self.opener.open(f"{address}/login/") as page:
            [secret, *_] = re.findall('csrfmiddlewaretoken" value="(.+?)"', page.read().decode())
        form = {"username": user, "password": PASSWORD, "csrfmiddlewaretoken": secret}
        # Home would sum up the site, so the login leads to a page that does not.
        self.opener.open(f"{address}/login/?next=/password/", urlencode(form).encode()).close()

    def milliseconds(self, path: str) -> float:
        began = perf_counter()
        with self.opener.open(self.address + path) as response:
            response.read()
        require("/login/" not in response.url, "the client is logged in")
        return (perf_counter() - began) * 1000


@contextmanager
def _serving(site: Site, token: str, user: str = "reviewer") -> Iterator[_Client]:
    env = site.env | {"LEAFLEDGER_API_RATE": "1000000/minute", "LEAFLEDGER_LOG_LEVEL": "error"}
    command = site.command("serve", "--port", port := free_port())
    with subprocess.Popen(command, env=env, stderr=subprocess.PIPE, text=True) as server:
        try:
            said = server.stderr.readline() if server.stderr else ""
            require("Serving" in said, f"the server started: {said}")
            yield _Client(f"http://127.0.0.1:{port}", token, user)
        finally:
            server.kill()


def _after_changes(bench: Bench, site: Site, client: _Client, hourly: int) -> None:
    """Each page gets changes of its own, so that no other page has done its work for it."""
    path, last = bench.folder / "correction.csv", books.PERIODS[-1]
    for place, name in enumerate(_TIMED_AFTER_CHANGES, hourly):
        account = books.account_number(place)
        period = (account, last.first_day, last.last_day, 50_000, 400)
        write_table(path, "account,first_day,last_day,kwh,max_kw", [period])
        approve = ("review", "approve", "--account", account, "--month", last.months()[0])
        times = []
        for change in (("import", path), ("run",), (*approve, "--user", "reviewer")):
            site(*change, "--reason", "Made up")
            times.append(client.milliseconds(_SUMMING[name]))
        figures = ", ".join(f"{time:.0f}" for time in times)
        label = f"{name}, after an import, a run, a review"
        bench.judge(label, f"{figures} ms", "under 1 s", max(times) < 1000)


def measure(bench: Bench) -> None:
    hourly, unmetered = bench.size(500, quick=5), bench.size(20_334, quick=95)
    accounts = hourly + unmetered
    site = Site(bench.built(f"results-{accounts}", lambda home: _build(home, hourly, unmetered)))
    site = site.copy()
    token = site("token", "add", "reviewer").output.split()[0]
    [[results]] = site.query("SELECT count(*) FROM billing_result")
    [[reviews]] = site.query("SELECT count(*) FROM billing_review")
    require((results, reviews) == (accounts * 12, accounts * 11), "eleven months are approved")
    bench.show("results stored", f"{results:,}")
    storing = timed([sys.executable, "-m", "leafledger.background.summing"], site.env)
    bench.show("storing all the summaries, once", storing)
    for name in _SUMMING:
        # Whoever may issue a report gets its fingerprint too.
        with _serving(site, token, "analyst" if "NYPA" in name else "reviewer") as client:
            time = client.milliseconds(_SUMMING[name])
        bench.judge(f"{name}, first in a new process", f"{time:.0f} ms", "under 1 s", time < 1000)
    with _serving(site, token) as client:
        dice = Random(SEED)
        # A cursor exists only once the feed has given it out.
        for after in range(0, reviews, 1000):
            client.milliseconds(f"/api/v1/feed/?after={after}&limit=1000")
        for label, path in _paths(accounts, results, reviews).items():
            times = [client.milliseconds(path(dice)) for _ in range(bench.size(60, quick=3))]
            middle, slow = np.percentile(times, [50, 95])
            figure = f"median {middle:.0f} ms, 95% under {slow:.0f} ms"
            bench.judge(label, figure, "95% under 200 ms", slow < 200)
        _after_changes(bench, site, client, hourly)
