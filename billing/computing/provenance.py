"""What a result was made from or lacks, and why it differs from the version before it."""

import json
import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from django.db import DatabaseError

from audit import trail
from audit.models import Event, Version
from billing.computing.changes import schedule_reads, touching
from billing.models import Decision, Result, Review
from billing.models.results import BILLED_VERSION
from billing.models.reviews import NOT_CARRIED
from billing.records.snapshots import BillingSnapshot
from leafkit import exact
from leafkit.book import BILLED
from leafkit.errors import InputRef
from leafkit.intervals import Intervals
from leafkit.outcome import Status, compute
from leafkit.queries import RESULTS, Query
from leafkit.reader import Reader
from leafkit.sources import Line
from leafkit.spans import Span
from leafkit.stored.blocks import file_of
from leafkit.working.evaluation import Carried, Evaluator
from tariffs.rules import all_rules

log = logging.getLogger(__name__)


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


class Through(NamedTuple):
    """A result that another builds on, and why it changed."""

    result: Result
    inputs: list[Version]
    notes: list[str]


@dataclass(frozen=True)
class Causes:
    inputs: list[Version]  # each with its event: who, when and why
    results: list[Result]  # those that it builds on
    notes: list[str]
    # Why those changed, and the results that they build on in turn.
    through: list[Through] = field(default_factory=list)

    @property
    def any(self) -> bool:
        return bool(self.inputs or self.results or self.notes)

    @property
    def all_inputs(self) -> list[Version]:
        """The result's inputs, and those that reached it through other results, oldest first."""
        upstream = (version for other in self.through for version in other.inputs)
        return sorted({*self.inputs, *upstream}, key=lambda version: version.id)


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
        places = max(len(value.partition(".")[2]) for value in (was, now))
        change = exact.fixed(Fraction(now or 0) - Fraction(was or 0), places)
        changes.append(LineChange(line.part, line.name, line.unit, was, now, change))
    return changes


def versions_behind(queries: Iterable[Query], until: int, since: int = 0) -> list[Version]:
    """The versions of inputs, withdrawals included, that these reads would have seen change."""
    versions = Version.objects.filter(event_id__gt=since, event_id__lte=until)
    by_read = touching(versions.select_related("event"), queries)
    return sorted(set().union(*by_read.values()), key=lambda version: version.id)


def inputs_of(result: Result) -> list[Version]:
    """The versions of the input rows that the result read."""
    behind = versions_behind(result.reads, result.pin)
    return [version for version in last_versions(behind) if version.after]


def last_versions(versions: Iterable[Version]) -> list[Version]:
    """Each row's last. A month of readings or prices keeps all, since each gave a part of it."""
    latest: dict[object, Version] = {}
    for version in sorted(versions, key=lambda version: version.id):
        row = version.id if trail.holds_intervals(version) else (version.table, version.key)
        latest[row] = version
    return list(latest.values())


def file_lines(result: Result) -> list[FileLines]:
    read = reader_at(result)
    # By table, meter or zone, and file: the line of each interval, by its start.
    by_file: dict[tuple[str, str, str], dict[int, int]] = defaultdict(dict)
    for query in result.reads:
        if query.kind == "intervals":
            intervals: Intervals = read.answer(query).value
            for index in np.unique(intervals.origin).tolist():
                of_file = intervals.take(intervals.origin == index)
                lines = by_file[query.table, query.where[0][1], intervals.origins[index]]
                lines.update(zip(of_file.start.tolist(), of_file.line.tolist(), strict=True))
    places = []
    for (table, name, origin), lines in by_file.items():
        file, first, last = file_of(origin), min(lines.values()), max(lines.values())
        places.append(FileLines(table, name, file.name, file.sha256, first, last, len(lines)))
    return places


def built_on(queries: Iterable[Query], snapshot: BillingSnapshot) -> Iterator[Result]:
    """The results that these reads give in that snapshot."""
    for query in queries:
        if query.kind == "result":
            results = snapshot.stored_results(*query.where[0])
            yield from (one for one in results if one.first_day == query.span.first_day)


def causes_of(result: Result, earlier: Result | None = None) -> Causes:
    """Why it differs from an earlier version: by default, the one before it.

    A first version has causes only if it took its days over from another period.
    """
    if result.is_billed:
        return Causes([], [], [])
    earlier = earlier or result.versions().filter(version=result.version - 1).first()
    if not earlier:
        return _taken_over(result)
    causes = _between(earlier, result)
    if causes.any:
        return causes
    if result.version - earlier.version > 1:
        # What changed was changed back, so each step between them is the cause.
        versions = result.versions().filter(version__range=(earlier.version, result.version))
        return _joined([causes_of(later, before) for before, later in pairwise(versions)])
    if earlier.is_void:
        why = "The period has ended since then."
    elif earlier.status == Status.FAILED:
        why = f"Version {earlier.version} failed, so it was computed again."
    else:
        why = "It was computed again, from the same inputs."
    return Causes([], [], [f"{why} {_run(result)}"])


def rejections_before(result: Result) -> list[Review]:
    """The rejections of earlier versions since one was last approved, which this should answer."""
    earlier = result.versions().filter(version__lt=result.version)
    rejections: list[Review] = []
    reviews = Review.objects.filter(result__in=earlier).select_related("result", "event")
    for review in reviews.order_by("id"):
        if review.decision == Decision.REJECTED:
            rejections.append(review)
        elif review.decision == Decision.APPROVED:
            rejections.clear()
    return rejections


def _between(earlier: Result, result: Result) -> Causes:
    snapshots = BillingSnapshot(earlier.pin), BillingSnapshot(result.pin)
    read_then, read_now = map(Reader, snapshots)
    queries = [
        query
        for query in ({} if result.is_void else earlier.reads | result.reads)
        if read_then.answer(query).digest != read_now.answer(query).digest
    ]
    through = list(_upstream_causes(queries, snapshots, earlier, result))
    if any(query.kind == "formulas" for query in queries):
        # An earlier revision that is put in force or moved hands its formulas down.
        queries += [query for query in result.reads if query.kind == "revisions"]
    if earlier.last_day != result.last_day or earlier.is_void != result.is_void:
        last_day = max(earlier.last_day, result.last_day)
        queries += schedule_reads(result, Span.of_days(result.first_day, last_day))
    notes = []
    if earlier.formula != result.formula and result.formula is not None:
        notes.append(
            f"It is computed by the rule's formula from revision {result.formula}. {_run(result)}"
        )
    elif earlier.rule_version != result.rule_version and not result.is_void:
        notes.append(
            f"The rule's code went from version {earlier.rule_version} to {result.rule_version}. "
            + _run(result)
        )
    revisions = (earlier.revision, result.revision)
    if None not in revisions and earlier.revision != result.revision:
        notes.append(f"The leaf went from revision {earlier.revision} to {result.revision}.")
    read_rules = {query.where[0][0] for query in queries if query.table == RESULTS}
    upstream = [other.result for other in through if other.result.rule in read_rules]
    return Causes(versions_behind(queries, result.pin, earlier.pin), upstream, notes, through)


def _taken_over(result: Result) -> Causes:
    others = Result.objects.filter(
        subject=result.subject,
        rule=result.rule,
        first_day__lte=result.last_day,
        last_day__gte=result.first_day,
        event_id__lte=result.pin,
        version__gt=BILLED_VERSION,
    )
    if not (other := others.exclude(status=Status.VOID).order_by("id").last()):
        return Causes([], [], [])
    inputs = versions_behind(schedule_reads(result, result.period.span), result.pin, other.pin)
    note = f"It takes over days of result {other.id}, which was for {other.period.span}."
    return Causes(inputs, [], [note])


def _upstream_causes(
    queries: list[Query], snapshots: Sequence[BillingSnapshot], earlier: Result, result: Result
) -> Iterator[Through]:
    periods: dict[tuple[str, str, date | None], None] = {}
    for query in queries:
        if query.table != RESULTS:
            continue
        if query.kind == "effective":
            days = [Reader(side).answer(query).value for side in snapshots]
        elif query.kind == "whole":
            days = [read.first_day for side in snapshots for read in side.results(*query.where[0])]
        else:  # one result, or a detail of it
            days = [query.span.first_day]
        periods |= dict.fromkeys((*query.where[0], day) for day in days)
    for rule, subject, first_day in periods:
        before, after = (
            next((r for r in side.stored_results(rule, subject) if r.first_day == first_day), None)
            for side in snapshots
        )
        if before and not after:
            after = before.versions().filter(event_id__lte=result.pin, status=Status.VOID).last()
        if after and (billed := _billed_since(after, earlier, result)):
            yield Through(after, billed, ["It is read with the figures that were billed."])
        if not after or (after == before and before and after.lines == before.lines):
            continue
        if before and before.version >= after.version:
            causes = Causes([], [], [])
        elif before or after.version > 1:
            causes = causes_of(after, before)
        elif not (causes := causes_of(after)).any:
            reads = [*after.reads, *schedule_reads(after, after.period.span)]
            causes = Causes(versions_behind(reads, after.pin, earlier.pin), [], [])
        yield Through(after, causes.inputs, [*causes.notes, *_decisions(after, earlier, result)])
        yield from causes.through


def _billed_since(upstream: Result, earlier: Result, result: Result) -> list[Version]:
    """The rows of billed history that came for it between two versions that build on it."""
    leads = {line.part for line in upstream.lines} | {upstream.subject}
    versions = Version.objects.filter(
        table=BILLED.name, lead__in=leads, event_id__gt=earlier.pin, event_id__lte=result.pin
    )
    period = [upstream.rule, str(upstream.first_day)]
    return [row for row in versions.select_related("event") if json.loads(row.key)[1:3] == period]


def _decisions(upstream: Result, earlier: Result, result: Result) -> list[str]:
    """The reviews that settled which version of an upstream result is read."""
    if upstream.event_id > earlier.pin and not all_rules()[upstream.rule].filed:
        return []
    reviews = Review.objects.filter(
        NOT_CARRIED,
        result__in=upstream.versions(),
        event_id__gt=earlier.pin,
        event_id__lte=result.pin,
    )
    return [
        f"Its version {review.result.version} leaves the billed figures in effect."
        if review.decision == Decision.BILLED
        else f"Its version {review.result.version} was {review.decision} by "
        + _who_and_why(review.reviewer, review.event, review.comment)
        for review in reviews.select_related("result", "event").order_by("id")
    ]


def _run(result: Result) -> str:
    return f"It was run by {_who_and_why(result.run_by, result.event, result.event.reason)}"


def _who_and_why(who: str, event: Event, why: str) -> str:
    return f"{who} in event {event.seq}" + (f": {why}" if why else ".")


def _joined(steps: list[Causes]) -> Causes:
    return Causes(
        [version for step in steps for version in step.inputs],
        [other for step in steps for other in step.results],
        [note for step in steps for note in step.notes],
        [other for step in steps for other in step.through],
    )


def missing_input_of(result: Result) -> InputRef | None:
    """Where the result did not store it, a replay of its inputs tells."""
    if restatement := result.restatement:
        return InputRef(*json.loads(restatement.lack_json)) if restatement.lack_json else None
    if stored := result.remarks.get("lack"):
        return InputRef(*stored)
    rule = all_rules().get(result.rule)
    if not rule or result.status != Status.BLOCKED:
        return None
    try:
        outcome = compute(rule.up_to(result.formula), reader_at(result), result.period)
    except DatabaseError:
        raise
    except Exception:
        log.exception("%s could not be replayed", result)
        return None
    return outcome.lack if outcome.reason == result.reason else None
