"""What holds for all pages alike."""

import csv
import io
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from audit import ledger, users
from audit.actors import SYSTEM
from billing.handoff import bill_files
from leafkit import words as written
from leafledger.common import text
from leafledger.web.desk import close
from tests.support import ANALYST, ROOT
from tests.web.cases import accounts, computed
from tests.web.reading import last_event, words

LISTS = [
    "/",
    "/close/lists/held-up/",
    "/results/",
    "/review/",
    "/adjustments/",
    "/log/",
    "/leaves/",
    "/bill-files/",
    "/bill-checks/",
    "/users/",
    "/tokens/",
]
MARKUP = "=1+1<i>x</i>&{{ y }}"


def fill(site, client, numbers, note="Checked"):
    """Each account gets a rebill that is approved, a result that waits, a block and a gap."""
    computed(site, **accounts(numbers))
    for demand in (500, 600):
        site.review(*site.results(state="pending", month="2025-03"), comment=note)
        if batch := bill_files.issue(ANALYST):
            bill_files.download(ANALYST, batch)
        periods = accounts(numbers, f"2025-03-01,2025-03-20,72000,{demand}")["periods"]
        site.load(periods=periods, reason=note)
        site.run()
    site.load(periods=accounts(numbers, "2025-03-22,2025-03-31,,")["periods"])
    site.run()
    for number in numbers:
        users.add_token(SYSTEM, "admin", label=number)
        issued = "account,rule,first_day,last_day,name,value\n"
        issued += f"{number},{note},2025-03-01,2025-03-20,{note},{note}"
        sent = {"file": SimpleUploadedFile("issued.csv", issued.encode()), "tolerance": "0"}
        assert client.post("/bill-checks/", sent).status_code == 302


def queries(client, address):
    client.get(address)
    with CaptureQueriesContext(connection) as asked:
        assert client.get(address).status_code == 200
    return len(asked)


def test_query_counts_do_not_grow_with_rows(site, client_as):
    client = client_as("admin")
    fill(site, client, ["1"])
    result = site.result(state="pending").id
    pages = [*LISTS, *(f"/results/{result}/{tab}" for tab in ("", "inputs/", "versions/"))]
    few = {address: queries(client, address) for address in pages}
    fill(site, client, [str(number) for number in range(2, 12)])
    # Tracing causes asks once more when an account was enrolled between two versions.
    few["/adjustments/"] += 1
    assert [address for address in pages if queries(client, address) > few[address]] == []


def test_users_text_stays_text(site, client_as):
    client = client_as("admin")
    fill(site, client, [MARKUP], MARKUP)
    pages = [*LISTS, "/bill-checks/1/", *(f"/log/{n}/" for n in range(1, last_event().seq))]
    for result in site.results():
        pages += [f"/results/{result.id}/{tab}" for tab in ("", "inputs/", "versions/")]
    shown = 0
    for address in pages:
        response = client.get(address, {"sort": MARKUP, "other": MARKUP})
        assert "<i>" not in response.text, address
        shown += MARKUP in words(response)
    assert shown > len(LISTS)
    for address in [*LISTS, "/bill-checks/1/"]:
        exported = client.get(address, {"export": "csv"}).getvalue().decode()
        cells = [cell for row in csv.reader(io.StringIO(exported)) for cell in row]
        assert not [cell for cell in cells if cell.startswith("=")], address
    assert f"'{MARKUP}," in client.get("/?export=csv").getvalue().decode()


def test_every_list_sorts_by_each_heading_and_survives_bad_queries(site, client_as):
    client = client_as("admin")
    fill(site, client, ["1", "2"])
    for address in [*LISTS, "/bill-checks/1/", "/bill-files/1/"]:
        sorts = re.findall(r'href="[^"]*\?sort=(\w+)"', client.get(address).text)
        assert sorts
        for sort in sorts:
            assert client.get(address, {"sort": f"-{sort}"}).status_code == 200
    for address in ("/", "/results/", "/review/", "/adjustments/", "/log/"):
        for value in ("\0", "9" * 30, "é'\"%", "1900-01", "2999-12", "9999-12-31"):
            query = dict.fromkeys(["account", "month", "day", "until", "text", "page"], value)
            assert client.get(address, query).status_code in (200, 400)
    for kind in ("results", "log", "bill-files", "bill-checks", "users", "close/runs"):
        assert client.get(f"/{kind}/{'9' * 30}/").status_code == 404


def test_no_template_has_what_the_content_policy_forbids():
    inline = re.compile(
        r"<style|\sstyle=|\son[a-z]+=\"|<script(?![^>]*src=)|(src|href)=\"(https?:)?//"
    )
    templates = list((ROOT / "templates").rglob("*.html"))
    assert templates
    assert [path.name for path in templates if inline.search(path.read_text("utf-8"))] == []


def test_only_a_demo_says_that_it_is_made_up(client_as):
    client = client_as("viewer")
    assert "made up" not in client.get("/results/").text
    ledger.record(SYSTEM, "demo.started", "Made up")
    assert "made up" in client.get("/results/").text
    assert "made up" in Client().get("/login/").text


def test_errors_have_pages_of_their_own(client_as, monkeypatch):
    client = client_as("viewer")
    assert "no such page" in words(client.get("/nowhere/"), 404)
    assert "viewer (viewer) may not manage" in words(client.get("/users/"), 403)
    assert "form has expired" in words(Client(enforce_csrf_checks=True).post("/login/"), 403)
    client.raise_request_exception = False
    monkeypatch.setattr(close, "set_up", lambda request: 1 / 0)
    assert "Something went wrong" in words(client.get("/"), 500)


@pytest.mark.parametrize(
    ("write", "given", "expected"),
    [
        (written.number, "12345678901234567890.100", "12,345,678,901,234,567,890.100"),
        (written.number, "n/a", "n/a"),
        (written.signed, "1200.50", "+1,200.50"),
        (written.signed, "0.000", "0.000"),
        (written.words, "nypa_demand_kw", "NYPA demand kW"),
        (text.prose, "nypa_kwh of meter main_feed", "NYPA kWh of meter main_feed"),
        (text.prose, "kwh of the period", "kWh of the period"),
        (text.prose, "east_kwh replaced west_kw", "east_kwh replaced west_kw"),
        (text.labelled, "Meter nypa_kwh (east_kwh)", "Meter nypa_kwh (east_kwh)"),
        (text.working, "load_kwh of meter east_kwh", "load kWh of meter east_kwh"),
        (text.working, "read from east_kwh.csv", "read from east_kwh.csv"),
        (text.clock, 1762061400, "Nov 2, 2025, 01:30 EDT"),
        (text.clock, 1762065000, "Nov 2, 2025, 01:30 EST"),
    ],
)
def test_how_things_are_written(write, given, expected):
    assert write(given) == expected
