import pytest

from leafkit import Blocked, Reader, metering
from tests.tariffs.rules.kit import JUNE, Book, span


@pytest.fixture
def book():
    return (
        Book().account("A").period("A", "2025-05", kwh=5000).period("A", JUNE, kwh=2900, max_kw=9)
    )


@pytest.mark.parametrize(
    ("when", "kwh", "kw"),
    [(JUNE, 2900, 9), ("2025-06-01..2025-06-10", 960, 4), ("2025-05..2025-06", 5856, 4)],
)
def test_a_billing_figure_stands_only_for_the_days_of_its_period(book, when, kwh, kw):
    """At 1 kWh in each 15 minutes, a day has 96 kWh and a demand of 4 kW."""
    read = Reader(book.readings("A", "2025-05..2025-06", 1).source)
    assert metering.energy(read, "A", span(when)).value == kwh
    assert metering.max_demand(read, "A", span(when), 15).value == kw


def test_part_of_a_period_that_has_only_a_billing_figure_is_blocked(book):
    with pytest.raises(Blocked, match="no reading for 2025-06-01 to 2025-06-10"):
        metering.energy(Reader(book.source), "A", span("2025-06-01..2025-06-10"))
