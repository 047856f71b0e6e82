import io
from decimal import Decimal

import openpyxl
import pytest

from billing.models import Result
from imports.quality.estimation import estimate
from leafkit.working.explanation import steps_of
from leafledger.web.parts import lists
from tests.support import ANALYST, days, readings_csv, values
from tests.web.cases import METERED, WHOLE_MONTH, accounts, computed, rebilled
from tests.web.reading import downloaded, last_event, now, rows, target, words

# Clocks go forward in March, so it has 31 x 24 - 1 hours.
HOURS = 743


@pytest.fixture
def client(client_as):
    return client_as("viewer")


def listed(client, query=""):
    return [row.split()[2] for row in rows(client.get(f"/results/?{query}"))]


def test_the_list_filters(site, client):
    site.load(**accounts(["01", "02"]))
    site.load(**accounts(["03"], "2025-04-01,2025-04-30,10,10"))
    site.run()
    site.review(site.result(account="02"))
    assert listed(client) == ["03", "01", "02"]
    assert listed(client, "account=01") == ["01"]
    assert listed(client, "account=1") == []
    assert listed(client, "month=2025-03") == ["01", "02"]
    assert listed(client, "day=2025-04-09") == ["03"]
    assert listed(client, "state=pending") == ["03", "01"]
    assert listed(client, "of_record=on") == listed(client, "state=approved") == ["02"]
    assert listed(client, "rule=recharge-ny&revision=1") == ["03", "01", "02"]
    assert listed(client, "rule=hourly-supply") == listed(client, "revision=2") == []


@pytest.mark.parametrize("query", ["month=March", "rule=x", "revision=-1", "day=0001-01-01"])
def test_a_bad_filter_gives_no_rows_and_no_export(site, client, query):
    computed(site)
    assert "Correct the filter" in words(client.get(f"/results/?{query}"))
    assert client.get(f"/results/?{query}&export=csv").status_code == 400


def test_pages_sorting_and_exports_agree(site, client, monkeypatch):
    numbers = [f"{number:03}" for number in range(120)]
    computed(site, **accounts(numbers))
    paged = [n for page in (1, 2, 3) for n in listed(client, f"sort=-account&page={page}")]
    assert paged == numbers[::-1]
    exported = downloaded(client.get("/results/?sort=-account&page=2&export=csv"))
    assert list(dict.fromkeys(row["subject"] for row in exported)) == paged
    assert listed(client, "sort=nonsense&page=x") == numbers[:50]
    monkeypatch.setattr(lists, "_COUNTED_ROWS", 100)
    assert "1–50 of over 100 rows" in words(client.get("/results/"))
    assert "51–100 of 120 rows" in words(client.get("/results/?page=2"))


def test_an_export_keeps_zeros_and_is_an_event(site, client):
    computed(site)
    response = client.get("/results/?export=xlsx")
    sheet = openpyxl.load_workbook(io.BytesIO(response.getvalue())).active
    assert ("007", "nypa_kwh", 18000) in [(row[0], row[4], row[5]) for row in sheet.values]
    assert (last_event().action, last_event().actor) == ("export.results", "viewer")
    assert client.get("/results/?export=pdf").status_code == 400


def test_a_result_gives_figures_then_steps_down_to_the_file_and_line(site, client):
    response = client.get(f"/results/{computed(site).id}/")
    page = words(response)
    assert page.index("NYPA supplied 18,000.000 of 72,000.000 kWh") < page.index("Working")
    [ratio] = [row for row in rows(response) if row.startswith("Billing ratio") and "÷" in row]
    assert "100.000 ÷ greatest(400.000; 100.000)" in ratio
    assert ratio.endswith("0.250000 ¶ 1")
    assert "allocations.csv, line 2" in page
    assert b"R1,2025-01-01" in client.get(target(response, "allocations.csv")).getvalue()
    assert last_event().action == "export.file"


def test_readings_are_traced_to_their_own_lines(site, client):
    result = computed(site, **METERED, readings=readings_csv("M/1", "2025-02-28", "2025-04-01"))
    # The header and 28 February take 97 lines.
    lines = f"readings.csv, lines 98 to {97 + HOURS * 4:,}"
    assert lines in words(client.get(f"/results/{result.id}/"))
    assert lines in words(client.get(f"/results/{result.id}/inputs/"))


def test_a_chart_is_in_kw_against_the_allocation_and_its_data_downloads(site, client):
    result = computed(site, **METERED, readings=WHOLE_MONTH)
    address = f"/results/{result.id}/charts/0/"
    assert f'data-chart="{address}"' in client.get(f"/results/{result.id}/").text
    chart = client.get(address).json()
    assert [curve["values"] for curve in chart["curves"]] == [[1] * HOURS, [3] * HOURS]
    assert [level["value"] for level in chart["levels"]] == ["1.000", "4.000"]
    assert (chart["starts"][0], chart["end"]) == days("2025-03")
    assert (
        downloaded(client.get(f"{address}?export=csv"))[-1]["start"] == "2025-03-31T23:00:00-04:00"
    )
    series = downloaded(client.get(f"/results/{result.id}/?export=csv&of=series"))
    assert sum(Decimal(row["value"]) for row in series if row["name"] == "nypa_kwh") == HOURS
    assert client.get(f"/results/{result.id}/charts/1/").status_code == 404


def test_estimates_are_named(site, client):
    lines = WHOLE_MONTH.split("\n")
    site.load(**METERED, readings="\n".join(lines[:500] + lines[502:]))
    estimate(ANALYST, "M/1", days("2025-03"), reason="Outage")
    site.run()
    page = words(client.get(f"/results/{site.result().id}/"))
    assert "Meter M/1 has 2 estimated or edited readings. 2.000 kWh" in page


def test_a_rebill_says_what_changed_who_changed_it_and_why(site, client):
    first, second = rebilled(site)
    response = client.get(f"/results/{second.id}/")
    assert "Energy from NYPA 18,000.000 14,400.000 -3,600.000 kWh" in rows(response)
    assert "Highest demand (kW) 400 500" in rows(response)
    assert "analyst" in words(response).partition("Why")[2].partition("Meter test")[0]
    assert "version in effect, but there is a later" in words(client.get(f"/results/{first.id}/"))
    backwards = client.get(f"/results/{first.id}/versions/?before=2&after=1")
    assert "Energy from NYPA 14,400.000 18,000.000 +3,600.000 kWh" in rows(backwards)
    assert "Energy used 72,000.000 72,000.000 – kWh" in rows(backwards)
    assert "not one of" in words(client.get(f"/results/{first.id}/versions/?before=9"))


def test_pages_show_what_was_known_at_a_past_moment(site, client):
    first = computed(site)
    then = {"as_known_at": now()}
    site.review(first, comment="Looks right")
    site.load(periods="account,first_day,last_day,max_kw\n007,2025-03-01,2025-03-31,500")
    site.run()
    listing = client.get("/results/", then)
    assert rows(listing)[0].endswith("18,000.000 kWh 1 1 Waiting")
    page = words(client.get(target(listing, "March 2025")))
    assert "Later changes are left out" in page
    assert "Looks right" not in page
    assert "later version" not in page
    assert "version 1" in words(client.get(f"/results/{site.result().id}/", then))
    assert "always shows the present" in words(client.get("/review/", then))
    assert "not a time" in words(client.get("/results/?as_known_at=soon"), 400)


def test_the_workbook_downloads(site, client):
    response = client.get(f"/results/{computed(site).id}/workbook/")
    assert "007-recharge-ny-2025-03-01" in response["Content-Disposition"]
    assert openpyxl.load_workbook(io.BytesIO(response.getvalue())).sheetnames
    assert last_event().action == "export.workbook"


def test_every_rule_shows_each_step_and_draws_its_charts(sample, client):
    by_kind = {(result.rule, len(result.lines)): result for result in Result.objects.all()}
    for result in by_kind.values():
        response = client.get(f"/results/{result.id}/")
        assert response.text.count('id="step-') == len(steps_of(result.document))
        for chart in response.context["plots"]:
            assert all(any(curve["values"]) for curve in client.get(chart.url).json()["curves"][:1])
        assert "Input records" in words(client.get(f"/results/{result.id}/inputs/"))

    statement = sample.result(rule="market-price-statement", month="2025-04")
    address = f"/results/{statement.id}/statement/"
    assert "Not filed" in words(client.get(address))
    sample.review(statement)
    response = client.get(address)
    assert "Filed by reviewer" in words(response)
    general = next(row for row in rows(response) if row.startswith("General"))
    assert general.split()[3] == values(statement)["General/billed_mpc_factor"]
    assert len(downloaded(client.get(f"{address}?export=csv"))) == len(statement.lines)
    other = sample.results(rule="recharge-ny")[0]
    assert client.get(f"/results/{other.id}/statement/").status_code == 404
