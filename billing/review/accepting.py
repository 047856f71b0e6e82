"""Accepting an exception: a sealed review of its cause, which then stops no result."""

from datetime import date

from audit import canonical, ledger
from audit.actors import Actor
from audit.bulk import among
from billing.exceptions import causes
from billing.exceptions.causes import OpenCause
from billing.models import Acceptance, Standing
from billing.review import policies
from billing.review.own_work import own_work
from imports.operations import SINGLE_PERSON, setting
from leafkit.errors import Code, Refused
from leafkit.exceptions import BillException, ExceptionKind
from leafkit.spans import Span

LONGEST_STOP_DAYS = 731


def accept(
    actor: Actor, key: str, comment: str, *, until: date | None = None, seen: int | None = None
) -> list[Acceptance]:
    """`until` also accepts the meter's later zeros, up to and including that day.

    `seen` is the last event that the reviewer knew of.
    """
    policies.require_reviewer(actor)
    comment = ledger.storable(comment.strip())
    ledger.require_short(comment, "comment")
    if not comment:
        why = "An exception cannot be accepted without a comment."
        raise Refused(why, field="comment")
    with ledger.write(actor, comment) as write:
        if not (cause := causes.find(key.strip().lower())):
            why = (
                f"No open exception has the key {key}. It may have been accepted or mended since. "
                "The to-do list has those that are open."
            )
            raise Refused(why, field="key", code=Code.NOT_FOUND)
        if seen is not None and any(result.event_id > seen for result in cause.results):
            raise Refused(
                "More has been computed for it since you looked. Look at it again.",
                code=Code.CHANGED_SINCE,
            )
        is_own_work = _is_own_work(actor, cause)
        accepted = [_extended(cause, until)] if until else cause.exceptions
        # Results may word one cause differently.
        distinct = {(raised.part, raised.marks): raised for raised in reversed(accepted)}
        acceptances = [
            Acceptance(
                family=exception.family,
                exception_json=canonical.to_json(exception.as_json()),
                until=until,
                reviewer=actor.name,
                token_maker=actor.token_maker,
                comment=comment,
                own_work=is_own_work,
            )
            for exception in reversed(distinct.values())
        ]
        write.seal(acceptances)
        terms = f" until {until}" if until else ""
        terms += " (own work, in single-person use)" * is_own_work
        summary = f"Exception accepted{terms}: {cause.lead.message}"
        write.record("exception.accepted", summary, key=cause.lead.key)
    return acceptances


def _is_own_work(actor: Actor, cause: OpenCause) -> bool:
    """Own work is refused, except in single-person use."""
    ids = [result.id for result in cause.results]
    standings = Standing.objects.filter(among(ids, "latest_id") | among(ids, "record_id"))
    done = own_work(actor, standings.select_related("latest", "record"))
    if done and not setting(SINGLE_PERSON):
        result_id = min(done)
        raise Refused(
            f"It stops result {result_id}, and {done[result_id]}, so another reviewer must decide."
        )
    return bool(done)


def _extended(cause: OpenCause, until: date) -> BillException:
    if cause.lead.kind != ExceptionKind.ZEROS:
        raise Refused("Only zeros can be accepted until a day.", field="until")
    first, last = cause.spans[0], cause.spans[-1]
    if until < last.last_day:
        why = f"These zeros run to {last.last_day}, so give that day or a later one."
        raise Refused(why, field="until")
    if (until - last.last_day).days > LONGEST_STOP_DAYS:
        why = f"Zeros can be accepted for at most {LONGEST_STOP_DAYS} days after those on file."
        raise Refused(why, field="until")
    return cause.lead._replace(marks=((first.start, Span.of_days(until, until).end),))
