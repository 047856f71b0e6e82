import openpyxl
import pytest

from tests.support import write_tables
from tests.web.cases import METERED, WITHOUT_THE_LAST_DAY

pytestmark = pytest.mark.slow


def upload(visitor, folder, reason, **tables):
    visitor.go("Upload")
    files = sorted(write_tables(folder, **tables).iterdir())
    visitor.main.locator("[type=file]").set_input_files(files)
    visitor.press("Preview")
    visitor.inspect()
    visitor.fill("Reason", reason)
    visitor.press("Import")
    visitor.go("close")


def test_from_an_empty_site_to_a_rebill_and_its_workbook(installation, visit, tmp_path):
    installation.add_user("analyst", "analyst")
    installation.add_user("reviewer", "reviewer")
    with installation.serving() as address:
        analyst = visit(address, "analyst")
        analyst.sees("Set up your first month")
        analyst.inspect()
        upload(analyst, tmp_path / "first", "March", **METERED, readings=WITHOUT_THE_LAST_DAY)
        analyst.press("Run now")
        analyst.sees("Meter M/1 has no reading for 2025-03-31")

        analyst.follow("Fix the readings")
        analyst.press("Preview an estimate")
        analyst.inspect()
        analyst.fill("Reason", "The meter was offline")
        analyst.press("Save the estimate")
        analyst.go("close")
        analyst.sees("1 result is out of date or new")
        analyst.press("Run now")
        analyst.sees("1 computed")

        reviewer = visit(address, "reviewer")
        reviewer.follow("Waiting for review")
        # A quarter of 4 kW, over the 743 hours of March.
        reviewer.sees("743.000 kWh")
        reviewer.sees("96 estimated or edited readings")
        reviewer.main.get_by_label("Select this page").press("Space")
        reviewer.sees("1 selected")
        reviewer.press("Approve")
        reviewer.sees("1 result approved")
        reviewer.go("close")
        reviewer.sees("Closed")

        doubled = METERED["allocations"].replace("recharge-ny,1", "recharge-ny,2")
        upload(analyst, tmp_path / "second", "NYPA granted 2 kW", allocations=doubled)
        analyst.press("Run now")
        analyst.main.get_by_role("link", name="Waiting for review 1").wait_for()

        reviewer.go("Review queue")
        reviewer.sees("Rebill")
        reviewer.follow("March 2025")
        reviewer.sees("NYPA granted 2 kW")
        reviewer.inspect()
        reviewer.page.locator(".u-over").hover(position={"x": 0.4, "y": 50})
        reviewer.sees("Mar 1, 2025, 00:00 EST")
        reviewer.fill("Comment", "Agrees with the letter")
        reviewer.press("Approve")
        reviewer.sees("The result is approved")
        with reviewer.page.expect_download() as download:
            reviewer.main.get_by_role("link", name="Evidence workbook").press("Enter")
        download.value.save_as(tmp_path / "evidence.xlsx")
        reviewer.go("Adjustments")
        reviewer.sees("+743.000 kWh")
        reviewer.inspect()

    workbook = openpyxl.load_workbook(tmp_path / "evidence.xlsx", data_only=True)
    cells = {cell for sheet in workbook for row in sheet.values for cell in row}
    assert {2 * 743, "Agrees with the letter"} <= cells
    installation("verify")
