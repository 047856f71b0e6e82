import csv
import io
import re
from urllib.parse import urlencode

import pytest
from django.urls import resolve

from leafledger.web import urls
from tests.support import write_tables

pytestmark = pytest.mark.slow

PAGES = [
    "/",
    "/today/",
    "/today/reports/",
    "/close/?cycle=07&first_day=2025-03-01",
    "/review/",
    "/results/",
    "/results/?as_known_at=2199-01-01",
    "/adjustments/",
    "/leaves/",
    "/leaves/nimo-401/",
    "/leaves/revision/?leaf=rge-204.6&revision=0",
    "/leaves/revision/cancel/?leaf=rge-204.6&revision=0",
    "/leaves/compare/?leaf=rge-204.6&before=0&after=0",
    "/leaves/totals/",
    "/bill-checks/",
    "/parallel-run/",
    "/bill-checks/1/",
    "/bill-files/",
    "/bill-files/1/",
    "/set-up/",
    "/letters/",
    "/letters/write/?account=000417",
    "/letters/letterhead/",
    "/capacity/?year=2025",
    "/capacity/account/?year=2025&account=480029",
    "/statements/",
    "/statements/edit/",
    "/statements/reconciliation/",
    "/pack/",
    "/tasks/",
    "/tasks/{task}/",
    "/signed-log/",
    "/signed-log/consistency/",
    "/log/",
    "/log/{event}/",
    "/log/{event}/undo/",
    "/password/",
    "/users/",
    "/users/1/",
    "/tokens/",
    "/results/{niagara-power}/",
    "/results/{standby-offset}/",
    "/results/{hourly-supply}/inputs/",
    "/results/{niagara-power}/versions/",
    "/results/{market-price-statement}/statement/",
    "/search/?q=sample",
    "/accounts/",
    "/accounts/customers/",
    "/accounts/customers/view/?customer=Sample+Foundry+(made+up)",
    "/offset-groups/",
    "/offset-groups/view/?group=Campus",
    "/savings/",
    "/lines/",
    "/results/period/?account=000417&day=2025-03-15",
    "/accounts/new/",
    "/accounts/view/?account=000417",
    "/accounts/view/?account=000417&tab=allocations",
    "/accounts/do/grant-allocation/?account=000417",
    "/meters/",
    "/meters/flags/",
    "/meters/view/?meter=M-000417",
    "/meters/day/?meter=M-000417&day=2025-03-09",
    "/meters/estimate/?meter=M-000417",
    "/meters/edit-reading/?meter=M-000417",
    "/todo/",
    "/inputs/prices/fetch/",
    "/holds/",
    "/resume/",
    "/policies/",
    "/review/corrections/",
    "/review/corrections/1/",
    "/allocations/",
    "/settlement/",
    "/settlement/balances/",
    "/what-if/",
    "/upload/",
    "/upload/imports/",
    "/upload/layouts/",
    "/close/lists/held-up/",
    "/inputs/",
    "/inputs/prices/",
    "/inputs/tags/add/",
    "/inputs/periods/",
    "/inputs/periods/history/",
    "/inputs/periods/row/?{period}",
    "/inputs/periods/edit/?{period}",
    "/inputs/periods/withdraw/?{period}",
    "/admin/",
    "/admin/accounts/allocation/",
    "/admin/accounts/allocation/1/change/",
]
# Downloads, fragments and the targets of forms. Other tests inspect previews, layouts and a letter.
NOT_PAGES = {
    *("provider", "provider_return"),
    *("letter", "letter_download", "statement_download"),
    *("start_run", "run_progress", "result_chart", "workbook", "decide", "bill_file_download"),
    *("kept_file", "attach", "login", "logout", "single_person", "revoke_token"),
    *("todo_item", "accept_exception", "set_aside", "start_day", "day_progress"),
    *("proof", "checkpoint", "note_cause", "sign_parallel_run", "parallel_run_workbook"),
    *("template", "preview", "set_layout", "layout"),
    *("task_progress", "task_pack"),
}


def test_no_page_is_left_out():
    named = {getattr(route, "name", None) for route in urls.urlpatterns + urls.record_patterns}
    paths = (page.partition("?")[0] for page in PAGES)
    visited = {resolve(re.sub("{.*}", "1", path)).url_name for path in paths}
    assert named - visited - {None} == NOT_PAGES


def test_every_page_passes_axe_and_fits_a_small_laptop(installation, visit, sample_book, tmp_path):
    installation.add_user("admin", "admin")
    installation("import", sample_book)
    installation("run")
    with installation.serving() as address:
        stranger = visit(address)
        stranger.page.goto("/login/")
        stranger.inspect()
        admin = visit(address, "admin")
        places = fill(admin, tmp_path)
        for page in PAGES:
            assert admin.page.goto(page.format_map(places)).ok, page
            admin.inspect()

        admin.page.goto("/log/")
        admin.page.keyboard.press("Tab")
        admin.page.keyboard.press("Enter")
        assert admin.page.evaluate("document.activeElement.id") == "main"
        admin.page.keyboard.type("/foundry\n")
        admin.page.wait_for_url("**q=foundry*")
        admin.sees("000417")


def fill(admin, folder):
    """Gives every page something to show, and says where the records are."""
    admin.go("Review queue")
    for decision, said in (("Waive rebill", "It is no rebill"), ("Approve", "results approved")):
        admin.main.get_by_label("in this list").check()
        admin.fill("Comment", "Made up")
        admin.press(decision)
        admin.sees(said)
        admin.inspect()
    admin.go("Bill files")
    admin.follow("Review and issue")
    admin.inspect()
    admin.press("Issue this batch")
    exported = admin.page.request.get("/results/?month=2025-03&export=csv").text()
    admin.go("Bill checks")
    admin.main.get_by_role("button", name="File").set_input_files(
        write_tables(folder, issued=exported) / "issued.csv"
    )
    admin.press("Check")
    admin.go("Auditor’s pack")  # noqa: RUF001
    admin.fill("Results to draw at random", "6")
    admin.press("Make the pack")
    admin.sees("The pack is ready")
    task = admin.page.url.split("/")[-2]
    admin.go("What-if")
    admin.follow("Interpretation or parameter")
    admin.main.get_by_label("Parameter").select_option("loss_primary rge-204.6")
    admin.fill("Value", "0.05")
    admin.press("Try it")
    admin.press("Keep this result")
    admin.sees("Totals by line")
    admin.inspect()
    log = (
        admin.page.request.get("/log/?action=files.imported&export=csv").body().decode("utf-8-sig")
    )
    return {row["rule"]: row["id"] for row in csv.DictReader(io.StringIO(exported))} | {
        "event": next(csv.DictReader(io.StringIO(log)))["event"],
        "task": task,
        "period": urlencode({"key": '["000417","2025-03-01"]'}),
    }


def test_the_inspection_finds_faults(visit):
    visitor = visit("http://127.0.0.1")
    visitor.page.set_content("<input size=900><script>console.error('broken')</script>")
    visitor.inspect()
    found = " ".join(visitor.faults)
    visitor.faults.clear()
    assert [fault in found for fault in ("broken", " label: ", "sideways")] == [True] * 3
