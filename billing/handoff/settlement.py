"""The monthly NYPA settlement: approved kW and kWh by program, allocation and account.

Each approval counts in exactly one month's report, so the reports add up to the figures of record.
A first approval counts in the month in which its period ends, and a rebill in the month in which
it was approved.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Min, Q

from accounts.numbers import Numbers
from audit import ledger
from audit.models import Version
from billing.handoff.shares import THOUSAND, shares_of
from billing.models import Result, Review, Standing, State
from billing.reports.adjustments import approvals
from billing.reports.queries import among
from leafkit.book import ALLOCATIONS, ENROLLMENTS, Row, Table
from leafkit.exact import fixed
from leafkit.spans import Span, moment_of, month_of
from tariffs.rules import all_rules


class Entry(NamedTuple):
    month: str  # in which the period ends
    program: str
    allocation: str
    account: str
    first_day: str
    last_day: str
    allocated_kw: str
    kw: int  # thousandths, and for an adjustment the change
    kwh: int
    result_id: int


@dataclass(frozen=True)
class Settlement:
    month: str
    own: list[Entry]
    adjustments: list[Entry]
    # Periods that end in the month, are left out, and may yet be approved.
    unapproved: int


def figure(thousandths: int) -> str:
    return fixed(Fraction(thousandths, THOUSAND), 3)


def settled_rules() -> list[str]:
    return [rule.id for rule in all_rules().values() if rule.settles]


def by_program(entries: Iterable[Entry]) -> dict[str, tuple[int, int]]:
    totals: dict[str, tuple[int, int]] = {}
    for entry in entries:
        kw, kwh = totals.get(entry.program, (0, 0))
        totals[entry.program] = (kw + entry.kw, kwh + entry.kwh)
    return totals


def settlement(month: str) -> Settlement:
    span = Span.of_month(month)
    entries = _report(span, ledger.last_writes(Review, Version))
    waiting = Standing.objects.filter(
        rule__in=settled_rules(), last_day__range=(span.first_day, span.last_day), record=None
    )
    return Settlement(
        month,
        [entry for entry in entries if entry.month == month],
        [entry for entry in entries if entry.month != month and (entry.kw or entry.kwh)],
        waiting.exclude(state=State.VOID).count(),
    )


@lru_cache(maxsize=4)
def _report(month: Span, written: tuple[str | None, ...]) -> list[Entry]:
    return sorted(_entries(list(_approvals_in(month))))


class _Approval(NamedTuple):
    subject: str
    rule: str
    first_day: date
    last_day: date
    id: int
    seq: int


def _approvals_in(month: Span) -> Iterator[tuple[int, int | None]]:
    """The id of each result that was approved, and of the one that was reported before it."""
    since, until = (ledger.seq_at(moment_of(edge) - timedelta(microseconds=1)) for edge in month)
    days = (month.first_day, month.last_day)
    settled = approvals().filter(result__rule__in=settled_rules())
    likely = Q(result__last_day__range=days) | Q(event_id__gt=since, event_id__lte=until)
    reach = settled.filter(likely).aggregate(day=Min("result__first_day"))["day"]
    columns = [*(f"result__{name}" for name in _Approval._fields[:-1]), "event_id"]
    # Compared here, since SQLite would scan every review for each row of a subquery.
    history: dict[tuple[str, str], list[_Approval]] = defaultdict(list)
    found = settled.filter(result__last_day__gte=reach).values_list(*columns) if reach else ()
    for own in map(_Approval._make, found):
        earlier = history[own.subject, own.rule]
        # A redrawn period is a new result, but its days were reported before.
        same_days = [
            other
            for other in earlier
            if other.first_day <= own.last_day and other.last_day >= own.first_day
        ]
        approved_in, ends_in = since < own.seq <= until, days[0] <= own.last_day <= days[1]
        if approved_in if same_days else ends_in:
            same_key = [other.id for other in same_days if other.first_day == own.first_day]
            yield own.id, same_key[-1] if same_key else None
        earlier.append(own)


def _entries(approved: list[tuple[int, int | None]]) -> Iterator[Entry]:
    signed = [(new, 1, new) for new, _ in approved] + [
        (old, -1, new) for new, old in approved if old
    ]
    results = Result.objects.filter(among({result_id for result_id, _, _ in signed}))
    by_id = {result.id: result for result in results}
    allocations, enrollments = (_Versions(table) for table in (ALLOCATIONS, ENROLLMENTS))
    numbers = Numbers.known_at()
    netted: dict[tuple[str, ...], Entry] = {}
    for result_id, sign, cause in sorted(signed, key=lambda item: (item[2], item[1])):
        result = by_id[result_id]
        for share in shares_of(
            all_rules()[result.rule],
            result.period.span,
            {line.name: line.value for line in result.lines},
            allocations.rows(result.subject, result.pin),
            enrollments.rows(result.subject, result.pin),
        ):
            account, days = numbers.current(result.subject), (result.first_day, result.last_day)
            key = (month_of(days[1]), share.program, share.allocation, account, *map(str, days))
            kw, kwh = (netted[key].kw, netted[key].kwh) if key in netted else (0, 0)
            rest = (share.allocated_kw, kw + sign * share.kw, kwh + sign * share.kwh, cause)
            netted[key] = Entry._make((*key, *rest))
    return iter(netted.values())


class _Versions:
    """One table's rows as of any event, from one query."""

    def __init__(self, table: Table) -> None:
        self._history: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._keys: dict[str, set[str]] = defaultdict(set)
        versions = Version.objects.filter(table=table.name).order_by("id")
        for key, owner, seq, after in versions.values_list("key", "owner", "event", "after_json"):
            self._history[key].append((seq, after))
            self._keys[owner].add(key)

    def rows(self, account: str, seq: int) -> list[Row]:
        texts = (
            next((after for at, after in reversed(self._history[key]) if at <= seq), "")
            for key in self._keys[account]
        )
        return [row for row in map(json.loads, filter(None, texts)) if row["account"] == account]
