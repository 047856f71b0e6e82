from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imports.quality.estimation import propose
from leafkit.exact import MILLION
from leafkit.intervals import Quality
from leafkit.spans import clock
from tests.tariffs.rules.kit import JUNE, Book, edt, span

# A Tuesday.
NOON = edt("2025-06-10T12:00")


def plant(kwh=10, when=JUNE, minutes=15):
    return Book().account("A").readings("A", when, kwh, minutes)


def by_date():
    """Each reading is its day of the month."""
    return plant(lambda at: at.day)


def proposed(book, when=JUNE):
    return propose(book.source, "A", span(when))


def kwh(proposal):
    return [Fraction(value, MILLION) for value in proposal.intervals.value.tolist()]


def methods(proposal):
    return [fill.method for fill in proposal.fills]


def test_a_short_gap_lies_on_the_line_between_its_neighbours():
    proposal = proposed(plant().readings_from("A", NOON, [0, 0, 0, 22]).drop("A", NOON, 3))
    assert kwh(proposal) == [13, 16, 19]
    assert set(proposal.intervals.quality) == {Quality.ESTIMATED}
    assert proposal.rows() == [
        [
            *("A", NOON, edt("2025-06-10T12:45"), "interpolation", "3", "48"),
            "readings of 2025-06-10 11:45 EDT and 2025-06-10 12:45 EDT",
        ]
    ]


def test_estimates_are_rounded_to_a_millionth():
    book = plant().readings_from("A", NOON, [0, 0, 11]).drop("A", NOON, 2)
    assert proposed(book).intervals.value.tolist() == [10_333_333, 10_666_667]


def test_a_change_of_interval_is_interpolated_by_demand():
    book = plant().readings_from("A", edt("2025-06-10T11:00"), [40], 60).drop("A", NOON, 2)
    assert kwh(proposed(book)) == [10, 10]


@pytest.mark.parametrize(("count", "method"), [(8, "interpolation"), (9, "like-days")])
def test_interpolation_reaches_two_hours(count, method):
    book = plant().drop("A", NOON, count)
    assert methods(proposed(book)) == [method]
    # The gap's own length decides, however little of it is asked for.
    part = proposed(book, f"{NOON}..{edt('2025-06-10T12:30')}")
    assert (methods(part), kwh(part)) == ([method], [10, 10])


def test_a_long_gap_takes_the_three_nearest_of_its_weekday():
    proposal = proposed(by_date().drop("A", NOON, 12))
    assert proposal.fills[0].basis == "mean of 2025-06-03, 2025-06-17, 2025-06-24"
    assert kwh(proposal) == [Fraction("14.666667")] * 12


def test_the_earlier_of_two_like_days_wins_a_tie():
    book = plant(when="2025-06..2025-07").drop("A", edt("2025-06-17T12:00"), 12)
    assert proposed(book).fills[0].basis == "mean of 2025-06-03, 2025-06-10, 2025-06-24"


def test_the_interval_of_a_move_is_no_basis():
    book = plant().meter("A", "B", first_day=edt("2025-06-10T12:20"))
    assert kwh(proposed(book.readings_from("A", NOON, [0, 25]).drop("A", NOON))) == [10]


def test_an_estimate_never_covers_shorter_readings_after_a_move():
    book = plant(40, minutes=60).meter("A", "B", first_day=edt("2025-06-10T12:20"))
    book.readings_from("A", edt("2025-06-10T12:30"), [10, 10])
    proposal = proposed(book)
    assert not proposal.intervals.overlapped_by(book.stored["readings", "A"]).any()
    assert proposal.unfilled[0].span.start == span(NOON).start


def test_a_holiday_is_no_guide_to_a_working_day():
    book = by_date().drop("A", NOON, 12).add("holidays", holiday="2025-06-17")
    assert kwh(proposed(book)) == [Fraction("13.5")] * 12


def test_a_holiday_goes_by_sundays_and_holidays():
    book = by_date().drop("A", NOON, 12).add("holidays", holiday="2025-06-10")
    book.add("holidays", holiday="2025-06-13")
    assert kwh(proposed(book)) == [12] * 12  # the 8th, 13th and 15th


def test_other_working_days_serve_where_no_such_weekday_does():
    book = plant(lambda at: at.day, "2025-06-06..2025-06-11").drop("A", NOON, 12)
    proposal = proposed(book, "2025-06-10")
    assert proposal.fills[0].basis == "mean of 2025-06-06, 2025-06-09, 2025-06-11"


@pytest.mark.parametrize(
    ("value", "quality"),
    [(17, Quality.ESTIMATED), (17, Quality.EDITED), (-1, Quality.ACTUAL), (999, Quality.ACTUAL)],
    ids=["estimate", "edit", "negative", "spike"],
)
def test_only_sound_actual_readings_are_a_basis(value, quality):
    book = by_date().drop("A", NOON, 2)
    for start in ("2025-06-10T11:45", "2025-06-17T12:15"):
        book.readings_from("A", edt(start), [value], quality=quality)
    proposal = proposed(book)
    assert (methods(proposal), kwh(proposal)) == (["like-days"], [Fraction("13.5")] * 2)


@pytest.mark.parametrize(
    ("month", "day", "hours"),
    [
        ("2025-03", "2025-03-09", [0, 1, *range(3, 24)]),
        ("2024-11", "2024-11-03", [0, 1, *range(1, 24)]),
    ],
)
def test_a_day_of_clock_change_is_filled_by_the_clock(month, day, hours):
    book = plant(lambda at: 100 + at.hour, month, 60).drop("A", day, len(hours))
    assert kwh(proposed(book, month)) == [100 + hour for hour in hours]


def test_like_days_go_by_the_clock_across_a_change():
    book = plant(lambda at: 100 + at.hour, "2025-03", 60).drop("A", edt("2025-03-16T06:00"), 3)
    proposal = proposed(book, "2025-03")
    assert proposal.fills[0].basis == "mean of 2025-03-02, 2025-03-23, 2025-03-30"
    assert kwh(proposal) == [106, 107, 108]


def test_finer_like_days_are_summed_and_coarser_ones_passed_over():
    book = plant().readings("A", "2025-06-03", 2, 5).readings("A", "2025-06-17", 400, 60)
    assert kwh(proposed(book.drop("A", NOON, 9))) == [8] * 9


def test_an_exchanged_meter_is_estimated_for_its_own_minutes():
    book = plant(12).meter("A", "A", last_day=edt("2025-06-30T23:40"))
    proposal = proposed(book.drop("A", edt("2025-06-30T23:15"), 3), "2025-06..2025-07")
    assert (kwh(proposal), proposal.unfilled) == ([12, 8], [])


def test_a_moved_meter_goes_by_each_accounts_own_days():
    book = plant(lambda at: 10 if at.day < 10 else 20).readings("A", "2025-06-10", 10)
    book.meter("A", "B", first_day=edt("2025-06-10T12:20")).drop("A", NOON, 4)
    assert kwh(proposed(book)) == [10, 10, 20, 20]


@pytest.mark.parametrize(
    ("book", "when", "why"),
    [
        (lambda: Book().account("A"), JUNE, "no readings here"),
        (lambda: plant(minutes=1440).drop("A", "2025-06-10"), "2025-06-10", "longer than an hour"),
        (lambda: plant(when="2025-06-06"), "2025-06-07..2025-06-08", "No like day"),
    ],
)
def test_what_cannot_be_estimated_is_named_with_the_cause(book, when, why):
    proposal = proposed(book(), when)
    [left] = proposal.unfilled
    assert (proposal.fills, left.span) == ([], span(when))
    assert why in left.why


def test_like_days_reach_35_days():
    proposal = proposed(plant(minutes=60), "2025-07..2025-08")
    # Monday 30 June is the last that serves, for Monday 4 August.
    assert proposal.fills[-1].span == span("2025-08-04")
    assert proposal.unfilled[-1].span == span("2025-08-05..2025-08-31")


@settings(max_examples=40)
@given(
    st.lists(st.integers(5, 12), min_size=1, max_size=9),
    st.lists(st.tuples(st.integers(0, 700), st.integers(1, 40)), min_size=1, max_size=4),
    st.sampled_from([5, 30, 60]),
)
def test_estimates_fill_gaps_exactly_and_stay_within_the_actual_range(shape, holes, minutes):
    month = "2024-11"
    book = plant(shape, "2024-10..2024-12", minutes)
    for hour, count in holes:
        book.drop("A", clock(span(month).start + hour * 3600).isoformat(), count)
    stored, proposal = book.stored["readings", "A"], proposed(book, month)
    assert not proposal.intervals.overlapped_by(stored).any()
    assert stored.updated(proposal.intervals).gaps(span(month)) == []
    assert min(shape) <= min(kwh(proposal)) <= max(kwh(proposal)) <= max(shape)
