"""Which approved rebills a letter tells of."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from accounts.models import Account
from accounts.numbers import Numbers
from audit.models import Version
from billing.computing.differences import PeriodChange, between
from billing.handoff.letters.reasons import reason_for
from billing.issued.sent import SentFigures
from billing.models import Decision, Result, Review
from billing.models.results import Key
from billing.queries.rebills import of_approvals, reaches_far_back, rebills
from billing.review import corrections
from leafkit.errors import Code, Refused
from leafkit.spans import Span, midnight, moment_of


@dataclass(frozen=True)
class Wanted:
    """An account's rebills, a correction's, or those of both."""

    account: str = ""
    since: date | None = None  # the first day of approval
    correction: int | None = None  # the number of any of its events
    customer: str = ""  # where the account has changed hands
    explanation: str = ""
    justification: str = ""
    working: bool = False
    last_letter: int | None = None  # the latest number that the writer knew of, if a page says


@dataclass(frozen=True)
class Rebilled:
    """A period, from what was billed before its first chosen approval to its last one."""

    reviews: list[Review]
    billed: Result | None  # None where it takes its days over, or had been cancelled
    change: PeriodChange
    inputs: set[Version]  # the changes behind them

    @property
    def key(self) -> Key:
        return Key.of(self.reviews[0].result)

    @property
    def corrected(self) -> Result | None:
        """None where the bill is cancelled."""
        after = self.reviews[-1].figures
        return None if after.is_void else after

    @property
    def span(self) -> Span:
        """The days of either side."""
        last_day = max(side.last_day for side in (self.billed, self.corrected) if side)
        return Span.of_days(self.key.first_day, last_day)

    @property
    def over_24_months(self) -> bool:
        return reaches_far_back(self.reviews[-1])

    def reason(self, *, figures: bool = True) -> list[str]:
        return reason_for(self.billed, self.reviews[-1].result, self.inputs, figures=figures)


def rebilled_of(wanted: Wanted) -> list[Rebilled]:
    reviews = _approvals(wanted)
    return rebilled(_of_correction(reviews, wanted.correction) if wanted.correction else reviews)


def rebilled(reviews: list[Review]) -> list[Rebilled]:
    """By account, rule and day. Left out is what was never billed, or ended as it was billed."""
    sent = SentFigures({review.result.subject for review in reviews})
    by_period: dict[Key, list[Review]] = defaultdict(list)
    for review in filter(sent.is_rebill, reviews):
        by_period[Key.of(review.result)].append(review)
    chosen = [by_period[key] for key in sorted(by_period)]
    difference = between((sent.billed_before(steps[0]), steps[-1].figures) for steps in chosen)
    each = zip(chosen, difference.versions, difference.periods, strict=True)
    return [
        Rebilled(steps, before if change.before else None, change, difference.causes[after.id])
        for steps, (before, after), change in each
        if change.is_change
    ]


def _of_correction(reviews: list[Review], number: int) -> list[Review]:
    """For each period, from its first approval that the correction caused to its last."""
    # A rebill that was waived, or still waits, holds its causes together too.
    waivers = Review.objects.filter(decision=Decision.WAIVED, event_id__gt=number)
    difference = of_approvals([*reviews, *waivers.select_related("result", "replaces")])
    causes = {
        id_: {version.event_id for version in inputs} for id_, inputs in difference.causes.items()
    }
    waiting = ({event.seq for event in each.events} for each in corrections.waiting())
    events = corrections.gathered([*causes.values(), *waiting]).get(number, frozenset())
    rules = set(Result.objects.filter(event_id=number).values_list("rule", flat=True).distinct())

    def is_caused(result: Result) -> bool:
        if seqs := causes.get(result.id):
            return not events.isdisjoint(seqs)
        # With no change of an input, a correction is known by the run that computed it.
        earlier = all(old.event_id < number for old in difference.traced_from[result])
        return result.rule in rules and earlier and result.event_id >= number

    caused = defaultdict(list)
    for review in reviews:
        if is_caused(review.result):
            caused[Key.of(review.result)].append(review.id)
    return [
        review
        for review in reviews
        if (ids := caused[Key.of(review.result)]) and ids[0] <= review.id <= ids[-1]
    ]


def _approvals(wanted: Wanted) -> list[Review]:
    if not (wanted.account or wanted.correction):
        raise Refused("Name an account or a correction.", field="account")
    accounts = Account.objects.values("ref")
    if wanted.account and not accounts.filter(ref=Numbers.known_at().ref(wanted.account)).exists():
        raise Refused(
            f"There is no account {wanted.account}.", field="account", code=Code.NOT_FOUND
        )
    reviews = rebills(account=wanted.account).filter(result__subject__in=accounts)
    if wanted.since:
        reviews = reviews.filter(event__at__gte=moment_of(midnight(wanted.since)))
    if wanted.correction:
        reviews = reviews.filter(event_id__gt=wanted.correction)
    return list(reviews)
