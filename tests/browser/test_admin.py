"""The admin's actions, by their real buttons."""

import pytest

from tests.support import PASSWORD, write_tables

pytestmark = pytest.mark.slow
HOLIDAYS = "/admin/tariffs/holiday/"


def holidays(year, count):
    days = [f"{year}-{1 + n // 28:02}-{1 + n % 28:02},Made-up" for n in range(count)]
    return "\n".join(["holiday,name", *days])


def save(visitor, button="Save", **fields):
    for label, text in fields.items():
        visitor.fill(label.replace("_", " "), text)
    visitor.press(button)


def test_rows_users_and_tokens_are_changed_by_the_admins_buttons(installation, visit, tmp_path):
    installation.add_user("admin", "admin")
    installation("import", write_tables(tmp_path / "first", holidays=holidays(2030, 60)))
    with installation.serving() as address:
        admin = visit(address, "admin")
        page, main = admin.page, admin.main

        page.goto(HOLIDAYS)
        for place in (0, 1):
            main.locator("[name=_selected_action]").nth(place).check()
        admin.press("Withdraw the 2 selected")
        admin.press("Preview")
        admin.sees("Day Jan 2, 2030")
        save(admin, "Withdraw", Reason="Not holidays")
        admin.sees("holidays: 2 withdrawn")
        admin.sees("58 rows")

        admin.follow("Add holiday")
        save(admin, Day="2031-07-04", Name="Fourth")
        admin.sees("holidays: 1 added")
        page.goto(f"{HOLIDAYS}?q=Fourth")
        admin.follow("Jul 4, 2031")
        save(admin, Name="Independence Day", Reason="Its name")
        admin.sees("holidays: 1 changed")

        page.goto(f"{HOLIDAYS}?q=Made-up")
        main.locator("[name=_selected_action]").first.check()
        main.get_by_label("And all 58 that match").check()
        admin.press("Withdraw the 1 selected")
        installation("import", write_tables(tmp_path / "later", holidays=holidays(2032, 1)))
        save(admin, "Withdraw", Reason="All made up")
        admin.sees("so none was withdrawn")
        save(admin, "Withdraw", Reason="All made up")
        admin.sees("holidays: 59 withdrawn")

        page.goto(HOLIDAYS)
        admin.follow("Jul 4, 2031")
        admin.follow("Withdraw")
        save(admin, "Withdraw", Reason="The last")
        admin.sees("Nothing is on file")

        page.goto("/admin/audit/user/add/")
        save(admin, **{"User name": "clerk", "Password": PASSWORD})
        admin.sees("Added clerk")
        admin.follow("clerk")
        main.get_by_label("May log in").uncheck()
        save(admin, Reason="Left")
        admin.sees("Saved clerk")

        page.goto("/admin/audit/token/add/")
        save(admin, **{"User name": "admin"})
        admin.sees("Copy the token now")
        page.reload()
        admin.sees("already, and it cannot be shown again")
        page.goto("/admin/audit/token/")
        admin.sees("1 row")
        admin.follow("ll_")
        save(admin, "Revoke", Reason="Lost")
        admin.sees("Revoked token")
    installation("verify")
