"""`leafledger import` of one large file of readings, and the space that it then takes.

The peer is `pandas.read_csv` and `to_datetime` alone, timed inside a process of its own once pandas
is loaded. Our start-up is the import of a file of one reading. A file four times as large shows
whether memory grows with size.
"""

import sys
from pathlib import Path
from statistics import median

from benchmarks import books
from benchmarks.bench import Bench, Measured, Site, require, timed
from benchmarks.loads import QUARTER, write_readings
from leafkit.spans import Span

_PANDAS = """
import sys, time, pandas
began, used = time.perf_counter(), time.process_time()
frame = pandas.read_csv(sys.argv[1])
pandas.to_datetime(frame["start"], format="ISO8601", utc=True)
print(time.perf_counter() - began, time.process_time() - used)
"""
_BLOCK_BYTES = """
SELECT sum(length(data)) FROM audit_block WHERE name IN
(SELECT json_extract(after_json, '$.block') FROM audit_version WHERE "table" = 'readings')
"""
_ALL_BLOCK_BYTES = "SELECT sum(length(data)) FROM audit_block"


class Case:
    def __init__(self, bench: Bench, meters: int, each: int, *, by_time: bool) -> None:
        self.bench, self.count = bench, meters * each
        self.order = "by time" if by_time else "by meter"
        span = Span(books.YEAR.start, books.YEAR.start + each * QUARTER)
        names = list(map(books.meter_number, range(meters)))

        def write(folder: Path) -> None:
            write_readings(folder / "readings.csv", names, span, by_time=by_time)

        folder = bench.built(f"readings-{meters}x{each}-{self.order.replace(' ', '-')}", write)
        self.file = folder / "readings.csv"
        self.empty = bench.site(f"meters-{meters}", lambda book: books.write_meters(book, meters))
        self.used = self.empty

    def load(self) -> Measured:
        self.used = self.empty.copy()
        measured = self.used("import", self.file)
        require(f"{self.count:,} added" in measured.output, f"all was added: {measured.output}")
        return measured

    def compare(self, start_up: Measured, limit: int) -> None:
        whole = self.bench.median(self.load)
        self.bench.show(f"`import`, {self.count:,} readings {self.order}", whole)
        against_pandas(self.bench, self.order, self.file, whole, start_up, limit)

    def show_storage(self) -> None:
        csv = self.file.stat().st_size
        [[blocks]], [[everything]] = map(self.used.query, (_BLOCK_BYTES, _ALL_BLOCK_BYTES))

        def share(size: int) -> str:
            return f"{size / self.count:.2f} bytes a reading, {size / csv:.1%} of the CSV"

        self.bench.judge(f"{self.order}, blocks", share(blocks), "under 10%", blocks < csv / 10)
        self.bench.show("blocks and the kept original file", share(everything))
        self.bench.show("growth of the site's folder", share(_size(self.used) - _size(self.empty)))


def against_pandas(
    bench: Bench, order: str, file: Path, whole: Measured, start_up: Measured, limit: float
) -> None:
    peer = [timed([sys.executable, "-c", _PANDAS, file]) for _ in range(bench.repeats)]
    theirs, their_cpu = (median(float(one.output.split()[at]) for one in peer) for at in (0, 1))
    ours, our_cpu = whole.seconds - start_up.seconds, whole.cpu_seconds - start_up.cpu_seconds
    bench.show("pandas, start-up apart", f"{theirs:.2f} s ({their_cpu:.2f} s of CPU)")
    bench.show("pandas, as a whole process", sorted(peer)[len(peer) // 2])
    bench.judge(
        f"{order}, times pandas' time, start-up apart",
        f"{ours / theirs:.2f} ({our_cpu / their_cpu:.2f} of its CPU)",
        f"{limit} or less",
        ours <= limit * theirs,
    )
    bench.judge_memory(f"{order}, memory", whole)


def start_up_of_import(bench: Bench) -> Measured:
    start_up = bench.median(Case(bench, 1, 1, by_time=False).load)
    bench.show("start-up", start_up)
    return start_up


def _size(site: Site) -> int:
    return sum(path.stat().st_size for path in site.home.iterdir())


def measure(bench: Bench) -> None:
    year = books.YEAR.hours * 4
    start_up = start_up_of_import(bench)
    few, many = bench.size(143, quick=6), bench.size(10_000, quick=400)
    for meters, each, by_time, limit in ((few, year, False, 1), (many, 500, True, 3)):
        case = Case(bench, meters, each, by_time=by_time)
        case.compare(start_up, limit)
        case.show_storage()
    if not bench.quick:
        for larger in (
            Case(bench, few * 4, year, by_time=False),
            Case(bench, many, 2000, by_time=True),
        ):
            measured = larger.load()
            bench.show(f"`import`, {larger.count:,} readings {larger.order}", measured)
            bench.judge_memory(f"{larger.order}, memory at four times the size", measured)
