"""Keeps a blocked result's message current, with no new version while its reason stays."""

from collections import defaultdict

from audit import bulk, canonical, ledger
from billing.computing.engine import Held, horizon_of
from billing.models import Restatement, Standing
from leafkit.outcome import Outcome


def prepare(outcome: Outcome, held: Held, pin: int) -> Restatement:
    horizon = horizon_of(outcome.period.span, outcome.reads)
    return Restatement(
        result_id=held.id,
        pin=pin,
        message=ledger.storable(outcome.message),
        lack_json=canonical.to_json(list(outcome.lack)) if outcome.lack else "",
        horizon_start=horizon.start,
        horizon_end=horizon.end,
    )


def store(write: ledger.Write, restatements: list[Restatement]) -> None:
    """The caller has checked, under the lock, that their results are still the latest."""
    for number, restatement in enumerate(restatements, write.next_id(Restatement)):
        restatement.id = number
    write.seal(restatements)
    by_horizon = defaultdict(list)
    for own in restatements:
        by_horizon[own.horizon_start, own.horizon_end].append(own.result_id)
    for (start, end), ids in by_horizon.items():
        for chunk in bulk.chunks(ids):
            Standing.objects.filter(latest__in=chunk).update(horizon_start=start, horizon_end=end)
