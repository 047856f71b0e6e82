"""Reads many small files of readings as one, since recognising each costs more than its rows.

A file takes part only if no cell of it could be read in two ways, so its neighbours cannot change
what it means. Where anything is wrong or worth a notice, each is left to be read by itself.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from imports.readers.cells.quantities import rows_by_series
from imports.readers.files import read_file
from imports.readers.pieces import IntervalChunk, Options, Origin, Piece, Recognised
from leafkit.errors import Refused
from leafkit.scratch import scratch_folder

_FEWEST = 10
_LARGEST_BYTES = 400_000
_MOST_BYTES = 64 * 2**20
_TIME = rb"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::00)?"
_OFFSET = rb"(?:Z|[-+]\d\d:\d\d)"
# Without an offset, an hour that may be the autumn's repeated one is placed by the rows around it.
_NOT_REPEATED = rb"(?!\d{4}-(?:11-0[1-7]|10-2[5-9]|10-3.)[T ]01:)"
_ROW = rb"\w[-\w./]*,(?:%b%b|%b%b),\d+,-?\d+(?:\.\d{1,6})?" % (_TIME, _OFFSET, _NOT_REPEATED, _TIME)
_BODIES = {
    b"meter,start,minutes,kwh": re.compile(rb"(?:%b\n)++" % _ROW),
    b"meter,start,minutes,kwh,quality": re.compile(rb"(?:%b,\w*\n)++" % _ROW),
}


class _Small(NamedTuple):
    place: int
    origin: Origin
    body: bytes


def read_small_files(files: Sequence[tuple[Path, str]], options: Options) -> dict[int, list[Piece]]:
    """By place among the files, what `read_file` would give. Others are absent."""
    if len(files) < _FEWEST or options.stated or options.stated_for:
        return {}
    by_header, room = defaultdict(list), _MOST_BYTES
    for place, (path, name) in enumerate(files):
        data = _contents(path, min(room, _LARGEST_BYTES))
        header, _, body = data.replace(b"\r\n", b"\n").partition(b"\n")
        body = body.rstrip(b"\n") + b"\n"
        if header in _BODIES and _BODIES[header].fullmatch(body):
            origin = Origin(name, hashlib.sha256(data).hexdigest())
            by_header[header].append(_Small(place, origin, body))
            room -= len(data)
    pieces: dict[int, list[Piece]] = {}
    for header, smalls in by_header.items():
        pieces |= _read_as_one(header, smalls, options)
    return pieces


def _contents(path: Path, most: int) -> bytes:
    try:
        return path.read_bytes() if path.stat().st_size <= most else b""
    except OSError:
        return b""


def _read_as_one(header: bytes, smalls: list[_Small], options: Options) -> dict[int, list[Piece]]:
    with scratch_folder() as folder:
        path = Path(folder, "readings.csv")
        path.write_bytes(b"".join([header, b"\n", *(small.body for small in smalls)]))
        try:
            first, *rest = read_file(path, path.name, options)
        except Refused:
            return {}
    chunks = [piece for piece in rest if isinstance(piece, IntervalChunk)]
    if not isinstance(first, Recognised) or first.saved_as or len(chunks) < len(rest):
        return {}
    pieces: dict[int, list[Piece]] = {
        small.place: [replace(first, origin=small.origin)] for small in smalls
    }
    rows_before = np.cumsum([0, *(small.body.count(b"\n") for small in smalls)])
    for chunk in chunks:
        owners = rows_before.searchsorted(chunk.line - 2, "right") - 1
        for rows in rows_by_series(owners):
            at, part = owners[rows[0]], chunk.take(rows)
            part = replace(part, origin=smalls[at].origin, line=part.line - rows_before[at])
            pieces[smalls[at].place].append(part)
    return pieces
