import hashlib
import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import BillingPeriod
from audit import ledger
from audit.actors import SYSTEM
from audit.models import Version
from billing.models import BillCheck, BillFile
from tests.support import RECHARGE
from tests.web.cases import MARCH, accounts, computed
from tests.web.reading import downloaded, last_event, rows, shown, target, words


@pytest.fixture
def client(client_as):
    return client_as("analyst")


@pytest.fixture
def correction(site, client):
    site.load(**RECHARGE)
    site.load(periods=MARCH.format(kwh=72000, kw=500), reason="Meter test")
    return last_event()


def test_the_log_shows_its_head_searches_and_exports(client, correction):
    assert correction.hash in words(client.get("/log/"))
    [row] = rows(client.get("/log/?text=meter+test"))
    assert row.startswith(f"{correction.seq} ")
    assert rows(client.get("/log/?until=2001-01-01")) == []
    [event] = downloaded(client.get("/log/?text=meter+test&export=csv"))
    assert event["hash"] == correction.hash
    [change] = downloaded(client.get("/log/?text=meter+test&export=csv&of=changes"))
    assert (change["item"], change["before"], change["after"]) == ("max_kw", "400", "500")


def test_a_change_is_taken_back_with_a_reason(client, correction):
    address = f"/log/{correction.seq}/"
    assert "Highest demand (kW) 400 500" in rows(client.get(address))
    address += "undo/"
    assert "required" in words(client.post(address, {"reason": " "}))
    assert "Highest demand (kW) 500 400" in rows(
        client.post(address, {"reason": "Wrong file"}, follow=True)
    )
    assert BillingPeriod.objects.get().max_kw == "400"
    assert "already as it was" in words(client.post(address, {"reason": "Again"}))


def test_every_kind_of_event_has_a_page(site, client):
    site.review(computed(site))
    client.post("/bill-files/", shown(client, "/bill-files/?preview=on"))
    client.post("/tokens/", {"label": "Billing", "username": "analyst"})
    pages = [words(client.get(f"/log/{seq}/")) for seq in range(1, last_event().seq + 1)]
    for said in ("1 result stored", "1 result reviewed", "Stored files", "Role analyst"):
        assert any(said in page for page in pages)


def test_an_events_detail_reads_as_text(site, client):
    detail = {"set_aside": {}, "estimates": [{"meter": "<b>M1", "kwh": "4", "basis": ""}], "run": 0}
    ledger.record(SYSTEM, "made.up", "Made up", **detail)
    page = words(client.get(f"/log/{last_event().seq}/"))
    assert "Estimates kwh: 4; meter: <b>M1" in page
    assert "Run 0" in page
    assert "Set aside" not in page


def test_an_attachment_comes_back_as_a_download_and_never_as_a_page(client, correction):
    address = f"/log/{correction.seq}/"
    attach = f"/log/versions/{Version.objects.latest('id').id}/attach/"
    letter = SimpleUploadedFile("lettre é.html", b"<p>Dear customer</p>")
    page = client.post(attach, {"file": letter, "next": address}, follow=True)
    response = client.get(target(page, "lettre é.html"))
    assert response.getvalue() == b"<p>Dear customer</p>"
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment")
    assert "Choose a file" in words(client.post(attach), 400)


def test_a_pack_holds_the_sample_and_what_was_listed(site, client):
    computed(site, **accounts(["1", "2", "3", "4"]))
    *approved, listed = site.results()
    site.review(*approved)
    sent = {"sample": 2, "seed": 7, "of_record": "on", "ids": f"{listed.id},"}
    names = zipfile.ZipFile(io.BytesIO(client.post("/pack/", sent).getvalue())).namelist()
    workbooks = [name for name in names if name.endswith(".xlsx")]
    assert len(workbooks) == 3
    assert any("-4-recharge-ny" in name for name in workbooks)
    assert "There is no result 99" in words(client.post("/pack/", sent | {"ids": "99"}))
    assert "by number" in words(client.post("/pack/", sent | {"ids": "one"}))


def test_a_bill_check_is_kept_and_filters_sorts_and_exports(site, client):
    computed(site)
    figures = [("007", "nypa_kwh", 18000), ("007", "balance_kwh", 54009), ("7", "nypa_kwh", "n/a")]
    lines = [f"{n},recharge-ny,2025-03-01,2025-03-31,{name},{value}" for n, name, value in figures]
    text = "\n".join(["account,rule,first_day,last_day,name,value", *lines])
    sent = {"file": SimpleUploadedFile("issued.csv", text.encode()), "tolerance": "0.01"}
    address = client.post("/bill-checks/", sent).url
    assert "Matching 1 Different 1 Not checkable 1" in words(client.get(address))
    [row] = rows(client.get(f"{address}?verdict=different"))
    assert row.endswith("54,009.000 54,000.000 9.000 kWh Waiting Different")
    exported = downloaded(client.get(f"{address}?sort=-issued&export=csv"))
    assert [row["verdict"] for row in exported] == ["different", "matching", "not checkable"]
    assert "issued.csv" in rows(client.get("/bill-checks/"))[0]


def test_a_file_that_cannot_be_checked_is_named_and_not_kept(client):
    sent = {"file": SimpleUploadedFile("notes.csv", b"a,b\n1,2\n"), "tolerance": "0"}
    assert "notes.csv" in words(client.post("/bill-checks/", sent))
    assert not BillCheck.objects.exists()


def test_a_bill_file_is_issued_once_and_downloads_as_it_was(site, client):
    site.review(computed(site))
    assert "1 approval has not been sent" in words(client.get("/bill-files/"))
    page = client.post("/bill-files/", shown(client, "/bill-files/?preview=on"), follow=True)
    assert "Recharge New York Energy from NYPA 1 18,000.000 kWh" in rows(page)
    contents = client.get("/bill-files/1/download/").getvalue()
    digest = hashlib.sha256(contents).hexdigest()
    assert digest not in words(page)
    assert digest in words(client.get(f"/log/{BillFile.objects.get().event_id}/"))
    assert len(rows(client.post("/bill-files/", follow=True))) == 1
    assert downloaded(client.get("/bill-files/?export=csv"))[0]["Batch"] == "1"


def test_a_leaf_shows_its_revisions_their_results_and_what_differs(site, client):
    computed(site)
    site.load(
        revisions="""
        leaf,revision,parameter,value,effective_date,status
        chge-163.5.31,2,demand_minutes,30,2025-06-01,effective
        chge-163.5.31,3,,,2025-09-01,draft"""
    )
    listing = client.get("/leaves/")
    assert any(row.endswith("Recharge New York 2 Jun 1, 2025 Effective") for row in rows(listing))
    address = target(listing, "Recharge New York Power Program")
    page = client.get(address, {"before": 1, "after": 2})
    assert "Revision 1 Cancelled Nov 16, 2011 to May 31, 2025 1 Edit Withdraw" in rows(page)
    assert "Demand minutes 15 30" in rows(page)
    assert "Demand minutes 30 30" in rows(client.get(address))
    assert client.get("/leaves/chge-0/").status_code == 404
