"""Reads a large table of readings a block of lines at a time, with pyarrow.

A block that holds anything unusual goes to the row reader, so results and messages are its own.
"""

import io
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np

from imports.readers import limits
from imports.readers.buffers.stream import NO_READING
from imports.readers.cells.quantities import NO_VALUE, ROUNDED
from imports.readers.containers.delimited import bounded_lines, split_lines
from imports.readers.containers.grid import IdleRows
from imports.readers.formats.arrow_columns import (
    Coded,
    Irregular,
    Lookup,
    coded,
    instants,
    millionths,
    split_columns,
)
from imports.readers.formats.reading_rows import ReadingRows
from imports.readers.layouts.table_headers import WITHDRAWN
from imports.readers.pieces import IntervalChunk
from leafkit.book import READINGS
from leafkit.intervals import Int64s

_BLOCK_BYTES = 4 * limits.MEGABYTE
_THREADS = 2
_Parsed = dict[str, Int64s | Coded]


def _offset_of(path: Path, line: int) -> int:
    with path.open(encoding="latin-1", newline="") as text:
        return sum(map(len, islice(bounded_lines(text), line - 1)))


def _blocks(file: IO[bytes], offset: int) -> Iterator[tuple[int, bytes]]:
    while True:
        # Finding the end first saves joining two copies.
        file.seek(offset + _BLOCK_BYTES)
        size = _BLOCK_BYTES + len(file.readline(limits.LINE_CHARACTERS))
        file.seek(offset)
        if not (block := file.read(size)):
            return
        yield offset, block
        offset += len(block)


class FastReader:
    def __init__(self, rows: ReadingRows, path: Path) -> None:
        self._rows = rows
        self._path = path
        self._body = rows.body
        self._empty = IdleRows(rows.body.report.origin.name)
        read = rows.readers
        self._lookups = {
            "meter": Lookup(lambda text: (rows.stream.number_of(read["meter"](text)),)),
            "start": Lookup(read["start"]),
            "minutes": Lookup(lambda text: (read["minutes"](text),)),
            "kwh": Lookup(lambda text: (*(read["kwh"](text) or (0, 0)), not read["kwh"](text))),
            "quality": Lookup(lambda text: (read["quality"](text),)),
            WITHDRAWN: Lookup(lambda text: (read[WITHDRAWN](text),)),
        }

    def read(self, line: int) -> Iterator[IntervalChunk]:
        """From that line, on which a row must begin, to the end."""
        with self._path.open("rb") as file, ThreadPoolExecutor(_THREADS) as pool:
            blocks = _blocks(file, _offset_of(self._path, line))
            queue: deque[tuple[int, bytes, Future[_Parsed]]] = deque()
            while True:
                for offset, block in islice(blocks, _THREADS + 1 - len(queue)):
                    queue.append((offset, block, pool.submit(self._parse, block)))
                if not queue:
                    break
                offset, block, parsed = queue.popleft()
                try:
                    count, chunks = self._convert(parsed.result(), line)
                except Irregular:
                    if b'"' in block or not block.endswith(b"\n"):
                        # A row may run on past this block.
                        file.seek(offset)
                        yield from self._by_rows(file, line)
                        break
                    count, chunks = len(block.splitlines()), self._by_rows(io.BytesIO(block), line)
                yield from chunks
                line += count

    def _by_rows(self, file: IO[bytes], line: int) -> Iterator[IntervalChunk]:
        body = self._body
        with io.TextIOWrapper(file, "utf-8", "surrogateescape", newline="") as text:
            records = split_lines(
                bounded_lines(text), body.grid.separator, body.report, line, self._empty
            )
            numbered = [self._rows.places["start"]]
            yield from self._rows.read(body.sift(records, numbered, limits.READINGS_ROWS))

    def _parse(self, block: bytes) -> _Parsed:
        """The part that needs no Python object for each row, and so can use another core."""
        if len(block) >= _BLOCK_BYTES and not block.endswith(b"\n"):
            raise Irregular
        columns = split_columns(block, self._body.grid.separator, len(self._body.header))
        convert: dict[str, Any] = {"start": instants}
        if self._rows.numbers.mark == "point":
            convert["kwh"] = millionths
        places = self._rows.places.items()
        return {name: convert.get(name, coded)(columns[at]) for name, at in places}

    def _fields(self, parsed: _Parsed, name: str, width: int) -> list[Any]:
        """Each field of a column, as an array or as the one number that all rows have."""
        column = parsed.get(name)
        if not isinstance(column, Coded):
            return [0 if column is None else column] + [0] * (width - 1)
        return [
            int(field[0]) if (field == field[0]).all() else field[column.codes]
            for field in self._lookups[name].fields(column.texts)
        ]

    def _convert(self, parsed: _Parsed, first_line: int) -> tuple[int, Iterator[IntervalChunk]]:
        meters, stream, report = parsed["meter"], self._rows.stream, self._body.report
        assert isinstance(meters, Coded)
        count = len(meters.codes)
        (numbers,) = self._lookups["meter"].fields(meters.texts)
        start, waits, timeless = self._fields(parsed, "start", 3)
        value, rounded, missing = self._fields(parsed, "kwh", 3)
        (seconds,), (quality,) = (self._fields(parsed, name, 1) for name in ("minutes", "quality"))
        if np.any(timeless) or np.any(self._fields(parsed, WITHDRAWN, 1)[0]):
            raise Irregular
        if not self._body.takes(count, limits.READINGS_ROWS):
            raise Irregular
        line = np.arange(first_line, first_line + count)
        for text, flags in ((ROUNDED, rounded), (NO_VALUE, missing)):
            if np.any(flags):
                flagged = np.broadcast_to(flags, count)
                report.tally(text, first_line + int(flagged.argmax()), int(flagged.sum()))
        columns = [np.broadcast_to(each, count) for each in (start, seconds, value, quality, line)]
        if not np.any(waits) and not np.any(missing):
            names = [stream.names[number] for number in numbers.tolist()]
            start, seconds, value, quality, line = columns
            fields = (meters.codes, start, seconds, value, quality, line)
            return count, iter(
                [*stream.flush(), IntervalChunk(report.origin, READINGS, names, *fields)]
            )
        columns[3] = np.where(missing, NO_READING, columns[3])
        rows = np.stack([numbers[meters.codes], *columns])
        held = np.broadcast_to(waits, count).astype(bool)
        stream.waiting.extend(rows[:, held])
        stream.ready.extend(rows[:, ~held])
        return count, stream.flush()
