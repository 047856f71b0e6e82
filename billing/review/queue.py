"""The review queue: results that wait, with those that most need a look first."""

import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from enum import StrEnum
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.numbers import Numbers
from audit import bulk
from audit.memo import cached_until_written
from billing.computing.planning import today
from billing.exceptions.status import WAITING, open_exceptions
from billing.models import Decision, Result, Review, Standing
from billing.models.results import RESULT_KEY, Key
from billing.models.reviews import UNUSUAL, approvals_in_force
from billing.queries.results import headline
from billing.records.summaries import Summary, subjects_changed
from billing.review import holds, limits, policies, unbilled_days
from billing.review.revoking import standing_revocations
from leafkit import exact
from leafkit.outcome import Status
from leafkit.sources import Line
from leafkit.spans import ONE_DAY, Span
from leafkit.words import counted

# Floats will do here: they order a queue, and decide no figure.
LARGE_CHANGE = 0.25
# These grow with the length of a period, so it is their daily means that are compared.
_BY_THE_DAY = (exact.KWH.name, exact.DOLLARS.name)
_YEAR = timedelta(days=365)


class QueueKind(StrEnum):
    """In order of urgency."""

    EXCEPTION = "exception"
    HELD = "on hold"
    LIMIT = "beyond limit"
    REJECTED = "rejected before"
    REVOKED = "revoked"
    UNBILLED = "days left unbilled"
    DEADLINE = "back-bill"
    VOID = "void"
    ESTIMATE = "estimate"
    CHANGE = "large change"
    REBILL = "rebill"
    WARNING = "warning"


class Concern(NamedTuple):
    kind: QueueKind
    text: str


class Waiting(NamedTuple):
    id: int
    subject: str
    rule: str
    first_day: date
    last_day: date
    concerns: list[Concern]
    urgency: int


class _Figures(NamedTuple):
    first_day: date
    last_day: date
    lines_json: str


# A concern outweighs all of the lesser kinds together.
_WEIGHTS = {kind: 2**place for place, kind in enumerate(reversed(QueueKind))}


def _concerns(subjects: list[str]) -> dict[str, list[tuple[int, list[Concern]]]]:
    """By subject, the concerns of each result that waits and has any."""
    waiting = Standing.objects.filter(subject__in=subjects, state__in=WAITING)
    by_subject = defaultdict(list)
    for subject, result_id, concerns in sorted(_judge(waiting)):
        by_subject[subject].append((result_id, concerns))
    return by_subject


_CONCERNS = Summary("concerns", subjects_changed, _concerns)


def summaries() -> list[Summary]:
    return [_CONCERNS]


def _with_concerns(
    standings: QuerySet[Standing], judged: dict[int, list[Concern]]
) -> dict[int, Waiting]:
    return {
        row[0]: Waiting._make((*row, concerns := judged.get(row[0], []), _urgency(concerns)))
        for row in standings.values_list("latest", *Key._fields, "last_day")
    }


@cached_until_written(Result, Review)
def _all_waiting() -> dict[int, Waiting]:
    judged = {
        result_id: [Concern(QueueKind(kind), text) for kind, text in concerns]
        for of_subject in _CONCERNS.read().values()
        for result_id, concerns in of_subject
    }
    return _with_concerns(Standing.objects.filter(state__in=WAITING), judged)


def in_order(results: QuerySet[Result]) -> list[Waiting]:
    """These latest versions, the most urgent first."""
    ids, known = set(results.order_by().values_list("id", flat=True)), _all_waiting()
    items = [known[result_id] for result_id in ids & known.keys()]
    for chunk in bulk.chunks(ids - known.keys()):
        decided = Standing.objects.filter(latest__in=chunk)
        items += _with_concerns(decided, dict(each[1:] for each in _judge(decided))).values()
    return sorted(
        _with_controls(items),
        key=lambda waiting: (-waiting.urgency, waiting.subject, waiting.rule, waiting.first_day),
    )


def _urgency(concerns: list[Concern]) -> int:
    return sum({_WEIGHTS[concern.kind] for concern in concerns}) if concerns else 0


def _with_controls(items: list[Waiting]) -> Iterator[Waiting]:
    """With exceptions, holds and limits, which come and go while a result stays as it is."""
    held, stopped = holds.held(), defaultdict(list)
    for result, exception in open_exceptions():
        stopped[result.id].append(Concern(QueueKind.EXCEPTION, exception.message))
    beyond = limits.passed({waiting.subject for waiting in items}, policies.on_file())
    deadlines, revoked, unbilled = limits.deadlines(), standing_revocations(), _unbilled()
    for waiting in items:
        concerns = list(stopped.get(waiting.id, ()))
        if waiting.subject in held:
            concerns.append(Concern(QueueKind.HELD, holds.describe(held[waiting.subject])))
        if waiting.id in beyond:
            concerns.append(Concern(QueueKind.LIMIT, beyond[waiting.id].text))
        if review := revoked.get(waiting.id):
            text = f"{review.reviewer} revoked it: {review.comment}"
            concerns.append(Concern(QueueKind.REVOKED, text))
        for gap, text in unbilled.get((waiting.subject, waiting.rule), ()):
            if gap.overlap(Span.of_days(waiting.first_day - ONE_DAY, waiting.last_day + ONE_DAY)):
                concerns.append(Concern(QueueKind.UNBILLED, text))
        if deadline := deadlines.get(waiting.id):
            concerns.append(Concern(QueueKind.DEADLINE, deadline.text))
        if concerns:
            urgency = waiting.urgency + _urgency(concerns)
            # An older result has its exceptions among its warnings.
            texts = {concern.text for concern in concerns}
            concerns += (concern for concern in waiting.concerns if concern.text not in texts)
            waiting = waiting._replace(concerns=concerns, urgency=urgency)
        yield waiting


def _unbilled() -> dict[tuple[str, str], list[tuple[Span, str]]]:
    """By account and rule."""
    texts = defaultdict(list)
    if gaps := unbilled_days.on_file(today()):
        numbers = Numbers.known_at()
        for gap in gaps:
            text = unbilled_days.describe(gap, numbers.current(gap.account))
            texts[gap.account, gap.rule].append((gap.span, text))
    return texts


def _judge(standings: QuerySet[Standing]) -> Iterator[tuple[str, int, list[Concern]]]:
    """The subject, id and concerns of each latest version that has any."""
    of_latest = (f"latest__{name}" for name in ("lines_json", "remarks_json", "status"))
    rows = standings.values_list("latest", *Key._fields, "last_day", *of_latest, "record__status")
    if not (subjects := {row[1] for row in rows}):
        return
    earlier = _earlier(subjects, {(row[3], row[4]) for row in rows})
    rejections = _rejections(subjects)
    for result_id, subject, rule, first_day, last_day, lines, remarks, status, billed in rows:
        concerns = list(_remarked(json.loads(remarks or "{}")))
        concerns += (
            Concern(QueueKind.REJECTED, text)
            for rejected_id, text in rejections[subject, rule, first_day]
            if rejected_id != result_id
        )
        if status == Status.VOID:
            concerns.append(Concern(QueueKind.VOID, "Approving it reverses the billed figures."))
        else:
            concerns += _changes(rule, _Figures(first_day, last_day, lines), earlier[subject, rule])
            if billed == Status.COMPUTED:
                concerns.append(Concern(QueueKind.REBILL, "It replaces what is in effect."))
        if concerns:
            yield subject, result_id, sorted(concerns, key=lambda concern: -_WEIGHTS[concern.kind])


def _rejections(subjects: set[str]) -> dict[tuple[str, str, date], list[tuple[int, str]]]:
    """By period, each version rejected or revoked since the one in effect, and why."""
    by_period = defaultdict(list)
    revoked = Q(decision=Decision.REVOKED, replaces__isnull=False)
    reviews = Review.objects.filter(result__subject__in=subjects)
    rejections = reviews.filter(UNUSUAL, Q(decision=Decision.REJECTED) | revoked)
    approved_since = approvals_in_force().filter(
        id__gt=OuterRef("id"), **{name: OuterRef(name) for name in RESULT_KEY}
    )
    unanswered = rejections.filter(~Exists(approved_since))
    for review in unanswered.select_related("result").order_by("id"):
        result = review.result
        text = f"{review.reviewer} {review.decision} version {result.version}: {review.comment}"
        by_period[result.subject, result.rule, result.first_day].append((result.id, text))
    return by_period


def _remarked(remarks: dict[str, Any]) -> Iterator[Concern]:
    raised = {exception["message"] for exception in remarks.get("exceptions", ())}
    for text in remarks.get("warnings", ()):
        if text not in raised:
            yield Concern(QueueKind.WARNING, text)
    if estimates := remarks.get("estimates"):
        yield Concern(QueueKind.ESTIMATE, describe_estimates(estimates))


def describe_estimates(estimates: dict[str, Any]) -> str:
    """Puts `Result.estimates` into words."""
    texts = [
        f"Meter {meter} has {counted(count, 'estimated or edited reading')}."
        for meter, count in estimates.get("meters", {}).items()
    ]
    if float(estimates["kwh"]):
        texts.append(f"{exact.grouped(estimates['kwh'])} kWh of this energy rests on them.")
    if estimates["peaks"]:
        texts.append(f"An estimate sets {', '.join(estimates['peaks'])}.")
    return " ".join(texts)


def _year_before(first_day: date, last_day: date) -> date:
    return first_day + (last_day - first_day) // 2 - _YEAR


def _earlier(
    subjects: set[str], periods: set[tuple[date, date]]
) -> dict[tuple[str, str], list[_Figures]]:
    """By subject and rule, the results that these periods may be compared with."""
    standings = Standing.objects.filter(subject__in=subjects, latest__status=Status.COMPUTED)
    days_before = [first_day - ONE_DAY for first_day, _ in periods]
    years_before = [_year_before(*period) for period in periods]
    figures_of = defaultdict(list)
    for days in (days_before, years_before):
        holding = standings.filter(first_day__lte=max(days), last_day__gte=min(days))
        rows = holding.values_list(*Key._fields, "last_day", "latest__lines_json")
        for subject, rule, *figures in rows:
            figures_of[subject, rule].append(_Figures(*figures))
    return figures_of


def _changes(rule: str, figures: _Figures, earlier: list[_Figures]) -> Iterator[Concern]:
    days = {
        "last period": figures.first_day - ONE_DAY,
        "last year": _year_before(figures.first_day, figures.last_day),
    }
    now = _rates(rule, figures)
    for when, day in days.items():
        other = next((other for other in earlier if other.first_day <= day <= other.last_day), None)
        if not other:
            continue
        then = _rates(rule, other)
        for key, rate in now.items():
            if key in then and abs(rate - then[key]) > LARGE_CHANGE * abs(then[key]):
                yield Concern(QueueKind.CHANGE, _describe(*key, then[key], rate, when))
                break


def _rates(rule: str, figures: _Figures) -> dict[tuple[str, str, str], float]:
    days = (figures.last_day - figures.first_day).days + 1
    return {
        (line.part, line.name, line.unit): float(line.value)
        / (days if line.unit in _BY_THE_DAY else 1)
        for line in headline(rule, [Line(*line) for line in json.loads(figures.lines_json)])
    }


def _describe(part: str, name: str, unit: str, then: float, now: float, when: str) -> str:
    what = f"{name} of {part}" if part else name
    if not then:
        return f"{what} was 0 {when}."
    daily = " a day" if unit in _BY_THE_DAY else ""
    way = "up" if now > then else "down"
    return f"{what}{daily} is {way} {abs(now / then - 1):,.0%} on {when}."
