"""Keeps an import from undoing a correction, and says what it replaces."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

import numpy as np
from django.utils import timezone

from audit.inputs import Change
from audit.models import Version
from imports.former_values import FormerValues
from imports.readers import Month
from imports.staging import Caution, CautionKind, Edit, Staged, placed
from leafkit.book import BILLING_FIGURES, BOOK_TABLES, PERIODS, PRICES, READINGS, Table
from leafkit.errors import Code, Problem, RowRef, give
from leafkit.exact import from_millionths
from leafkit.intervals import NO_INTERVALS, Intervals, Quality
from leafkit.spans import Span, clock_text, list_spans
from leafkit.stored.blocks import file_of
from leafkit.words import counted

_EXAMPLES = 3
_OVER_EDITS = (give("over_edits", purpose="if the import is right"),)
# What each caution says that the import does, of which intervals, and why.
_OF_INTERVALS = {
    CautionKind.PRICE: ("replaces", "stored day-ahead", ""),
    CautionKind.EDIT: ("replaces", "edited", ""),
    CautionKind.ACTUAL: ("estimates replace", "actual", ""),
    CautionKind.FORMER: ("brings back", "earlier", ""),
    CautionKind.EDIT_KEPT: ("keeps", "edited", ", since the values given were edited away"),
    CautionKind.CORRECTION_KEPT: ("leaves out", "earlier", ", corrected or withdrawn since"),
    CautionKind.ACTUAL_KEPT: ("leaves out", "estimated", ", since better ones are on file"),
}


class Guard:
    """Checks an import against what is stored. Edits made in a form are not checked by it."""

    def __init__(
        self,
        staged: Staged,
        names: Collection[str] = (),
        *,
        over_edits: bool = False,
        keep_prices: bool = False,
    ) -> None:
        """`names` are the meters and zones whose intervals the import has."""
        self.staged, self.over_edits, self.keep_prices = staged, over_edits, keep_prices
        self._former = FormerValues(staged.base.seq, names)

    def of_rows(self, table: Table, leads: Iterable[str]) -> Callable[[Edit, Change], bool]:
        """Gives a function that says whether an edit of these rows may make its change."""
        corrections = self._former.corrections(table, leads) if table in BOOK_TABLES else {}
        return lambda edit, change: (
            edit.knows_stored
            or change.key not in corrections
            or self._admits_row(edit, change, corrections[change.key])
        )

    def _admits_row(self, edit: Edit, change: Change, corrections: list[Version]) -> bool:
        earlier, is_mixed = _going_back(edit, change, corrections)
        if not earlier:
            return True
        table = change.table
        shown = self.staged.numbers.as_shown(table, change.row)
        subject = f"{table.noun} of {table.describe(shown)}"
        if is_mixed and not self.over_edits:
            cause = (
                f"{subject} has new values, but also goes back to {earlier}. "
                "Bring the row up to date"
            )
            problem = Problem(cause, field="over_edits", code=Code.GOES_BACK, remedies=_OVER_EDITS)
            self.staged.problems.append(placed(edit, problem))
            return True
        kind, cause = CautionKind.FORMER, f"{subject} goes back to {earlier}"
        if not self.over_edits:
            kind = CautionKind.CORRECTION_KEPT
            cause = f"{subject} is left out, since it would go back to {earlier}"
        caution = Caution(cause, code=kind, name=change.row[table.key[0]], count=1)
        self._caution(placed(edit, caution))
        return self.over_edits

    def admitted(self, month: Month, block: bytes, stored: Intervals) -> Month:
        """The month, less what would undo a correction or put an estimate over a reading."""
        given = month.intervals
        new = given.take(~given.also_in(stored)) if len(stored) else given
        if month.table is READINGS:
            self._refuse_unended(month, new)
        elif self.keep_prices:
            if len(lost := stored.take(stored.overlapped_by(new))):
                kept = f"stored prices are kept where the file differs: {_listed(lost, new)}"
                self.staged.note(f"zone {month.name}: {kept}")
            new = given.take(~given.overlapped_by(stored))
            month = replace(month, intervals=new)
        if len(new) or len(month.withdrawn_starts):
            history = self._former.of_month(month.table, month.key, block, stored, new)
            if history or (len(stored) and new.overlapped_by(stored).any()):
                month = self._without_reversals(month, stored, new, history)
            self._say_what_is_replaced(month, stored)
        return month

    def _without_reversals(
        self,
        month: Month,
        stored: Intervals,
        new: Intervals,
        history: list[tuple[Intervals, Intervals]],
    ) -> Month:
        is_estimate = new.quality == Quality.ESTIMATED
        is_former = np.zeros(len(new), dtype=bool)
        again = np.zeros(len(stored), dtype=bool)
        for replaced, written in history:
            # An actual reading that bears out an earlier estimate is news.
            is_former |= _values(new).also_in(_values(_unless_estimated(replaced)))
            is_former |= new.also_in(replaced)
            again |= np.isin(stored.start, replaced.start[~replaced.overlapped_by(written)])
        withdrawn_again = stored.take(again & np.isin(stored.start, month.withdrawn_starts))
        edits = stored.take(stored.quality == Quality.EDITED)
        if self.over_edits:
            self._say(CautionKind.FORMER, month, new.take(is_former & ~new.overlapped_by(edits)))
            return month
        is_worse = is_estimate & new.overlapped_by(_unless_estimated(stored))
        # A reading that a new value displaces anyway must not leave a gap beside that value.
        displaced = stored.take(stored.overlapped_by(new.take(~(is_former | is_worse))))
        is_left_out = (is_former | is_worse) & ~new.overlapped_by(displaced)
        left_out, earlier = new.take(is_left_out), new.take(is_left_out & ~is_worse)
        self._say(CautionKind.EDIT_KEPT, month, edits.take(edits.overlapped_by(earlier)))
        self._say(CautionKind.ACTUAL_KEPT, month, new.take(is_left_out & is_worse))
        corrected = earlier.take(~earlier.overlapped_by(edits))
        self._say(CautionKind.CORRECTION_KEPT, month, corrected)
        why = ("leaves out", "withdrawal", ", since the reading was withdrawn and then put right")
        self._say(CautionKind.CORRECTION_KEPT, month, withdrawn_again, wording=why)
        self.staged.counts[month.table.name]["left out"] += len(left_out) + len(withdrawn_again)
        return replace(
            month,
            intervals=month.intervals.take(~month.intervals.also_in(left_out)),
            withdrawn_starts=np.setdiff1d(month.withdrawn_starts, withdrawn_again.start),
        )

    def _say_what_is_replaced(self, month: Month, stored: Intervals) -> None:
        if not len(stored) or (
            stored.precedes(month.intervals) and not len(month.withdrawn_starts)
        ):
            return
        new = month.intervals.take(~month.intervals.also_in(stored))
        is_lost = stored.overlapped_by(new)
        if month.table is PRICES:
            self._say(CautionKind.PRICE, month, stored.take(is_lost), new)
        elif is_lost.any() or len(month.withdrawn_starts):
            is_lost |= np.isin(stored.start, month.withdrawn_starts)
            edits = stored.take(is_lost & (stored.quality == Quality.EDITED))
            self._say(CautionKind.EDIT, month, edits, new)
            estimated = stored.overlapped_by(new.take(new.quality == Quality.ESTIMATED))
            actual = stored.take(estimated & (stored.quality == Quality.ACTUAL))
            self._say(CautionKind.ACTUAL, month, actual, new)

    def _refuse_unended(self, month: Month, new: Intervals) -> None:
        now = int(timezone.now().timestamp())
        if len(new) and new.start[-1] + new.seconds[-1] > now:
            early = _unless_estimated(new.take(new.end > now))
            if len(early):
                cause = (
                    f"meter {month.name} has actual readings for times that have not ended yet, "
                    f"{list_spans(spans_of(early))}. Check the dates and the time zone"
                )
                problem = Problem(cause, *_place(month, early), code=Code.BAD_VALUE)
                self.staged.problems.append(problem)

    def _say(
        self,
        kind: CautionKind,
        month: Month,
        affected: Intervals,
        new: Intervals = NO_INTERVALS,
        wording: tuple[str, str, str] | None = None,
    ) -> None:
        if not (count := len(affected)):
            return
        subject, noun = ("zone", "price") if month.table is PRICES else ("meter", "reading")
        exported = ", exported" * (month.direction != "delivered")
        does, which, why = wording or _OF_INTERVALS[kind]
        what = counted(count, which if wording else f"{which} {noun}")
        cause = f"{subject} {month.name}{exported}: {does} {what}{why}: {_listed(affected, new)}"
        record = RowRef(month.table.name, month.table.key_of(month.key))
        file, _ = _place(month, affected)
        self._caution(Caution(cause, file, code=kind, record=record, name=month.name, count=count))

    def _caution(self, caution: Caution) -> None:
        remedies = _OVER_EDITS if caution.leaves_out else ()
        self.staged.cautions.append(replace(caution, remedies=remedies))


def _going_back(edit: Edit, change: Change, corrections: list[Version]) -> tuple[str, bool]:
    """In words, what a change would bring back; and whether it brings something new as well."""
    table, before, after = change.table, change.before, change.after
    withdrawals = [version for version in corrections if not version.after]
    if not after:
        again = f"being withdrawn, as by event {withdrawals[-1].event_id}" if withdrawals else ""
        return again, False
    formers = {version: version.before or {} for version in corrections}
    if not before:
        names = edit.cells.keys()
        same = any(all(row.get(n) == after.get(n) for n in names) for row in formers.values())
        is_withdrawn = same and not corrections[-1].after
        return f"a row that event {corrections[-1].event_id} withdrew" * is_withdrawn, False
    changed = [name for name in table.column if before.get(name) != after.get(name)]
    back = {
        name: version
        for name in changed
        for version, row in formers.items()
        if row.get(name) == after.get(name)
    }
    if table is PERIODS and "last_day" in changed and "last_day" not in back:
        # Figures of other days are no earlier values of these.
        back = {name: version for name, version in back.items() if name not in BILLING_FIGURES}
    if not back:
        return "", False
    values = ", ".join(f"{table.column[name].phrase} {after.get(name, 'blank')}" for name in back)
    event = max(version.event_id for version in back.values())
    return f"{values}, which event {event} corrected", len(back) < len(changed)


def _unless_estimated(intervals: Intervals) -> Intervals:
    return intervals.take(intervals.quality != Quality.ESTIMATED)


def _values(intervals: Intervals) -> Intervals:
    return Intervals.of(intervals.start, intervals.seconds, intervals.value)


def _place(month: Month, affected: Intervals) -> tuple[str, int]:
    """The file and line of the first of the month's intervals that overlaps these."""
    given = month.intervals.take(month.intervals.overlapped_by(affected))
    if not len(given):
        return "", 0
    return file_of(given.origins[given.origin[0]]).name, int(given.line[0])


def spans_of(intervals: Intervals) -> list[Span]:
    """The stretches of time that they cover."""
    if not len(intervals):
        return []
    whole = Span(int(intervals.start[0]), int(intervals.end[-1]))
    return list(whole.without(intervals.gaps(whole)))


def _listed(affected: Intervals, new: Intervals) -> str:
    """The first few with their values. Many are given as spans too."""
    spans = list_spans(spans_of(affected))
    if not len(new):
        return spans
    examples = []
    for at in range(min(len(affected), _EXAMPLES)):
        span = Span(int(affected.start[at]), int(affected.end[at]))
        values = [from_millionths(value) for value in new.within(span).value.tolist()]
        was = from_millionths(int(affected.value[at]))
        examples.append(f"{clock_text(span.start)}, {was} to {' + '.join(values) or 'none'}")
    listed = "; ".join(examples)
    return f"{spans} (first {listed})" if len(affected) > _EXAMPLES else listed
