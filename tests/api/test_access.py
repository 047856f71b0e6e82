import re
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from audit import ledger, users
from audit.actors import SYSTEM
from audit.models import Token
from leafledger.api import intake
from leafledger.api.schema import document
from tests.api.client import Api, faulty
from tests.permissions import API, USERS

OPERATIONS = {
    (method, path.removeprefix("/api/v1/")): API[re.sub(r"{.*?}", "*", path[1:])][method]
    for path, methods in document()["paths"].items()
    for method in methods
}


def status_of(api, method, path):
    path = path.format(id=1, sha256="0", key="x", prefix="x")
    # An unknown parameter stops an allowed request before it does anything.
    return api.client.generic(method.upper(), f"/api/v1/{path}?unknown=1").status_code


def test_every_route_needs_a_token_and_a_login_is_none(client_as):
    anonymous = Api("")
    anonymous.client = client_as("admin")
    assert {status_of(anonymous, *call) for call in OPERATIONS} == {401}
    assert anonymous.send("get", "results/", 401)["WWW-Authenticate"].startswith("Bearer")


@pytest.mark.parametrize("role", ["viewer", "analyst", "reviewer", "admin"])
@pytest.mark.parametrize("read_only", [False, True])
def test_a_token_may_do_no_more_than_its_user(api_as, role, read_only):
    api = api_as(role, read_only=read_only)
    found, expected = {}, {}
    for call, roles in OPERATIONS.items():
        allowed = role in roles and (roles >= USERS or not read_only)
        found[call], expected[call] = status_of(api, *call), 400 if allowed else 403
    assert found == expected


def test_a_read_only_token_keeps_no_bill_check_and_revokes_nothing(api_as):
    api = api_as("admin", read_only=True)
    api.upload("bill-checks/", {"issued.csv": "subject"}, 403)
    api.send("delete", f"tokens/{api.token[:11]}/", 403)
    assert api.get("me/")["may"] == ["read"]


def test_a_token_follows_its_user(api):
    api.post("runs/", status=202)
    users.change_user(SYSTEM, "analyst", role="viewer")
    api.post("runs/", status=403)
    users.change_user(SYSTEM, "analyst", active=False)
    api.get("results/", 401)


def test_expired_revoked_and_mistyped_tokens_are_refused(api_as, api):
    viewer = api_as("viewer", expires_at=timezone.now() + timedelta(hours=1))
    viewer.get("me/")
    Token.objects.filter(user__username="viewer").update(expires_at=timezone.now())
    viewer.get("me/", 401)
    Api(api.token[:-1]).get("me/", 401)
    Api("é").get("me/", 401)
    Api(Token.objects.get(user__username="analyst").sha256).get("me/", 401)
    api.send("delete", f"tokens/{api.token[:11]}/", 204)
    api.get("me/", 401)


def test_only_an_admin_sees_or_revokes_the_tokens_of_others(api_as, api, reviewer):
    assert [token["user"] for token in api.all("tokens/")] == ["analyst"]
    api.send("delete", f"tokens/{reviewer.token[:11]}/", 404)
    admin = api_as("admin")
    admin.send("delete", f"tokens/{reviewer.token[:11]}/", 204)
    revoked = {token["user"]: bool(token["revoked_at"]) for token in admin.all("tokens/")}
    assert revoked == {"analyst": False, "reviewer": True, "admin": False}


def test_each_token_has_a_rate_of_its_own(api_as, api, monkeypatch):
    now = 1000.0
    monkeypatch.setattr(intake.TokenRate, "THROTTLE_RATES", {"token": "2/minute"})
    monkeypatch.setattr(intake.TokenRate, "timer", lambda self: now)
    api.get("me/")
    api.get("me/")
    now += 20
    assert api.send("get", "me/", 429)["Retry-After"] == "40"
    api_as("analyst").get("me/")
    now += 40
    api.get("me/")


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("acount=007", "acount"),
        ("month=2025-03&month=2025-04", "month"),
        ("account=%00", "account[0]"),
        ("account=%20", "account[0]"),
        ("rule=recharge", "rule"),
        ("state=superseded", "state"),
        ("month=2025-13", "month"),
        ("month=0000-01", "month"),
        ("day=2025-02-30", "day"),
        ("of_record=maybe", "of_record"),
        ("limit=0", "limit"),
        (f"revision={'9' * 30}", "revision"),
        ("as_known_at=yesterday", "as_known_at"),
        ("as_known_at=2025-11-02T01:30", "as_known_at"),
        ("cursor=abc", "cursor"),
        ("format=pdf", "format"),
    ],
)
def test_a_bad_filter_is_an_error_that_names_it(api, query, field):
    response = api.send("get", f"results/?{query}", 400)
    assert response["Content-Type"] == "application/problem+json"
    assert (response.json()["status"], faulty(response.json())) == (400, [field])


@pytest.mark.parametrize(
    "body",
    [
        "{",
        "[]",
        "null",
        b"\xff\xfe\xfd",
        '{"reason": NaN}',
        '{"reason": "a", "reason": "b"}',
        '{"reason": "\\ud800"}',
        '{"\\ud800": 1}',
        '{"periods": {"0": {}}}',
        '{"periods": [null]}',
        pytest.param("[" * 100_000, id="deep"),
        pytest.param('{"reason": ' + "9" * 5000 + "}", id="long number"),
    ],
)
def test_a_body_that_cannot_be_read_is_refused(api, body):
    head = ledger.head_seq()
    api.post("changes/", body, 400)
    assert ledger.head_seq() == head


def test_a_body_of_another_type_or_too_large_is_refused(api, monkeypatch):
    api.send("post", "runs/", 415, data="reason=x", content_type="text/plain")
    api.post("uploads/", {"file": []}, 415)
    monkeypatch.setattr(intake, "LARGEST_BODY", 10)
    api.post("runs/", {"reason": "longer than that"}, 413)


def test_wrong_routes_are_problems_too(api):
    assert api.get("nothing/", 404)["type"] == "urn:leafledger:problem:not-found"
    api.get(f"results/{'9' * 30}/", 404)
    assert api.send("delete", "results/", 405)["Allow"] == "GET, HEAD"
    # A 301 would turn the POST into a GET, which looks like success.
    assert api.write("post", "runs", status=308)["Location"] == "/api/v1/runs/"


@pytest.mark.parametrize(("error", "status"), [(OperationalError, 503), (KeyError, 500)])
def test_a_failure_is_logged_and_not_shown(api, monkeypatch, caplog, error, status):
    def fail():
        raise error("private detail")

    monkeypatch.setattr(ledger, "head_seq", fail)
    response = api.client.get("/api/v1/results/")
    assert response.json()["status"] == response.status_code == status
    assert b"private" not in response.content
    assert "private detail" in caplog.text
