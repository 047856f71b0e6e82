"""A snapshot that also holds the results that rules build on."""

from collections import defaultdict
from collections.abc import Sequence

from audit import bulk
from audit.snapshots import Snapshot
from billing.models import Decision, Result, Review
from leafkit.sources import Upstream
from tariffs.rules import all_rules


class BillingSnapshot(Snapshot):
    def __init__(self, seq: int) -> None:
        super().__init__(seq)
        self._results: dict[str, dict[str, list[Result]]] = defaultdict(dict)

    def results(self, rule: str, subject: str) -> Sequence[Upstream]:
        return [result.as_upstream() for result in self.stored_results(rule, subject)]

    def stored_results(self, rule: str, subject: str) -> list[Result]:
        """The latest version of each, or the last approved where the rule's results are filed."""
        known = self._results[rule]
        if subject not in known:
            for subjects in bulk.chunks({subject, *self._expected["account"]} - set(known)):
                known.update(self._fetch_results(rule, subjects))
        return known[subject]

    def _fetch_results(self, rule: str, subjects: list[str]) -> dict[str, list[Result]]:
        versions = Result.objects.filter(subject__in=subjects, rule=rule, event_id__lte=self.seq)
        filed: set[int] = set()
        if all_rules()[rule].filed:
            approvals = Review.objects.filter(
                result__in=versions, decision=Decision.APPROVED, event_id__lte=self.seq
            )
            filed = set(approvals.values_list("result_id", flat=True))
        # A withdrawal that was filed leaves nothing approved, so a later version counts again.
        chosen: dict[tuple[object, ...], Result] = {}
        for result in sorted(versions, key=lambda result: result.id):
            held = chosen.get((result.subject, result.first_day))
            if result.id in filed or not held or held.id not in filed or held.is_void:
                chosen[result.subject, result.first_day] = result
        found: dict[str, list[Result]] = {subject: [] for subject in subjects}
        for result in chosen.values():
            if not result.is_void:
                found[result.subject].append(result)
        return found
