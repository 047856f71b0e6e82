"""The results that need a person, each with its cause, and revisions that were cancelled."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import Any

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from accounts.models import AccountDetail
from accounts.numbers import Numbers
from audit import bulk
from audit.bulk import among
from audit.memo import cached_until_written
from audit.models import Event, Version
from billing.computing import staleness
from billing.computing.provenance import missing_input_of
from billing.exceptions import causes, status
from billing.exceptions.causes import OpenCause
from billing.models import Result, Review, State
from billing.models.results import Key, restate
from billing.queries.results import last_reviews
from billing.records.linked_periods import periods_read
from billing.review import holds, limits
from billing.review.revoking import standing_revocations
from billing.worklist.close import HELD_UP, Periods
from billing.worklist.items import Affected, Cause, ItemKind, Row
from leafkit import book
from leafkit.errors import Reason
from leafkit.words import day_in_words
from tariffs.rules import all_rules, rule_title

_WAITING = Cause(ItemKind.WAITING, (), "Waiting for review"), "It needs a review."
_STALE = Cause(ItemKind.STALE, (), "Out of date, since an input or a filing has changed")
_NEEDS_A_RUN = "What it rests on has changed since it was computed, so it needs a run."
_REASONS: dict[str, str] = {
    Reason.NO_REVISION: "No revision is in force",
    Reason.MISSING_READINGS: "Readings are missing",
    Reason.INTERVAL_TOO_COARSE: "Intervals are too long",
    Reason.NEGATIVE_READINGS: "Readings are negative",
    Reason.MISSING_PRICES: "Prices are missing",
    Reason.MISSING_ALLOCATION: "An allocation is missing",
    Reason.MISSING_LOSS: "An allocation's loss is missing",
    Reason.MISSING_HISTORY: "Billing history is missing",
    Reason.MISSING_CAPACITY: "A capacity input is missing",
    Reason.MISSING_STATEMENT: "A statement's input is missing",
    Reason.UPSTREAM_BLOCKED: "A result that others build on is blocked",
    Reason.ZERO_DIVISOR: "A formula divides by zero",
    Reason.MISSING_FORMULA: "A revision's formula is missing",
}
_OF_AN_ACCOUNT = [
    table.name
    for table in (book.ACCOUNTS, book.METERS, book.ENROLLMENTS, book.PERIODS, book.OFFSETS)
]


def open_results(today: date, numbers: Numbers) -> Affected:
    periods = Periods()
    latest = periods.latest_results([*HELD_UP, State.PENDING])
    # Those that an exception stops are listed under it.
    stopped = among({exception.result.id for exception in status.open_exceptions()})
    latest = latest.exclude(stopped & Q(standing__state=State.PENDING))
    # These are most of a large site's, so they are not made into models.
    plain = Q(standing__state=State.PENDING, version=1)
    revoked, deadlines = standing_revocations(), limits.deadlines()
    plain &= ~among([*revoked, *deadlines])
    yield from _plainly_waiting(latest.filter(plain), periods.stale_ids, today, numbers)
    results = list(latest.filter(~plain).select_related("standing", "event"))
    if not results:
        return
    restate(results)
    reviews = last_reviews(
        result.id for result in results if result.standing.state == State.REJECTED
    )
    began, stale = _beginnings(results), periods.stale_ids
    blocks = _Blocks(
        [result for result in results if result.standing.state == State.BLOCKED], numbers
    )
    on_hold, cycles = holds.held(), _cycles()
    for result in results:
        message, since, root = result.current_message, began[result.id], result
        match result.standing.state:
            case State.BLOCKED:
                root = blocks.root_of(result)
                cause = blocks.cause_of(root)
            case State.FAILED:
                title = f"{rule_title(result.rule)} failed: {message}"
                cause = Cause(ItemKind.FAILED, (result.rule, message), title)
            case State.REJECTED:
                review = reviews[result.id]
                cause, since = _rejected_or_revoked(review), review.event.at
                message = cause.title
            case _ if revocation := revoked.get(result.id):
                cause, since = _rejected_or_revoked(revocation), revocation.event.at
                message = cause.title
            case _ if (deadline := deadlines.get(result.id)) and result.subject not in on_hold:
                title = f"Back-bills to send by {day_in_words(deadline.day)}"
                cause = Cause(ItemKind.BACK_BILL, (str(deadline.day),), title)
                message = deadline.text
            case _:
                is_old = timezone.localdate(since) < today
                if not (waits := _wait(result.subject, is_old, on_hold, cycles, numbers)):
                    continue
                cause, message = waits
        days = (result.rule, result.first_day, result.last_day)
        row = Row(
            result.subject,
            message or result.reason,
            since,
            *days,
            result_id=result.id,
            lack=blocks.missing_inputs.get(root.id),
            leaf=root.leaf,
            account=numbers.current(root.subject) if root.subject in cycles else "",
            is_stale=result.id in stale,
            shown_as=numbers.current(result.subject),
        )
        yield cause, row


def _plainly_waiting(
    results: QuerySet[Result], stale: Collection[int], today: date, numbers: Numbers
) -> Affected:
    rows = list(results.values_list("id", "event", "leaf", *Key._fields, "last_day"))
    if not rows:
        return
    events = Event.objects.filter(among({row[1] for row in rows}, "seq")).values_list("seq", "at")
    times = {seq: (at, timezone.localdate(at) < today) for seq, at in events}
    on_hold, cycles = holds.held(), _cycles()
    for number, seq, leaf, subject, rule, first_day, last_day in rows:
        since, is_old = times[seq]
        if waits := _wait(subject, is_old, on_hold, cycles, numbers):
            shown_as = numbers.current(subject)
            row = Row(
                subject,
                waits[1],
                since,
                rule,
                first_day,
                last_day,
                result_id=number,
                leaf=leaf,
                account=shown_as if subject in cycles else "",
                is_stale=number in stale,
                shown_as=shown_as,
            )
            yield waits[0], row


def _wait(
    subject: str, is_old: bool, on_hold: Mapping[str, Any], cycles: dict[str, str], numbers: Numbers
) -> tuple[Cause, str] | None:
    """Why a pending result with no open exception is on the list, if it is."""
    if subject in on_hold:
        cause = Cause(ItemKind.WAITING, ("held", subject), f"On hold: {numbers.current(subject)}")
        return cause, holds.describe(on_hold[subject])
    return _WAITING if is_old or cycles.get(subject) else None


@cached_until_written(Version)
def _cycles() -> dict[str, str]:
    """Every account's cycle, which is blank where it has none."""
    details = AccountDetail.objects.order_by(F("first_day").asc(nulls_first=True))
    return dict(details.values_list("account", "cycle"))


def _rejected_or_revoked(review: Review) -> Cause:
    title = f"{review.decision.capitalize()} by {review.reviewer}: {review.comment}"
    return Cause(ItemKind(review.decision), (str(review.event_id),), title)


def _beginnings(results: list[Result]) -> dict[int, datetime]:
    """A result that is computed again and is still blocked, or still waits, is no younger."""
    earlier = defaultdict(list)
    columns = (*Key._fields, "version", "status", "reviews__id", "event__at")
    for subjects in bulk.chunks({result.subject for result in results if result.version > 1}):
        rows = Result.objects.filter(subject__in=subjects, standing__isnull=True)
        for subject, rule, first_day, *rest in rows.order_by("-version").values_list(*columns):
            earlier[subject, rule, first_day].append(rest)
    began = {}
    for result in results:
        began[result.id] = result.event.at
        for _, earlier_status, review, at in earlier.get(Key.of(result), ()):
            if earlier_status != result.status or review:
                break
            began[result.id] = at
    return began


class _Blocks:
    """Traces each blocked result to the record that it lacks."""

    def __init__(self, results: list[Result], numbers: Numbers) -> None:
        self._numbers = numbers
        self._by_key = {Key.of(result): result for result in results}
        self.missing_inputs = {result.id: missing_input_of(result) for result in results}
        self._first_gaps: dict[str, str] = {}
        for missing in filter(None, self.missing_inputs.values()):
            if missing.table == book.READINGS.name and missing.day:
                self._first_gaps[missing.key] = min(
                    missing.day, self._first_gaps.get(missing.key, missing.day)
                )
        self._roots: dict[int, Result | None] = {}
        building = [result.id for result in results if result.reason == Reason.UPSTREAM_BLOCKED]
        for ids in bulk.chunks(building):
            for dependent in Result.objects.filter(id__in=ids).select_related("working"):
                read = (
                    self._by_key.get(key)
                    for key in periods_read(dependent, all_rules())
                    if key.rule != dependent.rule
                )
                self._roots[dependent.id] = next(filter(None, read), None)

    def root_of(self, result: Result) -> Result:
        while root := self._roots.get(result.id):
            result = root
        return result

    def cause_of(self, result: Result) -> Cause:
        missing, reason = self.missing_inputs[result.id], result.reason
        problem = _REASONS.get(reason, reason.replace("-", " ").capitalize())
        account = self._numbers.current(result.subject)
        key: tuple[str, ...]
        if not missing:
            key, title = (
                (result.rule, result.current_message),
                f"{problem}: {result.current_message}",
            )
        elif missing.table == book.PRICES.name:
            # NYISO's files hold every zone, so one fetch mends them all.
            key, title = (missing.table,), "Day-ahead prices are missing"
        elif reason == Reason.MISSING_READINGS and missing.key in self._first_gaps:
            # A night's file that never came leaves many meters short from the same day.
            day = self._first_gaps[missing.key]
            key, title = (
                (missing.table, day),
                f"{problem} from {day_in_words(date.fromisoformat(day))}",
            )
        elif missing.table in _OF_AN_ACCOUNT or missing.key == result.subject:
            key, title = (missing.table, result.subject), f"{problem}: {account}"
        else:
            noun = "meter" if missing.table == book.READINGS.name else missing.table
            key, title = (missing.table, missing.key), f"{problem}: {noun} {missing.key}".strip()
        return Cause(ItemKind.BLOCKED, (reason, *key), title)


def stale_results(listed: Collection[int | None], numbers: Numbers) -> Affected:
    """The out-of-date results that are not `listed` for another cause."""
    if not (ids := Periods().stale_ids.difference(listed)):
        return
    # Which change reached each is costly to trace, so they date from the last.
    changes = (
        model.objects.order_by("id").values_list("event").last() for model in (Version, Review)
    )
    since = Event.objects.get(seq=max(filter(None, changes))[0]).at
    columns = ("id", "subject", "rule", "first_day", "last_day")
    rows = Result.objects.filter(among(ids)).values_list(*columns)
    for number, subject, rule, first_day, last_day in rows:
        row = Row(subject, _NEEDS_A_RUN, since, rule, first_day, last_day, number)
        yield _STALE, row._replace(is_stale=True, shown_as=numbers.current(subject))


def open_exceptions(numbers: Numbers) -> Affected:
    return exception_rows(list(causes.gathered(status.open_exceptions())), numbers)


def exception_rows(open_causes: list[OpenCause], numbers: Numbers) -> Affected:
    if not (seqs := {result.event_id for cause in open_causes for result in cause.results}):
        return
    stale = staleness.outstanding().stale
    times = dict(Event.objects.filter(among(seqs, "seq")).values_list("seq", "at"))
    for cause in open_causes:
        lead, results, messages = cause.lead, cause.results, defaultdict(list)
        for result, exception in cause.stopped:
            messages[result.id].append(exception.message)
        names = {numbers.current(result.subject) for result in results}
        whose = f" ({names.pop()})" if len(names) == 1 else ""
        title = f"{lead.title}{whose}: {lead.message}"
        listed = Cause(ItemKind.EXCEPTION, (lead.key,), title, lead, tuple(cause.spans))
        for result in results:
            name = numbers.current(result.subject)
            row = Row(
                result.subject,
                f"{lead.title}: {' '.join(messages[result.id])}",
                times[result.event_id],
                *(result.rule, result.first_day, result.last_day),
                result_id=result.id,
                leaf=result.leaf,
                account=name if all_rules()[result.rule].schedule.of_accounts else "",
                is_stale=result.id in stale,
                shown_as=name,
            )
            yield listed, row


def cancelled_revisions() -> Affected:
    """Only once a result belongs to one, since most sites use few of the leaves."""
    for notice, number in causes.unconfirmed_revisions():
        assert notice.record
        leaf = notice.record.key
        rules = [rule.id for rule in all_rules().values() if rule.leaf.id == leaf]
        used = Result.objects.filter(rule__in=rules, revision=number).select_related("event")
        if first := used.order_by("id").first():
            cause = Cause(ItemKind.CANCELLED_REVISION, (notice.key,), notice.message, notice)
            yield cause, Row(leaf, notice.message, first.event.at, leaf=leaf)
