from datetime import date, timedelta
from io import BytesIO

import pytest
from django.core.management import call_command
from pypdf import PdfReader

from audit.models import Event
from billing.computing import planning
from billing.evidence.verification import verify
from billing.handoff import letters
from billing.handoff.letters import Wanted, letterhead
from billing.models import Decision, Letter
from imports.operations import save, withdrawing
from leafkit.book import PERIODS
from leafkit.errors import Forbidden, Refused
from leafkit.spans import Span
from tests.support import ADMIN, ANALYST, RECHARGE, VIEWER, readings_csv

MILL = Wanted(account="007")
HEADER = "account,first_day,last_day,kwh,max_kw\n"


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())


def told(wanted=MILL):
    [issued] = letters.issue(ANALYST, wanted)
    return text_of(letters.download(VIEWER, issued.letter))


def settle(site, **tables):
    """Gives the number of the import's event."""
    site.load(reason="An internal reason", **tables)
    number = Event.objects.latest("seq").seq
    site.run()
    site.accept_all()
    assert not site.approve_all().refused
    return number


def march(kwh, account="007"):
    return f"{HEADER}{account},2025-03-01,2025-03-31,{kwh},400"


@pytest.fixture
def billed(site):
    settle(site, **RECHARGE)
    return site


@pytest.fixture
def rebilled(billed):
    settle(billed, periods=march(80000))
    return billed


def test_a_letter_sets_billed_against_corrected_and_names_the_kind_of_input(rebilled):
    text = told()
    # NYPA has 100 of 400 kW, so a quarter of 72,000 and then of 80,000.
    assert "Energy from NYPA (kWh) 18,000.000 20,000.000 +2,000.000" in text
    assert "utility or supplier (kWh) 54,000.000 60,000.000 +6,000.000" in text
    assert "rises by 6,000.000 kWh" in text
    assert "We corrected the meter readings of energy or demand" in text
    assert "March 1, 2025 to March 31, 2025" in text
    assert text.count("Central Hudson") == 2
    assert verify().faults == []


def test_nothing_internal_is_printed_even_with_the_working(rebilled):
    text = told(Wanted(account="007", working=True))
    assert "The detailed calculation is at the end" in text
    assert "80,000" in text
    for internal in ("analyst", "reviewer", "Checked", "internal", ".csv", "chge-", "2025-0"):
        assert internal not in text
    assert "(Central Hudson PSC 15, leaf 163.5.31, revision 1)" in text


def test_two_rebills_are_one_change_and_since_leaves_out_earlier_ones(rebilled):
    settle(rebilled, periods=march(60000))
    assert "utility or supplier (kWh) 54,000.000 45,000.000 -9,000.000" in told()
    with pytest.raises(Refused, match="No approved rebill of account 007 since"):
        told(Wanted(account="007", since=planning.today() + timedelta(1)))


def test_there_is_no_letter_on_what_waits_was_revoked_or_was_changed_back(billed):
    def assert_none():
        with pytest.raises(Refused, match="No approved rebill"):
            told()

    billed.load(periods=march(80000))
    billed.run()
    assert_none()
    billed.approve_all()
    assert not billed.review(billed.result(), decision=Decision.REVOKED).refused
    assert_none()
    billed.approve_all()
    settle(billed, periods=march(72000))
    assert_none()
    assert not Letter.objects.exists()


def test_a_void_cancels_what_was_billed(billed):
    save(ANALYST, [withdrawing(PERIODS, {"account": "007", "first_day": "2025-03-01"})])
    billed.run()
    billed.approve_all()
    text = told(Wanted(account="007", working=True))
    assert "What was billed for this period is cancelled." in text
    assert "utility or supplier (kWh) 54,000.000 – -54,000.000" in text
    assert "the dates of a billing period" in text


def test_a_period_that_comes_back_is_not_said_to_take_over_days(billed):
    save(ANALYST, [withdrawing(PERIODS, {"account": "007", "first_day": "2025-03-01"})])
    billed.run()
    billed.approve_all()
    text = told(Wanted(correction=settle(billed, periods=march(80000))))
    assert "An earlier bill for this period had been cancelled." in text
    assert "utility or supplier (kWh) – 60,000.000 +60,000.000" in text


def test_a_split_period_is_told_with_both_parts(billed):
    parts = "007,2025-03-01,2025-03-15,32000,400\n007,2025-03-16,2025-03-31,44000,400"
    number = settle(billed, periods=HEADER + parts)
    text = told(Wanted(correction=number))
    assert "It was billed as ending on March 31, 2025." in text
    assert "takes over days that were billed under another" in text
    # Three quarters of 76,000.
    assert "utility or supplier (kWh) 54,000.000 57,000.000 +3,000.000" in text


@pytest.mark.parametrize(
    ("kwh", "why"), [(72000, "earlier billing system"), (80000, "meter readings")]
)
def test_another_systems_bill_is_shown_as_it_was_billed(site, kwh, why):
    history = "subject,rule,first_day,last_day,name,value,billed_on,bill\n007,recharge-ny,2025-03-01,2025-03-31,balance_kwh,53999,2025-04-03,B-1"
    site.load(**RECHARGE, billed=history)
    site.run()
    site.load(periods=march(kwh))
    site.run()
    assert not site.review(site.result()).refused
    text = told()
    assert f"utility or supplier (kWh) 53,999.000 {kwh * 3 // 4:,}.000" in text
    assert "Billed on April 3, 2025, in bill B-1." in text
    assert why in text
    assert "Energy from NYPA (kWh)" not in text


def test_beyond_24_months_it_is_justified(site):
    month = Span.of_month("2023-05")
    period = f"{HEADER}007,{month.first_day},{month.last_day},{{}},400"
    earlier = {name: rows.replace("2025-01-01", "2020-01-01") for name, rows in RECHARGE.items()}
    settle(site, **earlier | {"periods": period.format(72000)})
    settle(site, periods=period.format(60000))
    for blank in ("", " \n"):
        with pytest.raises(Refused, match="Give a justification"):
            letters.issue(ANALYST, Wanted(account="007", justification=blank))
    assert not Letter.objects.exists()
    text = told(Wanted(account="007", justification="The meter had been bypassed."))
    assert "Why this goes back more than 24 months" in text
    assert "The meter had been bypassed." in text


def test_within_24_months_a_justification_is_not_printed(site):
    month = Span.of_month("2025-04")
    period = f"{HEADER}007,{month.first_day},{month.last_day},{{}},400"
    settle(site, **RECHARGE | {"periods": period.format(72000)})
    settle(site, periods=period.format(80000))
    assert "24 months" not in told(Wanted(account="007", justification="Over 24 months"))


def test_text_stays_text_and_accents_are_printed(rebilled):
    name = "Łódź Crème & <b>Nguyễn</b>"
    rebilled.load(accounts=f"account,customer,utility,service_class\n007,{name},chge,SC 3")
    letterhead.set_letterhead(ADMIN, "Made-up Électrique", "1 Made-up Way\n\nAlbany, NY")
    text = told(Wanted(account="007", explanation="Cafe\u0301 <img src='x'/> 電"))
    for printed in (name, "Made-up Électrique 1 Made-up Way Albany, NY", "Café <img src='x'/> �"):
        assert printed in text
    assert "The font lacks 電" in letters.preview(VIEWER, Wanted("007", explanation="電"))[1][-1]


def test_a_letter_stays_as_sent_and_is_not_issued_twice(rebilled):
    [first] = letters.issue(ANALYST, MILL)
    sent = letters.download(VIEWER, first.letter)
    assert letters.issue(ANALYST, MILL)[0][:2] == (first.letter, False)
    letterhead.set_letterhead(ADMIN, "Another name", "")
    settle(rebilled, periods=march(60000))
    assert letters.issue(ANALYST, MILL)[0].letter.id == 2
    assert letters.download(VIEWER, Letter.objects.get(id=1)) == sent


def test_roles_and_a_late_approval_are_refused(rebilled):
    with pytest.raises(Forbidden):
        letters.issue(VIEWER, MILL)
    with pytest.raises(Forbidden):
        letterhead.set_letterhead(ANALYST, "", "")
    seen = letters.preview(VIEWER, MILL).fingerprint
    settle(rebilled, periods=march(60000))
    with pytest.raises(Refused, match="since you looked"):
        letters.issue(ANALYST, MILL, expect=seen)


def test_each_customer_of_an_account_is_told_only_of_their_own_periods(site):
    accounts = "account,customer,utility,service_class,first_day\n007,First Mill,chge,SC 3,\n007,Second Mill,chge,SC 3,2025-04-01"
    both = HEADER + "007,2025-03-01,2025-03-31,{},400\n007,2025-04-01,2025-04-30,{},400"
    settle(site, **RECHARGE | {"accounts": accounts, "periods": both.format(72000, 40000)})
    settle(site, periods=both.format(80000, 44000))
    [issued] = letters.issue(ANALYST, Wanted(account="007", working=True))
    assert "First Mill" in issued.notes[0]
    assert (issued.letter.has_working, issued.letter.shown_from) == (True, date(2025, 4, 1))
    second, first = told(), told(Wanted(account="007", customer="First Mill"))
    assert ("Second Mill" in second, "First Mill" in second, "March 1, 2025" in second) == (
        True,
        False,
        False,
    )
    assert ("First Mill" in first, "Second Mill" in first, "April 1, 2025" in first) == (
        True,
        False,
        False,
    )


def test_the_working_of_an_offset_member_holds_nothing_of_the_others(site):
    def load(meter, kwh):
        return readings_csv(meter, "2025-03-01", kwh=kwh, minutes=5)

    settle(
        site,
        accounts="account,customer,utility,service_class\nA-101,Own Works,coned,SC 9\nB-202,Neighbour Ltd,coned,SC 9",
        meters="meter,account,role,adjustment\nMA,A-101,load,2\nMB7,B-202,load,1\nGEN9,B-202,generation,1",
        enrollments="account,rule,first_day\nA-101,standby-offset,2025-01-01\nB-202,standby-offset,2025-01-01",
        periods="account,first_day,last_day\nA-101,2025-03-01,2025-03-01\nB-202,2025-03-01,2025-03-01",
        offsets="group,account,first_day,kind,generator\nG,A-101,2025-01-01,single-party,B-202\nG,B-202,2025-01-01,single-party,B-202",
        own=load("MA", 5),
        other=load("MB7", 37),
        generator=load("GEN9", 13),
    )
    settle(site, generator=load("GEN9", 17))
    text = told(Wanted(account="A-101", working=True))
    assert "2,880" in text
    assert "where adjustment of meter MA is 2" in text
    # A day has 288 intervals: the neighbour's energy, the group's, and the generator's.
    for private in ("Neighbour", "B-202", "MB7", "GEN9", "10,656", "13,536", "4,896", "444", "564"):
        assert private not in text


def test_the_command_writes_a_corrections_letters_each_with_its_checkpoint(billed, tmp_path):
    other = {
        name: rows.replace("007", "008").replace("R1", "R2").replace("Mill", "Dairy")
        for name, rows in RECHARGE.items()
    }
    settle(billed, **other)
    number = settle(billed, periods=march(80000) + "\n008,2025-03-01,2025-03-31,40000,400")
    settle(billed, allocations=RECHARGE["allocations"].replace(",100", ",200"))
    with pytest.raises(SystemExit):
        call_command("letter", correction=number, output=tmp_path / "one.pdf")
    with pytest.raises(SystemExit):
        call_command("letter", account="007", output=tmp_path / "absent" / "one.pdf")
    assert not Letter.objects.exists()
    call_command("letter", correction=number, output=tmp_path / "out")
    first, second = (text_of(path.read_bytes()) for path in sorted(tmp_path.glob("out/*.pdf")))
    assert "54,000.000 60,000.000" in first
    assert "NYPA allocation" not in first
    assert "54,000.000 30,000.000" in second
    assert "007" not in second
    assert len(list(tmp_path.glob("out/*.pdf.checkpoint"))) == 2
    call_command("letter", number=1, output=tmp_path / "again.pdf")
    assert (tmp_path / "again.pdf").read_bytes() == (
        tmp_path / "out/letter-000001.pdf"
    ).read_bytes()
