"""Sets an offset group's generator, members and percentages from a day on."""

from collections.abc import Collection, Sequence

from audit.snapshots import Snapshot
from imports.actions.accounts import enroll_throughout
from imports.actions.rows import account_ref, ending, refuse, taking_over
from imports.operations import putting
from imports.staging import Edit
from leafkit.book import OFFSETS, Row
from leafkit.spans import Span, end_of, start_of
from tariffs.rules import standby_offset


def members_on(base: Snapshot, group: str, day: str) -> list[Row]:
    rows = base.rows(OFFSETS, "group", group)
    members = (row for row in rows if OFFSETS.span_of(row).holds(start_of(day)))
    return sorted(members, key=lambda row: row["account"])


def set_group(
    base: Snapshot,
    group: str,
    day: str,
    kind: str,
    generator: str,
    members: Sequence[tuple[str, str]],
    *,
    seen: Collection[str] | None = None,
    enroll: bool = False,
) -> list[Edit]:
    """`members` are accounts with their percentages. One that is left out leaves the group.

    `seen` are the first numbers of the members that the actor was shown. Any other stays.
    """
    later = [row["first_day"] for row in base.rows(OFFSETS, "group", group)]
    if max(later, default=day) > day:
        cause = f"Group {group} also changes on {max(later)}."
        refuse(f"{cause} Start from that day or later, or correct its rows one by one.", "day")
    shared = {"kind": kind, "generator": account_ref(base, generator, "generator")}
    wanted: dict[str, Row] = {}
    for account, percent in members:
        ref = account_ref(base, account, "")
        if ref in wanted:
            refuse(f"Account {account} is listed twice.")
        if percent and kind != "multi-party":
            refuse("A single-party group shares by load, so leave the percentages blank.", "kind")
        wanted[ref] = {**shared, "percent": percent}
    edits, members_now = [], members_on(base, group, day)
    last_days = {row["account"]: row.get("last_day", "") for row in members_now}
    for ref in wanted if enroll else ():
        days = Span(start_of(day), end_of(last_days.get(ref, "")))
        edits += enroll_throughout(base, ref, standby_offset.ID, [days])
    for row in members_now:
        terms = wanted.pop(row["account"], None)
        if not terms and seen is not None and row["account"] not in seen:
            terms = shared
        edits += taking_over(OFFSETS, [row], day, terms) if terms else ending(OFFSETS, row, day)
    for ref, terms in wanted.items():
        edits += putting(OFFSETS, {"group": group, "account": ref, "first_day": day, **terms})
    return edits
