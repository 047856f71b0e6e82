"""Lists of results, as they stand now or as they were known at a past moment."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import TypeVar

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, TextField, Value
from django.db.models.functions import Coalesce, StrIndex
from django.db.models.lookups import GreaterThan

from accounts.customers import customers
from accounts.details import CustomerNames
from accounts.models import Account
from accounts.numbers import Numbers
from audit import bulk, ledger
from audit.bulk import among
from audit.snapshots import Snapshot
from billing.computing import staleness
from billing.models import Decision, Result, Review, State
from billing.models.results import BILLED_VERSION, Key, as_of, restate
from billing.models.reviews import approvals_in_force
from billing.models.standings import state_of
from billing.queries.period_filter import PeriodFilter, listed, of_customer
from billing.records.lines import Catalogue
from leafkit.errors import Code, Refused
from leafkit.lines import DESCRIBING_COLUMNS, BillLine
from leafkit.outcome import Status
from leafkit.sources import Line
from leafkit.spans import Span
from tariffs.rules import all_rules

RESULT_COLUMNS = (
    "subject",
    "rule",
    "first_day",
    "last_day",
    "name",
    "value",
    "unit",
    "revision",
    "version",
    "state",
    "id",
)
FULL_COLUMNS = (*RESULT_COLUMNS, *DESCRIBING_COLUMNS, "customer", "utility")
_Line = TypeVar("_Line", Line, BillLine)
_BILLED = Q(version=BILLED_VERSION)
_WITHDRAWN = _BILLED & Q(status=Status.VOID)


@dataclass(frozen=True)
class Selection:
    """The filters that commands, pages and the API share. A blank one selects everything."""

    account: str | Sequence[str] = ""  # one number, or several
    customer: str = ""  # on the period's last day
    rule: str = ""
    month: str = ""  # of the period's last day
    day: date | None = None  # a day that the period covers
    leaf: str = ""
    revision: int | None = None
    state: str = ""
    of_record: bool = False
    with_voids: bool = False
    cycle: str = ""
    # The range in which the period's last day lies.
    first_day: date | None = None
    last_day: date | None = None
    utility: str = ""
    line: str = ""


class KnownResults:
    """Results as they stand now, or stood at a moment. Staleness is known only for now."""

    def __init__(self, as_known_at: datetime | None = None) -> None:
        self.is_past = as_known_at is not None
        self.seq = ledger.seq_at(as_known_at) if as_known_at else ledger.head_seq()

    @cached_property
    def numbers(self) -> Numbers:
        return Numbers.known_at(self.seq)

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(Snapshot(self.seq))

    @cached_property
    def stale(self) -> frozenset[int]:
        return frozenset() if self.is_past else staleness.outstanding().stale

    def select(self, selection: Selection) -> QuerySet[Result]:
        """The latest version of each result, or with `of_record` the figures in effect.

        Where we have no version of a period that another system billed, its figures are the latest.
        """
        results = self._of_record() if selection.of_record else self._latest()
        if not (selection.with_voids or selection.state == State.VOID):
            results = results.exclude(status=Status.VOID)
        results = self.narrowed(results, selection)
        if selection.line and selection.of_record:
            named = _holds("only_lines", f",{json.dumps(selection.line)}]")
            results = results.filter(Q(only_lines="") | named)
        if selection.state:
            results = self._in_state(results, selection)
        return results.order_by("subject", "rule", "first_day", "version")

    def narrowed(self, results: QuerySet[Result], selection: Selection) -> QuerySet[Result]:
        """By the filters that ask nothing of where a version stands."""
        if asked := selection.account:
            # A number given since then still finds the account.
            numbers = Numbers.known_at() if self.is_past else self.numbers
            refs = list(map(numbers.ref, [asked] if isinstance(asked, str) else asked))
            results = results.filter(subject__in=listed(refs) if refs[1:] else refs)
        results = results.filter(of_customer(selection.customer))
        if selection.rule:
            results = results.filter(rule=selection.rule)
        if selection.month:
            month = Span.of_month(selection.month)
            results = results.filter(last_day__range=(month.first_day, month.last_day))
        reach = PeriodFilter(selection.cycle, selection.first_day, selection.last_day)
        results = results.filter(reach.condition(seq=self.seq if self.is_past else None))
        if selection.day:
            results = results.filter(first_day__lte=selection.day, last_day__gte=selection.day)
        if selection.leaf:
            results = results.filter(leaf=selection.leaf)
        if selection.revision is not None:
            results = results.filter(revision=selection.revision)
        if selection.utility:
            rules = [r.id for r in all_rules().values() if r.leaf.utility == selection.utility]
            results = results.filter(rule__in=rules)
        return results.filter(has_line(selection.line)) if selection.line else results

    def states(self, results: Iterable[Result]) -> dict[int, State]:
        """By id, for any versions. It takes the same few queries however many there are.

        Those that are blocked get their `current_message` as of the same moment.
        """
        states: dict[int, State] = {}
        for chunk in bulk.chunks(results):
            restate(chunk, self.seq)
            states.update(self._past_states(chunk) if self.is_past else _present_states(chunk))
        return states | dict.fromkeys(self.stale & states.keys(), State.STALE)

    def rows(self, results: Iterable[Result]) -> Iterator[list[str]]:
        """A row of RESULT_COLUMNS for each line."""
        return (row[: len(RESULT_COLUMNS)] for _, rows in self.with_rows(results) for row in rows)

    def with_rows(self, results: Iterable[Result]) -> Iterator[tuple[Result, list[list[str]]]]:
        """Each result, with a row of FULL_COLUMNS for each line."""
        for chunk in bulk.chunks(results):
            states = self.states(chunk)
            names = CustomerNames(result.subject for result in chunk)
            for result, lines in self.catalogue.describe_each(chunk):
                subject = self.numbers.current(result.subject)
                period = [result.rule, str(result.first_day), str(result.last_day)]
                revision = "" if result.revision is None else str(result.revision)
                rest = [revision, str(result.version), states[result.id].value, str(result.id)]
                whose = [names.on(result.subject, result.last_day), utility_of(result)]
                rows = [
                    [part or subject, *period, name, value, unit, *rest, *described, *whose]
                    for name, value, unit, part, *described in lines or [_in_place_of_lines(result)]
                ]
                yield result, rows

    def versions(self) -> QuerySet[Result]:
        # The sum keeps the planner off the event index, which would select nearly every row.
        return Result.objects.alias(known=F("event_id") + 0).filter(known__lte=self.seq)

    def _later(self, results: QuerySet[Result]) -> Exists:
        """Any version of ours is later than what another system billed."""
        key = {name: OuterRef(name) for name in Key._fields}
        billed_again = Q(version=OuterRef("version"), id__gt=OuterRef("id"))
        return Exists(results.filter(Q(version__gt=OuterRef("version")) | billed_again, **key))

    def _latest(self) -> QuerySet[Result]:
        if self.is_past:
            return self.versions().filter(~self._later(self.versions()), ~_WITHDRAWN)
        return Result.objects.filter(standing__isnull=False)

    def _of_record(self) -> QuerySet[Result]:
        if not self.is_past:
            of_record = Result.objects.filter(standing_of_record__isnull=False)
            return _limited(of_record, F("standing_of_record__only_lines"))
        approvals = approvals_in_force(self.seq).filter(result=OuterRef("pk"))
        billed = Q(version=BILLED_VERSION, event_id__lte=self.seq)
        recorded = Result.objects.filter(billed | Exists(approvals))
        only_lines = Coalesce(
            Subquery(approvals.values("only_lines")[:1]), Value(""), output_field=TextField()
        )
        return _limited(recorded.filter(~self._later(recorded), ~_WITHDRAWN), only_lines)

    def _in_state(self, results: QuerySet[Result], selection: Selection) -> QuerySet[Result]:
        state = selection.state
        if state == State.STALE:
            return results.filter(among(self.stale))
        if selection.of_record:
            chosen: dict[str, Q] = {State.APPROVED: ~_BILLED, State.BILLED: _BILLED}
            results = results.filter(chosen[state]) if state in chosen else results.none()
        elif self.is_past:
            results = self._in_past_state(results, state)
        elif state == State.APPROVED:
            # Most results are approved, so the index of states would be the slow way.
            results = results.filter(~_BILLED, standing__record=F("id"))
        else:
            results = results.filter(standing__state=state)
        return results.exclude(among(self.stale)) if self.stale else results

    def _in_past_state(self, latest: QuerySet[Result], state: str) -> QuerySet[Result]:
        reviews = Review.objects.filter(result=OuterRef("pk"), event_id__lte=self.seq)
        if state == State.APPROVED:
            return latest.filter(Exists(approvals_in_force(self.seq).filter(result=OuterRef("pk"))))
        latest = latest.alias(decision=Subquery(reviews.order_by("-id").values("decision")[:1]))
        if state == State.BILLED:
            return latest.filter(_BILLED | Q(decision=state))
        latest = latest.exclude(_BILLED)
        if state in Decision.values:
            return latest.filter(decision=state)
        undecided = latest.filter(~Exists(reviews) | Q(decision=Decision.REVOKED))
        voids = self.states(undecided.filter(status=Status.VOID))
        status = Status.COMPUTED if state == State.PENDING else state
        in_state = among(void for void, void_state in voids.items() if void_state == state)
        return undecided.filter(in_state | (Q(status=status) & ~Q(status=Status.VOID)))

    def _past_states(self, results: list[Result]) -> dict[int, State]:
        subjects = {result.subject for result in results}
        versions = self.versions().filter(subject__in=subjects).order_by("id")
        reviews = Review.objects.filter(result__subject__in=subjects, event_id__lte=self.seq)
        decisions = dict(reviews.order_by("id").values_list("result_id", "decision"))
        approvals = approvals_in_force(self.seq).filter(result__subject__in=subjects)
        in_force = set(approvals.values_list("result_id", flat=True))
        latest, record = {}, {}
        rows = versions.values_list("id", "status", "version", *Key._fields)
        for result_id, status, version, *key in rows:
            if version != BILLED_VERSION:
                latest[*key] = result_id
            if result_id in in_force or version == BILLED_VERSION:
                record[*key] = (result_id, status)
        states = {}
        for result in results:
            period = Key.of(result)
            record_id, record_status = record.get(period, (None, Status.VOID))
            if result.is_billed:
                stands = record_id == result.id and not result.is_void
                states[result.id] = State.BILLED if stands else State.SUPERSEDED
            elif latest.get(period) == result.id:
                has_bill = record_status != Status.VOID
                states[result.id] = state_of(result.status, decisions.get(result.id), has_bill)
            else:
                states[result.id] = State.APPROVED if record_id == result.id else State.SUPERSEDED
        return states


def _present_states(results: list[Result]) -> Iterator[tuple[int, State]]:
    stored = Result.objects.filter(id__in=[result.id for result in results])
    columns = ("id", "version", "standing__state", "standing_of_record")
    for result_id, version, state, in_effect in stored.values_list(*columns):
        if not state and in_effect:
            state = State.BILLED if version == BILLED_VERSION else State.APPROVED
        yield result_id, State(state or State.SUPERSEDED)


def _in_place_of_lines(result: Result) -> BillLine:
    """The label repeats the reason, which a typed `value` cannot hold."""
    label = ": ".join(filter(None, (result.status.capitalize(), result.reason)))
    return BillLine(result.status, result.reason, "", "", "", label)


def has_line(name: str) -> Q:
    """Each stored line is a list that starts with its name."""
    return _holds("lines_json", f"[{json.dumps(name)},")


def _holds(field: str, text: str) -> Q:
    """SQLite's `contains` would ignore case."""
    return Q(GreaterThan(StrIndex(field, Value(text)), 0))


def utility_of(result: Result) -> str:
    return all_rules()[result.rule].leaf.utility if result.rule in all_rules() else ""


def known_account(number: str) -> str:
    """The first number of the account that has, or had, this one."""
    ref = Numbers.known_at().ref(number)
    if not _is_subject(ref):
        raise _no_account(number)
    return ref


def known_accounts(texts: Iterable[str]) -> list[str]:
    """Their first numbers. Commas part several, unless an account has the whole text for one."""
    numbers, refs = Numbers.known_at(), list[str]()
    for text in texts:
        is_one = "," in text and _is_subject(numbers.ref(text))
        parts = [text] if is_one else [part.strip() for part in text.split(",") if part.strip()]
        refs += map(numbers.ref, parts or [text])
    on_file = Account.objects.filter(ref__in=listed(refs)).values_list("ref", flat=True)
    for ref in sorted(set(refs) - set(on_file)):
        if not _is_subject(ref):
            raise _no_account(ref)
    return refs


def _is_subject(ref: str) -> bool:
    """A statement has results and no account, and so has an account that was withdrawn."""
    return Account.objects.filter(ref=ref).exists() or Result.objects.filter(subject=ref).exists()


def _no_account(number: str) -> Refused:
    return Refused(f"There is no account {number}.", field="account", code=Code.NOT_FOUND)


def require_customer(name: str) -> None:
    if name and not customers().find(name):
        raise Refused(f"There is no customer {name}.", field="customer", code=Code.NOT_FOUND)


def _limited(results: QuerySet[Result], only_lines: F | Coalesce) -> QuerySet[Result]:
    """Each then gives only its lines in effect."""
    return results.annotate(only_lines=only_lines)  # type: ignore[no-redef]


def last_reviews(result_ids: Iterable[int], seq: int | None = None) -> dict[int, Review]:
    """By result id, as a person gave it: for one carried forward, the original."""
    reviews = Review.objects.filter(among(result_ids, "result_id"), as_of(seq)).order_by("id")
    related = reviews.select_related("event", "carried_from__event")
    return {review.result_id: review.original for review in related}


def find_result(account: str, rule: str, day: date, version: int | None = None) -> Result:
    """The result that covers a day: its latest version, unless another is asked for."""
    known = KnownResults()
    subject = known.numbers.ref(account)
    on_the_day = known.select(Selection(rule=rule, day=day, with_voids=True))
    results = list(on_the_day.filter(subject=subject))
    if not results and rule in all_rules() and not all_rules()[rule].schedule.of_accounts:
        # A statement's lines are listed by group, so a group's name finds it too.
        results = [row for row in on_the_day if any(line.part == account for line in row.lines)]
    if not results:
        raise Refused(f"No {rule} result of {account} covers {day}.", code=Code.NOT_FOUND)
    latest = max(results, key=lambda result: (not result.is_void, not result.is_billed, result.id))
    chosen = latest if version is None else latest.versions().filter(version=version).first()
    if not chosen:
        raise Refused(
            f"The result has versions 1 to {latest.version}, and no version {version}.",
            code=Code.NOT_FOUND,
        )
    return chosen


def headline(rule: str, lines: Sequence[_Line]) -> list[_Line]:
    """The lines that matter most, in the rule's order. The last line where it names none."""
    names = all_rules()[rule].headline if rule in all_rules() else ()
    return [line for name in names for line in lines if line.name == name] or list(lines[-1:])
