"""Random edits, imports, runs and reviews, checked against a database that saw none of them."""

import copy
import os
import random
import shutil
from collections import Counter
from contextlib import contextmanager
from fractions import Fraction

import pytest
from django.core.management import call_command
from django.db import connections
from django.db.utils import ConnectionHandler

from billing.evidence.verification import verify
from billing.models import Decision, Result, State
from billing.reports import adjustments
from imports.operations import save
from imports.staging import Edit
from imports.undo import undo
from leafkit.book import TABLES
from leafkit.spans import HOUR, clock
from tests.support import ANALYST, Site, days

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
                "allocation": name,
                "first_day": day(1),
                "account": name,
                "program": program,
                "kw": "150",
            }
            for name, program in (("R", "recharge-ny"), ("N", "expansion"))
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
        )
        for result in site.results()
    }


@contextmanager
def database_at(path):
    usual = connections["default"]
    other = ConnectionHandler({"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": path}})[
        "default"
    ]
    connections["default"] = other
    try:
        yield
    finally:
        other.close()
        connections["default"] = usual


@pytest.fixture(scope="module")
def empty_database(tmp_path_factory, django_db_setup, django_db_blocker):
    path = tmp_path_factory.mktemp("empty") / "empty.sqlite3"
    with django_db_blocker.unblock(), database_at(path):
        call_command("migrate", verbosity=0, skip_checks=True)
    return path


class Walk:
    def __init__(self, site, seed, empty_database):
        self.site, self.rng, self.empty_database = site, random.Random(seed), empty_database
        self.book = first_book(self.rng)
        self.filed = None
        self.last_change = None
        # Subjects that an edit since the last run may have reached, from which day to which.
        self.reached = [(name, day(1), day(31)) for name in [*ACCOUNTS, "statement"]]
        site.load(**as_files(self.book))

    def pick(self, table):
        return self.rng.choice(self.book[table])

    def change(
        self,
        table,
        subjects,
        first="2025-03-01",
        last="2025-03-31",
        *,
        row=None,
        cells=None,
        gone=(),
        new=(),
    ):
        """Applies one change to the site and to the plain record of what it should hold."""
        before = copy.deepcopy(self.book)
        if row:
            row |= cells
        self.book[table] = [*(kept for kept in self.book[table] if kept not in gone), *new]
        rows = [(each, False) for each in [*new, *filter(None, [row])]] + [
            (each, True) for each in gone
        ]
        if table in ("readings", "prices") or self.rng.random() < 0.5:
            flagged = [each | {"withdrawn": "yes" * withdrawn} for each, withdrawn in rows]
            event = self.site.load(
                **as_files({table: [row] if table == "prices" else flagged})
            ).event
        else:
            event = save(
                ANALYST, [Edit(TABLES[table], each, withdrawn) for each, withdrawn in rows]
            )
        reach = [(subject, first, last) for subject in subjects]
        self.reached += reach
        self.last_change = event and (event.seq, before, reach)

    def sharing(self, account):
        return "GAB" if account in "GAB" else account

    def edit_reading(self):
        row = self.pick("readings")
        when = row["start"][:10]
        reach = (self.sharing(row["meter"]), when, day(31) if row["meter"] == "N" else when)
        if self.rng.random() < 0.2:
            self.change("readings", *reach, gone=[row])
        else:
            self.change("readings", *reach, row=row, cells={"kwh": str(self.rng.randrange(300))})

    def edit_price(self):
        row = self.rng.choice(self.book["prices"][24:])
        when = day(int(row["Time Stamp"][3:5]))
        self.change(
            "prices",
            "H",
            when,
            when,
            row=row,
            cells={"LBMP ($/MWHr)": str(self.rng.randrange(-40, 90))},
        )

    def edit_billing_figure(self):
        row = self.pick("periods")
        cells = {self.rng.choice(["kwh", "max_kw"]): self.rng.choice(["", "500", "700"])}
        last = day(31) if row["account"] == "N" else row["last_day"]
        reached = row["account"] if row["account"] in "RN" else ""
        self.change("periods", reached, row["first_day"], last, row=row, cells=cells)

    def move_read_date(self):
        account = self.rng.choice(list(ACCOUNTS))
        own = sorted(
            (row for row in self.book["periods"] if row["account"] == account),
            key=lambda row: row["first_day"],
        )
        if len(own) < 2:
            return
        one, other = own[:2]
        cut = self.rng.randrange(int(one["first_day"][-2:]), int(other["last_day"][-2:]))
        if day(cut + 1) != other["first_day"]:
            moved = other | {"first_day": day(cut + 1)}
            self.change(
                "periods", account, row=one, cells={"last_day": day(cut)}, gone=[other], new=[moved]
            )

    def withdraw_period(self):
        row = self.pick("periods")
        self.change("periods", row["account"], row["first_day"], gone=[row])

    def edit_terms(self):
        table, column, choices = self.rng.choice(
            [
                ("allocations", "kw", ["100", "150", "900"]),
                ("enrollments", "last_day", ["", day(6), day(10)]),
                ("offsets", "last_day", ["", day(7)]),
                ("meters", "adjustment", ["1", "1.02"]),
                ("accounts", "volts", ["480", "4160"]),
                ("tags", "kw", ["90", "120"]),
            ]
        )
        row = self.pick(table)
        self.change(
            table, self.sharing(row["account"]), row=row, cells={column: self.rng.choice(choices)}
        )

    def rename_customer(self):
        self.change(
            "accounts",
            "",
            row=self.pick("accounts"),
            cells={"customer": f"Made up {self.rng.random()}"},
        )

    def edit_statement(self):
        cells = self.rng.choice(
            [
                {"total_cost": str(self.rng.randrange(4000, 6000))},
                {"effective_date": day(self.rng.choice([2, 7]))},
            ]
        )
        self.change("statements", ["statement", "R"], row=self.pick("statements"), cells=cells)

    def add_revision(self):
        number = len(self.book["revisions"]) + 1
        when = day(self.rng.randrange(1, 13))
        row = {
            "leaf": "rge-204.6",
            "revision": str(number),
            "parameter": "loss_secondary",
            "value": f"0.0{number}1",
            "effective_date": when,
        }
        self.change("revisions", "H", when, new=[row])

    def take_back(self):
        if self.last_change:
            seq, self.book, reach = self.last_change
            undo(ANALYST, seq, reason="Wrong")
            self.reached += reach
            self.last_change = None

    def review(self):
        results = self.site.results(with_voids=True)
        chosen = self.rng.sample(results, self.rng.randrange(len(results)))
        decision = self.rng.choice([Decision.APPROVED] * 4 + [Decision.REJECTED, Decision.WAIVED])
        done = self.site.review(*chosen, decision=decision).done
        if decision == Decision.APPROVED and any(
            review.result.rule == STATEMENT for review in done
        ):
            self.filed = copy.deepcopy({name: self.book[name] for name in STATEMENT_TABLES})
            self.reached.append(("R", day(1), day(31)))
        self.check_the_record()

    def run(self):
        stale = {result.id for result in self.site.results(state=State.STALE, with_voids=True)}
        known = set(Result.objects.values_list("id", flat=True))
        self.site.run()
        for result in Result.objects.exclude(id__in=known):
            assert any(
                subject == result.subject
                and first <= str(result.last_day)
                and str(result.first_day) <= last
                for subject, first, last in self.reached
            ), f"no edit reached {result}"
        assert not stale & {result.id for result in self.site.results(with_voids=True)}
        assert self.site.results(state=State.STALE, with_voids=True) == []
        self.reached = []
        assert figures(self.site) == self.fresh_figures()
        self.check_the_record()

    def fresh_figures(self):
        folder = self.site.folder / "fresh"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        with database_at(shutil.copy(self.empty_database, folder / "fresh.sqlite3")):
            fresh = Site(folder)
            if self.filed:
                fresh.load(**as_files(self.filed | {"meters": self.book["meters"][-1:]}))
                fresh.run()
                assert fresh.approve_all().done
            fresh.load(**as_files(self.book))
            fresh.run()
            return figures(fresh)

    def check_the_record(self):
        """First approvals plus adjustments are the figures of record, and no day is in two."""
        billed, of_record, covered = Counter(), Counter(), Counter()
        for review in adjustments.approvals().filter(replaces=None):
            for line in review.result.lines:
                billed[review.result.subject, review.result.rule, line.name] += Fraction(line.value)
        for row in adjustments.rows(adjustments.rebills()):
            cells = dict(zip(adjustments.COLUMNS, row, strict=True))
            subject = "statement" if cells["rule"] == STATEMENT else cells["subject"]
            billed[subject, cells["rule"], cells["name"]] += Fraction(cells["change"])
        for result in self.site.results(of_record=True):
            covered.update(
                (result.subject, result.rule, each) for each in result.period.span.days()
            )
            for line in result.lines:
                of_record[result.subject, result.rule, line.name] += Fraction(line.value)
        assert billed == of_record
        assert set(covered.values()) <= {1}


@pytest.mark.parametrize("seed", range(int(os.environ.get("STATEFUL_SEEDS", 3))))
def test_results_equal_those_of_a_fresh_database(site, seed, empty_database):
    walk = Walk(site, seed, empty_database)
    edits = [walk.edit_reading] * 3 + [walk.edit_terms] * 3 + [walk.review]
    edits += [walk.edit_price, walk.edit_billing_figure, walk.move_read_date, walk.withdraw_period]
    edits += [
        walk.rename_customer,
        walk.edit_statement,
        walk.edit_statement,
        walk.add_revision,
        walk.take_back,
    ]
    for _ in range(8):
        walk.run()
        walk.review()
        for step in walk.rng.choices(edits, k=4):
            step()
    walk.run()
    assert adjustments.approvals().exists()
    assert verify().faults == []
