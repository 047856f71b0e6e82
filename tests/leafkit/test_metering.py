from dataclasses import replace

import pytest

from leafkit import KWH, Blocked, Period, Reader, metering
from leafkit.outcome import compute
from tariffs.rules import recharge_ny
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


def energy_of_may(read, period, trace):
    trace.line("metered_kwh", metering.energy(read, "A", span("2025-05")), KWH)


def shared_energy_of_may(read, period, trace):
    kwh = read.shared("May", lambda: metering.energy(read, "A", span("2025-05")))
    trace.line("metered_kwh", kwh, KWH)


@pytest.mark.parametrize("calculate", [energy_of_may, shared_energy_of_may])
def test_a_result_is_out_of_date_once_a_figure_that_it_took_is_for_other_days(book, calculate):
    rule, read = replace(recharge_ny.RULE, calculate=calculate), Reader(book.source)
    _, june = (compute(rule, read, Period("A", span(when))) for when in ("2025-05", JUNE))
    assert june.lines[0].value == "5000.000"
    digests = {query: answer.digest for query, answer in june.reads.items()}
    later = Reader(book.period("A", "2025-05-01..2025-05-20", kwh=5000).source)
    assert any(later.has_changed(*stored) for stored in digests.items())


def test_a_periods_days_are_not_read_where_the_result_depends_on_them_already(book):
    book.period("A", "2025-05", kwh=5000, max_kw=8).enroll("A", "niagara-power", "2025-05-01")
    reads = book.allocate("E", 5, "expansion", loss=0).compute("niagara-power").outcome.reads
    last = [query.columns for query in reads if (query.kind, query.table) == ("last", "periods")]
    assert sorted(last) == [("kwh",), ("max_kw",), ("max_kw",)]
