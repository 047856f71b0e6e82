"""What staged changes would do to results. The record is left as it is."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from audit import bulk
from audit.bulk import among
from audit.inputs import Change
from billing.computing import engine, planning
from billing.computing.counting import Counted, uncounted
from billing.computing.differences import Difference, PeriodChange, Side, side_of
from billing.computing.engine import Due
from billing.computing.package_errors import contained
from billing.computing.planning import EVERYTHING, Changes, Work
from billing.models import Result, Standing
from billing.models.results import Key
from billing.records.lines import Catalogue
from billing.records.snapshots import BillingSnapshot
from imports.staging import Staged
from leafkit.book import FORMULAS, REVISIONS
from leafkit.outcome import Status
from leafkit.reader import Reader
from leafkit.rule import Rule
from leafkit.sources import Overlay, Upstream
from leafkit.spans import ALL_TIME
from tariffs.rules import ABSENT, all_rules, installed_rules, leaf_name

COLUMNS = ("subject", "rule", "first_day", "last_day", "name", "before", "after", "change")
_LEFT_OUT = "Results of {} are left out, since its package cannot compute them."
_SUBJECTS_AT_ONCE = 200


def impact(
    staged: Staged, *, stored_only: bool = False, counted: Counted = uncounted
) -> Difference:
    """Each result that would get a new version, with what a run would give without the changes.

    `stored_only` leaves out periods that have no result yet, which is far quicker for a new month.
    `counted` counts each rule's subjects.
    """
    base = BillingSnapshot(staged.base.seq)
    changed = Overlay(base, staged.overlay.changed_rows, staged.overlay.changed_months)
    changes, planner = Changes(), planning.Planner(base, planning.today())
    for change in staged.changes.values():
        changes.add_rows(change.table, (change.before, change.after))
    sides = Trial(Overlay(base)), Trial(changed)
    periods: list[PeriodChange] = []
    done = 0
    for rule in ABSENT.values():
        if planning.reached(rule, changes, changed, base):
            staged.note(_LEFT_OUT.format(rule.id))
    for rule in installed_rules().values():
        with contained(rule, partial(staged.note, _LEFT_OUT.format(rule.id))):
            work = planning.reached(rule, changes, changed, base)
            work |= dict.fromkeys(planner.work(rule), EVERYTHING) | _run_since(rule, base.seq)
            total = done + len(work)
            for subjects in bulk.chunks(sorted(work), _SUBJECTS_AT_ONCE):
                counted(done, total)
                base.expect("account", subjects)
                work |= _run_since(rule, base.seq)
                of_chunk = {subject: work[subject] for subject in subjects}
                before, after = (
                    _recompute(rule, of_chunk, side, planner.day, changes, stored_only)
                    for side in sides
                )
                periods += _compare(rule, before, after, staged, sides[0].catalogue)
                done += len(subjects)
    return Difference(sorted(periods, key=attrgetter(*Key._fields)))


def _run_since(rule: Rule, seq: int) -> Work:
    """A version stored since may rest on later inputs, so all of its reads are asked again."""
    later = Result.objects.filter(event_id__gt=seq).values_list("rule", "subject")
    return {subject: EVERYTHING for rule_id, subject in later if rule_id == rule.id}


def adopt_drafts(staged: Staged) -> None:
    """Lets draft revisions among the changes take effect, since trying them is the point."""
    changed = [
        change.after for change in staged.changes.values() if change.table in (REVISIONS, FORMULAS)
    ]
    for leaf, number in {(row["leaf"], row["revision"]) for row in changed if row}:
        for row in staged.overlay.rows(REVISIONS, "leaf", leaf):
            if (row["revision"], row.get("status")) == (number, "draft"):
                staged.put(
                    Change(REVISIONS, REVISIONS.key_of(row), row, {**row, "status": "effective"})
                )
                staged.note(
                    f"Draft revision {number} of {leaf_name(leaf)} is tried as if in effect."
                )


def rows(periods: Iterable[PeriodChange]) -> Iterator[list[str]]:
    for period in periods:
        days = [str(period.first_day), str(period.last_day)]
        for part, name, _, before, after, change, _ in period.changes:
            yield [part or period.subject, period.rule, *days, name, before, after, change]


class Tried(NamedTuple):
    due: Due
    side: Side | None
    digests: frozenset[object]


class Trial:
    """A state that is not the record's, in which rules are computed and nothing is stored."""

    def __init__(self, source: Overlay) -> None:
        self.source, self.catalogue = source, Catalogue(source)

    def compute(
        self, rule: Rule, dues: Iterable[Due], stands: Callable[[Due], bool]
    ) -> dict[tuple[str, date], Tried]:
        """Rules that build on these then read them, except a filing that `stands`."""
        read, tried = Reader(self.source), {}
        is_read = any(rule.id in other.builds_on for other in all_rules().values())
        upstream: dict[str, dict[date, Upstream | None]] = defaultdict(dict)
        for due in dues:
            outcome = engine.outcome_of(rule, due, read)
            (subject, span), side = due.period, side_of(outcome, self.catalogue)
            digests = frozenset((query, answer.digest) for query, answer in outcome.reads.items())
            tried[subject, span.first_day] = Tried(due, side, digests)
            if is_read and not (rule.filed and stands(due)):
                upstream[subject][span.first_day] = outcome.as_upstream() if side else None
        for subject, results in upstream.items():
            stored = self.source.results(rule.id, subject)
            self.source.changed_results[rule.id, subject] = [
                *(result for result in stored if result.first_day not in results),
                *filter(None, results.values()),
            ]
        return tried


def _recompute(
    rule: Rule, work: Work, trial: Trial, day: date, changes: Changes, stored_only: bool
) -> dict[tuple[str, date], Tried]:
    dues = engine.examine(rule, work, Reader(trial.source), day).due
    if stored_only and not rule.filed:
        dues = [due for due in dues if due.latest and not due.latest.is_billed]
    tried = trial.compute(rule, dues, _is_filed)
    for subject in {subject for subject, _ in tried}:
        if (rule.id, subject) in trial.source.changed_results:
            changes.add_result(rule.id, subject, ALL_TIME)
    return tried


def _is_filed(due: Due) -> bool:
    record_id = due.latest.record_id if due.latest else None
    return Result.objects.filter(id=record_id or 0, status=Status.COMPUTED).exists()


def _compare(
    rule: Rule,
    before: dict[tuple[str, date], Tried],
    after: dict[tuple[str, date], Tried],
    staged: Staged,
    catalogue: Catalogue,
) -> Iterator[PeriodChange]:
    latest = {
        key: item.due.latest
        for key, item in (before | after).items()
        if before.get(key) != after.get(key)
    }
    ids = [version.id for version in latest.values() if version]
    stored = Result.objects.in_bulk(ids)
    in_effect = Standing.objects.filter(among(ids, "latest_id"), record__status=Status.COMPUTED)
    approved = set(in_effect.values_list("latest_id", flat=True))
    for key, version in latest.items():
        result = stored[version.id] if version else None
        is_ours = result and not result.is_billed and not (key in before and key in after)
        as_stored = side_of(result, catalogue) if is_ours else None
        old, new = (side[key].side if key in side else as_stored for side in (before, after))
        if old or new:
            number, result_id = staged.numbers.current(key[0]), result.id if result else None
            yield PeriodChange(number, rule.id, key[1], old, new, result_id, result_id in approved)
