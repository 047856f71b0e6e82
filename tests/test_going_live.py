"""Follows docs/going-live.md, and looks at the set-up page after each step."""

import csv
import re
import shlex
import shutil
from decimal import Decimal
from io import StringIO
from pathlib import Path

from django.core.management import call_command
from pypdf import PdfReader

from audit.models import User
from billing.worklist import going_live
from tests.support import PASSWORD, RECHARGE, ROOT
from tests.web.reading import words

STEPS = (ROOT / "docs/going-live.md").read_text(encoding="utf-8").split("\n## ")[1:]


def follow(number, monkeypatch):
    blocks = re.findall(r"```sh\n(.*?)```", STEPS[number - 1], re.DOTALL)
    for line in "".join(blocks).replace("\\\n", "").splitlines():
        program, name, *arguments = shlex.split(line, comments=True)
        assert program == "leafledger"
        if name == "user":
            monkeypatch.setattr("sys.stdin", StringIO(PASSWORD))
            arguments.append("--password-stdin")
        status = 0
        try:
            call_command({"check": "check_bills"}.get(name, name), *arguments)
        except SystemExit as exit:
            status = exit.code
        assert status == line.endswith("# exits 1"), line


def sent(name, *lines):
    rows = csv.DictReader(Path(name).read_text(encoding="utf-8").splitlines())
    return sorted(
        (row["record"], row["subject"], row["first_day"], Decimal(row["value"]))
        for row in rows
        if row["subject"] and (not lines or row["name"] in lines)
    )


def test_the_tutorial_leads_from_an_empty_site_to_a_bill_file_and_a_letter(
    db, client, tmp_path, monkeypatch
):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples/going-live", tmp_path / "work"))

    def page_after(step, next_step):
        follow(step, monkeypatch)
        left = (name for name, step in going_live.steps().items() if not step.done)
        assert next(left, None) == next_step
        client.force_login(User.objects.get(username="clerk"))
        return words(client.get("/set-up/"))

    assert "There is no account" in page_after(1, "accounts")
    assert "8 periods to compute" in page_after(2, "history")
    page = page_after(3, "comparison")
    assert "12 billed figures, from Apr 1, 2025 to Jun 30, 2025" in page
    assert "10 of 12 figures match exactly. No cause is noted on 2" in page
    assert "This site is not live yet" in words(client.get("/"))
    assert "Signed off by checker" in page_after(4, "policies")
    assert "2 results to review" in page_after(5, "review")
    assert 'href="/set-up/"' in client.get("/results/").text
    assert "This site is live" in page_after(6, None)
    assert 'href="/set-up/"' not in client.get("/").text
    # A quarter of 84,000 kWh, and half of 132,000.
    assert sent("first.csv", "nypa_kwh") == [
        ("result", "000417", "2025-07-01", 21000),
        ("result", "000520", "2025-07-01", 66000),
    ]

    follow(7, monkeypatch)
    assert len(STEPS) == 7
    june = ("000417", "2025-06-01")
    assert sent("second.csv") == [
        ("result", *june, 20000),
        ("result", *june, 60000),
        ("reversal", *june, -66000),
        ("reversal", *june, -22000),
    ]
    letter = " ".join(PdfReader("letter.pdf").pages[0].extract_text().split())
    assert "Energy from the utility or supplier (kWh) 66,000.000 60,000.000 -6,000.000" in letter


def test_a_site_with_no_history_skips_it_and_a_gap_is_named(site):
    site.load(**RECHARGE)
    site.load(accounts=RECHARGE["accounts"].replace("007", "008"))
    assert "1 account with no enrollment" in going_live.steps()["periods"].text
    site.load(periods="account,first_day,last_day\n007,2025-04-01,2025-04-30")
    site.run()
    site.approve_all()
    steps = going_live.steps()
    assert steps["readings"][:2] == (False, "1 period cannot be computed yet.")
    assert steps["history"].skipped
    assert steps["comparison"].skipped
    assert steps["bill_file"].text == "1 period to send."
