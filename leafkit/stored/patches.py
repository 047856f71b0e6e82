"""Block format 2: what one change does to a month, laid over the block that it follows.

A meter that is loaded daily has one for each day, so every byte counts:

    2, the length of the base's name, that name in ASCII, 1 if the body is packed, the body's size
    body: the sizes of the origins and the outline, the origins, the outline, the values

The outline is the values' divisor, the number of removed stretches, the first and last start of
each, and then the runs of format 1. Its numbers and the values' differences are zigzag varints.
"""

import json
import math
import re
import struct
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from leafkit.intervals import Int64s, Intervals
from leafkit.spans import Span
from leafkit.stored import packing

FORMAT = 2
MARK = bytes([FORMAT])
RUN_FIELDS = 7
_FRAME = struct.Struct("<?I")
_SIZES = struct.Struct("<II")
_FROM_FILE = re.compile(r"([0-9a-f]{64}):(.*)", re.DOTALL)
_HASH_BYTES = 32
_SHIFTS = np.arange(0, 64, 7, dtype=np.uint64)


# Of the intervals before a place, those from one start to another.
_Removal = tuple[int, int, int]


class Patch(NamedTuple):
    origins: tuple[str, ...]
    outline: bytes
    values: bytes


def encode(
    base: str, removed: Int64s, runs: Int64s, origins: Sequence[str], values: Int64s
) -> bytes:
    """`removed` has a row for each stretch, and `runs` a column for each run."""
    divisor, steps = steps_of(values)
    outline = _varints(np.concatenate(([divisor, len(removed)], removed.ravel(), runs.T.ravel())))
    names = _origin_bytes(tuple(origins))
    body = _SIZES.pack(len(names), len(outline)) + names + outline + _varints(steps)
    packed = packing.pack(body)
    shorter = min(body, packed, key=len)
    frame = _FRAME.pack(shorter is packed, len(shorter))
    return bytes([FORMAT, len(base)]) + base.encode() + frame + shorter


def steps_of(values: Int64s) -> tuple[int, Int64s]:
    """Their greatest common divisor, and the differences of the values divided by it."""
    # The first few nearly always tell, and checking is quicker than going through them all.
    divisor = math.gcd(*values[:16].tolist()) or 1
    steps = values // divisor
    if not values[:16].any() or (steps * divisor != values).any():
        divisor = int(np.gcd.reduce(values)) or 1
        steps = values // divisor
    steps[1:] -= steps[:-1].copy()
    return divisor, steps


def reach_of(patch: bytes, month: Span) -> Span:
    """A span that holds every interval that this one patch adds or removes."""
    _, stretches, runs = _outline(_parsed(patch, *next(_frames(patch))).outline)
    # A patch does not tell the length of what it removes.
    spans = [(first, month.end) for first, _ in stretches]
    spans += ((start, start + count * seconds) for count, start, seconds, *_ in runs)
    return Span(min(start for start, _ in spans), max(end for _, end in spans))


def removes(data: bytes) -> Iterator[bool]:
    """For each patch at the head of these bytes, newest first: whether it removes an interval."""
    return (bool(_outline(_parsed(data, *frame).outline)[1]) for frame in _frames(data))


def base_of(data: bytes) -> str:
    """The name of the block that a patch is laid over. Blank for any other block."""
    return data[2 : 2 + data[1]].decode() if data[:1] == MARK else ""


def _frames(data: bytes) -> Iterator[tuple[bool, int, int]]:
    """For each patch at the head of these bytes: whether its body is packed, and where it lies."""
    at = 0
    while data[at] == FORMAT:
        at += 2 + data[at + 1]
        packed, size = _FRAME.unpack_from(data, at)
        at += _FRAME.size + size
        yield packed, at - size, at


def bases_of(data: bytes) -> list[str]:
    """The name of each block under the patch at the head of these bytes, oldest first."""
    starts = [0, *(end for _, _, end in _frames(data))][:-1]
    return [data[at + 2 : at + 2 + data[at + 1]].decode() for at in reversed(starts)]


def depth_of(data: bytes) -> int:
    return sum(1 for _ in _frames(data))


def split(data: bytes) -> tuple[list[Patch], bytes]:
    """The patches at the head of these bytes, oldest first, and the whole block after them."""
    frames = list(_frames(data))
    return [_parsed(data, *frame) for frame in reversed(frames)], data[frames[-1][2] :]


def _parsed(data: bytes, packed: bool, start: int, end: int) -> Patch:
    body = packing.unpack(data[start:end]) if packed else data[start:end]
    origins_size, outline_size = _SIZES.unpack_from(body)
    outline = _SIZES.size + origins_size
    values = outline + outline_size
    return Patch(_origins(body[_SIZES.size : outline]), body[outline:values], body[values:])


def applied(whole: Intervals, patches: Sequence[Patch]) -> Intervals:
    piled, _, removals = _piled(whole, patches)
    merged = _after_removals(piled, [removal for _, removal in removals])
    if removals:
        used, merged.origin = np.unique(merged.origin, return_inverse=True)
        merged.origins = tuple(merged.origins[place] for place in used)
    merged.known_step = merged.even_step()
    return merged


def stages(
    whole: Intervals, patches: Sequence[Patch], wanted: Container[int]
) -> Iterator[tuple[int, Intervals]]:
    """The month after each wanted number of patches. It may list origins that it does not use."""
    piled, ends, removals = _piled(whole, patches)
    for depth, end in enumerate(ends):
        if depth in wanted:
            so_far = [removal for patch, removal in removals if patch < depth]
            yield depth, _after_removals(piled.between(0, end), so_far)


def _piled(
    whole: Intervals, patches: Sequence[Patch]
) -> tuple[Intervals, list[int], list[tuple[int, _Removal]]]:
    """All that was ever added, how much there was at each depth, and what each patch removes.

    It is one pass, since array work on each day's few values would be mostly overhead.
    """
    origins = {name: place for place, name in enumerate(whole.origins)}
    runs, divisors, counts, removals = [], [], [], []
    ends = [len(whole)]
    for depth, patch in enumerate(patches):
        divisor, stretches, patch_runs = _outline(patch.outline)
        removals += [(depth, (ends[-1], first, last)) for first, last in stretches]
        places = [origins.setdefault(name, len(origins)) for name in patch.origins]
        runs += [(*run[:4], places[run[4]], *run[5:]) for run in patch_runs]
        divisors.append(divisor)
        counts.append(sum(run[0] for run in patch_runs))
        ends.append(ends[-1] + counts[-1])
    start, seconds, quality, origin, line = columns_of(
        np.array(runs, np.int64).reshape(-1, RUN_FIELDS).T
    )
    # Differences start afresh in each patch. A running sum that wraps still subtracts exactly.
    sums = np.append(0, _numbers(b"".join(patch.values for patch in patches)).cumsum())
    before = sums[np.cumsum(counts) - counts].repeat(counts)
    value = (sums[1:] - before) * np.repeat(divisors, counts)
    piled = Intervals(
        np.append(whole.start, start),
        np.append(whole.seconds, seconds),
        np.append(whole.value, value),
        np.append(whole.quality, quality),
        np.append(whole.origin, origin),
        np.append(whole.line, line),
        tuple(origins),
    )
    return piled, ends, removals


def _after_removals(piled: Intervals, removals: Sequence[_Removal]) -> Intervals:
    if removals:
        stays = np.ones(len(piled), dtype=bool)
        for earlier, first, last in removals:
            stays[:earlier] &= (piled.start[:earlier] < first) | (piled.start[:earlier] > last)
        piled = piled.take(stays)
    is_unsorted = (piled.start[1:] < piled.start[:-1]).any()
    return piled.take(piled.start.argsort(kind="stable")) if is_unsorted else piled


def columns_of(runs: Int64s) -> tuple[Int64s, ...]:
    """The start, length, quality, origin and line of each interval of these runs."""
    counts = runs[0]
    start, seconds, quality, origin, line, line_step = runs[1:].repeat(counts, axis=1)
    position = np.arange(len(start)) - (counts.cumsum() - counts).repeat(counts)
    return start + position * seconds, seconds, quality, origin, line + position * line_step


def _outline(data: bytes) -> tuple[int, list[list[int]], list[list[int]]]:
    # Too few numbers for arrays to pay.
    numbers, number, shift = [], 0, 0
    for byte in data:
        number |= (byte & 127) << shift
        shift += 7
        if byte < 128:
            numbers.append((number >> 1) ^ -(number & 1))
            number = shift = 0
    end = 2 + 2 * numbers[1]
    stretches = [numbers[at : at + 2] for at in range(2, end, 2)]
    runs = [numbers[at : at + RUN_FIELDS] for at in range(end, len(numbers), RUN_FIELDS)]
    return numbers[0], stretches, runs


def _varints(numbers: Int64s) -> bytes:
    """Seven bits to a byte, lowest first. The top bit says that more follow."""
    rest = ((numbers << 1) ^ (numbers >> 63)).view(np.uint64)[:, None] >> _SHIFTS
    needed = rest > 0
    needed[:, 0] = True
    return ((rest & 127).astype(np.uint8) | (rest > 127).astype(np.uint8) << 7)[needed].tobytes()


def _numbers(data: bytes) -> Int64s:
    octets = np.frombuffer(data, np.uint8)
    last = (octets < 128).nonzero()[0]
    sizes = last - np.append(-1, last[:-1])
    zigzag = octets[last].astype(np.uint64)
    for back in range(1, int(sizes.max(initial=0))):
        zigzag = np.where(sizes > back, zigzag << 7 | octets[last - back] & 127, zigzag)
    return ((zigzag >> 1) ^ -(zigzag & 1)).view(np.int64)


@lru_cache(maxsize=256)
def _origin_bytes(origins: tuple[str, ...]) -> bytes:
    """A JSON list, or for the usual single file: 0, its hash, and its name in JSON."""
    if len(origins) == 1 and (file := _FROM_FILE.fullmatch(origins[0])):
        return b"\0" + bytes.fromhex(file[1]) + json.dumps(file[2]).encode()
    return json.dumps(origins).encode()


@lru_cache(maxsize=1024)
def _origins(stored: bytes) -> tuple[str, ...]:
    if stored[0]:
        return tuple(json.loads(stored))
    return (f"{stored[1 : 1 + _HASH_BYTES].hex()}:{json.loads(stored[1 + _HASH_BYTES :])}",)
