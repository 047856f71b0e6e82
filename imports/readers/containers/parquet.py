"""A Parquet file, as a grid whose first line is its columns' names."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from imports.readers import limits
from imports.readers.cells.column_cells import tidy
from imports.readers.cells.numerals import SheetNumber
from imports.readers.containers.grid import Grid, IdleRows, Record
from imports.readers.report import refuse

_CELLS_AT_ONCE = 100_000


def is_parquet(start: bytes) -> bool:
    return start.startswith((b"PAR1", b"PARE")) and not start[:8].decode("latin-1").isprintable()


def _text(value: object) -> str:
    if value is None or isinstance(value, str):
        return tidy(value or "")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        # Digits beyond 15 are the noise of binary fractions.
        return SheetNumber(f"{value:.15g}") if value == value else ""
    if isinstance(value, int | Decimal):
        return SheetNumber(f"{Decimal(value):f}")
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, bytes):
        return tidy(value.decode(errors="replace"))
    return value.isoformat() if isinstance(value, time) else str(value)


def _texts(column: Any) -> list[str]:
    import pyarrow as pa

    if pa.types.is_float32(column.type):
        # By way of its shortest text, or 0.1 would become 0.100000001.
        column = column.cast(pa.string()).cast(pa.float64())
    elif pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    return list(map(_text, column.to_pylist()))


def _records(path: Path, name: str) -> Iterator[Record]:
    # Imported late, since it takes longer than reading most other files.
    import pyarrow as pa
    from pyarrow import parquet

    try:
        with path.open("rb") as stream, parquet.ParquetFile(stream) as file:
            about = file.metadata
            size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
            names = file.schema_arrow.names
            if size > limits.UNPACKED_BYTES or len(names) > limits.COLUMNS:
                most = f"{limits.size_text(limits.UNPACKED_BYTES)} and {limits.COLUMNS:,} columns"
                refuse(name, f"is a Parquet file that unpacks to more than the limit of {most}")
            line, empty = 1, IdleRows(name)
            yield line, list(map(tidy, names))
            for batch in file.iter_batches(max(_CELLS_AT_ONCE // max(len(names), 1), 1)):
                for cells in zip(*map(_texts, batch.columns), strict=True):
                    line += 1
                    if any(cells):
                        yield line, list(cells)
                    else:
                        empty.add(line)
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError):
        refuse(name, "is a Parquet file that is damaged, cut short or locked")


def parquet_grid(path: Path, name: str) -> Grid:
    return Grid("Parquet", partial(_records, path, name))
