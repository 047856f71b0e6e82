"""NYPA allocations across all accounts: what is in force, and how much of it is used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import orjson
from django.db.models import Exists, Max, OuterRef, Q

from accounts.models import Allocation
from audit import bulk, ledger
from audit.memo import cached_until_written
from audit.models import Version
from audit.snapshots import Snapshot
from billing.issued.settlement_months import settled_rules
from billing.models import Result, Standing
from billing.models.results import BILLED_VERSION, Key
from billing.records.shares import THOUSAND, shares_of
from billing.records.summaries import Summary, owners_changed
from leafkit.book import ALLOCATIONS, ENROLLMENTS, Row
from leafkit.exact import fraction
from leafkit.outcome import Status
from leafkit.spans import Span, add_months, month_of
from tariffs.rules import all_rules

MONTHS = 12
UNDER_USED_PERCENT = 90
UNDER_USED_MONTHS = 6


class Holding(NamedTuple):
    """An allocation, by the row that is in force, or else the next or the last."""

    row: Row
    last_row: Row
    first_day: str
    last_day: str  # of its last row, and blank where that is open
    status: str  # "in force", "not started" or "ended"
    # By month: NYPA's kW in thousandths, and the kW allocated. Of two periods, the higher counts.
    use: dict[str, tuple[int, str]]

    def percent_used(self, month: str) -> int | None:
        """Rounded down, so that a month under a limit never shows as reaching it."""
        used, allocated = self.use.get(month, (0, "0"))
        kw, parts = _ratio(allocated)
        return used * 100 * parts // (THOUSAND * kw) if kw else None


@lru_cache(maxsize=4096)
def _ratio(kw: str) -> tuple[int, int]:
    return fraction(kw).as_integer_ratio()


class Portfolio(NamedTuple):
    months: list[str]
    holdings: list[Holding]  # in order of name


@cached_until_written(Version, Result)
def portfolio(today: date) -> Portfolio:
    """Use goes by the latest results, approved or not."""
    return _portfolio(_USE.read(), today)


def in_question(today: date, ending: Iterable[str]) -> Portfolio:
    """Only these allocations, and those that may be under-used."""
    return _portfolio(_USE.read({*ending, *_LOW.read()}), today)


def is_under_used(thousandths: int, row: Row) -> bool:
    return Fraction(thousandths, THOUSAND) * 100 < fraction(row["kw"]) * UNDER_USED_PERCENT


def _portfolio(parts: dict[str, Any], today: date) -> Portfolio:
    # The subquery keeps SQLite on the index of days, where the first row found will do.
    ours = Result.objects.filter(_ours(), id=OuterRef("latest"))
    days = Standing.objects.filter(Exists(ours)).order_by("-last_day")
    last_day = days.values_list("last_day", flat=True).first()
    months = [add_months(month_of(last_day or today), back) for back in range(1 - MONTHS, 1)]
    day = str(today)
    return Portfolio(months, [_holding(parts[name], months[0], day) for name in sorted(parts)])


def _holding(part: list[Any], since: str, today: str) -> Holding:
    rows, (months, kws, sizes) = part
    row = next((row for row in rows if row.get("last_day", today) >= today), rows[-1])
    status = "in force" if row["first_day"] <= today else "not started"
    if row.get("last_day", today) < today:
        status = "ended"
    by_month = dict(zip(months, zip(kws, sizes, strict=True), strict=True))
    if months and months[0] < since:
        by_month = {month: figures for month, figures in by_month.items() if month >= since}
    return Holding(
        row, rows[-1], rows[0]["first_day"], rows[-1].get("last_day", ""), status, by_month
    )


def _ours() -> Q:
    return Q(rule__in=settled_rules(), status=Status.COMPUTED) & ~Q(version=BILLED_VERSION)


def _changed(since: int) -> Iterator[str]:
    """An account's allocations share its load, so a change to the account reaches them all."""
    if not since:
        yield from Allocation.objects.values_list("allocation", flat=True)
        return
    accounts = {
        *Result.objects.filter(event_id__gt=since).values_list("subject", flat=True),
        *owners_changed(since, ALLOCATIONS, ENROLLMENTS),
    }
    for chunk in bulk.chunks(accounts):
        versions = Version.objects.filter(table=ALLOCATIONS.name, owner__in=chunk)
        yield from versions.values_list("lead", flat=True)


def _use(names: list[str]) -> dict[str, Any]:
    """Each allocation's rows, and its months, kW and sizes in the year to its last result."""
    inputs = Snapshot(ledger.head_seq())
    inputs.expect("allocation", names)
    rows_of = {
        name: rows for name in names if (rows := inputs.rows(ALLOCATIONS, "allocation", name))
    }
    accounts = {row["account"] for rows in rows_of.values() for row in rows}
    inputs.expect("account", accounts)
    use: dict[str, dict[str, tuple[int, str]]] = defaultdict(dict)
    for account, rule, first_day, last_day, lines in _last_year_of(accounts):
        values = {line[0]: line[1] for line in orjson.loads(lines)}
        span, month = Span.of_days(first_day, last_day), month_of(last_day)
        terms = (inputs.rows(table, "account", account) for table in (ALLOCATIONS, ENROLLMENTS))
        for share in shares_of(all_rules()[rule], span, values, *terms):
            in_period, by_month = (
                (share.kw or share.ended_kw, share.allocated_kw),
                use[share.allocation],
            )
            by_month[month] = max(by_month.get(month, in_period), in_period)
    parts = {}
    for name, rows in rows_of.items():
        months = sorted(use[name])[-MONTHS:]
        columns = [months, *([use[name][month][place] for month in months] for place in (0, 1))]
        parts[name] = sorted(rows, key=itemgetter("first_day")), columns
    return parts


def _last_year_of(accounts: Iterable[str]) -> Iterator[tuple[Any, ...]]:
    for chunk in bulk.chunks(sorted(accounts)):
        results = Result.objects.filter(_ours(), subject__in=chunk, standing__isnull=False)
        by_start = defaultdict(list)
        for account, last_day in results.values_list("subject").annotate(Max("last_day")):
            by_start[add_months(month_of(last_day), 1 - MONTHS)].append(account)
        for month, subjects in by_start.items():
            recent = Result.objects.filter(
                _ours(), subject__in=subjects, standing__isnull=False, last_day__gte=f"{month}-01"
            )
            yield from recent.values_list(*Key._fields, "last_day", "lines_json")


def _low(names: list[str]) -> dict[str, bool]:
    """Only one whose last month is low can be under-used, whichever months are looked at."""
    return {
        name: True
        for name, (rows, (_, kws, _)) in _USE.read(names).items()
        if kws and is_under_used(kws[-1], rows[-1])
    }


_USE = Summary("use of allocations", _changed, _use)
_LOW = Summary("low use", _changed, _low)


def summaries() -> list[Summary]:
    return [_USE, _LOW]
