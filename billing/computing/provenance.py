"""What a result was made from, and why it differs from the version before it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from django.db.models import Q

from audit import trail
from audit.models import Version
from billing.computing.snapshots import BillingSnapshot
from billing.models import Result
from leafkit import exact
from leafkit.book import TABLES
from leafkit.evaluation import Carried, Evaluator
from leafkit.intervals import Intervals
from leafkit.origins import file_of
from leafkit.reader import Query, Reader
from leafkit.scopes import RESULTS, span_touched
from leafkit.sources import Line
from tariffs.rules import all_rules


class LineChange(NamedTuple):
    part: str
    name: str
    unit: str
    before: str  # blank where that side lacks the line
    after: str
    change: str


@dataclass(frozen=True)
class FileLines:
    """Where some of the readings or prices of a result came from."""

    table: str
    name: str  # the meter or zone
    file_name: str  # blank for estimates, edits and API calls
    file_sha256: str
    first_line: int
    last_line: int
    count: int


@dataclass(frozen=True)
class Causes:
    inputs: list[Version]  # each with its event: who, when and why
    results: list[Result]  # those that it builds on
    notes: list[str]


def reader_at(result: Result) -> Reader:
    """The inputs exactly as the result saw them."""
    return Reader(BillingSnapshot(result.pin))


def series_of(result: Result) -> list[Carried]:
    return Evaluator(result.document, reader_at(result)).carried() if result.document else []


def line_changes(before: Sequence[Line], after: Sequence[Line]) -> list[LineChange]:
    """Every line of either side. One that comes or goes changes what is billed by its value."""
    old, new = ({(line.part, line.name): line for line in lines} for lines in (before, after))
    changes = []
    for key, line in (new | old | new).items():
        was, now = (side[key].value if key in side else "" for side in (old, new))
        change = exact.fixed(
            Fraction(now or 0) - Fraction(was or 0), len(line.value.partition(".")[2])
        )
        changes.append(LineChange(line.part, line.name, line.unit, was, now, change))
    return changes


def versions_behind(
    queries: Iterable[Query], until: int, since: int = 0, *, actor: str = ""
) -> list[Version]:
    """The versions of inputs, withdrawals included, that these reads would have seen change."""
    wanted: dict[tuple[str, tuple[tuple[str, str], ...]], list[Query]] = {}
    for query in queries:
        if query.table != RESULTS:
            wanted.setdefault((query.table, query.where[:1]), []).append(query)
    found: dict[int, Version] = {}
    for (name, where), own in wanted.items():
        table = TABLES[name]
        versions = Version.objects.filter(table=name, event_id__gt=since, event_id__lte=until)
        for column, value in where:
            if column == table.key[0]:
                versions = versions.filter(lead=value)
            elif column == "account":
                versions = versions.filter(
                    lead__in=Version.objects.filter(table=name, owner=value).values("lead")
                )
        for version in versions.filter(Q(event__actor=actor) if actor else Q()).select_related(
            "event"
        ):
            if any(_touches(version, query) for query in own):
                found[version.id] = version
    return [found[number] for number in sorted(found)]


def _touches(version: Version, query: Query) -> bool:
    table = TABLES[version.table]
    # A meter's later row may be another account's, and still ends its service here.
    where = [pair for pair in query.where if not table.succession or pair[0] in table.succession]
    rows = [
        row
        for row in (version.before, version.after)
        if row
        and span_touched(table, row).overlap(query.span)
        and all(row.get(c, "") == v for c, v in where)
    ]
    if not rows:
        return False
    if query.kind == "intervals":
        delivered = rows[0].get("direction", "delivered") == "delivered"
        return delivered and any(
            len(side.within(query.span)) for side in trail.interval_differences(version)
        )
    if query.kind == "revisions" or not (version.before and version.after):
        return True
    seen = {*query.columns, *(column for column, _ in query.where), table.first, table.last}
    return any(column in seen for column, _, _ in trail.differences(version))


def inputs_of(result: Result) -> list[Version]:
    """The last version of each input row that the result read. For a month, each that shaped it."""
    latest: dict[object, Version] = {}
    for version in versions_behind(result.reads, result.pin):
        latest[version.id if trail.holds_intervals(version) else (version.table, version.key)] = (
            version
        )
    return [version for version in latest.values() if version.after]


def file_lines(result: Result) -> list[FileLines]:
    read = reader_at(result)
    lines: dict[tuple[str, str, str], dict[int, int]] = {}
    for query in result.reads:
        if query.kind == "intervals":
            found: Intervals = read.answer(query).value
            for index in np.unique(found.origin).tolist():
                own = found.take(found.origin == index)
                held = lines.setdefault((query.table, query.where[0][1], found.origins[index]), {})
                held.update(zip(own.start.tolist(), own.line.tolist(), strict=True))
    return [
        FileLines(
            table,
            name,
            file_of(origin).name,
            file_of(origin).sha256,
            min(held.values()),
            max(held.values()),
            len(held),
        )
        for (table, name, origin), held in lines.items()
    ]


def built_on(queries: Iterable[Query], snapshot: BillingSnapshot) -> Iterator[Result]:
    """The results that these reads give in that snapshot."""
    for query in queries:
        if query.kind == "result":
            results = snapshot.stored_results(*query.where[0])
            yield from (found for found in results if found.first_day == query.span.first_day)


def causes_of(result: Result, earlier: Result | None = None) -> Causes:
    """Why it differs from an earlier version: by default, the one before it."""
    earlier = earlier or result.versions().filter(version=result.version - 1).first()
    if not earlier:
        return Causes([], [], [])
    then, now = BillingSnapshot(earlier.pin), BillingSnapshot(result.pin)
    read_then, read_now = Reader(then), Reader(now)
    period = result.period.span
    schedule = [
        Query(
            "rows",
            table.name,
            (("account", result.subject),) if "account" in table.column else (),
            (),
            period,
        )
        for table in (
            all_rules()[result.rule].schedule.tables if result.rule in all_rules() else ()
        )
    ]
    queries = [
        query
        for query in dict.fromkeys([*earlier.reads, *result.reads, *schedule])
        if read_then.answer(query).digest != read_now.answer(query).digest
    ]
    notes = []
    if earlier.rule_version != result.rule_version:
        notes.append(
            f"The rule's code went from version {earlier.rule_version} to {result.rule_version}."
        )
    upstream = [found for found in built_on(queries, now) if found not in built_on(queries, then)]
    return Causes(
        versions_behind(queries, result.pin, earlier.pin), list(dict.fromkeys(upstream)), notes
    )
