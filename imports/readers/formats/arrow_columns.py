"""Whole columns of text to arrays. Each function gives up rather than differ from `readings`."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from imports.readers import limits
from imports.readers.cells.column_cells import tidy_csv
from leafkit.exact import magnitude
from leafkit.intervals import LARGEST_VALUE, Int64s
from leafkit.spans import start_of

_REMEMBERED_TEXTS = 300_000
_WHOLLY_QUOTED = r'^("[^"]*"|[^"]*)$'
# Inside the accepted years whatever the offset.
_EARLIEST = start_of(f"{limits.FIRST_READING_YEAR}-01-03")
_LATEST = start_of(f"{limits.LAST_YEAR}-12-29")


class Irregular(Exception):
    """These lines need the reader that goes row by row."""


class Coded(NamedTuple):
    """A column as its distinct texts, and which of them each row has."""

    texts: Any
    codes: np.ndarray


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
    if size not in (20, 25) or (lengths != size).any():
        return coded(column)
    if (data[16::size] != ord(":")).any() or (size == 25 and (data[20::size] != ord("0")).any()):
        return coded(column)
    try:
        start = _numbers(column.cast(pa.timestamp("s", "UTC")), np.int64)
    except pa.ArrowInvalid:
        return coded(column)
    return start if start.min() >= _EARLIEST and start.max() <= _LATEST else coded(column)


def millionths(column: Any) -> Int64s | Coded:
    """Numbers that are all digits, with at most a minus sign and six decimal places."""
    lengths, data = _text_bytes(column)
    # Twelve digits and six places fit in 64 bits.
    if lengths.min() < 1 or lengths.max() > 12 or data.min() < ord("-") or data.max() > ord("9"):
        return coded(column)
    try:
        values = _numbers(column.cast(pa.decimal64(18, 6)), np.int64)
    except pa.ArrowInvalid:
        return coded(column)
    return values if magnitude(values) <= LARGEST_VALUE else coded(column)


class Lookup:
    """Reads each distinct text of a column once, with the row reader's own function."""

    def __init__(self, read: Callable[[str], tuple[int, ...]]) -> None:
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
            return np.array([self._read(tidy_csv(text)) for text in texts.to_pylist()], np.int64).T
        except ValueError:
            raise Irregular from None
