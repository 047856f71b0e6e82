"""The read calendar, and the cycle that each account is on from day to day."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import chain

from accounts.details import spells
from audit import ledger
from audit.memo import Memo
from audit.models import Version
from audit.snapshots import Snapshot
from leafkit.book import ACCOUNTS, CYCLES


class Cycles:
    """As known at one event. Accounts go by their first numbers."""

    def __init__(self, seq: int) -> None:
        self._seq = seq

    @staticmethod
    def known_at(seq: int | None = None) -> "Cycles":
        if seq is not None:
            return Cycles(seq)
        return _current.get((), lambda: Cycles(ledger.head_seq()))

    @cached_property
    def reads(self) -> dict[str, list[date]]:
        """Each listed cycle's read days, in order. A read day is the last day of a period."""
        days = defaultdict(list)
        for row in Snapshot(self._seq).rows(CYCLES):
            days[row["cycle"]].append(date.fromisoformat(row["last_day"]))
        return {cycle: sorted(read_days) for cycle, read_days in days.items()}

    @cached_property
    def _spells(self) -> dict[str, list[tuple[date, date, str]]]:
        """The first day, last day and cycle of each of an account's spells on a cycle."""
        details = defaultdict(list)
        for row in Snapshot(self._seq).rows(ACCOUNTS):
            day = date.fromisoformat(row["first_day"]) if "first_day" in row else None
            details[row["account"]].append((day, row.get("cycle", "")))
        return {
            ref: [(first, last, cycle) for first, last, cycle in spells(dated_cycles) if cycle]
            for ref, dated_cycles in details.items()
            if any(cycle for _, cycle in dated_cycles)
        }

    @property
    def accounts(self) -> list[str]:
        """The accounts that are on a cycle at some time."""
        return list(self._spells)

    @cached_property
    def names(self) -> set[str]:
        """The cycles that the calendar lists, and those that an account is on."""
        return {*self.reads, *(cycle for *_, cycle in chain(*self._spells.values()))}

    def of(self, ref: str, day: date) -> str:
        """Blank where the account is on none."""
        history = self._spells.get(ref, ())
        return next((cycle for first, last, cycle in history if first <= day <= last), "")

    def members(self, cycle: str) -> dict[tuple[date, date], list[str]]:
        """The cycle's accounts, by the first and last day of their time on it."""
        by_days = defaultdict(list)
        for ref, history in self._spells.items():
            for first, last, spell_cycle in history:
                if spell_cycle == cycle:
                    by_days[first, last].append(ref)
        return by_days

    def reads_from(self, ref: str, day: date) -> Iterator[date]:
        """The account's read days on or after this day, each by the cycle that it is then on."""
        for first, last, cycle in self._spells.get(ref, ()):
            days = self.reads.get(cycle, [])
            for read in days[bisect_left(days, max(first, day)) :]:
                if read > last:
                    break
                yield read

    def next_read(self, ref: str, day: date) -> date | None:
        return next(self.reads_from(ref, day), None)

    def run_out(self, day: date) -> list[str]:
        """The listed cycles that have accounts on this day, and no read on or after it."""
        ended = {name for name, days in self.reads.items() if days[-1] < day}
        return sorted(ended and ended & {self.of(ref, day) for ref in self._spells})

    def read_before(self, cycle: str, day: date) -> date | None:
        days = self.reads.get(cycle, [])
        return days[place - 1] if (place := bisect_left(days, day)) else None


_current = Memo[Cycles](Version)
