"""What the demo adds to its utility's book, so that each page has something to show."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from audit import ledger
from audit.actors import SYSTEM, Actor
from audit.snapshots import Snapshot
from billing.computing.capacity_year import CapacityState, CapacityYear
from billing.handoff.letters import issuing
from billing.handoff.statements import filing
from billing.models import Decision, Standing, State
from billing.review import capacity_round, reviews
from billing.worklist import listing
from billing.worklist.calendar_items import round_year
from billing.worklist.items import ItemKind
from imports.inbox.ingest import ingest
from imports.loading import import_files
from imports.operations import save
from imports.readers import Layout, Options, list_files
from imports.staging import Edit
from leafkit.book import GROUPS, PARTIES, PERIODS, STATEMENTS, TAGS
from leafkit.spans import Span, add_months
from leafledger.demo.utility import Utility, write_table

REASON = "Made-up demo data"
ADVISER = "Sample Energy Advisers (made up)"
CUSTOMER = "Sample Foundry (made up)"
AWARD = "RNY-2025"
# Number, allocation and its kW, and the usual demand. These are billed from their figures.
_FURTHER_ACCOUNTS = (("000418", "RNY-103", 300, 610), ("000419", "RNY-104", 150, 240))
_HOURS_OF_USE = 430


@contextmanager
def import_folder(actor: Actor, layout: Layout | None = None, **terms: Any) -> Iterator[Path]:
    """An empty folder, whose files are imported on leaving."""
    with TemporaryDirectory() as folder:
        yield Path(folder)
        options = Options(stated=layout) if layout else Options()
        import_files(actor, list_files([Path(folder)]), options, reason=REASON, **terms)


def load_earlier_summers(analyst: Actor, utility: Utility) -> None:
    """Bills from before the readings start, which capacity looks back on, as an extract."""
    headings = {
        "account": "ACCT_NO",
        "first_day": "FROM_DT",
        "last_day": "READ_DT",
        "kwh": "BILL_KWH",
        "max_kw": "BILL_DMD",
    }
    rows = [
        f"{account},{year}-07-01,{year}-08-01,{kwh},{kw}"
        for account, kwh, kw in (("417", "851000", "1740"), ("480029", "316000", "650"))
        for year in utility.years
        if f"{year}-07" < utility.months[0]
    ]
    columns = {name: (heading,) for name, heading in headings.items()}
    layout = Layout(PERIODS.name, columns=columns, pad={"account": 6}, ends_exclusive=True)
    with import_folder(analyst, layout, save_layout="Made-up billing extract") as folder:
        text = "\n".join([",".join(headings.values()), *rows])
        (folder / "made-up-billing-extract.csv").write_text(text, encoding="utf-8")


def load_customer(actor: Actor, utility: Utility) -> None:
    """One with three accounts under one award, and NYPA's rates."""
    start, raised = utility.span.first_day, f"{utility.months[-4:][0]}-16"
    end = Span.of_month(add_months(utility.months[0], 83)).last_day
    summers = [f"{year}-07" for year in utility.years if f"{year}-07" < utility.months[0]]
    months = list(enumerate(map(Span.of_month, summers + utility.months)))
    allocations = [("RNY-101", start, "000417", 800), ("RNY-102", raised, "000417", 200)]
    allocations += [(name, start, number, kw) for number, name, kw, _ in _FURTHER_ACCOUNTS]
    numbers = [number for number, *_ in _FURTHER_ACCOUNTS]
    tables: dict[str, list[Sequence[object]]] = {
        "customer,name,address,contact": [
            (CUSTOMER, CUSTOMER, "12 Made-up Road; Kingston, NY 12401", "Accounts payable")
        ],
        "award,first_day,customer,program,awarded_kw,last_day": [
            (AWARD, start, CUSTOMER, "recharge-ny", 1500, end)
        ],
        "allocation,first_day,account,kw,program,last_day,award": [
            (*row, "recharge-ny", end, AWARD) for row in allocations
        ],
        "account,customer,utility,service_class,zone": [
            (number, CUSTOMER, "chge", "SC 2", "G") for number in numbers
        ],
        "account,rule,first_day": [(number, "recharge-ny", start) for number in numbers],
        "account,capability_year,kw": [
            (number, year, usual)
            for number, *_, usual in _FURTHER_ACCOUNTS
            for year in utility.years
        ],
        "account,first_day,last_day,kwh,max_kw": [
            (number, span.first_day, span.last_day, kw * _HOURS_OF_USE, kw)
            for number, *_, usual in _FURTHER_ACCOUNTS
            for place, span in months
            for kw in [usual + place * 7 % 23]
        ],
        "product,demand_rate,energy_rate,market_rate,zone,first_day,source": [
            (*rates, "", start, "Made up")
            for rates in (
                ("recharge-ny", 8, 28, 66),
                ("expansion", 7, 14, 41),
                ("replacement", 7, 14, 41),
            )
        ],
    }
    with import_folder(actor) as folder:
        for place, (header, rows) in enumerate(tables.items(), 1):
            write_table(folder, f"customer-{place}", header, rows)


def load_parties(actor: Actor, months: list[str]) -> None:
    """An adviser to three customers, one of them only lately."""
    since = {"210078": months[0], "360202": months[0], "000417": months[-6]}
    edits = [
        Edit(PARTIES, {"party": ADVISER, "sees_account": account, "first_day": f"{month}-01"})
        for account, month in since.items()
    ]
    save(actor, edits, reason=REASON)


def begin_round(analyst: Actor, reviewer: Actor, today: date) -> None:
    """A capacity round that is half done."""
    year = round_year(today)
    listed = CapacityYear(year).responsibilities()
    missing = [each.ref for each in listed if each.state is CapacityState.MISSING]
    tags = [{"account": ref, "capability_year": str(year), "kw": "150"} for ref in missing[2:]]
    save(analyst, [Edit(TAGS, cells) for cells in tags], reason=REASON)
    proposed = [each.account for each in listed if each.state is CapacityState.PROPOSED]
    if half := proposed[: (len(proposed) + 1) // 2]:
        capacity_round.establish(reviewer, year, half, reason=REASON)
        issuing.issue_notices(analyst, year, half[:1], reason=REASON)


def draft_statement(analyst: Actor, last_month: str) -> None:
    """The latest that is filed is issued, and the month after the last one is entered."""
    filing.issue(analyst, max(filing.Register().filed), reason=REASON)
    now, month = Snapshot(ledger.head_seq()), add_months(last_month, 1)
    cells = {"month": month, "effective_date": f"{month}-11", "total_cost": "16250000"}
    [last] = now.rows(STATEMENTS, "month", last_month)
    blank = {"month": month, "actual_cost": "", "actual_recovery": ""}
    groups = [Edit(GROUPS, {**row, **blank}) for row in now.rows(GROUPS, "month", last_month)]
    save(analyst, [Edit(STATEMENTS, {**last, **cells}), *groups], reason=REASON)


def leave_items(analyst: Actor, month: str) -> None:
    """A file that would replace a price of `month`, and an item with an owner and a note."""
    day = Span.of_month(month).first_day
    prices = f"Time Stamp,Name,PTID,LBMP ($/MWHr)\n{day:%m/%d/%Y} 00:00,GENESE,61753,31.415"
    with TemporaryDirectory() as folder:
        path = Path(folder, "made-up-resent-prices.csv")
        path.write_text(prices, encoding="utf-8")
        os.utime(path, (0, 0))
        ingest(SYSTEM, Path(folder), reason=REASON)
    for item in [item for item in listing.open_items() if item.kind is ItemKind.BLOCKED][:1]:
        listing.assign(analyst, item.id, analyst.name)
        listing.add_note(analyst, item.id, "Made up: the meter shop will read it again.")


def revoke_one(reviewer: Actor, month: Span) -> None:
    """An approval that is revoked and given again, before anything has gone out."""
    approved = Standing.objects.filter(
        rule="standby-offset", state=State.APPROVED, last_day__lte=month.last_day
    )
    ids = [approved.latest("last_day", "subject").latest_id]
    reviews.review(reviewer, ids, Decision.REVOKED, "Made up: approved before the read sheet came")
    reviews.review(reviewer, ids, Decision.APPROVED, "Made up: agrees with the read sheet")
