"""Made-up readings and prices from a seed, and fast ways to write them."""

import csv
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from leafkit.intervals import Int64s
from leafkit.spans import HOUR, Span, clock

SEED = 2025
QUARTER = 900
_ROWS_AT_ONCE = 1_000_000


@cache
def _shape(span: Span) -> np.ndarray:
    moments = [clock(start) for start in range(*span, QUARTER)]
    hour = np.array([moment.hour + moment.minute / 60 for moment in moments])
    workday = np.array([moment.weekday() < 5 for moment in moments])
    return 0.6 + 0.45 * np.exp(-(((hour - 13) / 5) ** 4)) * np.where(workday, 1, 0.35)


def watt_hours(meter: int, span: Span, turn: int = 0) -> Int64s:
    """Each quarter hour of a site of 100 to 2,000 kW: a working day's shape, with 5% noise.

    Each `turn` has noise of its own.
    """
    random = np.random.default_rng([SEED, meter])
    kw = random.uniform(100, 2000) * _shape(span)
    random = np.random.default_rng([SEED, meter, turn]) if turn else random
    return (kw * random.normal(1, 0.05, len(kw)) * 250).astype(np.int64)


def cents_per_mwh(span: Span) -> Int64s:
    """Each hour's price. A few are negative."""
    level = 4000 * _shape(span)[::4]
    return (level + np.random.default_rng(SEED).normal(0, 900, len(level))).astype(np.int64)


def write_table(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(","), *rows])


def write_prices(path: Path, span: Span) -> None:
    prices = zip(range(*span, HOUR), cents_per_mwh(span).tolist(), strict=True)
    rows = (
        (f"{clock(start):%m/%d/%Y %H:%M}", "GENESE", 61753, f"{cents / 100:.2f}")
        for start, cents in prices
    )
    write_table(path, "Time Stamp,Name,PTID,LBMP ($/MWHr)", rows)


def write_readings(path: Path, meters: Sequence[str], span: Span, *, by_time: bool = False) -> None:
    """In order of meter, or with all meters interleaved. The nth meter has `watt_hours(n)`."""
    energies = np.stack([watt_hours(meter, span).astype(np.int32) for meter in range(len(meters))])
    write_energies(path, meters, span, energies, by_time=by_time)


def write_energies(
    path: Path, meters: Sequence[str], span: Span, energies: np.ndarray, *, by_time: bool = False
) -> None:
    """`energies` has a row of watt-hours for each meter."""
    stamps = pa.array([clock(start).isoformat() for start in range(*span, QUARTER)])
    names = pa.array(meters)
    style = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    with path.open("wb") as file:
        file.write(b"meter,start,minutes,kwh\n")
        for first in range(0, energies.size, _ROWS_AT_ONCE):
            rows = np.arange(first, min(first + _ROWS_AT_ONCE, energies.size))
            meter, moment = divmod(rows, len(names))[::-1] if by_time else divmod(rows, len(stamps))
            columns = {
                "meter": names.take(meter),
                "start": stamps.take(moment),
                "minutes": np.full(len(rows), 15),
                "kwh": energies[meter, moment] / 1000,
            }
            pyarrow.csv.write_csv(pa.table(columns), file, style)
