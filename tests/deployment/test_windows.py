"""What differs on Windows, as far as it can be tried elsewhere."""

import codecs
from datetime import date, datetime

import openpyxl
import pytest
from django.core.management import call_command, get_commands, load_command_class

from leafkit import spans
from tests.support import RECHARGE

ACCENTED = RECHARGE | {"accounts": RECHARGE["accounts"].replace("Mill", "Café")}


def test_a_date_before_1970_needs_nothing_of_the_system(monkeypatch):
    class WindowsTime(datetime):
        @classmethod
        def fromtimestamp(cls, *arguments):
            raise OSError(22, "Invalid argument")

    monkeypatch.setattr(spans, "datetime", WindowsTime)
    span = spans.Span.of_days(date(1961, 2, 10), date(1969, 12, 30))
    assert str(span) == "1961-02-10 to 1969-12-30"
    assert spans.utc_text(span.start) == "1961-02-10T05:00:00Z"
    assert spans.clock_text(-1) == "1969-12-31 18:59 EST"


def test_every_command_that_writes_a_workbook_can_name_its_file():
    offering = 0
    for name in (name for name, app in get_commands().items() if app == "leafledger"):
        options = (
            load_command_class("leafledger", name).create_parser("", name)._option_string_actions
        )
        if "--format" in options and "xlsx" in options["--format"].choices:
            offering += 1
            assert "--output" in options, name
    assert offering >= 8


def test_output_is_written_whole_or_left_alone(site, tmp_path, capsys):
    site.load(**ACCENTED)
    site.run()
    (folder := tmp_path / "out").mkdir()
    call_command("results", "--format=xlsx", f"--output={folder}/results.xlsx")
    cells = {
        row[4]: row[5] for row in openpyxl.load_workbook(folder / "results.xlsx").active.values
    }
    assert cells["nypa_kwh"] == 18000
    call_command("log", "--changes", "--format=csv", f"--output={folder}/log.csv")
    written = (folder / "log.csv").read_bytes()
    assert written.startswith(b"event,")
    assert "Café".encode() in written
    with pytest.raises(SystemExit):
        call_command("check_bills", "no-such.csv", f"--output={folder}/log.csv")
    with pytest.raises(SystemExit):
        call_command("results", f"--output={folder}/no-such/results.csv")
    assert (folder / "log.csv").read_bytes() == written
    assert sorted(path.name for path in folder.iterdir()) == ["log.csv", "results.xlsx"]
    assert capsys.readouterr().out == ""


def test_a_pages_csv_tells_excel_its_encoding_and_a_bill_file_stays_as_issued(site, client_as):
    site.load(**ACCENTED)
    site.run()
    site.approve_all()
    call_command("export")
    client = client_as("analyst")
    listed = client.get("/accounts/?export=csv").getvalue()
    assert listed.startswith(codecs.BOM_UTF8)
    assert "Café" in listed.decode()
    assert client.get("/bill-files/1/download/").getvalue().startswith(b"record,")
