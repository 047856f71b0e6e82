"""Writes a Parquet file's cells as lines of JSON. Run by `documents` as a process of its own.

A file of 1 KB can unpack to gigabytes, and what it says of its own size may be false. A line is a
refusal's words, a zone, or a batch of rows as columns, each of them [holds numbers, texts].
"""

import json
import sys
from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow import parquet

from imports.readers import limits
from leafkit.errors import Refused

_CELLS_AT_ONCE = 20_000
_TOO_LARGE = (
    "is a Parquet file whose cells hold texts or lists that are too long. "
    "Save it without those columns"
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
Columns = list[tuple[bool, list[str]]]


def _text(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        # Digits beyond 15 are the noise of binary fractions.
        return f"{value:.15g}" if value == value else ""
    if isinstance(value, int | Decimal):
        return f"{Decimal(value):f}"
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return value.isoformat() if isinstance(value, time) else str(value)


def _moments(column: Any) -> list[datetime | None]:
    """pyarrow would import pandas for nanoseconds or a zone, and look the zone up for each cell."""
    zone = pa.lib.string_to_tzinfo(column.type.tz) if column.type.tz else None
    ticks_a_second = _TICKS[column.type.unit]

    def moment(ticks: int) -> datetime:
        since = timedelta(microseconds=abs(ticks) * 10**6 // ticks_a_second)
        in_utc = _EPOCH + since if ticks > 0 else _EPOCH - since
        return in_utc.astimezone(zone) if zone else in_utc.replace(tzinfo=None)

    return [None if it is None else moment(it) for it in column.view(pa.int64()).to_pylist()]


def _texts(column: Any) -> tuple[bool, list[str]]:
    if pa.types.is_float32(column.type):
        # By way of its shortest text, or 0.1 would become 0.100000001.
        column = column.cast(pa.string()).cast(pa.float64())
    values = _moments(column) if pa.types.is_timestamp(column.type) else column.to_pylist()
    is_number = any(type(value) in (int, float, Decimal) for value in values)
    return is_number, list(map(_text, values))


def _batches(path: Path) -> Iterator[Columns]:
    """The first holds only the columns' names."""
    reading = {"buffer_size": limits.MEGABYTE, "pre_buffer": False}
    with path.open("rb") as stream, parquet.ParquetFile(stream, **reading) as file:
        about, names = file.metadata, file.schema_arrow.names
        size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        if size > limits.UNPACKED_BYTES or len(names) > limits.COLUMNS:
            most = f"{limits.size_text(limits.UNPACKED_BYTES)} and {limits.COLUMNS:,} columns"
            raise Refused(f"is a Parquet file that unpacks to more than the limit of {most}")
        if any(column.physical_type == "INT96" for column in file.schema):
            # Spark and Hive write UTC in this type, which does not say so.
            print(json.dumps({"zone": "UTC"}))
        yield [(False, [name]) for name in names]
        rows = max(_CELLS_AT_ONCE // max(len(names), 1), 1)
        room = max(path.stat().st_size * limits.PACKING_RATIO, limits.FREELY_UNPACKED_BYTES)
        for batch in file.iter_batches(rows, use_threads=False):
            room += batch.num_rows * len(names) * limits.PARQUET_FREE_CHARACTERS
            if batch.nbytes > room:
                raise Refused(_TOO_LARGE)
            columns = list(map(_texts, batch.columns))
            lengths = [len(text) for _, texts in columns for text in texts]
            room -= sum(lengths)
            if room < 0 or max(lengths, default=0) > limits.LINE_CHARACTERS:
                raise Refused(_TOO_LARGE)
            yield columns


def main() -> None:
    limits.hold_memory("RLIMIT_DATA", limits.PARQUET_MEMORY)
    try:
        for columns in _batches(Path(sys.argv[1])):
            print(json.dumps(columns), flush=True)
    except Refused as refusal:
        print(json.dumps(str(refusal)))
    except MemoryError:
        print(json.dumps(_TOO_LARGE))


if __name__ == "__main__":
    main()
