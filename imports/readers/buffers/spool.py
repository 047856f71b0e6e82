"""Gathers an import's readings and prices, in any order, into checked months."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import cache
from itertools import filterfalse, pairwise

import numpy as np

from imports.readers import limits
from imports.readers.buffers.grouper import Grouper
from imports.readers.formats.registers import ONLY_RISE, look_like_totals
from imports.readers.pieces import Identity, IntervalChunk, Month, Origin, Question
from imports.readers.report import VALUES, capped, question
from leafkit.book import PRICES, TABLES
from leafkit.errors import Code, Problem, Refused
from leafkit.exact import from_millionths
from leafkit.intervals import Int64s, Intervals
from leafkit.spans import HOUR, add_months, clock_text, start_of

_FIRST_MONTH = f"{limits.FIRST_READING_YEAR}-01"
_MONTHS = (limits.LAST_YEAR + 1 - limits.FIRST_READING_YEAR) * 12
# The rows of the array that holds a batch.
_START, _SECONDS, _VALUE, _QUALITY, _ORIGIN, _LINE = range(6)
_WITHDRAWN = -1  # in place of a quality
_NO_STARTS = np.zeros(0, np.int64)


@cache
def _month_name(number: int) -> str:
    return add_months(_FIRST_MONTH, number)


@cache
def _month_edges() -> Int64s:
    return np.array([start_of(_month_name(number)) for number in range(_MONTHS + 1)])


class Spool(AbstractContextManager["Spool"]):
    """Takes chunks, then gives each month once. Faults are raised by `months`, all together."""

    def __init__(self) -> None:
        self._rows = Grouper()
        self._series: list[tuple[str, str, str]] = []  # table, name, direction
        self._numbers: dict[tuple[str, str], dict[str, int]] = {}
        self._origins: dict[Origin, int] = {}
        self._identities: dict[str, dict[Identity, str]] = {}  # by meter, each with its file
        self._may_be_totals: set[int] = set()  # origins
        self._problems: list[Problem] = []
        self._earliest: tuple[int, str, int] | None = None  # start, file, line
        self._latest: tuple[int, str, int] | None = None

    def __exit__(self, *error: object) -> None:
        self._rows.close()

    def add(self, chunk: IntervalChunk) -> None:
        start, count = chunk.start, len(chunk.start)
        if not count:
            return
        earliest, latest = (
            (int(start[row]), chunk.origin.name, int(chunk.line[row]))
            for row in (start.argmin(), start.argmax())
        )
        self._earliest = min(earliest, self._earliest or earliest)
        self._latest = max(latest, self._latest or latest)
        edges = _month_edges()
        first, last = (edges.searchsorted([earliest[0], latest[0]], "right") - 1).tolist()
        if first < 0 or last >= _MONTHS:
            where = (earliest if first < 0 else latest)[1:]
            self._fault(Problem(f"the time is outside the years {limits.READING_YEARS}", *where))
            return
        inner_edges = edges[first + 1 : last + 1]
        month = first + (inner_edges.searchsorted(start, "right") if last > first else 0)
        if not chunk.withdrawn:
            self._check_lengths(chunk, edges[month + 1])
        origin = self._origins.setdefault(chunk.origin, len(self._origins))
        if chunk.may_be_totals:
            self._may_be_totals.add(origin)
        if any(chunk.identity):
            self._check_identity(chunk)
        quality = np.broadcast_to(_WITHDRAWN, count) if chunk.withdrawn else chunk.quality
        origins = np.broadcast_to(origin, count)
        columns = [start, chunk.seconds, chunk.value, quality, origins, chunk.line]
        self._rows.add((self._series_numbers(chunk) * _MONTHS)[chunk.name_index] + month, columns)

    def _check_identity(self, chunk: IntervalChunk) -> None:
        (meter,), ours = chunk.names, chunk.identity
        known = self._identities.setdefault(meter, {})
        for theirs, file in () if ours in known else known.items():
            if ours.differs(theirs):
                cause = (
                    f"is for {ours}, but {file} is for {theirs}, and both would go to meter "
                    f"{meter}. Import each by itself, and say which meter it is for"
                )
                self._fault(Problem(cause, chunk.origin.name, code=Code.CONFLICT))
                break
        known.setdefault(ours, chunk.origin.name)

    def _check_totals(self, key: int, rows: Int64s) -> None:
        """A month's edge may hold too few of a meter's values to judge by."""
        values = rows[_VALUE]
        if np.count_nonzero(values[1:50] < values[:49][: len(values) - 1]) > 3:
            return
        if look_like_totals(values, is_called_a_reading=False) and (
            len(values) >= 24 or not np.isin([key - 1, key + 1], self._rows.counts()[0]).any()
        ):
            cause = f"{_subject(*self._series[key // _MONTHS])}: {ONLY_RISE}"
            file, line = list(self._origins)[rows[_ORIGIN, 0]].name, int(rows[_LINE, 0])
            raise Question(question(cause, file, *VALUES, line=line))

    def names(self) -> set[str]:
        """The meters and zones so far."""
        return {name for _, name, _ in self._series}

    def _series_numbers(self, chunk: IntervalChunk) -> Int64s:
        known = self._numbers.setdefault((chunk.table.name, chunk.direction), {})
        for name in filterfalse(known.__contains__, chunk.names):
            known[name] = len(self._series)
            self._series.append((chunk.table.name, name, chunk.direction))
        return np.array([known[name] for name in chunk.names], np.int64)

    def _fault(self, problem: Problem) -> None:
        if len(self._problems) < limits.PROBLEMS:
            self._problems.append(problem)

    def _check_lengths(self, chunk: IntervalChunk, month_end: Int64s | np.int64) -> None:
        start, seconds = chunk.start, chunk.seconds
        length = int(seconds[0])
        usual = length > 0 and length % 60 == 0 and HOUR % length == 0
        if usual and (seconds == length).all() and (start // length * length == start).all():
            return
        step = seconds.clip(1, HOUR)
        odd = (seconds <= 0) | (seconds % 60 != 0) | (HOUR % step != 0) | (seconds % step != 0)
        astray = start % step != 0
        for row in (odd | astray | (start + seconds > month_end)).nonzero()[0][: limits.PROBLEMS]:
            if odd[row]:
                why = "must divide an hour into whole minutes, or be whole hours"
            elif astray[row]:
                why = "does not start where the clock's intervals of that length do"
            else:
                why = "runs into the next month; give such a total in the periods table"
            minutes, rest = divmod(int(seconds[row]), 60)
            size = f"{seconds[row]} seconds" if rest else f"{minutes} minutes"
            cause = f"the interval of {size} at {_to_the_second(int(start[row]))} {why}"
            self._fault(Problem(cause, chunk.origin.name, int(chunk.line[row])))

    def months(self) -> Iterator[Month]:
        """Raises Refused, perhaps after some months, which are then to be thrown away."""
        self._check_size()
        references = [origin.reference for origin in self._origins]
        for keys, bounds, rows in self._rows.batches():
            suspect = _suspect_groups(rows, bounds)
            origin = int(rows[_ORIGIN, 0])
            one_origin = bool((rows[_ORIGIN] == origin).all())
            zeros = np.zeros(int(np.diff(bounds).max()), np.int64)
            spans = pairwise(bounds.tolist())
            for group, (key, (first, last)) in enumerate(zip(keys.tolist(), spans, strict=True)):
                table, name, direction = self._series[key // _MONTHS]
                of_month, withdrawn = rows[:, first:last], _NO_STARTS
                if group in suspect:
                    of_month, withdrawn = self._sift(of_month, _subject(table, name, direction))
                if self._problems:
                    continue
                if of_month.shape[1] and of_month[_ORIGIN, 0] in self._may_be_totals:
                    self._check_totals(key, of_month)
                used, index = [origin], zeros[: of_month.shape[1]]
                if not one_origin and of_month.shape[1]:
                    distinct, index = np.unique(of_month[_ORIGIN], return_inverse=True)
                    used = distinct.tolist()
                start, seconds, value, quality, _, line = of_month
                sources = tuple(references[at] for at in used)
                intervals = Intervals(start, seconds, value, quality, index, line, sources)
                month = _month_name(key % _MONTHS)
                yield Month(TABLES[table], name, direction, month, intervals, withdrawn)
            if len(self._problems) >= limits.PROBLEMS:
                break
        if self._problems:
            raise Refused(capped(sorted(self._problems, key=lambda each: (each.file, each.line))))

    def _check_size(self) -> None:
        earliest, latest = self._earliest, self._latest
        longest = limits.SPAN_YEARS * 366 * 24 * HOUR
        if earliest and latest and latest[0] - earliest[0] > longest and not self._problems:
            cause = (
                f"{clock_text(latest[0])} is more than the limit of {limits.SPAN_YEARS} years "
                f"after {clock_text(earliest[0])} at {earliest[1]}, line {earliest[2]}"
            )
            raise Refused(Problem(cause, *latest[1:]))
        keys, counts = self._rows.counts()
        if len(keys) and counts.max() > limits.ROWS_IN_ONE_MONTH:
            series, month = divmod(int(keys[counts.argmax()]), _MONTHS)
            raise Refused(
                f"{_subject(*self._series[series])} has more than the limit of "
                f"{limits.ROWS_IN_ONE_MONTH:,} rows in {_month_name(month)}",
                code=Code.TOO_LARGE,
            )

    def _sift(self, rows: Int64s, subject: str) -> tuple[Int64s, Int64s]:
        """One month in order and without repeats, and the starts that it withdraws."""
        rows = rows[:, np.lexsort((rows[_QUALITY], rows[_START]))]
        gone = rows[_QUALITY] == _WITHDRAWN
        rows[_SECONDS : _VALUE + 1, gone] = [[1], [0]]
        fresh = np.ones(len(gone), dtype=bool)
        fresh[1:] = (rows[:_QUALITY, 1:] != rows[:_QUALITY, :-1]).any(axis=0)
        rows, gone = rows[:, fresh], gone[fresh]
        start = rows[_START]
        for at in (gone[:-1] & (start[1:] == start[:-1])).nonzero()[0][: limits.PROBLEMS]:
            self._clash(rows[:, at], rows[:, at + 1], subject)
        kept = rows[:, ~gone]
        ends = kept[_START] + kept[_SECONDS]
        reach = np.maximum.accumulate(ends)
        for at in (kept[_START, 1:] < reach[:-1]).nonzero()[0][: limits.PROBLEMS]:
            self._clash(kept[:, reach.searchsorted(reach[at])], kept[:, at + 1], subject)
        return kept, start[gone]

    def _clash(self, one: Int64s, other: Int64s, subject: str) -> None:
        first, second = sorted((one.tolist(), other.tolist()), key=lambda row: row[_ORIGIN:])
        names = [origin.name for origin in self._origins]
        there = f"line {first[_LINE]}"
        if first[_ORIGIN] != second[_ORIGIN]:
            there += f" of {names[first[_ORIGIN]]}"
        here, time = f"line {second[_LINE]}", clock_text(second[_START])
        if _WITHDRAWN in (first[_QUALITY], second[_QUALITY]):
            cause = f"{subject} at {time} is both given and withdrawn, on {there} and {here}"
        elif first[:_VALUE] == second[:_VALUE]:
            cause = (
                f"{subject} has two different values for {time}: {from_millionths(first[_VALUE])} "
                f"on {there} and {from_millionths(second[_VALUE])} on {here}"
            )
        else:
            cause = (
                f"{subject} has intervals that overlap: {first[_SECONDS] // 60} minutes from "
                f"{clock_text(first[_START])} on {there}, and {second[_SECONDS] // 60} minutes "
                f"from {time} on {here}"
            )
        self._fault(Problem(cause, names[second[_ORIGIN]], second[_LINE], code=Code.CONFLICT))


def _to_the_second(instant: int) -> str:
    text, _, zone = clock_text(instant).rpartition(" ")
    return f"{text}:{instant % 60:02} {zone}" if instant % 60 else f"{text} {zone}"


def _subject(table: str, name: str, direction: str) -> str:
    if table == PRICES.name:
        return f"zone {name}"
    meter = f"meter {name}" if name else "the meter"
    return meter if direction == "delivered" else f"{meter} ({direction})"


def _suspect_groups(rows: Int64s, bounds: Int64s) -> set[int]:
    """Those whose rows are out of order, repeat, overlap or withdraw."""
    suspect = np.zeros(rows.shape[1], dtype=bool)
    suspect[1:] = rows[_START, 1:] < rows[_START, :-1] + rows[_SECONDS, :-1]
    suspect[bounds[:-1]] = False
    suspect |= rows[_QUALITY] == _WITHDRAWN
    return set(np.logical_or.reduceat(suspect, bounds[:-1]).nonzero()[0].tolist())
