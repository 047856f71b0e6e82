import csv
import json
from dataclasses import replace
from io import StringIO
from zipfile import ZipFile

import openpyxl
import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from audit import files, verification
from billing.handoff import bill_files
from billing.models import BillCheck, Decision
from billing.queries.results import RESULT_COLUMNS, KnownResults, Selection
from billing.reconciliation import bill_checks
from billing.reconciliation.matching import Checked
from leafkit import sheets
from leafkit.errors import Forbidden, Refused
from tests.billing.evidence.small_book import TABLES
from tests.support import ANALYST, RECHARGE, VIEWER

HEADER = "subject,rule,first_day,last_day,name,value"
MARCH = "007,recharge-ny,2025-03-01,2025-03-31"


@pytest.fixture
def billed(site):
    """NYPA has 18,000 kWh and 100 kW of March."""
    site.load(**RECHARGE)
    site.run()
    return site


def check_path(path, actor=VIEWER, **options):
    check = bill_checks.check_file(actor, path, path.name, **options)
    return [Checked(*row) for row in bill_checks.rows(check)]


def issued(site, *lines, header=HEADER):
    path = site.folder / "issued.csv"
    path.write_text("\n".join([header, *lines]), encoding="utf-8")
    return path


def check(site, *lines, header=HEADER, **options):
    return check_path(issued(site, *lines, header=header), **options)


@pytest.mark.parametrize(
    ("value", "tolerance", "verdict", "difference"),
    [
        ("18000", "0", "matching", "0.000"),
        ('"18,000.00 kWh"', "0", "matching", "0.000"),
        ("18000.0000000000000000000000000001", "0", "different", "0." + "0" * 27 + "1"),
        ("17999.9", "0.1", "matching", "-0.100"),
        ("17999.899", "0.1", "different", "-0.101"),
        ("18090", "0.5%", "matching", "90.000"),
        ("18090.001", "0.5%", "different", "90.001"),
        ("(18000)", "0", "different", "-36000.000"),
    ],
)
def test_a_figure_matches_or_differs_by_so_much(billed, value, tolerance, verdict, difference):
    [row] = check(billed, f"{MARCH},nypa_kwh,{value}", tolerance=tolerance)
    assert (row.verdict, row.ours, row.difference) == (verdict, "18000.000", difference)


@pytest.mark.parametrize(
    ("line", "reason", "message"),
    [
        ("7,recharge-ny,2025-03-01,2025-03-31,nypa_kwh,1", "unknown-account", "Account 007 is"),
        ("007,recharge,2025-03-01,2025-03-31,nypa_kwh,1", "unknown-rule", "recharge-ny"),
        ("007,recharge-ny,2025-03-02,2025-04-01,nypa_kwh,1", "other-period", "01 to 2025-03-31"),
        ("007,recharge-ny,2025-03-01,2025-03-30,nypa_kwh,1", "other-period", "01 to 2025-03-31"),
        ("007,recharge-ny,2025-04-01,2025-04-30,nypa_kwh,1", "no-result", "No result covers"),
        ("007,recharge-ny,2025-03-31,2025-03-01,nypa_kwh,1", "unreadable-row", "before first_day"),
        ("007,recharge-ny,2025-02-30,2025-03-31,nypa_kwh,1", "unreadable-row", "not a date"),
        (",recharge-ny,2025-03-01,2025-03-31,nypa_kwh,1", "unreadable-row", "subject is blank"),
        (f"{MARCH},nypa_mwh,18", "no-such-line", "nypa_kwh"),
        (f"{MARCH},nypa_kwh,", "unreadable-value", "blank"),
        (f"{MARCH},nypa_kwh,NaN", "unreadable-value", "not a number"),
        (f"{MARCH},nypa_kwh,18 MWh", "unreadable-value", "not a number"),
        (f"{MARCH},nypa_kwh,#REF!", "unreadable-value", "spreadsheet error"),
        (f'{MARCH},nypa_kwh,"18,000"', "unreadable-value", "decimals or thousands"),
        (f"{MARCH},NYPA demand kW,100", "duplicate", "Line 2 gives the same figure"),
        (f"{MARCH},nypa_demand_kw,90", "duplicate", "another amount: 100 there, and 90 here"),
    ],
)
def test_a_row_that_cannot_be_checked_says_why_and_spoils_no_other(billed, line, reason, message):
    sound, row = check(billed, f"{MARCH},nypa_demand_kw,100", line)
    assert sound.verdict == "matching"
    assert (row.line, row.verdict, row.reason, row.difference) == ("3", "not checkable", reason, "")
    assert message in row.message


@pytest.mark.parametrize("rule", ["Recharge New York", "RECHARGE NEW YORK", "Recharge NY"])
def test_a_rule_is_known_by_its_title(billed, rule):
    [row] = check(billed, f"{MARCH.replace('recharge-ny', rule)},nypa_kwh,18000")
    assert row.verdict == "matching"


def test_an_approved_figure_counts_whatever_came_after_it(billed):
    def outcome(**options):
        [row] = check(billed, f"{MARCH},nypa_kwh,18000", **options)
        return row.reason or row.difference

    assert outcome(of_record=True) == "not-approved"
    billed.approve_all()
    billed.load(a=RECHARGE["allocations"].replace(",100", ",200"))
    assert (outcome(), outcome(of_record=True)) == ("0.000", "0.000")
    billed.run()
    assert (outcome(), outcome(of_record=True)) == ("0.000", "0.000")
    billed.load(p=RECHARGE["periods"].replace("72000", ""))
    billed.run()
    assert (outcome(), outcome(of_record=True)) == ("0.000", "0.000")


def test_with_no_approval_the_latest_counts_unless_it_is_rejected_stale_or_blocked(billed):
    def outcome():
        [row] = check(billed, f"{MARCH},nypa_kwh,18000")
        return row.reason or row.verdict, row.state

    assert outcome() == ("matching", "pending")
    billed.review(billed.result(), decision=Decision.REJECTED)
    assert outcome() == ("rejected", "rejected")
    billed.load(p=RECHARGE["periods"].replace("72000", ""))
    assert outcome() == ("stale", "stale")
    billed.run()
    assert outcome() == ("blocked", "blocked")


def test_our_own_bill_file_matches_and_an_earlier_one_shows_the_rebill(billed):
    paths = []
    for kw in (100, 200):
        billed.load(a=RECHARGE["allocations"].replace(",100", f",{kw}"))
        billed.run()
        billed.approve_all()
        paths.append(billed.folder / f"{kw}.csv")
        paths[-1].write_bytes(bill_files.download(ANALYST, bill_files.issue(ANALYST)))
    earlier, later = map(check_path, paths)
    assert [(row.verdict, row.state) for row in later] == [("matching", "approved")] * 9
    assert [row.difference for row in earlier if row.name == "nypa_kwh"] == ["-18000.000"]


def test_either_number_finds_an_account_and_both_are_one_figure(billed):
    billed.load(a="account,customer,utility,service_class,formerly\n008,Made-up Mill,chge,SC 3,007")
    new = MARCH.replace("007", "008")
    rows = check(
        billed, f"{MARCH},nypa_kwh,18000", f"{new},balance_kwh,54000", f"{new},nypa_kwh,18000"
    )
    assert [row.reason or row.verdict for row in rows] == ["matching", "matching", "duplicate"]


def test_a_statement_is_checked_by_group(site):
    site.load(**TABLES)
    site.run()
    march = "market-price-statement,2025-03-01,2025-03-31,dam_ratio"
    rows = check(site, f"on,{march},60", f"Off,{march},60", f"SC 9,{march},60")
    assert [row.reason or row.difference for row in rows] == [
        "0.000000",
        "40.000000",
        "unknown-group",
    ]


@pytest.mark.parametrize("account", ["007", "=A1", "-x", "Total 5"])
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_our_own_results_match(site, form, account):
    site.load(**{name: table.replace("007", account) for name, table in RECHARGE.items()})
    site.run()
    path, rows = (
        site.folder / f"results.{form}",
        KnownResults().rows(KnownResults().select(Selection())),
    )
    if form == "csv":
        path.write_text("".join(sheets.csv_text(RESULT_COLUMNS, rows)))
    else:
        with path.open("wb") as stream:
            sheets.write_xlsx(stream, RESULT_COLUMNS, rows, ["value"])
    assert [(row.subject, row.verdict) for row in check_path(path)] == [(account, "matching")] * 9


def test_a_file_as_another_office_would_save_it(billed):
    header = "Issued figures\n\nAmount;Account No.;Rule;Start date;End date;Item"
    [row] = check(
        billed, "18.000,5;007;Recharge NY;01.03.2025;31.03.2025;NYPA kWh", "Total;1", header=header
    )
    assert (row.line, row.first_day, row.issued, row.difference) == (
        "4",
        "2025-03-01",
        "18000.500",
        "0.500",
    )
    assert (
        "a row of totals is left out (line 5)" in bill_checks.notices(BillCheck.objects.get())[-1]
    )


def test_an_option_settles_a_number_that_reads_two_ways(billed):
    rows = (
        check(billed, f'{MARCH},nypa_kwh,"18,000"', decimal=mark) for mark in ("point", "comma")
    )
    assert [row.issued for [row] in rows] == ["18000.000", "18.000"]


def test_every_sheet_and_every_member_is_checked(billed):
    workbook, path = openpyxl.Workbook(), billed.folder / "bills.xlsx"
    workbook.active.append(["A cover note"])
    for name, value in (("nypa_kwh", 18000), ("balance_kwh", 1)):
        sheet = workbook.create_sheet()
        sheet.append(HEADER.split(","))
        sheet.append([*MARCH.split(","), name, value])
    workbook.save(path)
    with ZipFile(billed.folder / "all.zip", "w") as archive:
        archive.write(path, path.name)
        archive.writestr("more.csv", f"{HEADER}\n{MARCH},metered_kwh,72000")
    assert [(row.line, row.verdict) for row in check_path(billed.folder / "all.zip")] == [
        ("2 of all.zip/bills.xlsx, sheet 2", "matching"),
        ("2 of all.zip/bills.xlsx, sheet 3", "different"),
        ("2 of all.zip/more.csv", "matching"),
    ]
    assert "sheet 1 is left out" in bill_checks.notices(BillCheck.objects.get())[0]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "has no header"),
        (HEADER, {}, "a header and no rows"),
        (f"a,b\n{MARCH},nypa_kwh,1", {}, "header with all of Account, Rule"),
        (f"{HEADER},value\n{MARCH},nypa_kwh,1,2", {}, "2 columns that may be value"),
        (f"{HEADER}\n{MARCH},nypa_kwh,18,000", {}, "line 2: has more cells"),
        (f"{HEADER}\n{MARCH},nypa_kwh,\0", {}, "NUL"),
        *((HEADER, {"tolerance": text}, "tolerance is") for text in ("-1", "x", "nan", "1e99")),
    ],
)
def test_a_file_that_cannot_be_checked_is_refused_and_not_kept(site, text, options, cause):
    with pytest.raises(Refused, match=cause):
        check(site, header=text, **options)
    assert not BillCheck.objects.exists()


def test_a_check_is_sealed_with_its_file(billed):
    path = issued(billed, f"{MARCH},nypa_kwh,18000", f"{MARCH},balance_kwh,1", f"{MARCH},x,1")
    with pytest.raises(Forbidden):
        check_path(path, replace(VIEWER, read_only=True))
    check_path(path, tolerance="0.010", reason="March bills")
    kept = BillCheck.objects.get()
    assert (kept.matching, kept.different, kept.not_checkable, kept.tolerance) == (1, 1, 1, "0.01")
    assert (kept.event.actor, kept.event.reason) == ("viewer", "March bills")
    assert b"".join(files.contents_of(kept.file)) == path.read_bytes()
    assert [*verification.check_sealed_rows(), *verification.check_blocks()] == []


def test_queries_do_not_grow_with_the_rows(site):
    accounts = [f"A{number}" for number in range(30)]
    tables = {name: table.split("\n") for name, table in RECHARGE.items()}
    site.load(
        **{
            name: "\n".join([head, *(row.replace("007", a).replace("R1", a) for a in accounts)])
            for name, (head, row) in tables.items()
        }
    )
    site.run()
    counts = []
    for size in (1, 2, 30):
        with CaptureQueriesContext(connection) as queries:
            rows = check(
                site, *(f"{MARCH},nypa_kwh,18000".replace("007", a) for a in accounts[:size])
            )
        assert [row.verdict for row in rows] == ["matching"] * size
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_the_command_exports_and_exits_1_unless_all_match(billed):
    out = StringIO()
    path = issued(billed, f"{MARCH},nypa_kwh,18000.01")
    call_command("check_bills", path, "--tolerance", "0.01", "--format", "json", stdout=out)
    assert json.loads(out.getvalue())[0]["difference"] == "0.010"
    for value, shown in (("18000.01", "18000.010"), ("=1+1", "'=1+1")):
        out, path = StringIO(), issued(billed, f"{MARCH},nypa_kwh,{value}")
        with pytest.raises(SystemExit, match="1"):
            call_command("check_bills", path, "--format", "csv", stdout=out)
        assert [row["issued"] for row in csv.DictReader(out.getvalue().splitlines())] == [shown]
