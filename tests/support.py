"""What tests share: made-up inputs, and a site to load them into."""

import atexit
import os
import shutil
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from datetime import date
from functools import cache
from pathlib import Path
from textwrap import dedent

from audit.actors import Actor
from billing.computing import runs
from billing.models import Decision, Result, Standing, State
from billing.queries.results import KnownResults, Selection
from billing.review import accepting, reviews
from billing.worklist import listing
from imports.loading import import_files
from imports.readers import Options, list_files
from leafkit.spans import Span, clock, end_of, start_of
from leafledger.demo.utility import Utility
from leafledger.home import DATABASE
from tests import launcher
from tests.servers import free_port

ROOT = Path(__file__).resolve().parent.parent
PASSWORD = "made-up-password"
ANALYST = Actor("analyst", "analyst")
REVIEWER = Actor("reviewer", "reviewer")
ADMIN = Actor("admin", "admin")
VIEWER = Actor("viewer", "viewer")

# One Recharge account whose March needs no readings: NYPA gets 100/400 of 72,000 kWh.
RECHARGE = {
    "accounts": "account,customer,utility,service_class\n007,Made-up Mill,chge,SC 3",
    "enrollments": "account,rule,first_day\n007,recharge-ny,2025-01-01",
    "allocations": "allocation,first_day,account,program,kw\nR1,2025-01-01,007,recharge-ny,100",
    "periods": "account,first_day,last_day,kwh,max_kw\n007,2025-03-01,2025-03-31,72000,400",
}
# A row of each table that the sample lacks.
TARIFF_CHANGES = {
    "formulas": "leaf,revision,rule,line,formula,unit\nrge-204.6,0,hourly-supply,fee,-levy,$/kWh",
    "codes": "rule,line,code\nhourly-supply,supply_charge,HS1",
    "rates": "rate,first_day,value\nlevy,2025-01-01,0.001",
    "customers": "customer,name\nC-9,Made-up Cannery",
    "awards": "award,first_day,customer,program,awarded_kw\nW9,2025-01-01,C-9,hlf,50",
    "nypa rates": "product,zone,first_day,demand_rate,energy_rate\nhlf,,2025-01-01,5,10",
    "cycles": "cycle,last_day,bill_day\n07,2025-03-31,2025-04-02",
    "factors": "group,effective_date,billed_mpc_factor,mpa_factor,misc_factor\nG,2025-01-10,0.07,,0",
}
PARTY_ACCESS = "party,sees_account,first_day\nMade-up Advisers,000417,2025-01-01"


def days(first, last=None):
    return Span(start_of(first), end_of(last or first))


def readings_csv(meter, first, last=None, kwh=1, minutes=15):
    """`kwh` is a number, or a function of the interval's start on the New York clock."""
    moments = map(clock, range(*days(first, last), minutes * 60))
    value = kwh if callable(kwh) else lambda moment: kwh
    rows = (f"{meter},{moment.isoformat()},{minutes},{value(moment)}" for moment in moments)
    return "\n".join(["meter,start,minutes,kwh", *rows])


def write_tables(folder, **tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(dedent(text).strip() + "\n", encoding="utf-8")
    return folder


def write_sample(folder, months=2):
    """The demo utility under every rule, for the months that end with April 2025."""
    folder.mkdir(parents=True, exist_ok=True)
    Utility(date(2025, 5, 15), months).write(folder)
    return folder


class Site:
    """The test database, driven through the product's own operations."""

    def __init__(self, folder):
        self.folder = folder
        self.imports = 0

    def load(self, actor=ANALYST, reason="", **tables):
        self.imports += 1
        folder = write_tables(self.folder / f"import-{self.imports}", **tables)
        return self.load_path(folder, actor, reason)

    def load_path(self, path, actor=ANALYST, reason=""):
        """A scenario means each value that it loads, even one that it has corrected before."""
        return import_files(actor, list_files([path]), Options(), reason=reason, over_edits=True)

    def run(self, actor=ANALYST):
        """The new versions, by status."""
        return runs.progress_of(runs.run_now(actor)).counts

    def results(self, **selection):
        return list(KnownResults().select(Selection(**selection)))

    def result(self, **selection):
        [result] = self.results(**selection)
        return result

    def state(self, result):
        return KnownResults().states([result])[result.id]

    def review(self, *results, decision=Decision.APPROVED, comment="Checked", actor=REVIEWER):
        return reviews.review(actor, [result.id for result in results], decision, comment)

    def exceptions(self):
        """The list's items for those that are open."""
        return [item for item in listing.open_items() if item.kind == "exception"]

    def accept_all(self, actor=REVIEWER):
        for item in self.exceptions():
            accepting.accept(actor, item.id, "Checked")

    def approve_all(self):
        waiting = Standing.objects.filter(state=State.PENDING).values("latest_id")
        return self.review(*Result.objects.filter(id__in=waiting))


def values(result):
    return {f"{line.part}/{line.name}".lstrip("/"): line.value for line in result.lines}


class Installation:
    """A site of its own, driven by real `leafledger` processes."""

    def __init__(self, home, **variables):
        self.home = home
        self.env = os.environ | {
            "LEAFLEDGER_HOME": str(home),
            "DJANGO_SETTINGS_MODULE": "tests.process_settings",
            "DATABASE_URL": "",
            "CELERY_BROKER_URL": "",
            "PYTHONPATH": str(ROOT),
            **variables,
        }

    def command(self, *arguments):
        return [sys.executable, "-m", "leafledger", *map(str, arguments)]

    def __call__(self, *arguments, status=0, stdin=""):
        if arguments[:1] in (("import",), ("user",)):
            self.skip_migrating()
        done = launcher.run(self.command(*arguments), self.env, stdin)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    def skip_migrating(self):
        """A plain site that has no folder yet gets the tables of one that was migrated before."""
        plain = self.env["PYTHONPATH"] == str(ROOT) and not self.env["DATABASE_URL"]
        if plain and not self.home.exists():
            self.home.mkdir(0o700, parents=True)
            shutil.copy(_migrated_database(), self.home)

    def add_user(self, name, role):
        self("user", "add", name, "--role", role, "--password-stdin", stdin=PASSWORD)

    @contextmanager
    def serving(self):
        """Gives the site's address, with no closing slash."""
        port = free_port()
        server = launcher.start(self.command("serve", "--port", port), self.env)
        try:
            yield wait_for_site(server, port)
        finally:
            server.kill()
            server.wait()


@cache
def _migrated_database():
    site = Installation(Path(tempfile.mkdtemp(prefix="leafledger-migrated-")))
    atexit.register(shutil.rmtree, site.home, ignore_errors=True)
    site("results")
    return site.home / DATABASE


def wait_for_site(server, port):
    address = f"http://127.0.0.1:{port}"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    while server.poll() is None:
        try:
            direct.open(f"{address}/admin/login/", timeout=120).close()
        except urllib.error.HTTPError:
            return address
        except OSError:
            time.sleep(0.1)
        else:
            return address
    raise RuntimeError("the server stopped before it answered")


def billed_before_the_sample():
    """One row of billed history, for an account and rule that the demo utility has."""
    return (
        "subject,rule,first_day,last_day,name,value,billed_on,bill\n"
        "210078,niagara-power,2020-01-01,2020-01-31,niagara_kwh,1000.5,2020-02-04,B-1"
    )
