from datetime import date

from accounts.customers import accounts_of
from accounts.details import CustomerNames

SOLD_AND_BOUGHT_BACK = """account,customer,utility,service_class,first_day
007,Mill,chge,SC 3,2025-01-01
007,MILL,chge,SC 13,2025-02-01
007,Dairy,chge,SC 13,2025-03-01
007,Mill,chge,SC 13,2025-05-01"""


def test_an_account_is_a_customers_until_it_is_sold_and_again_once_it_is_bought_back(site):
    site.load(accounts=SOLD_AND_BOUGHT_BACK)
    assert list(accounts_of("mill")) == [
        ("007", date.min, date(2025, 2, 28)),
        ("007", date(2025, 5, 1), date.max),
    ]
    assert list(accounts_of("Dairy")) == [("007", date(2025, 3, 1), date(2025, 4, 30))]
    names = CustomerNames(["007", "008"])
    days = [date(2024, 1, 1), date(2025, 2, 28), date(2025, 3, 1), date(2025, 5, 1)]
    assert [names.on("007", day) for day in days] == ["Mill", "MILL", "Dairy", "Mill"]
    assert names.on("008", days[0]) == ""
