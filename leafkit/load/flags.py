"""Warnings about the readings under a result: those that `validate` flags, and shared peaks.

A series notes its own flags as it is formed, so results that share the series share the work.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from leafkit.book import METERS
from leafkit.exact import KW, KWH, fixed, from_millionths, grouped
from leafkit.intervals import Intervals
from leafkit.load import shapes
from leafkit.load.estimates import interval_behind
from leafkit.load.shapes import SPIKE, Oddity
from leafkit.reader import Reader
from leafkit.spans import HOUR, Span, clock_text
from leafkit.working.figures import Node
from leafkit.working.series import Series
from leafkit.working.trace import Trace

TOTAL_TOLERANCE = Fraction(1, 200)
TOTAL_LEAST_KWH = Fraction(1)


def note_flags(
    series: Node, read: Reader, meter: str, served: Span, *, zeros: bool, used: Intervals
) -> None:
    """Notes how many flags of each kind the used readings have, and the worst of them."""
    if not len(used):
        return
    days = Span.of_days(served.first_day, served.last_day)
    may_run_on = zeros and not (used.value[0] and used.value[-1])
    if days == served and not may_run_on:
        found = shapes.oddities(read.readings(meter, served), served, zeros=zeros)
    else:
        # A spike is judged by its whole day, and a run of zeros by its whole length.
        reach = shapes.ZERO_RUN_HOURS * HOUR if may_run_on else 0
        around = Span(min(days.start, served.start - reach), max(days.end, served.end + reach))
        places = read.rows(METERS, "account role", around, meter=meter)
        place = next((place.span for place in places if place.span.overlap(served)), served)
        found = read.oddities(meter, served, place, zeros=zeros)
    for oddity in found:
        if len(used.within(oddity.span)):
            flags = series.info.setdefault("flags", {})
            count, size, *span = flags.get(oddity.kind, (0, 0))
            if oddity.size > size:
                size, span = oddity.size, list(oddity.span)
            flags[oddity.kind] = [count + 1, size, *span]


def flags_in(nodes: Sequence[dict[str, Any]]) -> list[str]:
    """Of a stored trace: a warning for each meter and kind of flag."""
    found: dict[tuple[str, str], dict[Oddity, int]] = {}
    for node in nodes:
        if "flags" in node:
            for kind, (count, size, *span) in node["flags"].items():
                # The same readings may be in a trace twice, on two grids.
                worst = found.setdefault((node["meter"], kind), {})
                oddity = Oddity(kind, Span(*span), size)
                worst[oddity] = max(count, worst.get(oddity, 0))
    return [
        _describe(meter, max(worst, key=lambda oddity: oddity.size), sum(worst.values()))
        for (meter, _), worst in sorted(found.items())
    ]


def _describe(meter: str, worst: Oddity, count: int) -> str:
    if worst.kind == SPIKE:
        how_many = "a spike" if count == 1 else f"{count:,} spikes, the highest"
        return (
            f"Meter {meter} has {how_many} of {grouped(from_millionths(worst.size))} kW at "
            f"{clock_text(worst.span.start)}: over {shapes.SPIKE_TIMES} times the third highest "
            "demand of its day."
        )
    how_many = "a run of zeros:" if count == 1 else f"{count:,} runs of zeros. The longest is"
    return f"Meter {meter} has {how_many} {worst.span}."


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


def shared_peaks(trace: Trace) -> Iterator[str]:
    """A warning for each demand that is set where two meters both count in full."""
    for line, figure in zip(trace.lines, trace.figures, strict=True):
        if line.unit != KW.name or not (setter := interval_behind(figure)):
            continue
        series, window = setter
        waiting: list[Node] = [series]
        seen: set[Node] = set()
        while waiting:
            node = waiting.pop()
            for old, new, start, end in node.info.get("exchanges", ()):
                if window.overlap(Span(start, end)):
                    yield (
                        f"{line.name} is set by the interval from {clock_text(window.start)}, "
                        f"in which meter {new} replaced {old}. Both count in full there."
                    )
            # Only the series of that interval: a figure comes from other times.
            unseen = [arg for arg in node.args if isinstance(arg, Series) and arg not in seen]
            seen.update(unseen)
            waiting += unseen
