"""What an auditor would ask about: unusual decisions, and readings that replaced others."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from django.db.models import Q

from accounts.numbers import Numbers
from audit import bulk, trail
from billing.computing import provenance
from billing.computing.differences import Difference, between
from billing.evidence.workbook.interval_sheets import IntervalRows
from billing.exceptions.status import exceptions_of
from billing.models import Decision, Result, Review
from billing.models.results import Key, line_names
from billing.models.reviews import NOT_CARRIED
from billing.review import by_policy
from leafkit.book import PRICES, READINGS
from leafkit.exact import from_millionths
from leafkit.spans import clock

EXCEPTION_COLUMNS = (
    *("kind", "subject", "rule", "first_day", "last_day", "version", "id", "decision", "reviewer"),
    *("door", "time", "event", "comment", "limit", "of_record_id", "line", "before", "after"),
    *("change", "exception"),
)
REPLACED_COLUMNS = (
    *("id", "table", "name", "start", "value", "replaced_value", "replaced_by", "time", "event"),
    "reason",
)
_NOT_APPROVED = {
    Decision.WAIVED: "waiver",
    Decision.REJECTED: "rejection",
    Decision.REVOKED: "revocation",
}
_SHELL = "command"


def exceptions(periods: Collection[Key], seq: int, numbers: Numbers) -> Iterator[list[str]]:
    """Of any version of these periods, up to that event. A review may be of several kinds."""
    unusual = (
        Q(decision__in=_NOT_APPROVED)
        | Q(event__door=_SHELL)
        | Q(reviewer=by_policy.REVIEWER)
        | Q(own_work=True)
        | ~Q(limit_passed="")
    )
    reviews = Review.objects.filter(unusual, NOT_CARRIED, event_id__lte=seq)
    # That another system's figures stand, or no longer do, is nobody's decision.
    reviews = reviews.exclude(decision=Decision.BILLED).exclude(revokes__decision=Decision.BILLED)
    related = reviews.select_related("event", "result", "replaces", "restores")
    for review in related.order_by("id").iterator(2000):
        result, event = review.result, review.event
        if Key.of(result) not in periods:
            continue
        about = [
            *(numbers.current(result.subject), result.rule, result.first_day, result.last_day),
            *(result.version, result.id, review.decision, review.reviewer, event.door),
            *(trail.time_text(event), event.seq, review.comment, review.limit_passed),
            *(review.replaces_id or "", *_change(review), ""),
        ]
        yield from ([kind, *map(str, about)] for kind in _kinds(review))


def accepted(results: Iterable[Result], seq: int, numbers: Numbers) -> Iterator[list[str]]:
    """Under EXCEPTION_COLUMNS, a row for each accepted exception of these results."""
    for chunk in bulk.chunks(results):
        judged = exceptions_of(chunk, seq)
        for result in chunk:
            for exception, acceptance in judged.get(result.id, ()):
                assert acceptance
                cells = {
                    "kind": f"accepted exception{' on own work' * acceptance.own_work}",
                    "subject": numbers.current(result.subject),
                    **{name: getattr(result, name) for name in EXCEPTION_COLUMNS[2:7]},
                    "decision": "accepted",
                    "reviewer": acceptance.reviewer,
                    "door": acceptance.event.door,
                    "time": trail.time_text(acceptance.event),
                    "event": acceptance.event_id,
                    "comment": acceptance.comment,
                    "exception": f"{exception.title}: {exception.message}",
                }
                yield [str(cells.get(name, "")) for name in EXCEPTION_COLUMNS]


def _kinds(review: Review) -> list[str]:
    if review.decision != Decision.APPROVED:
        kinds = [_NOT_APPROVED[Decision(review.decision)]]
        return kinds + ["decision on own work"] * review.own_work
    kinds = ["approval by policy"] * (review.reviewer == by_policy.REVIEWER)
    kinds += ["approval from a shell"] * (review.event.door == _SHELL)
    kinds += ["approval of own work"] * review.own_work
    return kinds + ["passed limit"] * bool(review.limit_passed)


def _change(review: Review) -> list[str]:
    """Of the customer's line, against the record: for a waiver, what was not billed or refunded."""
    [period] = between([_before_and_after(review)]).periods
    if review.decision == Decision.REVOKED:
        period = replace(period, before=period.after, after=period.before)
    if not (line := period.headline or next(iter(Difference([period]).effects), None)):
        return ["", "", "", ""]
    before, after = (line.before if period.before else "", line.after if period.after else "")
    return [f"{getattr(line, 'part', '')} {line.name}".strip(), before, after, line.change]


def _before_and_after(review: Review) -> tuple[Result | None, Result]:
    """For a revocation, those of the approval that it takes back."""
    record, only = review.replaces, review.only_lines
    if record and record.is_billed:
        only = only or line_names(record.lines)
    if review.decision == Decision.REVOKED:
        before, after = review.restores, record or review.result
        # A waiver that falls with an approval moves no figure.
        before = before if record else after
    else:
        before, after = record if record != review.result else None, review.result
    return before and before.limited_to(only), after.limited_to(only)


def replaced_rows(results: Iterable[Result]) -> Iterator[list[str]]:
    for result in results:
        read = provenance.reader_at(result)
        for table in (READINGS, PRICES):
            used = IntervalRows(table, result, read)
            for name, start, value, (old, event) in used.replacements():
                now = [table.name, name, clock(start).isoformat(), from_millionths(value)]
                then = [old, event.actor, trail.time_text(event), str(event.seq), event.reason]
                yield [str(result.id), *now, *then]
