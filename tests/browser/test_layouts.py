import pytest

from tests.imports.kit import EXTRACT
from tests.support import RECHARGE, write_tables

pytestmark = pytest.mark.slow


def test_a_strange_extract_is_mapped_once_and_the_next_loads_unaided(installation, visit, tmp_path):
    def upload(name, text):
        analyst.go("Upload")
        path = write_tables(tmp_path / name, **{name: text}) / f"{name}.csv"
        analyst.main.locator("[type=file]").set_input_files(path)
        analyst.press("Preview")

    installation.add_user("analyst", "analyst")
    installation("import", write_tables(tmp_path / "book", **RECHARGE))
    with installation.serving() as address:
        analyst = visit(address, "analyst")
        main, result = analyst.main, analyst.main.get_by_label("Read as", exact=True)
        upload("april", EXTRACT.format(4, 5))
        analyst.sees("april.csv needs its layout set")
        with analyst.page.expect_navigation():
            main.get_by_label("The file holds").select_option("periods")
        meanings = ("Account", "First day", "Last day", "kwh")
        for heading, meaning in zip(EXTRACT.split()[0].split(","), meanings, strict=True):
            main.get_by_label(f"Column {heading}").select_option(meaning)
        result.get_by_text("2025-05-01").wait_for()
        main.get_by_label("holds the day after").check()
        result.get_by_text("2025-04-30").wait_for()
        analyst.fill("Account: width", "3")
        analyst.fill("Save it as", "Billing extract")
        result.get_by_text("007").wait_for()
        analyst.inspect()
        analyst.press("Use this layout")
        analyst.sees("The layout is saved")
        analyst.press("Import")

        upload("may", EXTRACT.format(5, 6))
        analyst.sees("Saved as Billing extract")
        analyst.press("Import")
        analyst.follow("Saved layouts")
        analyst.inspect()
        analyst.follow("Billing extract")
        analyst.inspect()
        analyst.page.goto("/inputs/periods/")
        for last_day in ("Apr 30, 2025", "May 31, 2025"):
            analyst.sees(last_day)
