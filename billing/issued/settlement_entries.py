"""Turns approvals into a settlement's rows: each one's shares, less those that it replaces."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import orjson

from accounts.numbers import Numbers
from audit import bulk
from audit.bulk import among
from audit.models import Version
from billing.issued.settlement_particulars import Particulars, particulars_of
from billing.models import Result
from billing.models.results import BILLED_VERSION, Key
from billing.queries.approvals import Approved
from billing.records.billed_versions import first_figures
from billing.records.shares import THOUSAND, Share, shares_of
from leafkit.book import ALLOCATIONS, ENROLLMENTS, Row, Table
from leafkit.spans import month_of
from tariffs.rules import all_rules


def figure(thousandths: int) -> str:
    whole, part = divmod(abs(thousandths), THOUSAND)
    return f"{'-' if thousandths < 0 else ''}{whole}.{part:03}"


class SettlementEntry(NamedTuple):
    """Issued settlements store these in this order, so a new field goes last, with a default."""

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
    doubt: str = ""  # why the figure may not go out as it is
    # Of "kw" and "kwh", the one that another system never billed. It counts as 0, and shows blank.
    unbilled: str = ""
    particulars: Particulars = Particulars()

    @classmethod
    def stored(cls, row: Sequence[Any]) -> "SettlementEntry":
        return cls._make((*row[:12], Particulars(*row[12]))) if len(row) > 12 else cls(*row)

    def figure(self, name: str) -> str:
        return "" if name == self.unbilled else figure(getattr(self, name))

    @property
    def allocated(self) -> Decimal | None:
        return Decimal(self.allocated_kw) if self.allocated_kw else None


class Netting:
    def __init__(self, approvals: list[Approved]) -> None:
        """`approvals` are in the order in which they were given."""
        versions = [*approvals, *(approval.before for approval in approvals if approval.before)]
        self._approvals = approvals
        only_lines = {version.result_id: version.only_lines for version in versions}
        self._shares = shares_by_result(only_lines)
        self._particulars = dict(particulars_of(only_lines, self._shares))
        # The reviews that change no figure, such as an approval that was carried forward.
        self.idle = {
            approval.review_id
            for approval in approvals
            if approval.before
            and approval.last_day == approval.before.last_day
            and self._shares[approval.result_id] == self._shares[approval.before.result_id]
        }

    def entries(
        self, reported: Iterable[tuple[Key, SettlementEntry]] = ()
    ) -> list[tuple[Key, SettlementEntry]]:
        """In the report's order, each with its period, less what was `reported` in lost days."""
        numbers = Numbers.known_at()
        netted: dict[tuple[Key, tuple[str, ...]], SettlementEntry] = {}
        times_counted: Counter[tuple[Key, tuple[str, ...]]] = Counter()
        for approval in self._approvals:
            if approval.review_id in self.idle:
                continue
            account, key = numbers.current(approval.subject), approval.key
            for version, sign in [(approval.before, -1), (approval, 1)]:
                if not version:
                    continue
                month, days = month_of(version.last_day), (version.first_day, version.last_day)
                for share in self._shares[version.result_id]:
                    names = (month, share.program, share.allocation, account, *map(str, days))
                    row = (key, names)
                    kw, kwh = (netted[row].kw, netted[row].kwh) if row in netted else (0, 0)
                    figures = (share.allocated_kw, kw + sign * share.kw, kwh + sign * share.kwh)
                    agree = row not in netted or netted[row].unbilled == share.unbilled
                    rest = (approval.result_id, "", share.unbilled if agree else "")
                    about = self._particulars[version.result_id, share.allocation]
                    # What is only taken off keeps whose it was, and none of its figures.
                    about = about if sign > 0 else Particulars(*about[:3])
                    netted[row] = SettlementEntry._make((*names, *figures, *rest, about))
                    times_counted[row] += sign
        for key, sent in reported:
            sent = sent._replace(account=numbers.current(key.subject))
            row = (key, sent[:6])
            ours = netted.get(row, sent._replace(kw=0, kwh=0))
            netted[row] = ours._replace(kw=ours.kw - sent.kw, kwh=ours.kwh - sent.kwh)
            if ours.unbilled != sent.unbilled:
                netted[row] = netted[row]._replace(unbilled="")
            times_counted[row] = 0
        # A row that was added and taken away again is no figure of zero.
        standing = (
            (row[0], entry)
            for row, entry in netted.items()
            if times_counted[row] or entry.kw or entry.kwh
        )
        return sorted(standing, key=lambda pair: pair[1])


def shares_by_result(only_lines: dict[int, str]) -> dict[int, list[Share]]:
    """`only_lines` has, by result id, its lines that are in effect."""
    results, shares = Result.objects.filter(among(only_lines)), {}
    subjects = set(results.values_list("subject", flat=True))
    few = subjects if len(subjects) <= bulk.IN_LIST else None
    allocations, enrollments = (TableVersions(table, few) for table in (ALLOCATIONS, ENROLLMENTS))
    # Another system's figures are divided as our first figures for the period were.
    first = first_figures(list(results.filter(version=BILLED_VERSION)))
    for result in results.iterator(2000):
        basis = first.get(Key.of(result), result) if result.is_billed else result
        lines = _settled_lines(result.limited_to(only_lines[result.id]), basis)
        rows = (table.rows(result.subject, basis.pin) for table in (allocations, enrollments))
        shares[result.id] = list(
            shares_of(all_rules()[result.rule], result.period.span, lines, *rows)
        )
    return shares


def _settled_lines(record: Result, basis: Result) -> dict[str, str]:
    """A line that is not in effect is never settled, though it may weigh those that are."""
    lines = {line.name: line.value for line in record.lines}
    if record.is_billed or record.only_lines:
        ours = {line.name: line.value for line in basis.lines}
        for settled in all_rules()[record.rule].settles:
            if settled.kw in lines or settled.kwh in lines:
                weight = {settled.daily_against: ours.get(settled.daily_against, "0")}
                lines = weight | lines
    return lines


class TableVersions:
    """One table's rows as of any event, from one query, for these accounts or all."""

    def __init__(self, table: Table, accounts: set[str] | None) -> None:
        self._history: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._keys: dict[str, set[str]] = defaultdict(set)
        versions = Version.objects.filter(table=table.name).order_by("id")
        if accounts is not None:
            # A row may have passed to another account, so all its versions are needed.
            versions = versions.filter(lead__in=versions.filter(owner__in=accounts).values("lead"))
        for key, owner, seq, after in versions.values_list("key", "owner", "event", "after_json"):
            self._history[key].append((seq, after))
            self._keys[owner].add(key)

    def rows(self, account: str, seq: int) -> list[Row]:
        texts = (
            next((after for at, after in reversed(self._history[key]) if at <= seq), "")
            for key in self._keys[account]
        )
        return [row for row in map(orjson.loads, filter(None, texts)) if row["account"] == account]
