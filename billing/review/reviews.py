"""Approving, rejecting, waiving and revoking. Every condition is checked under the lock."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import F

from audit import ledger
from audit.actors import Actor
from audit.bulk import among
from billing.models import Decision, Result, Review, Standing
from billing.records import linked_periods
from billing.records.billed_versions import lines_taken_over
from billing.review import policies
from billing.review.conditions import Conditions
from billing.review.revoking import Revocation
from leafkit.errors import Code, Problem, Refused
from tariffs.rules import stages


@dataclass
class Reviewed:
    done: list[Review] = field(default_factory=list)
    # By result id, why it was left as it is.
    problems: dict[int, Problem] = field(default_factory=dict)

    @property
    def refused(self) -> dict[int, str]:
        return {result_id: problem.cause for result_id, problem in self.problems.items()}


def review(
    actor: Actor,
    result_ids: Iterable[int],
    decision: Decision,
    comment: str = "",
    *,
    seen: int | None = None,
    beyond_limit: bool = False,
) -> Reviewed:
    """Decides each result that may be decided, and says why not for the others.

    `seen` is the last event that the reviewer knew of: what another has decided since is refused.
    """
    policies.require_reviewer(actor)
    if decision == Decision.BILLED:
        raise Refused("Only the `billed` table says what was billed.", field="decision")
    comment = ledger.storable(comment.strip())
    ledger.require_short(comment, "comment")
    if decision != Decision.APPROVED and not comment:
        raise Refused(f"A result cannot be {decision} without a reason.", field="comment")
    ids = set(result_ids)
    rules = dict(Result.objects.filter(among(ids)).values_list("id", "rule"))
    unknown = Problem("There is no such result.", code=Code.NOT_FOUND)
    reviewed = Reviewed(problems=dict.fromkeys(sorted(ids), unknown))
    # Stage by stage, so that a result and those that build on it can be decided together. A waiver
    # or a revocation changes what they build on, so there they go first.
    backwards = decision in (Decision.WAIVED, Decision.REVOKED)
    for stage in reversed(stages()) if backwards else stages():
        names = {rule.id for rule in stage}
        if not (of_stage := [result_id for result_id, rule in rules.items() if rule in names]):
            continue
        with ledger.write(actor, comment) as write:
            if decision == Decision.REVOKED:
                done, causes = Revocation(write, of_stage, comment, seen).decide()
                refused = {result_id: Problem(why) for result_id, why in causes.items()}
            else:
                conditions = Conditions(write, of_stage, decision, comment, seen, beyond_limit)
                refused = conditions.objections()
                done = _record(write, conditions, set(of_stage) - refused.keys())
        reviewed.done += done
        for result_id in set(of_stage) - refused.keys():
            del reviewed.problems[result_id]
        reviewed.problems.update(refused)
    return reviewed


def _record(write: ledger.Write, conditions: Conditions, ids: set[int]) -> list[Review]:
    """Decides these results of one stage, in one event."""
    standings = sorted((conditions.standings[result_id] for result_id in ids), key=_shrinking_first)
    if not standings:
        return []
    decision = conditions.decision
    approving = decision == Decision.APPROVED
    taken_over = lines_taken_over(standings) if approving else {}
    reviews = []
    for standing in standings:
        same_bill = approving and standing.latest_figures.same_bill_as(standing.record_figures)
        reviews.append(
            Review(
                result_id=standing.latest_id,
                decision=decision.value,
                reviewer=write.actor.name,
                token_maker=write.actor.token_maker,
                comment=conditions.comment,
                limit_passed=str(conditions.limits.get(standing.latest_id, "")),
                replaces_id=standing.record_id,
                own_work=standing.latest_id in conditions.own_work,
                same_bill=same_bill or None,
                only_lines=standing.only_lines or taken_over.get(standing.latest_id, ""),
            )
        )
    write.seal(reviews)
    decided = Standing.objects.filter(among(standing.pk for standing in standings))
    decided.update(state=decision, record_id=F("latest_id" if approving else "record_id"))
    for only_lines in set(taken_over.values()):
        limited = (result_id for result_id in taken_over if taken_over[result_id] == only_lines)
        Standing.objects.filter(among(limited, "latest_id")).update(only_lines=only_lines)
    what = standings[0].latest if len(standings) == 1 else f"{len(standings):,} results"
    notes = " (own work, in single-person use)" * any(review.own_work for review in reviews)
    notes += " (beyond a limit)" * any(review.limit_passed for review in reviews)
    write.record(f"results.{decision}", f"{what} {decision}{notes}")
    return reviews


def _shrinking_first(standing: Standing) -> tuple[bool, int]:
    return not linked_periods.gives_up_days(standing.record, standing.latest), standing.latest_id
