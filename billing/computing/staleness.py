"""Which stored results the next run will replace."""

from collections.abc import Collection, Iterable
from datetime import date
from functools import partial
from typing import NamedTuple

from audit import bulk, ledger
from audit.memo import Memo
from billing.computing import engine, planning
from billing.computing.package_errors import contained
from billing.models import Cursor, Result, Standing
from billing.models.results import BILLED_VERSION
from billing.records.snapshots import BillingSnapshot
from leafkit.outcome import Status
from leafkit.reader import Reader
from leafkit.rule import Rule
from tariffs.rules import all_rules

_SUBJECTS_AT_ONCE = 200


class Outstanding(NamedTuple):
    stale: frozenset[int]  # ids of latest versions
    new: list[tuple[str, str, date]]  # rule, subject and last day of periods with no result yet


_outstanding = Memo[Outstanding]()


def outstanding() -> Outstanding:
    """What a run would compute now. The answer is kept until the ledger or the day moves on."""
    moment = (
        planning.today(),
        *(rule.edition for rule in all_rules().values()),
        *Cursor.objects.order_by("rule").values_list(),
    )
    return _outstanding.get(moment, lambda: _find(all_rules().values()))


def stale_among(results: Collection[Result]) -> frozenset[int]:
    """The out-of-date results of the same subjects and rules as these, found afresh."""
    subjects, rules = {result.subject for result in results}, {result.rule for result in results}
    return _find([rule for rule in all_rules().values() if rule.id in rules], subjects).stale


def _find(rules: Iterable[Rule], subjects: Collection[str] | None = None) -> Outstanding:
    seq = ledger.head_seq()
    planner = planning.Planner(BillingSnapshot(seq), planning.today())
    stale, new = set(), []
    # Where a package's error leaves it unknown, every result of its rule counts as out of date.
    unknown: set[str] = set()
    for rule in rules:
        with contained(rule, partial(unknown.add, rule.id)):
            work = planner.work(rule)
            wanted = (pair for pair in work.items() if subjects is None or pair[0] in subjects)
            for chunk in map(dict, bulk.chunks(wanted, _SUBJECTS_AT_ONCE)):
                read = Reader(BillingSnapshot(seq, chunk))
                for period, latest, _ in engine.examine(rule, chunk, read, planner.day).due:
                    # Another system's figures never go out of date: our first version is new.
                    ours = latest if latest and not latest.is_billed else None
                    if ours and ours.status != Status.FAILED:
                        stale.add(ours.id)
                    if not ours or ours.status == Status.VOID:
                        new.append((rule.id, period.subject, period.span.last_day))
    unchecked = Standing.objects.filter(rule__in=unknown, latest__version__gt=BILLED_VERSION)
    return Outstanding(frozenset(stale.union(unchecked.values_list("latest_id", flat=True))), new)
