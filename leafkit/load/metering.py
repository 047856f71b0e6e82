"""An account's load, energy and demand, from its meters or its billing figures."""

from collections.abc import Iterator
from itertools import product

from leafkit.book import METERS, PERIODS
from leafkit.errors import Blocked, Reason
from leafkit.exact import KW, KWH, RATIO
from leafkit.exceptions import ExceptionKind
from leafkit.load.flags import note_flags, total_mismatch
from leafkit.load.grids import meter_series, served_readings
from leafkit.queries import Query, Record
from leafkit.reader import Reader
from leafkit.spans import HOUR, Span, clock_text, list_spans
from leafkit.working.figures import Figure
from leafkit.working.series import Series, add_series
from leafkit.working.trace import Trace, peak_behind


def load(read: Reader, account: str, span: Span, minutes: int, role: str = "load") -> Series:
    """Energy in each interval: the sum of the meters in service, each times its adjustment."""
    key = ("load", account, span, minutes, role)
    return read.shared(key, lambda: _metered(read, account, span, minutes * 60, role))


def _metered(read: Reader, account: str, span: Span, step: int, role: str) -> Series:
    meters = read.rows(METERS, "meter adjustment", span, account=account, role=role)
    unserved = span.without(meter.span for meter in meters)
    if unserved and (unmetered := _unmetered(read, meters, unserved)):
        message = f"Account {account} has no {role} meter in service for {list_spans(unmetered)}."
        raise Blocked(Reason.MISSING_READINGS, message, record=(METERS, ""), span=unmetered[0])
    parts = []
    for meter in meters:
        series = meter_series(read, meter["meter"], meter.span, span, step, meter.takes_over)
        used = served_readings(read, meter["meter"], meter.span, meter.takes_over)
        # A generator is often idle.
        note_flags(series, read, meter["meter"], meter.span, zeros=role == "load", used=used)
        if meter["adjustment"] not in ("", "1"):
            series *= meter.figure("adjustment", f"adjustment of meter {meter['meter']}", RATIO)
        parts.append(series)
    metered = add_series(parts).named(f"{role} of {account}", KWH)
    if unserved:
        metered.info["note"] = f"No meter was in service for {list_spans(unserved)}."
    if len(meters) > 1 and (exchanges := list(_exchanges(read, meters, span))):
        metered.info["exchanges"] = exchanges
    return metered


def _exchanges(
    read: Reader, meters: list[Record], span: Span
) -> Iterator[tuple[str, str, int, int]]:
    """An old meter, a new one, and the time that the last and first of their readings share."""
    going_on = {(meter["meter"], meter.span.start) for meter in meters if meter.takes_over}
    leaving = [
        m for m in meters if m.span.end < span.end and (m["meter"], m.span.end) not in going_on
    ]
    coming = [m for m in meters if m.span.start > span.start and not m.takes_over]
    for old, new in product(leaving, coming):
        last, first = (read.readings(meter["meter"], meter.span) for meter in (old, new))
        if old["meter"] == new["meter"] or not (len(last) and len(first)):
            continue
        ending = Span(int(last.start[-1]), int(last.end[-1]))
        if shared := ending.overlap(Span(int(first.start[0]), int(first.end[0]))):
            yield old["meter"], new["meter"], shared.start, shared.end


def _unmetered(read: Reader, meters: list[Record], unserved: list[Span]) -> list[Span]:
    """An exchange may take minutes, so long as each interval has a reading of one of the meters."""
    read_over = [
        Span(int(readings.start[0]), int(readings.end[-1]))
        for meter in meters
        if len(readings := served_readings(read, meter["meter"], meter.span, meter.takes_over))
    ]
    return [gap for gap in unserved if gap.end - gap.start >= HOUR or gap.without(read_over)]


def billing_figure(read: Reader, account: str, span: Span, column: str) -> Figure | None:
    """None unless the span is just one billing period, and that has the figure."""
    period = read.last(PERIODS, column, span, account=account)
    if not (period and period[column] and _is_a_period(read, account, span)):
        return None
    label = f"billing figure {column} for {span}"
    return period.figure(column, label, KW if column == "max_kw" else KWH)


def _is_a_period(read: Reader, account: str, span: Span) -> bool:
    query = Query("last", PERIODS.name, (("account", account),), ("first_day", "last_day"), span)
    answer = read.answer(query)
    is_period = PERIODS.span_of(answer.value.values) == span
    # A result is out of date once its own days change, or days that it has read. So the usual one
    # has no further read to store and ask again.
    if not (is_period and (read.billing_period == (account, span) or _has_read(read, query))):
        read.reads[query] = answer
    return is_period


def _has_read(read: Reader, query: Query) -> bool:
    """Whether another read has given the same columns of the row that this one finds."""
    wanted = read.answer(query).value.values
    return any(
        record and record.values == wanted
        for other, answer in read.reads.items()
        if other.columns == query.columns
        and (other.table, other.where) == (PERIODS.name, query.where)
        for record in (answer.value if other.kind == "rows" else [answer.value])
    )


def energy(read: Reader, account: str, period: Span) -> Figure:
    """A billing period's figure if it has one. Otherwise, and for other days, the readings."""
    return billing_figure(read, account, period, "kwh") or metered_energy(read, account, period)


def metered_energy(read: Reader, account: str, span: Span) -> Figure:
    return load(read, account, span, (span.end - span.start) // 60).total()


def check_total(read: Reader, account: str, period: Span, trace: Trace) -> None:
    """Compares the period's readings with its billing figure, if a result has read them."""
    load_meters = (("account", account), ("role", "load"))
    if not any(query.where == load_meters and query.span.overlap(period) for query in read.reads):
        return
    if not (billed := billing_figure(read, account, period, "kwh")):
        return
    try:
        metered = metered_energy(read, account, period).value
    except Blocked:
        return
    if message := total_mismatch(metered, billed.value):
        trace.exception(
            ExceptionKind.TOTAL,
            message,
            cause=[account, *period, metered, billed.value],
            record=(PERIODS, account),
        )


def max_demand(read: Reader, account: str, period: Span, minutes: int) -> Figure:
    """A billing period's highest demand over windows of this length."""
    return billing_figure(read, account, period, "max_kw") or read.shared(
        ("demand", account, period, minutes),
        lambda: highest_demand(load(read, account, period, minutes)),
    )


def known_demands(read: Reader, account: str, span: Span, minutes: int) -> dict[Span, Figure]:
    """The highest demand of each stretch in which the meters in service have sound readings."""
    step = minutes * 60
    meters = read.rows(METERS, "meter adjustment", span, account=account, role="load")
    holes = _unmetered(read, meters, span.without(meter.span for meter in meters))
    for meter in meters:
        readings = read.readings(meter["meter"], meter.span)
        sound = (readings.value >= 0) & (readings.start // step == (readings.end - 1) // step)
        holes += readings.take(sound).gaps(meter.span)
    whole_windows = (Span(start - start % step, end + -end % step) for start, end in holes)
    return {
        stretch: highest_demand(load(read, account, stretch, minutes))
        for stretch in span.without(whole_windows)
    }


def highest_demand(energies: Series) -> Figure:
    return energies.peak() * (HOUR // energies.step)


def peak_instant(demand: Figure) -> int | None:
    peak = peak_behind(demand)
    return peak.info["at"] if peak else None


def what_set(demand: Figure, period: Span) -> str:
    instant = peak_instant(demand)
    if instant is None:
        return f"the billing figure of the period {period}"
    return f"the interval from {clock_text(instant)}, in the period {period}"
