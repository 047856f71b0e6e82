"""Revokes approvals on which nothing relies yet. The record returns to what it was before."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from audit import bulk, ledger
from audit.bulk import among
from billing.issued import feed, recovered_bills
from billing.issued.sent import Sent
from billing.issued.settlement_months import relied_on
from billing.models import Decision, Result, Review, Standing, State, Watch
from billing.models.results import Key
from billing.models.reviews import NOT_CARRIED, UNUSUAL, approvals_in_force, latest_reviews
from billing.models.standings import state_of
from billing.records import linked_periods
from billing.records.billed_versions import Cover
from billing.records.linked_periods import periods_read
from leafkit.queries import result_scope
from tariffs.rules import all_rules


def standing_revocations() -> dict[int, Review]:
    """By the id of each version that waits since its approval was revoked."""
    revoked = Review.objects.filter(UNUSUAL, decision=Decision.REVOKED).values_list("id", flat=True)
    waiting = Review.objects.filter(among(revoked), result__standing__state=State.PENDING)
    reviews = waiting.select_related("event").order_by("id")
    # The others end a waiver or a rejection.
    return {review.result_id: review for review in reviews if review.replaces_id}


class _Undoing(NamedTuple):
    """One period's record, and what it would return to."""

    approval: Review  # the one that a person gave
    record: Result  # later than the approval's version, where it was carried forward
    restores: Result | None


class Revocation:
    """The results of one stage, with those linked to them, revoked in one event."""

    def __init__(self, write: ledger.Write, ids: list[int], comment: str, seen: int | None) -> None:
        self.write, self.comment, self.seen = write, comment, seen
        self.results = list(Result.objects.filter(among(ids)).order_by("id"))
        self.sent, self.settled = Sent(), relied_on()
        self.recovered = recovered_bills.compared()
        self.changes = feed.changes_of({result.subject for result in self.results})
        # By subject and rule, then by period: the approvals in force, oldest first.
        self.approvals: dict[tuple[str, str], dict[Key, list[Review]]] = defaultdict(dict)
        for subjects in bulk.chunks({result.subject for result in self.results}):
            reviews = approvals_in_force().filter(result__subject__in=subjects).order_by("id")
            for review in reviews.select_related("result", "replaces", "carried_from__replaces"):
                key = Key.of(review.result)
                self.approvals[key[:2]].setdefault(key, []).append(review)

    def decide(self) -> tuple[list[Review], dict[int, str]]:
        refused: dict[int, str] = {}
        accepted: dict[Key, _Undoing] = {}
        for result in self.results:
            key = Key.of(result)
            if why := self._objection_to_result(result):
                refused[result.id] = why
                continue
            group = {other: self._undoing(other) for other in self._approved_with(key)}
            if why := next(self._objections(key, group), ""):
                refused[result.id] = why
            else:
                accepted |= group
        return self._record(list(accepted.values())) if accepted else [], refused

    def _objection_to_result(self, result: Result) -> str:
        key = Key.of(result)
        history = self.approvals[key[:2]].get(key, [])
        its_approvals = [review for review in history if review.result_id == result.id]
        if result.is_billed:
            return "It is what another system billed. To undo it, withdraw its rows."
        if not its_approvals:
            return "It has no approval to revoke."
        if its_approvals[-1].original != history[-1].original:
            return f"Result {history[-1].result_id} has replaced it as the version in effect."
        approval = history[-1].original
        is_unseen = self.seen is not None and approval.event_id > self.seen
        if is_unseen and approval.reviewer != self.write.actor.name:
            return f"Since you looked, {approval.reviewer} has approved it."
        return ""

    def _undoing(self, key: Key) -> _Undoing:
        history = self.approvals[key[:2]][key]
        approval = history[-1].original
        earlier = [review.result for review in history if review.original != approval]
        # Before any approval, the record was what another system billed, if anything.
        return _Undoing(approval, history[-1].result, earlier[-1] if earlier else approval.replaces)

    def _approved_with(self, key: Key) -> list[Key]:
        """The period, and those linked to it that were approved in the same event."""
        event = self._undoing(key).approval.event_id
        last_days = {
            other: max(version.last_day for version in versions)
            for other, history in self.approvals[key[:2]].items()
            for review in history
            if review.event_id == event and (versions := _billing(review.result, review.replaces))
        }
        return next((keys for keys in linked_periods.sharing_days(last_days) if key in keys), [key])

    def _objections(self, key: Key, group: dict[Key, _Undoing]) -> Iterator[str]:
        for period_key, undoing in group.items():
            if undoing.approval.event_id != group[key].approval.event_id:
                yield (
                    f"It is linked to a period that was approved again since. "
                    f"Revoke result {undoing.record.id} first."
                )
            for other in self._overlapped(undoing, group):
                yield (
                    f"Result {other.id} has since billed days that the earlier figures hold. "
                    "Revoke it first."
                )
            for reliance in self._reliances(period_key, undoing):
                tie = f"It is linked to result {undoing.record.id}. " * (period_key != key)
                yield f"{tie}{reliance} Correct the input and approve the rebill instead."
            for other in self._built_on(undoing):
                yield (
                    f"The approval of {other.title} builds on result "
                    f"{undoing.record.id}. Revoke it first, or together with this."
                )

    def _overlapped(self, undoing: _Undoing, group: dict[Key, _Undoing]) -> Iterator[Result]:
        for restored in _billing(undoing.restores):
            for key, history in self.approvals[restored.subject, restored.rule].items():
                record = history[-1].result
                shares_days = record.period.span.overlap(restored.period.span)
                if shares_days and key not in group and not record.is_void:
                    yield record

    def _reliances(self, key: Key, undoing: _Undoing) -> Iterator[str]:
        """What has gone out on the strength of the approval."""
        for change in self.changes[key]:
            batch = self.sent.batch_of(change.cursor)
            if batch and batch.event_id > undoing.approval.event_id:
                yield f"Bill file {batch.id} holds that approval."
        if (lost := self.recovered.get(key)) and lost.likeness is recovered_bills.Likeness.SAME:
            yield f"Bill file {lost.period.file.id} holds that approval's figures."
        for review in self.approvals[key[:2]][key]:
            if review.original == undoing.approval and review.id in self.settled:
                yield f"The NYPA report of {self.settled[review.id]} was issued with that approval."

    def _built_on(self, undoing: _Undoing) -> Iterator[Result]:
        """Results that read this period, and were approved while this approval stood."""
        record = undoing.record
        rules = [rule.id for rule in all_rules().values() if record.rule in rule.builds_on]
        if not rules:
            return
        scope = result_scope(record.rule, record.subject)
        watches = Watch.objects.filter(rule__in=rules, scope=scope)
        later = approvals_in_force().filter(
            NOT_CARRIED,
            id__gt=undoing.approval.id,
            result__rule__in=watches.values("rule"),
            result__subject__in=watches.values("subject"),
        )
        for review in later.select_related("result__working").iterator(200):
            if Key.of(record) in periods_read(review.result, [record.rule]):
                yield review.result

    def _record(self, undoings: list[_Undoing]) -> list[Review]:
        undoings.sort(key=lambda one: not linked_periods.gives_up_days(one.record, one.restores))
        standings = Standing.objects.filter(among((one.record.id for one in undoings), "record_id"))
        by_record = {row.record_id: row for row in standings.select_related("latest")}
        lapsed = self._lapse(list(by_record.values()), undoings)
        lapsed_ids = {review.result_id for review in lapsed}
        revocations = []
        for approval, record, restores in undoings:
            revocation = self._review(record.id, approval, restores)
            only = revocation.only_lines = approval.only_lines
            same = record.limited_to(only).same_bill_as(restores and restores.limited_to(only))
            revocation.same_bill = same or None
            revocation.replaces = record
            revocations.append(revocation)
            standing = by_record[record.id]
            standing.record, standing.only_lines = restores, only if restores else ""
            if standing.state != State.REJECTED or standing.latest_id in lapsed_ids:
                standing.state = state_of(standing.latest.status, None, bool(_billing(restores)))
        undecided = [row for row in by_record.values() if row.state not in Decision.values]
        lapsed += Cover.mark(Cover(undecided).covered())
        changed = ["state", "record", "only_lines"]
        Standing.objects.bulk_update(by_record.values(), changed, batch_size=200)
        self.write.seal(revocations + lapsed)
        what = undoings[0].record if len(undoings) == 1 else f"{len(undoings):,} results"
        self.write.record("results.revoked", f"{what} revoked")
        return revocations

    def _lapse(self, standings: list[Standing], undoings: list[_Undoing]) -> list[Review]:
        """Ends the decisions that let the revoked figures stand.

        Those are waivers of these periods or of linked ones, and the rejection of a void that now
        has nothing to reverse.
        """
        groups = linked_periods.groups_among({standing.subject for standing in standings})
        linked = (period for standing in standings for period in groups.get(standing.latest_id, ()))
        ids = {period.latest_id for period in linked if period.state == State.WAIVED}
        Standing.objects.filter(among(ids, "latest_id")).update(state=State.PENDING)
        unbilled = {undoing.record.id for undoing in undoings if not _billing(undoing.restores)}
        ids |= {
            standing.latest_id
            for standing in standings
            if standing.state == State.REJECTED
            and standing.latest.is_void
            and standing.record_id in unbilled
        }
        return [self._review(key, review, None) for key, review in latest_reviews(ids).items()]

    def _review(self, result_id: int, revokes: Review, restores: Result | None) -> Review:
        return Review(
            result_id=result_id,
            decision=Decision.REVOKED.value,
            reviewer=self.write.actor.name,
            token_maker=self.write.actor.token_maker,
            comment=self.comment,
            revokes=revokes,
            restores=restores,
        )


def _billing(*versions: Result | None) -> list[Result]:
    """The versions that bill their days."""
    return [version for version in versions if version and not version.is_void]
