"""A client that openapi-python-client makes from the served schema, against a real server."""

import inspect
import io
import pkgutil
import sys
from contextlib import chdir
from datetime import date
from importlib import import_module
from types import SimpleNamespace
from zipfile import ZipFile

import openpyxl
import pytest

from tests import launcher
from tests.api.client import Remote, read_csv
from tests.api.real import add_tokens
from tests.support import RECHARGE, Installation, readings_csv, write_tables

pytestmark = pytest.mark.slow
# What the records of the site below answer to, for parameters that an operation requires.
KNOWN = {
    "id": 1,
    "meter": "M-007",
    "month": "2025-03",
    "first_day": date(2025, 3, 1),
    "last_day": date(2025, 3, 31),
}


def generate(address, folder, env):
    # The generator takes several times as long to read the schema as YAML.
    (folder / "schema.json").write_bytes(
        Remote(address, "").send("GET", "schema/?format=json").content
    )
    (folder / "config.yaml").write_text("post_hooks: []\n")
    options = "--path schema.json --meta none --output-path generated --config config.yaml"
    command = [sys.executable, "-m", "openapi_python_client", "generate", "--fail-on-warning"]
    with chdir(folder):
        done = launcher.run([*command, *options.split()], env)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("client")
    site = Installation(folder / "home", LEAFLEDGER_UPLOAD_MB="1")
    tokens = add_tokens(site)
    meter = {
        "meters": "meter,account,role\nM-007,007,load",
        "readings": readings_csv("M-007", "2025-03-01"),
    }
    site("import", write_tables(folder / "book", **RECHARGE, **meter))
    site("run")
    with site.serving() as address, pytest.MonkeyPatch.context() as patch:
        generate(address, folder, site.env)
        patch.syspath_prepend(folder)
        patch.setattr(sys, "dont_write_bytecode", True)
        names = pkgutil.walk_packages([str(folder / "generated/api")], "generated.api.")
        operations = {m.name.rpartition(".")[2]: m.name for m in names if not m.ispkg}
        clients = {
            role: import_module("generated").AuthenticatedClient(
                address, token, raise_on_unexpected_status=True, httpx_args={"trust_env": False}
            )
            for role, token in tokens.items()
        }

        def function(name):
            return import_module(operations[name]).sync_detailed

        def call(name, role="analyst", **arguments):
            return function(name)(client=clients[role], **arguments)

        models = import_module("generated.models")
        review = models.Decisions.from_dict({"results": [1], "decision": "approved"})
        assert call("review_results", "reviewer", body=review).status_code == 200
        yield SimpleNamespace(
            call=call,
            function=function,
            operations=operations,
            models=models,
            File=import_module("generated.types").File,
            issued=call("issue_bill_file", body=models.Reasoned(), idempotency_key="first"),
        )
        for client in clients.values():
            client.get_httpx_client().close()


def test_files_parse_to_their_bytes(made):
    def file(name, **arguments):
        answer = made.call(name, **arguments)
        assert answer.status_code == 200, answer.content
        return answer.parsed.payload

    billed = read_csv(file("download_bill_file", id=1).read())
    assert {row["value"] for row in billed if row["name"] == "nypa_kwh"} == {"18000.000"}
    assert openpyxl.load_workbook(file("download_workbook", id=1)).sheetnames
    assert any(
        name.endswith(".xlsx") for name in ZipFile(file("download_pack", sample=1)).namelist()
    )
    assert {row["subject"] for row in read_csv(file("export_results").read())} == {"007"}
    workbook = file("export_readings", meter="M-007", format_=made.models.ExportReadingsFormat.XLSX)
    assert openpyxl.load_workbook(workbook).active.max_row == 1 + 96
    assert [str(form) for form in made.models.ListResultsFormat] == ["json"]


def test_a_pages_cursor_is_passed_back(made):
    starts, more = [], {}
    for _ in range(3):
        page = made.call("list_readings", meter="M-007", limit=40, **more).parsed
        starts += [reading.start for reading in page.results]
        more = {"cursor": page.next_cursor}
    assert (len(set(starts)), page.next_cursor) == (96, None)


def test_a_repeated_post_says_so(made):
    again = made.call("issue_bill_file", body=made.models.Reasoned(), idempotency_key="first")
    assert again.parsed.sha256 == made.issued.parsed.sha256
    assert again.headers["Idempotent-Replayed"] == "true"
    assert again.headers["Location"].endswith("/bill-files/1/")


def test_a_reading_needs_its_value_unless_it_is_withdrawn(made):
    where = {"meter": "M-007", "start": "2025-06-02T00:00"}
    with pytest.raises(TypeError, match="kwh"):
        made.models.SentReading(**where, minutes=15)
    for reading, count in (
        (made.models.SentReading(**where, minutes=15, kwh="2.5"), 1),
        (made.models.SentReadingWithdrawal(**where, withdrawn=True), 0),
    ):
        assert (
            made.call("save_readings", body=made.models.SentReadings([reading])).status_code == 200
        )
        page = made.call("list_readings", meter="M-007", first_day=date(2025, 6, 1)).parsed
        assert len(page.results) == count


def test_an_upload_is_taken_or_gets_a_problem(made):
    def upload(contents):
        file = made.File(io.BytesIO(contents), "holidays.csv", "text/csv")
        return made.call("import_files", body=made.models.Upload(file=[file])).parsed

    assert [file.table for file in upload(b"holiday\n2025-07-04\n").files] == ["holidays"]
    assert upload(b"holiday\nsoon\n").errors[0].line == 2
    for megabytes in (1, 30):
        problem = upload(b"x" * megabytes * 2**20)
        assert (problem.status, problem.type_) == (413, "urn:leafledger:problem:too-large")


def test_every_answer_to_a_read_parses(made):
    found = 0
    for name in made.operations:
        if name.partition("_")[0] not in ("list", "get", "export", "download", "follow"):
            continue
        parameters = inspect.signature(made.function(name)).parameters.values()
        needed = {one.name for one in parameters if one.default is one.empty} - {"client"}
        if needed <= KNOWN.keys():
            answer = made.call(name, "admin", **{key: KNOWN[key] for key in needed})
            assert answer.parsed is not None, name
            assert answer.status_code < 500, name
            found += answer.status_code == 200
    assert found > 60
