"""Finds the subjects that changes may have reached, without looking at any other."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils import timezone

from audit import bulk
from audit.models import Block, Version
from audit.models.chain import whole_row
from audit.snapshots import Snapshot
from billing.models import Cursor, Result, Review, Standing, State, Watch
from billing.models.results import BILLED_VERSION
from billing.models.reviews import UNUSUAL
from billing.records.snapshots import LEFT_AS_IT_WAS, honours_waivers
from leafkit.book import BILLED, FORMULAS, PRICES, READINGS, TABLES, Row, Table
from leafkit.queries import RESULTS, result_scope, scope_of, scopes_touched, span_touched, table_of
from leafkit.rule import BillingPeriods, Rule
from leafkit.sources import Source
from leafkit.spans import ALL_TIME, NEW_YORK, ONE_DAY, Span
from leafkit.stored import blocks, patches
from tariffs.rules import all_rules

# For each table that changed, the earliest and latest instant that the changes reach.
Reach = dict[str, Span]
# By subject.
Work = dict[str, Reach]
EVERY_TABLE = "*"
EVERYTHING = {EVERY_TABLE: ALL_TIME}


def today() -> date:
    return timezone.now().astimezone(NEW_YORK).date()


def due_scope(day: date) -> str:
    """Watched by a subject whose next period ends the day before."""
    return f"due:{day}"


def _widen(spans: dict[str, Span], name: str, span: Span) -> None:
    known = spans.setdefault(name, span)
    if span.start < known.start or span.end > known.end:
        spans[name] = Span(min(known.start, span.start), max(known.end, span.end))


@dataclass
class Changes:
    scopes: dict[str, Span] = field(default_factory=dict)
    # Old and new rows of the tables that decide which results exist.
    schedule_rows: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))

    def add_rows(self, table: Table, rows: Iterable[Row | None], only: Span | None = None) -> None:
        """`only` is the part of their span that changed, where that is known."""
        for row in filter(None, rows):
            span = only or span_touched(table, row)
            for scope in scopes_touched(table, row):
                _widen(self.scopes, scope, span)
            if "block" not in row:
                self.schedule_rows[table.name].append(row)

    def add_result(self, rule: str, subject: str, span: Span) -> None:
        _widen(self.scopes, result_scope(rule, subject), span)

    def scheduled_subjects(self, rule: Rule) -> set[str]:
        schedule = rule.schedule
        return {
            schedule.subject_of(row)
            for table in schedule.tables
            for row in self.schedule_rows[table.name]
        }

    def joined_with(self, other: "Changes") -> "Changes":
        joined = Changes(dict(self.scopes))
        for scope, span in other.scopes.items():
            _widen(joined.scopes, scope, span)
        for changes in (self, other):
            for name, rows in changes.schedule_rows.items():
                joined.schedule_rows[name] += rows
        return joined


def input_changes(since: int, until: int) -> Changes:
    changes = Changes()
    versions = Version.objects.filter(event_id__gt=since, event_id__lte=until)
    # Rules see billed figures as results, and never read the table.
    versions = versions.exclude(table=BILLED.name)
    sides = versions.values_list("table", "key", "before_json", "after_json")
    for chunk in bulk.chunks(sides.iterator(2000)):
        # No rule of this process can read the table of a package that it lacks.
        changed = [
            (TABLES[table], whole_row(table, key, before), whole_row(table, key, after))
            for table, key, before, after in chunk
            if table in TABLES
        ]
        names = (after.get("block", "") for _, before, after in changed if before and after)
        patched = Block.objects.filter(name__in=list(filter(blocks.names_a_patch, names)))
        stored = {name: bytes(data) for name, data in patched.values_list("name", "data")}
        for table, before, after in changed:
            changes.add_rows(table, (before, after), _patched(table, before, after, stored))
    return changes


def _patched(
    table: Table, before: Row | None, after: Row | None, stored: dict[str, bytes]
) -> Span | None:
    """A day's readings reach that day, and leave the month's earlier periods alone."""
    patch = stored.get(after.get("block", ""), b"") if after else b""
    # An undo may name a patch that was laid over another block.
    if patch and before and after and patches.base_of(patch) == before["block"]:
        return patches.reach_of(patch, table.span_of(after))
    return None


def result_changes(rule: Rule, since: int, until: int) -> Changes:
    """New versions, filings and waivers of the results that the rule builds on."""
    changes = Changes()
    between = {"event_id__gt": since, "event_id__lte": until}
    for name in rule.builds_on:
        results = Result.objects.filter(rule=name, **between)
        if all_rules()[name].filed:
            # Any version of a period may be the one that is read before or after a filing.
            subjects = all_rules()[name].schedule.subjects(Snapshot(until), name)
            filings = Result.objects.filter(subject__in=subjects, rule=name)
            reviewed = Review.objects.filter(
                result_id__in=list(filings.values_list("id", flat=True)), **between
            )
            keys = {
                *results.values_list("subject", "first_day"),
                *reviewed.values_list("result__subject", "result__first_day"),
            }
            results = Result.objects.filter(
                rule=name,
                subject__in={subject for subject, _ in keys},
                first_day__in={day for _, day in keys},
            )
        columns = ("subject", "first_day", "last_day", "effective_day")
        waived = _waivers_changed(name, since, until).values_list(*columns)
        for subject, *days in [*results.values_list(*columns), *waived]:
            known = [day for day in days if isinstance(day, date)]
            changes.add_result(name, subject, Span.of_days(min(known), max(known)))
    return changes


def _waivers_changed(rule: str, since: int, until: int) -> QuerySet[Result]:
    """Versions that were waived or left as billed, or for which another decision has ended that."""
    if not honours_waivers(since):
        since = 0
    waivers = Review.objects.filter(UNUSUAL, decision__in=LEFT_AS_IT_WAS)
    # The sum keeps the planner off the event index, which could select nearly every row.
    later = Review.objects.filter(result=OuterRef("result")).alias(seq=F("event_id") + 0)
    changed = waivers.filter(Exists(later.filter(seq__gt=since, seq__lte=until)), result__rule=rule)
    return Result.objects.filter(id__in=changed.values("result"))


def reached(rule: Rule, changes: Changes, source: Source, base: Snapshot) -> Work:
    """The subjects whose results read what changed, or whose periods it may add or remove."""
    work: Work = defaultdict(dict)
    for scopes in bulk.chunks(changes.scopes):
        watches = Watch.objects.filter(rule=rule.id, scope__in=scopes)
        for scope, subject in watches.values_list("scope", "subject"):
            _widen(work[subject], table_of(scope), changes.scopes[scope])
    # Opens format 1: a result from before its rule read these tables has no watch on them.
    late = [scope_of(FORMULAS, "leaf", rule.leaf.id), *(table.name for table in rule.late_tables)]
    if changed := [scope for scope in late if scope in changes.scopes]:
        for subject in computed_subjects(rule):
            for scope in changed:
                _widen(work[subject], table_of(scope), changes.scopes[scope])
    others = changes.scheduled_subjects(rule) - work.keys()
    base.expect("account", others)
    for subjects in bulk.chunks(others):
        standings = Standing.objects.filter(subject__in=subjects, rule=rule.id)
        computed = set(standings.values_list("subject", flat=True).distinct())
        for subject in subjects:
            if subject in computed or rule.schedule.spans(source, rule.id, subject):
                work[subject] = {}
    return dict(work)


def _untouched(rule: Rule, work: Work) -> set[str]:
    """Subjects with only new readings or prices, for times that none of their results has read.

    That is most subjects on most days, and examining one takes longer with each period it has had.
    """
    # Another schedule might go by readings or prices.
    if type(rule.schedule) is not BillingPeriods:
        return set()
    series = {READINGS.name, PRICES.name}
    untouched = {name for name, reach in work.items() if reach and reach.keys() <= series}
    for names in bulk.chunks(list(untouched)):
        earliest = min(span.start for name in names for span in work[name].values())
        late = Standing.objects.filter(subject__in=names, rule=rule.id, horizon_end__gt=earliest)
        for name, start, end in late.values_list("subject", "horizon_start", "horizon_end"):
            if any(map(Span(start, end).overlap, work[name].values())):
                untouched.discard(name)
    return untouched


def computed_subjects(rule: Rule) -> Iterable[str]:
    return Standing.objects.filter(rule=rule.id).values_list("subject", flat=True).distinct()


class Planner:
    """What each rule has left to do at one moment."""

    def __init__(self, snapshot: Snapshot, day: date) -> None:
        self.snapshot = snapshot
        self.day = day
        self._cursors = Cursor.objects.in_bulk()
        self._input_changes: dict[int, Changes] = {}

    def work(self, rule: Rule) -> Work:
        cursor = self._cursors.get(rule.id)
        if not (cursor and cursor.seq) or cursor.rule_version != rule.edition:
            subjects = {*rule.schedule.subjects(self.snapshot, rule.id), *computed_subjects(rule)}
            return dict.fromkeys(subjects, EVERYTHING)
        return self.work_since(rule, cursor.seq, cursor.day)

    def work_since(self, rule: Rule, since: int, day: date) -> Work:
        """What has been reached since an event and a day."""
        seq = self.snapshot.seq
        if since not in self._input_changes:
            self._input_changes[since] = input_changes(since, seq)
        changes = self._input_changes[since].joined_with(result_changes(rule, since, seq))
        for days in range((self.day - day).days):
            changes.scopes[due_scope(self.day - ONE_DAY * days)] = Span(0, 0)
        work = reached(rule, changes, self.snapshot, self.snapshot)
        for subject in _untouched(rule, work) - changes.scheduled_subjects(rule):
            del work[subject]
        failed = Standing.objects.filter(state=State.FAILED, rule=rule.id)
        # Our periods may hold days that another system billed in periods of its own.
        billed = Result.objects.filter(
            event_id__gt=since, version=BILLED_VERSION, rule=rule.id, standing__isnull=False
        )
        woken = failed.values_list("subject").union(billed.values_list("subject"), all=True)
        return {subject: {} for (subject,) in woken} | work


def is_dated(table: str) -> bool:
    return table == RESULTS or (table in TABLES and bool(TABLES[table].first))
