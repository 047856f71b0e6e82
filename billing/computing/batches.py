"""Computes some subjects of one rule, and writes nothing."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import chain
from typing import NamedTuple

from audit import bulk, ledger
from billing.computing import engine, planning, storing, versions
from billing.computing.planning import Work
from billing.computing.storing import Prepared
from billing.models import Batch, Restatement, Result
from billing.records.snapshots import BillingSnapshot
from leafkit.outcome import Status
from leafkit.reader import Reader
from leafkit.rule import Rule
from leafkit.spans import Span
from tariffs.rules import installed_rules

# Computing some and then preparing them is quicker than in turns: each step's code stays cached.
_COMPUTED_TOGETHER = 12


class Computed(NamedTuple):
    pin: int
    prepared: list[Prepared]
    scopes: dict[str, set[str]]  # by subject
    restated: list[tuple[str, Restatement]]  # each with its subject

    @classmethod
    def joined(cls, parts: Sequence["Computed"]) -> "Computed":
        return cls(
            min(part.pin for part in parts),
            [item for part in parts for item in part.prepared],
            {name: scopes for part in parts for name, scopes in part.scopes.items()},
            [pair for part in parts for pair in part.restated],
        )

    def without(self, work: Work) -> "Computed":
        return self._replace(
            prepared=[item for item in self.prepared if item.subject not in work],
            restated=[pair for pair in self.restated if pair[0] not in work],
        )

    def pinned_at(self, pin: int) -> "Computed":
        """The caller knows that nothing it could have read has changed up to then."""
        for item in self.prepared:
            item.fields["pin"] = pin
        for _, restatement in self.restated:
            restatement.pin = pin
        return self._replace(pin=pin)


def work_of(batch: Batch) -> Work:
    return {
        name: {table: Span(*span) for table, span in reach.items()} for name, reach in batch.work
    }


def compute(rule: Rule, work: Work, pin: int, run_by: str, today: date) -> Computed:
    read = Reader(BillingSnapshot(pin, work))
    examined = engine.examine(rule, work, read, today)
    # A restore may have lost the cursor, but the results still tell.
    stored = (due.latest for due in examined.due if due.latest)
    if any(latest.code > versions.code_for(rule, latest.revision) for latest in stored):
        raise versions.OlderCode(rule)
    prepared, restated, scopes = [], [], defaultdict(set, examined.scopes)
    outcomes = ((due, engine.outcome_of(rule, due, read)) for due in examined.due)
    for due, outcome in chain.from_iterable(bulk.chunks(outcomes, _COMPUTED_TOGETHER)):
        if due.latest and engine.fails_again(due.latest, outcome):
            continue
        subject = due.period.subject
        if due.latest and engine.stays_blocked(due.latest, outcome):
            # Its scopes were noted when it was examined.
            restated.append((subject, storing.prepare_restatement(outcome, due.latest, pin)))
        else:
            prepared.append(storing.prepare(outcome, due.latest, pin, run_by))
            scopes[subject].update(*[answer.scopes for answer in outcome.reads.values()])
    return Computed(pin, prepared, dict(scopes), restated)


def overtaken(rule: Rule, work: Work, computed: Computed, head: int) -> Work:
    """The subjects whose inputs or results have changed since they were read."""
    if head == computed.pin:
        return {}
    changes = planning.input_changes(computed.pin, head)
    changes = changes.joined_with(planning.result_changes(rule, computed.pin, head))
    stored_since = Result.objects.filter(event_id__gt=computed.pin, rule=rule.id)
    subjects = changes.scheduled_subjects(rule)
    subjects.update(stored_since.values_list("subject", flat=True))
    restated_since = Restatement.objects.filter(event_id__gt=computed.pin, result__rule=rule.id)
    subjects.update(restated_since.values_list("result__subject", flat=True))
    subjects |= {
        name for name, scopes in computed.scopes.items() if not scopes.isdisjoint(changes.scopes)
    }
    return {name: planning.EVERYTHING for name in work if name in subjects}


class BatchPart(NamedTuple):
    """Some subjects of a batch, as another process is given them."""

    rule: str
    edition: int
    work: Work
    run_by: str
    today: date


def compute_part(part: BatchPart) -> Computed | None:
    """None where anything goes wrong, which computing the batch in its turn then deals with."""
    with suppress(Exception):
        rule = installed_rules()[part.rule]
        if rule.edition == part.edition:
            computed = compute(rule, part.work, ledger.head_seq(), part.run_by, part.today)
            if all(item.status != Status.FAILED for item in computed.prepared):
                return computed
    return None
