"""A recomputation keeps an approval only if the reviewer would see nothing new."""

from datetime import timedelta
from io import BytesIO, StringIO

import openpyxl
import pytest
from django.core.management import call_command
from django.utils import timezone

from billing.evidence import export_workbook
from billing.models import State
from imports.operations import save
from imports.staging import Edit
from imports.undo import undo
from leafkit.book import STATEMENTS
from leafledger.common import text
from tests.api.client import Api, token_of
from tests.promises.kit import approved, export, periods
from tests.support import ANALYST, RECHARGE, VIEWER, readings_csv
from tests.web.cases import METERED
from tests.web.reading import words

ALLOCATIONS = "allocation,first_day,account,program,kw\n"
SPLIT = ALLOCATIONS + "R1,2025-01-01,007,recharge-ny,{}\nR2,2025-01-01,007,recharge-ny,{}"
REVISION = "leaf,revision,parameter,value,effective_date\nchge-163.5.31,99,{},2025-01-01"


def peaking_at(hour):
    return readings_csv("M/1", "2025-03", kwh=lambda moment: 2 if moment.hour == hour else 1)


@pytest.mark.parametrize(
    ("tables", "correction"),
    [
        (METERED | {"readings": peaking_at(9)}, {"readings": peaking_at(15)}),
        (
            RECHARGE | {"allocations": SPLIT.format(80, 20)},
            {"allocations": SPLIT.format(60, 40)},
        ),
        (RECHARGE, {"revisions": REVISION.format("demand_minutes,15")}),
    ],
    ids=["swapped hours", "another split", "a new revision"],
)
def test_the_same_lines_are_not_enough_and_approving_them_bills_nothing(site, tables, correction):
    site.load(**tables)
    site.run()
    first = site.result()
    site.approve_all()
    assert export()
    site.load(**correction)
    site.run()
    second = site.result()
    assert (second.version, second.lines, site.state(second)) == (2, first.lines, State.PENDING)
    site.approve_all()
    assert (site.result(of_record=True), export()) == (second, [])
    assert [entry["kind"] for entry in Api(token_of("viewer")).all("feed/")] == ["bill", "kept"]


def test_a_reversal_after_that_names_the_id_that_was_sent(site):
    [first] = approved(site, "03-01,03-31,4000")
    export()
    site.load(allocations=SPLIT.format(60, 40))
    site.run()
    site.approve_all()
    periods(site, "03-01,03-31,8000")
    site.approve_all()
    assert Api(token_of("viewer")).all("feed/")[-1]["billed_as"] == first.id
    assert export() == [("reversal", "03-01", "-1000.000"), ("result", "03-01", "2000.000")]


@pytest.fixture
def days_pass(monkeypatch):
    later = timezone.now() + timedelta(days=3)
    return lambda: monkeypatch.setattr(timezone, "now", lambda: later)


def test_a_kept_approval_shows_the_real_review(site, client_as, days_pass):
    [first] = approved(site, "03-01,03-31,4000")
    given = first.reviews.get().event
    days_pass()
    periods(site, "03-01,03-31,4000.0001")
    kept, api = site.result(), Api(token_of("viewer"))

    page = words(client_as("viewer").get(f"/results/{kept.id}/"))
    assert f"Approved by reviewer, {text.clock(given.at)}, on version 1" in page
    [review] = api.get(f"results/{kept.id}/")["reviews"]
    assert (review["event"], review["version"]) == (given.seq, 1)
    billed, entry = api.all("feed/")
    assert (entry["reviewed_at"], entry["reviewed_version"]) == (review["at"], 1)
    assert billed["at"] == review["at"] < entry["at"]
    sheet = openpyxl.load_workbook(BytesIO(export_workbook(VIEWER, kept)))["Approvals"]
    assert [row[5] for row in sheet.values if row[2] == "approved"] == [given.seq] * 2
    out = StringIO()
    call_command("explain", "--account=007", "--rule=recharge-ny", "--day=2025-03-01", stdout=out)
    assert "(of version 1, carried forward)" in out.getvalue()


def test_a_statement_prints_the_filing_that_happened(sample, client_as):
    sample.approve_all()
    filed = sample.result(rule="market-price-statement", month="2025-04")
    mistake = save(ANALYST, [Edit(STATEMENTS, {"month": "2025-04", "total_cost": "1000"})])
    sample.run()
    undo(ANALYST, mistake.seq, reason="Wrong month")
    sample.run()
    kept, client = sample.result(rule=filed.rule, month="2025-04"), client_as("viewer")
    page = words(client.get(f"/results/{kept.id}/statement/"))
    assert f"as event {filed.reviews.get().event_id}. What was filed is version 1" in page
    assert "in its place" not in words(client.get(f"/results/{filed.id}/statement/"))
