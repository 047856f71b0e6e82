"""Opens formats 1 and 2: their results have no stored exceptions, so a replay finds them."""

import logging
from collections.abc import Collection, Sequence
from typing import NamedTuple

from django.db.models import Q, QuerySet

from audit import bulk, ledger
from audit.bulk import among
from audit.memo import Memo
from audit.models import Event
from billing.computing.package_errors import MACHINE_ERRORS
from billing.models import Result
from billing.models.results import MAY_HAVE_RAISED
from billing.records.snapshots import readers_by_event
from leafkit.exceptions import BillException, ExceptionKind, key_for
from leafkit.outcome import Status, compute
from leafkit.reader import Reader
from tariffs.rules import installed_rules

log = logging.getLogger(__name__)
SCREENED = "results.screened"
_SUBJECTS_AT_ONCE = 200
_replayed = Memo[dict[tuple[int, int], Sequence[BillException]]]()


class Screening(NamedTuple):
    """What the upgrade found. It only saves work: without it, every older result is replayed."""

    through: int = 0  # the id of the last result that it looked at
    suspects: frozenset[int] = frozenset()

    @classmethod
    def stored(cls) -> "Screening":
        event = Event.objects.filter(action=SCREENED).order_by("seq").last()
        return cls(event.detail["through"], frozenset(event.detail["suspects"])) if event else cls()

    def must_replay(self, result: Result) -> bool:
        unscreened = result.id > self.through or result.id in self.suspects
        return result.predates_exceptions and unscreened

    def of_standings(self) -> Q:
        """The standings whose latest version may have been computed with an exception."""
        unscreened = Q(exception_count__gt=0) | Q(id__gt=self.through)
        ids = Result.objects.filter(MAY_HAVE_RAISED, unscreened).values("id")
        suspects = self.suspect_periods().filter(exception_count=None).values("id")
        return Q(latest__in=ids) | Q(latest__in=suspects)

    def suspect_periods(self) -> QuerySet[Result]:
        """An approval of one of these may be carried forward to a version of today's format."""
        results = Result.objects.filter(among(self.suspects))
        return results if self.suspects else results.none()


def replay(result: Result, read: Reader) -> Sequence[BillException] | None:
    """None if today's code gives no figures for it."""
    if not (rule := installed_rules().get(result.rule)):
        return None
    try:
        outcome = compute(rule.up_to(result.formula), read, result.period)
    except MACHINE_ERRORS:
        raise
    except Exception:
        log.exception("%s could not be replayed", result)
        message = "It could not be checked for exceptions, since its rule raised an error."
        kind = ExceptionKind.OTHER
        return [BillException(kind.value, key_for(kind, [result.id]), message)]
    return outcome.exceptions if outcome.status == Status.COMPUTED else None


def raised_by(
    results: Collection[Result], screening: Screening, *, as_of_now: Collection[int] = ()
) -> dict[int, Sequence[BillException]]:
    """By result id, the exceptions that its rule raises.

    Not all that mends an exception puts an older result out of date, so those in `as_of_now` are
    replayed on today's inputs.
    """
    raised: dict[int, Sequence[BillException]] = {
        result.id: result.exceptions for result in results
    }
    if not (older := [result for result in results if screening.must_replay(result)]):
        return raised
    known, head = _replayed.get((), dict), ledger.head_seq()
    for chunk in bulk.chunks(sorted(older, key=lambda result: result.subject), _SUBJECTS_AT_ONCE):
        reader_at = readers_by_event({result.subject for result in chunk})
        for result in chunk:
            seq = head if result.id in as_of_now else result.pin
            if (result.id, seq) not in known:
                known[result.id, seq] = replay(result, reader_at(seq)) or ()
            raised[result.id] = known[result.id, seq]
    return raised
