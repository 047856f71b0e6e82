"""Adjustments and settlements net to the bill files, and an issued settlement never changes."""

import csv
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction

from audit import triggers
from billing.computing import planning
from billing.evidence.verification import verify
from billing.handoff import bill_files
from billing.handoff.settlement import download, issue, settlement
from billing.models import BillFile, Decision, IssuedSettlement
from billing.queries.rebills import rebills
from billing.reports import adjustments
from billing.worklist.portfolio import portfolio
from leafkit.errors import Forbidden, Refused
from leafkit.spans import add_months, month_of
from tests.api.client import Api, read_csv, token_of
from tests.support import ANALYST, RECHARGE, REVIEWER, VIEWER
from tests.web.reading import rows, shown, words

PERIODS = "account,first_day,last_day,kwh,max_kw,withdrawn\n"
ALLOCATIONS = "allocation,first_day,last_day,account,program,kw\n"
MARCH, APRIL = "2025-03", "2025-04"
# NYPA supplies a quarter of each period's energy, and March has 72,000 kWh.
BILLED = [(MARCH, "R1", 18_000)]


@pytest.fixture
def billed(site):
    close(site, **RECHARGE)
    return site


@pytest.fixture
def now():
    return month_of(planning.today())


def close(site, **tables):
    site.load(**tables)
    site.run()
    assert not site.approve_all().refused


def march(kwh):
    return f"{PERIODS}007,2025-03-01,2025-03-31,{kwh},400,"


def energy(entries):
    return [(entry.month, entry.allocation, entry.kwh // 1000) for entry in entries]


def reported(month):
    return energy(settlement(month).entries)


def adjusted():
    found = adjustments.rows(rebills())
    return sum(Decimal(row[8]) for row in found if row[5] == "nypa_kwh")


def sent():
    """NYPA's energy over all bill files, once the next is issued."""
    if issued := bill_files.issue(ANALYST):
        bill_files.download(ANALYST, issued)
    totals = (total for file in BillFile.objects.all() for total in bill_files.totals(file))
    return sum(Decimal(total.value) for total in totals if total.name == "nypa_kwh")


def settled(now):
    months = (MARCH, APRIL, now, add_months(now, 1))
    return sum(kwh for month in months for _, _, kwh in reported(month))


def test_a_moved_read_date_adjusts_by_what_it_changed(billed, now):
    close(billed, periods=f"{PERIODS}007,2025-04-01,2025-04-30,60000,400,")
    before = sent()
    moved = "007,2025-03-01,2025-03-30,70000,400,\n007,2025-03-31,2025-04-30,62004,400,"
    close(billed, periods=f"{PERIODS}007,2025-04-01,,,,yes\n{moved}")
    assert adjusted() == sent() - before == 1
    assert (reported(MARCH), reported(APRIL)) == (BILLED, [(APRIL, "R1", 15_000)])
    assert settled(now) == sent()
    listed = Api(token_of("viewer")).all("adjustments/")
    assert sorted(item["replaces"] is None for item in listed) == [False, False, True]


def test_a_moved_read_date_leaves_the_next_first_bill_in_its_month(billed, now):
    moved = "007,2025-03-01,2025-03-30,70000,400,\n007,2025-03-31,2025-04-30,62000,400,"
    close(billed, periods=PERIODS + moved)
    assert reported(APRIL) == [(APRIL, "R1", 15_500)]
    assert adjusted() == -500
    assert settled(now) == sent() == 33_000


def test_a_revoked_approval_is_in_no_report(billed, now):
    close(billed, periods=march(80_000))
    assert billed.review(billed.result(), decision=Decision.REVOKED).done
    assert (reported(MARCH), reported(now), adjusted()) == (BILLED, [], 0)
    billed.approve_all()
    assert (reported(now), adjusted()) == ([(MARCH, "R1", 2_000)], 2_000)


def test_another_split_of_the_same_figures_moves_the_settlement(site, now):
    def split(first, second):
        return ALLOCATIONS + (
            f"R1,2025-01-01,,007,recharge-ny,{first}\nR2,2025-01-01,,007,recharge-ny,{second}"
        )

    close(site, **RECHARGE | {"allocations": split(80, 20)})
    close(site, allocations=split(60, 40))
    assert reported(now) == [(MARCH, "R1", -3_600), (MARCH, "R2", 3_600)]


def test_what_comes_after_issuing_is_an_adjustment_in_the_first_unissued_month(billed, now):
    issued = issue(ANALYST, MARCH)
    contents = download(VIEWER, issued)
    issue(ANALYST, APRIL)
    issue(ANALYST, now)
    close(billed, periods=march(80_000) + "\n007,2025-04-01,2025-04-30,60000,400,")
    billed.load(accounts="account,customer,utility,service_class,formerly\n9,Mill,chge,SC 3,007")
    assert issue(ANALYST, MARCH) is None
    assert (reported(MARCH), reported(APRIL), reported(now)) == (BILLED, [], [])
    assert settlement(MARCH).of_month[0].account == "007"
    assert download(VIEWER, issued) == contents
    following = settlement(add_months(now, 1))
    assert energy(following.adjustments) == [(MARCH, "R1", 2_000), (APRIL, "R1", 15_000)]
    assert settled(now) == sent()
    assert not verify().faults


@pytest.mark.parametrize(("decision", "kwh"), [("approved", 1_800), ("waived", 18_000)])
def test_a_stale_figure_is_left_out_listed_and_reported_once_decided(billed, now, decision, kwh):
    billed.load(periods=march(7_200))
    assert [entry.doubt for entry in settlement(MARCH).of_month] == ["stale"]
    issue(ANALYST, MARCH)
    assert (reported(MARCH), energy(settlement(MARCH).left_out)) == ([], BILLED)
    billed.run()
    assert [entry.doubt for entry in settlement(now).entries] == ["pending"]
    billed.review(billed.result(), decision=Decision(decision))
    issue(ANALYST, now)
    assert (reported(now), settlement(now).left_out) == ([(MARCH, "R1", kwh)], [])
    assert settled(now) == sent() == kwh


def test_a_settlement_says_when_a_figure_is_blocked_now(billed):
    billed.load(periods=f"{PERIODS}007,2025-03-01,2025-03-31,,,")
    billed.run()
    assert [entry.doubt for entry in settlement(MARCH).held] == ["blocked"]


def test_a_figure_that_was_rebilled_before_issuing_is_not_sent(billed, now):
    halves = "007,2025-03-01,2025-03-15,4000,400,\n007,2025-03-16,2025-03-31,3200,400,"
    close(billed, periods=PERIODS + halves)
    assert energy(settlement(MARCH).superseded) == BILLED
    issue(ANALYST, MARCH)
    assert (reported(MARCH), reported(now)) == ([(MARCH, "R1", 1_000), (MARCH, "R1", 800)], [])


def test_an_approval_that_a_settlement_holds_is_not_revoked(billed):
    issue(ANALYST, MARCH)
    [why] = billed.review(billed.result(), decision=Decision.REVOKED).refused.values()
    assert f"NYPA report of {MARCH}" in why


def test_issuing_takes_the_role_and_a_month_that_has_begun(billed, now):
    with pytest.raises(Forbidden):
        issue(REVIEWER, MARCH)
    with pytest.raises(Refused, match="has not begun"):
        issue(ANALYST, add_months(now, 1))


def test_an_issued_settlement_is_append_only(billed):
    issue(ANALYST, MARCH)
    table = IssuedSettlement._meta.db_table
    assert table in triggers.protected_tables()
    with pytest.raises(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(f"UPDATE {table} SET month = '2025-04'")


def test_each_door_issues_and_gives_the_same_bytes(billed, client_as, now):
    close(billed, periods=f"{PERIODS}007,2025-04-01,2025-04-30,60000,400,")
    billed.load(periods=march(7_200))
    client, api = client_as("analyst"), Api(token_of("analyst"))

    def command(month, *flags):
        out, said = StringIO(), StringIO()
        call_command(
            "settlement", "--month", month, "--format=csv", *flags, stdout=out, stderr=said
        )
        return out.getvalue(), said.getvalue()

    assert "1 row is held" in words(client.get(f"/settlement/?month={MARCH}"))
    assert api.get("settlement/", month=MARCH)["results"][0]["doubt"] == "stale"
    text, said = command(MARCH, "--issue")
    assert list(csv.DictReader(StringIO(text))) == []
    assert "Left out as stale: account 007" in said
    assert "left for a later month" in words(client.get(f"/settlement/?month={MARCH}"))

    api.get("settlement/file/", 404, month=APRIL)
    seen = shown(client, f"/settlement/?month={APRIL}")
    assert "is issued" in words(client.post(f"/settlement/?month={APRIL}", seen, follow=True))
    contents = api.download("settlement/file/", month=APRIL)
    assert [row["kwh"] for row in read_csv(contents)] == ["15000.000"]
    page = client.get(f"/settlement/?month={APRIL}&export=csv&of=report")
    assert page.getvalue() == command(APRIL)[0].encode() == contents

    answer = api.post("settlement/", {"month": now})
    assert (answer["issued"]["by"], answer["results"]) == ("analyst", [])
    assert [item["kwh"] for item in answer["left_out"]] == ["18000.000"]


def test_an_old_number_finds_the_account_in_reports(billed, client_as):
    billed.load(accounts="account,customer,utility,service_class,formerly\n9,Mill,chge,SC 3,007")
    client = client_as("viewer")
    for page in (f"/settlement/?month={MARCH}&q=", "/allocations/?q="):
        assert any("R1 9" in row for row in rows(client.get(page + "007")))
        assert not any("R1 9" in row for row in rows(client.get(page + "008")))
    trial = {"try": "allocation", "go": 1, "allocation": "R1", "kw": 300}
    for number, changed in (("007", 1), ("9", 1), ("008", 0)):
        page = client.get("/what-if/", trial | {"only-account": number})
        assert page.context["count"] == changed


def test_an_allocation_that_ends_within_a_period_shows_the_use_of_its_last_day(site):
    # 400 kW of demand against 500 kW allocated, and then against R2's 400 kW.
    held = "R1,2025-01-01,2025-03-30,007,recharge-ny,100\nR2,2025-01-01,,007,recharge-ny,400"
    close(site, **RECHARGE | {"allocations": ALLOCATIONS + held})
    holdings = portfolio(planning.today()).holdings
    assert [holding.percent_used(MARCH) for holding in holdings] == [80, 100]
