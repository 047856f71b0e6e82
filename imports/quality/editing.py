"""Readings that a person enters in place of a meter's own."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from audit.actors import Actor, Permission
from audit.files import BlockShelf
from audit.models import Event
from audit.snapshots import Snapshot
from imports import operations
from imports.months import stage_month
from imports.quality import service
from imports.readers import Month, limits
from imports.staging import Staged
from leafkit.book import READINGS
from leafkit.errors import Problem, Refused
from leafkit.intervals import LARGEST_VALUE, NO_INTERVALS, Intervals, Quality
from leafkit.spans import HOUR, Span, clock_text


def require_reason(actor: Actor, reason: str) -> None:
    actor.require(Permission.EDIT)
    if not reason.strip():
        raise Refused("An estimate or an edit needs a reason.", field="reason")


def edit_readings(actor: Actor, meter: str, intervals: Intervals, *, reason: str) -> Event | None:
    """Stores these as edited, whatever quality they come with, in any order.

    One that has the stored value is passed over, so a form may send a whole day.
    """
    require_reason(actor, reason)
    restage = partial(staged_edit, meter=meter, intervals=intervals)
    return operations.save_staged(actor, restage, reason=reason, action="readings.edited")


def staged_edit(base: Snapshot, shelf: BlockShelf, meter: str, intervals: Intervals) -> Staged:
    """What `edit_readings` would store. Raises Refused as it would."""
    order = intervals.start.argsort(kind="stable")
    given = Intervals.of(
        intervals.start[order], intervals.seconds[order], intervals.value[order], Quality.EDITED
    )
    if len(given) and not 0 <= given.start[0] <= given.start[-1] < service.now():
        cause = f"A reading must lie between {limits.FIRST_READING_YEAR} and now."
        raise Refused(cause, field="start")
    in_service = [place.span for place in service.placements(base, meter)]
    if not len(given):
        return Staged(base)
    stored = service.readings_of(base, meter, service.widened(_extent(given), 0))
    as_edited = Intervals.of(stored.start, stored.seconds, stored.value, Quality.EDITED)
    changed = given.take(~given.also_in(as_edited))
    problems = list(_problems(given, changed, stored, in_service))
    if problems:
        raise Refused(problems[: limits.PROBLEMS])
    return staged_readings(base, shelf, meter, changed)


def staged_readings(base: Snapshot, shelf: BlockShelf, meter: str, readings: Intervals) -> Staged:
    staged = Staged(base)
    for month in _extent(readings).months() if len(readings) else ():
        if len(part := readings.within(Span.of_month(month))):
            given = Month(READINGS, meter, "delivered", month, part, NO_INTERVALS.start)
            stage_month(staged, shelf, given)
    return staged


def _extent(readings: Intervals) -> Span:
    return Span(int(readings.start[0]), int(readings.start[-1]) + 1)


def _problems(
    given: Intervals, changed: Intervals, stored: Intervals, in_service: list[Span]
) -> Iterator[Problem]:
    def at(readings: Intervals, which: NDArray[np.bool_], cause: str, field: str) -> list[Problem]:
        starts = readings.start[which].tolist()
        return [Problem(f"The reading at {clock_text(s)} {cause}.", field=field) for s in starts]

    start, seconds = changed.start, changed.seconds.clip(min=1)
    usual = (HOUR % seconds == 0) & (seconds % 60 == 0) & (start % seconds == 0)
    same_time = Intervals.of(start, seconds, 0).also_in(
        Intervals.of(stored.start, stored.seconds, 0)
    )
    served = np.any(
        [(start < span.end) & (changed.end > span.start) for span in in_service], axis=0
    )
    faults = [
        *at(given, given.start < np.append(0, given.end[:-1]), "overlaps another", "start"),
        *at(changed, ~(usual | same_time), "is not a whole part of a clock hour", "minutes"),
        *at(changed, changed.end > service.now(), "has not ended yet", "start"),
        *at(changed, ~served, "is outside the meter's time in service", "start"),
        *at(changed, changed.value < 0, "is below zero", "kwh"),
        *at(changed, changed.value > LARGEST_VALUE, "is too large", "kwh"),
    ]
    yield from faults
    if not faults:
        replaced = stored.take(stored.overlapped_by(changed))
        spans = map(Span, replaced.start.tolist(), replaced.end.tolist())
        in_part = np.array([bool(changed.gaps(span)) for span in spans], bool)
        yield from at(replaced, in_part, "would be replaced only in part", "minutes")
