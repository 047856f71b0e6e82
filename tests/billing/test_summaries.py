"""A summary that was stored at any time gives what working it out afresh would."""

import operator
import os
import random

import pytest
from django.utils import timezone

from billing.exceptions.status import open_exceptions
from billing.handoff import settlement
from billing.models import Result, SummaryPart
from billing.queries.results import KnownResults, Selection
from billing.records import summaries
from billing.records.summaries import Summary, subjects_changed
from billing.reports.line_totals import site_totals
from billing.reports.revisions import line_totals
from billing.reports.savings import Savings
from billing.review import queue
from tests.billing.stateful.book import first_book, only
from tests.billing.stateful.edits import Edits
from tests.billing.stateful.history import History
from tests.billing.stateful.walk import Clock, Walk
from tests.support import RECHARGE
from tests.web.reading import downloaded, rows

PERIODS = "account,first_day,last_day,kwh,max_kw\n"


def test_only_the_parts_that_changed_are_worked_out_again(site):
    asked = []

    def work(subjects):
        asked.append(subjects)
        return {name: [10**30, Result.objects.filter(subject=name).count()] for name in subjects}

    summary = Summary("versions", subjects_changed, work)
    site.load(**RECHARGE)
    site.load(
        **{
            table: text.replace("007", "008").replace("R1", "R2")
            for table, text in RECHARGE.items()
        }
    )
    site.run()
    summary.store()
    assert summary.read() == {"007": [10**30, 1], "008": [10**30, 1]}
    site.load(periods=PERIODS + "008,2025-03-01,2025-03-31,9000,60")
    site.run()
    assert summary.read() == {"007": [10**30, 1], "008": [10**30, 2]}
    assert summary.read(["007"]) == {"007": [10**30, 1]}
    assert asked == [["007", "008"], ["008"]]


def test_what_other_code_stored_is_not_read(site, monkeypatch):
    site.load(**RECHARGE)
    site.run()
    Summary("word", subjects_changed, lambda subjects: {"007": "old"}).store()
    newer = Summary("word", subjects_changed, lambda subjects: {"007": "new"})
    assert newer.read() == {"007": "old"}
    monkeypatch.setattr(summaries, "_code", lambda: "upgraded")
    assert newer.read() == {"007": "new"}


@pytest.mark.parametrize(
    "tamper", [lambda part: part.update(data="[]"), lambda part: part.delete()]
)
def test_a_part_that_was_changed_is_a_fault(site, tamper):
    site.load(**RECHARGE)
    site.run()
    summaries.store_all()
    assert list(summaries.check()) == []
    tamper(SummaryPart.objects.filter(summary="latest lines", part="0"))
    assert list(summaries.check()) == [
        "part 0 of the summary latest lines does not match the record"
    ]


def test_an_exception_comes_with_the_approval_of_another_period(site):
    site.load(**RECHARGE)
    site.load(periods=PERIODS + "007,2025-04-01,2025-04-30,900,400")
    site.run()
    summaries.store_all()
    march, april = site.results()
    assert open_exceptions() == []
    site.review(march)
    for _ in range(2):
        assert [(each.result, each.exception.kind) for each in open_exceptions()] == [
            (april, "high or low")
        ]
        [waiting] = queue.in_order(Result.objects.filter(id=april.id))
        assert [concern.kind for concern in waiting.concerns[:2]] == ["exception", "large change"]
        summaries.store_all()
        site.load(holidays="holiday\n2025-07-04")


@pytest.mark.parametrize("of_record", [False, True])
def test_the_sites_totals_are_those_of_its_results(sample, of_record):
    sample.approve_all()
    summaries.store_all()
    known = KnownResults()
    added = line_totals(known.select(Selection(of_record=of_record)), known.numbers)
    assert len(added) > 20
    assert site_totals(of_record) == added


def test_savings_follow_the_rates_and_a_long_list_is_the_same(site, client_as, monkeypatch):
    site.load(**RECHARGE)
    site.load(periods=PERIODS + "007,2025-04-01,2025-04-30,36000,400")
    site.run()
    site.approve_all()
    summaries.store_all()
    assert Savings({}).totals()[-1] == ["all", "27000.000", "", "", ""]
    site.load(rates="product,zone,first_day,demand_rate,energy_rate\nrecharge-ny,,2025-01-01,5,10")
    # 100 kW x 5 + 9,000 kWh x 10 / 1000
    assert Savings({"month": "2025-04"}).totals()[-1] == ["all", "9000.000", "590.00", "", ""]
    assert Savings({"year": 2024}).totals() == []
    client, address = client_as("viewer"), "/savings/?year=2025"
    whole = rows(client.get(address))
    monkeypatch.setattr("leafledger.web.accounts.savings._MOST_SORTED", 1)
    assert rows(client.get(address)) == whole
    assert len(downloaded(client.get(f"{address}&export=csv"))) == 2


@pytest.mark.parametrize("seed", range(int(os.environ.get("STATEFUL_SEEDS", 1))))
def test_summaries_follow_a_random_walk(site, seed, monkeypatch):
    rng, clock = random.Random(seed), Clock()
    monkeypatch.setattr(timezone, "now", clock)
    edits = Edits(site, rng, only(first_book(rng), "R"))
    walk = Walk(edits, clock, operator.call)
    history = History(walk)
    steps = [edits.edit_billing_figure, edits.move_read_date, edits.undo_change, history.enter]
    steps += [edits.shift_allocations, edits.edit_terms, edits.rename_customer, edits.split_period]
    desk = [walk.review, walk.revoke, walk.issue_settlement, walk.pass_time]
    for _ in range(2):
        for step in (rng.choice(steps), walk.run, walk.review, rng.choice(desk)):
            summaries.store_all()
            step()
            assert list(summaries.check()) == []
            for month in (summary.name[-7:] for summary in settlement.summaries()):
                assert settlement.to_seal(month) == settlement.to_seal(month, afresh=True)
    assert SummaryPart.objects.exclude(part="").exists()
