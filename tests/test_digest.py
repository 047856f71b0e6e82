from datetime import date
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from audit.actors import SYSTEM
from leafkit.errors import Refused
from leafledger.digest import send_digest
from tests.billing.test_todo import hourly
from tests.servers import free_port

DAY = date(2025, 4, 1)


class Mailbox:
    def __init__(self):
        self.messages, self.answer = [], "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.answer == "250 OK":
            self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return self.answer


@pytest.fixture
def mailbox(db, settings):
    server = Controller(Mailbox(), hostname="127.0.0.1", port=free_port(), ready_timeout=60)
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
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


def test_nothing_is_sent_until_mail_is_set(db, mailoutbox):
    assert (send_digest(SYSTEM, DAY), mailoutbox) == ("", [])
