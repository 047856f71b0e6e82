"""A month of intervals as compact bytes, named by their SHA-256.

Format 1 is a header, then one packed body: the origins as JSON, the runs, and the values.
A run is consecutive intervals of one length, quality and origin whose lines step evenly. Values
are divided by their greatest common divisor, differenced, zigzagged and stored a byte plane at a
time, which packs well. Format 2, in `patches`, holds only what a change did to a month.
"""

import hashlib
import json
import struct
from base64 import urlsafe_b64encode
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from leafkit.intervals import Int64s, Intervals
from leafkit.stored import packing, patches

FORMAT = 1
# format, bytes in each value, length of the origins, runs, intervals, divisor
_HEADER = struct.Struct("<BBIIIq")
_RUN = struct.Struct(f"<{patches.RUN_FIELDS}q")
# Each day's patch is named five times over, so its name is short: 192 bits, in base 64.
PATCH_NAME_LENGTH = 32
# Reading a month reads all of its patches. This allows one a day, and as many corrections.
MOST_PATCHES = 64


def name_of(data: bytes) -> str:
    sha256 = hashlib.sha256(data)
    if data[:1] == patches.MARK:
        return urlsafe_b64encode(sha256.digest()).decode()[:PATCH_NAME_LENGTH]
    return sha256.hexdigest()


def names_a_patch(name: str) -> bool:
    return len(name) == PATCH_NAME_LENGTH


def _shared(stored: Intervals, revised: Intervals) -> tuple[Int64s, np.ndarray]:
    """For each revised interval: its place among the stored, and whether that is just the same."""
    at = stored.start.searchsorted(revised.start).clip(max=len(stored) - 1)
    places = {name: place for place, name in enumerate(stored.origins)}
    origin = np.array([places.get(name, -1) for name in revised.origins])[revised.origin]
    sources = (stored.origin[at] == origin) & (stored.line[at] == revised.line)
    return at, sources & revised.also_in(stored)


def identical(one: Intervals, other: Intervals) -> bool:
    """Even in their sources."""
    return len(one) == len(other) and bool(_shared(one, other)[1].all())


def encode_change(base: str, base_data: bytes, stored: Intervals, revised: Intervals) -> bytes:
    """`revised` as a patch on the block that holds `stored`, or whole where little of that stays.

    It is empty if they are identical.
    """
    at, same = _shared(stored, revised)
    staying = int(same.sum())
    if staying == len(stored) == len(revised):
        return b""
    if 2 * staying < len(stored) or patches.depth_of(base_data) >= MOST_PATCHES:
        return encode(revised)
    # With a place to spare at each end, so that every stretch has two edges.
    gone = np.zeros(len(stored) + 2, dtype=bool)
    gone[1:-1] = True
    gone[at[same] + 1] = False
    edges = (gone[1:] != gone[:-1]).nonzero()[0].reshape(-1, 2) - [0, 1]
    added = revised.take(~same)
    return patches.encode(base, stored.start[edges], *_runs_and_origins(added), added.value)


def _runs_and_origins(intervals: Intervals) -> tuple[Int64s, list[str]]:
    if not len(intervals):
        return np.zeros((patches.RUN_FIELDS, 0), np.int64), []
    runs = _runs(intervals)
    used = sorted(set(runs[4].tolist()))
    runs[4] = np.searchsorted(used, runs[4]) if len(used) > 1 else 0
    return runs, [intervals.origins[index] for index in used]


def encode(intervals: Intervals) -> bytes:
    runs, used = _runs_and_origins(intervals)
    origins = json.dumps(used).encode()
    divisor, steps = patches.steps_of(intervals.value)
    zigzag = ((steps << 1) ^ (steps >> 63)).astype("<i8", copy=False)
    width = max(1, (int(zigzag.max()).bit_length() + 7) // 8)
    planes = zigzag.view(np.uint8).reshape(-1, 8)[:, :width].T
    header = _HEADER.pack(FORMAT, width, len(origins), runs.shape[1], len(intervals), divisor)
    return header + packing.pack(origins + runs.tobytes() + planes.tobytes())


def _runs(intervals: Intervals) -> np.ndarray:
    start, seconds, line = intervals.start, intervals.seconds, intervals.line
    columns = (start, seconds, intervals.quality, intervals.origin, line)
    line_steps = np.zeros(len(start), dtype=np.int64)
    line_steps[:-1] = line[1:] - line[:-1]
    steady = (intervals.quality, intervals.origin, line_steps[:-1])
    if intervals.even_step() and not any(
        np.count_nonzero(column != column[:1]) for column in steady
    ):
        run = (len(start), *(column[0] for column in columns), line_steps[0])
        return np.array(run, dtype="<i8")[:, None]
    begins = np.ones(len(start), dtype=bool)
    begins[1:] = start[1:] != start[:-1] + seconds[:-1]
    for column in (seconds, intervals.quality, intervals.origin):
        begins[1:] |= column[1:] != column[:-1]
    begins[2:] |= line_steps[1:-1] != line_steps[:-2]
    at = begins.nonzero()[0]
    counts = np.concatenate((at[1:], [len(start)])) - at
    return np.array([counts, *(column[at] for column in columns), line_steps[at]], dtype="<i8")


def decode(data: bytes) -> Intervals:
    """Of a whole block, or of a patch followed by each block under it."""
    if data[:1] == patches.MARK:
        laid_over, whole = patches.split(data)
        return patches.applied(decode(whole), laid_over)
    version, width, origins_size, run_count, count, divisor = _HEADER.unpack_from(data)
    if version != FORMAT:
        raise ValueError(f"block format {version} needs a later release of Leafledger")
    body = packing.unpack(data[_HEADER.size :])
    planes = np.ndarray((width, count), np.uint8, body, origins_size + _RUN.size * run_count)
    values, origins = _values(planes, divisor), _origins(body[:origins_size])
    if run_count == 1:
        _, first, step, quality, origin, line, line_step = _RUN.unpack_from(body, origins_size)
        start, seconds, qualities, sources = _even_columns(count, first, step, quality, origin)
        lines = (
            np.arange(line, line + count * line_step, line_step)
            if line_step
            else np.full(count, line)
        )
        return Intervals(start, seconds, values, qualities, sources, lines, origins, step)
    runs = np.ndarray((patches.RUN_FIELDS, run_count), "<i8", body, origins_size)
    start, seconds, quality, origin, line = patches.columns_of(runs)
    return Intervals(start, seconds, values, quality, origin, line, origins)


def _values(planes: np.ndarray, divisor: int) -> Int64s:
    # Unzigzagging in the narrowest type that holds the differences saves most of the work.
    size = 1 << (len(planes) - 1).bit_length()
    zigzag = planes[-1].astype(f"u{size}")
    for place in reversed(range(len(planes) - 1)):
        zigzag <<= 8
        zigzag |= planes[place]
    values = ((zigzag >> 1) ^ -(zigzag & 1)).view(f"i{size}").astype(np.int64, copy=False)
    np.add.accumulate(values, out=values)
    values *= divisor
    return values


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


class SourceFile(NamedTuple):
    """An origin is the kept file's hash, a colon, and the name to show."""

    sha256: str
    name: str


def file_of(origin: str) -> SourceFile:
    """Both are blank for what was entered directly."""
    sha256, _, name = origin.partition(":")
    return SourceFile(sha256, name)
