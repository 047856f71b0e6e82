import pytest

from imports.actions import allocations
from leafkit.book import ALLOCATIONS, ENROLLMENTS
from leafkit.errors import Refused


def stored(desk):
    return desk.rows(ALLOCATIONS, "allocation", "first_day", "last_day", "account", "kw")


def test_a_change_leaves_earlier_days_alone(desk):
    desk.do(allocations.change, "R1", "2025-03-16", {"kw": "250"})
    assert stored(desk) == [
        ("R1", "2025-01-01", "2025-03-15", "007", "100"),
        ("R1", "2025-03-16", "", "007", "250"),
    ]


def test_the_same_terms_change_nothing(desk):
    assert desk.do(allocations.change, "R1", "2025-03-16", {"kw": "100", "loss": ""}) is None


def test_a_withdrawal_takes_later_rows_with_it(desk):
    desk.do(allocations.change, "R1", "2025-06-01", {"kw": "250"})
    desk.do(allocations.withdraw, "R1", "2025-03-31")
    assert stored(desk) == [("R1", "2025-01-01", "2025-03-31", "007", "100")]
    with pytest.raises(Refused, match="not in force"):
        desk.do(allocations.change, "R1", "2025-04-01", {"kw": "1"})


def test_a_transfer_moves_later_rows_and_enrolls_the_receiver_once(desk):
    desk.do(allocations.change, "R1", "2025-06-01", {"kw": "250"})
    desk.do(allocations.transfer, "R1", "2025-04-01", "008", enroll=True)
    assert stored(desk) == [
        ("R1", "2025-01-01", "2025-03-31", "007", "100"),
        ("R1", "2025-04-01", "2025-05-31", "008", "100"),
        ("R1", "2025-06-01", "", "008", "250"),
    ]
    assert desk.rows(ENROLLMENTS, "account", "first_day", "last_day")[1:] == [
        ("008", "2025-04-01", "")
    ]


def test_a_part_transferred_keeps_the_total(desk):
    desk.do(allocations.transfer, "R1", "2025-04-01", "008", kw="30.5", new_name="R2")
    assert stored(desk)[1:] == [
        ("R1", "2025-04-01", "", "007", "69.5"),
        ("R2", "2025-04-01", "", "008", "30.5"),
    ]


@pytest.mark.parametrize(
    ("account", "options", "cause"),
    [
        ("007", {}, "already holds"),
        ("999", {}, "no account 999"),
        ("008", {"kw": "100", "new_name": "R2"}, "below the whole"),
        ("008", {"kw": "10"}, "name of its own"),
        ("008", {"kw": "10", "new_name": "R1"}, "is on file"),
    ],
)
def test_unsound_transfers_are_refused(desk, account, options, cause):
    with pytest.raises(Refused, match=cause):
        desk.do(allocations.transfer, "R1", "2025-04-01", account, **options)


def test_a_grant_enrolls_only_the_days_that_lack_it(desk):
    cells = {"account": "007", "program": "recharge-ny", "kw": "5", "first_day": "2024-11-01"}
    desk.do(allocations.grant, cells | {"allocation": "R2"}, enroll=True)
    assert desk.rows(ENROLLMENTS, "first_day", "last_day") == [
        ("2024-11-01", "2024-12-31"),
        ("2025-01-01", ""),
    ]
