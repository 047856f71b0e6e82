"""The day's e-mail: what was done, and the to-do list."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from smtplib import SMTPNotSupportedError

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.urls import reverse
from django.utils import timezone

from audit import ledger
from audit.actors import Actor, Permission
from audit.models import Event
from billing.worklist.items import Item
from billing.worklist.listing import open_items
from leafkit.errors import Refused
from leafkit.words import counted
from leafledger.common.remedies import remedy_of

STARTED, SENT, FAILED = "digest.started", "digest.sent", "digest.failed"
# A sender that has not finished by then is taken to have died.
_LONGEST = timedelta(minutes=15)
_MOST_ITEMS = 100


def send_digest(actor: Actor, today: date, report: Sequence[str] = ()) -> str:
    """Once a day to each address. Gives a line on what it did, or a blank where mail is not set."""
    actor.require(Permission.RUN)
    if not settings.EMAIL_HOST:
        return ""
    if not settings.DIGEST_TO:
        return "No digest was sent, since LEAFLEDGER_DIGEST_TO names nobody."
    items = open_items(today)
    count = counted(len(items), "item") if items else "nothing"
    body = "\n".join(map(_one_line, _lines(items, report)))
    message = EmailMessage(f"Leafledger, {today}: {count} to do", body, to=settings.DIGEST_TO)
    # Claimed under the ledger's lock, and sent outside it, so that a slow server stops no write.
    with ledger.write(actor) as write:
        if not (owed := _owed(today)):
            return "Today's digest was sent earlier, or is being sent."
        write.record(STARTED, "The digest is being sent", day=str(today))
    refused = _deliver(message, owed)
    if reached := [address for address in owed if address not in refused]:
        summary = f"The digest was sent to {', '.join(reached)}"
        ledger.record(actor, SENT, summary, day=str(today), items=len(items), to=reached)
    if refused:
        causes = "; ".join(f"to {address}: {why}" for address, why in refused.items())
        failure = ledger.record(actor, FAILED, f"The digest was not sent {causes}", day=str(today))
        raise Refused(failure.summary)
    return f"{summary}."


def _owed(today: date) -> list[str]:
    """The addresses that lack this day's digest. None while another process is sending it."""
    events = Event.objects.filter(action__in=(STARTED, SENT, FAILED)).order_by("-seq")
    since = timezone.now() - timedelta(days=2)
    todays = [event for event in events.filter(at__gt=since) if event.detail["day"] == str(today)]
    if todays and todays[0].action == STARTED and timezone.now() - todays[0].at < _LONGEST:
        return []
    # Opens format 2: its events do not list the addresses.
    sent = [event.detail.get("to", settings.DIGEST_TO) for event in todays if event.action == SENT]
    return [address for address in settings.DIGEST_TO if not any(address in to for to in sent)]


def _deliver(message: EmailMessage, addresses: list[str]) -> dict[str, str]:
    """By address, why it was not reached. Django's own `send` drops those that a server refuses."""
    try:
        with EmailBackend() as server:
            assert server.connection
            data = message.message().as_bytes(linesep="\r\n")  # type: ignore[call-arg]
            refused = server.connection.sendmail(message.from_email, addresses, data)
    except SMTPNotSupportedError as error:
        advice = "To send without TLS, and so in the clear, set EMAIL_USE_TLS=no."
        return dict.fromkeys(addresses, f"{error} {advice if settings.EMAIL_USE_TLS else ''}")
    except (OSError, ValueError) as error:
        return dict.fromkeys(addresses, str(error))
    return {to: f"{code} {text.decode(errors='replace')}" for to, (code, text) in refused.items()}


def _one_line(text: str) -> str:
    """A file's or a customer's name must not start a line of its own."""
    return "".join(char if char.isprintable() else " " for char in text)


def _lines(items: list[Item], report: Sequence[str]) -> Iterator[str]:
    site = settings.PUBLIC_URLS[0].geturl().rstrip("/") if settings.PUBLIC_URLS else ""
    if report:
        yield from ("The daily run", "", *(f"- {line}" for line in report), "")
    yield "To do" if items else "Nothing needs a person."
    for item in items[:_MOST_ITEMS]:
        fix = remedy_of(item)
        yield from ("", f"- {item.title}")
        owner = item.owner or "nobody"
        yield f"  {item.kind.label}; {item.extent}; age: {item.age}; owner: {owner}"
        yield f"  {fix.label}: {site}{fix.url}"
    if len(items) > _MOST_ITEMS:
        yield from ("", f"And {len(items) - _MOST_ITEMS:,} more.")
    yield from ("", f"The whole list: {site}{reverse('todo')}")
