"""What must hold between an account, its periods, enrollments, allocations and offset groups."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from imports.staging import Staged
from imports.tariff_checks import Finding
from leafkit.book import (
    ACCOUNTS,
    ALLOCATIONS,
    AWARDS,
    CUSTOMERS,
    ENROLLMENTS,
    OFFSETS,
    PERIODS,
    PROGRAM_NAMES,
    UTILITIES,
    Row,
    Table,
)
from leafkit.exact import fraction
from leafkit.sources import Source
from leafkit.spans import ALL_TIME, BEGINNING, Span, list_spans
from leafkit.tables import rows_by
from leafkit.timelines import dated
from tariffs.rules import all_rules


def overlaps(table: Table, rows: Iterable[Row], what: str) -> Iterator[Finding]:
    for one, other in pairwise(sorted(rows, key=table.span_of)):
        if table.span_of(one).overlap(table.span_of(other)):
            cause = f"{what} overlap: {table.span_of(one)} and {table.span_of(other)}"
            yield Finding(cause, [(table, one), (table, other)], "first_day")


def _details(source: Source, ref: str) -> list[tuple[Span, Row]]:
    """Before its first details begin, an account goes by those."""
    timeline = dated(ACCOUNTS, source.rows(ACCOUNTS, "account", ref))
    return [(Span(BEGINNING, span.end), row) for span, row in timeline[:1]] + timeline[1:]


def _during(timeline: Iterable[tuple[Span, Row]], span: Span) -> list[Row]:
    return [row for days, row in timeline if days.overlap(span)]


def of_account(staged: Staged, ref: str) -> Iterator[Finding]:
    rows, name = staged.overlay.rows, f"account {staged.numbers.current(ref)}"
    yield from overlaps(PERIODS, rows(PERIODS, "account", ref), f"periods of {name}")
    yield from overlaps(OFFSETS, rows(OFFSETS, "account", ref), f"offset groups of {name}")
    details = _details(staged.overlay, ref)
    for rule_id, enrollments in rows_by(rows(ENROLLMENTS, "account", ref), "rule").items():
        yield from overlaps(ENROLLMENTS, enrollments, f"{rule_id} enrollments of {name}")
        if not (rule := all_rules().get(rule_id)) or not rule.leaf.utility:
            continue
        for enrollment in enrollments:
            for row in _during(details, ENROLLMENTS.span_of(enrollment)):
                blamed = [(ACCOUNTS, row), (ENROLLMENTS, enrollment)]
                if row["utility"] != rule.leaf.utility:
                    utility = UTILITIES.get(row["utility"], row["utility"])
                    cause = f"{name} is a customer of {utility}, which has no {rule.title} rule"
                    yield Finding(cause, blamed, "rule")
                elif missing := [column for column in rule.needs if column not in row]:
                    needs = " and ".join(ACCOUNTS.column[column].phrase for column in missing)
                    yield Finding(f"{name} needs {needs} for {rule.title}", blamed)


def of_allocations(staged: Staged) -> Iterator[Finding]:
    awards, accounts = set(), set()
    for change in staged.changes.values():
        before, after = change.before or {}, change.after or {}
        if change.table in (AWARDS, ALLOCATIONS):
            awards |= {row["award"] for row in (before, after) if "award" in row}
        if change.table is AWARDS and after.get("customer") != before.get("customer") and after:
            yield from _customer(staged, after)
        # Only what is new is judged, so that an allocation stored earlier can still be ended.
        if change.table is ALLOCATIONS and after:
            if any(before.get(name) != after[name] for name in ("account", "program")):
                yield from _program(staged, after)
        elif change.table is ACCOUNTS and before.get("utility") != after.get("utility"):
            accounts.add(change.row["account"])
    for ref in sorted(accounts):
        if _utilities(staged.base, ref) != _utilities(staged.overlay, ref):
            for row in staged.overlay.rows(ALLOCATIONS, "account", ref):
                yield from _program(staged, row)
    for name in sorted(awards):
        yield from _award(staged, name)


def _utilities(source: Source, ref: str) -> set[str]:
    return {row["utility"] for row in source.rows(ACCOUNTS, "account", ref)}


def _customer(staged: Staged, award: Row) -> Iterator[Finding]:
    name = award["customer"]
    if not any(staged.overlay.rows(table, "customer", name) for table in (CUSTOMERS, ACCOUNTS)):
        cause = f"customer {name} is not a known customer: give it as its accounts do"
        yield Finding(cause, [(AWARDS, award)], "customer")


def _program(staged: Staged, allocation: Row) -> Iterator[Finding]:
    program, span = allocation["program"], ALLOCATIONS.span_of(allocation)
    utilities = {rule.leaf.utility for rule in all_rules().values() if program in rule.programs}
    for row in _during(_details(staged.overlay, allocation["account"]), span):
        if utilities and all(utilities) and row["utility"] not in utilities:
            cause = (
                f"account {staged.numbers.current(row['account'])} is with "
                f"{UTILITIES[row['utility']]}, which has no {PROGRAM_NAMES[program]} program, so "
                f"it cannot have allocation {allocation['allocation']}"
            )
            yield Finding(cause, [(ACCOUNTS, row), (ALLOCATIONS, allocation)], "program")


def _award(staged: Staged, name: str) -> Iterator[Finding]:
    terms = dated(AWARDS, staged.overlay.rows(AWARDS, "award", name))
    accepted = dated(ALLOCATIONS, staged.overlay.rows(ALLOCATIONS, "award", name))
    for span, row in accepted:
        allocation, blamed = f"allocation {row['allocation']}", [(ALLOCATIONS, row)]
        if not terms:
            yield Finding(f"award {name} of {allocation} is not a known award", blamed, "award")
        elif outside := span.without(days for days, _ in terms):
            cause = f"{allocation} lies outside the term of award {name} for {list_spans(outside)}"
            field = "first_day" if outside[0].start == span.start else "last_day"
            yield Finding(cause, [*((AWARDS, term) for _, term in terms), *blamed], field)
    for days, term in terms:
        for stretch in days.cut(span for span, _ in accepted):
            in_force = _during(accepted, stretch)
            blamed = [(AWARDS, term), *((ALLOCATIONS, row) for row in in_force)]
            if sum(Decimal(row["kw"]) for row in in_force) > Decimal(term["awarded_kw"]):
                cause = (
                    f"allocations of award {name} total over its {term['awarded_kw']} kW for "
                    f"{stretch}: {' + '.join(row['kw'] for row in in_force)}"
                )
                yield Finding(cause, blamed, "kw")
            for row in in_force:
                if row["program"] != term["program"]:
                    cause = (
                        f"allocation {row['allocation']} is {PROGRAM_NAMES[row['program']]}, "
                        f"but award {name} is {PROGRAM_NAMES[term['program']]}"
                    )
                    yield Finding(cause, [(AWARDS, term), (ALLOCATIONS, row)], "program")


def of_offsets(staged: Staged) -> Iterator[Finding]:
    changes = staged.changes.values()
    rows = [change.after for change in changes if change.table is OFFSETS and change.after]
    for column, unique in (("group", ("kind", "generator")), ("generator", ("group",))):
        for name in sorted({row[column] for row in rows}):
            timeline = dated(OFFSETS, staged.overlay.rows(OFFSETS, column, name))
            for days in ALL_TIME.cut(span for span, _ in timeline):
                members = _during(timeline, days)
                blamed: list[tuple[Table, Row]] = [(OFFSETS, row) for row in members]
                for other in unique:
                    if len(values := sorted({row[other] for row in members})) > 1:
                        cause = f"for {days}, {column} {name} has more than one {other}: "
                        yield Finding(cause + ", ".join(values), blamed, other)
                shares = [row["percent"] for row in members if row["kind"] == "multi-party"]
                if column == "group" and sum(map(fraction, shares), Fraction(0)) > 100:
                    cause = f"percentages of group {name} total over 100 for {days}: "
                    yield Finding(cause + " + ".join(shares), blamed, "percent")


def of_group_utilities(staged: Staged) -> Iterator[Finding]:
    """An offset group's members are with their generator's utility.

    Opens format 1: it stored groups that are not, so only days that a change adds count.
    """
    changes = staged.changes.values()
    blamed = {it.after["account"]: it for it in changes if it.table is OFFSETS and it.after}
    accounts = {change.row["account"]: change for change in changes if change.table is ACCOUNTS}
    for row in staged.overlay.rows(OFFSETS) if accounts else ():
        if change := accounts.get(row["account"]) or accounts.get(row["generator"]):
            blamed.setdefault(row["account"], change)
    staged.base.expect("account", blamed)
    for ref, change in sorted(blamed.items()):
        for mismatch, spans in _mismatches(staged.overlay, ref).items():
            stored = _mismatches(staged.base, ref)[mismatch]
            if added := [part for span in spans for part in span.without(stored)]:
                group, generator, *utilities = mismatch
                ours, theirs = (UTILITIES[name] for name in utilities)
                member, generator = map(staged.numbers.current, (ref, generator))
                yield Finding(
                    f"account {member} is with {ours}, so it cannot be in group {group}, "
                    f"whose generator {generator} is with {theirs} ({min(added)})",
                    [(change.table, change.row)],
                    "account" if change.table is OFFSETS else "utility",
                )


def _mismatches(source: Source, ref: str) -> dict[tuple[str, str, str, str], list[Span]]:
    """By group, generator, the member's utility and the generator's: when those two differ."""
    mismatches = defaultdict(list)
    for row in source.rows(OFFSETS, "account", ref):
        for span, member in _details(source, ref):
            for other_span, generator in _details(source, row["generator"]):
                ours, theirs = member["utility"], generator["utility"]
                both = span.overlap(other_span)
                if ours != theirs and both and (days := both.overlap(OFFSETS.span_of(row))):
                    mismatches[row["group"], row["generator"], ours, theirs].append(days)
    return mismatches
