from itertools import cycle, islice

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from accounts.models import Allocation, BillingPeriod
from audit.models import Attachment, Version
from leafkit.book import ALLOCATIONS, BOOK_TABLES
from leafledger.common.links import to, to_account
from leafledger.forms.actions import ACTIONS
from tests.support import TARIFF_CHANGES, billed_before_the_sample
from tests.web.records.kit import carry_out, changes, confirm, hidden_fields, last_event

R1 = {"allocation": "R1", "first_day": "2025-01-01", "account": "007"} | {
    "program": "recharge-ny",
    "kw": "100",
}
R1_KEY = ALLOCATIONS.key_of(R1)
DETAILS = {"customer": "Made-up Forge", "utility": "chge", "service_class": "SC 2"}
MARCH = {"period": "2025-03-01"}
DOUBLED = (to("action", "change-allocation", allocation="R1"), {"day": "2025-01-01", "kw": "200"})
# For each action: its form's fields, and values that one of the rows it writes must have.
TERMS = {
    "awards": "award,first_day,customer,program,awarded_kw,last_day\n"
    "W,2025-01-01,Made-up Mill,recharge-ny,10,2025-06-30",
    "allocations": "allocation,first_day,account,program,kw,last_day\n"
    "R1,2025-01-01,007,recharge-ny,100,2025-06-30",
}
CASES = {
    "change-details": (DETAILS | {"first_day": "4/1/2025"}, {"first_day": "2025-04-01"}),
    "renumber": ({"number": "0 7/é"}, {"number": "0 7/é"}),
    "enroll": (
        {"account": "007", "rule": "market-price-charge", "first_day": "2025-04-01"},
        {"rule": "market-price-charge"},
    ),
    "exchange-meter": (
        {"new_meter": "M2", "moment": "2025-03-10 10:40"},
        {"meter": "M2", "first_day": "2025-03-10T10:40:00-04:00"},
    ),
    "generate-periods": (
        {"account": "007", "first_day": "2025-05-01", "count": "12"},
        {"last_day": "2026-04-30"},
    ),
    "move-read-date": (
        MARCH | {"last_day": "2025-04-02", "treatment": "keep"},
        {"last_day": "2025-04-02", "kwh": "72000"},
    ),
    "split-period": (
        MARCH | {"last_day": "2025-03-10", "treatment": "replace", "kwh_1": "1,200"},
        {"first_day": "2025-03-11", "kwh": "1200"},
    ),
    "merge-periods": (
        MARCH | {"treatment": "replace", "kwh_0": "5"},
        {"last_day": "2025-04-30", "kwh": "5"},
    ),
    "grant-allocation": (R1 | {"allocation": "R2", "loss": "2.1%"}, {"loss": "0.021"}),
    "change-allocation": ({"day": "2025-03-16", "kw": "250"}, {"kw": "250"}),
    "withdraw-allocation": ({"last_day": "2025-03-15"}, {"last_day": "2025-03-15"}),
    "transfer-allocation": ({"to_account": "008", "day": "2025-04-01"}, {"account": "008"}),
    "renew-allocation": ({"last_day": "2030-06-30"}, {"first_day": "2025-07-01"}),
    "renew-award": ({"last_day": "2030-06-30"}, {"first_day": "2025-07-01"}),
    "reduce-award": ({"day": "2025-04-01", "awarded_kw": "5"}, {"awarded_kw": "5"}),
    "end-award": ({"last_day": "2025-03-15"}, {"last_day": "2025-03-15"}),
    "offset-group": (
        {"group": "G", "day": "2025-01-01", "kind": "multi-party", "generator": "007"}
        | {"member_1": "008", "percent_1": "22.5%"},
        {"account": "008", "percent": "22.5"},
    ),
}


def test_each_action_saves_one_audited_change_and_only_for_editors(billed, analyst, client_as):
    billed.load(
        accounts="account,customer,utility,service_class\n008,Made-up Dairy,chge,SC 3",
        periods="account,first_day,last_day\n007,2025-04-01,2025-04-30",
        **TERMS,
    )
    reviewer = client_as("reviewer")
    assert ACTIONS.keys() - CASES.keys() == {"set-up-account"}
    for name, (fields, expected) in CASES.items():
        kind = ACTIONS[name]
        address = to("action", name, account="007", meter="M1", allocation="R1", award="W")
        with transaction.atomic():
            assert reviewer.post(address, fields).status_code == 403
            assert analyst.get(address).status_code == 200
            assert analyst.post(address, {}).context["form"].errors
            event = carry_out(analyst, address, **fields)
            assert (event.actor, event.door, event.action) == ("analyst", "page", kind.event)
            assert event.reason == "As NYPA's letter says"
            assert any(expected.items() <= (after or {}).items() for _, after in changes(event))
            transaction.set_rollback(True)


def test_an_account_is_set_up_from_one_form(site, analyst):
    fields = {"account": "0012", "first_day": "2025-01-05", "months": "12", "meter": "M 1"}
    event = carry_out(analyst, to("new_account"), **DETAILS, **fields, rules=["recharge-ny"])
    assert len(changes(event)) == 15
    assert "Made-up Forge" in analyst.get(to_account("0012")).text


def test_the_preview_names_the_approved_result_and_its_change(billed, analyst):
    response = analyst.post(*DOUBLED)
    [found] = response.context["preview"].stale
    assert found.approved
    assert found.result_id == billed.result().id
    # 200/400 of 72,000 kWh, from 100/400.
    assert "+18,000.000" in response.text


def test_replacing_a_record_needs_a_reason(billed, analyst):
    refused = confirm(analyst, analyst.post(*DOUBLED), reason=" ")
    assert "reason" in refused.context["saving"].errors
    assert Allocation.objects.get().kw == "100"


def test_a_change_made_since_the_preview_is_not_overwritten(billed, analyst):
    preview = analyst.post(*DOUBLED)
    billed.load(
        allocations="allocation,first_day,account,program,kw\nR1,2025-01-01,007,recharge-ny,7"
    )
    again = confirm(analyst, preview)
    assert "changed after your preview" in again.text
    assert Allocation.objects.get().kw == "7"
    assert confirm(analyst, again).status_code == 302
    assert Allocation.objects.get().kw == "200"


def test_going_back_keeps_what_was_typed(billed, analyst):
    back = confirm(analyst, analyst.post(*DOUBLED), edit="")
    assert back.context["form"]["kw"].value() == "200"
    assert Allocation.objects.get().kw == "100"


def test_a_letter_is_attached_to_the_new_row(billed, analyst):
    preview = analyst.post(DOUBLED[0], {"day": "2025-03-16", "kw": "200"})
    confirm(analyst, preview, attachment=SimpleUploadedFile("letter.txt", b"Made up"))
    assert Attachment.objects.get().version.after["kw"] == "200"


def test_billing_figures_are_asked_about_beside_their_field(billed, analyst):
    address = to("action", "move-read-date", account="007")
    response = analyst.post(address, MARCH | {"last_day": "2025-04-02"})
    assert "energy (kWh) 72000" in response.context["form"].errors["treatment"][0]
    assert str(BillingPeriod.objects.get().last_day) == "2025-03-31"


def test_correcting_a_key_withdraws_and_adds_in_one_event(billed, analyst):
    moved = R1 | {"first_day": "2025-02-01"}
    event = carry_out(analyst, to("edit_row", "allocations", key=R1_KEY), **moved)
    assert changes(event) == [(R1, None), (None, moved)]
    assert "has been withdrawn" in analyst.get(to("row", "allocations", key=R1_KEY)).text


def test_a_form_opened_before_anothers_change_is_refused(billed, analyst):
    address = to("edit_row", "allocations", key=R1_KEY)
    opened = hidden_fields(analyst.get(address))
    carry_out(analyst, DOUBLED[0], **DOUBLED[1])
    assert "changed this record meanwhile" in analyst.post(address, opened | R1).text


def test_a_withdrawal_is_previewed_first(billed, analyst):
    preview = analyst.get(to("withdraw_row", "allocations", key=R1_KEY))
    assert "Account 007 has no Recharge New York allocation" in preview.text
    assert Allocation.objects.exists()
    confirm(analyst, preview)
    assert changes(last_event()) == [(R1, None)]


def test_a_record_in_use_cannot_be_withdrawn(billed, analyst):
    assert "still used" in analyst.get(to("withdraw_row", "accounts", key='["007",""]')).text


def test_every_tables_form_gives_back_the_row_that_it_shows(sample, analyst):
    sample.load(**TARIFF_CHANGES, billed=billed_before_the_sample())
    for table in (table for table in BOOK_TABLES if not table.for_admins):
        version = Version.objects.filter(table=table.name).last()
        address = to("edit_row", table.slug, key=version.key)
        form = analyst.get(address).context["form"]
        response = analyst.post(address, {field.name: field.value() or "" for field in form})
        assert "nothing to save" in response.text, table.name
        assert analyst.get(to("row", table.slug, key=version.key)).status_code == 200


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("kw", "-1"),
        ("kw", "9" * 60),
        ("first_day", "9999-12-31"),
        ("loss", "2.1"),
        ("account", "?"),
    ],
)
def test_a_bad_value_is_explained_beside_its_field(billed, analyst, field, text):
    response = analyst.post(to("add_row", "allocations"), R1 | {"allocation": "R2", field: text})
    assert list(response.context["form"].errors) == [field]


def test_next_leads_only_within_the_site(billed, analyst):
    address = to("add_row", "holidays", next="//elsewhere.invalid/")
    preview = analyst.post(address, {"holiday": "2025-07-04"})
    assert preview.context["cancel"] == confirm(analyst, preview).url == to("table", "holidays")


def test_no_odd_value_in_any_field_gives_a_server_error(billed, analyst):
    billed.load(
        accounts="account,customer,utility,service_class\n008,Made-up Dairy,chge,SC 3", **TERMS
    )
    odd = cycle(["", "0", "1900-01-01", "2199-12-31", "1e400", "9" * 39, "<é>", "2025-11-02 01:30"])
    for name, (fields, _) in CASES.items():
        address = to("action", name, account="007", meter="M1", allocation="R1", award="W")
        for field in fields:
            for text in islice(odd, 2):
                assert analyst.post(address, fields | {field: text}).status_code == 200
