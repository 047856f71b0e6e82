"""Made-up sites that the tests of pages share."""

from tests.support import RECHARGE, readings_csv

MARCH = "account,first_day,last_day,kwh,max_kw\n007,2025-03-01,2025-03-31,{kwh},{kw}"
# 4 kW all through March, of which the allocation of 1 kW takes a quarter.
METERED = RECHARGE | {
    "meters": "meter,account,role\nM/1,007,load",
    "enrollments": "account,rule,first_day,basis\n007,recharge-ny,2025-03-01,hourly",
    "allocations": "allocation,first_day,account,program,kw\nR1,2025-03-01,007,recharge-ny,1",
    "periods": "account,first_day,last_day\n007,2025-03-01,2025-03-31",
}
WHOLE_MONTH = readings_csv("M/1", "2025-03")
WITHOUT_THE_LAST_DAY = readings_csv("M/1", "2025-03-01", "2025-03-30")


def computed(site, **tables):
    site.load(**RECHARGE | tables)
    site.run()
    return site.results()[0]


def rebilled(site, reason="Meter test"):
    """NYPA's 18,000 kWh was approved. A demand of 500 kW makes it 14,400, which waits."""
    first = computed(site)
    site.review(first)
    site.load(periods=MARCH.format(kwh=72000, kw=500), reason=reason)
    site.run()
    return first, site.result()


def accounts(numbers, periods="2025-03-01,2025-03-31,72000,400"):
    """RECHARGE for each of these accounts."""

    def table(name, row):
        return "\n".join([RECHARGE[name].partition("\n")[0], *(row.format(n) for n in numbers)])

    return {
        "accounts": table("accounts", "{0},Made-up Mill {0},chge,SC 3"),
        "enrollments": table("enrollments", "{},recharge-ny,2025-01-01"),
        "allocations": table("allocations", "R{0},2025-01-01,{0},recharge-ny,100"),
        "periods": table("periods", "{}," + periods),
    }
