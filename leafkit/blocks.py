"""A month of intervals as compact bytes, named by their SHA-256.

Format 1 is a header, then one packed body: the origins as JSON, the runs, and the values.
A run is consecutive intervals of one length, quality and origin whose lines step evenly. Values
are divided by their greatest common divisor, differenced, zigzagged and stored a byte plane at a
time, which packs well.
"""

import hashlib
import json
import struct
from functools import lru_cache

import numpy as np

from leafkit import packing
from leafkit.intervals import Int64s, Intervals

FORMAT = 1
# format, bytes in each value, length of the origins, runs, intervals, divisor
_HEADER = struct.Struct("<BBIIIq")
_RUN_FIELDS = 7


def name_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def encode(intervals: Intervals) -> bytes:
    runs = _runs(intervals)
    used = sorted(set(runs[4].tolist()))
    runs[4] = np.searchsorted(used, runs[4]) if len(used) > 1 else 0
    origins = json.dumps([intervals.origins[index] for index in used]).encode()
    divisor = int(np.gcd.reduce(intervals.value)) or 1
    steps = intervals.value // divisor
    steps[1:] -= steps[:-1].copy()
    zigzag = ((steps << 1) ^ (steps >> 63)).astype("<i8", copy=False)
    width = max(1, (int(zigzag.max()).bit_length() + 7) // 8)
    planes = zigzag.view(np.uint8).reshape(-1, 8)[:, :width].T
    header = _HEADER.pack(FORMAT, width, len(origins), runs.shape[1], len(intervals), divisor)
    return header + packing.pack(origins + runs.tobytes() + planes.tobytes())


def _runs(intervals: Intervals) -> np.ndarray:
    start, seconds, line = intervals.start, intervals.seconds, intervals.line
    columns = np.array((start, seconds, intervals.quality, intervals.origin, line))
    steps = columns[:, 1:] - columns[:, :-1]
    if len(start) > 1 and not np.count_nonzero(steps != steps[:, :1]):
        first, (*moves, line_step) = columns[:, 0].tolist(), steps[:, 0].tolist()
        if moves == [first[1], 0, 0, 0]:
            return np.array([[value] for value in (len(start), *first, line_step)], dtype="<i8")
    line_steps = np.zeros(len(start), dtype=np.int64)
    line_steps[:-1] = steps[4]
    begins = np.ones(len(start), dtype=bool)
    begins[1:] = start[1:] != start[:-1] + seconds[:-1]
    for column in (seconds, intervals.quality, intervals.origin):
        begins[1:] |= column[1:] != column[:-1]
    begins[2:] |= line_steps[1:-1] != line_steps[:-2]
    at = begins.nonzero()[0]
    counts = np.concatenate((at[1:], [len(start)])) - at
    return np.array([counts, *columns[:, at], line_steps[at]], dtype="<i8")


def decode(data: bytes) -> Intervals:
    version, width, origins_size, run_count, count, divisor = _HEADER.unpack_from(data)
    if version != FORMAT:
        raise ValueError(f"block format {version} needs a later release of Leafledger")
    body = packing.unpack(data[_HEADER.size :])
    runs = np.frombuffer(body, "<i8", _RUN_FIELDS * run_count, origins_size)
    runs = runs.reshape(_RUN_FIELDS, run_count)
    planes = np.frombuffer(body, np.uint8, width * count, origins_size + runs.nbytes)
    values, origins = _values(planes.reshape(width, count), divisor), _origins(body[:origins_size])
    if run_count == 1:
        _, first, step, quality, origin, line, line_step = runs.ravel().tolist()
        start, seconds, qualities, sources = _even_columns(count, first, step, quality, origin)
        lines = np.arange(count) * line_step + line
        return Intervals(start, seconds, values, qualities, sources, lines, origins, step)
    counts = runs[0]
    start, seconds, quality, origin, line, line_step = runs[1:].repeat(counts, axis=1)
    position = np.arange(count) - (counts.cumsum() - counts).repeat(counts)
    start += position * seconds
    line += position * line_step
    return Intervals(start, seconds, values, quality, origin, line, origins)


def _values(planes: np.ndarray, divisor: int) -> Int64s:
    width, count = planes.shape
    # Unzigzagging in the narrowest type that holds the differences saves most of the work.
    size = 1 << (width - 1).bit_length()
    spread = np.zeros((count, size), np.uint8)
    for place in range(width):
        spread[:, place] = planes[place]
    zigzag = spread.view(f"<u{size}").ravel()
    steps = ((zigzag >> 1) ^ -(zigzag & 1)).view(f"i{size}")
    return steps.astype(np.int64).cumsum() * divisor


@lru_cache(maxsize=64)
def _even_columns(count: int, first: int, step: int, *constants: int) -> tuple[Int64s, ...]:
    """Starts, lengths, qualities and origins, which most meters of a month have in common."""
    columns = np.array([[first], [step], *([each] for each in constants)]).repeat(count, axis=1)
    columns[0] += np.arange(count) * step
    columns.flags.writeable = False
    return tuple(columns)


@lru_cache(maxsize=256)
def _origins(stored: bytes) -> tuple[str, ...]:
    return tuple(json.loads(stored))
