"""Changes to try in a what-if. Each holds from a day on, or with no day throughout."""

from collections.abc import Mapping, Sequence

from audit.snapshots import Snapshot
from imports.actions.rows import account_ref, reaching, refuse, taking_over
from imports.staging import Edit
from leafkit.book import ALLOCATIONS, FORMULAS, OFFSETS, REVISIONS
from leafkit.timelines import revisions
from tariffs.rules import leaf_name


def resize_allocation(base: Snapshot, name: str, kw: str, day: str) -> list[Edit]:
    rows = reaching(base.rows(ALLOCATIONS, "allocation", name), day)
    if not rows:
        refuse(f"No allocation {name} is on file for those days.", "allocation")
    return taking_over(ALLOCATIONS, rows, day, {"kw": kw})


def reshare(base: Snapshot, shares: Sequence[tuple[str, str]], day: str) -> list[Edit]:
    """`shares` are members' accounts with their percentages."""
    edits = []
    for account, percent in shares:
        memberships = base.rows(OFFSETS, "account", account_ref(base, account, ""))
        rows = reaching((row for row in memberships if row["kind"] == "multi-party"), day)
        if not rows:
            refuse(f"Account {account} is in no multi-party group on those days.")
        edits += taking_over(OFFSETS, rows, day, {"percent": percent})
    return edits


def set_parameters(base: Snapshot, leaf: str, values: Mapping[str, str], day: str) -> list[Edit]:
    """In every revision from the day on, so that a later one does not undo the trial."""
    return [
        Edit(REVISIONS, revision | {"parameter": name, "value": value})
        for revision in _revisions_from(base, leaf, day)
        for name, value in values.items()
    ]


def try_draft(base: Snapshot, leaf: str, number: str, day: str) -> list[Edit]:
    """The parameters and formulas that the draft sets, whatever its own effective date."""
    rows, formulas = (
        [row for row in base.rows(table, "leaf", leaf) if row["revision"] == number]
        for table in (REVISIONS, FORMULAS)
    )
    values = {row["parameter"]: row["value"] for row in rows if "value" in row}
    if not (values or formulas):
        refuse(
            f"Revision {number} of {leaf_name(leaf)} sets no parameter or formula to try.", "draft"
        )
    blank = dict.fromkeys(FORMULAS.column, "")
    return set_parameters(base, leaf, values or {"": ""}, day) + [
        Edit(FORMULAS, {**blank, **row, "revision": revision["revision"]})
        for revision in _revisions_from(base, leaf, day)
        for row in formulas
    ]


def _revisions_from(base: Snapshot, leaf: str, day: str) -> list[dict[str, str]]:
    """Those that take effect from the day on, and a new one if none does on that day."""
    rows = base.rows(REVISIONS, "leaf", leaf)
    timeline = revisions(rows)
    reached = [
        (revision.number, revision.effective_date)
        for revision in timeline
        if revision.effective_date >= day
    ]
    starts = [revision.effective_date for revision in timeline]
    if starts and starts[0] < day and day not in starts:
        reached.append((max(int(row["revision"]) for row in rows) + 1, day))
    return [
        {"leaf": leaf, "revision": str(number), "effective_date": effective_date}
        for number, effective_date in reached
    ]
