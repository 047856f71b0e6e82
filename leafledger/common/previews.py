"""What a staged change would do, laid out for a page."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from billing.computing.differences import Difference, PeriodChange
from billing.computing.whatif import impact
from billing.review import unbilled_days
from imports.staging import Staged
from leafkit.book import RENUMBERINGS, SETTINGS
from leafledger.common.wording import label_of, name_of

MOST_LISTED = 50


class RecordChange(NamedTuple):
    verb: str
    table: str
    name: str
    cells: list[tuple[str, str, str]]  # label, before and after


@dataclass
class Preview:
    staged: Staged
    # Leaves out periods that have no result yet, of which a month's import has thousands.
    stored_only: bool = False
    # Lists a month of readings or prices that is withdrawn whole.
    with_months: bool = True

    @cached_property
    def _rows(self) -> list[RecordChange]:
        rows = []
        for change in self.staged.changes.values():
            table = change.table
            is_listed_month = self.with_months and not change.after
            if table is SETTINGS or ("block" in table.column and not is_listed_month):
                continue
            before, after = (
                self.staged.numbers.as_shown(table, row or {})
                for row in (change.before, change.after)
            )
            cells = [
                (
                    column.title,
                    label_of(column, before.get(name, "")),
                    label_of(column, after.get(name, "")),
                )
                for name, column in table.column.items()
                if name not in (*table.key, "block") and before.get(name) != after.get(name)
            ]
            name = name_of(table, after or before)
            if table is RENUMBERINGS and change.after:
                former = self.staged.numbers.history[change.after["account"]][-2]
                name, cells = f"account {former}", [("Number", former, after["number"])]
            title = table.title or table.name.title()
            rows.append(RecordChange(change.verb, title, name, cells))
        return rows

    @property
    def records(self) -> list[RecordChange]:
        return self._rows[:MOST_LISTED]

    @property
    def records_left_out(self) -> int:
        return len(self._rows[MOST_LISTED:])

    @cached_property
    def _differences(self) -> list[PeriodChange]:
        if not self.staged.changes:
            return []
        return impact(self.staged, stored_only=self.stored_only).periods

    @cached_property
    def rebills(self) -> Difference:
        """What it would do to approved results."""
        return Difference([period for period in self.stale if period.approved])

    @cached_property
    def stale(self) -> list[PeriodChange]:
        """Approved results first, and among those the ones whose figures move."""
        stored = (period for period in self._differences if period.result_id)
        return sorted(stored, key=lambda period: (not period.approved, not period.changes))

    @cached_property
    def unbilled(self) -> list[str]:
        return unbilled_days.left_by(self.staged)[:MOST_LISTED]

    @property
    def stale_listed(self) -> list[PeriodChange]:
        return self.stale[:MOST_LISTED]

    @property
    def approved_count(self) -> int:
        return sum(period.approved for period in self.stale)

    @property
    def new_count(self) -> int:
        return sum(1 for period in self._differences if period.after and not period.result_id)

    @property
    def new_blocked_count(self) -> int:
        new = (period.after for period in self._differences if not period.result_id)
        return sum(1 for side in new if side and side.blocked)
