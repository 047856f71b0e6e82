"""Why a figure of record may not go out now. Bill files, the feed and settlements all ask here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum

from audit import bulk
from billing.computing import staleness
from billing.models import Result, Standing, State, Watch
from billing.models.results import Key
from billing.reports.queries import among
from billing.review import ties
from leafkit.scopes import result_scope
from tariffs.rules import all_rules


class Doubt(StrEnum):
    STALE = "stale"
    BLOCKED = "blocked"
    FAILED = "failed"
    PENDING = "pending"
    REJECTED = "rejected"
    TIED = "tied"

    @property
    def text(self) -> str:
        return _TEXTS[self]


_TEXTS = {
    Doubt.STALE: "an input has changed since it was computed, so it needs a run",
    Doubt.BLOCKED: "its new version is blocked",
    Doubt.FAILED: "its new version failed",
    Doubt.PENDING: "its new version waits for review",
    Doubt.REJECTED: "its new version was rejected, and is not yet corrected or waived",
    Doubt.TIED: "it shares days with a redrawn period that is held",
}


def doubts_among(subjects: Iterable[str]) -> dict[Key, Doubt]:
    """These subjects' periods that are in doubt. One that is absent stands as it was approved."""
    subjects = set(subjects)
    undecided = ties.undecided(subjects)
    standing = (State.WAIVED, State.BILLED)
    doubts = {drawn.key: Doubt(drawn.state) for drawn in undecided if drawn.state not in standing}
    doubts |= {key: Doubt.STALE for key in _stale(subjects) if key.subject in subjects}
    for keys in ties.sharing_days({drawn.key: ties.last_day_of(drawn) for drawn in undecided}):
        if any(key in doubts for key in keys):
            doubts.update({key: Doubt.TIED for key in keys if key not in doubts})
    return doubts


def _stale(subjects: set[str]) -> Iterator[Key]:
    """Also those that build on a stale result, since the next run may reach them through it."""
    ids = staleness.outstanding().stale
    stale = Standing.objects.filter(among(ids, "latest_id")).values_list(*Key._fields)
    keys = set(map(Key._make, stale)) if ids else set()
    while keys:
        yield from keys
        keys = set(_building_on(keys, subjects))


def _building_on(keys: set[Key], subjects: set[str]) -> Iterator[Key]:
    # A correction to what is filed changes no bill until it is filed in its place.
    rules = all_rules()
    builders = [rule for rule in rules.values() if rule.builds_on]
    read = {name for rule in builders for name in rule.builds_on if not rules[name].filed}
    scopes = {result_scope(key.rule, key.subject) for key in keys if key.rule in read}
    watchers = defaultdict(set)
    for chunk in bulk.chunks(scopes):
        watches = Watch.objects.filter(rule__in=[rule.id for rule in builders], scope__in=chunk)
        for rule, subject in watches.values_list("rule", "subject"):
            watchers[rule].add(subject)
    for rule, watching in watchers.items():
        for chunk in bulk.chunks(watching & subjects):
            latest = Result.objects.filter(rule=rule, subject__in=chunk, standing__isnull=False)
            for result in latest.select_related("working").iterator(200):
                if not keys.isdisjoint(periods_read(result, read)):
                    yield Key.of(result)


def periods_read(result: Result, rules: Iterable[str]) -> Iterator[Key]:
    """The periods of those rules whose results it builds on."""
    for query in result.reads:
        if query.kind == "result" and query.where[0][0] in rules:
            rule, subject = query.where[0]
            yield Key(subject, rule, query.span.first_day)
