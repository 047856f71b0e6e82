from typing import Any

from rest_framework.serializers import Serializer

from audit.actors import Permission
from imports.nyiso.fetching import fetch_prices
from leafledger.api import fields
from leafledger.api.endpoints import Call, Endpoint, operation
from leafledger.api.forms import serializer_for
from leafledger.forms.readings import FetchForm

FetchRequest = serializer_for(FetchForm, "FetchRequest")


class FetchedPrices(Serializer):
    ok = fields.flag("Whether every one of the days now has its prices.")
    files = fields.texts("Those that added prices.", "20250301damlbmp_zone_csv.zip")
    missing = fields.listing(fields.day("A day."), "The days that still lack prices.")
    problems = fields.texts("Why they do.", "20250331damlbmp_zone.csv: it was cut off")
    notices = fields.texts("What else is worth knowing.", "zone WEST: stored prices are kept")


class PriceFetching(Endpoint):
    tag = "Readings and prices"

    @operation(
        "fetch_prices", FetchedPrices, body=FetchRequest, needs=Permission.EDIT, lengthy=True
    )
    def post(self, call: Call) -> Any:
        """Fetch missing day-ahead prices from NYISO.

        The site asks LEAFLEDGER_NYISO_URL, or else NYISO's own server. It replaces no stored price.
        """
        return fetch_prices(call.actor, **call.body)
