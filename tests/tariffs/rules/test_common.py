"""What all rules share: time, load, revisions and size."""

import pytest

from leafkit.working.explanation import steps_of
from tariffs.rules import all_rules
from tests.tariffs.rules import books
from tests.tariffs.rules.books import under_each_rule
from tests.tariffs.rules.kit import JUNE, Book, edt, span

DAY = "2025-06-02"
AT_10_40 = edt("2025-06-02T10:40")
CALENDAR = [
    ("2024-03", 743),
    ("2024-11", 721),
    ("2024-02", 696),
    ("2025-02", 672),
    ("2024-02-29", 24),
    ("2025-03-09", 23),
    ("2025-11-02", 25),
    ("2024-12-15..2025-01-14", 744),
]


@pytest.mark.parametrize(("when", "hours"), CALENDAR)
@pytest.mark.parametrize(
    ("rule", "line", "per_hour"),
    [
        ("recharge-ny", "nypa_kwh", 100),
        ("niagara-power", "niagara_kwh", 100),
        ("standby-offset", "allocated_kwh", 400),
        ("hourly-supply", "supply_charge", 20),
    ],
)
def test_hours_are_elapsed_hours(when, hours, rule, line, per_hour):
    result = under_each_rule(when, 100).compute(rule, when=when)
    assert (result.number("metered_kwh"), result.number(line)) == (400 * hours, per_hour * hours)


@pytest.mark.parametrize(
    ("month", "last_day", "fraction"),
    [
        ("2024-03", "2024-03-10", "0.321669"),  # 239 / 743
        ("2024-11", "2024-11-03", "0.101248"),  # 73 / 721
        ("2024-02", "2024-02-28", "0.965517"),  # 28 / 29
    ],
)
def test_service_is_prorated_by_elapsed_hours(month, last_day, fraction):
    book = books.recharge(month, kwh=1, max_kw=1).enroll("A", "recharge-ny", last_day=last_day)
    assert book.compute("recharge-ny", when=month)["service_fraction"] == fraction


@pytest.mark.parametrize(
    ("day", "dollars"),
    [("2024-02-29", "151.72"), ("2025-02-28", "157.14"), ("2024-11-03", "146.67")],
)
def test_a_day_of_capacity_is_one_of_its_months_days(day, dollars):
    book = books.capacity_prices(books.supply(rule="capacity-charge"), day[:7])
    for year in (2023, 2024):
        book.add("tags", account="A", capability_year=year, kw="935.2")
    # 4,400 over 29, 28 and 30
    assert book.compute("capacity-charge", when=day)["ucap_charge"] == dollars


def test_the_two_one_oclock_hours_are_separate_windows():
    book = under_each_rule("2024-11-03", 0)
    book.readings_from("A", "2024-11-03T01:00:00-04:00", [30, 30, 0, 0, 40, 40])
    result = book.compute("niagara-power", when="2024-11-03")
    assert result["max_demand_kw"] == "160.000"
    assert "2024-11-03 01:00 EST" in result.notes


@pytest.mark.parametrize(
    ("rule", "lines"),
    [
        ("recharge-ny", "metered_kwh nypa_demand_kw balance_demand_kw nypa_kwh balance_kwh"),
        ("niagara-power", "niagara_demand_kw niagara_kwh expansion_kwh supplemental_kwh"),
        ("standby-offset", "allocated_kwh net_kwh max_allocated_kw max_net_kw"),
        ("hourly-supply", "metered_kwh supply_charge"),
    ],
)
def test_zero_load_gives_zeros(rule, lines):
    result = under_each_rule(DAY, 0).compute(rule, when=DAY)
    assert set(result.of(lines).split()) <= {"0.000", "0.00"}


@pytest.mark.parametrize(
    ("rule", "lines", "values"),
    [
        ("recharge-ny", "metered_kwh nypa_kwh", "360000000.003 72000.000"),
        ("niagara-power", "max_demand_kw supplemental_kwh", "500000.000 359928000.003"),
        # 360,000,000.00288 kWh at $9.999999999: 3,600,000,000.0288 less 0.36
        ("hourly-supply", "supply_charge", "3599999999.67"),
        # A has a third of the load, and so of the 300 MW generated.
        ("standby-offset", "allocated_kwh max_net_kw", "72000000.001 400000.000"),
    ],
)
def test_a_500_mw_plant_overflows_nothing(rule, lines, values):
    book = under_each_rule(JUNE, "125000.000001").readings("G", JUNE, "75000.000001")
    books.join(book.account("B").readings("B", JUNE, "250000.000002"), "B", "single-party")
    # Prices with no large common divisor, which cannot be reduced to small integers.
    book.prices(JUNE, ["9999.999998", "10000"])
    assert book.compute(rule).of(lines) == values


def load_of(book, account="A"):
    book.period(account, DAY).allocate(f"R-{account}", 1, account=account)
    return book.enroll(account, "recharge-ny").compute("recharge-ny", account, DAY)


def exchanged(removed=AT_10_40, installed=AT_10_40):
    book = (
        Book().account("A").meter("A", "A", last_day=removed).meter("NEW", "A", first_day=installed)
    )
    # The old meter has 6 kWh in its last ten minutes, and the new one 5 in its first five.
    book.readings_from("A", DAY, [10] * 42 + [6])
    return book.readings_from("NEW", edt("2025-06-02T10:30"), [5] + [10] * 53)


def test_both_meters_of_an_exchange_count_in_the_interval_they_share():
    assert load_of(exchanged()).of("metered_kwh max_demand_kw") == "961.000 44.000"


def test_readings_outside_a_meters_service_are_ignored():
    book = exchanged().readings_from("A", edt("2025-06-02T10:45"), [999, -5])
    assert load_of(book.readings_from("NEW", DAY, [999]))["metered_kwh"] == "961.000"


def test_each_meter_of_an_exchange_needs_the_shared_interval():
    result = load_of(exchanged().drop("NEW", edt("2025-06-02T10:30")))
    assert result.is_blocked("missing-readings", "Meter NEW", "10:40 EDT to 2025-06-02 10:45")


@pytest.mark.parametrize(("installed", "kwh"), [("10:42", "961.000"), ("10:50", "956.000")])
def test_an_exchange_may_take_minutes(installed, kwh):
    result = load_of(exchanged(installed=edt(f"2025-06-02T{installed}")))
    assert result["metered_kwh"] == kwh
    assert any("No meter was in service" in step.note for step in steps_of(result.document))


@pytest.mark.parametrize("installed", ["11:00", "12:00"])
def test_an_interval_with_no_meter_blocks(installed):
    result = load_of(exchanged(installed=edt(f"2025-06-02T{installed}")))
    assert result.is_blocked("missing-readings", "Account A has no load meter", f"{installed} EDT")


def test_a_moved_meter_counts_once():
    book = exchanged().account("B").meter("B", "B", last_day=AT_10_40).readings("B", DAY, 0)
    book.meter("A", "A").meter("A", "B", first_day=AT_10_40).readings("A", DAY, 10)
    # The quarter-hour of the move stays with the earlier account: 43 there, and 53 after.
    assert load_of(book, "B")["metered_kwh"] == "530.000"
    assert load_of(book, "A")["metered_kwh"] == "965.000"  # 430 + 535 from its new meter


def test_an_adjustment_applies_from_its_moment():
    book = Book().account("A").readings("A", DAY, 10)
    book.meter("A", "A", adjustment="1.1", first_day=edt("2025-06-02T18:00"))
    assert load_of(book).of("metered_kwh max_demand_kw") == "984.000 44.000"


def test_billing_figures_are_final_and_come_before_readings():
    book = books.recharge(kwh=500, max_kw=0).meter("A", "A", adjustment=2).readings("A", JUNE, -1)
    assert book.compute("recharge-ny").of("metered_kwh max_demand_kw") == "500.000 0.000"


def test_demand_is_coincident_across_meters_of_different_intervals():
    book = Book().account("A").readings("A", DAY, [30, 0]).meter("A2", "A")
    book.readings("A2", DAY, [1, 1, 1, 9, 9, 9], 5).meter("G", "A", "generation")
    assert load_of(book).of("metered_kwh max_demand_kw") == "2880.000 132.000"


@pytest.mark.parametrize(
    "rule", ["recharge-ny", "niagara-power", "standby-offset", "hourly-supply"]
)
def test_a_gap_or_a_negative_reading_blocks(rule):
    book = under_each_rule(DAY, 1).drop("A", edt("2025-06-02T00:45"), 2)
    result = book.compute(rule, when=DAY)
    assert result.is_blocked("missing-readings", "Meter A", "00:45 EDT to 2025-06-02 01:15 EDT")
    result = book.readings_from("A", edt("2025-06-02T00:45"), [1, "-0.000001"]).compute(
        rule, when=DAY
    )
    assert result.is_blocked("negative-readings", "Meter A", "01:00 EDT to 2025-06-02 01:15 EDT")


@pytest.mark.parametrize(
    "rule", [r for r in all_rules().values() if r.schedule.of_accounts], ids=lambda r: r.id
)
def test_a_period_before_the_first_revision_is_blocked(rule):
    result = Book().account("A", rule.id).compute(rule.id, when="2005-01")
    assert result.is_blocked("no-revision", rule.leaf.id, "2005-01-31")


@pytest.mark.parametrize(
    ("effective", "status", "revision"),
    [("2025-06-30", "effective", 3), ("2025-07-01", "effective", 2), ("2025-06-01", "draft", 2)],
)
def test_a_result_has_the_revision_of_its_last_day_which_inherits(effective, status, revision):
    book = books.recharge().readings("A", JUNE, [40, 0, 0, 0])
    book.revise("chge-163.5.31", 2, "2020-01-01", "demand_minutes", 60)
    result = book.revise("chge-163.5.31", 3, effective, status=status).compute("recharge-ny")
    assert (result.outcome.revision, result["max_demand_kw"]) == (revision, "40.000")


def test_only_periods_that_an_enrollment_touches_are_computed():
    book = Book().account("A").enroll("A", "recharge-ny", "2025-05-31", last_day="2025-06-01")
    for month in ("2025-04", "2025-05", JUNE, "2025-07"):
        book.period("A", month)
    schedule = all_rules()["recharge-ny"].schedule
    assert schedule.spans(book.source, "recharge-ny", "A") == [span("2025-05"), span(JUNE)]
    assert str(schedule.due_day(span(JUNE))) == "2025-07-01"


def test_the_interval_of_a_move_does_not_cover_the_new_account():
    book = Book().account("A").readings("A", DAY, 10).meter("A", "B", first_day=AT_10_40)
    book.account("B").meter("B", "B", last_day=edt("2025-06-02T10:30")).readings("B", DAY, 10)
    assert load_of(book, "B").is_blocked("missing-readings", "Account B", "10:30 EDT")
