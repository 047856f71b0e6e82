import pytest

from accounts.models import Account
from imports.actions import accounts, meters, offsets, plans, rows
from leafkit.book import ACCOUNTS, ALLOCATIONS, ENROLLMENTS, METERS, OFFSETS, PERIODS
from leafkit.errors import Forbidden, Refused
from tests.support import ANALYST, REVIEWER

DETAILS = {"account": "0 9/é", "customer": "Made-up Forge", "utility": "chge", "service_class": "3"}
ALLOCATION = {"allocation": "R1", "first_day": "2025-01-01", "account": "007"} | {
    "program": "recharge-ny",
    "kw": "100",
}


def test_setting_up_is_one_change(desk):
    event = desk.do(
        accounts.set_up,
        DETAILS,
        first_day="2025-01-10",
        meter="M1",
        rules=["recharge-ny"],
        months=2,
    )
    tables = sorted(version.table for version in event.versions.filter(owner="0 9/é"))
    assert tables == [ACCOUNTS.name, ENROLLMENTS.name, METERS.name, PERIODS.name, PERIODS.name]


def test_setting_up_takes_neither_a_number_nor_a_meter_that_is_in_use(desk):
    desk.site.load(meters="meter,account,role\nM1,007,load")
    desk.do(accounts.renumber, "008", "108")
    for number in ("007", "008", "108"):
        with pytest.raises(Refused, match="already on file"):
            desk.do(accounts.set_up, DETAILS | {"account": number})
    with pytest.raises(Refused, match="serves account 007"):
        desk.do(accounts.set_up, DETAILS, meter="M1")


def test_renumbering_can_go_back_but_not_onto_another_account(desk):
    desk.do(accounts.renumber, "007", "107")
    assert Account.objects.get(ref="007").number == "107"
    with pytest.raises(Refused, match="another account"):
        desk.do(accounts.renumber, "008", "007")
    desk.do(accounts.renumber, "107", "007")
    assert Account.objects.get(ref="007").number == "007"


def test_new_details_take_over_from_their_day(desk):
    details = DETAILS | {"account": "007", "first_day": "2025-02-01"}
    desk.do(accounts.change_details, details)
    assert desk.rows(ACCOUNTS, "account", "first_day", "customer")[:2] == [
        ("007", "", "Made-up Mill"),
        ("007", "2025-02-01", "Made-up Forge"),
    ]
    assert desk.do(accounts.change_details, details | {"first_day": "2025-03-01"}) is None


@pytest.mark.parametrize(
    ("moment", "last"),
    [("2025-03-10", "2025-03-09"), ("2025-03-10T10:40:00-04:00", "2025-03-10T10:40:00-04:00")],
)
def test_an_exchange_leaves_no_gap_and_no_overlap(desk, moment, last):
    desk.site.load(meters="meter,account,role,adjustment\nM1,007,load,1.02")
    desk.do(meters.exchange, "M1", moment, "M2", {"adjustment": "1.01"})
    assert desk.rows(METERS, "meter", "account", "adjustment", "first_day", "last_day") == [
        ("M1", "007", "1.02", "", last),
        ("M2", "007", "1.01", moment, ""),
    ]
    with pytest.raises(Refused, match="not in service"):
        desk.do(meters.exchange, "M1", "2025-04-01", "M3", {})


def test_a_group_changes_only_the_members_that_differ(desk):
    def set_group(day, *members):
        desk.do(offsets.set_group, "G", day, "multi-party", "007", members)

    set_group("2025-01-01", ("007", "40"), ("008", "60"))
    with pytest.raises(Refused, match="over 100"):
        set_group("2025-02-01", ("007", "41"), ("008", "60"))
    set_group("2025-02-01", ("007", "40"), ("008", "50"))
    set_group("2025-03-01", ("008", "50"))
    assert desk.rows(OFFSETS, "account", "first_day", "last_day", "percent") == [
        ("007", "2025-01-01", "2025-02-28", "40"),
        ("008", "2025-01-01", "2025-01-31", "60"),
        ("008", "2025-02-01", "", "50"),
    ]
    with pytest.raises(Refused, match="also changes on 2025-02-01"):
        set_group("2025-01-15")


def test_adding_or_rekeying_never_overwrites_another_row(desk):
    with pytest.raises(Refused, match="already a record"):
        desk.do(rows.add, ALLOCATIONS, ALLOCATION | {"kw": "5"})
    other = ALLOCATION | {"allocation": "R2"}
    desk.do(rows.add, ALLOCATIONS, other)
    with pytest.raises(Refused, match="already a record"):
        desk.do(rows.correct, ALLOCATIONS, other, ALLOCATION)


def test_only_what_was_previewed_is_saved(desk):
    def plan(base):
        return accounts.change_details(
            base, DETAILS | {"account": "007", "first_day": "2025-02-01"}
        )

    seen = plans.fingerprint(plans.preview(plan))
    with pytest.raises(Forbidden):
        plans.commit(REVIEWER, plan, reason="", previewed=seen)
    desk.site.load(
        accounts="account,customer,utility,service_class,first_day\n007,X,chge,3,2025-02-01"
    )
    with pytest.raises(plans.Overtaken):
        plans.commit(ANALYST, plan, reason="", previewed=seen)
