"""Hourly supply for many account-years, from the database to stored, audited results.

Ours is `leafledger run` on SQLite, on every core. PySAM computes the same accounts in memory, and
every stored charge is checked against it. Start-up is `run` on an empty site.
"""

import json
from collections import defaultdict

from benchmarks import books
from benchmarks.bench import Bench, Measured, Site
from benchmarks.pysam import Peer


def stored_charges(site: Site) -> dict[str, list[str]]:
    charges: dict[str, list[str]] = defaultdict(list)
    results = site.query("SELECT subject, lines_json FROM billing_result ORDER BY first_day")
    for account, lines in results:
        charges[account] += [line[1] for line in json.loads(lines) if line[0] == "supply_charge"]
    return charges


def measure(bench: Bench) -> None:
    count = bench.size(500, quick=20)
    imported = used = bench.site(f"year-{count}", lambda folder: books.write_year(folder, count))

    def first_run() -> Measured:
        nonlocal used
        used = imported.copy()
        return used("run")

    whole, start_up = bench.median(first_run), bench.start_up_of_run()
    charges, peer, theirs, widest = stored_charges(used), Peer(), 0.0, 0.0
    for place in range(count):
        peer.take_load(place)
        theirs += peer.seconds_to_execute()
        widest = max(widest, peer.check(charges[books.account_number(place)]))
    ours = whole.seconds - start_up.seconds
    bench.show(f"`run`, {count:,} account-years", whole)
    bench.show("of which start-up", f"{start_up.seconds:.2f} s")
    bench.show("an account-year, start-up apart", f"{ours / count * 1000:.2f} ms")
    bench.show("PySAM Utilityrate5", f"{theirs:.2f} s, or {theirs / count * 1000:.2f} ms each")
    bench.show("widest difference in a period's charge", f"${widest:.4f}")
    bench.show("times PySAM's time, with start-up", f"{whole.seconds / theirs:.2f}")
    bench.judge(
        "stored, times PySAM's time, start-up apart",
        f"{ours / theirs:.2f}",
        "0.4 or less",
        ours <= 0.4 * theirs,
    )
