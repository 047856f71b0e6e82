"""Revisions through runs, review, what-if, bill files and `verify`."""

from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import pytest
from django.core.management import call_command

from audit import ledger
from audit.snapshots import Snapshot
from billing.computing import provenance, storing, whatif
from billing.evidence.verification import verify
from billing.models import State
from imports.actions import trials
from imports.staging import stage
from leafkit import DOLLARS, AddedLine, Formula, Rule, Shipped, given
from tariffs.rules import all_rules
from tariffs.shipping import ship_revisions
from tests.promises.kit import export
from tests.support import RECHARGE, TARIFF_CHANGES, readings_csv, values, write_tables
from tests.tariffs.rules import manual

RULE, LEAF = "recharge-ny", "chge-163.5.31"
REVISIONS = "leaf,revision,parameter,value,effective_date,status,needs_code\n"
FORMULAS = "leaf,revision,rule,line,formula,unit\n"
FEE = FORMULAS + f"{LEAF},2,{RULE},fee,nypa_kwh * 0.01,$"


def revision(number=2, day="2025-04-01", status="", needs_code=""):
    return f"{REVISIONS}{LEAF},{number},,,{day},{status},{needs_code}"


@pytest.fixture
def site(site):
    """March and April, with 18,000 kWh of NYPA's in each."""
    april = "\n007,2025-04-01,2025-04-30,72000,400"
    site.load(**RECHARGE | {"periods": RECHARGE["periods"] + april})
    return site


def stale(site, **selection):
    return [
        f"{result.rule} {result.last_day:%m}"
        for result in site.results(**selection)
        if site.state(result) == State.STALE
    ]


def april(site):
    return site.result(month="2025-04")


def as_an_earlier_release():
    """Stores results with no read, and so no watch, of the tables that came later."""
    prepare = storing.prepare

    def older(outcome, *rest):
        late = ("formulas", "factors")
        outcome.reads = {q: answer for q, answer in outcome.reads.items() if q.table not in late}
        return prepare(outcome, *rest)

    return patch.object(storing, "prepare", older)


def installed(**changes):
    return patch.dict(all_rules(), {RULE: replace(all_rules()[RULE], **changes)})


def with_adder(dollars):
    original = all_rules()[RULE].calculate

    def calculate(read, period, trace):
        original(read, period, trace)
        trace.line("adder", given("adder", dollars, DOLLARS), DOLLARS)

    return calculate


def test_an_added_line_is_rebilled_explained_and_replayed(site):
    site.load(revisions=revision())
    site.run(), site.approve_all(), export()
    site.load(formulas=FEE)
    assert stale(site) == ["recharge-ny 04"]
    assert site.run() == {"computed": 1}
    assert [cause.table for cause in provenance.causes_of(april(site)).inputs] == ["formulas"]
    site.approve_all()
    assert [row[1:] for row in export(name="fee")] == [("04-01", "180.00")]
    assert verify().faults == []


def test_a_rate_reaches_only_the_periods_that_use_it(site):
    rates = "rate,first_day,value\n"
    site.load(
        revisions=revision(day="2025-01-01"),
        formulas=FORMULAS + f"{LEAF},2,{RULE},fee,levy,$",
        rates=rates + "levy,2025-04-01,3",
    )
    assert site.run() == {"computed": 1, "blocked": 1}
    site.load(rates=rates + "levy,2025-05-01,4\nother,2025-01-01,1")
    assert stale(site) == []
    site.load(rates=rates + "levy,2025-03-01,2")
    assert stale(site) == ["recharge-ny 03"]


@pytest.mark.parametrize("release", [nullcontext, as_an_earlier_release])
def test_a_formula_handed_down_by_a_draft_put_in_force_is_noticed(site, release):
    site.load(revisions=revision(3))
    with release():
        site.run()
    site.load(revisions=revision(2, "2025-04-01", "draft"), formulas=FEE)
    assert site.run() == {}
    site.load(revisions=revision(2, "2025-04-01", "effective"))
    assert site.run() == {"computed": 1}
    assert (april(site).revision, values(april(site))["fee"]) == (3, "180.00")
    assert "revisions" in {cause.table for cause in provenance.causes_of(april(site)).inputs}


def test_results_of_an_earlier_release_go_stale_only_for_what_concerns_them(site, sample_book):
    site.load_path(sample_book)
    with as_an_earlier_release():
        site.run()
    assert (stale(site), verify().faults) == ([], [])
    site.load(**TARIFF_CHANGES | {"factors": TARIFF_CHANGES["factors"].replace("01-10", "04-11")})
    assert sorted(stale(site, account="480015")) == ["hourly-supply 03", "hourly-supply 04"]
    assert stale(site, account="000520") == ["market-price-charge 04"]


def test_a_drafts_formulas_can_be_tried(site):
    site.load(revisions=revision(day="2030-01-01", status="draft"), formulas=FEE)
    site.run()
    base = Snapshot(ledger.head_seq())
    found = whatif.impact(stage(base, trials.try_draft(base, LEAF, "2", "2025-04-01"))).periods
    assert [row[2:] for row in whatif.rows(found)] == [
        ["2025-04-01", "2025-04-30", "fee", "", "180.00", "180.00"]
    ]


def test_a_new_formula_or_its_version_touches_only_its_own_periods(site):
    site.load(revisions=revision())
    site.run()
    with installed(formulas={2: Formula(with_adder(5))}):
        assert stale(site) == ["recharge-ny 04"]
        assert site.run() == {"computed": 1}
        assert (april(site).formula, values(april(site))["adder"]) == (2, "5.00")
        assert "formula from revision 2" in provenance.causes_of(april(site)).notes[0]
        # April's first version replays by the formula that gave it.
        assert (verify().faults, verify().corrections) == ([], [])
    second = {2: Formula(with_adder(6), version=2)}
    with installed(formulas=second):
        assert site.run() == {"computed": 1}
        assert (verify().faults, len(verify().corrections)) == ([], 1)
    with installed(formulas=second, version=2):
        assert stale(site) == ["recharge-ny 03"]
    # The second formula's new version is no excuse for a difference under the first.
    with installed(formulas=second, calculate=with_adder(7)):
        assert len([fault for fault in verify().faults if "differs from a replay" in fault]) == 2
    assert "formula from revision 2 is not installed" in verify().faults[0]


def test_a_rule_may_give_all_its_formulas_by_revision():
    first, second, leaf = with_adder(1), with_adder(2), all_rules()[RULE].leaf
    rule = Rule("r", "R", leaf, formulas={3: Formula(second), 1: Formula(first, version=4)})
    chosen = [rule.formula_of(number)[:2] for number in (0, 2, 3, 9)]
    assert chosen == [(first, 4), (first, 4), (second, 1), (second, 1)]
    with pytest.raises(TypeError, match="needs `calculate` or `formulas`"):
        Rule("r", "R", leaf)


def test_a_revision_that_needs_code_blocks_its_periods_until_the_code_comes(site):
    site.load(revisions=revision() + f"\n{LEAF},3,,,2025-04-10,,")
    site.run()
    site.load(revisions=revision(needs_code="yes"))
    assert site.run() == {"blocked": 1}
    assert (april(site).reason, april(site).revision) == ("missing-formula", 3)
    with installed(formulas={2: Formula(with_adder(5))}):
        assert site.run() == {"computed": 1}
        assert values(april(site))["adder"] == "5.00"
        assert (verify().faults, verify().corrections) == ([], [])


def shipping():
    line = AddedLine(RULE, "fee", "demand_minutes * 2")
    later = [Shipped(2, "2025-04-01", {"demand_minutes": "30"}, [line])]
    return installed(leaf=replace(all_rules()[RULE].leaf, later=later))


def test_an_upgrade_files_a_later_revision_once(site):
    site.run()
    with shipping():
        ship_revisions()
        site.run()
        assert (april(site).revision, values(april(site))["fee"]) == (2, "60.00")
        assert "filed with" not in " ".join(april(site).warnings)
        site.load(formulas=FEE)
        head = ledger.head_seq()
        ship_revisions()
        assert ledger.head_seq() == head
        site.run()
        assert "was filed with demand_minutes * 2" in april(site).warnings[-1]
        assert verify().faults == []


def test_an_upgrade_keeps_what_staff_entered_of_that_revision(site):
    own = FORMULAS + f"{LEAF},2,{RULE},own,demand_minutes,$"
    site.load(revisions=revision(day="2025-03-01"), formulas=own)
    with shipping():
        ship_revisions()
        site.run()
    march = values(site.result(month="2025-03"))
    assert (march["own"], "fee" in march) == ("30.00", False)


def test_the_manuals_filing_gives_its_first_bill(site, tmp_path, capsys):
    hours = readings_csv("M", "2025-03-01", "2025-04-14", 100, 60)
    stamps = (row.split(",")[1] for row in hours.splitlines()[1:])
    prices = [f"{at[5:7]}/{at[8:10]}/{at[:4]} {at[11:16]},GENESE,61753,0" for at in stamps]
    files = dict(zip("abc", manual.blocks_of("revisions.md", "csv"), strict=False))
    files |= {
        "readings": hours,
        "prices": "\n".join(["Time Stamp,Name,PTID,LBMP ($/MWHr)", *prices]),
    }
    site.load(
        accounts="account,customer,utility,service_class,zone,volts\n8,Made up,rge,SC 8,B,480",
        meters="meter,account,role\nM,8,load",
        enrollments="account,rule,first_day\n8,hourly-supply,2025-01-01",
        periods="account,first_day,last_day\n8,2025-03-16,2025-04-14",
        **files,
    )
    site.run()
    assert values(site.result(account="8"))["total_supply_charge"] == "164.16"
    assert "= 164.16" in manual.page("revisions.md")
    options = ("--rule", "hourly-supply", "--volts", "480", "--zone", "B", "--format", "csv")
    call_command("calc", str(write_tables(tmp_path / "calc", **files)), *options)
    # March has 743 hours of 100 kWh, at 0.002.
    assert "ancillary_charge,148.60" in capsys.readouterr().out
