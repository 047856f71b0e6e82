import pytest

from imports.quality.coverage import by_day
from leafkit.intervals import Quality
from tests.tariffs.rules.kit import Book, edt, span


@pytest.mark.parametrize(
    ("day", "hours"), [("2025-03-09", 23), ("2025-11-02", 25), ("2024-02-29", 24)]
)
def test_a_day_is_complete_with_its_own_hours(day, hours):
    book = Book().account("A").readings("A", day, "0.25")
    [found] = by_day(book.source, "A", span(day))
    counts = [hours, hours * 4, hours, hours * 60, 0, 0, 0]
    assert found.row() == ["A", day, "complete", *map(str, counts)]


def test_96_readings_leave_the_long_day_an_hour_short():
    book = Book().account("A").readings_from("A", "2025-11-02", [1] * 96)
    [found] = by_day(book.source, "A", span("2025-11-02"))
    assert (found.state, found.missing_minutes) == ("partial", 60)


def test_each_state():
    book = Book().meter("A", "A", first_day=edt("2025-06-02T10:40"))
    book.readings("A", "2025-06-01..2025-06-04", 1).drop("A", "2025-06-04", 3)
    book.readings_from("A", "2025-06-03", [1, 1], quality=Quality.ESTIMATED)
    book.readings_from("A", edt("2025-06-03T09:00"), [4], 60, Quality.EDITED)
    days = by_day(book.source, "A", span("2025-06-01..2025-06-05"))
    assert [day.row()[2:] for day in days] == [
        ["not-due", "24", "0", "", "0", "0", "0", "0"],
        ["complete", "24", "54", "54", "800", "0", "0", "0"],
        ["estimated", "24", "93", "96", "1350", "30", "60", "0"],
        ["partial", "24", "93", "93", "1395", "0", "0", "45"],
        ["missing", "24", "0", "", "0", "0", "0", "1440"],
    ]
