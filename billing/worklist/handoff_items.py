"""Figures that are in no bill file yet, and what stops the site from sending them."""

from django.db.models import OuterRef, Subquery
from django.db.models.functions import Coalesce

from accounts.numbers import Numbers
from audit import breaks
from audit.bulk import among
from billing.handoff import bill_files, resuming
from billing.handoff.outbox import outbox
from billing.issued.sent import SentByFeed, sent_so_far
from billing.models import BillFile, Decision, Result, Review
from billing.models.results import Key
from billing.models.reviews import NOT_CARRIED
from billing.worklist.items import Affected, Cause, ItemKind, Row
from tariffs.rules import all_rules

_READY = Cause(ItemKind.UNSENT, (), "Approved, and in no bill file yet")
_UNTAKEN = Cause(ItemKind.UNSENT, (), "Approved, and not yet taken from the feed")
_PAUSED = Cause(ItemKind.PAUSED, (), "Nothing is handed over until an admin resumes the site")
_LOST = Cause(ItemKind.LOST_INPUTS, (), "Sent in the lost days, and not yet in effect again")


def unsent(numbers: Numbers) -> Affected:
    """A reversal goes by the result that it takes back."""
    sent = sent_so_far()
    box, by_feed = outbox(sent), isinstance(sent, SentByFeed)
    ready, sender = (_UNTAKEN, "The feed") if by_feed else (_READY, "The next bill file")
    by_result = {}
    for sending in box.sending:
        message = f"{sender} will {'send' if sending.bills else 'reverse'} it."
        by_result[sending.bills or sending.reverses] = (ready, message)
    for held in box.held:
        title = f"Held back from {'the feed' if by_feed else 'bill files'}: {held.reason.text}"
        message = title if held.result_id else f"Its reversal is held back: {held.reason.text}"
        cause = Cause(ItemKind.UNSENT, (held.reason.value,), title)
        by_result[held.result_id or held.reverses] = (cause, f"{message}.")
    # A reversal waits from the approval of the void, which is a later version of its period.
    decisions = Review.objects.filter(
        NOT_CARRIED,
        decision__in=(Decision.APPROVED, Decision.REVOKED),
        **{f"result__{name}": OuterRef(name) for name in Key._fields},
    )
    results = Result.objects.filter(among(filter(None, by_result))).annotate(
        decided=Coalesce(Subquery(decisions.order_by("-id").values("event__at")[:1]), "event__at")
    )
    # A statement goes with the next file, but is no bill.
    results = results.exclude(rule__in=[rule.id for rule in all_rules().values() if rule.filed])
    columns = ("id", "subject", "decided", "rule", "first_day", "last_day")
    for number, subject, since, *days in results.values_list(*columns):
        cause, message = by_result[number]
        row = Row(subject, message, since, *days)
        yield cause, row._replace(result_id=number, shown_as=numbers.current(subject))


def stoppages() -> Affected:
    """Events that seal nothing change these, so they are found afresh each time."""
    if event := breaks.pause():
        yield _PAUSED, Row("site", breaks.pause_notice(), event.at)
    for file in BillFile.objects.filter(id__in=bill_files.undelivered()).select_related("event"):
        cause = Cause(ItemKind.UNDELIVERED, (str(file.id),), f"Bill file {file.id} is undelivered")
        name = bill_files.file_name(file.id)
        yield cause, Row(name, bill_files.undelivered_notice(file.id), file.event.at)
    if not (behind := resuming.periods_behind()):
        return
    numbers = Numbers.known_at()
    for (subject, rule, first_day), (last_day, sent) in behind.items():
        message = f"It went out in {sent}. Load its inputs again, run and approve it."
        days, number = (first_day, last_day), numbers.current(subject)
        yield _LOST, Row(subject, message, sent.event.at, rule, *days, shown_as=number)
