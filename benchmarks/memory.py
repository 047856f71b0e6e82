"""Hourly supply for an account-year, in memory, with its trace.

The two sides take turns, and the median of each counts. Ours starts each try with a new reader, so
nothing is remembered from the one before.
"""

from statistics import median
from time import perf_counter

import numpy as np

from benchmarks.bench import Bench
from benchmarks.books import PERIODS, VOLTS, YEAR
from benchmarks.loads import QUARTER, cents_per_mwh, watt_hours
from benchmarks.pysam import Peer
from leafkit import book
from leafkit.intervals import Intervals
from leafkit.outcome import Outcome, compute
from leafkit.reader import Reader
from leafkit.rule import Period
from leafkit.sources import Overlay
from leafkit.spans import HOUR
from tariffs.rules.hourly_supply import RULE


def account_year() -> Overlay:
    source, account = Overlay(), {"account": "A"}
    source.put(book.REVISIONS, RULE.leaf.shipped_rows())
    source.put(book.ACCOUNTS, [account | {"utility": "rge", "zone": "GENESE", "volts": str(VOLTS)}])
    source.put(book.METERS, [account | {"meter": "M", "role": "load", "adjustment": "1"}])
    source.put(book.ENROLLMENTS, [account | {"rule": RULE.id, "first_day": str(YEAR.first_day)}])
    days = [{"first_day": str(span.first_day), "last_day": str(span.last_day)} for span in PERIODS]
    source.put(book.PERIODS, [account | period for period in days])
    readings = Intervals.of(np.arange(*YEAR, QUARTER), QUARTER, watt_hours(0, YEAR) * 1000)
    source.put_intervals(book.READINGS, "M", readings)
    prices = Intervals.of(np.arange(*YEAR, HOUR), HOUR, cents_per_mwh(YEAR) * 10_000)
    source.put_intervals(book.PRICES, "GENESE", prices)
    return source


def compute_year(source: Overlay) -> list[Outcome]:
    read = Reader(source)
    return [compute(RULE, read, Period("A", span)) for span in PERIODS]


def measure(bench: Bench) -> None:
    source, peer = account_year(), Peer()
    peer.take_load(0)
    our_times, peer_times = [], []
    for _ in range(bench.size(300, quick=20)):
        began = perf_counter()
        outcomes = compute_year(source)
        our_times.append(perf_counter() - began)
        peer_times.append(peer.seconds_to_execute())
    widest = peer.check(
        [line.value for found in outcomes for line in found.lines if line.name == "supply_charge"]
    )
    ours, theirs = median(our_times), median(peer_times)
    bench.show("Leafledger", f"{ours * 1000:.2f} ms")
    bench.show("PySAM Utilityrate5", f"{theirs * 1000:.2f} ms")
    bench.show("widest difference in a period's charge", f"${widest:.4f}")
    ratio = theirs / ours
    bench.judge("in memory, times as fast as PySAM", f"{ratio:.1f}", "10 or more", ratio >= 10)
