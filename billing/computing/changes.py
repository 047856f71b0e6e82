"""Which versions of inputs a read would have seen change, for many reads at once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.db.models import Q, QuerySet

from audit import bulk, trail
from audit.block_store import data_of_blocks
from audit.models import Version
from audit.models.chain import month_number
from billing.models import Result
from leafkit.book import PRICES, READINGS, TABLES
from leafkit.intervals import NO_INTERVALS
from leafkit.load import shapes
from leafkit.queries import RESULTS, Query, span_touched
from leafkit.spans import ALL_TIME, Span, day_of, month_of
from leafkit.stored import blocks
from tariffs.rules import all_rules

_MONTHS_AT_ONCE = 400
_BY_MONTH = (READINGS.name, PRICES.name)


def schedule_reads(result: Result, span: Span) -> list[Query]:
    """The rows that decide which days the rule is computed for, as though it had read them."""
    where = (("account", result.subject), ("rule", result.rule))
    tables = all_rules()[result.rule].schedule.tables if result.rule in all_rules() else ()
    return [
        Query("rows", table.name, tuple(p for p in where if p[0] in table.column), (), span)
        for table in tables
    ]


def touching(versions: QuerySet[Version], queries: Iterable[Query]) -> dict[Query, list[Version]]:
    """By read, those of the versions that touch it. It asks the database by table, not by read."""
    wanted: dict[tuple[str, str], dict[str, list[Query]]] = defaultdict(lambda: defaultdict(list))
    for query in set(queries):
        if query.table != RESULTS:
            column, value = query.where[0] if query.where else ("", "")
            indexed = column in (TABLES[query.table].key[0], "account")
            wanted[query.table, column * indexed][value * indexed].append(query)
    by_read: dict[Query, list[Version]] = defaultdict(list)
    # Reads of a part of a month, which a change to that month may have missed.
    partial: dict[Version, list[Query]] = defaultdict(list)
    for (table, column), by_value in wanted.items():
        asked = [query.span for of_value in by_value.values() for query in of_value]
        near = versions.filter(_in_months(asked)) if table in _BY_MONTH else versions
        for value, version in _candidates(near, table, column, by_value):
            for query in by_value[value]:
                if not _may_touch(version, query):
                    continue
                if trail.holds_intervals(version) and _month(version).without([query.span]):
                    partial[version].append(query)
                else:
                    by_read[query].append(version)
    for version, changed in _changed_spans(partial):
        for query in partial[version]:
            if any(map(query.span.overlap, changed)):
                by_read[query].append(version)
    return dict(by_read)


def _in_months(spans: list[Span]) -> Q:
    """A meter has a version for each day that it was loaded, and few of them bear on a read."""
    start, end = min(span.start for span in spans), max(span.end for span in spans)
    if start <= ALL_TIME.start or end >= ALL_TIME.end:
        return Q()
    first, last = (month_number(month_of(day_of(instant))) for instant in (start, end))
    return Q(month=None) | Q(month__range=(first, last))


def _candidates(
    versions: QuerySet[Version], table: str, column: str, values: Iterable[str]
) -> Iterator[tuple[str, Version]]:
    versions = versions.filter(table=table)
    if not column:
        yield from (("", version) for version in versions)
        return
    for chunk in bulk.chunks(values):
        if column == TABLES[table].key[0]:
            yield from ((version.lead, version) for version in versions.filter(lead__in=chunk))
            continue
        # A row may have passed from one account to another.
        owned = Version.objects.filter(table=table, owner__in=chunk)
        if of_leads := list(versions.filter(lead__in=owned.values("lead"))):
            owners = defaultdict(list)
            for lead, owner in owned.values_list("lead", "owner").distinct():
                owners[lead].append(owner)
            yield from ((owner, version) for version in of_leads for owner in owners[version.lead])


def _may_touch(version: Version, query: Query) -> bool:
    table = TABLES[version.table]
    # A meter's later row may be another account's, and still ends its service here.
    where = [pair for pair in query.where if not table.succession or pair[0] in table.succession]
    rows = [
        row
        for row in (version.before, version.after)
        if row
        and span_touched(table, row).overlap(query.span)
        and all(row.get(column, "") == value for column, value in where)
    ]
    if not rows:
        return False
    if trail.holds_intervals(version):
        return rows[0].get("direction", "delivered") == "delivered"
    kind = query.columns[0] if query.kind == "detail" else query.kind
    if kind == "revisions" or not (version.before and version.after):
        return True
    seen = {*query.columns, *(column for column, _ in query.where), table.first, table.last}
    return any(column in seen for column, _, _ in trail.differences(version))


def _month(version: Version) -> Span:
    return TABLES[version.table].span_of(version.after or version.before or {})


def _changed_spans(months: Iterable[Version]) -> Iterator[tuple[Version, list[Span]]]:
    for chunk in bulk.chunks(months, _MONTHS_AT_ONCE):
        names = [
            row["block"] for version in chunk for row in (version.before, version.after) if row
        ]
        stored = data_of_blocks(names)
        for version in chunk:
            before, after = (
                blocks.decode(stored[row["block"]]) if row else NO_INTERVALS
                for row in (version.before, version.after)
            )
            sides = before.differences(after)
            yield version, [span for side in sides for span in shapes.runs_of(side)]
