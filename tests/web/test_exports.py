"""A spreadsheet may rest on a page's download, so it stays the same when the page is reworded."""

import pytest

from tests.web.cases import METERED, WHOLE_MONTH, WITHOUT_THE_LAST_DAY, computed
from tests.web.reading import downloaded, words
from tests.web.records.kit import exported


@pytest.fixture
def client(client_as):
    return client_as("analyst")


def test_a_chart_over_time_keeps_its_headings(site, client):
    address = f"/results/{computed(site, **METERED, readings=WHOLE_MONTH).id}/charts/0/"
    assert client.get(address).json()["curves"][0]["label"] == "Energy from NYPA, as demand"
    first = downloaded(client.get(f"{address}?export=csv"))[0]
    assert list(first) == ["start", "NYPA load (kW)", "Balance load (kW)"]


def test_a_chart_of_bars_keeps_its_labels(site, client):
    address = f"/results/{computed(site).id}/"
    labels = [row["label"] for row in exported(client, address, "chart-1")]
    assert labels == ["Max demand", "NYPA demand", "Allocation"]

    address = "/accounts/view/?account=007"
    assert "Mar 1, 2025 to Mar 31, 2025" in words(client.get(address))
    [period] = exported(client, address, "demand")
    assert period == {"label": "2025-03-01 to 2025-03-31", "value": "400", "unit": "kW"}


def test_states_export_as_they_read(site, client):
    result = computed(site, **METERED, readings=WITHOUT_THE_LAST_DAY)
    [row] = exported(client, "/close/lists/held-up/", "held-up")
    assert (row["State"], row["Why"]) == ("Blocked", result.message)
    site.load(readings=WHOLE_MONTH)
    assert exported(client, "/close/lists/to-run/", "to-run")[0]["State"] == "Out of date"

    site.load(prices="Time Stamp,Name,PTID,LBMP ($/MWHr)\n03/01/2025 00:00,WEST,61752,30")
    assert exported(client, "/inputs/prices/", "price+coverage")[0]["State"] == "Partial"
    client.post("/tokens/", {"label": "Script", "username": "analyst"})
    assert exported(client, "/tokens/", "tokens")[0]["State"] == "Active"


def test_a_meters_moment_of_service_exports_as_it_is_typed(site, client):
    computed(site, meters="meter,account,role,first_day\nM1,007,load,2025-03-14 10:40")
    assert exported(client, "/meters/", "meters")[0]["From"] == "2025-03-14 10:40 EDT"


def test_the_mpa_reconciliation_keeps_its_file_name(site, client):
    response = client.get("/statements/reconciliation/?export=csv&of=reconciliation")
    assert 'filename="reconciliation.csv"' in response["Content-Disposition"]
