"""One bad package is set aside whole, with its reason, and stops no other rule."""

import sys

import pytest
from django.core.management import call_command

from billing.computing import staleness
from billing.computing.by_revision import Portions
from billing.evidence.verification import verify
from leafkit import book
from leafledger.daily import reports
from leafledger.database import make_ready
from tariffs import discovery, packages
from tariffs.rules import ABSENT, all_rules
from tests.packages.shelf import install
from tests.support import RECHARGE, days, values

PREAMBLE = """
from dataclasses import replace
from leafkit import *
LEAF = Leaf("chge-other", "chge", "Made up", 0, "2020-01-01")
def calculate(read, period, trace):
    trace.line("metered_kwh", metering.energy(read, *period), KWH, "1")
RULE = Rule("other", "Other", LEAF, 1, calculate)
TABLE = Table("other fees", ("fee",), (Column("fee"), Column("amount", Kind.NUMBER)))
"""
ENROLLED = RECHARGE | {"other": "account,rule,first_day\n007,other,2025-01-01"}


@pytest.fixture
def plug_in(site, tmp_path, monkeypatch):
    def plug(source, name="other"):
        install(tmp_path / name, name, PREAMBLE + source)
        monkeypatch.syspath_prepend(tmp_path / name)
        monkeypatch.delitem(sys.modules, name, raising=False)
        all_rules.cache_clear()
        make_ready()

    yield plug
    monkeypatch.undo()
    ABSENT.clear()
    all_rules.cache_clear()
    all_rules()


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("import no_such_module", "ModuleNotFoundError"),
        ("def (", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("PACKAGE = 5", "neither a Package nor a Rule"),
        ("PACKAGE = Package([replace(RULE, id='recharge-ny')], tables=[TABLE])", "already a rule"),
        ("PACKAGE = Package([replace(RULE, leaf=replace(LEAF, id='nimo-401'))])", "already a leaf"),
        ("PACKAGE = Package([replace(RULE, builds_on=['gone'])])", "builds on gone"),
        ("PACKAGE = Package([replace(RULE, builds_on=['other'])])", "builds on other"),
        ("PACKAGE = Package([replace(RULE, leaf=replace(LEAF, utility='x'))])", "no known utility"),
        ("PACKAGE = Package([replace(RULE, programs=['x'])])", "no known program"),
        ("PACKAGE = Package([replace(RULE, leaf=replace(LEAF, effective_date='soon'))])", "soon"),
        ("PACKAGE = Package([RULE], tables=[replace(TABLE, name='runs')])", "other rates"),
        ("PACKAGE = Package([RULE], tables=[replace(TABLE, key=('id',))])", "has no column id"),
        ("PACKAGE = Package([RULE], tables=[replace(TABLE, first='fee')])", "must start and end"),
        (
            "PACKAGE = Package([RULE], tables=[Table('other a', ('key',), (Column('key'),))])",
            "'key'",
        ),
    ],
)
def test_a_broken_package_is_set_aside(site, plug_in, client_as, capsys, source, fault):
    plug_in(source)
    [status] = packages.statuses()
    assert (status.state, fault in status.message) == ("broken", True), status.message
    assert "other" not in all_rules()
    assert "other fees" not in book.TABLES
    site.load(**RECHARGE)
    call_command("run")
    assert "Package other is not loaded" in capsys.readouterr().err
    assert values(site.result())["nypa_kwh"] == "18000.000"
    assert "Package other is not loaded" in client_as("viewer").get("/leaves/").content.decode()


def test_a_package_may_build_on_one_that_sorts_after_it(plug_in):
    plug_in(
        "PACKAGE = Package([replace(RULE, id='a', builds_on=['other'], leaf=replace(LEAF, id='a'))])",
        "aa",
    )
    assert discovery.FOUND["aa"].fault
    plug_in("PACKAGE = RULE")
    assert [status.state for status in packages.statuses()] == ["installed", "installed"]
    assert list(all_rules()).index("other") < list(all_rules()).index("a")


@pytest.mark.parametrize("method", ["subjects", "spans", "due_day"])
def test_a_schedule_that_raises_stops_no_other_rule(site, plug_in, method):
    plug_in(
        f"class Broken(BillingPeriods):\n    def {method}(self, *arguments): 1 / 0\n"
        "PACKAGE = replace(RULE, schedule=Broken())"
    )
    site.load(**ENROLLED)
    with pytest.raises(SystemExit, match="1"):
        call_command("run")
    assert site.result().rule == "recharge-ny"
    assert not staleness.outstanding().stale
    assert len(site.approve_all().done) == 1
    # Once it is mended, the work that it missed is still to do.
    delattr(type(all_rules()["other"].schedule), method)
    assert site.run() == {"computed": 1}


def test_a_calculation_that_lacks_a_file_is_put_off_alone(site, plug_in):
    plug_in("PACKAGE = replace(RULE, calculate=lambda *arguments: open('no-such-rates.csv'))")
    site.load(**ENROLLED)
    assert site.run() == {"computed": 1, "put off": 1}
    with pytest.raises(SystemExit, match="1"):
        call_command("daily")
    assert reports.latest().finished.summary.endswith("partly done (run)")


def test_results_outlive_a_rule_that_was_never_recorded(site, plug_in, monkeypatch, capsys):
    monkeypatch.setattr(packages, "_unrecorded", lambda history: [])
    plug_in("PACKAGE = RULE")
    site.load(**ENROLLED)
    site.run()
    monkeypatch.setattr(discovery, "entry_points", lambda group: [])
    all_rules.cache_clear()
    call_command("run")
    assert "The rule other is no longer installed" in capsys.readouterr().err
    assert values(site.result(rule="other")) == {"metered_kwh": "72000.000"}
    verdict = verify()
    assert (verdict.faults, verdict.replayed, verdict.not_replayed) == ([], 1, {"other": 1})
    assert site.load(other="account,rule,first_day,last_day\n007,other,2025-01-01,2025-03-31").event


def test_a_billing_figure_is_not_divided_among_revisions(site, plug_in):
    plug_in("PACKAGE = replace(RULE, day_by_day=True)")
    revision = (
        "leaf,revision,parameter,value,effective_date,status\nchge-other,1,,,2025-03-16,effective"
    )
    site.load(**ENROLLED, revisions=revision)
    site.run()
    [portion] = Portions().of(site.result(rule="other"))
    assert portion.span == days("2025-03-01", "2025-03-31")
    assert [line.value for line in portion.lines] == ["72000.000"]
