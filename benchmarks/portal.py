"""The portal's lists on SQLite, for a party with 1,000 accounts against one with 100.

Each has a site of its own, with a year approved and sent, and a rebill and a letter for one account
in twenty. A list is timed in a process that serves it, by processor time: as the median of five
requests, and as the first after an input has changed.
"""

import json
import sys
from functools import partial
from pathlib import Path
from statistics import median
from time import process_time

from benchmarks import books
from benchmarks.bench import Bench, Site, require, timed
from benchmarks.loads import write_table

_PARTY = "Made-up Advisers"
_LISTS = {
    f"{door} {name}": f"{root}{name}/"
    for door, root in (("page", "/portal/"), ("API", "/api/v1/portal/"))
    for name in ("results", "rebills", "savings", "letters", "accounts")
} | {"page results": "/portal/"}


def _write(count: int, folder: Path) -> None:
    books.write_year(folder, 1, count - 1)
    access = ((_PARTY, books.account_number(place), "2025-01-01") for place in range(count))
    write_table(folder / "parties.csv", "party,sees_account,first_day", access)


def _build(count: int, home: Path) -> None:
    site, last = Site(home), books.PERIODS[-1]
    site.import_book(partial(_write, count))
    corrected = (
        (books.account_number(place), last.first_day, last.last_day, 60_000, 400)
        for place in range(1, count, 20)
    )
    write_table(home / "corrected.csv", "account,first_day,last_day,kwh,max_kw", corrected)
    timed([sys.executable, "-m", __name__, "bill"], site.env)


def _bill() -> None:
    """In one process, since starting each command would take longer than its work."""
    from django.conf import settings
    from django.core.management import call_command

    from audit.models import Event

    home = Path(settings.HOME)
    approve = ("review", "approve", "--all", "--user=reviewer", "--reason=Made up")
    call_command("user", "add", "reviewer", "--role=reviewer")
    call_command("user", "add", "adviser", "--role=party", f"--party={_PARTY}")
    call_command("run")
    call_command(*approve)
    call_command("export", f"--output={home}")
    call_command("import", str(home / "corrected.csv"), "--reason=Made up")
    correction = Event.objects.filter(versions__isnull=False).latest("seq").seq
    call_command("run")
    call_command(*approve, "--beyond-limit")
    call_command("export", f"--output={home}")
    call_command("letterhead", "--name=Made-up Power", "--address=1 Made-up Road")
    call_command("letter", f"--correction={correction}", f"--output={home}")


def _request() -> None:
    from django.test import Client

    from audit import users
    from audit.actors import SYSTEM
    from audit.models import User
    from billing.review import holds
    from leafledger.cli.main import collect_garbage_seldom

    # As `serve` does. Otherwise a full collection lands on one request or another.
    collect_garbage_seldom()
    token = users.add_token(SYSTEM, "adviser")
    client = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})
    client.force_login(User.objects.get(username="adviser"))

    def milliseconds(path: str) -> float:
        began = process_time()
        answer = client.get(path)
        spent = process_time() - began
        require(b"Made-up Works" in answer.content, f"{path} lists something")
        return spent * 1000

    found = {}
    for place, (name, path) in enumerate(_LISTS.items()):
        usual = median(milliseconds(path) for _ in range(5))
        holds.hold(SYSTEM, books.account_number(place), reason="Made up")
        found[name] = (usual, milliseconds(path))
    print(json.dumps(found))


def _times(bench: Bench, count: int) -> dict[str, list[float]]:
    site = Site(bench.built(f"portal-{count}", partial(_build, count))).copy()
    # As the server does once a site is at rest.
    timed([sys.executable, "-m", "leafledger.background.summing"], site.env)
    env = site.env | {"LEAFLEDGER_API_RATE": "1000000/minute", "LEAFLEDGER_LOG_LEVEL": "error"}
    output = timed([sys.executable, "-m", __name__, "request"], env).output
    return json.loads(output.splitlines()[0])


def measure(bench: Bench) -> None:
    count = bench.size(1000, quick=100)
    few, many = _times(bench, count // 10), _times(bench, count)
    for name in _LISTS:
        for when, small, large in zip(("", ", after a change"), few[name], many[name], strict=True):
            figure = f"{large:.0f} ms against {small:.0f} ms, {large / small:.1f} times"
            bench.judge(f"{name}{when}", figure, "10 times", large <= 10 * small)


if __name__ == "__main__":
    import django

    django.setup()
    {"bill": _bill, "request": _request}[sys.argv[1]]()
