"""A snapshot that also holds the results that rules build on."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import cache

from django.db.models import QuerySet

from audit import bulk
from audit.models import Event
from audit.snapshots import Snapshot
from billing.models import Decision, Result, Review
from billing.models.results import Key
from billing.models.reviews import approvals_in_force
from leafkit.reader import Reader
from leafkit.sources import BilledLine, Upstream
from tariffs.rules import all_rules

# In the event that starts a run. Opens format 1: its runs lack this, and their results were built
# on waived versions, so they must replay as they were computed.
HONOURS_WAIVERS = "honours_waivers"
# After these, the figures in effect are not those of the latest version.
LEFT_AS_IT_WAS = (Decision.WAIVED, Decision.BILLED)


def honours_waivers(seq: int) -> bool:
    starts = Event.objects.filter(action="run.started", seq__lte=seq).only("detail_json")
    # Only on a site from format 1 does this read past the latest run.
    return any(HONOURS_WAIVERS in start.detail for start in starts.order_by("-seq").iterator(20))


class BillingSnapshot(Snapshot):
    def __init__(self, seq: int, accounts: Iterable[str] = ()) -> None:
        """The first read for any account fetches the rows of `accounts` along with it."""
        super().__init__(seq)
        self.expect("account", accounts)
        self._results: dict[str, dict[str, list[Result]]] = defaultdict(dict)

    def results(self, rule: str, subject: str) -> Sequence[Upstream]:
        return [result.as_upstream() for result in self.stored_results(rule, subject)]

    def stored_results(self, rule: str, subject: str) -> list[Result]:
        """The latest version of each, or the record after a filing, a waiver or a bill."""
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
        ours: dict[Key, Result] = {}
        billed: dict[Key, Result] = {}
        for result in sorted(versions, key=lambda result: result.id):
            (billed if result.is_billed else ours)[Key.of(result)] = result
            if result.is_billed:
                continue
            earlier = chosen.get(Key.of(result))
            if result.id in filed or not earlier or earlier.id not in filed or earlier.is_void:
                chosen[Key.of(result)] = result
        chosen |= self._left_by_waivers(versions, chosen)
        if billed:
            chosen |= self._with_billed_lines(rule, versions, ours, billed)
        by_subject: dict[str, list[Result]] = {subject: [] for subject in subjects}
        for result in chosen.values():
            if not result.is_void:
                by_subject[result.subject].append(result)
        return by_subject

    def _left_by_waivers(
        self, versions: QuerySet[Result], latest: dict[Key, Result]
    ) -> dict[Key, Result]:
        reviews = Review.objects.filter(result__in=versions, event_id__lte=self.seq)
        waivers = list(reviews.filter(decision=Decision.WAIVED).select_related("replaces"))
        if not (waivers and honours_waivers(self.seq)):
            return {}
        last_review = dict(sorted(reviews.values_list("result_id", "id")))
        in_effect = {}
        for waiver in waivers:
            record = waiver.replaces
            if record and not record.is_billed and last_review[waiver.result_id] == waiver.id:
                waived = latest[Key.of(record)]
                # Figures for other days than the period now has are no basis for it.
                if waived.id == waiver.result_id and waived.last_day == record.last_day:
                    in_effect[Key.of(record)] = waived if record.is_void else record
        return in_effect

    def _with_billed_lines(
        self,
        rule: str,
        versions: QuerySet[Result],
        ours: dict[Key, Result],
        billed: dict[Key, Result],
    ) -> dict[Key, Result]:
        """Where only some lines are in effect, those, and the others from our latest version."""
        reviews = Review.objects.filter(result__in=versions, event_id__lte=self.seq)
        in_order = sorted(reviews.values_list("id", "result_id", "decision"))
        decisions = {result_id: decision for _, result_id, decision in in_order}
        approvals = approvals_in_force(self.seq).filter(result__in=versions).order_by("id")
        records = billed | {
            Key.of(review.result): review.figures for review in approvals.select_related("result")
        }
        merged = {}
        for key, record in records.items():
            latest = ours.get(key)
            if not (latest and record.lines and (record.is_billed or record.only_lines)):
                continue
            stands = all_rules()[rule].filed or decisions.get(latest.id) in LEFT_AS_IT_WAS
            if stands and latest.last_day == record.last_day and (record.is_billed or latest.lines):
                merged[key] = _merged(record, latest)
        return merged


def readers_by_event(accounts: Iterable[str]) -> Callable[[int], Reader]:
    """For many versions of these accounts' results, so that each moment's inputs are read once."""
    accounts = list(accounts)
    return cache(lambda seq: Reader(BillingSnapshot(seq, accounts)))


def _merged(record: Result, latest: Result) -> Result:
    """The copy has the id of one of our versions, whose working explains our lines in it."""
    in_effect = {
        (line.part, line.name): BilledLine(*line) if record.is_billed else line
        for line in record.lines
    }
    merged = copy(latest if record.is_billed else record)
    lines = {(line.part, line.name): line for line in latest.lines} | in_effect
    vars(merged)["lines"] = list(lines.values())
    return merged
