"""A snapshot that also holds the results that rules build on."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import QuerySet

from audit import bulk
from audit.models import Event
from audit.snapshots import Snapshot
from billing.models import Decision, Result, Review
from billing.models.results import Key, approvals_in_force
from leafkit.sources import Upstream
from tariffs.rules import all_rules

# In the event that starts a run. Results from before the first such run were built on waived
# versions, and must replay as they were computed.
HONOURS_WAIVERS = "honours_waivers"


def honours_waivers(seq: int) -> bool:
    runs = Event.objects.filter(action="run.started", seq__lte=seq)
    return runs.filter(detail_json__contains=f'"{HONOURS_WAIVERS}"').exists()


class BillingSnapshot(Snapshot):
    def __init__(self, seq: int) -> None:
        super().__init__(seq)
        self._results: dict[str, dict[str, list[Result]]] = defaultdict(dict)

    def results(self, rule: str, subject: str) -> Sequence[Upstream]:
        return [result.as_upstream() for result in self.stored_results(rule, subject)]

    def stored_results(self, rule: str, subject: str) -> list[Result]:
        """The latest version of each, or the one of record after a filing or a waiver."""
        known = self._results[rule]
        if subject not in known:
            for subjects in bulk.chunks({subject, *self._expected["account"]} - set(known)):
                known.update(self._fetch_results(rule, subjects))
        return known[subject]

    def _fetch_results(self, rule: str, subjects: list[str]) -> dict[str, list[Result]]:
        versions = Result.objects.filter(subject__in=subjects, rule=rule, event_id__lte=self.seq)
        filed: set[int] = set()
        if all_rules()[rule].filed:
            approvals = approvals_in_force(self.seq).filter(result__in=versions)
            filed = set(approvals.values_list("result_id", flat=True))
        # A withdrawal that was filed leaves nothing approved, so a later version counts again.
        chosen: dict[Key, Result] = {}
        for result in sorted(versions, key=lambda result: result.id):
            held = chosen.get(Key.of(result))
            if result.id in filed or not held or held.id not in filed or held.is_void:
                chosen[Key.of(result)] = result
        chosen |= self._standing_under_waivers(versions, chosen)
        found: dict[str, list[Result]] = {subject: [] for subject in subjects}
        for result in chosen.values():
            if not result.is_void:
                found[result.subject].append(result)
        return found

    def _standing_under_waivers(
        self, versions: QuerySet[Result], latest: dict[Key, Result]
    ) -> dict[Key, Result]:
        reviews = Review.objects.filter(result__in=versions, event_id__lte=self.seq)
        waivers = list(reviews.filter(decision=Decision.WAIVED).select_related("replaces"))
        if not (waivers and honours_waivers(self.seq)):
            return {}
        last_review = dict(sorted(reviews.values_list("result_id", "id")))
        found = {}
        for waiver in waivers:
            if (record := waiver.replaces) and last_review[waiver.result_id] == waiver.id:
                waived = latest[Key.of(record)]
                # Figures for other days than the period now has are no basis for it.
                if waived.id == waiver.result_id and waived.last_day == record.last_day:
                    found[Key.of(record)] = waived if record.is_void else record
        return found
