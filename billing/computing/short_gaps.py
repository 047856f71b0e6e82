"""Estimates by the policy `estimate_hours`: short gaps in ended periods that are not billed yet."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from math import floor

from django.db.models import Exists, OuterRef, Q

from accounts.models import BillingPeriod, Enrollment, OffsetMembership
from audit import bulk, ledger
from audit.actors import Actor, Permission
from audit.snapshots import Snapshot
from billing.models import Standing, State
from imports.quality import estimation, service
from leafkit.book import METERS
from leafkit.policies import ESTIMATE_HOURS
from leafkit.spans import HOUR, Span, joined

_ACCOUNTS_AT_ONCE = 200
_UNDECIDED = (State.PENDING, State.REJECTED, State.FAILED)


@dataclass
class Estimated:
    hours: Decimal
    filled: list[tuple[str, Span]] = field(default_factory=list)  # by meter
    unfilled: list[tuple[str, estimation.Unfilled]] = field(default_factory=list)

    def __str__(self) -> str:
        text = f"Gaps of up to {self.hours} h: {len(self.filled):,} estimated"
        return f"{text}, {len(self.unfilled):,} could not be." if self.unfilled else f"{text}."


def estimate(actor: Actor, hours: Decimal, today: date) -> Estimated:
    """Each gap is an event of its own, as if a person had asked for it."""
    actor.require(Permission.EDIT)
    done, periods = Estimated(hours), _unbilled_periods(today)
    reason = f"By the policy {ESTIMATE_HOURS.name}, which fills gaps of up to {hours} h"
    for accounts in bulk.chunks(sorted(periods), _ACCOUNTS_AT_ONCE):
        snapshot = Snapshot(ledger.head_seq())
        snapshot.expect("account", accounts)
        for account in accounts:
            ended = joined(periods[account])
            for meter, gap in _gaps(snapshot, account, ended, floor(hours * HOUR)):
                proposal = estimation.estimate(actor, meter, gap, reason=reason)
                done.filled += [(meter, gap)] if proposal.event else []
                done.unfilled += ((meter, left) for left in proposal.unfilled)
    return done


def _unbilled_periods(today: date) -> dict[str, list[Span]]:
    """Of each account that has a bill to come, and of its generator: the ended periods not billed.

    Those outside any enrollment count too, since a rule may look back on them.
    """
    same_period = Q(subject=OuterRef("account"), first_day=OuterRef("first_day"))
    standings = Standing.objects.filter(same_period).exclude(state=State.VOID)
    open_ones = standings.filter(Q(state=State.BLOCKED) | Q(record=None, state__in=_UNDECIDED))
    unbilled = BillingPeriod.objects.filter(
        Exists(open_ones) | ~Exists(standings), last_day__lt=today
    )
    enrollments = Enrollment.objects.filter(
        Q(last_day=None) | Q(last_day__gte=OuterRef("first_day")),
        account=OuterRef("account"),
        first_day__lte=OuterRef("last_day"),
    )
    accounts = set(unbilled.filter(Exists(enrollments)).values_list("account", flat=True))
    offsets = OffsetMembership.objects.values_list("account", "generator")
    accounts |= {generator for member, generator in offsets if member in accounts}
    spans = defaultdict(list)
    for chunk in bulk.chunks(accounts):
        of_chunk = unbilled.filter(account__in=chunk)
        for account, *days in of_chunk.values_list("account", "first_day", "last_day"):
            spans[account].append(Span.of_days(*days))
    return spans


def _gaps(
    source: Snapshot, account: str, ended: list[Span], longest: int
) -> Iterator[tuple[str, Span]]:
    """A gap is measured whole, and only its part within these periods is given."""
    for meter in sorted({row["meter"] for row in source.rows(METERS, "account", account)}):
        places = [place for place in service.placements(source, meter) if place.account == account]
        for span in ended:
            around = Span(span.start - longest - 1, span.end + longest + 1)
            stored = service.readings_of(source, meter, around)
            for place in places:
                for gap in service.gaps_in(source, meter, place, stored, around):
                    if gap.end - gap.start <= longest and (part := gap.overlap(span)):
                        yield meter, part
