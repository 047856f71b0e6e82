"""Running totals: knowing them from the energy of intervals, and taking their differences."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from imports.readers.cells.quantities import rows_by_series
from imports.readers.pieces import Identity, IntervalChunk
from imports.readers.report import VALUES, Report
from leafkit.book import READINGS
from leafkit.errors import give
from leafkit.exact import from_millionths
from leafkit.intervals import Int64s
from leafkit.spans import HOUR, clock, clock_text, month_of

ONLY_RISE = "the readings only rise, as a register's cumulative totals do"
_LARGE = 2000 * 10**6  # millionths of a kWh


class Placed(NamedTuple):
    start: Int64s
    seconds: Int64s
    value: Int64s
    quality: Int64s
    line: Int64s

    def take(self, rows: np.ndarray) -> "Placed":
        return Placed(*(column[rows] for column in self))

    def chunk(
        self, report: Report, meter: str, direction: str, identity: Identity
    ) -> IntervalChunk:
        value = self.value
        if direction == "received" and value.max(initial=0) <= 0 > value.min(initial=0):
            report.note("exported energy is written as negative, and is read as its size")
            value = -value
        elif len(negative := self.line[value < 0]):
            report.tally("a reading is negative, and is kept so", int(negative[0]), len(negative))
        columns = (np.zeros(len(value), np.int64), *self._replace(value=value))
        return IntervalChunk(report.origin, READINGS, [meter], *columns, direction, False, identity)


def look_like_totals(values: Int64s, *, is_called_a_reading: bool) -> bool:
    """`values` are in the order of their times. Load falls now and then, and a register never."""
    steps = np.diff(values)
    # A rollover, or a new meter, starts again from near zero.
    restarts = (steps < 0) & (values[1:] < values[:-1] // 10)
    rises = steps[steps > 0]
    if len(rises) < 2 or values.min() < 0 or ((steps < 0) & ~restarts).any():
        return False
    if restarts.sum() > 1 + len(steps) // 20:
        return False
    usual_step, highest = int(np.median(rises)), int(values.max())
    is_uneven = bool((steps[~restarts] != usual_step).any())
    if is_called_a_reading:
        is_far_above_its_steps = highest >= 100 * usual_step
    else:
        # An even ramp of small values is more likely to have been made up as a test.
        is_far_above_its_steps = highest >= 2000 * usual_step and (is_uneven or highest >= _LARGE)
    if is_far_above_its_steps and rises.max() < highest // 10:
        return True
    is_high = highest >= 100 * usual_step
    return is_uneven and len(rises) >= (12 if is_high else 36) and (is_high or not restarts.any())


def ask_about_totals(chunk: IntervalChunk, report: Report) -> None:
    """For a file whose other questions keep it from the spool, which judges whole months."""
    for of_meter in rows_by_series(chunk.name_index):
        rows = of_meter[chunk.start[of_meter].argsort(kind="stable")]
        if not chunk.withdrawn and look_like_totals(chunk.value[rows], is_called_a_reading=False):
            report.ask(int(chunk.line[rows[0]]), ONLY_RISE, "values", *VALUES)
            return


def differences(totals: Placed, power: int, report: Report) -> Placed | None:
    """The energy between each total and the next. `power` takes the file's unit to kWh."""
    stamp, _, total, quality, line = totals.take(totals.start.argsort(kind="stable"))
    for row in ((np.diff(stamp) == 0) & (np.diff(total) != 0)).nonzero()[0]:
        cause = f"the register has two different totals for {clock_text(int(stamp[row]))}"
        report.fault(int(line[row + 1]), f"{cause}; the other is on line {line[row]}")
    fresh = np.append(True, np.diff(stamp) > 0)
    stamp, total, quality, line = stamp[fresh], total[fresh], quality[fresh], line[fresh]
    if len(stamp) < 2:
        report.fault(int(line[0]), "one total of a register gives no energy; two are needed")
        return None
    seconds, value = np.diff(stamp), np.diff(total)
    for row in (value < 0).nonzero()[0]:
        before, after, largest = int(total[row]), int(total[row + 1]), int(value.max())
        value[row] = _rolled_over(before, after, largest, power, int(line[row + 1]), report)
    keep = _can_be_intervals(stamp, seconds)
    for row in (~keep).nonzero()[0]:
        report.note(
            f"{from_millionths(int(value[row]))} kWh between lines {line[row]} and {line[row + 1]} "
            "spans a gap that is no interval of the clock, and stays missing"
        )
    if not keep.any():
        cause = "the totals are too far apart to give intervals; a bill's total belongs in periods"
        report.fault(int(line[0]), cause)
    worst = np.maximum(quality[:-1], quality[1:])
    return Placed(stamp[:-1], seconds, value, worst, line[1:]).take(keep)


def _rolled_over(
    before: int, after: int, largest: int, power: int, line: int, report: Report
) -> int:
    fall = f"the register falls from {from_millionths(before)} to {from_millionths(after)} kWh"
    if stated := report.described.rollover:
        limit = int(Decimal(stated).scaleb(6 + power))
        step = limit - before + after
        if before < limit and 2 * step < limit:
            report.tally("the register rolls over", line)
            return step
        report.fault(line, f"{fall}, which a rollover at {stated} does not explain", "rollover")
        return 0
    limit = 10 ** len(str(before))
    step = limit - before + after
    if after >= 0 and step <= limit // 10 and step <= max(5 * largest, limit // 10_000):
        shown = from_millionths(limit)
        report.tally(f"the register is taken to roll over at {shown} kWh", line)
        return step
    remedy = give("rollover", "", "if it returns to zero at N", blank="N")
    report.fault(line, f"{fall}, as it does when a meter is exchanged", "rollover", remedy)
    return 0


def _can_be_intervals(stamp: Int64s, seconds: Int64s) -> np.ndarray:
    """Steps of the usual length are left for the spool to judge, so that none is lost quietly."""
    lengths, counts = np.unique(seconds, return_counts=True)
    step = seconds.clip(max=HOUR)
    fits = (HOUR % step == 0) & (seconds % step == 0) & (stamp[:-1] % step == 0)
    for row in (fits & (seconds > HOUR)).nonzero()[0]:
        first, last = (clock(int(each)).date() for each in (stamp[row], stamp[row + 1] - 1))
        fits[row] = month_of(first) == month_of(last)
    usual = lengths[counts.argmax()]
    is_gap = (seconds > usual) & (seconds % usual == 0) | (seconds > 24 * HOUR)
    return np.asarray(fits | ~is_gap)
