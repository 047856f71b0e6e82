"""A blocked result leads to the record that it lacks, whatever its message says."""

from datetime import date

import pytest

from billing.computing import storing
from billing.computing.provenance import missing_input_of
from leafkit.errors import InputRef, Reason
from leafledger.common.remedies import fix_for
from tests.support import RECHARGE, readings_csv

# The meter's name holds words that other messages use.
METER = "no group 2024-01-01"


@pytest.mark.parametrize("stored", [True, False], ids=["stored", "from an earlier release"])
def test_the_link_goes_to_the_meter_and_month_of_the_gap(site, client_as, monkeypatch, stored):
    if not stored:
        monkeypatch.setattr(storing, "remarks_of", lambda outcome: "")
    site.load(
        **RECHARGE | {"periods": "account,first_day,last_day\n007,2025-02-15,2025-03-14"},
        meters=f"meter,account,role\n{METER},007,load",
        readings=readings_csv(METER, "2025-02-15", "2025-03-09"),
    )
    assert site.run() == {"blocked": 1}
    result = site.result()
    assert ("lack" in result.remarks) == stored
    assert missing_input_of(result) == InputRef("readings", METER, "2025-03-10")
    page = client_as("analyst").get(f"/results/{result.id}/").content.decode()
    assert "meter=no+group+2024-01-01&amp;month=2025-03" in page


def test_the_link_to_an_accounts_details_opens(site, client_as):
    site.load(**RECHARGE)
    fix = fix_for(Reason.MISSING_PRICES, InputRef("accounts", "007"), "007", "", date(2025, 3, 1))
    assert fix.label == "Open the account"
    assert client_as("analyst").get(fix.url).status_code == 200
