"""Turns rows that state their own length into chunks, without holding the file.

These are the book's own table of readings, and prices.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from imports.readers import limits
from imports.readers.cells.clock import Clock, near_change, offsets
from imports.readers.cells.column_cells import date_style, number_style, read_flag
from imports.readers.cells.dates import Stamp
from imports.readers.cells.numerals import without_unit
from imports.readers.cells.quantities import (
    NO_VALUE,
    ROUNDED,
    Columns,
    is_missing,
    read_meter,
    read_millionths,
    read_minutes,
    read_quality,
    read_stamp,
    rows_by_series,
)
from imports.readers.containers.grid import Body, Record
from imports.readers.layouts.table_headers import WITHDRAWN, Match
from imports.readers.layouts.time_columns import loose_stamp
from imports.readers.pieces import IntervalChunk
from imports.readers.report import quoted
from leafkit.book import READINGS, Table
from leafkit.intervals import Int64s

# Stand in a row's quality.
WITHDRAWAL = -1
NO_READING = -2
_CHUNK_ROWS = 100_000


def locate(stamp: Stamp, clock: Clock) -> tuple[int, bool]:
    """The instant, or else the wall with a sign that it must wait for the rows around it."""
    wall = stamp.wall
    if stamp.offset is not None:
        return wall - stamp.offset, False
    if near_change(wall, clock.zone):
        return wall, True
    return wall - offsets(wall, clock.zone)[0], False


class Stream:
    """A row is: the name's number, start, seconds, value, quality, line."""

    def __init__(self, table: Table, clock: Clock) -> None:
        self.table = table
        self.clock = clock
        self.ready = Columns(6)
        self.waiting = Columns(6)
        self.names: list[str] = []
        self._numbers: dict[str, int] = {}

    def number_of(self, name: str) -> int:
        if len(self._numbers) > limits.SERIES or len(self.waiting) > limits.HELD_READINGS:
            self.clock.report.stop(
                0,
                f"a file may have at most {limits.SERIES:,} meters, and {limits.HELD_READINGS:,} "
                "rows that lack an offset near a change of clocks",
            )
        if name not in self._numbers:
            self._numbers[name] = len(self.names)
            self.names.append(name)
        return self._numbers[name]

    def add(self, waits: bool, name: str, *fields: int) -> Iterable[IntervalChunk]:
        """Gives the rows that are ready, once there are many."""
        (self.waiting if waits else self.ready).add(self.number_of(name), *fields)
        return self.flush() if len(self.ready) >= _CHUNK_ROWS else ()

    def flush(self) -> Iterator[IntervalChunk]:
        return self._chunks(self.ready.drain())

    def finish(self) -> Iterator[IntervalChunk]:
        rows = self.waiting.drain()
        number, start, _, value, quality, line = rows
        empty = (quality == NO_READING) | ((value == 0) & (quality >= 0) & (self.table is READINGS))
        for series in rows_by_series(number):
            start[series], kept = self.clock.place(start[series], line[series], empty[series])
            quality[series[~kept]] = NO_READING
        self.clock.report.check()
        yield from self._chunks(np.concatenate((self.ready.drain(), rows), axis=1))

    def _chunks(self, rows: Int64s) -> Iterator[IntervalChunk]:
        for withdrawn, which in ((False, rows[4] >= 0), (True, rows[4] == WITHDRAWAL)):
            if which.any():
                chunk = IntervalChunk(self.clock.report.origin, self.table, self.names, *rows)
                part = chunk.take(which)
                yield replace(part, quality=part.quality.clip(0), withdrawn=withdrawn)


class ReadingRows:
    """Reads the table a row at a time, and has the last word on what any cell means."""

    def __init__(self, body: Body, match: Match) -> None:
        self.body = body
        self.places = places = match.places
        report = body.report
        values = body.sample(places[name] for name in ("kwh", "minutes") if name in places)
        self.numbers = number_style(values, body.grid.separator, report)
        starts = list(body.sample([places["start"]]))
        self.dates = date_style(starts, self.numbers, report, daily=True)
        # A spreadsheet drops the time from midnight, but a column of bare days has lost them all.
        self._has_times = not body.grid.separator or any(
            stamp.seconds is not None for stamp in map(loose_stamp, starts) if stamp
        )
        self.stream = Stream(READINGS, Clock.as_answered(report))
        self.stream.clock.compare(map(loose_stamp, starts[:1] + starts[-1:]))
        readers: dict[str, Callable[[str], Any]] = {
            "meter": read_meter,
            "start": self._start,
            "minutes": lambda text: read_minutes(text, self.numbers) * 60,
            "kwh": self._kwh,
            "quality": read_quality,
            WITHDRAWN: read_flag,
        }
        self.readers = {
            name: lru_cache(maxsize=100_000, typed=True)(reader) for name, reader in readers.items()
        }

    def _kwh(self, text: str) -> tuple[int, bool] | None:
        if is_missing(text):
            return None
        return read_millionths(without_unit(text, "kWh"), self.numbers)

    def _start(self, text: str) -> tuple[int, bool, bool]:
        stamp = read_stamp(text, self.dates)
        timeless = stamp.seconds is None and not self._has_times
        return *locate(stamp, self.stream.clock), timeless

    def read(self, records: Iterable[Record]) -> Iterator[IntervalChunk]:
        for line, cells in records:
            yield from self._read_row(line, cells)

    def _cells(self, line: int, cells: list[str], names: tuple[str, ...]) -> list[Any] | None:
        values = []
        for name in names:
            text = cells[self.places[name]] if name in self.places else ""
            try:
                values.append(self.readers[name](text))
            except ValueError as error:
                self.body.report.bad_cell(line, name, error)
        return values if len(values) == len(names) else None

    def _read_row(self, line: int, cells: list[str]) -> Iterator[IntervalChunk]:
        report = self.body.report
        if not (key := self._cells(line, cells, ("meter", "start", WITHDRAWN))):
            return
        meter, (start, waits, timeless), withdrawn = key
        seconds, value, quality = 0, 0, WITHDRAWAL
        if not withdrawn:
            if "kwh" not in self.places:
                report.fault(line, "a row that is not withdrawn needs minutes and kwh")
                return
            if not (rest := self._cells(line, cells, ("minutes", "kwh", "quality"))):
                return
            seconds, amount, quality = rest
            if timeless and seconds < 23 * 3600:
                text = quoted(cells[self.places["start"]])
                report.fault(line, f"start is {text}, which has no time of day", "start")
            if amount is None:
                report.tally(NO_VALUE, line)
                quality = NO_READING
            else:
                value, rounded = amount
                if rounded:
                    report.tally(ROUNDED, line)
        yield from self.stream.add(waits, meter, start, seconds, value, quality, line)
