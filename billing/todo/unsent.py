"""What is of record, or was taken off it, and is in no bill file yet."""

from collections.abc import Iterator
from dataclasses import replace

from django.db.models import OuterRef, Subquery
from django.db.models.functions import Coalesce

from accounts.numbers import Numbers
from billing.handoff.outbox import outbox
from billing.models import Decision, Result, Review
from billing.models.results import Key
from billing.models.reviews import NOT_KEPT
from billing.reports.queries import among
from billing.todo.items import Cause, Kind, Row

_READY = Cause(Kind.UNSENT, (), "Approved, and in no bill file yet")


def unsent(numbers: Numbers) -> Iterator[tuple[Cause, Row]]:
    """A reversal goes by the result that it takes back."""
    box = outbox()
    found = {
        own.bills or own.reverses: (
            _READY,
            f"The next bill file will {'send' if own.bills else 'reverse'} it.",
        )
        for own in box.sending
    }
    for held in box.held:
        title = f"Held back from bill files: {held.doubt.text}"
        message = title if held.result_id else f"Its reversal is held back: {held.doubt.text}"
        cause = Cause(Kind.UNSENT, (held.doubt.value,), title)
        found[held.result_id or held.reverses] = (cause, f"{message}.")
    # A reversal waits from the approval of the void, which is a later version of its period.
    decisions = Review.objects.filter(
        NOT_KEPT,
        decision__in=(Decision.APPROVED, Decision.REVOKED),
        **{f"result__{name}": OuterRef(name) for name in Key._fields},
    )
    results = Result.objects.filter(among(filter(None, found))).annotate(
        decided=Coalesce(Subquery(decisions.order_by("-id").values("event__at")[:1]), "event__at")
    )
    columns = ("id", "subject", "decided", "rule", "first_day", "last_day")
    for number, subject, since, *days in results.values_list(*columns):
        cause, message = found[number]
        row = Row(subject, message, since, *days)
        yield cause, replace(row, result_id=number, shown_as=numbers.current(subject))
