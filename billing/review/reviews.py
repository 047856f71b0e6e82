"""Approving, rejecting and waiving. Every condition is checked under the lock."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import F

from audit import bulk, ledger
from audit.actors import Actor, Permission
from audit.models import Event, Version
from billing.computing import provenance, staleness
from billing.computing.snapshots import BillingSnapshot
from billing.models import Decision, Result, Review, Standing, State
from billing.reports.queries import among
from imports.operations import SINGLE_PERSON, setting
from leafkit.errors import Problem, Refused
from leafkit.outcome import Status
from leafkit.spans import Span
from tariffs.rules import all_rules, stages


@dataclass
class Reviewed:
    done: list[Review] = field(default_factory=list)
    # By result id, why it was left as it is.
    refused: dict[int, str] = field(default_factory=dict)


def review(
    actor: Actor, result_ids: Iterable[int], decision: Decision, comment: str = ""
) -> Reviewed:
    """Decides each result that may be decided, and says why not for the others."""
    actor.require(Permission.REVIEW)
    comment = ledger.storable(comment.strip())
    if decision != Decision.APPROVED and not comment:
        raise Refused(Problem(f"A result cannot be {decision} without a reason.", field="comment"))
    ids = set(result_ids)
    rules = dict(Result.objects.filter(among(ids)).values_list("id", "rule"))
    reviewed = Reviewed(refused=dict.fromkeys(sorted(ids), "There is no such result."))
    # Stage by stage, so that a result and those that build on it can be approved together.
    for stage in stages():
        names = {rule.id for rule in stage}
        if own := [result_id for result_id, rule in rules.items() if rule in names]:
            with ledger.write(actor, comment) as write:
                _Sitting(write, own, decision, comment).decide(reviewed)
    return reviewed


class _Sitting:
    """The results of one stage, decided in one event."""

    def __init__(
        self, write: ledger.Write, ids: list[int], decision: Decision, comment: str
    ) -> None:
        self.write, self.ids, self.decision, self.comment = write, ids, decision, comment
        standings = Standing.objects.filter(among(ids, "latest_id")).select_related(
            "latest", "record"
        )
        self.standings = {standing.latest_id: standing for standing in standings}
        self.upstream = self._upstream() if decision == Decision.APPROVED else {}
        subjects = {standing.subject for standing in self.standings.values()}
        subjects |= {result.subject for results in self.upstream.values() for result in results}
        self.stale = staleness.stale_among(subjects)
        upstream_ids = {result.id for results in self.upstream.values() for result in results}
        self.of_record = set(
            Standing.objects.filter(among(upstream_ids, "record_id")).values_list(
                "record_id", flat=True
            )
        )
        self.single_person = bool(setting(SINGLE_PERSON))
        own_events = Event.objects.filter(actor=write.actor.name)
        self.entered_inputs = Version.objects.filter(event__in=own_events).exists()
        self.own_work: set[int] = set()

    def decide(self, reviewed: Reviewed) -> None:
        refused = {result_id: self._objection(result_id) for result_id in self.ids}
        accepted = {
            result_id: self.standings[result_id] for result_id, why in refused.items() if not why
        }
        while self.decision == Decision.APPROVED and (doubled := _billed_twice(accepted)):
            refused |= doubled
            accepted = {
                result_id: found
                for result_id, found in accepted.items()
                if result_id not in doubled
            }
        reviewed.refused = {
            result_id: why for result_id, why in (reviewed.refused | refused).items() if why
        }
        if accepted:
            reviewed.done += self._record(sorted(accepted.values(), key=_shrinking_first))

    def _upstream(self) -> dict[int, list[Result]]:
        building = [
            found.latest_id
            for found in self.standings.values()
            if all_rules()[found.rule].builds_on
        ]
        upstream = {}
        for ids in bulk.chunks(building):
            snapshot = BillingSnapshot(self.write.seq - 1)
            snapshot.expect("account", {self.standings[result_id].subject for result_id in ids})
            for result in Result.objects.filter(id__in=ids).select_related("working"):
                upstream[result.id] = list(provenance.built_on(result.reads, snapshot))
        return upstream

    def _objection(self, result_id: int) -> str:
        standing = self.standings.get(result_id)
        if not standing:
            return "A later version has taken its place."
        if (
            standing.state not in (State.PENDING, State.REJECTED, State.WAIVED)
            or standing.state == self.decision
        ):
            return f"It is {'already ' * (standing.state in Decision.values)}{standing.state}."
        if self.decision == Decision.REJECTED:
            return ""
        result = standing.latest
        if result_id in self.stale:
            return "It is stale: an input has changed since it was computed. Run again first."
        if self.decision == Decision.WAIVED and not (
            standing.record and not standing.record.is_void
        ):
            return "It is no rebill: no earlier version is of record."
        if own_work := self._own_work(result):
            if not self.single_person:
                return f"{own_work}, so another reviewer must decide."
            self.own_work.add(result_id)
        for other in self.upstream.get(result_id, ()):
            if other.id not in self.of_record:
                return f"It builds on result {other.id} ({other}), which is not approved."
            if other.id in self.stale and not all_rules()[other.rule].filed:
                return f"It builds on result {other.id} ({other}), which is stale."
        if self.decision == Decision.APPROVED and result.objections and not self.comment:
            return f"Approving it takes a stated reason. {' '.join(result.objections)}"
        return ""

    def _own_work(self, result: Result) -> str:
        name = self.write.actor.name
        if result.run_by == name:
            return f"{name} ran it"
        if self.entered_inputs and (
            provenance.versions_behind(result.reads, result.pin, actor=name)
            or any(version.event.actor == name for version in provenance.causes_of(result).inputs)
        ):
            return f"{name} entered one of its inputs"
        return ""

    def _record(self, standings: list[Standing]) -> list[Review]:
        reviews = [
            Review(
                id=review_id,
                result_id=standing.latest_id,
                decision=self.decision.value,
                reviewer=self.write.actor.name,
                comment=self.comment,
                replaces_id=standing.record_id,
                own_work=standing.latest_id in self.own_work,
            )
            for review_id, standing in enumerate(standings, self.write.next_id(Review))
        ]
        self.write.seal(reviews)
        decided = Standing.objects.filter(among(standing.pk for standing in standings))
        if self.decision == Decision.APPROVED:
            decided.update(state=self.decision, record_id=F("latest_id"))
        else:
            decided.update(state=self.decision)
        what = standings[0].latest if len(standings) == 1 else f"{len(standings):,} results"
        own = (
            " (own work, in single-person use)"
            if any(review.own_work for review in reviews)
            else ""
        )
        self.write.record(f"results.{self.decision}", f"{what} {self.decision}{own}")
        return reviews


def _shrinking_first(standing: Standing) -> tuple[bool, int]:
    """Days are given up before they are taken, so a follower of the feed never bills one twice."""
    shrinks = standing.latest.is_void or bool(
        standing.record and standing.record.last_day > standing.last_day
    )
    return not shrinks, standing.latest_id


def _billed_twice(accepted: dict[int, Standing]) -> dict[int, str]:
    """Those whose approval would leave a day in two results of record."""
    billed: dict[tuple[str, str], list[tuple[int, int, Span]]] = defaultdict(list)
    for subjects in bulk.chunks({standing.subject for standing in accepted.values()}):
        of_record = Standing.objects.filter(subject__in=subjects, record__status=Status.COMPUTED)
        for subject, rule, latest_id, record_id, *days in of_record.values_list(
            "subject", "rule", "latest_id", "record_id", "first_day", "record__last_day"
        ):
            if latest_id not in accepted:
                billed[subject, rule].append((latest_id, record_id, Span.of_days(*days)))
    return {
        result_id: f"Result {record_id} bills {span}, which shares days with it. "
        f"Approve that period's new version, result {latest_id}, first or together with this."
        for result_id, standing in accepted.items()
        if not standing.latest.is_void
        for latest_id, record_id, span in billed[standing.subject, standing.rule]
        if span.overlap(standing.latest.period.span)
    }
