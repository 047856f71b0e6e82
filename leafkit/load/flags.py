"""Exceptions about the readings under a result: those that `validate` flags, and shared peaks.

A series notes its own flags as it is formed, so results that share the series share the work.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from leafkit.book import METERS, READINGS
from leafkit.exact import KW, KWH, fixed, from_millionths, grouped
from leafkit.exceptions import ExceptionKind, Mark
from leafkit.intervals import Intervals
from leafkit.load import shapes
from leafkit.load.estimates import interval_behind
from leafkit.reader import Reader
from leafkit.spans import HOUR, Span, clock_text, day_of, list_spans
from leafkit.working.figures import Node, walk
from leafkit.working.series import Series
from leafkit.working.trace import Trace

TOTAL_TOLERANCE = Fraction(1, 200)
TOTAL_LEAST_KWH = Fraction(1)
# More days of spikes, or runs of zeros, are the meter's habit, and make one exception together.
_MOST_APART = 3


def note_flags(
    series: Node, read: Reader, meter: str, served: Span, *, zeros: bool, used: Intervals
) -> None:
    """Notes, by kind, the flags that the used readings have."""
    if not len(used):
        return
    days = shapes.days_to_judge_by(served)
    may_run_on = zeros and not (used.value[0] and used.value[-1])
    if days == served and not may_run_on:
        oddities = shapes.oddities(read.readings(meter, served), served, zeros=zeros)
    else:
        # A spike is judged by whole days, and a run of zeros by its whole length.
        reach = shapes.ZERO_RUN_HOURS * HOUR if may_run_on else 0
        around = Span(min(days.start, served.start - reach), max(days.end, served.end + reach))
        places = read.rows(METERS, "account role", around, meter=meter)
        place = next((place.span for place in places if place.span.overlap(served)), served)
        oddities = read.oddities(meter, served, place, zeros=zeros)
    for oddity in oddities:
        if len(used.within(oddity.span)):
            marks = series.info.setdefault("flags", {}).setdefault(oddity.kind, [])
            marks.append([*oddity.span, *oddity.sizes])


def check_readings(nodes: Sequence[dict[str, Any]], trace: Trace) -> None:
    flagged: dict[tuple[str, str], set[tuple[Mark, ...]]] = defaultdict(set)
    for node in nodes:
        for kind, listed in node["flags"].items() if "flags" in node else ():
            marks = tuple(map(tuple, listed))
            # The same readings may be in a trace twice, on two grids.
            flagged[node["meter"], kind].update(
                zip(marks) if len(marks) <= _MOST_APART else [marks]
            )
    for (meter, kind), groups in sorted(flagged.items()):
        for marks in sorted(groups):
            trace.exception(
                kind,
                f"Meter {meter} {_spikes(marks) if kind == shapes.SPIKE else _zeros(marks)}.",
                cause=[meter, *marks],
                record=(READINGS, meter),
                span=Span(*marks[0][:2]),
                marks=marks,
            )


def _spikes(marks: Sequence[Mark]) -> str:
    count, highest = sum(mark[2] for mark in marks), max(marks, key=lambda mark: mark[3])
    kw, start = f"{grouped(from_millionths(highest[3]))} kW", highest[0]
    if count == 1:
        return f"has a spike of {kw} at {clock_text(start)}"
    days = f" on {len(marks)} days" if len(marks) > 1 else ""
    return f"has {count:,} spikes{days}, the highest of {kw} on {day_of(start)}"


def _zeros(marks: Sequence[Mark]) -> str:
    return f"reads zero for {list_spans([Span(*mark) for mark in marks])}"


def total_mismatch(metered: Fraction, billed: Fraction) -> str:
    """How a period's readings differ from its billing figure, if that is worth a flag."""
    off = metered - billed
    if abs(off) <= max(billed * TOTAL_TOLERANCE, TOTAL_LEAST_KWH):
        return ""
    return (
        f"Readings total {_kwh(metered)}, which is {_kwh(abs(off))} "
        f"{'more' if off > 0 else 'less'} than the billing figure of {_kwh(billed)}."
    )


def _kwh(value: Fraction) -> str:
    return f"{grouped(fixed(value, KWH.places))} kWh"


def check_exchanges(trace: Trace) -> None:
    """An exception for each demand that is set where two meters both count in full."""
    for line, figure in zip(trace.lines, trace.figures, strict=True):
        if line.unit != KW.name or not (setter := interval_behind(figure)):
            continue
        series, window = setter
        # Only the series of that interval: a figure comes from other times.
        for node in walk([series], Series):
            for old, new, start, end in node.info.get("exchanges", ()):
                if window.overlap(Span(start, end)):
                    trace.exception(
                        ExceptionKind.METER_EXCHANGE,
                        f"A demand is set by the interval from {clock_text(window.start)}, "
                        f"in which meter {new} replaced {old}. Both count in full there.",
                        cause=[old, new, start],
                        record=(READINGS, new),
                        span=window,
                    )
