from imports.inbox.ingest import ingest
from tests.billing.test_todo import hourly
from tests.imports.inbox.kit import drop
from tests.imports.nyiso.server import archive, price_server
from tests.support import ANALYST


def test_an_item_is_owned_noted_and_mended(site, api, settings):
    hourly(site)
    [item] = api.get("todo/", kind="blocked")["results"]
    address = f"todo/{item['id']}/"
    assert (item["count"], item["owner"]) == (3, "")
    assert [row["subject"] for row in api.get(f"{address}rows/")["results"]] == ["1", "2", "3"]
    api.write("post", f"{address}owner/", {"owner": "nobody-here"}, 422)
    api.write("post", f"{address}dismiss/", {"reason": "It is no file"}, 422)
    api.write("post", f"{address}owner/", {"owner": "analyst"})
    api.write("post", f"{address}notes/", {"note": "Fetching"})
    [item] = api.get("todo/", owner="analyst")["results"]
    assert [note["text"] for note in item["notes"]] == ["Fetching"]
    with price_server() as nyiso:
        settings.NYISO_URL = nyiso.url
        nyiso.files["20250301damlbmp_zone_csv.zip"] = archive("2025-03", without=[31])
        days = {"first_day": "2025-03-01", "last_day": "2025-03-31"}
        fetched = api.write("post", "prices/fetch/", days).json()
        assert (fetched["ok"], fetched["missing"]) == (False, ["2025-03-31"])
        nyiso.files["20250301damlbmp_zone_csv.zip"] = archive("2025-03")
        assert api.write("post", "prices/fetch/", days).json()["ok"]
    site.run()
    api.get(f"{address}rows/", 404)


def test_a_file_is_dismissed(api, tmp_path):
    ingest(ANALYST, drop(tmp_path / "inbox", "empty.csv", "").parent)
    [item] = api.get("todo/")["results"]
    [row] = api.get(f"todo/{item['id']}/rows/")["results"]
    assert (row["subject"], row["first_day"], row["result"]) == ("empty.csv", None, None)
    api.write("post", f"todo/{item['id']}/dismiss/", {"reason": "Sent by mistake"})
    assert api.get("todo/")["results"] == []
