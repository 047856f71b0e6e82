"""After the database goes back, nothing is billed or reported twice, and nothing is lost."""

import csv
import io
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import transaction
from django.test import TestCase
from django.utils import timezone

from audit import breaks, ledger
from audit.log import witness
from audit.models import KeptFile
from billing.evidence.verification import verify
from billing.handoff import bill_files, letters, resuming, settlement
from billing.models import BillFile, Letter, Result
from billing.worklist.listing import open_items
from leafkit.errors import Forbidden, Refused
from tests.api.client import Api, token_of
from tests.billing.followers import FileAdder, not_zero
from tests.billing.stateful import promises
from tests.portal.kit import let_see, party_clients
from tests.prebuilt import prebuilt
from tests.promises.kit import approved, move_the_read_date, periods, refusal, revoke
from tests.support import ADMIN, ANALYST
from tests.web.reading import words

JANUARY, FEBRUARY, MARCH = "01-01,01-31,4000", "02-01,02-28,4400", "03-01,03-31,4800"
MONTHS = [f"{year}-{month:02}" for year in range(2025, 2040) for month in range(1, 13)]
LETTER = letters.Wanted("007", justification="Made up")


class Outside:
    """The billing system, NYPA and the customer, which lose nothing."""

    def __init__(self):
        self.adder, self.files = FileAdder(), {}

    def export(self):
        if not (issued := bill_files.issue(ANALYST)):
            return []
        self.files[issued.file.name] = data = bill_files.download(ANALYST, issued)
        rows = [row for row in self.adder.take(data) if row["name"] == "nypa_kwh"]
        return [(row["record"], row["first_day"][5:], row["value"]) for row in rows]

    def settle(self, month):
        issued = settlement.issue(ANALYST, month)
        self.files[issued.file.name] = data = settlement.download(ANALYST, issued)
        return [(row["month"], row["kwh"]) for row in csv.DictReader(io.StringIO(data.decode()))]

    def write(self):
        [issued] = letters.issue(ANALYST, LETTER)
        self.files[issued.letter.file.name] = letters.download(ANALYST, issued.letter)
        return issued.letter.id

    def resume(self, actor=ADMIN, **changed):
        given = {
            name: changed.get(name[:-4].replace("-", "_"), content)
            for name, content in self.files.items()
        }
        return resuming.resume(
            actor, [(name, io.BytesIO(content)) for name, content in given.items() if content]
        )

    def assert_nets(self, site):
        assert not_zero(self.adder.sums) == not_zero(promises.figures_of_record(site))
        last = MONTHS.index(f"{timezone.localdate():%Y-%m}") + 2
        promises.settlements_net_to_the_record(site, MONTHS[:last])
        promises.adjustments_net_to_the_record(site)
        assert verify().faults == []


@contextmanager
def lost_days():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    witness.record_break(witness.WENT_BACK, ledger.head_seq())


def approve(site, *rows):
    periods(site, *rows)
    site.accept_all()
    assert not site.approve_all().refused


def this_month():
    return f"{timezone.localdate():%Y-%m}"


def listed(kind):
    return [row for item in open_items() if item.kind == kind for row in item.rows]


def before_the_backup(site):
    """January is billed and reported."""
    approved(site, JANUARY)
    outside = Outside()
    outside.export()
    outside.settle("2025-01")
    return outside


@prebuilt
def outside(site):
    return before_the_backup(site)


@prebuilt
def lost(site):
    """February is billed and reported, and January is rebilled with a letter."""
    outside = before_the_backup(site)
    with lost_days():
        approve(site, FEBRUARY)
        outside.export()
        outside.settle("2025-02")
        approve(site, "01-01,01-31,4040")
        outside.export()
        outside.write()
    return outside


def test_nothing_new_goes_out_and_everything_says_so(site, lost, client_as):
    approve(site, "01-01,01-31,4080", FEBRUARY)
    for hand_over in (lost.export, lambda: lost.settle("2025-02"), lost.write):
        with pytest.raises(breaks.Paused, match="leafledger resume"):
            hand_over()
    api = Api(token_of("analyst"))
    assert api.get("feed/", 503)["type"].endswith(":paused")
    api.post("bill-files/", {}, 503)
    assert api.download("bill-files/1/file/") == lost.files["bill-file-000001.csv"]
    client = client_as("admin")
    for page in ("/", "/todo/", "/results/", "/admin/", "/bill-files/"):
        assert "Handing over is paused" in words(client.get(page)), page
    health = client.get("/healthz").json()
    assert (health["status"], health["handover"], len(listed("paused"))) == (
        "degraded",
        "paused",
        1,
    )
    with pytest.raises(Forbidden):
        lost.resume(ANALYST)
    lost.resume()
    assert (client.get("/healthz").json(), listed("paused")) == (
        {"status": "ok", "database": "ok"},
        [],
    )
    assert "Handing over is paused" not in words(client.get("/"))


@pytest.mark.parametrize("loaded_first", [True, False])
def test_once_the_inputs_are_back_only_real_differences_go_out(site, lost, loaded_first):
    if not loaded_first:
        lost.resume()
        assert lost.export() == []
        assert {row.first_day.month for row in listed("lost-inputs")} == {1, 2}
    approve(site, "01-01,01-31,4040", FEBRUARY)
    lost.resume()
    assert (lost.export(), listed("lost-inputs"), listed("unsent")) == ([], [], [])
    lost.assert_nets(site)
    assert "Bill file 2 holds" in refusal(revoke(site, site.result(month="2025-02")))

    # The billing system checks that the reversal names the id that it holds, and the file's number.
    approve(site, "02-01,02-28,4800", MARCH)
    assert sorted(lost.export()) == [
        ("result", "02-01", "1200.000"),
        ("result", "03-01", "1200.000"),
        ("reversal", "02-01", "-1100.000"),
    ]
    assert lost.settle(this_month()) == [("2025-01", "10.000"), ("2025-02", "100.000")]
    approve(site, FEBRUARY)
    assert lost.export() == [("reversal", "02-01", "-1200.000"), ("result", "02-01", "1100.000")]
    assert lost.write() == 2
    assert letters.download(ANALYST, Letter.objects.get(id=1)) == lost.files["letter-000001.pdf"]
    lost.assert_nets(site)


def test_a_figure_that_comes_back_corrected_is_a_rebill_of_what_was_sent(site, lost):
    lost.resume()
    approve(site, "02-01,02-28,4000")
    assert lost.export() == [("reversal", "02-01", "-1100.000"), ("result", "02-01", "1000.000")]
    assert lost.settle(this_month()) == [("2025-02", "-100.000")]


def test_a_bill_file_from_before_roles_is_taken_and_reversed_with_them(site, lost):
    rows = csv.reader(io.StringIO(lost.files["bill-file-000002.csv"].decode()))
    lost.resume(bill_file_000002="".join(",".join(row[:13]) + "\n" for row in rows).encode())
    approve(site, "02-01,02-28,4000")
    sent = bill_files.download(ANALYST, bill_files.issue(ANALYST)).decode()
    reversal = next(csv.DictReader(io.StringIO(sent)))
    assert (reversal["record"], reversal["value"]) == ("reversal", "-4400.000")
    assert (reversal["role"], reversal["label"]) == ("determinant", "Energy used")


def test_figures_older_than_those_sent_wait_until_an_admin_says_that_all_is_loaded(site, outside):
    approve(site, FEBRUARY)
    with lost_days():
        approve(site, "02-01,02-28,8000", MARCH)
        outside.export()
        outside.settle("2025-02")
        approve(site, "03-01,03-31,400")
        outside.export()
    outside.resume()
    # February's correction is forgotten, and so is March's.
    approve(site, MARCH)
    assert (outside.export(), Api(token_of("viewer")).all("feed/")[1:]) == ([], [])
    assert [entry.doubt for entry in settlement.settlement(this_month()).entries] == ["lost"]
    resuming.confirm_inputs_loaded(ADMIN)
    assert sorted(outside.export()) == [
        ("result", "02-01", "1100.000"),
        ("result", "03-01", "1200.000"),
        ("reversal", "02-01", "-2000.000"),
        ("reversal", "03-01", "-100.000"),
    ]
    assert outside.settle(this_month()) == [("2025-02", "-900.000")]
    outside.assert_nets(site)


def test_what_is_never_loaded_again_is_reversed_only_on_an_admins_word(site, lost):
    lost.resume()
    with pytest.raises(Forbidden):
        resuming.confirm_inputs_loaded(ANALYST)
    resuming.confirm_inputs_loaded(ADMIN)
    issued = bill_files.issue(ANALYST)
    rows = csv.DictReader(io.StringIO(bill_files.download(ANALYST, issued).decode()))
    assert [(row["record"], row["value"]) for row in rows if row["name"] == "nypa_kwh"] == [
        ("reversal", "-1010.000"),
        ("result", "1000.000"),
        ("reversal", "-1100.000"),
        ("total", "-1110.000"),
    ]
    assert lost.export() == []


def test_what_waited_at_the_backup_and_went_out_since_is_not_sent_again(site, outside):
    approve(site, FEBRUARY)
    periods(site, MARCH)
    with lost_days():
        site.approve_all()
        outside.export()
        outside.settle("2025-02")
        outside.settle("2025-03")
    outside.resume()
    site.approve_all()
    assert (outside.export(), outside.settle(this_month())) == ([], [])
    outside.assert_nets(site)


def test_a_lost_adjustment_is_not_reported_again_with_its_month(site, outside):
    with lost_days():
        approve(site, FEBRUARY)
        approve(site, "02-01,02-28,4800")
        assert outside.settle(this_month()) == [("2025-02", "100.000")]
    outside.resume()
    approve(site, "02-01,02-28,4800")
    assert outside.settle("2025-02") == [("2025-02", "1100.000")]
    outside.export()
    outside.assert_nets(site)


def test_redrawn_periods_and_voids_bill_no_day_twice(site, outside):
    approve(site, "03-01,03-15,1500", "03-16,03-31,1600")
    outside.export()
    with lost_days():
        site.review(*move_the_read_date(site)[1:])
        approve(site, "01-01", FEBRUARY)
        outside.export()
    outside.resume()
    # February comes back with another first day, so its old self stands billed beside it.
    approve(site, "02-02,02-28,4400", "03-01,03-13,1300", "03-16", "03-14,03-31,1800", "01-01")
    assert outside.export() == []
    resuming.confirm_inputs_loaded(ADMIN)
    assert outside.export() == [("reversal", "02-01", "-1100.000"), ("result", "02-02", "1100.000")]
    outside.assert_nets(site)


def test_every_rule_and_a_statements_groups_come_back(site, sample_book):
    outside = Outside()
    with lost_days():
        site.load_path(sample_book)
        site.run()
        site.approve_all()
        outside.export()
        outside.settle("2025-03")
    outside.resume()
    site.load_path(sample_book)
    site.run()
    site.approve_all()
    assert (bill_files.issue(ANALYST), listed("lost-inputs")) == (None, [])
    assert outside.settle(this_month()) == []
    outside.assert_nets(site)


def test_two_losses_of_one_backup_share_no_id_or_cursor(site, outside):
    api, ids, cursors = Api(token_of("viewer")), [], []
    good = api.get("feed/")["cursor"]
    for kwh in (400, 800):
        with transaction.atomic():
            witness.record_break(witness.WENT_BACK, ledger.head_seq())
            resuming.resume(ADMIN, [])
            approve(site, f"02-01,02-28,{kwh}")
            [entry] = api.all("feed/", after=good)
            ids.append(entry["result"]["id"])
            cursors.append(entry["cursor"])
            if kwh == 800:
                api.get("feed/", 409, after=cursors[0])
            transaction.set_rollback(True)
    assert (len(set(ids)), len(set(cursors))) == (2, 2)


def test_a_lost_cursor_is_refused_for_ever_with_the_way_to_catch_up(site, outside):
    api = Api(token_of("viewer"))
    good = api.get("feed/")["cursor"]
    with lost_days():
        approve(site, FEBRUARY)
        [taken] = api.all("feed/", after=good)
    assert api.get("feed/", 409, after=taken["cursor"])["type"].endswith(":cursor-lost")
    resuming.resume(ADMIN, [])
    approve(site, MARCH, "04-01,04-30,400")
    approve(site, FEBRUARY)
    later = api.all("feed/", after=good)
    assert [entry["result"]["first_day"][5:7] for entry in later] == ["03", "04", "02"]
    assert f"after={good}" in api.get("feed/", 409, after=taken["cursor"])["detail"]
    assert not Result.objects.filter(id=taken["result"]["id"]).exists()
    assert api.get("feed/", after=later[-1]["cursor"])["results"] == []


def test_a_proof_holds_across_the_gap_in_ids(site, lost, tmp_path, capsys):
    approve(site, FEBRUARY)
    which = ("--account=007", "--rule=recharge-ny", "--day=2025-02-15")
    call_command("proof", *which, "--output", tmp_path / "proof.zip")
    call_command("key")
    call_command("verify", tmp_path / "proof.zip", "--key", capsys.readouterr().out.strip())
    assert verify().faults == []


@pytest.mark.parametrize(
    ("name", "change", "said"),
    [
        ("bill_file_000002", lambda data: b"", "give bill file 2 too"),
        ("bill_file_000003", lambda data: data[: data.rindex(b"end,")], "cut short"),
        ("bill_file_000002", lambda data: data.replace(b"1100.000", b"1200.000", 1), "not as they were"),
        ("bill_file_000002", lambda data: data.replace(b"2025-02-01", b"2/1/2025"), "not as they were"),
        ("bill_file_000001", lambda data: data.replace(b"1000.000", b"1001.000"), "another bill file 1"),
        ("bill_file_000003", lambda data: data.replace(b"1000.000", b"1001.000").replace(b",10.000", b",9.000"), "not this site's"),
        ("bill_file_000002", lambda data: data.replace(b"2025-02-", b"2025-01-"), "does not follow"),
        ("nypa_settlement_2025_02", lambda data: data.replace(b"1100.000", b"1100"), "not as they were"),
        ("nypa_settlement_2025_02", lambda data: data.replace(b",,Made-up", b",stale,Made-up"), "preview"),
        ("nypa_settlement_2025_01", lambda data: data.replace(b"1000.000", b"1001.000"), "another NYPA report"),
        ("letter_000001", lambda data: data[:-100], "cut short"),
        ("letter_000001", lambda data: b"Dear customer", "no bill file"),
    ],
)  # fmt: skip
def test_files_that_do_not_fit_are_refused_whole(lost, name, change, said):
    [data] = (content for key, content in lost.files.items() if key[:-4].replace("-", "_") == name)
    with pytest.raises(Refused, match=said):
        lost.resume(**{name: change(data)})
    assert (bool(breaks.pause()), BillFile.objects.count()) == (True, 1)


def test_a_letter_that_only_the_portal_gave_out_is_asked_for(site, outside):
    let_see(site, "007,2025-01-01,")
    session, _ = party_clients()
    approve(site, "01-01,01-31,4040")
    with lost_days():
        letters.issue(ANALYST, LETTER)
        with TestCase.captureOnCommitCallbacks(execute=True):
            assert session.get("/portal/letters/1/").status_code == 200
    with pytest.raises(Refused, match=r"letter-000001\.pdf went out in the lost days"):
        resuming.resume(ADMIN, [])


@pytest.mark.parametrize("route", ["/log/files/{}/", "/api/v1/files/{}/"])
def test_a_file_that_only_the_audit_log_gave_out_is_asked_for(site, outside, client_as, route):
    client, token = client_as("viewer"), {"Authorization": f"Bearer {token_of('viewer')}"}
    approve(site, "01-01,01-31,4040")
    with lost_days():
        bill_files.issue(ANALYST)
        letters.issue(ANALYST, LETTER)
        with TestCase.captureOnCommitCallbacks(execute=True):
            for sha256 in KeptFile.objects.values_list("pk", flat=True):
                assert client.get(route.format(sha256), headers=token).status_code == 200
    with pytest.raises(Refused) as refused:
        resuming.resume(ADMIN, [])
    asked_for = [problem.cause.split()[0] for problem in refused.value.problems]
    assert asked_for == ["bill-file-000002.csv", "letter-000001.pdf"]


def test_a_letter_of_format_2_is_taken_back_by_what_it_says(lost):
    """The file is a made-up letter, as release 6b395c8 typeset it."""
    pdf = (Path(__file__).parents[1] / "releases" / "letter-of-format-2.pdf").read_bytes()
    with pytest.raises(Refused):
        lost.resume(letter_000001=pdf[:-100])
    assert "Letter 1" in lost.resume(letter_000001=pdf)
    letter = Letter.objects.get()
    assert (letter.account, letter.customer, str(letter.first_day), str(letter.last_day)) == (
        "007",
        "Made-up Mill",
        "2025-01-01",
        "2025-03-31",
    )
    assert letters.download(ANALYST, letter) == pdf


def test_other_line_ends_and_a_second_try_change_nothing(site, lost):
    saved = b"\xef\xbb\xbf" + lost.files["bill-file-000002.csv"].replace(b"\n", b"\r\n")
    assert len(lost.resume(bill_file_000002=saved)) == 4
    assert (lost.resume(), BillFile.objects.count()) == ([], 3)


def test_a_file_that_was_undelivered_at_the_backup_is_not_sent_twice(site, outside):
    approve(site, FEBRUARY)
    second = bill_files.issue(ANALYST)
    with lost_days():
        outside.files[second.file.name] = bill_files.download(ANALYST, second)
    outside.resume()
    assert bill_files.undelivered() == []


def test_files_reveal_a_loss_that_nothing_else_did(site, outside):
    with transaction.atomic():
        approve(site, FEBRUARY)
        outside.export()
        transaction.set_rollback(True)
    assert outside.resume() == ["Bill file 2"]
    approve(site, FEBRUARY)
    assert (outside.export(), len(breaks.floors())) == ([], 1)


def test_the_page_resumes(site, lost, client_as):
    client = client_as("admin")
    assert "or else say that none did" in words(client.post("/resume/"))
    uploads = [SimpleUploadedFile(name, data) for name, data in lost.files.items()]
    page = words(client.post("/resume/", {"file": uploads}, follow=True))
    assert "taken as sent: 4" in page
    assert "2 periods went out with figures that are not in effect" in page
    for address in ("/bill-files/3/", "/letters/1/", "/settlement/?month=2025-02", "/todo/"):
        assert client.get(address).status_code == 200
    client.post("/resume/", {"inputs_loaded": ""})
    assert bill_files.unsent_count() == 2


def test_the_api_resumes(site, lost):
    api = Api(token_of("admin"))
    assert api.get("resume/") == {"paused": True, "awaits_inputs": False}
    api.upload("resume/", {}, 422)
    done = api.upload("resume/", lost.files)
    assert (done["paused"], done["awaits_inputs"], len(done["taken"])) == (False, True, 4)
    assert api.post("resume/inputs-loaded/", {}) == {"paused": False, "awaits_inputs": False}


def test_no_command_overwrites_an_issued_file(site, lost, tmp_path, capsys):
    folder = tmp_path / "out"
    folder.mkdir()
    for name, data in lost.files.items():
        (folder / name).write_bytes(data)
    approve(site, "01-01,01-31,4080")
    one = ("--account=007", "--rule=recharge-ny", "--day=2025-01-15")
    letter = ("letter", "--account=007", "--justification=Made up", "--output")
    commands = [
        ("results", "--output"),
        ("settlement", "--month=2025-03", "--format=csv", "--output"),
        ("checkpoint", "--output"),
        ("explain", *one, "--xlsx"),
        ("proof", *one, "--output"),
        ("pack", "--sample=1"),
        ("export", "--output"),
        ("backup",),
        letter,
        (*letter[:-1], "--dry-run", "--output"),
    ]
    # The second time, an operator has wrongly said that nothing went out.
    for paths in (
        list(folder.iterdir()),
        [folder / "letter-000001.pdf", folder / "bill-file-000002.csv"],
    ):
        for command in commands:
            for path in paths:
                with pytest.raises(SystemExit, match="1"):
                    call_command(*command, path)
                assert str(path) in capsys.readouterr().err, command
        resuming.resume(ADMIN, [])
    for command in (letter, ("export", "--output")):
        with pytest.raises(SystemExit, match="1"):
            call_command(*command, folder)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == lost.files
    assert (BillFile.objects.count(), Letter.objects.count()) == (1, 0)
    # A file may be written over itself, and its checkpoint then stays too.
    again = ("settlement", "--month=2025-01", "--format=csv", "--output")
    call_command(*again, folder / "nypa-settlement-2025-01.csv")
    call_command("export", "--batch=1", "--output", folder)
    with pytest.raises(SystemExit, match="1"):
        call_command("checkpoint", "--output", folder / "bill-file-000001.csv.checkpoint")
