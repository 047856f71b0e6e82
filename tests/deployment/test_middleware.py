import json
import logging
import sys

import pytest
from django.db import OperationalError

from audit import ledger
from leafledger import logs

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("path", ["/login/", "/admin/", "/api/v1/results/", "/nowhere", "/healthz"])
def test_every_answer_has_the_policy_and_an_id_of_its_own(client, path):
    first, second = client.get(path), client.get(path)
    policy = first["Content-Security-Policy"]
    assert policy.startswith("default-src 'self'; img-src 'self' data:;")
    assert "unsafe" not in policy
    assert first["X-Request-ID"] != second["X-Request-ID"]


def test_a_proxys_request_id_is_kept_only_if_it_is_plain(client):
    def answered(given):
        return client.get("/healthz", headers={"X-Request-ID": given})["X-Request-ID"]

    assert answered("proxy-12345") == "proxy-12345"
    assert answered("two words here").isalnum()


def test_a_request_is_logged_with_its_user_and_without_its_query(client_as, caplog):
    client = client_as("viewer")
    caplog.set_level(logging.INFO)
    caplog.handler.setFormatter(logs.JsonFormatter())
    response = client.get("/results/?account=private")
    line = json.loads(caplog.text.splitlines()[-1])
    assert line["request_id"] == response["X-Request-ID"]
    assert (line["path"], line["status"], line["user"]) == ("/results/", 200, "viewer")
    assert "private" not in caplog.text


def test_a_record_stays_on_one_line():
    def record(exc_info=None):
        return logging.LogRecord("x", logging.ERROR, "", 0, "a\nb\x1b[2J", (), exc_info)

    assert logs.TextFormatter().format(record()) == r"a\nb\x1b[2J"
    try:
        raise KeyError("lost")
    except KeyError:
        [line] = logs.JsonFormatter().format(record(sys.exc_info())).splitlines()
    assert json.loads(line)["exception"].endswith("KeyError: 'lost'")


def test_health_needs_no_login_or_known_name_and_pages_do(client):
    host = {"Host": "unknown.example"}
    assert client.get("/healthz", headers=host).json() == {"status": "ok", "database": "ok"}
    refused = client.get("/login/", headers=host)
    assert (refused.status_code, b"LEAFLEDGER_URL" in refused.content) == (400, True)


def test_a_failed_database_gives_503(client_as, monkeypatch):
    def fail():
        raise OperationalError("database or disk is full")

    client = client_as("viewer")
    monkeypatch.setattr(ledger, "head_seq", fail)
    health, page = client.get("/healthz"), client.get("/")
    assert (health.status_code, health.json()["database"]) == (503, "down")
    assert page.status_code == 503
    assert page["X-Request-ID"] in page.text
