"""The manual's drill, and the other ways in which a database or a key goes back."""

import re
import shlex
import shutil
import sqlite3
from contextlib import closing

from tests.billing.followers import FileAdder
from tests.support import RECHARGE, ROOT, write_tables

_MANUAL = (ROOT / "docs/recovery.md").read_text(encoding="utf-8")
DRILL = [shlex.split(line) for line in re.findall(r"^   leafledger (.*)$", _MANUAL, re.MULTILINE)]
PERIODS = "account,first_day,last_day,kwh,max_kw\n"
JANUARY, FEBRUARY, MARCH = (
    f"007,2025-{month}-01,2025-{month}-{last},{kwh},400\n"
    for month, last, kwh in (("01", 31, 4000), ("02", 28, 4400), ("03", 31, 4800))
)


def bill(site, tmp_path, **tables):
    site("import", write_tables(tmp_path / "book", **tables))
    site("run")
    site("review", "approve", "--all", "--user", "checker")
    (tmp_path / "sent").mkdir(exist_ok=True)
    site("export", "--output", tmp_path / "sent")


def origin(site):
    return site("checkpoint").stdout.splitlines()[0]


def test_the_manuals_drill_bills_nothing_twice(deploy, database, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lost = deploy(database, unused=True)
    lost.add_user("checker", "reviewer")
    bill(lost, tmp_path, **RECHARGE | {"periods": PERIODS + JANUARY})
    lost("backup", "site.zip")
    bill(lost, tmp_path, periods=PERIODS + FEBRUARY)
    settle = ("settlement", "--month=2025-02", "--issue", "--format=csv")
    lost(*settle, "--output", "sent/february.csv")
    bill(lost, tmp_path, periods=PERIODS + MARCH)

    # March has been read again since.
    write_tables(tmp_path / "inputs", periods=PERIODS + FEBRUARY + MARCH.replace("4800", "4000"))
    site = deploy(database, empty=True)
    for command in DRILL:
        if command[0] == "resume":
            shutil.copy2(lost.home / "log-key", site.home)
            for refused in (("export",), settle):
                assert "leafledger resume" in site(*refused, status=1).stderr
        # As a word, since a hash can hold those digits.
        assert not re.search(r"\b007\b", site(*command).stdout)

    adder = FileAdder()
    *_, last = (adder.take(path.read_bytes()) for path in sorted(tmp_path.glob("sent/bill*.csv")))
    changes = [(row["record"], row["value"]) for row in last if row["name"] == "nypa_kwh"]
    # NYPA's share is a quarter.
    assert (adder.batch, changes) == (4, [("reversal", "-1200.000"), ("result", "1000.000")])
    assert site(*settle).stdout == (tmp_path / "sent/february.csv").read_text()
    site("verify")


def test_an_earlier_copy_under_the_same_home_pauses_and_forks(deploy, database, tmp_path, request):
    site = deploy(database, unused=True)
    site.add_user("checker", "reviewer")
    file, copy = site.home / "leafledger.sqlite3", tmp_path / "copy.sqlite3"
    first = origin(site)
    if database == "postgresql":
        earlier = request.getfixturevalue("postgres").new_database(site.database_url)
    else:
        copy_sqlite(file, copy)
    bill(site, tmp_path, **RECHARGE)
    if database == "postgresql":
        site.env["DATABASE_URL"] = earlier
    else:
        copy_sqlite(copy, file)
    assert "gone back" in site("export", status=1).stderr
    assert "bill-file-000001.csv went out" in site("resume", "--nothing-sent", status=1).stderr
    site("resume", "--sent", tmp_path / "sent")
    assert origin(site).startswith(f"{first}/fork-")


def copy_sqlite(source, target):
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)


def test_postgresqls_own_copy_with_the_key_in_a_new_home_forks(deploy, postgres):
    lost, site = deploy("postgresql", unused=True), deploy(empty=True)
    first = origin(lost)
    site.env["DATABASE_URL"] = postgres.new_database(lost.database_url)
    site.home.mkdir()
    shutil.copy2(lost.home / "log-key", site.home)
    assert origin(site).startswith(f"{first}/fork-")
    assert "leafledger resume" in site("export", status=1).stderr


def test_a_kill_in_a_change_of_key_keeps_the_old_key(deploy):
    site = deploy(unused=True)
    old = site("key").stdout
    trap = site.trap('^INSERT INTO "audit_event"')
    change = site.start("key", "--change", "--reason", "Yearly", trap=trap)
    trap.wait()
    assert (site.home / "log-key.next").exists()
    change.kill()
    assert site("key", "--history").stdout.strip() == old.strip()
    assert not (site.home / "log-key.next").exists()


def test_backup_makes_no_site_and_replaces_only_what_it_extends(deploy, database, tmp_path):
    site, mistyped, path = deploy(unused=True), deploy(database, empty=True), tmp_path / "site.zip"
    site("key")
    site("backup", path)
    site("backup", path)
    archive = path.read_bytes()
    assert "There is no site" in mistyped("backup", path, status=1).stderr
    assert not (mistyped.home / "leafledger.sqlite3").exists()
    mistyped("key")
    assert "holds another site" in mistyped("backup", path, status=1).stderr
    assert path.read_bytes() == archive
