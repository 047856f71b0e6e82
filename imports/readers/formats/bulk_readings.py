"""Reads a large table of readings a block of lines at a time, with pyarrow.

A block that holds anything unusual goes to the row reader, so results and messages are its own.
"""

import io
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from imports.readers import limits
from imports.readers.cells.column_cells import tidy_csv
from imports.readers.cells.quantities import NO_VALUE, ROUNDED
from imports.readers.containers.delimited import bounded_lines, split_lines
from imports.readers.containers.grid import IdleRows
from imports.readers.formats.streamed_rows import NO_READING, ReadingRows
from imports.readers.layouts.table_headers import WITHDRAWN
from imports.readers.pieces import IntervalChunk
from leafkit.book import READINGS
from leafkit.intervals import LARGEST_VALUE, Int64s
from leafkit.spans import start_of

_REMEMBERED_TEXTS = 300_000
_WHOLLY_QUOTED = r'^("[^"]*"|[^"]*)$'
# Inside the accepted years whatever the offset.
_EARLIEST = start_of(f"{limits.FIRST_READING_YEAR}-01-03")
_LATEST = start_of(f"{limits.LAST_YEAR}-12-29")
_BLOCK_BYTES = 4 * limits.MEGABYTE
_THREADS = 2


class Irregular(Exception):
    """These lines need the reader that goes row by row."""


class Coded(NamedTuple):
    """A column as its distinct texts, and which of them each row has."""

    texts: Any
    codes: np.ndarray


_Parsed = dict[str, Int64s | Coded]


def _numbers(array: Any, dtype: type) -> np.ndarray:
    """A view of the values; `to_numpy` would import pandas."""
    return np.frombuffer(array.buffers()[1], dtype, len(array))


def _text_bytes(column: Any) -> tuple[np.ndarray, np.ndarray]:
    """The length of each text, and all their bytes."""
    _, bounds, data = column.buffers()
    edges = np.frombuffer(bounds, np.int32, len(column) + 1)
    return edges[1:] - edges[:-1], np.frombuffer(data or b"", np.uint8, int(edges[-1]))


def split_columns(block: bytes, separator: str, width: int) -> list[Any]:
    """One text array for each of the header's columns, with a row for every line."""
    if b"\0" in block or (b"#" in block and b"# " in block):
        raise Irregular
    count = max(width, block.count(separator.encode(), 0, block.find(b"\n")) + 1)
    names = list(map(str, range(count)))
    try:
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(use_threads=False, block_size=len(block) + 1, column_names=names),
            csv.ParseOptions(delimiter=separator, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=not block.isascii()
            ),
        )
    except pa.ArrowInvalid:
        raise Irregular from None
    columns = [
        column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
        for column in table.columns
    ]
    if b'"' in block:
        if not all(pc.all(pc.match_substring_regex(c, _WHOLLY_QUOTED)).as_py() for c in columns):
            raise Irregular
        columns = [pc.ascii_trim(column, '"') for column in columns]
    if any(len(_text_bytes(column)[1]) for column in columns[width:]):
        raise Irregular
    return columns[:width]


def coded(column: Any) -> Coded:
    lengths, data = _text_bytes(column)
    size = int(lengths[0])
    if size and (lengths == size).all():
        # Runs of one text, as in a file ordered by meter, are cheaper to find than to hash.
        changed = (data[size:] != data[:-size]).nonzero()[0]
        if len(changed) < len(column) // 20:
            begins = np.concatenate(([0], np.unique(changed // size) + 1))
            heads = pa.Array.from_buffers(pa.int64(), len(begins), [None, pa.py_buffer(begins)])
            runs = np.arange(len(begins)).repeat(np.diff(begins, append=len(column)))
            return Coded(column.take(heads), runs)
    encoded = column.dictionary_encode()
    return Coded(encoded.dictionary, _numbers(encoded.indices, np.int32).astype(np.int64))


def instants(column: Any) -> Int64s | Coded:
    """Times that are all like 2025-10-14T10:40:00-04:00, or all end in Z."""
    lengths, data = _text_bytes(column)
    size = int(lengths[0])
    is_even = size in (20, 25) and (lengths == size).all() and (data[16::size] == ord(":")).all()
    if not is_even or (size == 25 and (data[20::size] != ord("0")).any()):
        return coded(column)
    return _cast(column, pa.timestamp("s", "UTC"), _EARLIEST, _LATEST)


def millionths(column: Any) -> Int64s | Coded:
    """Numbers that are all digits, with at most a minus sign and six decimal places."""
    lengths, data = _text_bytes(column)
    # Twelve digits and six places fit in 64 bits.
    if lengths.min() < 1 or lengths.max() > 12 or data.min() < ord("-") or data.max() > ord("9"):
        return coded(column)
    return _cast(column, pa.decimal64(18, 6), -LARGEST_VALUE, LARGEST_VALUE)


def _cast(column: Any, kind: Any, least: int, most: int) -> Int64s | Coded:
    try:
        values = _numbers(column.cast(kind), np.int64)
    except pa.ArrowInvalid:
        return coded(column)
    return values if least <= values.min() and values.max() <= most else coded(column)


class Lookup:
    """Reads each distinct text of a column once, with the row reader's own function."""

    def __init__(self, read: Callable[[str], int | tuple[int, ...]]) -> None:
        self._read = read
        self._texts: Any = None
        self._fields = np.zeros((0, 0), np.int64)

    def fields(self, texts: Any) -> Int64s:
        """A row for each field, and a column for each text."""
        if self._texts is None or len(self._texts) > _REMEMBERED_TEXTS:
            self._fields, self._texts = self._read_all(texts), texts
            return self._fields
        places = pc.index_in(texts, value_set=self._texts)
        if places.null_count:
            fresh = texts.filter(places.is_null())
            self._fields = np.concatenate((self._fields, self._read_all(fresh)), axis=1)
            self._texts = pa.concat_arrays([self._texts, fresh])
            places = pc.index_in(texts, value_set=self._texts)
        return self._fields[:, _numbers(places, np.int32)]

    def _read_all(self, texts: Any) -> Int64s:
        try:
            fields = [self._read(tidy_csv(text)) for text in texts.to_pylist()]
        except ValueError:
            raise Irregular from None
        return np.atleast_2d(np.array(fields, np.int64).T)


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
        read = rows.readers | {
            "meter": lambda text: rows.stream.number_of(rows.readers["meter"](text)),
            "kwh": lambda text: (*kwh, False) if (kwh := rows.readers["kwh"](text)) else (0, 0, 1),
        }
        self._lookups = {name: Lookup(reader) for name, reader in read.items()}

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
                report.tally_each(text, line[np.broadcast_to(flags, count) != 0])
        columns = [np.broadcast_to(each, count) for each in (start, seconds, value, quality, line)]
        if not np.any(waits) and not np.any(missing):
            names = [stream.names[number] for number in numbers.tolist()]
            fields: list[Any] = [meters.codes, *columns]
            chunk = IntervalChunk(report.origin, READINGS, names, *fields)
            return count, iter([*stream.flush(), chunk])
        columns[3] = np.where(missing, NO_READING, columns[3])
        rows = np.stack([numbers[meters.codes], *columns])
        must_wait = np.broadcast_to(waits, count).astype(bool)
        stream.waiting.extend(rows[:, must_wait])
        stream.ready.extend(rows[:, ~must_wait])
        return count, stream.flush()
