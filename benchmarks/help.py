"""`leafledger --help`, as a whole process."""

from benchmarks.bench import Bench, Site


def measure(bench: Bench) -> None:
    seconds = bench.median(lambda: Site(bench.folder / "unused")("--help")).seconds
    bench.judge("--help", f"{seconds:.3f} s", "under 0.5 s", seconds < 0.5)
