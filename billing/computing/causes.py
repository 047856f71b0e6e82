"""Which changes of inputs made one version differ from another, for many versions at once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from audit import bulk, trail
from audit.bulk import among
from audit.models import Version
from billing.computing import changes, provenance
from billing.models import Result
from billing.models.results import Key
from billing.records.snapshots import BillingSnapshot
from leafkit.book import TABLES
from leafkit.queries import RESULTS, Query

Pair = tuple[Result, Result]


def input_causes(pairs: Iterable[Pair]) -> dict[int, set[Version]]:
    """By each later version's id. A change that left an answer as it was is no cause."""
    causes: dict[int, set[Version]] = defaultdict(set)
    for chunk in bulk.chunks(pairs):
        reads = _moved_reads(chunk)
        since = Version.objects.filter(event_id__gt=min(old.pin for old, _ in chunk))
        touching = changes.touching(since, (query for moved in reads.values() for query in moved))
        upstream = dict(_upstream_changes(reads))
        through = input_causes({pair for built_on in upstream.values() for pair in built_on})
        for (old, new), queries in reads.items():
            causes[new.id].update(
                version
                for query in queries
                for version in touching.get(query, ())
                if old.pin < version.event_id <= new.pin and not _moves_other_days(version, query)
            )
            causes[new.id].update(*(through[after.id] for _, after in upstream.get((old, new), ())))
    return causes


def _moved_reads(pairs: list[Pair]) -> dict[Pair, list[Query]]:
    ids = {version.id for pair in pairs for version in pair}
    loaded = Result.objects.filter(among(ids)).select_related("working")
    stored = {result.id: result.reads for result in loaded.iterator(500)}
    by_pair = {}
    for old, new in pairs:
        then, now = stored[old.id], stored[new.id]
        moved = [query for query in then | now if then.get(query) != now.get(query)]
        if any(query.kind == "formulas" for query in moved):
            # An earlier revision that is put in force or moved hands its formulas down.
            moved += [query for query in now if query.kind == "revisions"]
        if (old.period, old.is_void) != (new.period, new.is_void):
            moved += changes.schedule_reads(old, old.period.span)
            moved += changes.schedule_reads(new, new.period.span)
        by_pair[old, new] = moved
    return by_pair


def _moves_other_days(version: Version, query: Query) -> bool:
    """Such as ending an allocation in June, for a read of March."""
    table = TABLES[version.table]
    if not (version.before and version.after) or trail.holds_intervals(version):
        return False
    if any(column != table.last for column, _, _ in trail.differences(version)):
        return False
    return min(table.span_of(row).end for row in (version.before, version.after)) > query.span.end


def _upstream_changes(reads: dict[Pair, list[Query]]) -> Iterator[tuple[Pair, list[Pair]]]:
    """For each pair of versions, the pairs of versions that they built on, where those differ."""
    subjects = {new.subject for _, new in reads}
    snapshot_at = cache(lambda pin: BillingSnapshot(pin, subjects))

    def built_on(queries: list[Query], pin: int) -> dict[Key, Result]:
        return {Key.of(result): result for result in provenance.built_on(queries, snapshot_at(pin))}

    for (old, new), queries in reads.items():
        if of_results := [query for query in queries if query.table == RESULTS]:
            then, now = built_on(of_results, old.pin), built_on(of_results, new.pin)
            both = ((then[key], now[key]) for key in then.keys() & now.keys())
            yield (old, new), [(before, after) for before, after in both if before != after]
