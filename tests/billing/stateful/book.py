"""A small made-up book under every rule, as plain rows, and what a fresh database makes of it."""

import shutil
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from tempfile import mkdtemp

from django.db import connections
from django.db.utils import ConnectionHandler

from accounts.numbers import Numbers
from billing.worklist import result_items
from billing.worklist.items import grouped
from leafkit.book import TABLES
from leafkit.spans import HOUR, clock
from tests.support import Site, days

CHARGE, RECHARGE = "market-price-charge", "recharge-ny"
STATEMENT = "market-price-statement"
# Twelve days that hold the spring clock change.
ALL_DAYS = days("2025-03-01", "2025-03-12")
ACCOUNTS = {"R": "chge", "N": "nimo", "G": "coned", "A": "coned", "B": "coned", "H": "rge"}
RULES = {
    "chge": ["recharge-ny", "market-price-charge"],
    "nimo": ["niagara-power"],
    "coned": ["standby-offset"],
    "rge": ["hourly-supply", "capacity-charge"],
}
STATEMENT_TABLES = ("statements", "groups", "clean energy", "typical days", "prices")
SHAPE_DAY = "2025-02-03"


def day(number):
    return f"2025-03-{number:02}"


def first_book(rng):
    """By table, a list of rows."""
    hours = [*range(*days(SHAPE_DAY), HOUR), *range(*ALL_DAYS, HOUR)]
    statement = dict.fromkeys(TABLES["statements"].column, "0") | {
        "month": "2025-03",
        "number": "",
        "issued_by": "",
        "effective_date": day(2),
        "zone": "GENESE",
        "shape_first_day": SHAPE_DAY,
        "shape_last_day": SHAPE_DAY,
        "total_cost": "5000",
        "delivery_kwh": "90000",
    }
    return {
        "accounts": [
            {
                "account": name,
                "customer": "Made up",
                "utility": utility,
                "service_class": "1",
                "zone": "GENESE",
                "volts": "480",
            }
            for name, utility in ACCOUNTS.items()
        ],
        "meters": [
            *(
                {
                    "meter": name,
                    "account": name,
                    "role": "generation" if name == "G" else "load",
                    "adjustment": "1",
                }
                for name in ACCOUNTS
            ),
            {"meter": "P", "account": "", "role": "profile", "adjustment": "1"},
        ],
        "enrollments": [
            {"account": name, "rule": rule, "first_day": day(1), "last_day": "", "groups": "All"}
            for name, utility in ACCOUNTS.items()
            for rule in RULES[utility]
        ],
        "periods": [
            {
                "account": name,
                "first_day": day(first),
                "last_day": day(first + 3),
                "kwh": "",
                "max_kw": "",
            }
            for name in ACCOUNTS
            for first in (1, 5, 9)
        ],
        "allocations": [
            {
                "allocation": f"{name}{number}",
                "first_day": day(1),
                "account": name,
                "program": program,
                "kw": "150",
                "loss": "0",
            }
            for number, (name, program) in enumerate(
                [("R", RECHARGE), ("R", RECHARGE), ("N", "expansion")]
            )
        ],
        "offsets": [
            {
                "group": "X",
                "account": name,
                "first_day": day(1),
                "last_day": "",
                "kind": "single-party",
                "generator": "G",
            }
            for name in "AB"
        ],
        "tags": [{"account": "H", "capability_year": "2024", "kw": "90"}],
        "capacity prices": [
            {
                "month": "2025-03",
                "zone": "GENESE",
                "auction_price": "3",
                "spot_price": "4",
                "reserve": "1.09",
                "additional": "0.07",
            }
        ],
        "revisions": [],
        "formulas": [],
        "rates": [],
        "factors": [],
        "statements": [statement],
        "groups": [
            {
                "month": "2025-03",
                "group": "All",
                "profile": "P",
                "full_service_kwh": "80000",
                "billed_kwh": "79000",
                "adjustment_factor": "1",
            }
        ],
        "clean energy": [
            dict.fromkeys(TABLES["clean energy"].column, "0") | {"year": "2024", "billed_kwh": "1"}
        ],
        "typical days": [
            {"meter": "P", "month": "2", "day_type": "WKDAY", "hour": str(hour), "kw": "2"}
            for hour in range(1, 25)
        ],
        "readings": [
            {
                "meter": name,
                "start": clock(start).isoformat(),
                "minutes": "15",
                "kwh": str(rng.randrange(100)),
            }
            for name in ACCOUNTS
            for start in range(*ALL_DAYS, 900)
        ],
        "prices": [
            {
                "Time Stamp": clock(start).strftime("%m/%d/%Y %H:%M"),
                "Name": "GENESE",
                "PTID": "61753",
                "LBMP ($/MWHr)": str(rng.randrange(1, 90)),
            }
            for start in hours
        ],
    }


def only(book, accounts):
    """The book without the other accounts."""
    others = set(ACCOUNTS) - set(accounts)
    return {
        name: [row for row in rows if not others & {row.get("account"), row.get("meter")}]
        for name, rows in book.items()
    }


def copy_of(book):
    return {name: [row.copy() for row in rows] for name, rows in book.items()}


def as_files(book):
    return {
        name: "\n".join([",".join(rows[0]), *(",".join(row.values()) for row in rows)])
        for name, rows in book.items()
        if rows
    }


def figures(site):
    return {
        (result.subject, result.rule, result.first_day): (
            result.last_day,
            result.reason,
            result.lines,
            result.warnings,
            result.revision,
            result.document.get("notes"),
        )
        for result in site.results()
    }


def open_exceptions():
    """As the to-do list has them, without the work of its other items."""
    return grouped(result_items.open_exceptions(Numbers.known_at()))


@contextmanager
def database_at(path):
    usual = connections["default"]
    # It is thrown away, so no commit need wait for the disk.
    options = {"init_command": "PRAGMA synchronous=OFF; PRAGMA journal_mode=MEMORY"}
    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": options}
    other = ConnectionHandler({"default": database})["default"]
    connections["default"] = other
    try:
        yield
    finally:
        other.close()
        connections["default"] = usual


def fresh_figures(book, filed, folder, empty_database):
    """`filed` are the tables from which the statement of record was computed, if there is one."""
    folder.mkdir(exist_ok=True)
    start = empty_database
    if filed:
        start = _with_statement(as_files(filed | {"meters": book["meters"][-1:]}), folder, start)
    with database_at(shutil.copy(start, folder / "fresh.sqlite3")):
        fresh = Site(Path(mkdtemp(dir=folder)))
        fresh.load(**as_files(book))
        fresh.run()
        return figures(fresh)


def _with_statement(files, folder, empty_database):
    """A database that holds only an approved statement. One stays of record for many steps."""
    path = folder / f"{sha256(repr(files).encode()).hexdigest()}.sqlite3"
    if not path.exists():
        with database_at(shutil.copy(empty_database, path)):
            site = Site(Path(mkdtemp(dir=folder)))
            site.load(**files)
            site.run()
            site.accept_all()
            assert site.approve_all().done
    return path
