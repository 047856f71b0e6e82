from datetime import timedelta
from urllib.parse import urlencode

import pytest
from django.utils.html import escape

from billing.computing import planning
from leafkit.book import BOOK_TABLES
from leafledger.common.links import to, to_account
from leafledger.forms.actions import ACTIONS
from leafledger.web.accounts.account import TABS
from leafledger.web.parts.lists import Listing
from tests.web import reading
from tests.web.records.kit import carry_out, exported, grow, last_event, query_count

LISTS = [
    *map(to, ("accounts", "customers", "meters", "flags", "portfolio", "settlement", "prices")),
    *map(to, ("imports", "tables")),
    *(to("table", table.slug) for table in BOOK_TABLES),
]
ODD = "=<b>0/é&'\""


def pages_of(account, meter, allocation):
    return [
        *(to_account(account, tab) for tab in TABS),
        to("meter", meter=meter),
        to("meter", meter=meter, tab="history"),
        to("meter_day", meter=meter, day="2025-03-01"),
        to("search", q=account[:-1]),
        to("table_history", "accounts"),
        to("whatif", go=1, allocation=allocation, kw="1"),
    ]


def test_an_empty_site_has_every_list(site, client_as):
    viewer = client_as("viewer")
    assert {viewer.get(address).status_code for address in LISTS} == {200}


def test_every_list_sorts_by_each_column_and_exports(sample, client_as):
    sample.approve_all()
    viewer = client_as("viewer")
    for address in [*LISTS, *pages_of("000417", "M-000417", "RNY-101")]:
        response = viewer.get(address)
        assert response.status_code == 200, address
        if not (listing := response.context.get("list")):
            continue
        for heading in listing.headings():
            # Sorted afresh, without the cost of drawing the page again.
            listing.sort = heading["column"].name
            assert len(Listing.rows.func(listing)) == listing.page.paginator.count
        if address.startswith("/inputs/"):
            assert len(exported(viewer, address, listing.name)) == listing.page.paginator.count


def test_query_counts_do_not_grow_with_rows(site, analyst):
    addresses = [*LISTS, *pages_of("A1", "M1", "R1")]
    grow(site, range(2))
    few = {address: query_count(analyst, address) for address in addresses}
    grow(site, range(2, 30))
    assert {address: query_count(analyst, address) for address in addresses} == few


def test_users_text_stays_text(site, analyst):
    cell = '"' + ODD.replace('"', '""') + '"'
    site.load(
        reason=ODD,
        accounts=f"account,customer,utility,service_class\n{cell},{cell},chge,{cell}",
        meters=f"meter,account,role\n{cell},{cell},load",
        enrollments=f"account,rule,first_day\n{cell},recharge-ny,2025-01-01",
        periods=f"account,first_day,last_day,kwh,max_kw\n{cell},2025-03-01,2025-03-31,9,4",
        allocations=f"allocation,first_day,account,program,kw\n{cell},2025-01-01,{cell},recharge-ny,2",
        awards=f"award,first_day,customer,program,awarded_kw\n{cell},2025-01-01,{cell},hlf,2",
    )
    site.run()
    site.approve_all()
    forms = [
        to("action", name, account=ODD, meter=ODD, allocation=ODD, award=ODD) for name in ACTIONS
    ]
    forms += [to(route, customer=ODD) for route in ("customer", "savings")]
    for address in [*LISTS, *pages_of(ODD, ODD, ODD), *forms]:
        response = analyst.get(address)
        assert response.status_code == 200, address
        assert "<b>" not in response.text, address
    assert escape(ODD) in analyst.get(to("portfolio")).text
    assert exported(analyst, to("settlement"), "report")[0]["account"] == f"'{ODD}"


def test_bad_addresses_give_no_server_error(billed, analyst):
    keys = ["", "{", "[1]", '[["a"],2]', '["\\u0000","\\ud800"]', "[" * 5000]
    for address in [
        *(to(route, "allocations", key=key) for key in keys for route in ("row", "edit_row")),
        *(to(route, month="9999-99") for route in ("settlement", "flags")),
        *(to("action", name) for name in ("renumber", "exchange-meter", "change-allocation", "x")),
        to("account", account="007", tab="rows"),
        to("meter", meter="none"),
        to("meter_day", meter="M1", day="0001-01-01"),
        to("estimate", meter="none"),
        to("table", "settings"),
        to("preview", "x"),
    ]:
        assert analyst.get(address).status_code in (400, 404), address


def test_an_account_shows_as_it_was_known(billed, analyst):
    moment = last_event().at.isoformat()
    carry_out(analyst, to("action", "renumber", account="007"), number="107")
    carry_out(analyst, to("action", "change-allocation", allocation="R1"), day="1/1/2025", kw="555")
    for address in (to_account("107", "allocations"), to("table", "allocations", q="007")):
        past = f"{address}&{urlencode({'as_known_at': moment})}"
        [then], [now] = (exported(analyst, url, "allocations") for url in (past, address))
        assert (then["account"], then["kw"], now["account"], now["kw"]) == (
            "007",
            "100",
            "107",
            "555",
        )
    assert (
        "Grant an"
        not in analyst.get(to("account", account="107", tab="allocations", as_known_at=moment)).text
    )


@pytest.mark.parametrize(
    ("words", "group"),
    [("mill", "Customers Accounts"), ("m1", "Meters"), ("R1", "Allocations")],
)
def test_search_finds_each_kind_of_record(billed, analyst, words, group):
    groups = analyst.get(to("search", q=words)).context["groups"]
    assert [found["title"] for found in groups] == group.split()


def test_an_old_number_leads_to_the_account(billed, analyst):
    carry_out(analyst, to("action", "renumber", account="007"), number="107")
    assert analyst.get(to("search", q=" 007 ")).url == to_account("107")


def test_figures_sort_as_numbers(billed, analyst):
    billed.load(tags="account,capability_year,kw\n007,2022,9\n007,2023,100\n007,2024,20.5")
    rows = exported(analyst, to("table", "tags", sort="kw"), "tags")
    assert [row["kw"] for row in rows] == ["9", "20.5", "100"]


def test_the_portfolio_finds_the_under_used_and_those_about_to_end(billed, analyst):
    def shown(**query):
        return [
            row["allocation"] for row in exported(analyst, to("portfolio", **query), "allocations")
        ]

    assert (shown(), shown(show="under-used"), shown(show="ending")) == (["R1"], [], [])
    soon = planning.today() + timedelta(30)
    header = "allocation,first_day,account,program,kw,last_day"
    billed.load(allocations=f"{header}\nR1,2025-01-01,007,recharge-ny,500,{soon}")
    billed.run()
    # 400 of 500 kW.
    assert shown(show="under-used") == shown(show="ending") == ["R1"]
    assert shown(show="under-used", below=80) == []


def test_price_coverage_names_missing_hours_and_months(site, analyst):
    rows = [
        f"{day} {hour:02}:00,WEST,61752,20"
        for day in ("01/01/2025", "03/31/2025")
        for hour in range(24)
    ]
    site.load(prices="\n".join(["Time Stamp,Name,PTID,LBMP ($/MWHr)", *rows]))
    found = exported(analyst, to("prices"), "price coverage")
    assert [(row["Hours on file"], row["Hours in month"], row["Missing"]) for row in found] == [
        ("24", "743", "2025-03-01 to 2025-03-30"),
        ("0", "672", "2025-02-01 to 2025-02-28"),
        ("24", "744", "2025-01-02 to 2025-01-31"),
    ]


def test_pages_open_at_a_moment_before_their_records(billed, analyst):
    for address in pages_of("007", "M1", "R1"):
        response = analyst.get(f"{address}{'&' if '?' in address else '?'}as_known_at=2001-01-01")
        assert response.status_code == (400 if "/day/" in address else 200), address
    assert (
        "was not on file then"
        in analyst.get(to("account", account="007", as_known_at="2001-01-01")).text
    )


def test_a_transferred_allocation_is_acted_on_from_its_new_account(billed, analyst):
    billed.load(accounts="account,customer,utility,service_class\n008,Made-up Dairy,chge,SC 3")
    address = to("action", "transfer-allocation", allocation="R1")
    carry_out(analyst, address, to_account="008", day="2025-04-01")
    old, new = (analyst.get(to_account(number, "allocations")).text for number in ("007", "008"))
    assert (address in old, "Passed to" in old, address in new) == (False, True, True)


def test_the_nypa_report_shows_each_allocation_beside_its_use(billed, analyst):
    listed = reading.rows(analyst.get(to("settlement", month="2025-03", sort="allocated_kw")))
    expected = "Recharge New York R1 007 Mar 1, 2025 to Mar 31, 2025 100 100.000 18,000.000"
    assert any(row.startswith(expected) for row in listed)
