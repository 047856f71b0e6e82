"""Pages use the field's words, and labels in place of stored names."""

import re
from collections import Counter
from datetime import UTC, date, datetime
from html import unescape
from urllib.parse import urlsplit

import pytest
from django.urls import resolve

from leafkit import policies
from leafkit import words as written
from leafkit.book import UTILITIES
from leafkit.spans import FOREVER, Span, start_of
from leafledger.common import text
from leafledger.common.text import labelled
from tariffs.rules import all_leaves, all_rules
from tests.portal.kit import let_see, party_clients
from tests.support import RECHARGE
from tests.web.reading import downloaded, rows, words

PRIVATE_WORDS = (
    r"(?i:\b(of record|stale|in doubt|vouched|set aside|taken? back|redraw\w*|day.s work"
    r"|settle the|NYPA settlement|our reading)\b)"
)
STAMP = r"\dT\d\d:\d\d"
DOLLAR_SIGN_LAST = r"\d \$(?!/|\d)"
CRYPTOGRAPHY = r"(?i:checkpoint|SHA-?256)|\b[0-9a-f]{64}\b"
# A cell, a link or a heading that opens with a day. Stored sentences keep theirs.
ISO_DAY = r"<(?:td|dd|a|h1|h2|ins|del)\b[^>]*>\d{4}-\d\d\b[^<]*"
UNDER_AUDIT = ("/log/", "/signed-log/", "/pack/", "/portal/checking/")
# These tell how to write a file or a formula, which takes the stored names.
TEACHES_NAMES = ("/bill-checks/", "/leaves/revision/", "/upload/", "/inputs/formulas/")


def crawl(client, start):
    """One page of each route, and of each table, tab and action that shares a route."""
    waiting, seen = [start], Counter()
    while waiting:
        address = waiting.pop(0)
        match = resolve(urlsplit(address).path)
        kind = (match.view_name, *(match.kwargs.get(name) for name in ("slug", "tab", "name")))
        seen[kind] += 1
        if seen[kind] > 1:
            continue
        response = client.get(address, follow=True)
        if response.status_code != 200 or "html" not in response["Content-Type"]:
            continue
        for link in re.findall(r"<a [^>]*>", response.text):
            found = re.search(r'href="(/(?!admin/|api/|static/)[^"#]*)', link)
            if found and " download" not in link:
                waiting.append(unescape(found[1]))
        response.content = re.sub(r"(?s)<(code|script|textarea)\b.*?</\1>", "", response.text)
        yield address, response


def stumbles(pages):
    ids = "|".join([*UTILITIES, *all_rules(), *all_leaves(), *policies.ALL])
    names = rf"(?<![\w/-])({ids}|first_day|last_day|[a-z_]+_(kwh?|charge))\b(?!\.csv)"
    for address, response in pages.items():
        yield from ((address, day) for day in re.findall(ISO_DAY, response.text))
        page = words(response)
        patterns = [PRIVATE_WORDS, STAMP, DOLLAR_SIGN_LAST]
        patterns += [] if address.startswith(UNDER_AUDIT) else [CRYPTOGRAPHY]
        patterns += [] if address.startswith(TEACHES_NAMES) else [names]
        for found in re.finditer("|".join(patterns), page):
            yield address, page[max(found.start() - 30, 0) : found.end() + 30]


def test_no_page_makes_a_clerk_or_a_customer_stumble(sample, client_as):
    sample.review(*sample.results(state="pending"), comment="Checked")
    let_see(sample, "480015,2025-01-01,")
    sample.load(periods="account,first_day,last_day,max_kw\n210078,2025-04-01,2025-04-30,4180")
    sample.run()
    staff = dict(crawl(client_as("admin"), "/"))
    portal = dict(crawl(party_clients()[0], "/portal/"))
    assert len(staff) > 80
    assert any(address.startswith("/portal/results/") for address in portal)
    found = list(stumbles(staff | portal))
    assert not found, "\n".join(map(str, found))


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("recharge-ny: 1 blocked", "Recharge New York: 1 blocked"),
        (
            "Revision 1 of leaf chge-163.5.31.",
            "Revision 1 of Central Hudson PSC 15, leaf 163.5.31.",
        ),
        ("policy estimate_hours", "policy “Estimate gaps up to, in hours”"),
        ("from 2025-11-02T01:30:00-05:00", "from 2025-11-02 01:30 EST"),
        ("recharge-ny.csv, meter main_feed", "recharge-ny.csv, meter main_feed"),
        ("2025-13-45T01:30:00-05:00", "2025-13-45T01:30:00-05:00"),
    ],
)
def test_stored_text_is_shown_with_labels(stored, shown):
    assert text.labelled(stored) == shown


def test_money_is_written_in_one_way():
    assert [written.figure(value, "$") for value in ("1234.50", "-0.05")] == ["$1,234.50", "-$0.05"]
    changes = [written.signed_figure(value, "$") for value in ("12.00", "-12.00", "0.00")]
    assert changes == ["+$12.00", "-$12.00", "$0.00"]
    assert written.figure("0.04125", "$/kWh") == "0.04125"


def test_a_sealed_summary_shows_money_with_its_sign():
    said = "12.000 kWh come to 35,032.44 dollars, or -1.50 dollars."
    assert labelled(said) == "12.000 kWh come to $35,032.44, or -$1.50."


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        (date(2025, 3, 1), "Mar 1, 2025"),
        (datetime(2025, 3, 2, 3, tzinfo=UTC), "Mar 1, 2025"),
        ("2025-03-01", "Mar 1, 2025"),
        ("2025-03", "March 2025"),
        ("2025-11-02T01:30:00-04:00", "Nov 2, 2025, 01:30 EDT"),
        ("2025-11-02 01:30 EST", "Nov 2, 2025, 01:30 EST"),
        ("2025-13-45", "2025-13-45"),
        ("20250301", "20250301"),
        (None, ""),
    ],
)
def test_a_day_is_written_in_one_way(stored, shown):
    assert text.when(stored) == shown


def test_a_span_names_its_last_day_or_its_times():
    start = start_of("2025-03-01")
    spans = [Span(start, end) for end in (start_of("2025-03-16"), start + 900, FOREVER)]
    assert list(map(text.span, spans)) == [
        "Mar 1, 2025 to Mar 15, 2025",
        "Mar 1, 2025, 00:00 EST to Mar 1, 2025, 00:15 EST",
        "Mar 1, 2025 onward",
    ]


def test_days_in_words_still_sort_by_date_and_export_as_they_are_imported(site, client_as):
    site.load(holidays="holiday,name\n2031-04-01,2031-04-01\n2031-02-01,Two\n2031-01-09,One")
    client, asked = client_as("viewer"), {"q": "2031", "sort": "holiday"}
    assert rows(client.get("/inputs/holidays/", asked)) == [
        "Open Jan 9, 2031 One",
        "Open Feb 1, 2031 Two",
        "Open Apr 1, 2031 2031-04-01",
    ]
    exported = downloaded(client.get("/inputs/holidays/", asked | {"export": "csv"}))
    assert [row["holiday"] for row in exported] == ["2031-01-09", "2031-02-01", "2031-04-01"]


def test_steps_and_charts_call_a_line_what_the_bill_calls_it(site, client_as):
    site.load(**RECHARGE, codes="rule,line,code,label\nrecharge-ny,max_demand_kw,PK,Our peak_kw")
    site.run()
    site.review(site.result())
    let_see(site, "007,2025-01-01,")
    address = f"/results/{site.result().id}/"
    for page in (client_as("viewer").get(address), party_clients()[0].get(f"/portal{address}")):
        assert "Demand from NYPA 100.000 kW" in rows(page)
        assert "Billing ratio \N{MULTIPLICATION SIGN} Our peak_kw" in words(page)
        assert not re.search("(?i)max demand|NYPA demand kW|metered kWh", words(page))


def test_the_admins_lists_and_filters_use_labels(site, client_as):
    site.load(**RECHARGE)
    client = client_as("admin")
    for model in ("accounts/enrollment", "accounts/account", "tariffs/revisionparameter"):
        page = words(client.get(f"/admin/{model}/"))
        assert not re.search(r"chge|recharge-ny|\d{4}-\d\d", page)
    chosen = client.get("/admin/accounts/enrollment/", {"rule": "recharge-ny"})
    assert rows(chosen)[0].startswith("007 Recharge New York Jan 1, 2025")


def test_the_forms_of_actions_write_days_in_words(site, client_as):
    site.load(**RECHARGE)
    client = client_as("analyst")
    choices = words(client.get("/accounts/do/split-period/?account=007"))
    assert "Mar 1, 2025 to Mar 31, 2025, " in choices
    intro = words(client.get("/accounts/do/transfer-allocation/?allocation=R1"))
    assert "R1 is 100 kW of Recharge New York, Jan 1, 2025 onward." in intro
