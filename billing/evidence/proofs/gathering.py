"""Finds the inputs behind a result's reads, and which of them an audience may see."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from accounts.tenures import Tenures, same_customer
from audit.log.leaves import day_parts
from billing.evidence.proofs.audience import Audience
from billing.evidence.proofs.reworking import ShownInputs
from billing.models import Result
from billing.records.snapshots import BillingSnapshot
from leafkit import timelines
from leafkit.book import (
    ACCOUNTS,
    FORMULAS,
    METERS,
    OFFSETS,
    PERIODS,
    READINGS,
    REVISIONS,
    TABLES,
    Kind,
    Row,
    Table,
)
from leafkit.queries import RESULTS, Query
from leafkit.spans import ALL_TIME, Span
from tariffs.rules import all_rules


class Gathered:
    def __init__(self, result: Result, audience: Audience, queries: Iterable[Query]) -> None:
        self.subject, self.audience = result.subject, audience
        self.shown = ShownInputs()
        # By table and key of a month's row, its days that are shown whole.
        self.days: dict[tuple[str, str], list[str]] = {}
        # By table and name, intervals of days that are shown in part, which no leaf can prove.
        self.vouched: dict[tuple[str, str], list[list[int]]] = defaultdict(list)
        self.upstream: dict[int, Result] = {}
        # The numbers of other customers' accounts and meters that the reads came upon.
        self.others: set[str] = set()
        self.snapshot = BillingSnapshot(result.pin)
        self._period = result.period.span
        self._customer = Tenures([self.subject]).on(self.subject, result.last_day).customer
        self.open_times = cache(self._open_times)
        self._months: dict[tuple[str, str, str], list[Span]] = defaultdict(list)
        for query in queries:
            self._take(query)
        for (table, name, month), spans in self._months.items():
            self._take_month(TABLES[table], name, month, spans)

    def may_see_sums(self) -> bool:
        """A sum over a group of two, less one's own part, is the other's."""
        if self.audience.sees_staff or not self.others:
            return True
        rows = [
            row for row in self.snapshot.rows(OFFSETS) if OFFSETS.span_of(row).overlap(self._period)
        ]
        groups = {
            row["group"] for row in rows if self.subject in (row["account"], row["generator"])
        }
        members = {row["account"] for row in rows if row["group"] in groups} - {self.subject}
        seen = self.audience.accounts
        return bool(members) and not any(
            self._period.without(seen.get(member, ())) for member in members
        )

    def _take(self, query: Query) -> None:
        kind = query.columns[0] if query.kind == "detail" else query.kind
        if query.table == RESULTS:
            self._take_results(kind, query)
            return
        table = TABLES[query.table]
        self._note_others(table, dict(query.where))
        if "block" in table.column:
            for month in query.span.months():
                self._months[table.name, query.where[0][1], month].append(query.span)
        elif kind in ("revisions", "parameter", "formulas"):
            self._take_tariff(query.where[0][1], kind)
        else:
            self._take_rows(table, query)

    def _take_tariff(self, leaf: str, kind: str) -> None:
        """Drafts are the utility's own, and no result rests on one."""
        filed = timelines.revisions(self.snapshot.rows(REVISIONS, "leaf", leaf))
        numbers = {str(revision.number) for revision in filed}
        for table in (REVISIONS, FORMULAS) if kind == "formulas" else (REVISIONS,):
            for row in self.snapshot.rows(table, "leaf", leaf):
                if row["revision"] in numbers:
                    self._show(table, row, row)

    def _take_rows(self, table: Table, query: Query) -> None:
        column, value = query.where[0] if query.where else ("", "")
        rows = self.snapshot.rows(table, column, value)
        if table.succession and column != table.key[0]:
            leads = sorted({row[table.key[0]] for row in rows})
            rows = [row for lead in leads for row in self.snapshot.rows(table, table.key[0], lead)]
        timeline, shown = timelines.dated(table, rows), set()
        for span, row in timeline:
            if set(query.where) <= row.items() and span.overlap(query.span):
                self._note_others(table, row)
                if self._may_see(table, row, span):
                    self._show(table, row, self._open_columns(table, row))
                    shown.add((tuple(row[name] for name in table.succession), span))
        # Only the days of a row before or after, which say when a shown row takes over or ends.
        edges = {(name, edge) for name, span in shown if name for edge in span}
        for span, row in timeline:
            name = tuple(row[column] for column in table.succession)
            if any((name, edge) in edges for edge in span):
                self._show(table, row, [*table.key, table.first, table.last])

    def _may_see(self, table: Table, row: Row, span: Span) -> bool:
        if "account" not in row or self.audience.sees_everyone:
            return True
        if row["account"] != self.subject:
            return False
        return self.audience.covers(span) if table is PERIODS else bool(self.audience.within(span))

    def _open_columns(self, table: Table, row: Row) -> list[str]:
        names = [name for name in row if not self._hides(table, row, name)]
        # A sale that was entered after the run leaves the seller's name in the row that was read.
        is_anothers = table is ACCOUNTS and not same_customer(row["customer"], self._customer)
        if is_anothers and not self.audience.sees_staff:
            names.remove("customer")
        return names

    def _hides(self, table: Table, row: Row, name: str) -> bool:
        """Whether the cell names another customer's account or meter."""
        kind = table.column[name].kind if name in table.column else None
        if self.audience.sees_everyone or kind not in (Kind.ACCOUNT, Kind.METER):
            return False
        if kind is Kind.ACCOUNT:
            return row[name] != self.subject
        places = self.snapshot.rows(METERS, "meter", row[name])
        return all(place.get("account", self.subject) != self.subject for place in places)

    def _note_others(self, table: Table, row: Row) -> None:
        self.others.update(row[name] for name in row if self._hides(table, row, name))

    def _show(self, table: Table, row: Row, columns: Iterable[str]) -> None:
        key = (table.name, table.key_of(row))
        cells = {name: row[name] for name in columns if name in row}
        self.shown.rows[key] = {**self.shown.rows.get(key, {}), **cells}

    def _open_times(self, meter: str) -> Sequence[Span]:
        """When the meter's readings may be seen: it is a class profile, or serves the account."""
        places = timelines.dated(METERS, self.snapshot.rows(METERS, "meter", meter))
        if self.audience.sees_everyone or not any("account" in row for _, row in places):
            return [ALL_TIME]
        serving = (span for span, row in places if row.get("account") == self.subject)
        return [part for span in serving for part in self.audience.within(span)]

    def _take_month(self, table: Table, name: str, month: str, spans: list[Span]) -> None:
        intervals = self.snapshot.intervals(table, name, month)
        allowed = self.open_times(name) if table is READINGS else [ALL_TIME]
        read = [
            part
            for span in set(spans)
            for allowed_span in allowed
            if (part := span.overlap(allowed_span))
        ]
        days = []
        for day, rows in day_parts(intervals).items():
            if not (wanted := _overlapping(rows, read)).any():
                continue
            if _overlapping(rows, allowed).all():
                days.append(day)
            else:
                rows = rows[wanted]
                self.vouched[table.name, name] += rows.tolist()
            self.shown.intervals[table.name, name].append(rows)
        if days:
            row = {table.key[0]: name, "direction": "delivered", "month": month}
            self.days[table.name, table.key_of(row)] = days

    def _take_results(self, kind: str, query: Query) -> None:
        rule, subject = query.where[0]
        is_anothers = subject != self.subject and all_rules()[rule].schedule.of_accounts
        if is_anothers and not self.audience.sees_everyone:
            self.others.add(subject)
            return
        results = self.snapshot.stored_results(rule, subject)
        if kind == "result":
            results = [other for other in results if other.first_day == query.span.first_day]
        elif kind == "effective":
            days = {other: other.as_upstream().effective_day for other in results}
            inside = (
                other for other, day in days.items() if query.span.overlap(Span.of_days(day, day))
            )
            results = sorted(inside, key=lambda result: (days[result], result.first_day))[-1:]
        for upstream in results:
            in_days = subject != self.subject or self.audience.covers(upstream.period.span)
            if in_days and upstream.id not in self.upstream:
                self.upstream[upstream.id] = upstream
                self.shown.results[rule, subject].append(upstream.as_upstream())


def _overlapping(rows: np.ndarray, spans: Iterable[Span]) -> np.ndarray:
    starts, ends = rows[:, 0], rows[:, 0] + rows[:, 1]
    mask = np.zeros(len(rows), bool)
    for span in spans:
        mask |= (starts < span.end) & (ends > span.start)
    return mask
