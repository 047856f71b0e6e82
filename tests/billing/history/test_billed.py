"""Billed history in the record. NYPA gets 100/400 of March's 72,000 kWh: 18,000."""

import csv
from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from billing.evidence.verification import verify
from billing.handoff import bill_files, feed_pages, settlement
from billing.models import Decision, Result, Standing, State
from billing.queries.gaps import gaps_in
from billing.queries.rebills import rebills
from billing.queries.results import KnownResults, Selection
from billing.reports import adjustments
from billing.review import corrections, policies, unbilled_days
from billing.review.reviews import review
from billing.worklist import close
from imports import undo
from leafkit.errors import Refused
from leafkit.spans import month_of
from tests.billing.followers import by_program
from tests.support import ADMIN, ANALYST, RECHARGE, REVIEWER, values

HEAD = "subject,rule,first_day,last_day,name,value,billed_on,bill"
MARCH = "007,recharge-ny,2025-03-01,2025-03-31"
# One kWh off ours.
BILLED = f"{HEAD}\n{MARCH},nypa_kwh,18001,2025-04-03,B-1\n{MARCH},balance_kwh,53999,2025-04-03,B-1"
AS_BILLED = {"nypa_kwh": "18001.000", "balance_kwh": "53999.000"}


def periods(*rows):
    return "\n".join(
        ["account,first_day,last_day,kwh,max_kw,withdrawn", *(f"007,{r}" for r in rows)]
    )


def correct(site, kwh=80000):
    site.load(periods=periods(f"2025-03-01,2025-03-31,{kwh},400,"), reason="Read again")
    site.run()


def feed_entries():
    return feed_pages.page(ANALYST, 0, 10).entries


def sent():
    issued = bill_files.issue(ADMIN)
    rows = (
        csv.DictReader(bill_files.download(ADMIN, issued).decode().splitlines()) if issued else ()
    )
    return [
        (row["record"], row["first_day"], row["name"], row["value"])
        for row in rows
        if row["record"] in ("result", "reversal")
    ]


def this_month():
    return month_of(timezone.localdate())


@pytest.fixture(params=["history first", "run first"])
def live(site, request):
    site.load(**RECHARGE)
    if request.param == "run first":
        site.run()
    site.load(billed=BILLED)
    site.run()
    yield site
    assert verify().faults == []


def test_billed_figures_are_of_record_and_go_nowhere(live):
    record, ours = live.result(of_record=True), live.result()
    assert values(record) == AS_BILLED
    assert [(source.file_name, source.line) for source in record.billed_as] == [
        ("billed.csv", 2),
        ("billed.csv", 3),
    ]
    assert (ours.version, values(ours)["nypa_kwh"]) == (1, "18000.000")
    assert live.state(record) == live.state(ours) == State.BILLED
    assert live.results(of_record=True, state="billed") == [record]
    assert live.results(state="approved") == live.results(state="pending") == []
    assert (live.approve_all().done, feed_entries(), sent()) == ([], [], [])
    assert settlement.settlement("2025-03").entries == []
    assert settlement.settlement("2025-03").unapproved == 0


def test_a_later_change_reverses_what_was_billed_and_sends_those_lines(live):
    correct(live)
    assert live.state(live.result()) == State.PENDING
    [correction] = corrections.waiting()
    assert [event.reason for event in correction.events] == ["Read again"]
    assert {total.name: total.change for total in correction.totals} == {
        "nypa_kwh": "1999.000",
        "balance_kwh": "6001.000",
    }
    live.approve_all()
    assert sent() == [
        ("reversal", "2025-03-01", "nypa_kwh", "-18001.000"),
        ("reversal", "2025-03-01", "balance_kwh", "-53999.000"),
        ("result", "2025-03-01", "nypa_kwh", "20000.000"),
        ("result", "2025-03-01", "balance_kwh", "60000.000"),
    ]
    assert values(live.result(of_record=True)) == {
        "nypa_kwh": "20000.000",
        "balance_kwh": "60000.000",
    }
    [entry] = feed_entries()
    assert (entry.kind, entry.billed_as, entry.bill) == ("rebill", None, "B-1")
    assert [change.change for change in entry.changes] == ["1999.000", "6001.000"]
    assert [row[8] for row in adjustments.rows(rebills())] == ["1999.000", "6001.000"]
    assert [
        (adjustment.kw, adjustment.kwh)
        for adjustment in settlement.settlement(this_month()).adjustments
    ] == [(0, 1_999_000)]

    correct(live, 84000)
    live.approve_all()
    assert [row[3] for row in sent()] == ["-20000.000", "-60000.000", "21000.000", "63000.000"]


def test_a_first_difference_is_rebilled_only_when_it_is_picked_out(live):
    assert "needs no review" in str(live.review(live.result(of_record=True)).refused)
    assert live.review(live.result(), decision=Decision.WAIVED).refused
    assert live.review(live.result()).done
    assert [row[3] for row in sent()] == ["-18001.000", "-53999.000", "18000.000", "54000.000"]


@pytest.mark.parametrize("kwh", [72000, 72004])
def test_returning_to_our_first_figures_or_to_the_bill_is_no_rebill(live, kwh):
    live.load(billed=f"{HEAD}\n{MARCH},balance_kwh,54003,2025-04-03,B-1")
    correct(live)
    correct(live, kwh)
    assert live.state(live.result()) == State.BILLED
    assert ("nothing to rebill" in str(live.review(live.result()).refused)) == (kwh == 72004)


def test_a_revoked_rebill_returns_the_billed_figures(live):
    live.review(live.result())
    approved = timezone.now()
    live.review(live.result(), decision=Decision.REVOKED)
    assert values(live.result(of_record=True)) == AS_BILLED
    assert live.state(live.result()) == State.BILLED
    assert sum(Decimal(entry.changes[0].change) for entry in feed_entries()) == 0
    live.load(billed=f"{HEAD}\n{MARCH},nypa_kwh,18002,2025-04-03,B-1")
    assert sent() == []
    live.review(live.result())
    assert sent()[0] == ("reversal", "2025-03-01", "nypa_kwh", "-18002.000")
    [then] = KnownResults(approved).select(Selection(of_record=True))
    assert values(then) == {"nypa_kwh": "18000.000", "balance_kwh": "54000.000"}


def test_the_past_shows_what_was_billed_then(live):
    moment = timezone.now()
    live.load(billed=f"{HEAD}\n{MARCH},nypa_kwh,5,2025-04-03,B-1")
    correct(live)
    live.approve_all()
    past = KnownResults(moment)
    [record] = past.select(Selection(of_record=True, state="billed"))
    [ours] = past.select(Selection(state="billed"))
    assert (values(record), ours.version) == (AS_BILLED, 1)
    assert set(past.states([record, ours]).values()) == {State.BILLED}


def test_a_voided_period_is_reversed(live):
    live.load(periods=periods("2025-03-01,2025-03-31,,,yes"))
    live.run()
    live.approve_all()
    assert [row[3] for row in sent()] == ["-18001.000", "-53999.000"]
    assert live.results(of_record=True) == []


def test_a_redrawn_period_is_reversed_and_sent_for_the_same_lines(live):
    live.load(
        periods=periods("2025-03-01,2025-03-15,32000,400,", "2025-03-16,2025-03-31,40000,400,")
    )
    live.run()
    assert "together" in str(live.review(live.result(day="2025-03-20")).refused)
    assert len(live.approve_all().done) == 2
    assert [row[3] for row in sent()] == [
        *("-18001.000", "-53999.000"),
        *("8000.000", "24000.000"),
        *("10000.000", "30000.000"),
    ]
    assert by_program(settlement.settlement(this_month()).entries) == {"recharge-ny": (0, -1000)}


def test_periods_that_we_draw_otherwise_are_not_billed_again(site):
    site.load(**RECHARGE)
    site.run()
    site.load(billed=f"{HEAD}\n007,recharge-ny,2025-02-27,2025-03-31,nypa_kwh,19000,2025-04-03,B-1")
    assert site.approve_all().done == []
    assert "together" in str(site.review(Result.objects.get(version=1)).refused)
    site.run()
    assert site.approve_all().done == []
    assert len(site.review(*site.results(with_voids=True)).done) == 2
    assert [row[3] for row in sent()] == ["-19000.000", "18000.000"]
    assert verify().faults == []


def test_a_period_that_holds_a_few_billed_days_cannot_bill_them_twice(site):
    site.load(
        **RECHARGE, billed=f"{HEAD}\n007,recharge-ny,2025-02-01,2025-03-02,nypa_kwh,9,2025-04-03,"
    )
    site.run()
    assert "together" in str(site.approve_all().refused)


def test_what_we_cannot_compute_stays_billed_and_holds_up_no_close(site):
    february = "007,recharge-ny,2025-02-01,2025-02-28,nypa_kwh,17000,2025-03-03,B-0"
    site.load(
        **RECHARGE | {"periods": periods("2025-03-01,2025-03-31,,,")},
        billed=f"{BILLED}\n{february}",
    )
    assert site.run() == {"blocked": 1}
    assert len(site.results(of_record=True)) == 2
    for month in ("2025-02", "2025-03"):
        assert +close.Periods().by_month()[month] == {"billed": 1}
        assert gaps_in(month, timezone.localdate()) == []
    correct(site)
    assert site.state(site.result(month="2025-03")) == State.BILLED
    assert verify().faults == []


def test_limits_apply(live):
    policies.set_policies(ADMIN, {"backbill_months": "1"})
    ours = live.result()
    assert "backbill_months" in str(live.review(ours).refused)
    assert review(REVIEWER, [ours.id], Decision.APPROVED, "Fraud", beyond_limit=True).done


def test_whoever_entered_the_history_does_not_approve_its_reversal(site):
    site.load(**RECHARGE)
    site.run()
    site.load(ADMIN, billed=BILLED)
    assert "entered the figures" in str(site.review(site.result(), actor=ADMIN).refused)


def test_taking_the_history_back_sends_our_figures_to_review(site):
    site.load(**RECHARGE)
    site.run()
    event = site.load(billed=BILLED).event
    undo.undo(ANALYST, event.seq, reason="The wrong file")
    assert (site.state(site.result()), site.results(of_record=True)) == (State.PENDING, [])
    site.approve_all()
    assert len(sent()) == len(site.result().lines)
    assert verify().faults == []


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"{MARCH},nypa_kwhh,1,2025-04-03,", "name is 'nypa_kwhh'"),
        ("007,recharge,2025-03-01,2025-03-31,nypa_kwh,1,2025-04-03,", "rule is 'recharge'"),
        ("7,recharge-ny,2025-03-01,2025-03-31,nypa_kwh,1,2025-04-03,", "7 is not a known account"),
        (
            "007,recharge-ny,2025-03-01,2025-03-30,metered_kwh,1,2025-04-03,",
            "end on 2025-03-30 and",
        ),
        ("007,recharge-ny,2025-03-31,2025-04-30,nypa_kwh,1,2025-05-03,", "which is billed too"),
    ],
)
def test_unsound_rows_are_refused(site, row, cause):
    site.load(**RECHARGE, billed=BILLED)
    with pytest.raises(Refused, match=f"billed.csv.*2.*{cause}"):
        site.load(billed=f"{HEAD}\n{row}")


@pytest.mark.parametrize("first_day", ["2025-03-01", "2025-03-20"])
def test_history_is_refused_for_days_approved_here(site, first_day):
    site.load(**RECHARGE)
    site.run()
    site.approve_all()
    with pytest.raises(Refused, match="approved here"):
        site.load(billed=BILLED.replace("2025-03-01", first_day))


def test_reversed_rows_cannot_change(live):
    live.review(live.result())
    assert live.load(billed=BILLED).event is None
    for rows in (BILLED.replace("18001", "1"), f"{HEAD},withdrawn\n{MARCH},nypa_kwh,,,,yes"):
        with pytest.raises(Refused, match="has been reversed"):
            live.load(billed=rows)


def test_verify_sees_a_standing_that_sends_other_lines(site):
    site.load(**RECHARGE, billed=BILLED)
    Standing.objects.update(only_lines="")
    assert "does not match its results" in verify().faults[0]


def test_days_that_a_rebill_gives_back_are_unbilled_once_it_is_approved(live):
    live.load(periods=periods("2025-03-01,2025-03-28,65000,400,"), reason="Read again")
    live.run()
    today = date(2025, 6, 1)
    assert unbilled_days.on_file(today) == {}
    assert live.approve_all().done
    assert [str(gap.span) for gap in unbilled_days.on_file(today)] == ["2025-03-29 to 2025-03-31"]
