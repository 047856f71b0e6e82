from io import BytesIO

import pytest
from pypdf import PdfReader

from audit.models import Event
from billing.models import Letter
from tests.api.client import Api, token_of
from tests.support import RECHARGE
from tests.web.reading import shown, words

WRITE = "/letters/write/?account=007"


def text_of(response):
    assert response["Content-Type"] == "application/pdf"
    return PdfReader(BytesIO(response.getvalue())).pages[0].extract_text()


@pytest.fixture
def correction(site):
    """The number of one whose rebill waits."""
    site.load(**RECHARGE)
    site.run()
    site.approve_all()
    site.load(periods=RECHARGE["periods"].replace("72000", "80000"))
    number = Event.objects.latest("seq").seq
    site.run()
    return number


def test_from_a_correction_to_a_letter_by_page(correction, client_as):
    analyst, admin = client_as("analyst"), client_as("admin")
    assert "No approved rebill of account 007" in words(analyst.get(WRITE))
    address = f"/letters/write/?correction={correction}"
    approved = client_as("reviewer").post(
        f"/review/corrections/{correction}/", {"decision": "approved", "comment": "Ok"}, follow=True
    )
    assert f'href="{address}"' not in approved.text
    assert f'href="{address}"' in analyst.get("/adjustments/").text
    page = words(analyst.get(address))
    assert "Made-up Mill" in page
    assert "Energy from the utility or supplier +6,000.000" in page
    assert "no address of the utility" in page
    admin.post("/letters/letterhead/", {"name": "Made-up Power", "address": "1 Way\r\nAlbany"})
    typed = shown(analyst, address) | {"explanation": "Your meter was misread."}
    assert "DRAFT" in text_of(analyst.post(address, typed | {"draft": ""}))
    assert not Letter.objects.exists()
    assert analyst.post(address, typed).url == analyst.post(address, typed).url == "/letters/1/"
    sent = text_of(client_as("viewer").get("/letters/1/download/"))
    assert "Made-up Power\n1 Way\nAlbany" in sent
    assert "Your meter was misread." in sent
    assert "Letter 1 007 Made-up Mill" in words(analyst.get("/letters/?account=007&sort=account"))
    assert "Download" in words(analyst.get("/letters/1/"))


def test_a_letter_says_when_its_approval_was_revoked(site, correction, client_as):
    site.approve_all()
    analyst = client_as("analyst")
    analyst.post(WRITE, shown(analyst, WRITE) | {"explanation": "It was misread."})
    assert "Revoked since" not in words(analyst.get("/letters/1/"))
    site.review(site.result(), decision="revoked")
    assert "Revoked since" in words(analyst.get("/letters/1/"))


def test_a_letter_by_api(site, correction):
    site.approve_all()
    api = Api(token_of("admin"))
    client = api.client

    def post(route, status=200, **body):
        return api.send("post", f"{route}/", status, data=body, content_type="application/json")

    head = post("letterhead", name="Made-up Power", address="1 Way\nAlbany").json()
    assert head == {"name": "Made-up Power", "address": ["1 Way", "Albany"], "payment_terms": ""}
    assert "DRAFT" in text_of(client.get("/api/v1/letters/draft/?account=007"))
    assert "Name an account or a correction" in post("letters", 422).text
    api.get("letters/draft/", 422, account="unknown")
    [issued] = post("letters", correction=correction, working=True).json()["results"]
    assert (issued["id"], issued["account"], issued["working"]) == (1, "007", True)
    assert issued.pop("new") is True
    del issued["notes"]
    assert client.get("/api/v1/letters/?account=007").json()["results"] == [issued]
    assert client.get("/api/v1/letters/1/").json() == issued
    assert "Made-up Power" in text_of(client.get("/api/v1/letters/1/file/"))


def test_two_writers_on_one_page_do_not_each_write_to_the_customer(site, correction, client_as):
    site.approve_all()
    analyst, admin = client_as("analyst"), client_as("admin")
    opened = shown(admin, WRITE) | {"explanation": "The reading was wrong."}
    analyst.post(WRITE, shown(analyst, WRITE) | {"explanation": "It was misread."})
    assert "Since you looked, analyst has issued letter 1" in words(admin.post(WRITE, opened))
    assert Letter.objects.count() == 1
    # Someone who has seen that letter may still put it better.
    assert admin.post(WRITE, opened | shown(admin, WRITE)).url == "/letters/2/"
