"""A party tries every route that the site has, and all that comes back is searched."""

import re
from datetime import date

import pytest
from django.core.management import call_command
from django.db.models import Q
from django.http import HttpResponse
from django.test import Client
from django.urls import path
from rest_framework.response import Response
from rest_framework.views import APIView

from audit import ledger
from audit.actors import Actor
from audit.log import public_key
from audit.models import KeptFile
from billing.handoff import letters
from billing.models import Decision, Result, Standing, State
from leafledger import urls
from leafledger.demo.utility import ACCOUNTS
from tests.api.client import Api, token_of
from tests.portal.kit import API, let_see, opened, party_clients
from tests.prebuilt import prebuilt
from tests.test_permission_matrix import served

# One account under each rule. 360202 shares a generator with 360201, and 210078 looks back.
OWN = ("000417", "210078", "360202", "480015")
CLERK, CHECKER = Actor("clerk-zq", "analyst"), Actor("checker-zq", "reviewer")
# Readings that nothing else could be: other customers' in April, and its own from before its days.
MARKED = {
    ("M-360201", "2025-04-10"): "31.415926",
    ("G-360201", "2025-04-11"): "271.828182",
    ("M-210044", "2025-04-10"): "1618.033988",
    ("M-210078", "2025-03-10"): "141.421356",
    ("M-480015", "2025-03-10"): "173.205081",
}
SECRETS = [
    *(text for account in ACCOUNTS if account[0] not in OWN for text in account[:2]),
    *MARKED.values(),
    *(value.replace(".", "") for value in MARKED.values()),
    CLERK.name,
    CHECKER.name,
    "for staff eyes",
    "marked-zq",
]
PUBLIC = {"login/", "logout/", "signed-log/consistency/"}


def secrets_in(text, secrets=SECRETS):
    # Not within a longer number or a hash, where six digits turn up by chance.
    pattern = r"(?<![0-9a-f.]){}(?![1-9a-f])"
    return {
        secret
        for secret in secrets
        if secret in text and re.search(pattern.format(re.escape(secret)), text)
    }


@prebuilt
def billed(site, sample_book):
    """March and April, approved, with a rebill of April for the party and for another."""

    def approve():
        site.run(CLERK)
        waiting = Standing.objects.filter(state=State.PENDING).values("latest_id")
        results = Result.objects.filter(id__in=waiting)
        site.review(*results, decision=Decision.APPROVED, comment="for staff eyes", actor=CHECKER)

    site.load_path(sample_book, CLERK, "for staff eyes")
    rows = (f"{meter},{day}T03:00:00-04:00,15,{kwh}" for (meter, day), kwh in MARKED.items())
    marked = {"marked-zq": "\n".join(["meter,start,minutes,kwh", *rows])}
    site.load(CLERK, "for staff eyes", **marked)
    approve()
    site.load(
        CLERK,
        "for staff eyes",
        periods="""account,first_day,last_day,max_kw
        210078,2025-04-01,2025-04-30,4180
        210044,2025-04-01,2025-04-30,12000""".replace(" ", ""),
    )
    approve()
    for account in ("210078", "210044"):
        letters.issue(CLERK, letters.Wanted(account, date(2025, 1, 1)))
    # Its working looks back on March.
    letters.issue(CLERK, letters.Wanted("210078", date(2025, 1, 1), working=True))
    let_see(site, *(f"{account},2025-04-01," for account in OWN))
    return site


def addresses(route):
    """The portal's routes with every id there is. The rest, with a record of another customer."""
    if "portal/" in route and "*" in route:
        return [route.replace("*", str(n)) for n in Result.objects.values_list("id", flat=True)]
    if "portal/" in route:
        return [route, f"{route}?account=360201"]
    if route == "admin/*/":
        return ["admin/accounts/"]
    if "files/*" in route and "bill-files" not in route:
        return [route.replace("*", KeptFile.objects.first().sha256)]
    other = Result.objects.filter(subject="210044").first()
    return [route.replace("*", str(other.id))]


def methods_of(view):
    if hasattr(view, "cls"):
        return [
            method
            for method in ("get", "post", "put", "patch", "delete")
            if hasattr(view.cls, method)
        ]
    return ["get", "post"]


@pytest.mark.slow
def test_no_route_gives_a_party_what_is_not_theirs(billed, client_as, witnessed):
    session, token = party_clients()
    routes, leaks, admitted, given = dict(served()), {}, set(), ""
    for route in sorted(routes, key=lambda route: route == "logout/"):
        for place, address in enumerate(addresses(route)):
            # The other door and the other methods are tried once for each route.
            own_door = token if route.startswith("api/") else session
            for client in (own_door,) if place else (session, token):
                for method in ["get"] if place else methods_of(routes[route]):
                    head = ledger.head_seq()
                    response = getattr(client, method)(f"/{address}")
                    assert response.status_code < 500, address
                    text = opened(response)
                    if found := secrets_in(text):
                        leaks[address] = found
                    if response.status_code == 200:
                        admitted.add((route, client is session))
                        given += text
                    elif route not in PUBLIC:
                        assert ledger.head_seq() == head, address
    assert leaks == {}

    # To a page, a token is a stranger, and gets only what any stranger gets.
    stranger = Client()
    beyond = {(route, by_session) for route, by_session in admitted if "portal/" not in route}
    assert {route for route, by_session in beyond if by_session} == PUBLIC - {"logout/"}
    assert all(stranger.get(f"/{route}").status_code == 200 for route, _ in beyond)
    # Each of the portal's own routes did answer, and the party's own data was there to be found.
    answered = {route for route, _ in admitted}
    assert {route for route in routes if "portal/" in route} - answered == set()
    assert all(text in given for text in ("Sample Paper Mill", "M-480015", "vouched for"))

    # The same search does find each kind of secret in what staff get.
    staff, found = client_as("viewer"), set()
    of_marked = Result.objects.filter(
        Q(subject__in=["360201", "210044"], first_day__month=4)
        | Q(subject__in=["210078", "480015"], first_day__month=3)
    )
    for result in of_marked.filter(version=1).exclude(rule="capacity-charge"):
        found |= secrets_in(opened(staff.get(f"/results/{result.id}/workbook/")))
    assert found >= {"360201", "Sample Tower Plant", CLERK.name, "marked-zq", *MARKED.values()}


def test_a_trace_does_not_tell_of_days_before_the_partys(billed):
    """Niagara power looks back on earlier months' highest demands."""
    march = "account,first_day,last_day,max_kw\n210078,2025-03-01,2025-03-31,5000"
    billed.load(periods=march)
    billed.run()
    billed.approve_all()
    april = billed.result(account="210078", month="2025-04", of_record=True)
    let_see(billed, "210078,2025-03-01,", party="Since March")
    _, since_april = party_clients()
    _, since_march = party_clients("earlier", "Since March")
    for part in ("working", "variance", "workbook", "proof"):
        address = f"{API}results/{april.id}/{part}/"
        assert MARKED["M-210078", "2025-03-10"] not in opened(since_april.get(address))
    working = f"{API}results/{april.id}/working/"
    assert "2025-03" in str(since_march.get(working).json()["notes"])
    cut = since_april.get(working).json()
    # An allocation that began in March is still in force, and its key holds that day.
    labels = [node.get("label") for node in cut["trace"]["nodes"]]
    assert "2025-03" not in str([labels, cut["steps"], cut["notes"], cut["trace"]["charts"]])
    assert "vouched" in {node["op"] for node in since_april.get(working).json()["trace"]["nodes"]}

    def sent_to(token):
        return [letter["id"] for letter in token.get(f"{API}letters/").json()["results"]]

    assert (sent_to(since_april), sent_to(since_march)) == ([1], [3, 1])
    assert [since_april.get(f"{API}letters/{n}/").status_code for n in (1, 2, 3)] == [200, 404, 404]
    assert "Sample Paper Mill" in opened(since_march.get(f"{API}letters/3/"))


# What only each side of a sale on March 1 may know. The buyer's working looks back on January.
SELLERS = ("Made-up Seller", "91234", "95678", "654.321")
BUYERS = ("Made-up Buyer", "NEW-88", "73219", "432.123")
ACCOUNT = "account,customer,utility,service_class,first_day,formerly\n"
BILLED = """account,first_day,last_day,kwh,max_kw
OLD-77,2025-01-01,2025-01-31,91234,876
OLD-77,2025-02-01,2025-02-28,95678,654.321
OLD-77,2025-03-01,2025-03-31,73219,432.123"""


def all_the_portal_gives(party):
    session, token = party_clients(party.lower(), party)
    routes = (route for route, _ in served() if "portal/" in route)
    answers = (
        (token if address.startswith("api/") else session).get(f"/{address}")
        for route in routes
        for address in addresses(route)
    )
    return "\n".join(map(opened, answers)).replace(",", "")


@pytest.mark.parametrize("entered", ["early", "late", "late, after the new number"])
def test_neither_side_of_a_sale_learns_of_the_other(site, client_as, tmp_path, entered):
    def bill(periods):
        site.load(CLERK, "for staff eyes", periods=periods)
        site.run(CLERK)
        waiting = site.results(state=State.PENDING)
        assert site.review(*waiting, comment="for staff eyes", actor=CHECKER).done

    def write_to(name):
        letters.issue(
            CLERK, letters.Wanted("OLD-77", date(2025, 1, 1), customer=name, working=True)
        )

    site.load(
        accounts=f"{ACCOUNT}OLD-77,Made-up Seller,nimo,SC 3,,",
        enrollments="account,rule,first_day\nOLD-77,niagara-power,2025-01-01",
        allocations="allocation,first_day,account,program,kw,loss\nE,2025-01-01,OLD-77,expansion,100,0",
    )
    let_see(site, "OLD-77,2025-01-01,", party="Before")
    let_see(site, "OLD-77,2025-03-01,", party="After")
    sale = {"accounts": f"{ACCOUNT}NEW-88,Made-up Buyer,nimo,SC 3,2025-03-01,OLD-77"}
    if entered == "early":
        site.load(**sale)
    bill(BILLED.replace("95678", "95000").replace("73219", "73000"))
    bill(BILLED)
    write_to("Made-up Seller")
    if entered == "late, after the new number":
        site.load(accounts=f"{ACCOUNT}NEW-88,Made-up Seller,nimo,SC 3,,OLD-77")
    site.load(**sale)
    write_to("Made-up Seller"), write_to("Made-up Buyer")

    staff, api = client_as("viewer"), Api(token_of("viewer")).client
    sides = (("Before", "2025-02", SELLERS, BUYERS), ("After", "2025-03", BUYERS, SELLERS))
    for party, month, own_account, others in sides:
        result, file = site.result(month=month), tmp_path / f"{party}.zip"
        which = {"account": "NEW-88", "rule": result.rule, "day": result.last_day}
        call_command("proof", *(f"--{name}={value}" for name, value in which.items()), output=file)
        for text in (
            all_the_portal_gives(party),
            opened(HttpResponse(file.read_bytes())),
            opened(staff.get(f"/results/{result.id}/proof/")),
            opened(api.get(f"/api/v1/results/{result.id}/proof/")),
        ):
            assert (own_account[0] in text, own_account[-1] in text) == (True, True)
            assert secrets_in(text, [*others, CLERK.name, CHECKER.name, "for staff eyes"]) == set()
        call_command("verify", str(file), key=[str(public_key())])

    # The same search does find them in the full proof of the buyer's period.
    for full in (
        staff.get(f"/results/{result.id}/proof/?full=true"),
        api.get(f"/api/v1/results/{result.id}/proof/?full=true"),
    ):
        assert len(secrets_in(opened(full), ["654.321", CHECKER.name, "for staff eyes"])) == 3


class Careless(APIView):
    def get(self, request):
        return Response("all customers")


urlpatterns = [
    path("later/", lambda request: HttpResponse("all customers")),
    path("portal/later/", lambda request: HttpResponse("all customers")),
    path("api/v1/later/", Careless.as_view()),
    *urls.urlpatterns,
]


def test_a_route_that_is_added_with_no_thought_of_parties_denies_them(db, settings, client_as):
    settings.ROOT_URLCONF = tuple(urlpatterns)
    session, token = party_clients()
    assert client_as("viewer").get("/later/").status_code == 200
    assert session.get("/later/").status_code == 403
    assert session.get("/portal/later/").status_code == 403
    assert token.get("/api/v1/later/").status_code == 403
