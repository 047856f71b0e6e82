"""Integer arrays against plain fractions, at sizes on both sides of int64."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from leafkit import exact, sheets
from leafkit.intervals import LARGEST_VALUE, Intervals
from leafkit.spans import parse_moment
from leafkit.stored import blocks
from leafkit.working import figures
from leafkit.working.series import QUOTIENT_RESOLUTION, Series

values = st.lists(st.integers(-LARGEST_VALUE, LARGEST_VALUE), min_size=4, max_size=4)
factors = st.fractions(-(10**6), 10**6, max_denominator=10**9)


def series_of(numbers, factor):
    plain = Series(
        0, 900, np.array(numbers), Fraction(1, 10**6), max(map(abs, numbers)), "readings"
    )
    return plain * figures.given("factor", factor, exact.RATIO), [
        Fraction(number, 10**6) * factor for number in numbers
    ]


@given(values, factors, values, factors)
def test_series_arithmetic_is_exact(left_values, left_factor, right_values, right_factor):
    (left, a), (right, b) = (
        series_of(left_values, left_factor),
        series_of(right_values, right_factor),
    )
    pairs = list(zip(a, b, strict=True))
    assert (left + right).fractions() == [x + y for x, y in pairs]
    assert (left - right).fractions() == [x - y for x, y in pairs]
    assert left.lesser(right).fractions() == [min(pair) for pair in pairs]
    assert (left * right).total().value == sum(x * y for x, y in pairs)
    assert left.peak().value == max(a)
    for quotient, (x, y) in zip(left.ratio(right).fractions(), pairs, strict=True):
        assert 0 <= (x / y if y else 0) - quotient < QUOTIENT_RESOLUTION


def test_a_total_past_int64_is_exact():
    large = 2**62 - 1
    assert exact.total(np.array([large] * 5 + [-3]), large) == 5 * large - 3


@pytest.mark.parametrize(
    ("value", "text"),
    [("0.005", "0.01"), ("-0.005", "-0.01"), ("-0.004", "0.00"), ("2.675", "2.68"), ("7", "7.00")],
)
def test_rounding_is_half_away_from_zero_and_zero_has_no_sign(value, text):
    assert exact.fixed(Fraction(value), 2) == text


@given(
    st.lists(
        st.tuples(
            st.sampled_from([0, 0, 0, 900]),
            st.sampled_from([900, 900, 3600]),
            st.integers(-LARGEST_VALUE, LARGEST_VALUE),
            st.sampled_from([0, 0, 1, 2]),
            st.integers(0, 1),
            st.integers(0, 5),
        ),
        min_size=1,
    )
)
def test_a_block_gives_back_all_that_it_was_given(rows):
    gap, seconds, value, quality, origin, line = np.array(rows).T
    start = (gap + seconds).cumsum() - seconds
    names = ("a:one.csv", "b:twö.csv")
    back = blocks.decode(
        blocks.encode(Intervals(start, seconds, value, quality, origin, line, names))
    )
    assert np.array_equal(
        [back.start, back.seconds, back.value, back.quality, back.line],
        [start, seconds, value, quality, line],
    )
    assert [back.origins[index] for index in back.origin] == [names[index] for index in origin]


@pytest.mark.parametrize("bits", range(1, 50))
def test_a_block_of_one_run_keeps_steps_of_every_width(bits):
    value = np.array([1, 2**bits, 1, 1 - 2**bits, 0, 2**bits - 1])
    even = Intervals.of(np.arange(6) * 900 + 3600, 900, value, quality=1)
    even.line = np.arange(20, 2, -3)
    back = blocks.decode(blocks.encode(even))
    assert (back.known_step, back.content()) == (900, even.content())
    assert back.line.tolist() == [20, 17, 14, 11, 8, 5]


@pytest.mark.parametrize(
    ("cell", "written"),
    [("=1+1", "'=1+1"), (" @x", "' @x"), ("-1+A1", "'-1+A1"), ("-3.00", "-3.00"), ("007", "007")],
)
def test_text_that_looks_like_a_formula_stays_text(cell, written):
    assert "".join(sheets.csv_text(["a"], [[cell]])) == f"a\n{written}\n"
    assert sheets.unguarded(written) == cell


@pytest.mark.parametrize("cell", ["'@x", "''=1", "'Tis", "'-3", "'"])
def test_an_apostrophe_of_the_texts_own_survives_the_guard(cell):
    assert sheets.unguarded(sheets.inert(cell)) == cell


def test_a_moment_is_new_york_time_unless_that_is_ambiguous():
    assert parse_moment("2025-07-01T12:00") == parse_moment("2025-07-01T16:00Z")
    assert parse_moment("2025-07-01") > parse_moment("2025-07-01T23:59:59")
    with pytest.raises(ValueError, match="offset"):
        parse_moment("2025-11-02T01:30")
