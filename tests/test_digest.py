from datetime import date, timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.utils import timezone

from audit.actors import SYSTEM
from audit.models import Event
from leafkit.errors import Refused
from leafledger.daily import digest
from leafledger.daily.digest import send_digest
from leafledger.settings import EMAIL_USE_TLS as DEFAULT_TLS
from tests.billing.test_todo import hourly
from tests.servers import free_port

DAY = date(2025, 4, 1)


class Mailbox:
    def __init__(self):
        self.messages, self.answer = [], "250 OK"

        self.unknown, self.reached = set(), []

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.answer == "250 OK":
            self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
            self.reached += envelope.rcpt_tos
        return self.answer


@pytest.fixture
def mailbox(db, settings):
    server = Controller(Mailbox(), hostname="127.0.0.1", port=free_port(), ready_timeout=60)
    server.start()
    settings.EMAIL_USE_TLS = False
    settings.EMAIL_HOST, settings.EMAIL_PORT = server.hostname, server.port
    settings.DIGEST_TO = ["desk@example.com", "review@example.com"]
    yield server.handler
    server.stop()


def test_one_digest_a_day_names_each_cause_and_its_remedy(site, mailbox):
    hourly(site)
    for _ in range(2):
        send_digest(SYSTEM, DAY, ["Files: 3 imported."])
    [message] = mailbox.messages
    assert message["Subject"] == "Leafledger, 2025-04-01: 1 item to do"
    assert message["To"] == "desk@example.com, review@example.com"
    for said in ("Files: 3 imported.", "prices are missing", "3 results", "/inputs/prices/fetch/"):
        assert said in message.get_content()
    send_digest(SYSTEM, date(2025, 4, 2))
    assert len(mailbox.messages) == 2


def test_a_digest_that_was_turned_away_is_sent_by_the_next_call(mailbox):
    mailbox.answer = "451 Try later"
    with pytest.raises(Refused, match="Try later"):
        send_digest(SYSTEM, DAY)
    mailbox.answer = "250 OK"
    send_digest(SYSTEM, DAY)
    assert mailbox.messages[0]["Subject"].endswith("nothing to do")


def test_a_refused_address_is_reported_and_is_the_only_one_tried_again(mailbox):
    mailbox.unknown = {"review@example.com"}
    with pytest.raises(Refused, match=r"not sent to review@example\.com: 550 No such user"):
        send_digest(SYSTEM, DAY)
    assert Event.objects.get(action=digest.SENT).detail["to"] == ["desk@example.com"]
    mailbox.unknown = set()
    assert send_digest(SYSTEM, DAY) == "The digest was sent to review@example.com."
    assert mailbox.reached == ["desk@example.com", "review@example.com"]


def test_a_second_sender_waits_out_one_that_has_begun(mailbox, monkeypatch):
    def killed(message, addresses):
        assert "is being sent" in send_digest(SYSTEM, DAY)
        raise KeyboardInterrupt

    monkeypatch.setattr(digest, "_deliver", killed)
    with pytest.raises(KeyboardInterrupt):
        send_digest(SYSTEM, DAY)
    monkeypatch.undo()
    assert mailbox.messages == []
    later = timezone.now() + timedelta(minutes=15)
    monkeypatch.setattr(timezone, "now", lambda: later)
    send_digest(SYSTEM, DAY)
    assert len(mailbox.messages) == 1


def test_a_name_adds_no_line(mailbox):
    send_digest(SYSTEM, DAY, ["Set aside: a\nPay here\rand\u2028here\x1b.csv"])
    assert "- Set aside: a Pay here and here .csv" in mailbox.messages[0].get_content().splitlines()


def test_by_default_nothing_goes_to_a_server_without_tls(mailbox, settings):
    settings.EMAIL_USE_TLS = DEFAULT_TLS
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "desk", "made-up"
    with pytest.raises(Refused, match=r"STARTTLS.*EMAIL_USE_TLS=no"):
        send_digest(SYSTEM, DAY)
    assert mailbox.messages == []


def test_nothing_is_sent_until_mail_is_set(db):
    assert (send_digest(SYSTEM, DAY), Event.objects.filter(action=digest.STARTED).count()) == (
        "",
        0,
    )
