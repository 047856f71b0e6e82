"""From a clock's reading to an instant, across the hour that repeats and the one that is skipped.

A "wall" is a clock's reading, counted in seconds since 1970 as if the clock were UTC's.
"""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from imports.readers.cells.dates import Stamp, read_offset
from imports.readers.report import Report, quoted
from leafkit.errors import Option, Remedy, give
from leafkit.intervals import Int64s
from leafkit.spans import HOUR, NEW_YORK

Mask = NDArray[np.bool_]
# Rows this near to a change of clocks show which way a file runs through it.
NEARBY = 3 * HOUR
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_REGIONS = {"eastern": "America/New_York", "et": "America/New_York", "standard": "EST"}
_REGIONS |= {"central": "America/Chicago", "mountain": "America/Denver"}
_REGIONS |= {"pacific": "America/Los_Angeles", "ept": "America/New_York"}
_EASTERN_STANDARD = ("EST", "STANDARD", "EASTERN STANDARD TIME")
_STANDARD = give("timezone", "EST", "if the file keeps standard time all year")
_LOCAL = give("timezone", "America/New_York", "if it keeps the New York clock")


def read_zone(text: str) -> tzinfo:
    name = _REGIONS.get(text.casefold().removesuffix(" time"), text)
    if (offset := read_offset(name)) is not None:
        return timezone(timedelta(seconds=offset))
    for spelling in (name, name.replace(" ", "_").title()):
        try:
            return ZoneInfo(spelling)
        except (KeyError, ValueError, OSError):
            continue
    raise ValueError(f"is {quoted(text)}, not a time zone such as America/New_York, EST or UTC")


def zone_answers(said: str) -> list[Remedy]:
    """For a file that speaks of this zone, which may or may not be that of its times."""
    try:
        read_zone(said)
    except ValueError:
        return [give("timezone", blank="ZONE", purpose="for the clock that it keeps"), _LOCAL]
    is_standard = said.upper() in _EASTERN_STANDARD
    return [_STANDARD if is_standard else give("timezone", said, "if that is so"), _LOCAL]


def wall_text(wall: int) -> str:
    return (_EPOCH + timedelta(seconds=int(wall))).strftime("%Y-%m-%d %H:%M")


@lru_cache(maxsize=100_000)
def _hour_offsets(hour: int, zone: tzinfo) -> tuple[int, int]:
    moment = (_EPOCH + timedelta(hours=hour)).replace(tzinfo=zone)
    before, after = (hour * HOUR - int(moment.replace(fold=fold).timestamp()) for fold in (0, 1))
    return before, after


def offsets(wall: int, zone: tzinfo = NEW_YORK) -> tuple[int, int]:
    """The offsets before and after a change. They fall in a repeated hour and rise in a skipped."""
    return _hour_offsets(wall // HOUR, zone)


def offset_at(instant: int, zone: tzinfo) -> int:
    offset = (_EPOCH + timedelta(seconds=instant)).astimezone(zone).utcoffset()
    return (offset or timedelta()) // timedelta(seconds=1)


def near_change(wall: int, zone: tzinfo) -> bool:
    return offsets(wall - NEARBY, zone)[0] != offsets(wall + NEARBY, zone)[1]


def _all_offsets(walls: Int64s, zone: tzinfo) -> tuple[Int64s, Int64s]:
    hours, which = np.unique(walls // HOUR, return_inverse=True)
    pairs = np.array([_hour_offsets(hour, zone) for hour in hours.tolist()], dtype=np.int64)
    before, after = pairs.reshape(-1, 2)[which].T
    return before, after


def _runs(mask: Mask, walls: Int64s) -> Iterator[Int64s]:
    at = mask.nonzero()[0]
    if len(at):
        apart = (np.diff(at) > 1) | (np.abs(np.diff(walls[at])) > NEARBY)
        yield from np.split(at, apart.nonzero()[0] + 1)


class Clock:
    """The clock that a table's times without an offset were read from."""

    def __init__(
        self, report: Report, zone: tzinfo = NEW_YORK, *, is_given: bool = False, marked: str = ""
    ) -> None:
        """`marked` is a zone that the file names, which may or may not mean the New York clock."""
        self.report = report
        self.zone = zone
        self.is_given = is_given
        self._marked = marked

    @classmethod
    def as_answered(cls, report: Report) -> "Clock":
        name = report.answer("timezone")
        return cls(report, read_zone(name), is_given=True) if name else cls(report)

    def compare(self, stamps: Iterable[Stamp | None]) -> None:
        """Times that carry their offset have no use for another zone."""
        agrees = [
            stamp.offset is None or stamp.offset in offsets(stamp.wall, self.zone)
            for stamp in stamps
            if stamp
        ]
        if self.report.options.timezone and agrees and not any(agrees):
            self.report.drop(Option("timezone"), "each time carries another offset")

    def place(
        self, walls: Int64s, lines: Int64s, empty: Mask, *, ends: bool = False
    ) -> tuple[Int64s, Mask]:
        """Instants for one series in the file's order, and which of its rows to keep.

        `empty` marks the rows that hold no energy, and `ends` says that stamps end intervals.
        """
        before, after = _all_offsets(walls, self.zone)
        # In winter, EST is the New York clock whichever was meant.
        harmless = self._marked.upper() in _EASTERN_STANDARD and (before == -5 * HOUR).all()
        if self._marked and len(walls) and not harmless:
            cause = f"the file's times are marked {quoted(self._marked)}"
            self.report.ask(0, cause, "timezone", *zone_answers(self._marked))
        skipped = before < after
        if ends:
            # An interval that ends as the clocks change may be stamped by either clock.
            just_before, just_after = _all_offsets(walls - 1, self.zone)
            skipped &= just_before < just_after
            for row in ((just_before < just_after) & (before == after)).nonzero()[0]:
                twin = walls == walls[row] - (just_after[row] - just_before[row])
                if twin.any():
                    skipped[twin if empty[twin].all() and not empty[row] else row] = True
            closing = just_before > just_after
            before = np.where(closing, just_before, before)
        for row in skipped.nonzero()[0]:
            wall, line = int(walls[row]), int(lines[row])
            # The first interval after the change may be stamped by the clock before it.
            inside, twin = (walls > wall) & (walls < wall + HOUR), walls == wall + HOUR
            may_open = not (ends or wall % HOUR) and empty[inside | twin].all()
            cause = f"{wall_text(wall)} does not exist, since the clocks went forward"
            if empty[row]:
                text = "an empty slot in the hour that the clocks skip is left out"
                self.report.tally(text, line)
            elif not self.is_given:
                self.report.ask(line, cause, "timezone", _STANDARD, *[_LOCAL] * bool(may_open))
            elif may_open and (walls >= wall + HOUR).any():
                skipped[row], skipped[twin] = False, True
                self.report.tally("a start as the clocks go forward is read an hour later", line)
            else:
                self.report.fault(line, cause)
        instants = walls - before
        for run in _runs(before > after, walls):
            second = self._second_pass(run, walls, lines, ends)
            instants[second] = walls[second] - after[second]
        return instants, ~skipped

    def _second_pass(self, run: Int64s, walls: Int64s, lines: Int64s, ends: bool) -> Int64s:
        """Those of some consecutive rows in the repeated hour that came after the change."""
        above, below = (self._side(walls, run[0], row) for row in (run[0] - 1, run[-1] + 1))
        line, time = int(lines[run[0]]), wall_text(walls[run[0]])
        rising = np.sign(below - above) or np.sign(np.sign(np.diff(walls[run])).sum())
        if rising < 0:
            run, above, below = run[::-1], below, above
        steps = np.diff(walls[run])
        turns = (steps <= 0).nonzero()[0]
        if above * below > 0:
            pass
        elif len(turns) == 1 and (steps[turns[0]] < 0 or len(run) == 2 or steps.max() == HOUR):
            self.report.tally("the hour that the clocks repeat is placed by the rows' order", line)
            return run[turns[0] + 1 :]
        elif len(turns) > 1 and (steps >= 0).all() and (np.diff(turns) == 2).all():
            self.report.tally("of two rows with one time, the first is taken as daylight", line)
            return run[turns + 1]
        elif not len(turns):
            # The stamp that closes the repeated hour is itself past all doubt.
            closes = ends and len(set(offsets(int(walls[run[-1]]), self.zone))) == 1
            if above and not below and not closes:
                self.report.tally("rows that stop in the repeated hour are taken as daylight", line)
                return run[:0]
            if below and not above and closes and len(run) == 1:
                return run
            if above and self.is_given:
                self.report.tally("the repeated hour is given once, so its second is missing", line)
                return run[:0]
            if above:
                cause = f"the hour at {time} came twice, but the file has it once"
                self.report.ask(line, cause, "timezone", _STANDARD, _LOCAL)
                return run[:0]
        self.report.fault(
            line,
            f"{time} came twice as the clocks went back, and the rows' order does not show which "
            "is meant: add the offset, -04:00 for the first or -05:00 for the second",
        )
        return run[:0]

    @staticmethod
    def _side(walls: Int64s, row: int, neighbour: int) -> int:
        """-1 if the neighbour is a little earlier than the row, 1 if a little later, else 0."""
        if not 0 <= neighbour < len(walls) or abs(walls[neighbour] - walls[row]) > NEARBY:
            return 0
        return int(np.sign(walls[neighbour] - walls[row]))
