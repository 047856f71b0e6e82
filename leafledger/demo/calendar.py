"""The demo's jobs on the calendar: a round that is half done, and a statement in draft."""

from datetime import date

from audit import ledger
from audit.actors import Actor
from audit.snapshots import Snapshot
from billing.computing.capacity_year import CapacityState, CapacityYear
from billing.handoff.letters import issuing
from billing.handoff.statements import filing
from billing.review import capacity_round
from billing.worklist.calendar_items import round_year
from imports.operations import save
from imports.staging import Edit
from leafkit.book import GROUPS, STATEMENTS, TAGS
from leafkit.spans import add_months


def begin_round(analyst: Actor, reviewer: Actor, today: date, reason: str) -> None:
    year = round_year(today)
    listed = CapacityYear(year).responsibilities()
    missing = [each.ref for each in listed if each.state is CapacityState.MISSING]
    tags = [{"account": ref, "capability_year": str(year), "kw": "150"} for ref in missing[2:]]
    save(analyst, [Edit(TAGS, cells) for cells in tags], reason=reason)
    proposed = [each.account for each in listed if each.state is CapacityState.PROPOSED]
    if half := proposed[: (len(proposed) + 1) // 2]:
        capacity_round.establish(reviewer, year, half, reason=reason)
        issuing.issue_notices(analyst, year, half[:1], reason=reason)


def draft_statement(analyst: Actor, last_month: str, reason: str) -> None:
    """The latest that is filed is issued, and the month after the last one is entered."""
    filing.issue(analyst, max(filing.Register().filed), reason=reason)
    now, month = Snapshot(ledger.head_seq()), add_months(last_month, 1)
    cells = {
        "month": month,
        "effective_date": f"{month}-11",
        "total_cost": "16250000",
    }
    [last] = now.rows(STATEMENTS, "month", last_month)
    blank = {"month": month, "actual_cost": "", "actual_recovery": ""}
    groups = [Edit(GROUPS, {**row, **blank}) for row in now.rows(GROUPS, "month", last_month)]
    save(analyst, [Edit(STATEMENTS, {**last, **cells}), *groups], reason=reason)
