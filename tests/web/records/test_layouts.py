import pytest

from accounts.models import AccountDetail, BillingPeriod
from imports import saved_layouts
from imports.readers import Layout
from imports.saved_layouts import Saved
from leafkit.errors import Problem, give
from leafledger.common.links import to
from leafledger.web.uploads.page_wording import for_a_page
from tests.imports.kit import EXTRACT, ROWS, kwh_of
from tests.support import ANALYST
from tests.web.records.kit import confirm, last_event, upload

MAPPED = {
    **{f"column-{n}": name for n, name in enumerate(("account", "first_day", "last_day", "kwh"))},
    "ends_exclusive": "on",
    "pad-account": "3",
}


def values_of(form):
    given = {field.html_name: field.value() for field in form}
    return {
        name: value for name, value in given.items() if value is not None and value is not False
    }


def send(client, page, **fields):
    editor = page.context["editor"]
    return client.post(editor.address, values_of(editor.form) | fields, follow=True)


@pytest.fixture
def mapped(billed, analyst):
    page = send(analyst, upload(analyst, a=EXTRACT.format(4, 5)), table="periods", show="")
    return send(analyst, page, **MAPPED, name="<i>CIS</i>", use="")


def test_an_unknown_header_opens_the_editor_whose_result_follows_each_choice(billed, analyst):
    before = last_event()
    page = upload(analyst, a=EXTRACT.format(4, 5), b=EXTRACT.format(5, 6))
    assert "--" not in "".join(each.cause for each in page.context["editor"].problems)
    page = send(analyst, page, table="periods", show="")
    result = send(analyst, page, **MAPPED, result="only")
    assert result.context["editor"].parsed.rows == [
        (2, ["007", "2025-04-01", "2025-04-30", "900", ""])
    ]
    assert "Not readable" in send(analyst, page, **MAPPED | {"column-1": "max_kw"}, show="").text
    preview = send(analyst, page, **MAPPED, use="")
    assert (preview.context["counts"], last_event()) == ([("periods", [2, 0, 0, 0])], before)
    confirm(analyst, preview)
    assert (BillingPeriod.objects.count(), saved_layouts.on_file()) == (3, {})


def test_constants_and_codes_and_a_file_with_no_header(billed, analyst):
    page = upload(analyst, a="8,Made-up Dairy,02\n9,Made-up Forge,02")
    page = send(analyst, page, table="accounts", header_row="0", show="")
    columns = {f"column-{n}": name for n, name in enumerate(("account", "customer", "utility"))}
    more = {"codes-utility": "02=chge", "constant-service_class": "SC 2"}
    assert "theirs=ours" in send(analyst, page, **columns, **more | {"codes-utility": "2"}).text
    confirm(analyst, send(analyst, page, **columns, **more, use=""))
    stored = AccountDetail.objects.get(account="8")
    assert (stored.utility, stored.service_class) == ("chge", "SC 2")


def test_running_totals_are_set_on_the_page_and_the_meter_is_asked_after(billed, analyst):
    totals = f"Zeit,Stand\n{ROWS.replace(',5', ',98').replace(',6', ',3')}\n2025-03-01 00:30,10"
    address = to("set_layout", upload(analyst, a=totals).context["pending"].token, file="a.csv")
    page = send(analyst, analyst.get(address), table="readings", show="")
    columns = {"column-0": "stamp", "column-1": "kwh"}
    asked = send(analyst, page, **columns, values="register", rollover="100", use="")
    assert [field.name for field in asked.context["answers"].asked()] == ["meter"]
    confirm(analyst, analyst.get(asked.wsgi_request.path, {"meter": "M1"}))
    assert kwh_of("M1") == [5, 7]


def test_a_saved_layout_is_found_and_can_be_overruled_for_one_upload(mapped, analyst):
    preview = upload(analyst, b=EXTRACT.format(5, 6))
    assert "&lt;i&gt;CIS" in preview.text
    assert "<i>" not in preview.text
    page = analyst.get(to("set_layout", preview.context["pending"].token, file="b.csv"))
    fields = values_of(page.context["editor"].form)
    del fields["ends_exclusive"]
    confirm(
        analyst, analyst.post(page.context["editor"].address, fields | {"use": ""}, follow=True)
    )
    assert str(BillingPeriod.objects.latest("first_day").last_day) == "2025-06-01"
    assert saved_layouts.named("<i>CIS</i>").layout.ends_exclusive


def test_a_saved_layout_is_listed_changed_and_removed(mapped, analyst, client_as):
    listed = client_as("viewer").get(to("layouts")).text
    assert "account from ACCT_NO" in listed
    assert "<i>" not in listed
    address = to("layout", layout="<i>CIS</i>")
    fields = values_of(analyst.get(address).context["form"])
    assert analyst.post(address, fields | {"pad-account": "6"}).status_code == 302
    assert saved_layouts.named("<i>CIS</i>").layout.pad == {"account": 6}
    assert "changed this layout meanwhile" in analyst.post(address, fields).text
    analyst.post(address, {"remove": "", "reason": "Retired"})
    assert (saved_layouts.on_file(), last_event().action) == ({}, "layout.removed")


def test_a_layout_that_names_a_meter_serves_its_own_file_alone(billed, analyst):
    texts = {"a": f"Start,kWh\n{ROWS}", "b": f"Start,kWh\n{ROWS.replace('-01 ', '-02 ')}"}
    token = upload(analyst, **texts).context["pending"].token
    page = analyst.get(to("set_layout", token, file="a.csv"))
    [asked] = send(analyst, page, **{"constant-meter": "M1"}, use="").context["answers"].problems
    assert (asked.file, asked.field) == ("b.csv", "meter")


def test_a_page_names_no_option_of_the_command_and_leaves_users_text_alone():
    problem = Problem("'give --me a call' may give a zone", remedies=(give("ignore", "TZ"),))
    assert for_a_page(problem) == "'give --me a call' may give a zone. Mark TZ as Not used."


def test_charges_open_the_editor_as_billed_history(billed, analyst):
    text = "ACCT,FROM,THRU,CHG_CD,QTY,BILL_DT,INV\n007,2025-06-01,2025-06-30,K1,9,2025-07-02,55"
    assert upload(analyst, history=text).context["editor"].layout.table == "billed"


def test_the_editor_asks_a_customer_list_only_what_bears_on_it(billed, analyst):
    text = "account,customer,utility,service_class\n9,Mill,02,8"
    editor = upload(analyst, customers=text).context["editor"]
    assert [field.name for field in editor.form.conventions()] == ["decimal", "dates", "sections"]
    assert editor.asks_for_extras


def test_the_editor_starts_from_the_saved_layout_of_an_extract_that_grew(billed, analyst):
    columns = {"account": ("A",), "first_day": ("F",), "last_day": ("T",), "kwh": ("Q",)}
    saved_layouts.save(ANALYST, Saved("Extract", Layout("periods", columns=columns), "old"))
    editor = upload(analyst, may="A,F,T,Q,Z\n007,2025-05-01,2025-05-31,5,a").context["editor"]
    assert editor.top.chosen == [*columns, ""]
