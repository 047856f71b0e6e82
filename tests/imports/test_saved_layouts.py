from io import StringIO

import pytest
from django.core.management import call_command

from accounts.models import BillingPeriod
from audit.models import Event
from billing.evidence.verification import verify
from imports import saved_layouts
from imports.readers import Layout
from imports.saved_layouts import Saved
from imports.undo import undo
from leafkit.errors import Forbidden, Refused
from tests.imports.kit import EXTRACT, ROWS, kwh_of, written
from tests.support import ANALYST, RECHARGE, REVIEWER

MAPPING = (
    "--table periods --column account=ACCT_NO --column first_day=FROM_DT "
    "--column last_day=READ_DT --column kwh=BILL_KWH --ends-exclusive --pad account=3"
)
LOG = f"Zeit,Wert\n{ROWS}"
LOG_MAPPING = "--table readings --column start=Zeit --column value=Wert"


@pytest.fixture
def run(site):
    site.load(**RECHARGE, meters="meter,account,role\nA,007,load\nB,007,load")

    def run(text, flags="", *, refused=False):
        [(path, _)], said = written(site, text), StringIO()
        try:
            call_command("import", str(path), *flags.split(), stderr=said)
        except SystemExit:
            assert refused, said.getvalue()
        else:
            assert not refused, said.getvalue()
        return said.getvalue()

    return run


def periods():
    rows = BillingPeriod.objects.filter(first_day__gt="2025-03-31").order_by("first_day")
    return [(row.account_id, str(row.last_day), row.kwh) for row in rows]


def test_an_extract_is_mapped_once_and_the_next_loads_unaided_and_says_so(run):
    assert "--column" in run(EXTRACT.format(4, 5), refused=True)
    assert "Saved the layout 'CIS'" in run(EXTRACT.format(4, 5), f"{MAPPING} --save-layout CIS")
    assert "CIS" in run(EXTRACT.format(5, 6))
    assert periods() == [("007", "2025-04-30", "900"), ("007", "2025-05-31", "900")]
    assert Event.objects.filter(action="layout.saved").count() == 1
    assert not verify().faults


def test_a_named_layout_reads_another_header_and_flags_come_first(run):
    run(EXTRACT.format(4, 5), f"{MAPPING} --save-layout CIS")
    renamed = EXTRACT.format(5, 6).replace("BILL_KWH", "QTY")
    assert "CIS" in run(renamed, "--layout CIS --column kwh=QTY")
    assert periods()[1] == ("007", "2025-05-31", "900")
    assert "the saved layouts are CIS" in run(renamed, "--layout Other", refused=True)


def test_a_layout_is_saved_only_by_an_import_that_succeeds_and_outlasts_its_take_back(run):
    run(EXTRACT.format(4, 5), f"{MAPPING} --save-layout CIS --dry-run")
    run(EXTRACT.format(4, 5).replace("7,", "8,"), f"{MAPPING} --save-layout CIS", refused=True)
    assert not saved_layouts.on_file()
    run(EXTRACT.format(4, 5), MAPPING)
    imported = Event.objects.latest("seq").seq
    assert "Nothing changed" in run(EXTRACT.format(4, 5), f"{MAPPING} --save-layout CIS")
    undo(ANALYST, imported, reason="Wrong month")
    assert (list(saved_layouts.on_file()), periods()) == (["CIS"], [])


@pytest.mark.parametrize("meter", ["--meter A", "--set meter=A"])
def test_a_layout_that_a_header_finds_sends_no_file_to_a_meter(run, meter):
    run(LOG, f"{LOG_MAPPING} --unit kW {meter} --save-layout Log")
    later = LOG.replace("-01 ", "-02 ")
    assert "give --meter" in run(later, refused=True)
    run(later, "--meter B")
    assert kwh_of("A") == kwh_of("B") == [1.25, 1.5]


def test_naming_a_layout_confirms_its_meter_unless_another_is_given(run):
    run(LOG, f"{LOG_MAPPING} --unit kWh --set meter=A --save-layout Log")
    assert "gives meter A" in run(LOG.replace("-01 ", "-02 "), "--layout Log")
    run(LOG.replace("-01 ", "-03 "), "--layout Log --meter B")
    assert (len(kwh_of("A")), len(kwh_of("B"))) == (4, 2)


def test_two_layouts_for_one_header_are_asked_about(run):
    run(LOG, f"{LOG_MAPPING} --unit kW --meter A --save-layout Power")
    run(LOG, f"{LOG_MAPPING} --unit kWh --meter B --save-layout Energy")
    later = LOG.replace("-01 ", "-02 ")
    assert "fits the saved layouts Energy and Power" in run(later, "--meter B", refused=True)
    run(later, "--meter A --layout Power")
    assert kwh_of("A") == [1.25, 1.5] * 2


def test_changing_renaming_and_removing_are_audited_and_guarded(site):
    first = Saved("One", Layout("periods", ends_exclusive=True))
    with pytest.raises(Forbidden):
        saved_layouts.save(REVIEWER, first)
    saved_layouts.save(ANALYST, first)
    saved_layouts.save(ANALYST, Saved("Two", first.layout))
    with pytest.raises(Refused, match="already a layout named 'Two'"):
        saved_layouts.change(ANALYST, "One", Saved("Two", first.layout), seen=first.digest)
    saved_layouts.change(ANALYST, "One", Saved("One", Layout("tags")), seen=first.digest)
    with pytest.raises(Refused, match="changed this layout meanwhile"):
        saved_layouts.change(ANALYST, "One", first, seen=first.digest)
    removed = saved_layouts.remove(ANALYST, "Two", reason="Not used")
    assert list(saved_layouts.on_file()) == ["One"]
    undo(ANALYST, removed.seq, reason="It is used")
    assert saved_layouts.named("Two").layout == first.layout
