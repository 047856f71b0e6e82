"""Renews, reduces and ends an award with its allocations, or renews one allocation."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from accounts.tenures import same_customer
from audit.snapshots import Snapshot
from imports.actions import allocations
from imports.actions.accounts import enroll_throughout
from imports.actions.rows import (
    ending_for_good,
    nearest,
    reaching,
    refuse,
    shifted,
    taking_over,
    terms_from,
    terms_of,
)
from imports.operations import putting
from imports.staging import Edit
from leafkit.book import ACCOUNTS, ALLOCATIONS, AWARDS, ENROLLMENTS, Row
from leafkit.exact import fraction, plain
from leafkit.spans import Span, start_of


def renew(base: Snapshot, name: str, last_day: str, awarded_kw: str = "") -> list[Edit]:
    """A further term, for the award and for the allocations that end with it, unless sold."""
    old = terms_of(base, AWARDS, name)[-1]
    new = _next_term(old, last_day, {"awarded_kw": awarded_kw or old["awarded_kw"]})
    ended = [
        row
        for row in base.rows(ALLOCATIONS, "award", name)
        if row.get("last_day") == old["last_day"]
        and row == terms_of(base, ALLOCATIONS, row["allocation"])[-1]
        # One that was ended apart from its award stays ended.
        and ("not_renewed" in old or "not_renewed" not in row)
        and not _is_sold(base, row, old["customer"])
    ]
    scale = _scale(ended, new["awarded_kw"], AWARDS.span_of(old))
    renewed = [_next_term(row, last_day, _scaled(row, scale)) for row in ended]
    return putting(AWARDS, new) + _adding(base, renewed)


def renew_allocation(base: Snapshot, name: str, last_day: str, kw: str = "") -> list[Edit]:
    old = terms_of(base, ALLOCATIONS, name)[-1]
    new = _next_term(old, last_day, {"kw": kw or old["kw"]})
    awarded_to = terms_of(base, AWARDS, old["award"])[-1]["customer"] if "award" in old else ""
    if _is_sold(base, old, awarded_to):
        refuse("Its account has been sold. Grant the buyer an allocation of its own.", "allocation")
    return _adding(base, [new])


def _is_sold(base: Snapshot, last: Row, awarded_to: str) -> bool:
    """Whether, by the day after this term, its account has passed to another customer."""
    ref, terms = last["account"], terms_of(base, ALLOCATIONS, last["allocation"])
    granted = next(row["first_day"] for row in terms if row["account"] == ref)
    details = base.rows(ACCOUNTS, "account", ref)
    then, now = (
        nearest(ACCOUNTS, details, day)["customer"]
        for day in (granted, shifted(last["last_day"], 1))
    )
    return not (same_customer(now, then) or same_customer(now, awarded_to))


def reduce(base: Snapshot, name: str, day: str, awarded_kw: str) -> list[Edit]:
    """From a day on. Allocations shrink in proportion on the days when they would total more."""
    terms = terms_from(base, AWARDS, name, day)
    if fraction(awarded_kw) >= fraction(terms[0]["awarded_kw"]):
        refuse(f"That is no less than the {terms[0]['awarded_kw']} kW awarded.", "awarded_kw")
    larger = [row for row in terms if fraction(row["awarded_kw"]) > fraction(awarded_kw)]
    edits = taking_over(AWARDS, larger, day, {"awarded_kw": awarded_kw})
    accepted = reaching(base.rows(ALLOCATIONS, "award", name), day)
    for row in accepted:
        if (parts := _shrunk(row, accepted, awarded_kw, day)) != [row]:
            edits += putting(ALLOCATIONS, *parts)
    return edits


def _shrunk(row: Row, accepted: Sequence[Row], awarded_kw: str, day: str) -> list[Row]:
    """The row, cut wherever its kW must change. Days on which the allocations fit keep theirs."""
    parts, span = [row], ALLOCATIONS.span_of(row)
    onward = Span(max(span.start, start_of(day)), span.end)
    for days in onward.cut(map(ALLOCATIONS.span_of, accepted)):
        kw = _scaled(row, _scale(accepted, awarded_kw, days)).get("kw", row["kw"])
        if kw != parts[-1]["kw"]:
            last, first_day = parts.pop(), str(days.first_day)
            if last["first_day"] < first_day:
                parts.append({**last, "last_day": shifted(first_day, -1)})
            parts.append({**last, "kw": kw, "first_day": first_day})
    return parts


def end(base: Snapshot, name: str, last_day: str, *, unenroll: bool = False) -> list[Edit]:
    """Ends the award and its allocations after this day."""
    edits = ending_for_good(AWARDS, terms_of(base, AWARDS, name), last_day)
    if not edits:
        refuse(f"Award {name} already ends by {last_day}.", "last_day")
    accepted = reaching(base.rows(ALLOCATIONS, "award", name), last_day)
    edits += ending_for_good(ALLOCATIONS, accepted, last_day)
    return edits + (allocations.unenrolling(base, accepted, last_day) if unenroll else [])


def _next_term(old: Row, last_day: str, changes: Row) -> Row:
    if "last_day" not in old:
        refuse("It has no last day, so there is nothing to renew.", "last_day")
    if last_day and last_day <= old["last_day"]:
        refuse(f"A renewal must end after the present term, on {old['last_day']}.", "last_day")
    days = {"first_day": shifted(old["last_day"], 1), "last_day": last_day}
    return {**old, **changes, **days, "not_renewed": ""}


def _adding(base: Snapshot, renewed: Sequence[Row]) -> list[Edit]:
    """With enrollments for any days that lack one, on the terms that the account had."""
    edits = putting(ALLOCATIONS, *renewed)
    for row in renewed:
        ref, rule = row["account"], allocations.rule_of(row["program"])
        past = [each for each in base.rows(ENROLLMENTS, "account", ref) if each["rule"] == rule]
        for edit in enroll_throughout(base, ref, rule, [ALLOCATIONS.span_of(row)]) if past else ():
            terms = nearest(ENROLLMENTS, past, edit.cells["first_day"])
            edits.append(replace(edit, cells={**terms, **edit.cells}))
    return edits


def _scale(rows: Sequence[Row], awarded_kw: str, within: Span) -> Fraction:
    """What brings these allocations' highest total within the award."""
    spans = [(ALLOCATIONS.span_of(row), fraction(row["kw"])) for row in rows]
    highest = max(
        sum((kw for span, kw in spans if span.overlap(days)), Fraction(0))
        for days in within.cut(span for span, _ in spans)
    )
    return fraction(awarded_kw) / highest if highest > fraction(awarded_kw) else Fraction(1)


def _scaled(row: Row, scale: Fraction) -> Row:
    """Rounded down to a watt, so that the total still fits."""
    watts = int(fraction(row["kw"]) * scale * 1000)
    return {} if scale == 1 else {"kw": plain(Decimal(f"{watts}e-3"))}
