"""A run, in steps that are each safe to repeat: start, plan a stage, compute a batch, finish."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date
from itertools import groupby
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from audit import ledger
from audit.actors import Actor, Permission
from billing.computing import attempts, batches, planning, storing, versions
from billing.computing.batches import Computed
from billing.computing.cores import Cores
from billing.computing.package_errors import contained
from billing.computing.planning import Planner, Work
from billing.models import Batch, Cursor, Run
from billing.records.snapshots import HONOURS_WAIVERS, BillingSnapshot
from leafkit.errors import Refused
from leafkit.rule import Rule
from tariffs.rules import installed_rules, stages

BATCH_SUBJECTS = 200
# Counted beside the statuses, for work that an error in a package left to the next run.
PUT_OFF = "put off"


class Progress(NamedTuple):
    done: int  # subjects looked at
    total: int  # subjects planned so far
    counts: dict[str, int]  # new versions, by status


def start(actor: Actor, *, reason: str = "") -> Run:
    actor.require(Permission.RUN)
    with ledger.write(actor, reason) as write:
        run = Run.objects.create(
            requested_by=actor.name, reason=ledger.storable(reason), started_at=timezone.now()
        )
        detail = {"run": run.pk, HONOURS_WAIVERS: True}
        write.record("run.started", f"Run {run.pk} started", **detail)
    return run


def finish_here(
    run: Run, report: Callable[[Progress], None] = lambda progress: None, *, cores: int = 1
) -> Run:
    """Does all that is left of the run. Further cores compute, and only this process writes."""
    with closing(Cores(cores)) as shared:
        while waiting := advance(run.pk) or waiting_batches(run.pk):
            for batch_id, computed in shared.ahead(run, waiting):
                compute_batch(batch_id, computed)
                report(progress_of(run))
    run.refresh_from_db()
    return run if run.phase != Run.Phase.RUNNING else finish_here(run, report, cores=cores)


def run_now(actor: Actor, *, reason: str = "") -> Run:
    return finish_here(start(actor, reason=reason))


def waiting_batches(run_id: int) -> list[int]:
    waiting = Batch.objects.filter(run_id=run_id, run__phase=Run.Phase.RUNNING, done=False)
    return list(waiting.order_by("id").values_list("id", flat=True))


def progress_of(run: Run) -> Progress:
    listed = list(run.batches.values_list("done", "size", "counts"))
    counts = sum((Counter(counts) for _, _, counts in listed), Counter[str]())
    return Progress(
        sum(size for done, size, _ in listed if done),
        sum(size for _, size, _ in listed),
        dict(counts),
    )


def advance(run_id: int) -> list[int]:
    """Once a stage is done, plans the next or finishes the run. Gives the batches that it adds."""
    while True:
        run = Run.objects.get(pk=run_id)
        if run.phase != Run.Phase.RUNNING or waiting_batches(run_id):
            return []
        planner = Planner(BillingSnapshot(ledger.head_seq()), planning.today())
        is_over = run.stage >= len(stages())
        rules = [] if is_over else [r for r in stages()[run.stage] if r.id in installed_rules()]
        planned = [batch for rule in rules for batch in _planned(run, rule, planner)]
        with ledger.write(run.actor, run.reason) as write:
            if not Run.objects.filter(pk=run_id, stage=run.stage, phase=Run.Phase.RUNNING).exists():
                return []
            _move_cursors(run)
            versions.take_up(*rules)
            run.stage += 1
            run.cursors = {
                rule.id: [rule.edition, planner.snapshot.seq, planner.day.isoformat()]
                for rule in rules
            }
            if is_over:
                _finish(write, run)
            run.save()
            Batch.objects.bulk_create(planned)
        if waiting := [batch.pk for batch in planned if not batch.done]:
            return waiting


def _planned(run: Run, rule: Rule, planner: Planner) -> list[Batch]:
    with contained(rule):
        return list(_batches(run, rule, planner))
    return [Batch(run=run, rule=rule.id, size=1, work=[], done=True, counts={PUT_OFF: 1})]


def _batches(run: Run, rule: Rule, planner: Planner) -> Iterator[Batch]:
    passed_over = dict.fromkeys(versions.left_on_older_code(rule), planning.EVERYTHING)
    work = passed_over | planner.work(rule)
    if rule.cohort:
        planner.snapshot.expect("account", work)
    cohorts = sorted(
        (rule.cohort(planner.snapshot, name) if rule.cohort else name, name) for name in work
    )
    groups: list[list[str]] = []
    for _, members in groupby(cohorts, key=lambda pair: pair[0]):
        if not groups or len(groups[-1]) >= BATCH_SUBJECTS:
            groups.append([])
        groups[-1] += [name for _, name in members]
    for subjects in groups:
        # A list, since a database may not keep the order of an object's keys.
        listed = [[name, work[name]] for name in subjects]
        yield Batch(run=run, rule=rule.id, size=len(subjects), work=listed)


def _move_cursors(run: Run) -> None:
    if not run.cursors:
        return
    stored = Cursor.objects.in_bulk()
    put_off = set(run.batches.filter(counts__has_key=PUT_OFF).values_list("rule", flat=True))
    for rule, (version, seq, day) in run.cursors.items():
        if rule in put_off:
            continue
        if rule not in stored or (stored[rule].rule_version, stored[rule].seq) <= (version, seq):
            Cursor(rule, version, seq, date.fromisoformat(day)).save()


def _finish(write: ledger.Write, run: Run) -> None:
    run.phase, run.finished_at = Run.Phase.FINISHED, timezone.now()
    earlier = Run.objects.filter(phase=Run.Phase.RUNNING, pk__lt=run.pk)
    earlier.update(phase=Run.Phase.OVERTAKEN, finished_at=run.finished_at)
    counts = progress_of(run).counts
    write.record(
        "run.finished", f"Run {run.pk} finished: {describe(counts)}", run=run.pk, counts=counts
    )


def describe(counts: dict[str, int]) -> str:
    parts = (f"{count:,} {status}" for status, count in sorted(counts.items()))
    return ", ".join(parts) or "nothing new"


def compute_batch(batch_id: int, computed: Computed | None = None) -> None:
    """Computes outside the lock, unless that is done already, then takes it once to store."""
    waiting = Batch.objects.filter(pk=batch_id, done=False, run__phase=Run.Phase.RUNNING)
    batch = waiting.select_related("run").first()
    if not batch:
        return
    rule, run = installed_rules().get(batch.rule), batch.run
    if not rule:
        raise Refused(
            f"This process has no rule {batch.rule}, which run {run.pk} needs. "
            "Install its package, or start another run."
        )
    work = batches.work_of(batch)
    deaths = attempts.Deaths(rule, work)
    with contained(rule, lambda: waiting.update(done=True, work=[], counts={PUT_OFF: batch.size})):
        if computed and len(work) == batch.size:
            _store(rule, work, run, waiting, computed)
        elif deaths.are_too_many:
            _compute_one_by_one(rule, work, run, waiting, deaths)
        else:
            with attempts.attempt(rule, work):
                _compute_and_store(rule, work, run, waiting)
    deaths.forget()


def _compute_one_by_one(
    rule: Rule, work: Work, run: Run, waiting: QuerySet[Batch], deaths: attempts.Deaths
) -> None:
    """Finds the subject that kills its process, fails it, and computes the others."""
    for subject, reach in work.items():
        if deaths.alone[subject] >= 2 * attempts.TRIES:
            # Even finding its periods kills, so no failure can be stored.
            with ledger.write(run.actor, run.reason):
                _strike_off(waiting, {subject: reach}, Counter({PUT_OFF: 1}))
            deaths.forget(subject, keeping=attempts.TRIES - 1)
            continue
        has_failed = deaths.alone[subject] >= attempts.TRIES
        with attempts.attempt(rule, [subject], alone=True):
            tried = attempts.given_up(rule) if has_failed else rule
            _compute_and_store(tried, {subject: reach}, run, waiting)
        # The next run gives it one more try.
        deaths.forget(subject, keeping=attempts.TRIES - 1 if has_failed else 0)


def _strike_off(waiting: QuerySet[Batch], work: Work, counts: Counter[str]) -> None:
    """Under the lock."""
    for listed, counted in waiting.values_list("work", "counts"):
        left = [pair for pair in listed if pair[0] not in work]
        waiting.update(done=not left, work=left, counts=counts + Counter(counted))


def _compute_and_store(rule: Rule, work: Work, run: Run, waiting: QuerySet[Batch]) -> None:
    _store(rule, work, run, waiting, _compute(rule, work, ledger.head_seq(), run))


def _compute(rule: Rule, work: Work, pin: int, run: Run) -> Computed:
    return batches.compute(rule, work, pin, run.requested_by, planning.today())


def _store(rule: Rule, work: Work, run: Run, waiting: QuerySet[Batch], computed: Computed) -> None:
    with ledger.write(run.actor, run.reason) as write:
        if not waiting.exists():
            return
        versions.take_up(rule)
        if overtaken := batches.overtaken(rule, work, computed, write.seq - 1):
            # Under the lock nothing can change again, so this try is the last.
            again = _compute(rule, overtaken, write.seq - 1, run)
            computed = Computed.joined([computed.without(overtaken), again])
        storing.watch(rule.id, computed.scopes)
        counts = Counter(item.status for item in computed.prepared)
        reported = dict(counts)
        if counts:
            storing.store(write, computed.prepared)
        if computed.restated:
            storing.store_restatements(write, [restatement for _, restatement in computed.restated])
            reported["still blocked"] = len(computed.restated)
        if reported:
            action = "results.stored" if counts else "results.restated"
            write.record(action, f"{rule.id}: {describe(reported)}", run=run.pk, rule=rule.id)
        _strike_off(waiting, work, counts)
