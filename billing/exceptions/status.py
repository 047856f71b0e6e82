"""The exceptions of results, and who accepted them. Reviews, hand-overs and pages all ask here."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from django.db.models import Exists, Max, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Concat

from audit import bulk, ledger
from audit.actors import SYSTEM
from audit.bulk import among
from audit.memo import cached_until_written
from billing.computing.replayed_exceptions import SCREENED, Screening, raised_by
from billing.exceptions import against_record
from billing.issued import feed
from billing.issued.sent import Sent, feed_only_cursor, sent_so_far
from billing.models import Acceptance, Result, Standing, State
from billing.models.results import BILLED_VERSION, Key
from billing.models.reviews import Acceptances
from billing.records.billed_periods import was_ever_billed
from billing.records.billed_versions import first_figures, lines_taken_over
from billing.records.summaries import Summary, subjects_changed
from leafkit.exceptions import BillException
from leafkit.outcome import Status
from tariffs.rules import all_rules

WAITING = (State.PENDING, State.REJECTED)
# These need no review, though a reviewer may still choose to approve one.
LEFT_STANDING = (State.WAIVED, State.BILLED)
_STANDINGS_AT_ONCE = 5000


class Judged(NamedTuple):
    exception: BillException
    acceptance: Acceptance | None  # None while it is open

    def __str__(self) -> str:
        text = f"{self.exception.title}: {self.exception.message}"
        if not (accepted := self.acceptance):
            return f"{text} It is open, under the key {self.exception.key}."
        until = f" until {accepted.until}" if accepted.until else ""
        who = f"{accepted.reviewer} in event {accepted.event_id}"
        return f"{text} Accepted{until} by {who}: {accepted.comment}"


class Open(NamedTuple):
    result: Result
    exception: BillException


class Checks:
    """The exceptions of what these periods could still approve or send.

    A figure that went out is not reopened.
    """

    def __init__(
        self, standings: Collection[Standing], screening: Screening, sent: Sent | None = None
    ) -> None:
        undecided = [
            standing
            for standing in standings
            if standing.state in (*WAITING, *LEFT_STANDING) and _is_ours(standing.latest)
        ]
        approved = [row for row in standings if row.state in (State.APPROVED, State.WAIVED)]
        records = [row.record for row in approved if row.record and _is_ours(row.record)]
        billed = unsent_among(records, sent)
        self.undecided = {standing.latest_id: standing.latest for standing in undecided}
        self.unsent = {result.id: result for result in records if result.id in billed}
        self.results = self.undecided | self.unsent
        latest = {standing.latest_id for standing in standings}
        self._raised = raised_by(self.results.values(), screening, as_of_now=latest)
        self._acceptances = Acceptances()
        self._acceptances.expect(chain(*self._raised.values()))

        first = _first_bills(undecided, approved, billed)
        # An approval has answered for these comparisons, unless it is older than they are.
        older = set(screening.suspect_periods().values_list(*Key._fields)) if self.unsent else ()
        compared = self.undecided | {
            result.id: result
            for result in self.unsent.values()
            if screening.must_replay(result) or Key.of(result) in older
        }
        self.high_or_low = against_record.HighOrLow([bill for bill in first if bill.id in compared])
        replaced = _replaced(undecided, {key: billed[key] for key in compared if key in billed})
        self._comparisons = (
            self.high_or_low,
            against_record.CutOver(first),
            against_record.CapacityChanged(compared.values(), replaced),
        )

    def of(self, result_id: int) -> list[Judged]:
        if not (result := self.results.get(result_id)):
            return []
        raised = chain(self._raised[result_id], self.against_record(result))
        return [Judged(exception, self._acceptances.of(exception)) for exception in raised]

    def against_record(self, result: Result) -> Iterator[BillException]:
        return chain.from_iterable(comparison.check(result) for comparison in self._comparisons)

    def open(self, result_id: int) -> list[BillException]:
        return [judged.exception for judged in self.of(result_id) if not judged.acceptance]

    def open_among(self, results: dict[int, Result]) -> Iterator[Open]:
        self._acceptances.expect(chain(*map(self.against_record, results.values())))
        for result in results.values():
            yield from (Open(result, exception) for exception in self.open(result.id))


def _is_ours(result: Result) -> bool:
    return result.status == Status.COMPUTED and not result.is_billed


def unsent_among(records: list[Result], sent: Sent | None = None) -> dict[int, int | None]:
    """By the id of each that has not gone out, the id of the version that stands billed."""
    if not records:
        return {}
    since = min(record.first_day for record in records)
    history = feed.changes_of({record.subject for record in records}, since)
    cursors = [change.cursor for changes in history.values() for change in changes]
    waiting, gone = (sent or sent_so_far()).waiting_and_gone(cursors)
    unsent = {}
    for record in records:
        changes = history.get(Key.of(record), [])
        if changes and changes[-1].cursor in waiting:
            billed = [change.result_id for change in changes if change.cursor in gone]
            unsent[record.id] = billed[-1] if billed else None
    return unsent


def _first_bills(
    undecided: list[Standing], approved: list[Standing], billed: dict[int, int | None]
) -> list[Result]:
    """Those of accounts. A period that takes its days from another system's is a rebill."""
    new = [
        row
        for row in undecided
        if not (row.has_bill or row.only_lines or row.state == State.BILLED)
    ]
    taken_over = lines_taken_over(new)
    first = [standing.latest for standing in new if standing.latest_id not in taken_over]
    first += (
        period.record
        for period in approved
        if period.record and not period.only_lines and billed.get(period.record.id, 0) is None
    )
    return [result for result in first if all_rules()[result.rule].schedule.of_accounts]


def _replaced(undecided: list[Standing], billed: dict[int, int | None]) -> dict[int, Result]:
    """By result id, what it would replace. For another system's bill, our first figures."""
    rebills = [(standing, standing.record) for standing in undecided if standing.record]
    ours = first_figures([standing for standing, record in rebills if record.is_billed])
    by_id = {standing.latest_id: ours.get(Key.of(standing), record) for standing, record in rebills}
    gone = Result.objects.in_bulk([other for other in billed.values() if other])
    return by_id | {result_id: gone[other] for result_id, other in billed.items() if other}


def _ids(standings: QuerySet[Standing]) -> list[int]:
    return list(standings.values_list("id", flat=True))


def _checked(standings: Q, screening: Screening, sent: Sent | None = None) -> Iterator[Checks]:
    ids = _ids(Standing.objects.filter(standings).order_by("subject"))
    for chunk in bulk.chunks(ids, _STANDINGS_AT_ONCE):
        loaded = Standing.objects.filter(among(chunk)).select_related("latest", "record")
        yield Checks(list(loaded), screening, sent)


def _may_hold_a_figure(screening: Screening, standings: QuerySet[Standing]) -> Iterator[int]:
    """Narrows the periods with a figure in effect to those that could have an open exception."""
    signs = [
        screening.of_standings(),
        Q(subject__in=screening.suspect_periods().values("subject")),
    ]
    if was_ever_billed():
        history = Result.objects.filter(version=BILLED_VERSION).aggregate(end=Max("last_day"))
        signs += [Q(last_day__lt=history["end"], only_lines="")] if history["end"] else []
    yield from _ids(standings.filter(state=State.WAIVED))
    # The alias keeps SQLite off the index of states, in which nearly all are approved.
    approved = standings.alias(as_text=Concat("state", Value(""))).filter(as_text=State.APPROVED)
    for sign in signs:
        yield from _ids(approved.filter(sign))


def _has_record() -> Exists:
    return Exists(Standing.objects.filter(subject=OuterRef("subject"), record__isnull=False))


def _may_be_stopped(states: Iterable[State], screening: Screening) -> Q:
    return Q(state__in=states) & (screening.of_standings() | Q(_has_record()))


def _at_odds(subjects: list[str]) -> dict[str, list[int]]:
    """The results that wait and are at odds with the record, whether or not that is accepted."""
    by_subject = defaultdict(list)
    waiting = Q(_has_record(), subject__in=subjects, state__in=WAITING)
    for checks in _checked(waiting, Screening.stored()):
        for result in checks.undecided.values():
            if any(checks.against_record(result)):
                by_subject[result.subject].append(result.id)
    return {subject: sorted(ids) for subject, ids in by_subject.items()}


_AT_ODDS = Summary("results at odds", subjects_changed, _at_odds)


def summaries() -> list[Summary]:
    return [_AT_ODDS]


def open_exceptions() -> list[Open]:
    """Those of results that wait for review, and of approved figures that have not gone out."""
    return _open_exceptions(feed_only_cursor())


@cached_until_written()
def _open_exceptions(cursor: int) -> list[Open]:
    """The feed seals nothing as it moves, so its cursor is part of the key."""
    stopped: list[Open] = []
    at_odds = among(chain(*_AT_ODDS.read().values()), "latest_id")
    screening = Screening.stored()
    for checks in _checked(Q(screening.of_standings() | at_odds, state__in=WAITING), screening):
        stopped += checks.open_among(checks.undecided)
    return stopped + list(holding_figures())


def open_on_results_left_standing() -> Iterator[Open]:
    screening = Screening.stored()
    for checks in _checked(_may_be_stopped(LEFT_STANDING, screening), screening):
        yield from checks.open_among(checks.undecided)


def holding_figures(
    subjects: Iterable[str] | None = None, sent: Sent | None = None
) -> Iterator[Open]:
    """The open exceptions that hold an approved figure back."""
    wanted, standings = None if subjects is None else set(subjects), Standing.objects.all()
    if wanted is not None and len(wanted) <= bulk.IN_LIST:
        standings = standings.filter(subject__in=wanted)
    screening = Screening.stored()
    ids = list(_may_hold_a_figure(screening, standings))
    if ids and wanted is not None:
        subject_of = Standing.objects.filter(among(ids)).values_list("id", "subject")
        ids = [number for number, subject in subject_of if subject in wanted]
    for checks in _checked(among(ids), screening, sent) if ids else ():
        yield from checks.open_among(checks.unsent)


def exceptions_of(results: Iterable[Result], seq: int | None = None) -> dict[int, list[Judged]]:
    """By the id of each version that has any: those accepted, and those that stop it now.

    As of an event, it gives those that had been accepted by then.
    """
    results = [result for result in results if _is_ours(result)]
    by_id = accepted_of(results, seq)
    if results and seq is None:
        ids = [result.id for result in results]
        either = Standing.objects.filter(among(ids, "latest_id") | among(ids, "record_id"))
        theirs, screening = Standing.objects.filter(among(_ids(either))), Screening.stored()
        undecided = theirs.filter(_may_be_stopped((*WAITING, *LEFT_STANDING), screening))
        stopped = [*_ids(undecided), *_may_hold_a_figure(screening, theirs)]
        for checks in _checked(among(stopped), screening) if stopped else ():
            for result_id in checks.results.keys() & set(ids):
                by_id[result_id] += (Judged(raised, None) for raised in checks.open(result_id))
    return {result_id: of_result for result_id, of_result in by_id.items() if of_result}


def accepted_of(results: Iterable[Result], seq: int | None = None) -> dict[int, list[Judged]]:
    """By result id, its accepted exceptions."""
    results = [result for result in results if _is_ours(result)]
    by_id: dict[int, list[Judged]] = {result.id: [] for result in results}
    acceptances = Acceptances(seq)
    if not (results and acceptances.stored.exists()):
        return by_id
    raised = raised_by(results, Screening.stored())
    acceptances.expect(chain(*raised.values()))
    keys = {result.id: set(against_record.possible_keys(result)) for result in results}
    compared = [
        acceptance
        for chunk in bulk.chunks(set().union(*keys.values()))
        for acceptance in acceptances.stored.filter(family__in=chunk)
    ]
    for result_id, judged in by_id.items():
        judged += (
            Judged(exception, acceptance)
            for exception in raised[result_id]
            if (acceptance := acceptances.of(exception))
        )
        judged += (
            Judged(acceptance.exception, acceptance)
            for acceptance in compared
            if acceptance.family in keys[result_id]
        )
    return by_id


def screen_older_results() -> None:
    """Once after an upgrade, so that lists need not replay the older results that are sound."""
    ours = Result.objects.filter(version__gt=BILLED_VERSION).order_by("id")
    first = ours.first()
    if not first or first.exception_count is not None or Screening.stored().through:
        return
    through = ours.values_list("id", flat=True).last()
    suspects = [
        result_id
        for checks in _checked(Q(), Screening.stored())
        for result_id in checks.results
        if checks.of(result_id)
    ]
    summary = f"Results of an earlier release were checked: {len(suspects):,} have exceptions"
    ledger.record(SYSTEM, SCREENED, summary, through=through, suspects=sorted(suspects))
