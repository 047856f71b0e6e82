"""What must hold of the state that a whole change leaves."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache

from audit.inputs import HOOKS, Change
from imports import account_checks, tariff_checks
from imports.staging import Staged, place_of, problem_at
from imports.tariff_checks import Fault, Finding
from leafkit import book, policies
from leafkit.book import ACCOUNTS, ENROLLMENTS, METERS, Column, Kind, Row, Table
from leafkit.errors import Code, Problem, Refused
from tariffs.rules import all_rules

MOST_PROBLEMS = 500
_NAMING = {"account", "generator", "subject", "meter", "profile", "allocation", "award"}
_CANCELLED_DRAFT = (
    "a draft cannot be cancelled, since a cancelled revision bills its days until the next one "
    "takes effect. Withdraw it, or put it in force first if it did take effect"
)


def refuse_if_unsound(staged: Staged) -> None:
    # Rows that are faulty in themselves would only confuse the checks between rows.
    problems = list(dict.fromkeys(staged.problems or _State(staged).problems()))
    if len(problems) > MOST_PROBLEMS:
        rest = Problem(f"and {len(problems) - MOST_PROBLEMS:,} more problems")
        problems = [*problems[:MOST_PROBLEMS], rest]
    if problems:
        raise Refused(problems)


class _State:
    def __init__(self, staged: Staged) -> None:
        self.staged = staged
        self.rows = staged.overlay.rows
        self._by_table: dict[Table, list[Change]] = defaultdict(list)
        for change in staged.changes.values():
            self._by_table[change.table].append(change)
        self._is_account = cache(lambda ref: bool(self.rows(ACCOUNTS, "account", ref)))

    def problems(self) -> list[Problem]:
        named: dict[str, set[str]] = defaultdict(set)
        for table, changes in self._by_table.items():
            for column in _NAMING & table.column.keys():
                named[column] |= {row[column] for one in changes if column in (row := one.row)}
        self.staged.base.expect("account", named["account"] | named["generator"] | named["subject"])
        self.staged.base.expect("meter", named["meter"] | named["profile"])
        return list(self._rows()) or [
            *map(self._blame, self._between_rows(named)),
            *self._objections(),
        ]

    def _between_rows(self, named: dict[str, set[str]]) -> Iterator[Finding]:
        for ref in sorted(named["account"]):
            yield from account_checks.of_account(self.staged, ref)
        for table, noun in ((book.ALLOCATIONS, "allocation"), (book.AWARDS, "award")):
            for name in sorted(named[noun]):
                rows = self.rows(table, noun, name)
                yield from account_checks.overlaps(table, rows, f"rows of {noun} {name}")
        yield from account_checks.of_allocations(self.staged)
        yield from self._tariffs()
        yield from account_checks.of_offsets(self.staged)
        yield from account_checks.of_group_utilities(self.staged)

    def _objections(self) -> Iterator[Problem]:
        by_table = {table.name: changes for table, changes in self._by_table.items()}
        for name in sorted(by_table.keys() & HOOKS.keys()):
            found = HOOKS[name].objections(by_table[name], self.staged.overlay)
            yield from (problem_at(*objection) for objection in found)

    def _rows(self) -> Iterator[Problem]:
        for change in self.staged.changes.values():
            faults: list[Fault] = []
            if change.after:
                faults += self._references(change.table, change.after)
                if check := _ROW_CHECKS.get(change.table.name):
                    faults += check(change.after)
            if change.table is book.REVISIONS and _statuses(change) == ["draft", "cancelled"]:
                faults.append((_CANCELLED_DRAFT, "status"))
            if change.before and change.table in (ACCOUNTS, METERS):
                faults += self._left_behind(change.table, change.before)
            for fault in faults:
                yield problem_at(change, *fault)

    def _references(self, table: Table, row: Row) -> Iterator[Fault]:
        kinds = _referring(table)
        for name in filter(kinds.__contains__, row):
            text = row[name]
            if kinds[name] is Kind.ACCOUNT:
                if not (self._is_account(text) or _names_a_group(table, row)):
                    yield f"{name} {text} is not a known account", name
            else:
                roles = {meter["role"] for meter in self.rows(METERS, "meter", text)}
                if not roles:
                    yield f"{name} {text} is not a known meter", name
                elif (role := table.column[name].role) and role not in roles:
                    yield f"{name} {text} is a meter whose role is not {role}", name

    def _left_behind(self, table: Table, old: Row) -> Iterator[Fault]:
        """Rows that would refer to an account, meter or profile that is gone."""
        noun = table.key[0]
        remaining = self.rows(table, noun, old[noun])
        users: list[tuple[Table, Column]] = []
        if not remaining:
            kind = table.column[noun].kind
            tables = [other for other in book.TABLES.values() if other is not book.RENUMBERINGS]
            users = [(t, column) for t in tables for column in t.columns if column.kind is kind]
        elif (role := old.get("role")) and all(row["role"] != role for row in remaining):
            tables = book.BOOK_TABLES
            users = [(t, column) for t in tables for column in t.columns if column.role == role]
        for other, column in users:
            if rows := self.rows(other, column.name, old[noun]):
                where = f"{other.name} ({other.describe(rows[0])})"
                yield f"{noun} {old[noun]} is still used in {where}", ""

    def _blame(self, finding: Finding) -> Problem:
        """At the last of its rows that the change holds, naming the others that it holds."""
        cause, rows, field, *_ = finding
        keys = ((table.name, table.key_of(row)) for table, row in rows)
        changes = [self.staged.changes[key] for key in keys if key in self.staged.changes]
        if not changes:
            return Problem(cause, field=field)
        others = [place_of(change) for change in changes[:-1] if change.origin]
        see = f" (see {'; '.join(others[:3])})" if others else ""
        return problem_at(changes[-1], cause + see, field)

    def _tariffs(self) -> Iterator[Finding]:
        """Those that refuse. The rest become notices."""
        changes = self.staged.changes.values()
        touched = [(it.table, it.row) for it in changes if it.table in tariff_checks.TABLES]
        for finding in tariff_checks.findings(self.staged.overlay, touched):
            if finding.unless_on_file and all(
                self.staged.changes[table.name, table.key_of(row)].before
                for table, row in finding.rows
            ):
                continue
            if finding.refuses:
                yield finding
                continue
            notice = replace(self._blame(finding), code=Code.NOTICE)
            if notice not in self.staged.notices:
                self.staged.note(notice)


@cache
def _referring(table: Table) -> dict[str, Kind]:
    """The columns whose account or meter must be on file."""
    kinds = (Kind.METER,) if table is book.RENUMBERINGS else (Kind.METER, Kind.ACCOUNT)
    return {column.name: column.kind for column in table.columns if column.kind in kinds}


def _statuses(change: Change) -> list[str | None]:
    return [(row or {}).get("status") for row in (change.before, change.after)]


def _names_a_group(table: Table, row: Row) -> bool:
    rule = all_rules().get(row["rule"]) if table is book.BILLED else None
    return bool(rule and not rule.schedule.of_accounts)


def _enrollment(row: Row) -> Iterator[Fault]:
    known = [rule.id for rule in all_rules().values() if rule.schedule.of_accounts]
    if row["rule"] not in known:
        yield f"rule is {row['rule']!r}, not one of {', '.join(sorted(known))}", "rule"


_ROW_CHECKS: dict[str, Callable[[Row], Iterable[Fault]]] = {
    ENROLLMENTS.name: _enrollment,
    **tariff_checks.ROW_CHECKS,
    book.POLICIES.name: policies.faults,
}
