"""Where a meter file's rows say when: columns of dates and times, or a column for each slot."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from imports.readers.cells.dates import DAY, DateStyle, Stamp, read_time
from imports.readers.layouts.meter_headings import Heading, Role
from leafkit.spans import HOUR

_HOUR_WORDS = {"hour", "hr", "he", "hb"}
HOUR_NUMBER = re.compile(r"(?:h[eb]? ?)?(\d\d?)(?::00(?::00)?|\.0)? ?[x*]?", re.I | re.ASCII)
RANGE = re.compile(
    r"(.+?:\d\d(?: ?[ap]m)?)(?: to | - | ?\u2013 ?)(.+)|(\d\d?:\d\d)-(\d\d?:\d\d)", re.I
)
_SLOT_WORDS = re.compile(
    r"(?i)hour|ending|beginning|interval|int|period|kwh?|mwh?|value|hr|h[eb]?(?=[ _]?\d)|"
    r"^[pi](?=\d)|[()_#*]|(?<=\d)x$"
)
_MAY_BE_DATE = re.compile(r"(\D*+\d){3}")  # none has fewer digits than 1 Jan 25
_SLOTS_IN_A_DAY = (24, 48, 96, 144, 288)


def split_range(text: str) -> tuple[str, str]:
    """The two ends of "00:00 - 00:15". Other text is all start."""
    found = RANGE.fullmatch(text) if len(text) < 80 else None
    return (found[1] or found[3], found[2] or found[4]) if found else (text, "")


def loose_stamp(text: str) -> Stamp | None:
    for order in ("month-first", "day-first") if _MAY_BE_DATE.match(text) else ():
        with suppress(ValueError):
            return DateStyle(order).read(split_range(text)[0])
    return None


def is_date(text: str) -> bool:
    """Written as one, which a serial number is not."""
    return not re.fullmatch("[0-9.,]{1,7}|[0-9]+[.,][0-9]+", text) and loose_stamp(text) is not None


def is_time(text: str) -> bool:
    try:
        read_time(split_range(text)[0])
    except ValueError:
        return False
    return True


class When(NamedTuple):
    """The columns that give one moment. A date column may hold the time too."""

    date: int
    time: int | None = None


@dataclass(frozen=True)
class Timing:
    stamp: When
    side: str  # "start", "end", or blank where the header does not say
    end: When | None = None
    has_times: bool = True
    numbers_hours: bool = False

    @property
    def columns(self) -> set[int]:
        return {at for at in (*self.stamp, *(self.end or ())) if at is not None}


def find_timing(headings: list[Heading], rows: list[list[str]]) -> Timing | None:
    """`rows` are the first under the header, which show what each column holds."""
    stamps, days, times = [], [], []
    cells = {each.at: _first_distinct(rows, each.at) for each in headings if each.role is Role.TIME}
    for heading in (each for each in headings if cells.get(each.at)):
        found = list(filter(None, map(loose_stamp, cells[heading.at])))
        if any(stamp.seconds for stamp in found):
            stamps.append((heading, found[0].offset is None and heading.zone != "UTC"))
        elif found:
            days.append((heading, any(stamp.seconds == 0 for stamp in found)))
        elif any(_tells_time(heading, text) for text in cells[heading.at]):
            times.append(heading)
    # A stamp that needs no time zone is the surest.
    stamps.sort(key=lambda pair: pair[1])

    def when(side: str) -> When | None:
        if whole := [each for each, _ in stamps if each.side == side]:
            return When(whole[0].at)
        dated = [each for each, _ in (*days, *stamps)]
        side_days = [each for each in dated if each.side == side]
        side_times = [each for each in times if each.side == side]
        side_times = side_times or [each for each in times if not each.side and side_days]
        side_times.sort(key=lambda each: bool(each.words & _HOUR_WORDS))
        if side_times and dated:
            return When((side_days or dated)[0].at, side_times[0].at)
        midnights = [each for each, timed in days if timed and each.side == side and not times]
        return When(midnights[0].at) if midnights else None

    for side in ("start", "end", ""):
        if stamp := when(side):
            at = stamp.time
            hours = at is not None and _numbers_hours(headings[at], cells[at])
            end = when("end") if side == "start" and not hours else None
            return Timing(stamp, side, end, numbers_hours=hours)
    if len(days) == 1 and not times:
        return Timing(When(days[0][0].at), "start", has_times=False)
    return None


def _first_distinct(rows: list[list[str]], at: int) -> list[str]:
    return list(dict.fromkeys(row[at] for row in rows if at < len(row) and row[at]))[:30]


def _tells_time(heading: Heading, text: str) -> bool:
    if heading.words & {"time", *_HOUR_WORDS} and HOUR_NUMBER.fullmatch(text):
        return True
    # A bare number under "Interval" or "Day" counts something.
    counts = text.isdigit() and not (heading.words & {"time", *_HOUR_WORDS} or heading.side)
    return is_time(text) and not counts


def _numbers_hours(heading: Heading, texts: list[str]) -> bool:
    texts = [text for text in texts if re.search("[0-9]", text)]
    if heading.words & _HOUR_WORDS:
        return all(map(HOUR_NUMBER.fullmatch, texts))
    return len(texts) > 2 and all(re.fullmatch("[01]?[0-9]|2[0-5]", text) for text in texts)


@dataclass(frozen=True)
class Slots:
    """A column for each interval of the day."""

    clock: dict[int, int]  # each column's label, in seconds since midnight
    seconds: int
    side: str
    are_numbered: bool


def find_slots(header: list[str]) -> Slots | None:
    numbers: dict[int, int] = {}
    clock: dict[int, int] = {}
    for at, text in enumerate(header):
        label = split_range(_SLOT_WORDS.sub("", text[:80]).strip())[0]
        if re.fullmatch("[0-9]{1,4}", label):
            numbers[at] = int(label)
        elif not label.replace(".", "").isdigit() and is_time(label):
            clock[at] = read_time(label)[0]
    if len(numbers) > len(clock):
        first, count = min(numbers.values()), len(set(numbers.values()))
        fitting = [each for each in _SLOTS_IN_A_DAY if count in (each, each + each // 24)]
        if fitting and first in (0, 1) and max(numbers.values()) == first + count - 1:
            seconds = DAY // fitting[0]
            labels = {at: number * seconds for at, number in numbers.items()}
            return Slots(labels, seconds, "end" if first else "start", are_numbered=True)
        clock = {at: read_time(str(n))[0] for at, n in numbers.items() if is_time(str(n))}
    if len(clock) < _SLOTS_IN_A_DAY[0]:
        return None
    if clock[last := max(clock)] in (0, DAY - 60, DAY - 1):
        clock[last] = DAY
    labels_in_order = sorted(set(clock.values()))
    steps = {later - earlier for earlier, later in pairwise(labels_in_order)}
    if len(steps) != 1 or len(labels_in_order) * min(steps) != DAY or min(steps) > HOUR:
        return None
    return Slots(clock, min(steps), "end" if labels_in_order[0] else "start", are_numbered=False)
