"""The day's e-mail: what was done, and the list."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse

from audit import ledger
from audit.actors import Actor, Permission
from audit.models import Event
from billing.todo.items import Item
from billing.todo.listing import open_items
from leafkit.errors import Refused
from leafkit.words import counted
from leafledger.common.remedies import remedy_of

SENT = "digest.sent"
_MOST_ITEMS = 100


def send_digest(actor: Actor, today: date, report: Sequence[str] = ()) -> str:
    """Once a day. Gives a line on what it did, which is blank where mail is not set."""
    actor.require(Permission.RUN)
    if not settings.EMAIL_HOST:
        return ""
    if not (recipients := settings.DIGEST_TO):
        return "No digest was sent, since LEAFLEDGER_DIGEST_TO names nobody."
    if Event.objects.filter(action=SENT, detail_json__contains=f'"{today}"').exists():
        return "Today's digest was sent earlier."
    items = open_items(today)
    count = counted(len(items), "item") if items else "nothing"
    body = "\n".join(_lines(items, report))
    try:
        EmailMessage(f"Leafledger, {today}: {count} to do", body, to=recipients).send()
    except (OSError, ValueError) as error:
        raise Refused(f"The digest could not be sent: {error}") from None
    summary = f"The digest was sent to {', '.join(recipients)}"
    ledger.record(actor, SENT, summary, day=str(today), items=len(items))
    return f"{summary}."


def _lines(items: list[Item], report: Sequence[str]) -> Iterator[str]:
    site = settings.PUBLIC_URLS[0].geturl().rstrip("/") if settings.PUBLIC_URLS else ""
    if report:
        yield from ("The day's work", "", *(f"- {line}" for line in report), "")
    yield "To do" if items else "Nothing needs a person."
    for item in items[:_MOST_ITEMS]:
        fix = remedy_of(item)
        yield f"\n- {' '.join(item.title.split())}"
        yield f"  {item.kind}; {item.extent}; age: {item.age}; owner: {item.owner or 'nobody'}"
        yield f"  {fix.label}: {site}{fix.url}"
    if len(items) > _MOST_ITEMS:
        yield f"\nAnd {len(items) - _MOST_ITEMS:,} more."
    yield f"\nThe whole list: {site}{reverse('todo')}"
