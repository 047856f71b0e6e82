"""Results that one redrawing ties together are decided together."""

import pytest

from billing.models import Standing, State
from tests.promises.kit import PERIODS, approved, move_the_read_date, periods, refusal, waive
from tests.web.reading import words


@pytest.fixture
def redrawn(site):
    approved(site, "03-01,03-15,1500", "03-16,03-31,1600")
    return move_the_read_date(site)


def billed_days(site):
    return [day.day for result in site.results(of_record=True) for day in result.period.span.days()]


def test_half_of_a_moved_read_date_is_neither_waived_nor_approved(site, redrawn):
    shortened, new, void = redrawn
    for result in redrawn:
        assert "together" in refusal(waive(site, result))
    assert f"result {new.id} " in refusal(site.review(shortened, void))
    assert billed_days(site) == list(range(1, 32))


def test_they_are_waived_together_and_then_approved_together(site, redrawn):
    assert len(waive(site, *redrawn).done) == 3
    assert [result.last_day.day for result in site.results(of_record=True)] == [15, 31]
    assert "together" in refusal(site.review(redrawn[0]))
    assert len(site.review(*redrawn).done) == 3
    assert [result.last_day.day for result in site.results(of_record=True)] == [13, 31]
    assert billed_days(site) == list(range(1, 32))


def test_a_blocked_half_holds_up_the_other(site):
    approved(site, "03-01,03-31,3100")
    site.load(
        periods=f"{PERIODS}\n007,2025-03-01,2025-03-15,1500,400,\n007,2025-03-16,2025-03-31,,,"
    )
    site.run()
    assert "blocked" in refusal(site.approve_all())


def test_days_that_were_never_billed_cannot_be_waived_away(site):
    approved(site, "03-01,03-15,1500")
    periods(site, "03-01,03-17,1700", "03-18,03-31,1400")
    assert "2025-03-16 to 2025-03-17 in no bill" in refusal(waive(site, site.results()[0]))


def test_a_results_page_decides_those_tied_to_it(site, redrawn, client_as):
    client, (shortened, *others) = client_as("reviewer"), redrawn
    page = client.get(f"/results/{shortened.id}/")
    assert "links it to Mar 14, 2025 to Mar 31, 2025" in words(page)
    assert all(f'name="tied" value="{other.id}"' in page.text for other in others)
    sent = {"decision": "approved", "tied": [other.id for other in others]}
    client.post(f"/results/{shortened.id}/review/", sent)
    assert {site.state(result) for result in redrawn} == {State.APPROVED}


def test_a_month_with_days_that_an_earlier_release_lost_is_not_closed(site, client_as):
    approved(site, "03-01,03-15,1500")
    periods(site, "03-01,03-31,3100")
    Standing.objects.update(state=State.WAIVED)
    page = words(client_as("viewer").get("/?month=2025-03"))
    assert "Closed" not in page
    gap = "007 Mar 16, 2025 Mar 31, 2025 A waived rebill left these days in no approved result"
    assert gap in page
