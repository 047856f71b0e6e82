"""`verify`: the chain, the stored rows against it, and a replay of every result."""

import gc
import hashlib
import json
import os
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import groupby, repeat
from operator import attrgetter, itemgetter

from django.db import DatabaseError, connection, transaction
from django.db.models import Case, Q, When

from audit import bulk
from audit import verification as ledger_checks
from audit.log import signing, tree
from audit.models import Head, Version
from audit.verification import later
from billing.computing import cursors
from billing.computing.cores import Cores
from billing.computing.engine import horizon_of
from billing.computing.versions import Code, code_for, stored_by_older_code
from billing.issued import feed
from billing.models import Cursor, Restatement, Result, Review, Standing, State, Watch, Working
from billing.models.results import BILLED_VERSION, Key, line_names, restate
from billing.models.reviews import approvals_in_force
from billing.models.standings import state_of
from billing.records import summaries
from billing.records.snapshots import BillingSnapshot
from leafkit.errors import Refused
from leafkit.notes import PublicKey
from leafkit.outcome import Status, compute
from leafkit.queries import Answer, Query
from leafkit.reader import Reader
from leafkit.sources import Line
from tariffs.rules import ABSENT, all_rules

_REPLAYED_AT_ONCE = 200
# A process takes most of a second to start. A result is as much work as some twenty versions.
ROWS_FOR_A_PROCESS = 5000
_ROWS_IN_A_RESULT = 20
_Watches = set[tuple[str, str, str]]  # rule, subject and scope


@dataclass
class Verification:
    head_seq: int = 0
    head_hash: str = ""
    # The last event that was taken on trust from a checkpoint. 0 if none was.
    since: int = 0
    replayed: int = 0
    faults: list[str] = field(default_factory=list)
    # Results that an older version of a rule gave, and today's gives otherwise. They are no fault.
    corrections: list[str] = field(default_factory=list)
    # By rule that is not installed, how many results had only their seals and inputs checked.
    not_replayed: dict[str, int] = field(default_factory=dict)
    # What the site says of itself, if its log went on from a backup. It is no fault.
    fork: str = ""
    process: int = field(default_factory=os.getpid, compare=False, repr=False)  # that did the work

    @property
    def not_checked(self) -> str:
        if not self.since:
            return ""
        return (
            f"What was stored up to event {self.since} was not checked again, nor were the pages' "
            "summaries. Only a whole `verify` finds a change to those rows, blocks and results, "
            "or an input row that was added with no event."
        )

    def note(self, name: str, findings: Iterable[str]) -> "Verification":
        try:
            for finding in findings:
                self.faults.append(finding)
        except DatabaseError:
            raise
        except Exception as error:
            # A row can be damaged past reading. The other checks still name it.
            self.faults.append(f"{name} could not be read to the end: {error!r}")
        return self

    def add(self, part: "Verification") -> None:
        self.replayed += part.replayed
        self.faults += part.faults
        self.corrections += part.corrections
        self.not_replayed = dict(Counter(self.not_replayed) + Counter(part.not_replayed))


@contextmanager
def steady_view() -> Iterator[None]:
    """Reads see one moment, and writers are not held up."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        # Django would begin an immediate transaction, which takes the write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


def verify(
    anchor: str = "",
    progress: Callable[[str], None] = lambda text: None,
    *,
    checkpoint: str | None = None,
    since: str | None = None,
    keys: Sequence[PublicKey] = (),
    cores: Cores | None = None,
) -> Verification:
    """`checkpoint` and `since` are earlier ones, signed by one of `keys` or else of the site's own.

    The log must extend both. What came before `since` is taken on trust.
    """
    cores = cores or Cores(1)
    # These may grow the tree, so they come before the view that checks it.
    verdict = Verification(faults=list(signing.check_signed_head()))
    if checkpoint is not None:
        verdict.faults += signing.check_checkpoint(checkpoint, list(keys))
    has_start = since is None or _find_start(verdict, since, keys)
    if has_start:
        versions, results = (
            later(model.objects.all(), verdict.since).count() for model in (Version, Result)
        )
        cores.start((versions + results * _ROWS_IN_A_RESULT) // ROWS_FOR_A_PROCESS)
    with steady_view():
        head = Head.objects.first() or Head()
        verdict.head_seq, verdict.head_hash = head.seq, head.hash
        if has_start:
            _check(verdict, head, anchor, cores, progress)
    with suppress(Refused):  # A key that cannot be read is among the faults.
        verdict.fork = signing.fork_notice()
    return verdict


def _find_start(verdict: Verification, note: str, keys: Sequence[PublicKey]) -> bool:
    try:
        if not (faults := list(signing.check_checkpoint(note, list(keys)))):
            if (seq := signing.last_event_of(note)) is not None:
                verdict.since = seq
                return True
            faults = ["the record no longer has the event with which the checkpoint ends"]
    except Refused as refusal:
        faults = [str(refusal)]
    verdict.faults += [*faults, "nothing was verified, since there is no checkpoint to start from"]
    return False


def _check(
    verdict: Verification, head: Head, anchor: str, cores: Cores, progress: Callable[[str], None]
) -> None:
    after = verdict.since
    ours = later(Result.objects.exclude(version=BILLED_VERSION), after)
    ids = sorted(ours.values_list("id", flat=True))
    tasks = [
        partial(_checked, "sealed rows", ledger_checks.check_sealed_rows, after),
        partial(_checked, "blocks and files", ledger_checks.check_blocks, after),
        *(partial(_replayed, chunk) for chunk in bulk.chunks(ids, _REPLAYED_AT_ONCE)),
    ]
    parts = cores.share(tasks)
    checks = {
        "the chain": ledger_checks.check_chain(head, after),
        "the anchor": ledger_checks.check_anchor(anchor) if anchor else iter(()),
        "inputs": ledger_checks.check_inputs(head, after),
        "users and tokens": ledger_checks.check_logins(),
        "standings": _check_standings(after),
        "versions of rules": _check_code(verdict),
        "restatements": _replay_restatements(after),
        "cursors": cursors.check(head, after),
        "the feed": feed.check_seals(after),
        # They are of the whole site, and nothing that is approved or issued rests on one.
        "summaries": iter(()) if after else summaries.check(),
        "the signed log": tree.check_tree(after, cores.share),
    }
    for name, findings in checks.items():
        progress(f"Checking {name}")
        verdict.note(name, findings)
    progress("Checking seals, blocks and results")
    for task, part in zip(tasks, parts, strict=True):
        # Another process has no steady view, so a write may have looked like a fault to it.
        verdict.add(task() if part.faults and part.process != verdict.process else part)
        if part.replayed:
            progress(f"Replayed {verdict.replayed:,} results")


def _checked(name: str, check: Callable[[int], Iterator[str]], after: int) -> Verification:
    return Verification().note(name, check(after))


def _replayed(ids: list[int]) -> Verification:
    part = Verification()
    part.note("results", _replay(ids, part))
    if len(ids) == _REPLAYED_AT_ONCE:
        # More may follow. A result and its working refer to each other, and commands seldom
        # collect cycles.
        gc.collect()
    return part


def _check_standings(after: int) -> Iterator[str]:
    if not after:
        yield from _standing_faults(Q(), Q())
        return
    keys = {
        *later(Result.objects.all(), after).values_list("subject", "first_day"),
        *later(Review.objects.all(), after).values_list("result__subject", "result__first_day"),
    }
    for day, of_day in groupby(sorted(keys, key=itemgetter(1)), itemgetter(1)):
        for subjects in bulk.chunks(subject for subject, _ in of_day):
            periods = Q(subject__in=subjects, first_day=day)
            yield from _standing_faults(periods, Q(result__in=Result.objects.filter(periods)))


def _standing_faults(periods: Q, reviews: Q) -> Iterator[str]:
    decisions = dict(
        Review.objects.filter(reviews).order_by("id").values_list("result_id", "decision")
    )
    in_force = dict(approvals_in_force().filter(reviews).values_list("result_id", "only_lines"))
    columns = (*Key._fields, "last_day", "latest_id", "record_id", "state", "only_lines")
    standings = Standing.objects.filter(periods).values_list(*columns)
    stored = {row[:3]: row[3:] for row in standings.iterator(2000)}
    results = Result.objects.filter(periods).order_by(
        "subject", "rule", "first_day", "version", "id"
    )
    billed_lines = Case(When(version=BILLED_VERSION, then="lines_json"))
    rows = results.values_list(*Key._fields, "last_day", "id", "status", billed_lines)
    for key, group in groupby(rows.iterator(2000), key=lambda row: row[:3]):
        versions = [row[3:] for row in group]
        last_day, latest_id, status, only_billed = versions[-1]
        if only_billed and status == Status.VOID:
            continue
        record_id, record_status, only_lines = _version_in_effect(versions, in_force)
        decision = State.BILLED if only_billed else decisions.get(latest_id)
        state = state_of(status, decision, record_status != Status.VOID)
        if stored.pop(key, None) != (last_day, latest_id, record_id, state, only_lines):
            yield f"the standing of {' '.join(map(str, key))} does not match its results"
    for key in stored:
        yield f"the standing of {' '.join(map(str, key))} has no result"


def _version_in_effect(
    versions: list[tuple[date, int, str, str | None]], approved: dict[int, str]
) -> tuple[int | None, str, str]:
    """Its id, status and `only_lines`: the last approved, or else another system's last bill."""
    for _, result_id, status, _ in reversed(versions):
        if result_id in approved:
            return result_id, status, approved[result_id]
    for _, result_id, status, billed_lines in reversed(versions):
        if billed_lines and status == Status.VOID:
            break
        if billed_lines:
            return result_id, status, line_names(map(Line._make, json.loads(billed_lines)))
    return None, Status.VOID, ""


def _check_code(verdict: Verification) -> Iterator[str]:
    """A result of older code is a fault until a later version is both the latest and in effect."""
    if verdict.since and _came_from_installed_code(verdict.since):
        return
    for chunk in bulk.chunks(stored_by_older_code()):
        results = later(Result.objects.filter(id__in=dict(chunk)), verdict.since)
        standing = results.filter(Q(standing__isnull=False) | Q(standing_of_record__isnull=False))
        in_use = set(standing.values_list("id", flat=True))
        by_id = results.in_bulk()
        for result_id, how in (pair for pair in chunk if pair[0] in by_id):
            finding = f"result {result_id} ({by_id[result_id]}) {how}"
            if result_id in in_use:
                yield finding
            else:
                verdict.corrections.append(f"{finding}, and has been replaced")


def _came_from_installed_code(after: int) -> bool:
    """Whether all later results did, and no newer code has run. Then none needs comparing."""
    rules = all_rules()
    results = later(Result.objects.exclude(version=BILLED_VERSION), after)
    codes = set(results.values_list("rule", "revision", "formula", "rule_version"))
    editions = dict(Cursor.objects.values_list("rule", "rule_version"))
    return all(
        rule in rules
        and editions.get(rule) == rules[rule].edition
        and Code.of(formula, version) == code_for(rules[rule], revision)
        for rule, revision, formula, version in codes
    )


def _replay(ids: list[int], verdict: Verification) -> Iterator[str]:
    results = Result.objects.filter(id__in=ids).select_related("working", "standing").order_by("id")
    restate(results)
    watched = _watches_of(results)
    for result, read in _with_readers(results, attrgetter("pin")):
        if fault := _trace_fault(result) or _result_fault(result, read, watched, verdict):
            yield f"result {result.id} ({result}) {fault}"


def _replay_restatements(after: int) -> Iterator[str]:
    """The last of each result that is still blocked. Earlier ones have only their seals checked."""
    restated = later(Restatement.objects.all(), after).values("result")
    blocked = Result.objects.filter(status=Status.BLOCKED, standing__isnull=False, id__in=restated)
    if after:
        blocked = blocked.select_related("working", "standing")
    pin_of = attrgetter("restatement.pin")
    for chunk in bulk.chunks(blocked.order_by("id").iterator(400), 400):
        restate(chunk)
        watched = _watches_of(chunk)
        for result, read in _with_readers(sorted(chunk, key=pin_of), pin_of):
            fault = ""
            if result.event_id <= after:
                # A restatement moves the horizon of a result that no other check comes to.
                fault = _trace_fault(result) or _horizon_fault(result, result.reads)
            if fault := fault or _restated_fault(result, read, watched):
                yield f"result {result.id} ({result}) {fault}"


def _with_readers(
    results: Iterable[Result], pin_of: Callable[[Result], int]
) -> Iterator[tuple[Result, Reader]]:
    """Neighbours that read as of one event share a reader."""
    for pin, group in groupby(results, pin_of):
        neighbours, snapshot = list(group), BillingSnapshot(pin)
        snapshot.expect("account", {result.subject for result in neighbours})
        yield from zip(neighbours, repeat(Reader(snapshot)))


def _restated_fault(result: Result, read: Reader, watched: _Watches) -> str:
    rule = all_rules().get(result.rule)
    if not rule or rule.id in ABSENT or (result.formula and result.formula not in rule.formulas):
        return ""
    outcome = compute(rule.up_to(result.formula), read, result.period)
    if outcome.rule_version != result.rule_version:
        return ""
    if (outcome.status, outcome.reason) != (result.status, result.reason):
        return "was said to be still blocked, and a replay differs"
    return _watch_fault(result, outcome.reads.values(), watched)


def _watches_of(results: Collection[Result]) -> _Watches:
    watches = Watch.objects.filter(
        rule__in={result.rule for result in results},
        subject__in={result.subject for result in results},
    )
    return set(watches.values_list("rule", "subject", "scope"))


def _trace_fault(result: Result) -> str:
    try:
        is_intact = hashlib.sha256(result.working.data).hexdigest() == result.working_sha256
    except Working.DoesNotExist:
        return "has a trace that was removed"
    return "" if is_intact else "has a trace that was changed"


def _result_fault(result: Result, read: Reader, watched: _Watches, verdict: Verification) -> str:
    """Of one whose trace is intact."""
    reads = result.reads
    return (
        _horizon_fault(result, reads)
        or _replay_fault(result, reads, read, verdict)
        or _watch_fault(result, map(read.answer, reads), watched)
    )


def _horizon_fault(result: Result, reads: Mapping[Query, str]) -> str:
    if not (standing := getattr(result, "standing", None)):
        return ""
    if restated := result.restatement:
        expected = (restated.horizon_start, restated.horizon_end)
    else:
        expected = horizon_of(result.period.span, reads)
    is_same = (standing.horizon_start, standing.horizon_end) == expected
    return "" if is_same else "has a standing whose horizon was changed"


def _watch_fault(result: Result, answers: Iterable[Answer], watched: _Watches) -> str:
    scopes = {scope for answer in answers for scope in answer.scopes}
    lost = sorted(scope for scope in scopes if (result.rule, result.subject, scope) not in watched)
    return f"would not notice a change to {lost[0]}: its watch was removed" if lost else ""


def _replay_fault(
    result: Result, reads: Mapping[Query, str], read: Reader, verdict: Verification
) -> str:
    if result.status in (Status.VOID, Status.FAILED):
        return ""
    rule = all_rules().get(result.rule)
    try:
        if any(read.answer(query).digest != digest for query, digest in reads.items()):
            return "read inputs that are no longer as they were"
        if not rule or rule.id in ABSENT:
            verdict.not_replayed[result.rule] = verdict.not_replayed.get(result.rule, 0) + 1
            return ""
        if result.formula is not None and result.formula not in rule.formulas:
            return (
                f"cannot be replayed: its formula from revision {result.formula} is not installed"
            )
        # By the formula that gave it, even if a later one has since come for its revision.
        rule = rule.up_to(result.formula)
        outcome = compute(rule, read, result.period)
    except DatabaseError:
        raise
    except Exception as error:
        return f"cannot be replayed: {error!r}"
    verdict.replayed += 1
    replayed = (outcome.status, outcome.reason, list(outcome.lines))
    if replayed == (result.status, result.reason, result.lines):
        return ""
    if result.rule_version < outcome.rule_version:
        verdict.corrections.append(
            f"result {result.id} ({result}) came from version {result.rule_version} of its rule; "
            f"version {outcome.rule_version} gives other figures"
        )
        return ""
    return "differs from a replay of its recorded inputs"
