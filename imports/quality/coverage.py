"""How much of each New York day a meter's readings cover."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np

from imports.quality import service
from leafkit.exact import from_millionths
from leafkit.intervals import Intervals, Quality
from leafkit.sources import Source
from leafkit.spans import Span

COLUMNS = (
    "meter",
    "day",
    "state",
    "hours",
    "readings",
    "kwh",
    "actual_minutes",
    "estimated_minutes",
    "edited_minutes",
    "missing_minutes",
)


class State(StrEnum):
    COMPLETE = "complete"
    ESTIMATED = "estimated"  # complete, with estimates or edits
    PARTIAL = "partial"
    MISSING = "missing"
    NOT_DUE = "not-due"  # out of service, not over yet, or billed before interval metering


@dataclass(frozen=True)
class Day:
    """Only time in service counts."""

    meter: str
    day: date
    hours: int  # 23, 24 or 25
    readings: int  # those that start on this day
    kwh: str  # their energy, before the meter's adjustment; blank where there are none
    actual_minutes: int
    estimated_minutes: int
    edited_minutes: int
    missing_minutes: int

    @property
    def covered_minutes(self) -> int:
        return self.actual_minutes + self.estimated_minutes + self.edited_minutes

    @property
    def state(self) -> State:
        if self.missing_minutes:
            return State.PARTIAL if self.covered_minutes else State.MISSING
        if self.estimated_minutes or self.edited_minutes:
            return State.ESTIMATED
        return State.COMPLETE if self.actual_minutes else State.NOT_DUE

    def row(self) -> list[str]:
        """Under COLUMNS."""
        return [str(getattr(self, name)) for name in COLUMNS]


def by_day(source: Source, meter: str, span: Span) -> list[Day]:
    """Each day that the span touches, whole."""
    places = service.placements(source, meter)
    if not (asked := service.bounded(source, meter, span)):
        return []
    whole = service.widened(asked, 0)
    stored = service.readings_of(source, meter, whole)
    missing = dict.fromkeys(whole.days(), 0)
    for place in places:
        for gap in service.gaps_in(source, meter, place, stored, whole):
            for day in gap.days():
                start, end = Span.of_days(day, day)
                missing[day] += min(gap.end, end) - max(gap.start, start)
    return [
        _day(meter, day, stored, [place.span for place in places], seconds)
        for day, seconds in missing.items()
    ]


def _day(meter: str, day: date, stored: Intervals, in_service: list[Span], missing: int) -> Day:
    span = Span.of_days(day, day)
    today = stored.within(span)
    seconds = np.zeros(len(today), np.int64)
    for served in filter(None, map(span.overlap, in_service)):
        seconds += today.end.clip(*served) - today.start.clip(*served)
    values = today.value[(seconds > 0) & (today.start >= span.start)].tolist()
    actual, estimated, edited = (_minutes(seconds[today.quality == each].sum()) for each in Quality)
    kwh = from_millionths(sum(values)) if values else ""
    return Day(
        meter, day, span.hours, len(values), kwh, actual, estimated, edited, _minutes(missing)
    )


def _minutes(seconds: int) -> int:
    return -(-int(seconds) // 60)
