import pytest

from tests.imports.kit import kwh_of
from tests.support import RECHARGE, readings_csv

DAY = readings_csv("A", "2025-03-01", minutes=60)
FIRST = {"start": "2025-03-01T00:00:00-05:00", "minutes": 60}


@pytest.fixture
def edited(site, api):
    site.load(**RECHARGE, meters="meter,account,role\nA,007,load", readings=DAY)
    api.post(
        "readings/edits/", {"meter": "A", "readings": [FIRST | {"kwh": "7"}], "reason": "Test"}
    )
    return site


@pytest.mark.parametrize("route", ["uploads/", "readings/", "changes/"])
def test_an_edit_is_kept_unless_the_client_asks(edited, api, route):
    def send(**more):
        if route == "uploads/":
            return api.upload(route, {"day.csv": DAY}, **more)
        return api.post(route, {"readings": [FIRST | {"meter": "A", "kwh": "1"}], **more})

    kept = send()
    assert (kept["event"], kept["cautions"][0]["kind"], kwh_of("A")[0]) == (None, "keeps-edit", 7)
    forced = send(over_edits=True)
    assert (forced["cautions"][0]["kind"], kwh_of("A")[0]) == ("replaces-edit", 1)
    assert "7 to 1" in api.get(f"events/{forced['event']}/")["detail"]["cautions"][0]


def test_a_take_back_is_previewed_and_marked(edited, api):
    periods = RECHARGE["periods"].replace("72000", "5")
    seq = edited.load(p=periods, r=readings_csv("A", "2025-03-02", kwh=2)).event.seq
    preview = api.get(f"events/{seq}/undo/preview/")
    [month], [row] = preview["intervals"], preview["rows"]
    assert (month["removed"], month["kwh_now"], month["kwh_after"]) == (96, "192", "0")
    assert (row["before"]["kwh"], row["after"]["kwh"]) == ("5", "72000")
    assert api.get(f"events/{seq}/")["taken_back_by"] is None
    undone = api.post(f"events/{seq}/undo/", {"reason": "Wrong file"})
    assert api.all("events/", after=seq - 1)[0]["taken_back_by"] == undone["id"]
    assert "already taken back" in api.get(f"events/{seq}/undo/preview/", 422)["detail"]
