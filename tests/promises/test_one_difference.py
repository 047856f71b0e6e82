"""Every page that tells of a change gives the same amounts, and the true causes."""

from decimal import Decimal

import pytest
from django.core.management import call_command

from audit import ledger
from audit.snapshots import Snapshot
from billing.handoff import bill_files, letters, settlement
from billing.handoff.letters import Wanted, letterhead
from billing.models import BillFile, IssuedSettlement, Letter, Standing
from billing.queries.rebills import of_approvals, rebills
from billing.reports.revisions import RevisionComparison
from billing.review import corrections, limits
from imports.operations import save, withdrawing
from leafkit.book import PERIODS, STATEMENTS
from leafkit.errors import Refused
from tests.api.client import Api, token_of
from tests.billing.letters.test_letters import HEADER, march, settle, told
from tests.portal.kit import API, let_see, party_clients
from tests.support import ADMIN, ANALYST, RECHARGE
from tests.web.reading import downloaded, shown, words

# The three charges come to ten cents a kWh.
CHARGED = {
    "accounts": RECHARGE["accounts"],
    "enrollments": "account,rule,first_day,groups\n007,market-price-charge,2025-01-01,G",
    "factors": "group,effective_date,billed_mpc_factor,mpa_factor,misc_factor\n"
    "G,2025-03-10,0.07,0.02,0.01\nG,2025-04-10,0.07,0.02,0.01",
    "periods": march(1000),
}
FEE = "leaf,revision,rule,line,formula,unit\nchge-105,13,market-price-charge,fee,supplied_kwh * levy,$"
LEVY = "rate,first_day,value\nlevy,2025-01-01,{}"
BOTH = {
    name: "\n".join([rows, rows.split("\n")[1].replace("007", "008").replace("R1", "R2")])
    for name, rows in RECHARGE.items()
}


def correct(site, **tables):
    number = site.load(**tables).event.seq
    site.run()
    return number


def send():
    bill_files.download(ANALYST, bill_files.issue(ANALYST))


def test_the_letters_of_two_edits_tell_of_the_whole_correction(site):
    april = "\n007,2025-04-01,2025-04-30,{},400"
    settle(site, **BOTH | {"periods": BOTH["periods"] + april.format(40000)})
    first = correct(site, periods=march(80000))
    allocations = BOTH["allocations"].replace(",100", ",200")
    correct(site, allocations=allocations)
    [correction] = corrections.waiting()
    site.approve_all()
    drafts = letters.drafts_of(Wanted(correction=first))
    assert [(draft.numbers, len(draft.periods)) for draft in drafts] == [("007, 008", 3)]
    # The utility's part: 54,000 to 40,000 and 30,000 to 20,000; 54,000 to 36,000.
    changes = [draft.difference.effects[0].change for draft in drafts]
    assert changes == ["-42000.000"]
    assert correction.difference.effects[0].change == "-42000.000"


def test_a_rate_under_an_added_line_changes_the_total(site, client_as):
    settle(site, **CHARGED, formulas=FEE, rates=LEVY.format("0.001"))
    correct(site, rates=LEVY.format("0.004"))
    assert words(client_as("reviewer").get("/review/")).count("+$3.00") == 2
    site.approve_all()
    text = told()
    assert "the total of your charges rises by $3.00" in text
    assert "All charges $101.00 $104.00 +$3.00" in text
    assert "1,000 kWh at $0.00400" in text
    assert "a posted rate" in text


def test_a_back_bill_loses_its_deadline_once_a_lines_role_makes_it_a_refund(site):
    settle(site, **CHARGED, formulas=FEE, rates=LEVY.format("0.001"))
    # The three charges fall by $1.00, and the fee rises from $1.00 to $3.96.
    correct(site, periods=march(990), rates=LEVY.format("0.004"))
    assert len(limits.deadlines()) == 1
    correct(site, formulas=FEE.replace("unit", "unit,role") + ",memo")
    assert limits.deadlines() == {}


def test_a_next_period_that_was_never_billed_is_no_part_of_a_rebill(site, client_as):
    settle(site, **CHARGED)
    correct(site, periods=f"{HEADER}007,2025-04-01,2025-04-30,700,400")
    moved = "007,2025-03-01,2025-03-29,940,400,\n007,2025-04-01,,,,yes\n007,2025-03-30,2025-04-30,760,400,"
    number = correct(site, periods=HEADER.replace("\n", ",withdrawn\n") + moved)
    site.accept_all()
    [correction] = corrections.waiting()
    assert [total.change for total in correction.difference.effects] == ["-6.00"]
    assert (len(correction.rebills), len(correction.result_ids)) == (1, 2)
    assert limits.deadlines() == {}
    page = words(client_as("reviewer").get(f"/review/corrections/{number}/"))
    assert "1 linked period that would be billed for the first time" in page
    assert not site.approve_all().refused
    assert of_approvals(rebills()).totals == correction.totals


def test_a_statements_cost_is_added_up_over_its_groups(sample):
    sample.accept_all()
    sample.approve_all()
    statement = sample.result(rule="market-price-statement", month="2025-04")
    cost = sum(Decimal(line.value) for line in statement.lines if line.name == "mpc_amount")
    correct(sample, statements=_statement("2025-04", total_cost=cost + Decimal("1341279.95")))
    [correction] = corrections.waiting()
    [total] = correction.difference.headlines
    assert (total.name, total.change, total.is_customers) == ("mpc_amount", "1341279.95", False)


def _statement(month, **cells):
    [row] = Snapshot(ledger.head_seq()).rows(STATEMENTS, "month", month)
    row = {**row, **cells}
    return f"{','.join(row)}\n{','.join(map(str, row.values()))}"


def test_revisions_that_differ_only_in_demand_differ_in_total(site):
    site.load(
        accounts="account,customer,utility,service_class\nA,Made up,nimo,SC 4",
        enrollments="account,rule,first_day\nA,niagara-power,2025-03-01",
        allocations="allocation,first_day,account,program,kw,loss\nE,2025-03-01,A,expansion,1000,0.1",
        periods=f"{HEADER}A,2025-03-01,2025-03-31,1000,800",
        revisions="leaf,revision,parameter,value,effective_date,status\n"
        "nimo-401,2,demand_denominator,loss-adjusted,2025-01-01,draft",
    )
    report = RevisionComparison({"leaf": "nimo-401", "before": 1, "after": 2})
    changes = {row["name"]: row["change"] for row in report.items()}
    # 800 x 900/1,000 is 720, and 800 x 900/900 is 800.
    assert (changes["niagara_demand_kw"], changes["supplemental_demand_kw"]) == (
        "80.000",
        "-80.000",
    )


def test_a_what_if_says_what_would_become_blocked(site, client_as):
    settle(site, **RECHARGE)
    page = words(client_as("viewer").get("/what-if/?try=allocation&go=1&allocation=R1&kw=0"))
    assert "1 result would become blocked" in page
    assert "No figure would change" not in page


def test_a_change_that_left_a_period_as_it_was_is_no_cause_of_its_later_rebill(site):
    april = "\n007,2025-04-01,2025-04-30,40000,400"
    enrolled = "account,rule,first_day,groups\n007,market-price-charge,2025-01-01,G\n007,recharge-ny,2025-01-01,"
    settle(site, **RECHARGE | CHARGED | {"enrollments": enrolled, "periods": march(72000) + april})
    cut = settle(
        site,
        allocations="allocation,first_day,account,program,kw,last_day\n"
        "R1,2025-01-01,007,recharge-ny,100,2025-03-31\nR1,2025-04-01,007,recharge-ny,50,",
    )
    filed = correct(
        site,
        revisions="leaf,revision,parameter,value,effective_date\nchge-163.5.31,2,demand_minutes,30,2025-01-01",
        formulas="leaf,revision,rule,line,formula,unit\nchge-163.5.31,2,recharge-ny,fee,nypa_kwh * 0.001,$",
    )
    [correction] = corrections.waiting()
    assert [event.seq for event in correction.events] == [filed]
    site.accept_all()
    assert not site.approve_all().refused
    [of_cut], [of_revision] = (letters.drafts_of(Wanted(correction=n)) for n in (cut, filed))
    assert {period.key.first_day.month for period in of_cut.periods} == {4}
    assert [total.change for total in of_revision.difference.effects] == ["23.00"]
    assert "allocation" not in of_revision.explanation


def test_a_figure_that_never_went_out_gets_no_letter(site, client_as):
    settle(site, **CHARGED)
    settle(site, periods=march(2000))
    send()
    with pytest.raises(Refused, match="never billed"):
        told()
    assert "never went out" in words(client_as("analyst").get("/adjustments/"))
    settle(site, periods=march(3000))
    listed = downloaded(client_as("analyst").get("/adjustments/?export=csv"))
    marks = {row["after"]: row["never_billed"] for row in listed if row["unit"] == "$"}
    assert (marks["200.00"], marks["300.00"]) == ("yes", "no")
    last = settle(site, periods=march(4000))
    send()
    for wanted in (Wanted(account="007"), Wanted(correction=last)):
        assert "$200.00 $400.00 +$200.00" in told(wanted)


def test_the_nypa_report_is_issued_only_as_it_was_shown(site, client_as):
    settle(site, **RECHARGE)
    settle(site, periods=march(80000))
    analyst, address = client_as("analyst"), "/settlement/?month=2025-03"
    page = words(analyst.get(address))
    assert ("20,000.000" in page, "18,000.000" in page) == (True, False)
    [row] = downloaded(analyst.get(f"{address}&export=csv&of=report"))
    assert (row["kwh"], row["doubt"]) == ("20000.000", "")
    seen = shown(analyst, address)
    settle(site, periods=march(88000))
    assert "changed since you looked" in words(analyst.post(address, seen, follow=True))
    assert "Nothing was issued" in words(analyst.post(address, follow=True))
    assert not IssuedSettlement.objects.exists()
    preview = Api(token_of("viewer")).get("settlement/", month="2025-03", preview="true")
    assert [row["kwh"] for row in preview["results"]] == ["22000.000"]
    call_command("settlement", month="2025-03", issue=True, expect=preview["fingerprint"])
    assert settlement.settlement("2025-03").issued.file_id == preview["fingerprint"]


def test_a_bill_file_is_issued_only_as_it_was_shown(site, client_as, capsys):
    settle(site, **CHARGED)
    analyst, address = client_as("analyst"), "/bill-files/?preview=on"
    assert "$70.00" in words(analyst.get(address))
    seen = shown(analyst, address)
    settle(site, periods=march(2000))
    assert "changed since you looked" in words(analyst.post(address, seen, follow=True))
    call_command("export", preview=True)
    assert "140.00" in capsys.readouterr().out
    assert not BillFile.objects.exists()
    preview = Api(token_of("viewer")).get("bill-files/next/")
    analyst.post(address, shown(analyst, address))
    assert BillFile.objects.get().file_id == preview["fingerprint"]


def test_staff_write_the_reason_from_a_draft_and_issue_what_they_saw(site, client_as):
    settle(site, **RECHARGE)
    settle(site, periods=march(80000))
    analyst, address = client_as("analyst"), "/letters/write/?account=007"
    assert "/letters/write/" in analyst.get("/adjustments/").text
    assert "/letters/write/" not in client_as("reviewer").get("/adjustments/").text
    assert "was changed from 72,000 kWh to 80,000 kWh" in analyst.get(address).text
    seen = shown(analyst, address)
    assert "required" in words(analyst.post(address, seen))
    settle(site, periods=march(88000))
    typed = {"explanation": "Your meter was misread."}
    refused = analyst.post(address, seen | typed)
    assert "changed since you looked" in words(refused)
    assert shown(analyst, address)["expect"] in refused.text
    assert not Letter.objects.exists()


def test_the_text_on_deferred_payment_is_left_off_a_refund(site):
    terms = " ".join(["You may pay over twelve months."] * 20)
    letterhead.set_letterhead(ADMIN, "", "", terms)
    settle(site, **RECHARGE)
    settle(site, periods=march(80000))
    assert terms in told()
    settle(site, periods=march(60000))
    assert "twelve months" not in told()


def test_the_portal_tells_why_and_what_it_withholds(site):
    april = "\n007,2025-04-01,2025-04-30,{},400"
    settle(site, **RECHARGE | {"periods": march(72000) + april.format(40000)})
    let_see(site, "007,2025-04-01,")
    session, token = party_clients()
    assert "Rebilled" not in words(session.get("/portal/"))
    settle(site, periods=march(80000) + april.format(44000))
    assert token.get(f"{API}results/").json()["results"][0]["rebilled"] is True
    letters.issue(ANALYST, Wanted(account="007", explanation="March and April were misread."))
    page = words(session.get("/portal/rebills/"))
    assert "from 40,000 kWh to 44,000 kWh" in page
    assert "A letter about this is withheld" in page
    assert "80,000" not in page
    assert "misread" not in page
    save(ANALYST, [withdrawing(PERIODS, {"account": "007", "first_day": "2025-04-01"})])
    site.run()
    site.approve_all()
    assert Standing.objects.get(first_day="2025-04-01").record.is_void
    assert "The bill for this period is cancelled." in words(session.get("/portal/rebills/"))
    let_see(site, "007,2025-01-01,2025-03-31")
    assert "March and April were misread." in words(session.get("/portal/rebills/"))


def test_a_first_bill_file_does_not_unsay_a_letter(site):
    settle(site, **CHARGED)
    correct(site, periods=march(1100))
    site.approve_all()
    letters.issue(ANALYST, Wanted("007"))
    send()
    let_see(site, "007,2025-01-01,")
    _, api = party_clients()
    [rebill] = api.get(f"{API}rebills/").json()["results"]
    assert (rebill["letter"], rebill["never_billed"]) == (1, False)
