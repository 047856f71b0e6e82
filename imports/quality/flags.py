"""What a person should look at before readings are billed. A flag itself changes nothing."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum

from accounts.numbers import Numbers
from audit import bulk, ledger
from audit.snapshots import Snapshot
from imports.quality import service
from imports.quality.service import Placement
from leafkit.book import ACCOUNTS, METERS, PERIODS, RENUMBERINGS
from leafkit.errors import Blocked, Code, Refused
from leafkit.exact import fraction, from_millionths, grouped
from leafkit.intervals import Intervals
from leafkit.load import metering, shapes
from leafkit.load.flags import total_mismatch
from leafkit.reader import Reader
from leafkit.sources import Source
from leafkit.spans import Span, clock
from leafkit.words import counted

COLUMNS = ("account", "meter", "flag", "start", "end", "message")


class FlagKind(StrEnum):
    GAP = "gap"
    SPIKE = "spike"
    ZEROS = "zeros"
    NEGATIVE = "negative"
    TOTAL = "total"


@dataclass(frozen=True, order=True)
class Flag:
    account: str  # its current number; blank for a class profile
    meter: str  # blank for a total, which is of all the account's load meters
    span: Span
    kind: FlagKind
    message: str

    def row(self) -> list[str]:
        """Under COLUMNS."""
        start, end = (clock(edge).isoformat() for edge in self.span)
        return [self.account, self.meter, self.kind.value, start, end, self.message]


def flags_of(source: Source, meter: str, span: Span) -> list[Flag]:
    """A meter's flags in order of time, with the totals of the periods that it served."""
    flags = list(_of_readings(source, meter, span))
    for place in service.placements(source, meter):
        if place.role == "load" and (served := place.span.overlap(span)):
            flags += _of_totals(source, place.account, served)
    return sorted(_renumbered(source, flags), key=lambda flag: (flag.span, flag.kind))


def flags_in(span: Span, account: str = "") -> list[Flag]:
    """Those of every meter, or of one account's, as the inputs stand now. The span may be open."""
    source = Snapshot(ledger.head_seq())
    meters = meters_of(source, account)
    flags: list[Flag] = []
    for owners in bulk.chunks(sorted(meters)):
        # A snapshot keeps all that it has read, so a large utility takes a new one for each batch.
        batch = Snapshot(source.seq)
        batch.expect("account", owners)
        batch.expect("meter", [meter for owner in owners for meter in meters[owner]])
        for owner in owners:
            for meter in meters[owner]:
                flags += (f for f in _of_readings(batch, meter, span) if f.account == owner)
            flags += _of_totals(batch, owner, span)
    return sorted(_renumbered(source, flags))


def meters_of(source: Source, account: str = "") -> dict[str, set[str]]:
    """The meters that each account has ever had, by its stored number. Blank asks for all."""
    ref = Numbers(source.rows(RENUMBERINGS)).ref(account)
    if account and not source.rows(ACCOUNTS, "account", ref):
        raise Refused(f"Account {account} is not on file.", field="account", code=Code.NOT_FOUND)
    meters: dict[str, set[str]] = {}
    for row in source.rows(METERS, "account", ref) if account else source.rows(METERS):
        meters.setdefault(row.get("account", ""), set()).add(row["meter"])
    return meters


def _renumbered(source: Source, flags: list[Flag]) -> set[Flag]:
    numbers = Numbers(source.rows(RENUMBERINGS))
    return {replace(flag, account=numbers.current(flag.account)) for flag in flags}


def _of_readings(source: Source, meter: str, span: Span) -> Iterator[Flag]:
    places = service.placements(source, meter)
    if not (asked := service.bounded(source, meter, span)):
        return
    # With the days around it, so that a flag does not depend on where the span was cut.
    around = service.readings_of(source, meter, service.widened(asked, 1))
    for place in places:
        if not (served := place.span.overlap(asked)):
            continue
        stretches = list(_runs(around.within(place.span), place))
        stretches += _spikes(source, meter, place, served)
        # Typical days may stand in for a class profile's readings.
        if place.role != "profile":
            gaps = service.gaps_in(source, meter, place, around, served)
            stretches += [(gap, FlagKind.GAP, "") for gap in gaps]
        for whole, kind, message in stretches:
            if part := whole.overlap(served):
                text = message or _SPAN_MESSAGES[kind].format(duration(part.end - part.start))
                yield Flag(place.account, meter, part, kind, text)


_SPAN_MESSAGES = {
    FlagKind.GAP: "No readings for {}.",
    FlagKind.ZEROS: "Readings are zero for {}.",
    FlagKind.NEGATIVE: "Readings are below zero for {}.",
}


def _runs(readings: Intervals, place: Placement) -> Iterator[tuple[Span, FlagKind, str]]:
    for run in shapes.runs_of(readings.take(readings.value < 0)):
        yield run, FlagKind.NEGATIVE, ""
    # A generator is often idle, and a profile may be of street lights.
    if place.role == "load":
        yield from ((run, FlagKind.ZEROS, "") for run in shapes.zero_runs(readings))


def _spikes(
    source: Source, meter: str, place: Placement, served: Span
) -> Iterator[tuple[Span, FlagKind, str]]:
    """Judged as a result judges them: by the days of its period, or else of the month."""
    rows = source.rows(PERIODS, "account", place.account) if place.account else ()
    periods = [span for span in map(PERIODS.span_of, rows) if span.overlap(served)]
    months = map(Span.of_month, served.months())
    for span in (*periods, *(rest for month in months for rest in month.without(periods))):
        if not (judged := span.overlap(place.span)):
            continue
        days = shapes.days_to_judge_by(judged).overlap(place.span) or judged
        readings = service.readings_of(source, meter, days)
        high = readings.take(shapes.spikes(readings)).within(judged)
        for start, end, kw in zip(high.start, high.end, shapes.demands(high), strict=True):
            message = f"{grouped(from_millionths(kw))} kW is far above the meter's usual demand."
            yield Span(int(start), int(end)), FlagKind.SPIKE, message


def _of_totals(source: Source, account: str, span: Span) -> Iterator[Flag]:
    read = Reader(source)
    for row in source.rows(PERIODS, "account", account) if account else ():
        period = PERIODS.span_of(row)
        if "kwh" not in row or not period.overlap(span):
            continue
        # Readings with a gap or a negative value have no total, and have flags of their own.
        with suppress(Blocked):
            billed, metered = fraction(row["kwh"]), metering.metered_energy(read, account, period)
            if message := total_mismatch(metered.value, billed):
                yield Flag(account, "", period, FlagKind.TOTAL, message)


def duration(seconds: int) -> str:
    hours, minutes = divmod(-(-seconds // 60), 60)
    parts = [(hours, "hour"), (minutes, "minute")]
    return " ".join(counted(count, unit) for count, unit in parts if count)
