"""The book is made up, and its figures are worked out from the leaf.

L-1, March, revision 0: 100 of 400 kW is a quarter, and 18,000 kWh at $0.01 is $180.
L-1, April, revision 1: 100 of 100 kW is held to 0.8. 40,000 kWh at $0.012 is $480, and 80 kW at
$1.50 is $120.
Later, March's discount is corrected to $0.011, which gives $198. L-2's class gains one of $0.02,
and a quarter of its 10,000 kWh gives $50.
"""

from pathlib import Path

from leafledger.testing import check_book, temporary_site

BOOK = Path(__file__).parent / "book"


def test_the_book_gives_its_figures():
    check_book(BOOK)


def test_each_period_is_explained_by_its_own_formula():
    with temporary_site() as site:
        site.compute(BOOK / "in")
        asked = ("explain", "--account", "L-1", "--rule", "lakeside-jobs-credit", "--day")
        assert "demand_credit" not in site.command(*asked, "2025-03-31")
        assert "credit = energy_credit + demand_credit" in site.command(*asked, "2025-04-30")
