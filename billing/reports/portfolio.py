"""NYPA allocations across all accounts: what is in force, and how much of it is used."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from django.db.models import Max

from accounts.models import Allocation, Enrollment
from audit.memo import kept_until_written
from audit.models import Input, Version
from billing.handoff.settlement_months import settled_rules
from billing.handoff.shares import THOUSAND, shares_of
from billing.models import Result, Standing
from billing.models.results import BILLED_VERSION
from leafkit.book import Row
from leafkit.exact import fraction
from leafkit.outcome import Status
from leafkit.spans import Span, add_months, month_of
from tariffs.rules import all_rules

MONTHS = 12


@dataclass
class Holding:
    """An allocation, by the row that is in force, or else the next or the last."""

    row: Row
    first_day: str
    last_day: str  # of its last row, and blank where that is open
    status: str  # "in force", "not started" or "ended"
    # By month: NYPA's kW in thousandths, and the kW allocated. Of two periods, the higher counts.
    use: dict[str, tuple[int, str]] = field(default_factory=dict)

    @cached_property
    def percent_used(self) -> dict[str, int]:
        """By month. Rounded down, so that a month under a limit never shows as reaching it."""
        return {
            month: used * 100 // (THOUSAND * fraction(allocated))
            for month, (used, allocated) in self.use.items()
            if allocated != "0"
        }


@dataclass(frozen=True)
class Portfolio:
    months: list[str]
    holdings: list[Holding]


@kept_until_written(Version, Result)
def portfolio(today: date) -> Portfolio:
    """Use goes by the latest results, approved or not. Kept until they or an input change."""
    allocations, enrollments = _rows(Allocation), _rows(Enrollment)
    holdings = {
        name: _holding(rows, str(today))
        for name, rows in _grouped(allocations, "allocation").items()
    }
    standing = Standing.objects.filter(rule__in=settled_rules(), latest__status=Status.COMPUTED)
    standing = standing.exclude(latest__version=BILLED_VERSION)
    last = month_of(standing.aggregate(day=Max("last_day"))["day"] or today)
    months = [add_months(last, place + 1 - MONTHS) for place in range(MONTHS)]
    recent = standing.filter(last_day__gte=f"{months[0]}-01").values("latest_id")
    held, enrolled = _grouped(allocations, "account"), _grouped(enrollments, "account")
    columns = ("subject", "rule", "first_day", "last_day", "lines_json")
    results = Result.objects.filter(id__in=recent).values_list(*columns)
    for account, rule, first_day, last_day, lines in results.iterator(2000):
        values = {line[0]: line[1] for line in json.loads(lines)}
        span, month = Span.of_days(first_day, last_day), month_of(last_day)
        for share in shares_of(all_rules()[rule], span, values, held[account], enrolled[account]):
            if share.allocation:
                use = holdings[share.allocation].use
                own = (share.kw or share.ended_kw, share.allocated_kw)
                use[month] = max(use.get(month, own), own)
    return Portfolio(months, [holdings[name] for name in sorted(holdings)])


def _rows(model: type[Input]) -> list[Row]:
    return [record.as_row() for record in model.objects.order_by("first_day")]


def _grouped(rows: list[Row], column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups


def _holding(rows: list[Row], today: str) -> Holding:
    row = next((row for row in rows if row.get("last_day", today) >= today), rows[-1])
    status = "in force" if row["first_day"] <= today else "not started"
    if row.get("last_day", today) < today:
        status = "ended"
    return Holding(row, rows[0]["first_day"], rows[-1].get("last_day", ""), status)
