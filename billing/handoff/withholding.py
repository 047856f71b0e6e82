"""Why a figure in effect may not go out now. Bill files, the feed and NYPA reports all ask here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum

from accounts.models import Hold
from audit import bulk
from audit.bulk import among
from billing.computing import staleness
from billing.exceptions.status import Open, holding_figures
from billing.issued import recovered_bills
from billing.issued.sent import Sent
from billing.models import Result, Standing, State, Watch
from billing.models.results import Key
from billing.records import linked_periods
from billing.records.linked_periods import periods_read
from leafkit.queries import result_scope
from leafkit.sources import Overlay
from tariffs.rules import all_rules


class HeldReason(StrEnum):
    STALE = "stale"
    BLOCKED = "blocked"
    FAILED = "failed"
    PENDING = "pending"
    REJECTED = "rejected"
    TIED = "tied"
    EXCEPTION = "exception"
    HELD = "held"
    LOST = "lost"

    @property
    def text(self) -> str:
        return _TEXTS[self]


_TEXTS = {
    HeldReason.STALE: "an input has changed since it was computed, so it needs a run",
    HeldReason.BLOCKED: "its new version is blocked",
    HeldReason.FAILED: "its new version failed",
    HeldReason.PENDING: "its new version waits for review",
    HeldReason.REJECTED: "its new version was rejected, and is not yet corrected or waived",
    HeldReason.TIED: "it shares days with a linked period that is held",
    HeldReason.EXCEPTION: "it has an open exception, or builds on a result that has one",
    HeldReason.HELD: "its account is on hold",
    HeldReason.LOST: (
        "it went out with other figures in lost days, whose inputs are not loaded again"
    ),
}


def held_reasons(subjects: Iterable[str], sent: Sent | None = None) -> dict[Key, HeldReason]:
    """These subjects' periods that are held. One that is absent stands as it was approved."""
    subjects = set(subjects)
    undecided = linked_periods.undecided(subjects)
    decided = (State.WAIVED, State.BILLED)
    why_held = {
        period.key: HeldReason(period.state) for period in undecided if period.state not in decided
    }
    raising = {Key.of(figure.result) for figure in stopping(subjects, sent)}
    stopped = _with_builders(raising, subjects, through_filings=True)
    why_held |= {key: HeldReason.EXCEPTION for key in stopped if key not in why_held}
    why_held |= dict.fromkeys(_with_builders(_stale(), subjects), HeldReason.STALE)
    lost = (key for key in recovered_bills.behind() if key.subject in subjects)
    why_held = dict.fromkeys(lost, HeldReason.LOST) | why_held
    on_hold = Standing.objects.filter(subject__in=Hold.objects.values("account"))
    held = map(Key._make, on_hold.values_list(*Key._fields))
    why_held |= {key: HeldReason.HELD for key in held if key.subject in subjects}
    last_days = {period.key: linked_periods.last_day_of(period) for period in undecided}
    for keys in linked_periods.sharing_days(last_days):
        if any(key in why_held for key in keys):
            why_held.update({key: HeldReason.TIED for key in keys if key not in why_held})
    return why_held


def _stale() -> set[Key]:
    ids = staleness.outstanding().stale
    stale = Standing.objects.filter(among(ids, "latest_id")).values_list(*Key._fields)
    return set(map(Key._make, stale)) if ids else set()


def stopping(subjects: set[str], sent: Sent | None) -> Iterator[Open]:
    """The exceptions that hold their figures, or the filings that they may build on."""
    filed = (rule for rule in all_rules().values() if rule.filed)
    filings = {name for rule in filed for name in rule.schedule.subjects(Overlay(), rule.id)}
    return holding_figures(subjects | filings, sent)


def _with_builders(
    keys: set[Key], subjects: set[str], *, through_filings: bool = False
) -> Iterator[Key]:
    """These periods and all that build on them, where they are of these subjects."""
    rules = all_rules()
    # A correction to what is filed changes no bill until it is filed in its place.
    read = {name for rule in rules.values() for name in rule.builds_on}
    read = {name for name in read if through_filings or not rules[name].filed}
    while keys:
        yield from (key for key in keys if key.subject in subjects)
        keys = set(_building_on(keys, subjects, read))


def _building_on(keys: set[Key], subjects: set[str], read: set[str]) -> Iterator[Key]:
    builders = [rule for rule in all_rules().values() if rule.builds_on]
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
