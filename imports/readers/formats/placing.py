"""Places one meter's rows in time: mends their stamps, and finds each interval's length."""

from dataclasses import dataclass
from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from imports.readers.cells.clock import Clock, offset_at, offsets, wall_text
from imports.readers.cells.dates import DAY
from imports.readers.cells.quantities import to_millionths
from imports.readers.formats.registers import ONLY_RISE, Placed, differences, look_like_totals
from imports.readers.formats.streamed_rows import NO_READING
from imports.readers.report import VALUES, Report, use_column
from leafkit.errors import Option, give
from leafkit.intervals import Int64s
from leafkit.spans import HOUR

NO_OFFSET = DAY
USUAL_SECONDS = (60, 300, 600, 900, 1200, 1800, 3600)
# Wider spacing is a change of interval only when it lasts, or when it begins or ends the file.
# Anything less is taken for gaps, which stop a bill instead of altering it.
_LASTING = 6 * HOUR
_STEPS_AT_AN_END = 3


class Rows(NamedTuple):
    """A series as its file wrote it, in the file's order."""

    midnight: Int64s  # the wall at which the row's date begins
    time: Int64s  # seconds on the clock since then
    offset: Int64s  # or NO_OFFSET
    seconds: Int64s  # 0 where the row does not say
    billionths: Int64s
    quality: Int64s  # or NO_READING
    line: Int64s
    version: Int64s


@dataclass(frozen=True)
class Placer:
    clock: Clock
    ends: bool  # stamps end their intervals
    numbered: bool  # times were given as numbers, which may count on through a change of clocks
    by_the_clock: bool  # lengths are differences of clock times
    is_called_a_reading: bool = False  # as a register's total more often is
    power: int = 0  # of ten, from the file's unit to kWh

    def place(self, rows: Rows, *, is_rate: bool) -> Placed | None:
        report = self.clock.report
        mend_seconds(rows, report, ends=self.ends, has_ends=self.by_the_clock)
        if not self.by_the_clock:
            mend_midnights(rows, report, ends=self.ends or report.described.values == "register")
        if not (self.ends or self.numbered) and (rows.offset == NO_OFFSET).all():
            mend_repeated_hour(rows, self.clock, has_ends=self.by_the_clock)
        empty = (rows.quality == NO_READING) | (rows.billionths == 0)
        keep = self._count_hours(rows, empty) if self.numbered else np.ones(len(empty), dtype=bool)
        walls = rows.midnight + rows.time
        stamps = walls - rows.offset
        local = ((rows.offset == NO_OFFSET) & keep).nonzero()[0]
        stamps[local], keep[local] = self.clock.place(
            walls[local], rows.line[local], empty[local], ends=self.ends
        )
        seconds = rows.seconds.copy()
        if self.by_the_clock:
            self._correct_lengths(stamps, walls, seconds, local[keep[local]])
        if rows.version.any():
            keep &= ~self._superseded(stamps, rows, keep)
        present = keep & (rows.quality != NO_READING)
        if not present.any():
            return None
        if report.described.values == "register":
            is_at_end = self.by_the_clock and report.options.stamps == "end"
            moments, line = (stamps + seconds if is_at_end else stamps)[present], rows.line[present]
            if is_rate:
                report.stop(int(line[0]), "a running total is of energy, and not power", "values")
            total = to_millionths(rows.billionths[present], moments, False, line, report)
            totals = Placed(moments, moments, total, rows.quality[present], line)
            return differences(totals, self.power, report)
        if not self.by_the_clock and not seconds[keep].all():
            spaced = unstated_lengths(stamps[keep], rows.line[keep], report, ends=self.ends)
            seconds[keep] = np.where(seconds[keep] == 0, spaced, seconds[keep])
        elif (minutes := report.options.minutes) and (seconds[present] != int(minutes) * 60).all():
            report.drop(Option("minutes"), "the file gives its intervals another length")
        stamps, seconds, line = stamps[present], seconds[present], rows.line[present]
        for row in (seconds <= 0).nonzero()[0]:
            report.fault(int(line[row]), "the interval does not end after it starts")
        value = to_millionths(rows.billionths[present], seconds, is_rate, line, report)
        if not (is_rate or report.described.values) and look_like_totals(
            value[stamps.argsort()], is_called_a_reading=self.is_called_a_reading
        ):
            report.ask(int(line[0]), ONLY_RISE, "values", *VALUES)
        start = stamps - seconds if self.ends else stamps
        return Placed(start, seconds, value, rows.quality[present], line)

    def _superseded(self, stamps: Int64s, rows: Rows, keep: np.ndarray) -> np.ndarray:
        distinct, which = np.unique(stamps, return_inverse=True)
        highest = np.full(len(distinct), rows.version.min())
        np.maximum.at(highest, which[keep], rows.version[keep])
        older = keep & (rows.version < highest[which])
        self.clock.report.tally_each("a reading is left out for a higher version", rows.line[older])
        return np.asarray(older)

    def _correct_lengths(
        self, stamps: Int64s, walls: Int64s, seconds: Int64s, rows: Int64s
    ) -> None:
        """Across a change of clocks, the difference of two clock times is not the time between."""
        zone = self.clock.zone
        days, which = np.unique(walls[rows] // DAY * DAY, return_inverse=True)
        changing = np.array([_change_during(day, self.clock) for day in days.tolist()], dtype=bool)
        for row in rows[changing[which] | (seconds[rows] > HOUR)].tolist():
            seconds[row] = seconds_until(int(stamps[row]), int(walls[row] + seconds[row]), zone)

    def _count_hours(self, rows: Rows, empty: np.ndarray) -> np.ndarray:
        """Gives offsets to the days whose numbers count elapsed time. Returns the rows to keep."""
        report = self.clock.report
        begins = rows.time - (rows.seconds if self.ends else 0)
        filled = rows.quality != NO_READING
        keep = begins < DAY
        for day in np.unique(rows.midnight).tolist():
            if not (change := _change_during(day, self.clock)):
                continue
            of_day = rows.midnight == day
            at_midnight = offsets(day, self.clock.zone)[0]
            extra = (of_day & filled & (begins >= DAY)).nonzero()[0]
            skipped = of_day & ~empty & (begins >= 2 * HOUR) & (begins < 3 * HOUR)
            if change < 0 and len(extra):
                keep |= of_day
                # NYISO's own uploads call the repeated hour 25, and others put it after hour 2.
                beside = begins[[max(extra[0] - 1, 0), min(extra[-1] + 1, len(of_day) - 1)]] // HOUR
                if begins[extra[0]] >= DAY + HOUR or sorted(beside) == [1, 2]:
                    rows.offset[of_day & (begins < 2 * HOUR)] = at_midnight
                    rows.offset[of_day & (begins >= 2 * HOUR)] = at_midnight + change
                    rows.time[extra] -= (begins[extra] // HOUR - 1) * HOUR
                    report.tally("hour 25 is read as the repeated hour", int(rows.line[extra[0]]))
                    continue
            elif not (
                change > 0
                and skipped.any()
                and (of_day & filled & (begins // HOUR == 1)).any()
                and begins[of_day & filled].max() // HOUR == 22
            ):
                continue
            rows.offset[of_day] = at_midnight
            text = "on a day when the clocks change, hours are counted from midnight"
            report.tally(text, int(rows.line[of_day.argmax()]))
        for row in (~keep & ~empty).nonzero()[0]:
            day_text = wall_text(rows.midnight[row])[:10]
            report.fault(int(rows.line[row]), f"{day_text} has no 25th hour, yet it holds energy")
        return keep


def _change_during(midnight: int, clock: Clock) -> int:
    return offsets(midnight + DAY, clock.zone)[0] - offsets(midnight, clock.zone)[0]


def unstated_lengths(stamps: Int64s, lines: Int64s, report: Report, *, ends: bool) -> Int64s | int:
    spaced = None if report.options.minutes else _spaced(stamps, lines, report, ends=ends)
    if spaced is not None:
        return spaced
    if not (minutes := report.answer("minutes")):
        cause = "the spacing of the stamps does not show how long an interval is"
        report.ask(int(lines[0]), cause, "minutes", give("minutes", blank="N"))
    return int(minutes or 1) * 60


def _spaced(stamps: Int64s, lines: Int64s, report: Report, *, ends: bool) -> Int64s | None:
    """A length for each stamp of one series, or None if their spacing does not settle it."""
    # Mirrored, a stamp that ends its interval is one that starts it.
    times, first_rows, which = np.unique(
        -stamps if ends else stamps, return_index=True, return_inverse=True
    )
    steps = np.diff(times)
    if not len(steps) or (shortest := int(steps.min())) not in USUAL_SECONDS:
        return None
    begins = np.concatenate(([0], np.diff(steps).nonzero()[0] + 1))
    counts, step = np.diff(begins, append=len(steps)), steps[begins]
    at_an_end = (begins == 0) | (begins + counts == len(steps))
    could_be = np.isin(step, USUAL_SECONDS) & (times[begins] % step == 0)
    lasts = (counts * step >= _LASTING) | (at_an_end & (counts >= _STEPS_AT_AN_END))
    settled = (step == shortest) | (could_be & lasts)
    for run in (could_be & ~settled & (counts > 1)).nonzero()[0]:
        report.tally(
            f"a few readings {step[run] // 60} minutes apart are read as shorter ones with gaps",
            int(lines[first_rows[begins[run]]]),
        )
    # A stamp before a gap keeps the length of those before it, if that fits.
    latest = np.maximum.accumulate(np.where(settled, np.arange(len(step)), -1))
    inherited = step[np.where(latest < 0, settled.argmax(), latest)].repeat(counts)
    lengths = np.append(inherited, inherited[-1])
    fits = (times % lengths == 0) & np.append(inherited <= steps, True)
    lengths = np.where(fits, lengths, shortest)
    minutes = " and ".join(str(each // 60) for each in np.unique(lengths).tolist())
    report.note(f"intervals are {minutes} minutes long, going by the spacing of the stamps")
    return lengths[which]


def seconds_until(start: int, end_wall: int, zone: tzinfo) -> int:
    """To the first moment after `start` at which the clock reads, or was about to read, the end."""
    ends = [
        end
        for offset in {*offsets(end_wall, zone), *offsets(end_wall - 1, zone)}
        if (end := end_wall - offset) > start
        and offset in (offset_at(end, zone), offset_at(end - 1, zone))
    ]
    return min(ends, default=start) - start


def closing_midnights(midnight: Int64s, time: Int64s) -> Int64s:
    """The rows of 00:00 that stand at the late end of their own date, and so mean 24:00."""
    timed = time > 0
    steps = np.sign(np.diff(time))[timed[1:] & timed[:-1] & (np.diff(midnight) == 0)]
    order = np.arange(len(time))[:: -1 if steps.sum() < 0 else 1]
    day, clock = midnight[order], time[order]
    found = np.zeros(len(time), dtype=bool)
    found[1:] = (clock[1:] == 0) & (day[1:] == day[:-1]) & (clock[:-1] >= DAY - 2 * HOUR)
    found[:-1] &= day[1:] != day[:-1]
    return order[found]


def mend_midnights(series: Rows, report: Report, *, ends: bool) -> None:
    time, rows = series.time, closing_midnights(series.midnight, series.time)
    lines, read_as = series.line[rows], "a 00:00 that follows the rest of its day is read as"
    if ends:
        time[rows] = DAY
        report.tally_each(f"{read_as} 24:00", lines)
    elif len(rows) > 1 and len(rows) == (time == 0).sum():
        cause = "00:00 comes after the rest of its day, so the rows are out of order"
        remedy = use_column("end", "", "if the times end intervals")
        report.fault(int(lines.min()), cause, "column", remedy)
    else:
        report.tally_each(f"{read_as} its start", lines)


def mend_seconds(rows: Rows, report: Report, *, ends: bool, has_ends: bool) -> None:
    """00:00:01 to 00:15:00 is a quarter of an hour, and so is one that ends at 00:14:59."""
    time, seconds, line = rows.time, rows.seconds, rows.line
    if ends:
        off = np.where(time % 300 == 299, -1, 0)
    elif has_ends:
        late = time % 300
        is_just_inside = np.isin(late, (1, 60)) & ((late + seconds) % 300 == 0) & (seconds > 120)
        off = np.where(is_just_inside, late, 0)
        seconds += off
    else:
        off = np.where(time % 300 == 1, 1, 0)
    time -= off
    text = "a stamp that falls just inside its interval is read as the interval's edge"
    report.tally_each(text, line[off != 0])


def mend_repeated_hour(rows: Rows, clock: Clock, *, has_ends: bool) -> None:
    """The repeated hour's first start may be written 02:00, by the clock before its change."""
    time, seconds, line, walls = rows.time, rows.seconds, rows.line, rows.midnight + rows.time

    def repeats(wall: int) -> bool:
        before, after = offsets(wall, clock.zone)
        return before > after

    for row in ((time % HOUR == 0) & (time <= 4 * HOUR)).nonzero()[0].tolist():
        wall = int(walls[row])
        if repeats(wall) or not repeats(wall - 1):
            continue
        beside = walls[max(row - 1, 0) : row + 2].tolist()
        is_inside = len(beside) == 3 and repeats(beside[0]) and repeats(beside[2])
        if (-HOUR < seconds[row] <= 0) if has_ends else is_inside:
            time[row] -= HOUR
            seconds[row] += HOUR if has_ends else 0
            text = "a start as the clocks go back is read as the repeated hour's"
            clock.report.tally(text, int(line[row]))
