"""NYPA allocations. Each action holds from a day on, and leaves earlier days as they were."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal, localcontext

from audit.snapshots import Snapshot
from imports.actions.accounts import enroll_throughout, unenroll_throughout
from imports.actions.rows import (
    account_ref,
    ending_for_good,
    reaching,
    refuse,
    shifted,
    taking_over,
    terms_from,
    terms_of,
)
from imports.operations import putting
from imports.staging import Edit
from leafkit.book import ALLOCATIONS, LONGEST_NUMBER, Row
from leafkit.exact import plain
from leafkit.spans import FOREVER, Span, joined, start_of
from tariffs.rules import all_rules


def rule_of(program: str) -> str:
    """The rule that bills a program, or blank."""
    return next((rule.id for rule in all_rules().values() if program in rule.programs), "")


def grant(base: Snapshot, cells: Row, *, enroll: bool = False) -> list[Edit]:
    row = {**cells, "account": account_ref(base, cells["account"])}
    _require_unused(base, row["allocation"], "allocation")
    return putting(ALLOCATIONS, row) + (_enrolling(base, [row]) if enroll else [])


def change(base: Snapshot, name: str, day: str, terms: Row) -> list[Edit]:
    """New terms for the row in force on the day. Later rows stay as they are."""
    return taking_over(ALLOCATIONS, terms_from(base, ALLOCATIONS, name, day)[:1], day, terms)


def withdraw(base: Snapshot, name: str, last_day: str, *, unenroll: bool = False) -> list[Edit]:
    """Ends it after this day, with any later rows."""
    rows = terms_of(base, ALLOCATIONS, name)
    edits = ending_for_good(ALLOCATIONS, rows, last_day)
    if not edits:
        refuse(f"Allocation {name} already ends by {last_day}.", "last_day")
    return edits + (unenrolling(base, rows, last_day) if unenroll else [])


def transfer(
    base: Snapshot,
    name: str,
    day: str,
    account: str,
    *,
    kw: str = "",
    new_name: str = "",
    enroll: bool = False,
    unenroll: bool = False,
) -> list[Edit]:
    """All of it, or with `kw` a part, which becomes the allocation `new_name`."""
    ref, rows = account_ref(base, account, "to_account"), terms_from(base, ALLOCATIONS, name, day)
    if rows[0]["account"] == ref:
        refuse(f"Account {account} already holds {name} on {day}.", "to_account")
    if any(row["account"] != rows[0]["account"] for row in rows):
        refuse(f"Allocation {name} already passes to another account after {day}.", "day")
    if bool(kw) != bool(new_name):
        refuse("A part needs both its kW and a name of its own.", "new_name" if kw else "kw")
    moved = [{**row, "account": ref, "first_day": max(day, row["first_day"])} for row in rows]
    if not kw:
        edits = taking_over(ALLOCATIONS, rows, day, {"account": ref})
        edits += unenrolling(base, rows, shifted(day, -1)) if unenroll else []
    else:
        _require_unused(base, new_name, "new_name")
        edits = [e for row in rows for e in taking_over(ALLOCATIONS, [row], day, _less(row, kw))]
        edits += putting(ALLOCATIONS, *({**row, "allocation": new_name, "kw": kw} for row in moved))
    return edits + (_enrolling(base, moved) if enroll else [])


def _less(row: Row, kw: str) -> Row:
    if not 0 < Decimal(kw) < Decimal(row["kw"]):
        refuse(f"A part must be above 0 and below the whole, {row['kw']} kW.", "kw")
    with localcontext(prec=2 * LONGEST_NUMBER):
        return {"kw": plain(Decimal(row["kw"]) - Decimal(kw))}


def _require_unused(base: Snapshot, name: str, field: str) -> None:
    if base.rows(ALLOCATIONS, "allocation", name):
        refuse(f"Allocation {name} is on file. Change or transfer it, or use another name.", field)


def _enrolling(base: Snapshot, rows: Iterable[Row]) -> list[Edit]:
    spans: dict[tuple[str, str], list[Span]] = defaultdict(list)
    for row in rows:
        spans[row["account"], rule_of(row["program"])].append(ALLOCATIONS.span_of(row))
    return [
        edit
        for (ref, rule), of_rule in spans.items()
        for edit in enroll_throughout(base, ref, rule, joined(of_rule))
    ]


def unenrolling(base: Snapshot, lost: Sequence[Row], last_day: str) -> list[Edit]:
    """An account that loses these rows stays enrolled only on days of its other allocations."""
    lost_from: dict[tuple[str, str], str] = {}
    day = shifted(last_day, 1)
    for row in sorted(reaching(lost, last_day), key=ALLOCATIONS.span_of):
        lost_from.setdefault((row["account"], rule_of(row["program"])), max(day, row["first_day"]))
    edits = []
    for (ref, rule), first_day in lost_from.items():
        others = [
            ALLOCATIONS.span_of(row)
            for row in base.rows(ALLOCATIONS, "account", ref)
            if row not in lost and rule_of(row["program"]) == rule
        ]
        bare = Span(start_of(first_day), FOREVER).without(others)
        edits += unenroll_throughout(base, ref, rule, bare)
    return edits
