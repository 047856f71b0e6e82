"""Estimates for a meter's gaps. They are made on request, or by a policy."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from fractions import Fraction
from itertools import groupby
from math import gcd

import numpy as np

from audit.actors import Actor
from audit.files import BlockShelf
from audit.models import Event
from audit.snapshots import Snapshot
from imports import operations
from imports.quality import methods, service
from imports.quality.editing import require_reason, staged_readings
from imports.quality.service import Placement
from imports.staging import Staged
from leafkit.book import HOLIDAYS
from leafkit.errors import Refused
from leafkit.exact import from_millionths, rounded
from leafkit.intervals import Int64s, Intervals, Quality, concatenate
from leafkit.load import shapes
from leafkit.sources import Source
from leafkit.spans import HOUR, Span, clock, clock_text, day_of

# The most that a page or an API call may ask for. Gaps are found a day at a time, so a mistyped
# year must not hold a server for centuries. A command holds no server, and may ask for more.
MOST_DAYS = 731
MOST_DAYS_OF_ALL = 3653
LONGEST_INTERPOLATED = 2 * HOUR
COLUMNS = ("meter", "start", "end", "method", "readings", "kwh", "basis")
_NO_LIKE_DAY = (
    f"No like day within {methods.LIKE_DAYS_REACH} days has sound actual readings for these times."
)
_NO_READINGS = f"The meter has no readings here within {methods.LIKE_DAYS_REACH} days to go by."
_TOO_COARSE = "The readings beside it are longer than an hour, or not aligned to the clock."


class Method(StrEnum):
    INTERPOLATION = "interpolation"
    LIKE_DAYS = "like-days"


@dataclass(frozen=True)
class Fill:
    intervals: Intervals
    method: Method
    basis: str  # the readings or days that it was made from

    @property
    def span(self) -> Span:
        return Span(int(self.intervals.start[0]), int(self.intervals.end[-1]))

    @property
    def kwh(self) -> str:
        return from_millionths(sum(self.intervals.value.tolist()))


@dataclass(frozen=True)
class Unfilled:
    span: Span
    why: str


@dataclass
class Proposal:
    meter: str
    fills: list[Fill] = field(default_factory=list)
    unfilled: list[Unfilled] = field(default_factory=list)
    event: Event | None = None  # once it is stored

    @property
    def intervals(self) -> Intervals:
        return concatenate([fill.intervals for fill in self.fills])

    @property
    def kwh(self) -> str:
        return from_millionths(sum(self.intervals.value.tolist()))

    def rows(self) -> list[list[str]]:
        """Under COLUMNS, in order of time. What could not be estimated has the method `none`."""
        parts = [
            (fill.span, [fill.method.value, str(len(fill.intervals)), fill.kwh, fill.basis])
            for fill in self.fills
        ] + [(left.span, ["none", "0", "", left.why]) for left in self.unfilled]
        return [
            [self.meter, *(clock(edge).isoformat() for edge in span), *rest]
            for span, rest in sorted(parts)
        ]

    def add(self, part: Fill | Unfilled) -> None:
        if isinstance(part, Fill):
            self.fills.append(part)
            return
        last = self.unfilled[-1] if self.unfilled else None
        if last and (last.span.end, last.why) == (part.span.start, part.why):
            part = Unfilled(Span(self.unfilled.pop().span.start, part.span.end), part.why)
        self.unfilled.append(part)


def propose(source: Source, meter: str, span: Span) -> Proposal:
    """What `estimate` would store, and what it could not estimate. The span may be open."""
    proposal, places = Proposal(meter), service.placements(source, meter)
    if not (asked := service.bounded(source, meter, span)):
        return proposal
    if asked.day_count > MOST_DAYS_OF_ALL:
        cause = f"{asked} is too long. Estimate at most {MOST_DAYS_OF_ALL:,} days at once."
        raise Refused(cause, field="last_day")
    reach = service.widened(asked, methods.LIKE_DAYS_REACH)
    stored = service.readings_of(source, meter, reach)
    holidays = {date.fromisoformat(row["holiday"]) for row in source.rows(HOLIDAYS)}
    for place in places:
        estimator = _Estimator(stored, place, [each.span for each in places], holidays)
        for gap in service.gaps_in(source, meter, place, stored, asked):
            # When a meter moves within an interval, the earlier account's estimate covers it.
            for rest in gap.without(fill.span for fill in proposal.fills[-1:]):
                for part in estimator.parts(rest):
                    proposal.add(part)
    return proposal


def estimate(actor: Actor, meter: str, span: Span, *, reason: str) -> Proposal:
    """Stores what `propose` gives. There is no event where nothing could be estimated."""
    require_reason(actor, reason)
    proposals: list[Proposal] = []
    made: list[dict[str, str]] = []

    def restage(base: Snapshot, shelf: BlockShelf) -> Staged:
        proposals.append(proposal := propose(base, meter, span))
        made.extend(dict(zip(COLUMNS, row, strict=True)) for row in proposal.rows())
        return staged_readings(base, shelf, meter, proposal.intervals)

    event = operations.save_staged(
        actor, restage, reason=reason, action="readings.estimated", estimates=made
    )
    proposals[0].event = event
    return proposals[0]


class _Estimator:
    """Goes by a meter's readings in one placement, since another account's load is no guide."""

    def __init__(
        self, stored: Intervals, place: Placement, in_service: list[Span], holidays: set[date]
    ) -> None:
        self.stored = stored
        self.in_service = in_service
        self.holidays = holidays
        self.readings = readings = stored.within(place.span)
        self.is_sound = (
            (readings.quality == Quality.ACTUAL)
            & (readings.value >= 0)
            & ~shapes.spikes(readings)
            & (readings.start >= place.span.start)
            & (readings.end <= place.span.end)
        )
        self.sound = readings.take(self.is_sound)

    def parts(self, gap: Span) -> Iterator[Fill | Unfilled]:
        after = int(self.readings.start.searchsorted(gap.start))
        beside = slice(max(after - 1, 0), after + 1)
        ends = self.readings.take(beside)
        if not len(ends):
            yield Unfilled(gap, _NO_READINGS)
            return
        seconds = gcd(*ends.seconds.tolist())
        if HOUR % seconds or (ends.start % seconds).any():
            yield Unfilled(gap, _TOO_COARSE)
            return
        # Readings of another placement may be shorter, and must not be covered either.
        touching = self.stored.within(Span(gap.start - seconds, gap.end + seconds))
        seconds = gcd(seconds, *touching.start.tolist(), *touching.end.tolist())
        starts = np.arange(gap.start // seconds * seconds, gap.end, seconds)
        if self.is_sound[beside].sum() == 2 and ends.start[1] - ends.end[0] <= LONGEST_INTERPOLATED:
            basis = " and ".join(map(clock_text, ends.start.tolist()))
            values = methods.interpolated(ends, starts, seconds)
            yield self._fill(starts, seconds, values, Method.INTERPOLATION, f"readings of {basis}")
            return
        for day, of_day in groupby(starts.tolist(), day_of):
            yield self._from_like_days(gap, day, np.array(list(of_day)), seconds)

    def _from_like_days(
        self, gap: Span, day: date, starts: Int64s, seconds: int
    ) -> Fill | Unfilled:
        values, days = methods.from_like_days(self.sound, self.holidays, day, starts, seconds)
        if not days:
            span = Span.of_days(day, day)
            return Unfilled(Span(max(span.start, gap.start), min(span.end, gap.end)), _NO_LIKE_DAY)
        basis = f"mean of {', '.join(map(str, days))}"
        return self._fill(starts, seconds, values, Method.LIKE_DAYS, basis)

    def _fill(
        self, starts: Int64s, seconds: int, values: list[Fraction], method: Method, basis: str
    ) -> Fill:
        # Both meters of an exchange count in full, so each is estimated for its own minutes alone.
        ends = starts + seconds
        served = np.sum([ends.clip(*span) - starts.clip(*span) for span in self.in_service], axis=0)
        energies = [
            int(rounded(value * Fraction(part, seconds), 0))
            for value, part in zip(values, served.tolist(), strict=True)
        ]
        return Fill(Intervals.of(starts, seconds, energies, Quality.ESTIMATED), method, basis)
