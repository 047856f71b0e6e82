"""`log --changes`, by command, page and API."""

import csv
import io

import pytest
from django.core.management import call_command

from audit import users
from audit.actors import SYSTEM
from tests.api.client import Api, token_of
from tests.support import PASSWORD, RECHARGE, readings_csv


@pytest.fixture(params=["command", "page", "api"])
def changes(request, site, client_as):
    def listed(text):
        if request.param == "api":
            rows = Api(token_of("viewer")).all("events/changes/", text=text)
        elif request.param == "page":
            asked = {"text": text, "export": "csv", "of": "changes"}
            sent = client_as("viewer").get("/log/", asked).getvalue()
            rows = csv.DictReader(io.StringIO(sent.decode("utf-8-sig")))
        else:
            out = io.StringIO()
            call_command("log", text, "--changes", "--format=csv", stdout=out)
            rows = csv.DictReader(io.StringIO(out.getvalue()))
        return [(row["record"], row["item"], row["before"], row["after"]) for row in rows]

    allocations = RECHARGE["allocations"] + "\nR10,2025-01-01,007,recharge-ny,5"
    site.load(
        **RECHARGE | {"allocations": allocations},
        meters="meter,account,role\nM-007,007,load",
        readings=readings_csv("M-007", "2025-03-01"),
        reason="Opening data, with R1",
    )
    site.load(allocations=allocations.replace("100", "150"), reason="Raised by letter")
    return listed


def test_a_key_lists_its_own_rows_alone(changes, site):
    found = changes("R1")
    assert {record for record, *_ in found} == {"allocations R1, 2025-01-01"}
    # Five cells as it was added, and one since.
    assert (len(found), found[-1][1:]) == (6, ("kw", "100", "150"))
    site.load(
        accounts="account,customer,utility,service_class,formerly\n900,Made-up Mill,chge,SC 3,007"
    )
    for number in ("007", "900"):
        tables = {record.split()[0] for record, *_ in changes(number)}
        assert tables == {
            "accounts",
            "meters",
            "enrollments",
            "periods",
            "allocations",
            "renumberings",
        }


def test_other_words_find_a_reason_a_file_or_part_of_a_key(changes):
    assert changes("by letter") == [("allocations R1, 2025-01-01", "kw", "100", "150")]
    assert len(changes("readings.csv")) == 96
    assert {record.split()[0] for record, *_ in changes("M-00")} == {"meters", "readings"}


def test_changes_to_users_are_listed(changes):
    users.add_user(SYSTEM, "clerk", "analyst", None)
    users.add_user(SYSTEM, "clerk2", "analyst", None)
    users.change_user(SYSTEM, "clerk", role="reviewer", active=False)
    users.set_password(SYSTEM, "clerk", PASSWORD)
    assert sorted(changes("clerk")) == [
        ("user clerk", "active", "", "yes"),
        ("user clerk", "active", "yes", "no"),
        ("user clerk", "password", "(not shown)", "(changed)"),
        ("user clerk", "role", "", "analyst"),
        ("user clerk", "role", "analyst", "reviewer"),
    ]
    prefix = users.add_token(SYSTEM, "clerk2", label="Nightly")[:11]
    assert (f"token {prefix}", "label", "", "Nightly") in changes("clerk2")
    assert ("user clerk", "role", "analyst", "reviewer") in changes("")
