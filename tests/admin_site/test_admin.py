import pytest
from django.apps import apps
from django.contrib.admin.utils import quote
from django.urls import reverse

from accounts.models import Account, Allocation, BillingPeriod, ReadingMonth
from audit import users
from audit.models import Event, Input, Setting, Token, User
from leafledger.admin_site import site as admin
from tests.support import PASSWORD, RECHARGE, readings_csv
from tests.web.records.kit import changes, grow, hidden_fields, last_event, query_count

MODELS = [model for model in apps.get_models() if admin.is_registered(model)]
R1 = {"allocation": "R1", "first_day": "2025-01-01", "account": "007"} | {
    "program": "recharge-ny",
    "kw": "100",
}
WHY = {"reason": "A test"}


def to(model, view, record=None):
    name = f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}"
    return reverse(name, args=[quote(record.pk)] if record else [])


@pytest.fixture
def allocation(site):
    site.load(**RECHARGE)
    return Allocation.objects.get()


def test_every_model_lists_searches_filters_and_opens(sample, client_as):
    sample.approve_all()
    client = client_as("admin")
    ours = {model for model in apps.get_models() if not model.__module__.startswith("django.")}
    assert not any(issubclass(model, Input) for model in ours - set(MODELS))
    assert not {"LogTile", "LooseBlocks", "Working"} & {model.__name__ for model in MODELS}
    index = client.get(reverse("admin:index")).text
    listed = (Allocation, ReadingMonth, Setting)
    assert [to(model, "changelist") in index for model in listed] == [True, True, False]
    for model in MODELS:
        changelist = client.get(to(model, "changelist"), {"o": "1"}).context["cl"]
        assert changelist.result_count == model.objects.count(), model
        assert client.get(to(model, "changelist"), {"q": "<b>zz"}).context["cl"].result_count == 0
        assert client.get(to(model, "changelist"), {"q": "9" * 30}).status_code == 200
        if record := model.objects.first():
            assert client.get(to(model, "change", record)).status_code == 200, model
    found = client.get(to(Allocation, "changelist"), {"q": "chemical", "program": "expansion"})
    assert [row.allocation for row in found.context["cl"].result_list] == ["EP-12"]


def test_adding_changing_and_deleting_are_audited(allocation, client_as):
    client = client_as("analyst")
    client.post(to(Allocation, "change", allocation), R1 | WHY | {"kw": "1,500 kW"})
    event = last_event()
    assert (event.actor, event.door, event.reason) == ("analyst", "admin", "A test")
    assert changes(event) == [(R1, R1 | {"kw": "1500"})]
    assert "A test" in client.get(to(Allocation, "history", allocation)).text

    moved = R1 | {"first_day": "2025-02-01"}
    client.post(to(Allocation, "change", allocation), moved | WHY)
    assert changes(last_event()) == [(R1 | {"kw": "1500"}, None), (None, moved)]

    client.post(to(Allocation, "delete", Allocation.objects.get()), WHY)
    assert changes(last_event()) == [(moved, None)]

    client.post(to(Allocation, "add"), R1)
    assert changes(last_event()) == [(None, R1)]


def test_refusals_show_on_the_form_and_store_nothing(allocation, client_as):
    client = client_as("analyst")
    before = last_event()
    for address, fields, cause in [
        (to(Allocation, "add"), R1 | {"first_day": "2025-02-01"}, "overlap"),
        (to(Allocation, "add"), R1 | {"kw": "5"}, "already a record"),
        (to(Allocation, "change", allocation), R1 | {"kw": "5"}, "required"),
        (to(Allocation, "delete", allocation), {"reason": ""}, "required"),
    ]:
        assert cause in str(client.post(address, fields).context["form"].errors)
    assert last_event() == before


def test_a_preview_shows_results_and_saves_nothing(site, allocation, client_as):
    site.run()
    fields = R1 | {"kw": "200", "preview": ""}
    assert (
        "+18,000.000"
        in client_as("analyst").post(to(Allocation, "change", allocation), fields).text
    )
    assert Allocation.objects.get().kw == "100"


def test_a_month_of_readings_can_be_withdrawn_with_its_effect_shown(site, client_as):
    periods = "account,first_day,last_day\n007,2025-03-01,2025-03-01"
    meters = "meter,account,role\nM1,007,load"
    site.load(**RECHARGE | {"periods": periods}, meters=meters, r=readings_csv("M1", "2025-03-01"))
    site.run()
    client, address = client_as("analyst"), to(ReadingMonth, "delete", ReadingMonth.objects.get())
    assert "Meter M1 has no reading for 2025-03-01." in client.post(address, {"preview": ""}).text
    client.post(address, WHY)
    assert site.run() == {"blocked": 1}


@pytest.mark.parametrize(("across", "left"), [({}, 2), ({"select_across": "1"}, 1)])
def test_a_bulk_withdrawal_is_one_event(site, client_as, across, left):
    grow(site, [1, 10, 11, 2])
    client, address = client_as("analyst"), to(BillingPeriod, "changelist") + "?q=A1"
    chosen = BillingPeriod.objects.filter(account__in=["A1", "A10"]).values_list("pk", flat=True)
    fields = {"action": "delete_selected", "index": "0", "_selected_action": list(chosen)}
    asked = client.post(address, fields | across)
    assert BillingPeriod.objects.count() == 4
    client.post(address, hidden_fields(asked) | WHY)
    assert BillingPeriod.objects.count() == left
    assert (len(changes(last_event())), last_event().reason) == (4 - left, "A test")


@pytest.mark.parametrize("role", ["viewer", "reviewer"])
def test_those_who_may_not_edit_only_read(allocation, client_as, role):
    client = client_as(role)
    before = last_event()
    assert '<form method="post" class' not in client.get(to(Allocation, "change", allocation)).text
    for view, record in (("add", None), ("change", allocation), ("delete", allocation)):
        assert client.post(to(Allocation, view, record), R1 | WHY).status_code == 403
    bulk = {"action": "delete_selected", "_selected_action": allocation.pk}
    client.post(to(Allocation, "changelist"), bulk | WHY)
    assert last_event() == before


def test_only_admins_reach_users_tokens_and_settings(site, client_as):
    client = client_as("analyst")
    for address in (to(User, "changelist"), to(Token, "add"), to(Setting, "add")):
        assert client.get(address).status_code == 403
    assert client.post(to(User, "change", User.objects.get()), {"role": "admin"}).status_code == 403


def test_nobody_writes_a_derived_or_append_only_model(site, client_as):
    grow(site, [1])
    client = client_as("admin")
    fixed = [model for model in MODELS if not issubclass(model, Input | User | Token)]
    assert {Account, Event} <= set(fixed)
    for model in fixed:
        assert client.post(to(model, "add")).status_code == 403
        for view in ("change", "delete") if (record := model.objects.first()) else ():
            assert client.post(to(model, view, record), {"post": "yes"}).status_code == 403


def test_users_and_tokens_go_through_the_ledger(site, client_as):
    client = client_as("admin")
    client.post(to(User, "add"), {"username": "clerk", "role": "viewer", "password": PASSWORD})
    clerk = User.objects.get(username="clerk")
    assert clerk.check_password(PASSWORD)
    promotion = {"role": "reviewer", "active": "on"} | WHY
    refused = client.post(to(User, "change", clerk), promotion | {"password": "short"})
    assert "password" in refused.context["form"].errors
    assert last_event().action == "user.added"
    client.post(to(User, "change", clerk), promotion)
    event = last_event()
    assert (event.actor, event.door) == ("admin", "admin")
    assert [event.detail[side]["role"] for side in ("before", "after")] == ["viewer", "reviewer"]
    assert "clerk is now reviewer" in client.get(to(User, "history", clerk)).text

    [secret] = client.post(to(Token, "add"), {"username": "clerk"}).context["secrets"]
    token = users.live_token(secret)
    client.post(to(Token, "change", token), WHY)
    assert (users.live_token(secret), last_event().action) == (None, "token.revoked")


def test_logging_in_and_out_is_the_workbenchs(site, client, client_as):
    client_as("viewer")
    for address in (reverse("admin:index"), reverse("admin:login")):
        response = client.post(address, {"username": "viewer", "password": PASSWORD})
        assert response.url == f"{reverse('login')}?next={reverse('admin:index')}"
    client_as("viewer").post(reverse("admin:logout"))
    assert last_event().action == "login.ended"


def test_query_counts_do_not_grow_with_rows(site, client_as):
    client = client_as("admin")
    addresses = [to(model, "changelist") for model in MODELS] + [to(Allocation, "add")]
    grow(site, range(2))
    few = {address: query_count(client, address) for address in addresses}
    grow(site, range(2, 12))
    assert {address: query_count(client, address) for address in addresses} == few
