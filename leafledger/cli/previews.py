"""What a dry run prints."""

from collections.abc import Iterable

from audit.inputs import Change
from billing.computing.whatif import impact
from billing.review import unbilled_days
from imports.staging import Staged

_MOST_LISTED = 50


def first_few(items: Iterable[object]) -> list[str]:
    lines = list(map(str, items))
    more = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"... and {more:,} more"] if more > 0 else lines


def row_lines(changes: Iterable[Change]) -> list[str]:
    return [
        f"{change.table.name}, {change.table.describe(change.row)}: {change.verb}"
        for change in changes
    ]


def stale_lines(staged: Staged) -> list[str]:
    stale = [period for period in impact(staged, stored_only=True).periods if period.result_id]
    approved = [
        f"  {period.subject} {period.rule} {period.first_day} to {period.last_day}"
        for period in stale
        if period.approved
    ]
    count = f"Results put out of date: {len(stale):,}, of which approved: {len(approved):,}."
    return [count, *first_few(approved), *first_few(unbilled_days.left_by(staged))]
