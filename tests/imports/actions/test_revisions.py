"""A whole revision by file, admin, command and API, and the reports on revisions."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from audit import ledger
from audit.models import Attachment
from audit.snapshots import Snapshot
from billing.evidence.verification import verify
from imports import undo
from imports.actions.revisions import filing_of
from leafkit.errors import Refused
from tariffs.models import RevisionParameter
from tests.api.client import Api, token_of
from tests.support import ANALYST, RECHARGE
from tests.test_reports import SECOND, command
from tests.web.reading import downloaded, rows

RGE, CHGE = "rge-204.6", "chge-163.5.31"
HEADER = "leaf,revision,parameter,value,effective_date,status\n"
DRAFT = (
    f"{HEADER}{RGE},1,loss_primary,0.05,2025-03-01,draft\n"
    f"{RGE},1,loss_secondary,0.07,2025-03-01,draft"
)
LOSSES = {"loss_primary": "0.05", "loss_secondary": "0.07"}


def filed(leaf=RGE, number=1):
    return filing_of(Snapshot(ledger.head_seq()), leaf, number)


def dated():
    return {(row["effective_date"], row["status"]) for row in filed().rows}


def revision(*words):
    said = StringIO()
    call_command("revision", *map(str, words), stderr=said)
    return said.getvalue()


@pytest.mark.parametrize("row", ["1,,", "1,loss_primary,0.05"])
def test_one_row_of_a_file_moves_its_whole_revision_and_can_be_taken_back(site, row):
    site.load(revisions=DRAFT)
    site.load(revisions=f"{HEADER}{RGE},{row},2025-04-01,effective")
    assert (dated(), filed().parameters) == ({("2025-04-01", "effective")}, LOSSES)
    undo.undo(ANALYST, ledger.head_seq(), reason="Too soon")
    assert dated() == {("2025-03-01", "draft")}


def test_a_row_with_no_parameter_follows_the_others(site):
    site.load(revisions=f"{DRAFT}\n{RGE},1,,,2025-03-01,draft")
    site.load(revisions=DRAFT.replace("03-01", "05-01").replace("0.0", "0.00"))
    assert dated() == {("2025-05-01", "draft")}


def test_a_new_value_and_date_under_an_old_number_are_still_refused(site):
    site.load(revisions=DRAFT)
    with pytest.raises(Refused, match="more than one effective_date"):
        site.load(revisions=f"{HEADER}{RGE},1,loss_primary,0.06,2025-04-01,draft")


def test_the_admin_puts_a_draft_in_force_from_any_row(site, client_as):
    site.load(revisions=DRAFT)
    record = RevisionParameter.objects.get(revision=1, parameter="loss_primary")
    sent = record.as_row() | {"status": "effective", "reason": "Ordered"}
    client_as("analyst").post(f"/admin/tariffs/revisionparameter/{record.pk}/change/", sent)
    assert dated() == {("2025-03-01", "effective")}


def test_the_command_takes_a_revision_from_draft_to_withdrawal(site, tmp_path):
    (page := tmp_path / "leaf.pdf").write_bytes(b"made up")
    revision(
        *("save", RGE, 1, "--effective-date=2025-03-01", "--status=draft", "--attach", page),
        *("--set=loss_primary=5%", "--set=loss_secondary=0.07", "--case-number=25-E-1"),
        *("--line", "hourly-supply", "fee", "metered_kwh * 0.01", "$"),
    )
    assert Attachment.objects.get().name == "leaf.pdf"
    assert "Nothing was saved" in revision("cancel", RGE, 1, "--dry-run")
    revision("put-in-force", RGE, 1, "--effective-date=2025-04-01")
    assert (dated(), filed().parameters) == ({("2025-04-01", "effective")}, LOSSES)
    revision("save", RGE, 1, "--set=loss_primary=")
    revision("cancel", RGE, 1)
    listed = command("revision", "list", RGE)[-1]
    assert list(listed.values())[2:] == [
        *("2025-04-01", "cancelled", "25-E-1", ""),
        *("loss_secondary=0.07", "fee=metered_kwh * 0.01"),
    ]
    revision("withdraw", RGE, 1)
    assert filed().rows == filed().formula_rows == []
    assert not verify().faults


def test_a_blank_status_does_not_put_a_draft_in_force(site):
    site.load(revisions=DRAFT)
    with pytest.raises(CommandError, match="status may not be blank"):
        revision("save", RGE, 1, "--status=")
    assert dated() == {("2025-03-01", "draft")}


@pytest.mark.parametrize("interface", ["api", "command"])
def test_a_pasted_formula_is_tidied_as_in_a_file(site, interface):
    site.load(revisions=DRAFT)
    line = {"rule": "hourly-supply", "line": "fee", "formula": "2\xa0* 3\u200b", "unit": "$"}
    if interface == "api":
        sent = {"leaf": RGE, "revision": 1, "formulas": [line]}
        Api(token_of("analyst")).post("actions/save-revision/", sent)
    else:
        revision("save", RGE, 1, "--line", *line.values())
    assert [added.formula for added in filed().formulas] == ["2 * 3"]


def test_the_api_saves_a_draft_and_refuses_to_enact_one_that_has_changed(site):
    api, named = Api(token_of("analyst")), {"leaf": RGE, "revision": 1}
    values = [{"parameter": name, "value": value} for name, value in LOSSES.items()]
    draft = {"effective_date": "2025-03-01", "status": "draft", "parameters": values}
    api.post("actions/save-revision/", named | draft)
    [leaf] = [result for result in api.get("leaves/")["results"] if result["id"] == RGE]
    line = {"rule": "hourly-supply", "line": "fee", "formula": "1", "unit": "$"}
    api.post("actions/save-revision/", named | {"formulas": [line]})
    stamped = named | {"stamp": leaf["revisions"][-1]["stamp"]}
    api.post("actions/put-revision-in-force/", stamped, 422)
    assert (dated(), filed().parameters) == ({("2025-03-01", "draft")}, LOSSES)
    api.post("actions/cancel-revision/", named)
    assert filed().rows == filed().formula_rows == []


@pytest.fixture
def fees(site):
    """NYPA has 18,000 kWh of each period. April's fee is 1 cent a kWh, and a draft's is 3."""
    for number, tables in (("007", RECHARGE), ("008", SECOND)):
        april = f"\n{number},2025-04-01,2025-04-30,72000,400"
        site.load(**tables | {"periods": tables["periods"] + april})
    site.load(
        revisions=f"{HEADER}{CHGE},2,,,2025-04-01,\n{CHGE},3,,,2030-01-01,draft",
        formulas="leaf,revision,rule,line,formula,unit\n"
        f"{CHGE},2,recharge-ny,fee,nypa_kwh * 0.01,$\n{CHGE},3,recharge-ny,fee,nypa_kwh * 0.03,$",
    )
    site.run()
    return site


def figures(found, *names):
    return [" ".join(row[name] for name in names).strip() for row in found]


def test_two_revisions_are_compared_over_periods_that_neither_governs(fees, client_as):
    head, asked = ledger.head_seq(), {"leaf": CHGE, "before": 2, "after": 3, "since": "2025-03"}
    shown = ("subject", "name", "before", "after", "change", "results")
    assert figures(command("compare", **asked), *shown) == ["fee 720.00 2160.00 1440.00 4"]
    by_account = command("compare", **asked, by="account")
    assert figures(by_account, *shown) == [f"00{n} fee 360.00 1080.00 720.00 2" for n in (7, 8)]
    backwards = command("compare", leaf=CHGE, before=3, after=1, account="008")
    assert figures(backwards, *shown) == ["fee 540.00  -540.00 1"]
    assert ledger.head_seq() == head
    answer = Api(token_of("viewer")).get("leaves/compare/", **asked, by="account")
    assert (answer["results"], answer["terms"]) == (
        by_account,
        command("compare", "--terms", **asked),
    )
    export = {"export": "csv", "of": "comparison by account"}
    assert downloaded(client_as("viewer").get("/leaves/compare/", asked | export)) == by_account


def test_a_comparison_counts_blocked_periods_and_totals_none_of_them(fees):
    revision("save", CHGE, 3, "--needs-code=yes")
    found = command("compare", leaf=CHGE, before=2, after=3)
    assert figures(found, "name", "results") == ["blocked 2"]


def test_lines_are_totalled_by_revision_at_every_door(fees, client_as):
    printed = command("totals", leaf=CHGE)
    totals = figures(printed, "revision", "name", "value", "results")
    assert {"1 nypa_kwh 36000.000 2", "2 fee 360.00 2", "2 max_demand_kw  2"} <= set(totals)
    assert command("totals", "--of-record") == []
    each = command("totals", revision=2, line="fee", by="period")
    assert figures(each, "subject", "value") == ["007 180.00", "008 180.00"]
    assert Api(token_of("viewer")).get("leaves/totals/", leaf=CHGE)["results"] == printed
    viewer = client_as("viewer")
    assert downloaded(viewer.get("/leaves/totals/", {"leaf": CHGE, "export": "csv"})) == printed
    # A superseded version must not count.
    revision("save", CHGE, 2, "--line", "recharge-ny", "fee", "nypa_kwh * 0.02", "$")
    fees.run()
    fees.approve_all()
    listed = rows(viewer.get("/admin/billing/result/", {"revision": 2}))
    assert "Central Hudson PSC 15, leaf 163.5.31 2 Recharge New York Fee $720.00 2" in listed
