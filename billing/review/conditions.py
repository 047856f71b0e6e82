"""What must hold for one result to be approved, rejected or waived. Checked under the lock."""

from audit import bulk, ledger
from audit.models import Event, Version
from billing.computing import provenance, staleness
from billing.computing.snapshots import BillingSnapshot
from billing.models import Decision, Result, Standing, State
from billing.reports.queries import among
from imports.operations import SINGLE_PERSON, setting
from tariffs.rules import all_rules


class Conditions:
    """`standings` are those of the results to be decided, by the id of their latest version."""

    def __init__(
        self, write: ledger.Write, standings: dict[int, Standing], decision: Decision, comment: str
    ) -> None:
        self.write, self.standings = write, standings
        self.decision, self.comment = decision, comment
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
        # Results that are the reviewer's own work, and pass because of single-person use.
        self.own_work: set[int] = set()

    def objection(self, result_id: int) -> str:
        """Why the result may not be so decided. Blank if it may."""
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
