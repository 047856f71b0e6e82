"""New York days and half-open spans of time. An instant is whole seconds since 1970, UTC."""

from calendar import monthrange
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

NEW_YORK = ZoneInfo("America/New_York")
HOUR = 3600
ONE_DAY = timedelta(days=1)
# Stand-ins for an open end. Every date that an import accepts lies between them.
BEGINNING = -(2**40)
FOREVER = 2**40
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@lru_cache(maxsize=20_000)
def midnight(day: date) -> int:
    return int(datetime(day.year, day.month, day.day, tzinfo=NEW_YORK).timestamp())


def moment_of(instant: int) -> datetime:
    """In UTC. By arithmetic, since on Windows `fromtimestamp` raises before 1970."""
    try:
        return _EPOCH + timedelta(0, int(instant))
    except OverflowError:
        raise ValueError(f"instant {instant} is outside the calendar") from None


def clock(instant: int) -> datetime:
    return moment_of(instant).astimezone(NEW_YORK)


@lru_cache(maxsize=20_000)
def day_of(instant: int) -> date:
    return clock(instant).date()


def clock_text(instant: int) -> str:
    """With the zone's name, which tells the two 01:00 hours of autumn apart."""
    return clock(instant).strftime("%Y-%m-%d %H:%M %Z")


def utc_text(instant: int) -> str:
    return moment_of(instant).strftime("%Y-%m-%dT%H:%M:%SZ")


@lru_cache(maxsize=20_000)
def start_of(text: str) -> int:
    """The instant at which a stored month, day or moment begins. Blank is open."""
    if not text:
        return BEGINNING
    if "T" in text:
        return int(datetime.fromisoformat(text).timestamp())
    return midnight(date.fromisoformat(text if len(text) > len("YYYY-MM") else f"{text}-01"))


@lru_cache(maxsize=20_000)
def end_of(text: str) -> int:
    """The instant that ends a stored month or inclusive day, or the moment itself."""
    if not text:
        return FOREVER
    if "T" in text:
        return start_of(text)
    if len(text) == len("YYYY-MM"):
        return start_of(add_months(text, 1))
    day = date.fromisoformat(text)
    return FOREVER if day == date.max else midnight(day + ONE_DAY)


def month_of(day: date) -> str:
    return day.isoformat()[:7]


def add_months(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:7]) - 1 + count, 12)
    return f"{year:04}-{index + 1:02}"


def months_before(day: date, count: int) -> date:
    """The same day of an earlier month, or that month's last day if it is shorter."""
    year, month = map(int, add_months(month_of(day), -count).split("-"))
    return date(year, month, min(day.day, monthrange(year, month)[1]))


class Span(NamedTuple):
    start: int
    end: int

    @classmethod
    def of_days(cls, first_day: date, last_day: date) -> "Span":
        return _of_days(first_day, last_day)

    @classmethod
    def of_month(cls, month: str) -> "Span":
        return cls(start_of(month), end_of(month))

    @property
    def first_day(self) -> date:
        return day_of(self.start)

    @property
    def last_day(self) -> date:
        return day_of(self.end - 1)

    @property
    def hours(self) -> int:
        return (self.end - self.start) // HOUR

    @property
    def day_count(self) -> int:
        return (self.last_day - self.first_day).days + 1

    def days(self) -> Iterator[date]:
        return (self.first_day + ONE_DAY * offset for offset in range(self.day_count))

    def months(self) -> list[str]:
        return list(_months(self))

    def holds(self, instant: int) -> bool:
        return self.start <= instant < self.end

    def overlap(self, other: "Span") -> "Span | None":
        start, end = self
        if other.start <= start < end <= other.end:
            return self
        start, end = max(start, other.start), min(end, other.end)
        return Span(start, end) if start < end else None

    def cut(self, others: Iterable["Span"]) -> list["Span"]:
        """This span in pieces, cut wherever one of the others starts or ends."""
        inside = {edge for other in others for edge in other if self.start < edge < self.end}
        edges = [self.start, *sorted(inside), self.end]
        return list(map(Span, edges, edges[1:]))

    def without(self, others: Iterable["Span"]) -> list["Span"]:
        gaps, reached = [], self.start
        for other in sorted(others):
            if other.start > reached and reached < self.end:
                gaps.append(Span(reached, min(other.start, self.end)))
            reached = max(reached, other.end)
        return [*gaps, Span(reached, self.end)] if reached < self.end else gaps

    def __str__(self) -> str:
        return _describe(self)


ALL_TIME = Span(BEGINNING, FOREVER)


@lru_cache(maxsize=4096)
def _of_days(first_day: date, last_day: date) -> Span:
    return Span(midnight(first_day), midnight(last_day + ONE_DAY))


@lru_cache(maxsize=4096)
def _months(span: Span) -> tuple[str, ...]:
    months, last = [month_of(span.first_day)], month_of(span.last_day)
    while months[-1] < last:
        months.append(add_months(months[-1], 1))
    return tuple(months)


@lru_cache(maxsize=4096)
def _describe(span: Span) -> str:
    if span == ALL_TIME:
        return "all time"
    if span.start == BEGINNING:
        return f"up to {span.last_day}"
    if span.end == FOREVER:
        return f"{span.first_day} onward"
    if span != Span.of_days(span.first_day, span.last_day):
        return f"{clock_text(span.start)} to {clock_text(span.end)}"
    if span.first_day == span.last_day:
        return str(span.first_day)
    return f"{span.first_day} to {span.last_day}"


def joined(spans: Iterable[Span]) -> list[Span]:
    """The same time as the fewest spans."""
    merged: list[Span] = []
    for span in sorted(spans):
        if merged and span.start <= merged[-1].end:
            merged[-1] = Span(merged[-1].start, max(merged[-1].end, span.end))
        else:
            merged.append(span)
    return merged


def list_spans(spans: list[Span], most: int = 3) -> str:
    more = f" and {len(spans) - most} more spans" if len(spans) > most else ""
    return "; ".join(map(str, spans[:most])) + more


def parse_moment(text: str) -> datetime:
    """ISO 8601 with an offset, or New York clock time. A day alone means the end of that day."""
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"{text!r} is not a time such as 2025-03-31T17:00") from None
    if not 1900 < moment.year < 9000:
        raise ValueError(f"{text!r} is out of range")
    if len(text.strip()) <= len("YYYY-MM-DD"):
        moment = datetime.combine(moment, time.max)
    if moment.tzinfo:
        return moment
    moment = moment.replace(tzinfo=NEW_YORK)
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise ValueError(f"{text!r} falls in a clock change: add its offset")
    return moment
