"""When a meter is in service, and so when it owes readings."""

from typing import NamedTuple

from django.utils import timezone

from leafkit.book import METERS, PERIODS, READINGS
from leafkit.errors import Code, Refused
from leafkit.intervals import NO_INTERVALS, Intervals, concatenate
from leafkit.sources import Source
from leafkit.spans import BEGINNING, FOREVER, ONE_DAY, Span, day_of, midnight
from leafkit.timelines import dated

DAY = 86_400


class Placement(NamedTuple):
    """Unbroken service on one account in one role."""

    span: Span
    account: str  # as stored; blank for a class profile
    role: str


def placements(source: Source, meter: str) -> list[Placement]:
    """In order of time. Refuses a meter that is not on file."""
    places: list[Placement] = []
    for span, row in dated(METERS, source.rows(METERS, "meter", meter)):
        place = Placement(span, row.get("account", ""), row["role"])
        if places and places[-1][1:] == place[1:] and places[-1].span.end == span.start:
            place = place._replace(span=Span(places.pop().span.start, span.end))
        places.append(place)
    if not places:
        raise Refused(f"Meter {meter} is not on file.", field="meter", code=Code.NOT_FOUND)
    return places


def now() -> int:
    return int(timezone.now().timestamp())


def past() -> Span:
    """The days that have ended. Readings of today are not due yet."""
    return Span(BEGINNING, midnight(day_of(now())))


def readings_of(source: Source, meter: str, span: Span) -> Intervals:
    months = [source.intervals(READINGS, meter, month) for month in span.months()]
    return concatenate([month.within(span) for month in months if len(month)])


def widened(span: Span, days: int) -> Span:
    """Whole days, with this many more on each side."""
    return Span.of_days(span.first_day - days * ONE_DAY, span.last_day + days * ONE_DAY)


def stored_extent(source: Source, meter: str) -> Span | None:
    """From the meter's first reading to the end of its last."""
    rows = source.rows(READINGS, "meter", meter)
    months = sorted(row["month"] for row in rows if row["direction"] == "delivered")
    first, last = (
        source.intervals(READINGS, meter, months[end]) if months else NO_INTERVALS
        for end in (0, -1)
    )
    return Span(int(first.start[0]), int(last.end[-1])) if len(first) and len(last) else None


def bounded(source: Source, meter: str, span: Span) -> Span | None:
    """An open end stops where the meter's readings and its accounts' billing periods do."""
    if span.start > BEGINNING and span.end < FOREVER:
        return span if span.start < span.end else None
    known = [stored_extent(source, meter)]
    for place in placements(source, meter):
        periods = source.rows(PERIODS, "account", place.account) if place.account else ()
        known += [place.span.overlap(PERIODS.span_of(row)) for row in periods]
    if not (edges := [edge for each in filter(None, known) for edge in each]):
        return None
    start = span.start if span.start > BEGINNING else min(edges)
    end = span.end if span.end < FOREVER else max(edges)
    return Span(start, end) if start < end else None


def gaps_in(
    source: Source, meter: str, place: Placement, readings: Intervals, span: Span
) -> list[Span]:
    """Time in the span for which the meter owes a reading and has none.

    A period with a billing figure owes none if it ended before the meter's first reading: that
    is a register meter, or history from before interval metering.
    """
    due = span.overlap(place.span)
    due = due and due.overlap(past())
    if not (due and (gaps := readings.gaps(due))):
        return []
    stored = stored_extent(source, meter)
    first = min([*readings.start[:1].tolist(), stored.start if stored else FOREVER])
    periods = source.rows(PERIODS, "account", place.account) if place.role == "load" else ()
    billed = [PERIODS.span_of(row) for row in periods if "kwh" in row]
    excused = [period for period in billed if period.end <= first]
    return [part for gap in gaps for part in gap.without(excused)]
