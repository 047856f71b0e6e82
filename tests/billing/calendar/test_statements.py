import re
from decimal import Decimal
from io import BytesIO

import pytest
from django.db import transaction

from audit import breaks, ledger
from audit.actors import SYSTEM
from audit.snapshots import Snapshot
from billing.computing import statement_trial
from billing.handoff import bill_files, resuming
from billing.handoff.statements import filing
from billing.models import IssuedStatement
from billing.reports.statements import Recoveries
from leafkit.book import GROUPS
from leafkit.errors import Refused
from tests.billing.calendar.book import HEAD, TABLES, month_row
from tests.support import ANALYST


@pytest.fixture
def filed(site):
    site.load(**TABLES)
    file_all(site)
    return site


def file_all(site):
    site.run()
    site.accept_all()
    assert site.approve_all().refused == {}


def numbers(month):
    issued = filing.issue(ANALYST, month)
    return issued.number, issued.supersedes


def test_a_draft_is_marked_and_the_approved_one_is_sealed(site, words):
    site.load(**TABLES)
    assert "DRAFT" in words(filing.draft(ANALYST, "2025-05")[0])
    with pytest.raises(Refused, match="not filed"):
        filing.issue(ANALYST, "2025-05")
    file_all(site)
    said = words(filing.download(ANALYST, filing.issue(ANALYST, "2025-05")))
    assert "DRAFT" not in said
    assert "Statement No. 41 Superseding Statement No. 40 Effective Date: May 12, 2025" in said
    # Over 1,000,000 kWh: $80,000, $5,000 of clean energy, $1,234 over-recovered, and $2,000.
    assert "General $0.08000 $0.00500 $0.08500 -$0.00123 $0.00200" in said
    assert "Issued by: Made-up Officer" in said


def test_a_corrected_statement_takes_the_next_number(filed):
    assert [numbers("2025-05"), numbers("2025-04"), numbers("2025-05")] == [
        (41, 40),
        (40, 39),
        (41, 40),
    ]
    filed.load(statements=HEAD + month_row("2025-04", 71000, 40))
    assert numbers("2025-04") == (40, 39)
    file_all(filed)
    assert numbers("2025-04") == (42, 40)
    filed.load(
        statements=HEAD + month_row("2025-06", 1, 42),
        groups=TABLES["groups"].replace("2025-05", "2025-06"),
    )
    with pytest.raises(Refused, match="42 is that of 2025-04"):
        filing.draft(ANALYST, "2025-06")


def test_the_number_and_issuer_make_no_new_version(filed):
    filed.load(statements=HEAD + month_row("2025-05", 80000, 77))
    assert not filed.run()
    assert numbers("2025-05") == (77, 40)


def test_none_is_issued_during_a_pause_and_a_lost_one_is_taken_back(filed):
    with transaction.atomic():
        lost = filing.download(ANALYST, filing.issue(ANALYST, "2025-05"))
        transaction.set_rollback(True)
    ledger.record(SYSTEM, breaks.FORKED, "Restored", floor=breaks.new_floor())
    with pytest.raises(breaks.Paused):
        filing.issue(ANALYST, "2025-05")
    assert resuming.resume(SYSTEM, [("may.pdf", BytesIO(lost))]) == ["Statement 41"]
    assert filing.download(ANALYST, filing.issue(ANALYST, "2025-05")) == lost
    assert IssuedStatement.objects.count() == 1


def test_what_moved_a_factor_adds_up_to_its_change(filed):
    filed.load(
        groups=TABLES["groups"].replace(
            "2025-05,General,P,1000000,1000000", "2025-05,General,P,1000000,800000"
        )
    )
    now = Snapshot(ledger.head_seq())
    charge, *_ = statement_trial.movements(now, "2025-05", statement_trial.work_out(now, "2025-05"))
    # $70,000 became $80,000 over 1,000,000 kWh, and then the sales 800,000 kWh.
    assert charge.causes == [("Total cost", "0.01000"), ("Sales", "0.02000")]
    assert Decimal(charge.change) == Decimal("0.03")


def test_the_reconciliation_leaves_what_the_rounded_mpa_does_not_carry(filed):
    assert [row[1:] for row in Recoveries({}).sheet().rows][:3] == [
        [
            "2025-01",
            "5000.00",
            "4000.00",
            "1000.00",
            "2025-04",
            "0.00100",
            "1000.00",
            "0.00",
            "0.00",
        ],
        [
            "2025-02",
            "5000.00",
            "6234.00",
            "-1234.00",
            "2025-05",
            "-0.00123",
            "-1230.00",
            "-4.00",
            "-4.00",
        ],
        ["2025-03", "", "", "", "2025-06", "", "", "", ""],
    ]


def test_the_list_asks_ahead_and_counts_no_statement_as_a_bill(filed, asked):
    assert list(asked("2025-05-21", "statement")) == ["2025-05"]
    numbers("2025-05")
    assert asked("2025-05-21", "statement") == asked("2025-05-21", "unsent") == {}
    assert list(asked("2025-05-22", "statement")) == ["2025-06"]
    assert asked("2026-02-28", "clean-energy") == {}
    assert list(asked("2026-03-01", "clean-energy")) == ["2026"]


def test_a_bill_file_holds_statements_and_counts_none_as_billed(filed, client_as):
    page = client_as("analyst").get("/bill-files/?preview=on").text
    assert set(re.findall(r"<td[^>]*>\s*(Bills|Sends)\s*</td>", page)) == {"Sends"}
    issued, months = bill_files.issue(ANALYST), len(filing.Register().filed)
    assert bill_files.describe(bill_files.counts(issued)) == f"{months} results, 0 reversals"


def test_one_form_starts_from_last_month_and_takes_the_actuals(filed, client_as):
    analyst, address = client_as("analyst"), "/statements/edit/?month=2025-06"
    form = analyst.get(address).context["form"]
    typed = {field.name: field.value() or "" for field in form}
    assert (typed["effective_date"], typed["total_cost"], typed["group_0"]) == (
        "2025-06-12",
        "",
        "General",
    )
    [(_, (cost, recovery))] = form.actual_rows()
    typed |= {
        "total_cost": "90,000",
        "shape_first_day": "2025-03-03",
        "shape_last_day": "2025-03-03",
        cost.name: "700",
    }
    assert "or neither" in analyst.post(address, typed | {"trial": "live"}).text
    typed[recovery.name] = "200"
    trial = analyst.post(address, typed | {"trial": "live"})
    assert [row.after for row in trial.context["movements"]] == ["0.09500", "0.00050", "0.00200"]
    previewed = analyst.post(address, typed).context["fingerprint"]
    assert (
        analyst.post(address, typed | {"previewed": previewed, "reason": "June"}).status_code == 302
    )
    assert Snapshot(ledger.head_seq()).rows(GROUPS, "month", "2025-03")[0]["actual_cost"] == "700"
    assert "0.09500" in analyst.get("/statements/").text
    assert "-$1,230.00" in analyst.get("/statements/reconciliation/").text


def test_factors_that_are_being_corrected_are_not_sealed(filed, client_as):
    filed.load(statements=HEAD + month_row("2025-05", 88000))
    for step, why in ((lambda: None, "needs a run"), (filed.run, "waits for review")):
        step()
        with pytest.raises(Refused, match=why):
            filing.issue(ANALYST, "2025-05")
    assert "Issue the PDF</button>" not in client_as("analyst").get("/statements/").text
    file_all(filed)
    assert numbers("2025-05") == (41, 40)


def test_the_page_seals_only_the_statement_that_it_showed(filed, client_as):
    analyst = client_as("analyst")
    page = analyst.get("/statements/")
    assert "as Statement No. 41, superseding No. 40" in page.text
    filed.load(statements=HEAD + month_row("2025-05", 80000, 77))
    page = analyst.post("/statements/", {"expect": page.context["to_issue"].fingerprint})
    assert "has changed" in page.text
    assert not IssuedStatement.objects.exists()
    analyst.post("/statements/", {"expect": page.context["to_issue"].fingerprint})
    assert IssuedStatement.objects.get().number == 77
