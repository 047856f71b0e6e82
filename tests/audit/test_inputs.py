from datetime import date

from accounts.models import AccountDetail
from billing.evidence.verification import verify

HEADER = "account,customer,utility,service_class,first_day,demand_minutes\n"


def test_a_changed_row_keeps_its_id_and_loses_the_cells_that_were_blanked(site):
    site.load(accounts=f"{HEADER}007,Mill,chge,SC 3,2025-01-01,30")
    before = AccountDetail.objects.get()
    site.load(accounts=f"{HEADER}007,Mill,chge,SC 13,2025-01-01,")
    after = AccountDetail.objects.get()
    assert (after.pk, after.first_day) == (before.pk, date(2025, 1, 1))
    assert (before.demand_minutes, after.demand_minutes, after.service_class) == (30, None, "SC 13")
    assert verify().faults == []
