"""What must hold for a result to be approved, rejected or waived. Checked under the lock."""

from datetime import date
from enum import Enum, StrEnum, auto

from audit import bulk, ledger
from audit.bulk import among
from billing.computing import provenance, staleness
from billing.computing.replayed_exceptions import Screening
from billing.exceptions.status import LEFT_STANDING, Checks, unsent_among
from billing.models import Decision, Result, Review, Standing, State
from billing.models.results import BILLED_VERSION
from billing.models.reviews import NOT_CARRIED
from billing.records import linked_periods
from billing.records.snapshots import BillingSnapshot
from billing.review import holds, limits, policies
from billing.review.own_work import own_work
from imports.operations import SINGLE_PERSON, setting
from leafkit.errors import Problem
from leafkit.exceptions import BillException
from leafkit.outcome import Status
from leafkit.spans import list_spans
from tariffs.rules import ABSENT, all_rules

_BILLED_ELSEWHERE = "It is what another system billed, and needs no review."


class Objection(StrEnum):
    """Why a result was left undecided, for programs. Any other cause has the code `refused`."""

    SUPERSEDED = "superseded"
    ALREADY_DECIDED = "already-decided"
    OUT_OF_DATE = "out-of-date"
    OWN_WORK = "own-work"
    OPEN_EXCEPTION = "open-exception"
    UPSTREAM = "upstream-undecided"
    LINKED_PERIOD = "linked-period"
    ON_HOLD = "on-hold"
    BEYOND_LIMIT = "beyond-limit"


class _Upstream(Enum):
    """Where a result stands that another builds on."""

    IN_EFFECT = auto()
    WAIVED = auto()
    WAIVED_FOR_OTHER_DAYS = auto()


class Conditions:
    """For some results of one stage.

    `seen` is the last event that the reviewer knew of. What another has decided since is refused.
    """

    def __init__(
        self,
        write: ledger.Write,
        ids: list[int],
        decision: Decision,
        comment: str,
        seen: int | None,
        beyond_limit: bool,
    ) -> None:
        self.write, self.ids = write, ids
        latest = Standing.objects.filter(among(ids, "latest_id")).select_related("latest", "record")
        self.standings = standings = {standing.latest_id: standing for standing in latest}
        self.decision, self.comment, self.beyond_limit = decision, comment, beyond_limit
        approving = decision == Decision.APPROVED
        self.decided_since = {} if seen is None else self._decided_since(seen)
        self.upstream = self._upstream() if approving else {}
        upstream = [result for results in self.upstream.values() for result in results]
        self.upstream_states = _states_of({result.id for result in upstream})
        # Anyone may reject any result, even their own work.
        judged = [] if decision == Decision.REJECTED else list(standings.values())
        subjects = {standing.subject for standing in judged}
        self.limits = limits.passed(subjects, policies.on_file(), standings) if approving else {}
        self.holds = holds.held() if approving else {}
        self.stale = staleness.stale_among([*(standing.latest for standing in judged), *upstream])
        self.groups = linked_periods.groups_among(subjects)
        self.own_work = own_work(write.actor, judged) if judged else {}
        self.single_person = bool(self.own_work and setting(SINGLE_PERSON))
        self.checks = Checks(judged, Screening.stored())

    def objections(self) -> dict[int, Problem]:
        """By the id of each result that may not be so decided, why not."""
        days = {result_id: standing.first_day for result_id, standing in self.standings.items()}
        # In the order of days, since a period's energy is compared with the one before it.
        in_order = sorted(self.ids, key=lambda result_id: days.get(result_id, date.min))
        refused: dict[int, Problem] = {}
        while True:
            left = [result_id for result_id in in_order if result_id not in refused]
            refused |= {key: why for key in left if (why := self._objection(key))}
            fit = set() if self.decision == Decision.REJECTED else set(left) - refused.keys()
            linked = {key: why for key in fit if (why := self._objection_to_group(key, fit))}
            if not linked:
                return refused
            # The others may have been compared with these, which are not approved after all.
            refused |= linked
            self.checks.high_or_low.forget_approvals()

    def _objection_to_group(self, result_id: int, fit: set[int]) -> Problem | None:
        group, waiving = self.groups.get(result_id, []), self.decision == Decision.WAIVED
        if waiving and not any(period.record for period in group):
            return Problem("It is no rebill: no earlier version is in effect.")
        if waiving and (unbilled := linked_periods.left_unbilled(group)):
            return Problem(f"Waiving it would leave {list_spans(unbilled)} in no bill.")
        decided = LEFT_STANDING if waiving else (State.APPROVED,)
        absent = [
            f"result {period.latest_id} ({period.latest or period.record}, {period.state})"
            for period in group
            if period.latest_id not in fit and period.state not in decided
        ]
        if absent:
            return Problem(
                f"A moved read date links it to {' and '.join(absent)}. They are "
                f"{self.decision} together or not at all, so that no day is lost or billed twice.",
                code=Objection.LINKED_PERIOD,
            )
        return None

    def _objection(self, result_id: int) -> Problem | None:
        standing = self.standings.get(result_id)
        if not standing:
            if Result.objects.filter(id=result_id, version=BILLED_VERSION).exists():
                return Problem(_BILLED_ELSEWHERE)
            return Problem("A later version has taken its place.", code=Objection.SUPERSEDED)
        if standing.state == State.BILLED:
            if why := self._objection_to_picking_out(standing):
                return Problem(why)
        elif (
            standing.state not in (State.PENDING, State.REJECTED, State.WAIVED)
            or standing.state == self.decision
        ):
            if standing.state in Decision.values:
                return Problem(f"It is already {standing.state}.", code=Objection.ALREADY_DECIDED)
            return Problem(f"It is {standing.state}.")
        if review := self.decided_since.get(result_id):
            ending = f": {review.comment}" if review.comment else "."
            why = f"Since you looked, {review.reviewer} has {review.decision} it{ending}"
            return Problem(why, code=Objection.ALREADY_DECIDED)
        if self.decision == Decision.REJECTED:
            return None
        result = standing.latest
        if result.rule in ABSENT:
            return Problem(f"Its rule, {result.rule}, is not installed, so it cannot be checked.")
        if result_id in self.stale:
            why = "It is out of date: an input has changed since it was computed. Run again first."
            return Problem(why, code=Objection.OUT_OF_DATE)
        if result_id in self.own_work and not self.single_person:
            why = f"{self.own_work[result_id]}, so another reviewer must decide."
            return Problem(why, code=Objection.OWN_WORK)
        if why := self._open_exceptions(standing):
            return Problem(why, code=Objection.OPEN_EXCEPTION)
        for other in self.upstream.get(result_id, ()):
            if why := self._objection_to_upstream(result_id, other):
                why = f"It builds on {other.title}, {why}"
                return Problem(why, code=Objection.UPSTREAM)
        if self.decision != Decision.APPROVED:
            return None
        if not (problem := self._objection_to_approval(result)):
            self.checks.high_or_low.take_as_approved(result)
        return problem

    def _open_exceptions(self, standing: Standing) -> str:
        """A waiver of the very figures that are still to go out would send them all the same."""
        if not (raised := self.checks.open(standing.latest_id)):
            return ""
        record = standing.record
        if self.decision == Decision.WAIVED and not (
            record and standing.latest.same_bill_as(record) and unsent_among([record])
        ):
            return ""
        by_key = {exception.key: exception for exception in raised}
        return " ".join([*map(_describe, by_key.values()), "Accept it, or mend its cause."])

    def _objection_to_upstream(self, result_id: int, other: Result) -> str:
        state = self.upstream_states.get(other.id)
        if not state:
            return "which is not approved."
        if state is not _Upstream.IN_EFFECT:
            # Days that nothing bills yet must be billed, even where no figure in effect fits them.
            unbilled = linked_periods.left_unbilled(self.groups.get(result_id, []))
            if state is _Upstream.WAIVED or not unbilled:
                return "whose rebill is waived. Approve that, or waive this."
            if not self.comment:
                return (
                    "whose rebill is waived. No approved result has these days, "
                    "so approving this takes a stated reason."
                )
        if other.id in self.stale and not all_rules()[other.rule].filed:
            return "which is out of date."
        return ""

    def _objection_to_picking_out(self, standing: Standing) -> str:
        """A first difference from what another system billed is a rebill once it is approved."""
        if standing.latest.is_billed:
            return _BILLED_ELSEWHERE
        if self.decision != Decision.APPROVED:
            return "What another system billed stays in effect unless this is approved."
        if standing.latest.status == Status.BLOCKED:
            return "It is blocked."
        if standing.latest.is_void and not standing.record:
            return "It is void."
        if standing.latest_figures.same_bill_as(standing.record):
            return "It agrees with what another system billed, so there is nothing to rebill."
        return ""

    def _upstream(self) -> dict[int, list[Result]]:
        building = [key for key, row in self.standings.items() if all_rules()[row.rule].builds_on]
        upstream = {}
        for ids in bulk.chunks(building):
            subjects = {self.standings[result_id].subject for result_id in ids}
            snapshot = BillingSnapshot(self.write.seq - 1, subjects)
            for result in Result.objects.filter(id__in=ids).select_related("working"):
                upstream[result.id] = list(provenance.built_on(result.reads, snapshot))
        return upstream

    def _decided_since(self, seen: int) -> dict[int, Review]:
        reviews = Review.objects.filter(among(self.standings, "result_id"), NOT_CARRIED)
        later = reviews.filter(event_id__gt=seen).exclude(reviewer=self.write.actor.name)
        return {review.result_id: review for review in later.order_by("id")}

    def _objection_to_approval(self, result: Result) -> Problem | None:
        if hold := self.holds.get(result.subject):
            return Problem(holds.describe(hold), code=Objection.ON_HOLD)
        if (limit := self.limits.get(result.id)) and not (self.beyond_limit and self.comment):
            by_command = self.write.actor.door == "command"
            how = "with --beyond-limit" if by_command else "as beyond the limit"
            why = f"{limit.text} Approve it {how}, and give a comment."
            return Problem(why, code=Objection.BEYOND_LIMIT)
        return None


def _states_of(upstream_ids: set[int]) -> dict[int, _Upstream]:
    """Those that are neither in effect nor waived are left out."""
    if not upstream_ids:
        return {}
    in_effect = Standing.objects.filter(among(upstream_ids, "record_id"))
    states = dict.fromkeys(in_effect.values_list("record_id", flat=True), _Upstream.IN_EFFECT)
    left = Standing.objects.filter(among(upstream_ids, "latest_id"), state__in=LEFT_STANDING)
    for standing in left.select_related("record"):
        record = standing.record
        if standing.state == State.BILLED:
            states[standing.latest_id] = _Upstream.IN_EFFECT
        elif record and standing.has_bill and record.last_day == standing.last_day:
            states[standing.latest_id] = _Upstream.WAIVED
        else:
            states[standing.latest_id] = _Upstream.WAIVED_FOR_OTHER_DAYS
    return states


def _describe(exception: BillException) -> str:
    return f"It has an open exception ({exception.kind}, key {exception.key}): {exception.message}"
