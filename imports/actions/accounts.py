"""Sets up, enrolls and renumbers accounts, and changes their details from a day."""

from collections.abc import Sequence

from audit.snapshots import Snapshot
from imports.actions import meters, periods, rows
from imports.actions.rows import account_ref, numbers_of, refuse
from imports.operations import putting, withdrawing
from imports.staging import Edit
from leafkit.book import ACCOUNTS, ENROLLMENTS, PERIODS, Row
from leafkit.spans import FOREVER, Span


def set_up(
    base: Snapshot,
    details: Row,
    *,
    first_day: str = "",
    meter: str = "",
    rules: Sequence[str] = (),
    months: int = 0,
) -> list[Edit]:
    """The account, with its load meter, enrollments and monthly periods from `first_day`."""
    number = details["account"]
    ref = numbers_of(base).ref(number)
    if base.rows(ACCOUNTS, "account", ref):
        refuse(f"Account {number} is already on file.", "account")
    if (rules or months) and not first_day:
        refuse("Enrollments and periods need a first day.", "first_day")
    edits = rows.add(base, ACCOUNTS, details)
    if meter:
        edits += meters.install(base, {"meter": meter, "account": ref, "role": "load"}, "meter")
    edits += [
        Edit(ENROLLMENTS, {"account": ref, "rule": rule, "first_day": first_day}) for rule in rules
    ]
    if months:
        edits += [Edit(PERIODS, row) for row in periods.monthly(ref, first_day, months)]
    return edits


def change_details(base: Snapshot, details: Row) -> list[Edit]:
    """From the `first_day` of these details on. Earlier days keep theirs."""
    stored = rows.as_stored(base, ACCOUNTS, details)
    on_file = base.rows(ACCOUNTS, "account", account_ref(base, details["account"]))
    earlier = [row for row in on_file if row.get("first_day", "") <= stored["first_day"]]
    in_force = max(earlier, key=ACCOUNTS.span_of, default={})
    is_same = {**in_force, "first_day": stored["first_day"]} == stored
    return [] if is_same else putting(ACCOUNTS, stored)


def change_from_day(base: Snapshot, account: str, day: str, changes: Row) -> list[Edit]:
    """Only these details change. Each holds until a later row gives it a value of its own."""
    on_file = base.rows(ACCOUNTS, "account", account_ref(base, account))
    old = rows.nearest(ACCOUNTS, on_file, day)
    edits = change_details(base, {**old, **changes, "first_day": day})
    carried = dict(changes)
    for row in sorted(on_file, key=ACCOUNTS.span_of):
        if row.get("first_day", "") > day:
            carried = {
                name: text for name, text in carried.items() if row.get(name) == old.get(name)
            }
            if any(row.get(name, "") != text for name, text in carried.items()):
                edits += putting(ACCOUNTS, {**row, **carried})
    return edits


def renumber(base: Snapshot, account: str, number: str) -> list[Edit]:
    ref, numbers = account_ref(base, account), numbers_of(base)
    current = numbers.current(ref)
    if number == current:
        refuse(f"The account already has the number {number}.", "number")
    other = numbers.ref(number)
    if other != ref and (other in numbers.history or base.rows(ACCOUNTS, "account", other)):
        refuse(f"{number} is, or was, the number of another account.", "number")
    first_day = base.rows(ACCOUNTS, "account", ref)[0].get("first_day", "")
    return [Edit(ACCOUNTS, {"account": number, "formerly": current, "first_day": first_day})]


def enroll(base: Snapshot, enrollment: Row) -> list[Edit]:
    account_ref(base, enrollment["account"])
    return rows.add(base, ENROLLMENTS, enrollment)


def enroll_throughout(base: Snapshot, ref: str, rule: str, spans: Sequence[Span]) -> list[Edit]:
    """Enrollments for whichever of these days the account has none in the rule."""
    past = [row for row in base.rows(ENROLLMENTS, "account", ref) if row["rule"] == rule]
    return [
        Edit(ENROLLMENTS, {"account": ref, "rule": rule, **_days(gap)})
        for span in spans
        for gap in span.without(map(ENROLLMENTS.span_of, past))
    ]


def unenroll_throughout(base: Snapshot, ref: str, rule: str, spans: Sequence[Span]) -> list[Edit]:
    """Takes these days out of the account's enrollments in the rule."""
    edits = []
    for row in base.rows(ENROLLMENTS, "account", ref):
        whole = ENROLLMENTS.span_of(row)
        if row["rule"] == rule and (kept := whole.without(spans)) != [whole]:
            edits += putting(ENROLLMENTS, *({**row, **_days(part)} for part in kept))
            if not kept or kept[0].start != whole.start:
                edits.append(withdrawing(ENROLLMENTS, row))
    return edits


def _days(span: Span) -> Row:
    last_day = "" if span.end == FOREVER else str(span.last_day)
    return {"first_day": str(span.first_day), "last_day": last_day}
