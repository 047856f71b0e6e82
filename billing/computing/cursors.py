"""Cursors and watches only save work. This checks that they hide none, and forms them again."""

from collections.abc import Iterator
from datetime import date

from audit import bulk, ledger
from audit.actors import Actor, Permission
from audit.models import Event, Head
from billing.computing import engine, planning, versions
from billing.computing.package_errors import contained
from billing.computing.planning import Planner, Work
from billing.models import Attempt, Batch, Cursor, Run, Watch
from billing.records.snapshots import BillingSnapshot
from leafkit.reader import Reader
from leafkit.rule import Rule
from leafkit.spans import NEW_YORK
from tariffs.rules import installed_rules

_SUBJECTS_AT_ONCE = 200
_MEND = "`run --recheck` mends it"


def start_over(actor: Actor, *, reason: str = "") -> None:
    actor.require(Permission.RUN)
    with ledger.write(actor, reason) as write:
        forget()
        write.record("run.reset", "The next run looks at every result again")


def forget() -> None:
    """Under the lock. The next run then compares every result with its inputs, and watches them."""
    Cursor.objects.update(seq=0, day=date.min)
    for rule in installed_rules().values():
        # If newer code has really run, its results still keep older code out.
        ahead = Cursor.objects.filter(rule=rule.id, rule_version__gt=rule.edition)
        ahead.update(rule_version=rule.edition)
    running = Run.objects.filter(phase=Run.Phase.RUNNING)
    Batch.objects.filter(run__in=running, done=False).update(done=True, work=[])
    running.update(stage=0, cursors={})
    Attempt.objects.all().delete()


def check(head: Head, after: int = 0) -> Iterator[str]:
    """With an event's number, it looks only at the results that later changes reach."""
    planner = Planner(BillingSnapshot(head.seq), planning.today())
    last_day = max(planner.day, head.at.astimezone(NEW_YORK).date()) if head.at else planner.day
    for cursor in Cursor.objects.filter(seq__gt=0).order_by("rule"):
        rule = installed_rules().get(cursor.rule)
        if cursor.seq > head.seq or cursor.day > last_day:
            yield f"the cursor of {cursor.rule} is ahead of the record; {_MEND}"
        elif rule and cursor.rule_version == rule.edition:
            with contained(rule):
                if after:
                    then = Event.objects.get(seq=after).at.astimezone(NEW_YORK).date()
                    looked_at = planner.work_since(rule, after, then)
                else:
                    subjects = sorted(rule.schedule.subjects(planner.snapshot, rule.id))
                    subjects += planning.computed_subjects(rule)
                    looked_at = dict.fromkeys(subjects, planning.EVERYTHING)
                yield from _overlooked(rule, planner, looked_at)


def _overlooked(rule: Rule, planner: Planner, looked_at: Work) -> Iterator[str]:
    """What a look at these subjects finds to do, and the next run would not."""
    planned = planner.work(rule)
    planned |= dict.fromkeys(versions.left_on_older_code(rule), planning.EVERYTHING)
    for chunk in bulk.heavy_chunks(looked_at, _SUBJECTS_AT_ONCE):
        read = Reader(BillingSnapshot(planner.snapshot.seq, chunk))
        whole = engine.examine(rule, {name: looked_at[name] for name in chunk}, read, planner.day)
        suspects = {due.period.subject for due in whole.due}
        work: Work = {name: planned[name] for name in suspects if name in planned}
        seen_by_run = {due.period for due in engine.examine(rule, work, read, planner.day).due}
        for subject, span in (due.period for due in whole.due if due.period not in seen_by_run):
            yield f"no run would compute {subject} {rule.id} {span}, which is due; {_MEND}"
        watches = Watch.objects.filter(rule=rule.id, subject__in=chunk)
        watched = set(watches.filter(scope__startswith="due:").values_list("subject", "scope"))
        for subject, scopes in whole.scopes.items():
            awaited = {(subject, scope) for scope in scopes if scope.startswith("due:")}
            if subject not in planned and awaited - watched:
                yield f"no run would notice the end of {subject}'s next {rule.id} period; {_MEND}"
