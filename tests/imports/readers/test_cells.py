import pytest

from imports.readers.cells.column_cells import parse_cell
from imports.readers.cells.spellings import cached_for_headings
from leafkit.book import ACCOUNTS, Column, Kind


@pytest.mark.parametrize(
    ("kind", "text", "canonical"),
    [
        (Kind.NUMBER, " $1,234.50 ", "1234.5"),
        (Kind.NUMBER, "($38,736.93)", "-38736.93"),
        (Kind.NUMBER, "12.5-", "-12.5"),
        (Kind.NUMBER, "\u22125", "-5"),
        (Kind.NUMBER, "1 234 567", "1234567"),
        (Kind.NUMBER, "1.5E+3", "1500"),
        (Kind.NUMBER, "-0.00", "0"),
        (Kind.NUMBER, "1." + "1" * 35, "1." + "1" * 35),
        (Kind.FRACTION, "2.1 %", "0.021"),
        (Kind.FRACTION, ".5", "0.5"),
        (Kind.PERCENT, "22.5%", "22.5"),
        (Kind.INTEGER, "2,024.0", "2024"),
        (Kind.VALUE, "7.28%", "0.0728"),
        (Kind.VALUE, "loss-adjusted", "loss-adjusted"),
        (Kind.ACCOUNT, '="000417"', "000417"),
        (Kind.ACCOUNT, "'000417", "000417"),
        (Kind.DAY, "1/2/24", "2024-01-02"),
        (Kind.DAY, "Tuesday, October 14th, 2025", "2025-10-14"),
        (Kind.DAY, "14-Oct-25", "2025-10-14"),
        (Kind.DAY, "20251014", "2025-10-14"),
        (Kind.DAY, "10/14/2025 12:00:00 AM", "2025-10-14"),
        (Kind.DAY, "45292", "2024-01-01"),
        (Kind.MONTH, "Oct-25", "2025-10"),
        (Kind.MONTH, "10/2025", "2025-10"),
        (Kind.MONTH, "202510", "2025-10"),
        (Kind.MONTH, "10/1/2025", "2025-10"),
        (Kind.INSTANT, "2024-07-18T21:00Z", "2024-07-18T17:00:00-04:00"),
        (Kind.INSTANT, "7/18/2024 5 PM", "2024-07-18T17:00:00-04:00"),
        (Kind.INSTANT, "2024-11-03 01:00 EST", "2024-11-03T01:00:00-05:00"),
        (Kind.MOMENT, "2025-10-14", "2025-10-14"),
        (Kind.MOMENT, "2025-10-14 10:40", "2025-10-14T10:40:00-04:00"),
        (Kind.HOURS, "14:00 to 19:00", "14-19"),
        (Kind.ZONE, "b", "GENESE"),
        (Kind.ZONE, "Zone J", "N.Y.C."),
        (Kind.NUMBER, " ", ""),
    ],
)
def test_forms_of_a_cell(kind, text, canonical):
    assert parse_cell(Column("x", kind), text) == canonical


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        (Kind.NUMBER, "12,34", "decimal point"),
        (Kind.NUMBER, "1,23,456", "not a number"),
        (Kind.NUMBER, "(-5)", "not a number"),
        (Kind.NUMBER, "NaN", "not a number"),
        (Kind.NUMBER, "1e999", "not a number"),
        (Kind.NUMBER, "5%", "takes no %"),
        (Kind.INTEGER, "1.5", "whole number"),
        (Kind.ACCOUNT, "1.23457E+11", "cut its digits"),
        (Kind.TEXT, "#REF!", "spreadsheet error"),
        (Kind.DAY, "2025-02-29", "not a date"),
        (Kind.DAY, "2025-10-14 10:40", "no time"),
        (Kind.DAY, "0025-10-14", "outside the years"),
        (Kind.MONTH, "25-Oct", "not a month"),
        (Kind.MONTH, "2025-10-14", "not a month"),
        (Kind.INSTANT, "2024-07-18", "no time of day"),
        (Kind.INSTANT, "2024-11-03 01:30", "came twice"),
        (Kind.INSTANT, "2024-03-10 02:30", "does not exist"),
        (Kind.HOURS, "19-14", "span of hours"),
    ],
)
def test_cells_that_are_refused(kind, text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_cell(Column("x", kind), text)


@pytest.mark.parametrize(("text", "choice"), [("RG&E", "rge"), ("Con Edison", "coned")])
def test_a_choice_in_other_words(text, choice):
    assert parse_cell(ACCOUNTS.column["utility"], text) == choice


@pytest.mark.parametrize("text", ["1970-01-02T00:00:00Z", "1970-01-01 19:00", "1/1/1970 7:00 pm"])
def test_an_instant_is_kept_in_one_form(text):
    assert parse_cell(Column("x", Kind.INSTANT), text) == "1970-01-01T19:00:00-05:00"


@pytest.mark.parametrize(("text", "times"), [("Usage (kWh)", 1), ("M-17", 2), ("x" * 61, 2)])
def test_only_what_is_like_a_heading_is_cached(text, times):
    asked = []
    read = cached_for_headings(asked.append)
    read(text), read(text)
    assert len(asked) == times
