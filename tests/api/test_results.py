import io
import zipfile
from datetime import date

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from audit import ledger
from audit.models import Event
from billing.review import holds
from tests.api.client import faulty, lines, read_csv
from tests.support import RECHARGE, REVIEWER

ALLOCATION = "allocation,first_day,account,program,kw\nR1,2025-01-01,007,recharge-ny,200"


def test_a_result_has_the_shape_that_scripts_rely_on(api, recharge):
    page = api.get("results/?account=007&rule=recharge-ny")
    [result] = page["results"]
    assert page["next"] is None
    assert (
        result.items()
        >= {
            "id": recharge.result().id,
            "subject": "007",
            "rule": "recharge-ny",
            "first_day": "2025-03-01",
            "last_day": "2025-03-31",
            "version": 1,
            "state": "pending",
        }.items()
    )
    nypa = {"name": "nypa_kwh", "value": "18000.000", "unit": "kWh", "part": ""}
    assert any(nypa.items() <= line.items() for line in result["lines"])
    assert api.get("results/?account=&rule=") == page
    assert faulty(api.get("results/", 422, account="7")) == ["account"]


def test_latest_of_record_and_as_known_at(api, recharge):
    def seen(**query):
        found = api.all("results/", **query)
        return [(one["version"], one["state"], lines(one)["nypa_kwh"]) for one in found]

    computed = Event.objects.latest("seq").at.isoformat()
    recharge.approve_all()
    recharge.load(allocations=ALLOCATION)
    assert seen() == seen(state="stale") == [(1, "stale", "18000.000")]
    assert api.get("outstanding/") == {"stale": 1, "new": 0, "seen": ledger.head_seq()}
    recharge.run()
    assert seen() == [(2, "pending", "36000.000")]
    assert seen(of_record="true") == [(1, "approved", "18000.000")]
    assert seen(as_known_at=computed) == [(1, "pending", "18000.000")]
    assert seen(as_known_at=computed, of_record="true") == []
    # The + of the offset is not escaped here.
    assert api.get(f"results/?as_known_at={computed}") == api.get("results/", as_known_at=computed)

    first, second = api.all(f"results/{recharge.result().id}/versions/", limit=1)
    detail = api.get(f"results/{first['id']}/")
    assert (detail["of_record"], detail["reviews"][0]["reviewer"]) == (True, "reviewer")
    causes = api.get(f"results/{second['id']}/causes/")
    [cause] = causes["inputs"]
    assert (cause["before"]["kw"], cause["after"]["kw"]) == ("100", "200")
    assert {one["name"]: one["change"] for one in causes["changes"]}["nypa_kwh"] == "18000.000"
    assert faulty(api.get(f"results/{second['id']}/causes/", 422, version=2)) == ["version"]


def test_paging_gives_each_period_once_while_results_are_recomputed(api, site):
    months = [f"007,2025-0{month}-01,2025-0{month}-28,72000,400" for month in range(1, 6)]
    site.load(
        **RECHARGE | {"periods": "\n".join(["account,first_day,last_day,kwh,max_kw", *months])}
    )
    site.run()
    first = api.get("results/", limit=2)
    site.load(allocations=ALLOCATION)
    site.run()
    found = first["results"] + api.all(first["next"])
    assert [date.fromisoformat(one["first_day"]).month for one in found] == [1, 2, 3, 4, 5]
    assert [one["version"] for one in found] == [1, 1, 2, 2, 2]
    assert faulty(api.get(first["next"].replace("results", "events"), 400)) == ["cursor"]
    assert faulty(api.get(first["next"] + "&format=csv", 400)) == ["cursor"]


def test_every_rule_shows_its_working(sample, api):
    results = api.all("results/", limit=7)
    assert [one["id"] for one in results] == [one.id for one in sample.results()]
    for result in {one["rule"]: one for one in results if one["lines"]}.values():
        path = f"results/{result['id']}/"
        steps = api.get(path + "trace/")["steps"]
        shown = [step["value"].replace(",", "") for step in steps if step["is_line"]]
        assert sorted(shown) == sorted(line["value"] for line in result["lines"])
        assert api.get(path + "sources/")["inputs"]
        points = [point for one in api.get(path + "series/")["results"] for point in one["points"]]
        assert [row["value"] for row in api.csv(path + "series/")] == [p["value"] for p in points]
    statements = api.all("price-statements/")
    assert statements == [one for one in results if one["rule"] == "market-price-statement"]
    assert all(line["part"] for one in statements for line in one["lines"])


def test_a_blocked_result_says_why(api, site):
    site.load(**RECHARGE | {"periods": "account,first_day,last_day\n007,2025-03-01,2025-03-31"})
    site.run()
    [result] = api.all("results/", state="blocked")
    assert (result["reason"], result["lines"]) == ("missing-readings", [])
    assert api.get(f"results/{result['id']}/trace/")["steps"] == []
    assert api.get(f"results/{result['id']}/series/")["results"] == []


def test_files_hold_the_whole_list_and_are_audited(api, site):
    site.load(**{name: text.replace("007", "=1+1") for name, text in RECHARGE.items()})
    site.run()
    [result] = api.all("results/")
    rows = api.csv("results/", limit=1)
    assert {row["name"]: row["value"] for row in rows} == lines(result)
    assert {row["subject"] for row in rows} == {"'=1+1"}
    sheet = openpyxl.load_workbook(io.BytesIO(api.download("results/", format="xlsx"))).active
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet.max_row) == ("=1+1", "s", len(rows) + 1)
    api.download(f"results/{result['id']}/workbook/")
    pack = zipfile.ZipFile(io.BytesIO(api.download("pack/", id=result["id"])))
    assert [row["id"] for row in read_csv(pack.read("sample.csv"))] == [str(result["id"])]
    exports = Event.objects.filter(action__startswith="export.")
    assert list(exports.values_list("actor", "door")) == [("analyst", "api")] * 4


@pytest.mark.parametrize(
    "path",
    [
        "results/",
        "feed/",
        "periods/",
        "events/",
        "input-versions/",
        "results/?as_known_at=2100-01-01",
    ],
)
def test_a_longer_page_takes_no_more_queries(api, site, path):
    months = [f"007,2025-0{month}-01,2025-0{month}-28,72000,400" for month in range(1, 9)]
    site.load(
        **RECHARGE | {"periods": "\n".join(["account,first_day,last_day,kwh,max_kw", *months])}
    )
    for allocation in (RECHARGE["allocations"], ALLOCATION):
        site.load(allocations=allocation)
        site.run()
        site.approve_all()
    # Only the feed's last page looks for more to give, and only rebills need their histories.
    is_feed = path == "feed/"
    short = f"feed/?after={api.all(path)[-2]['cursor']}" if is_feed else path
    api.get(path)
    counts = []
    for page, limit in ((short, 1), (path, 100)):
        with CaptureQueriesContext(connection) as queries:
            found = api.get(f"{page}{'&' if '?' in page else '?'}limit={limit}")["results"]
        counts.append(len(queries))
    assert len(found) >= 8
    assert counts[0] == counts[1] <= (35 if is_feed else 19)


def test_a_run_reports_its_progress(api, site, django_capture_on_commit_callbacks):
    site.load(**RECHARGE)
    with django_capture_on_commit_callbacks(execute=True):
        started = api.write("post", "runs/", {"reason": "March close"}, 202)
        assert api.get(started["Location"])["phase"] == "running"
    run = api.get(started["Location"])
    assert run["phase"] == "finished"
    assert run["done"] == run["total"] > 0
    assert (run["counts"], run["reason"]) == ({"computed": 1}, "March close")
    assert (len(api.all("runs/")), api.all("runs/", phase="running")) == (1, [])


def test_review_says_what_it_left_and_why(api_as, reviewer, recharge):
    id = recharge.result().id
    rejection = {"results": [id], "decision": "rejected"}
    assert faulty(reviewer.post("reviews/", rejection, 422)) == ["comment"]
    approval = {"results": [id, 99], "decision": "approved"}
    assert reviewer.post("reviews/", approval) == {
        "done": [id],
        "refused": [{"result": 99, "code": "not-found", "detail": "There is no such result."}],
    }
    assert faulty(reviewer.post("reviews/", approval, 422)) == ["results[0]", "results[1]"]

    admin = api_as("admin")
    admin.post(
        "changes/", {"allocations": [{"allocation": "R1", "first_day": "2025-01-01", "kw": "1"}]}
    )
    recharge.run()
    own = admin.post("reviews/", approval | {"results": [recharge.result().id]}, 422)
    assert "another reviewer" in own["detail"]
    assert own["errors"][0]["code"] == "own-work"


def test_a_client_tells_refused_reviews_apart_by_code(reviewer, recharge):
    def code(result):
        answer = reviewer.post("reviews/", {"results": [result.id], "decision": "approved"}, 422)
        return answer["errors"][0]["code"]

    first = recharge.result()
    holds.hold(REVIEWER, "007", reason="Disputed")
    assert code(first) == "on-hold"
    holds.lift(REVIEWER, "007", reason="Settled")
    recharge.load(allocations=ALLOCATION)
    assert code(first) == "out-of-date"
    recharge.run()
    assert code(first) == "superseded"
    recharge.approve_all()
    assert code(recharge.result()) == "already-decided"


def test_a_refusal_has_a_code_that_says_what_to_do(api, reviewer, recharge):
    def code(client, path, body):
        return client.post(path, body, 422)["errors"][0]["code"]

    assert code(reviewer, "holds/", {"account": "008", "reason": "Disputed"}) == "not-found"
    assert code(api, "letters/", {"account": "007", "explanation": "A slip"}) == "not-ready"
    recharge.approve_all()
    assert code(api, "bill-files/", {"expect": "0" * 64}) == "changed-since"
    recharge.load(allocations=ALLOCATION)
    undo = f"events/{ledger.head_seq()}/undo/"
    api.post(undo, {"reason": "Wrong file"})
    assert code(api, undo, {"reason": "Wrong file"}) == "already-done"


def test_a_bill_check_is_kept(api, recharge):
    period = "007,recharge-ny,2025-03-01,2025-03-31"
    issued = f"subject,rule,first_day,last_day,name,value\n{period},nypa_kwh,18010\n{period},nypa_demand_kw,100"
    check = api.upload("bill-checks/", {"issued.csv": issued}, 201, tolerance="0.01")
    assert (check["matching"], check["different"], check["not_checkable"]) == (1, 1, 0)
    assert api.all("bill-checks/") == [api.get(f"bill-checks/{check['id']}/")] == [check]
    [figure] = api.all(f"bill-checks/{check['id']}/figures/", verdict="different")
    assert (figure["line"], figure["difference"]) == ("2", "10.000")
    assert api.download(f"files/{check['sha256']}/") == issued.encode()
