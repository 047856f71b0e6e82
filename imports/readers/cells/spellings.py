"""Other names that people give to columns and values. All are written as `squeezed` leaves them."""

import re

from leafkit.book import ZONES
from leafkit.intervals import Quality


def squeezed(text: str) -> str:
    """Only the letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", text.casefold())


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_FIRST = "firstdate startdate startday start begindate begin from fromdate datefrom validfrom"
_LAST = "lastdate enddate endday end to todate dateto through thru validto"
COLUMNS = {
    "account": _words("accountnumber accountno accountnum accountid acct acctno acctnum acctid"),
    "meter": _words("meternumber meterno meternum meterid meterserial meterserialnumber"),
    "customer": _words("customername name accountname"),
    "utility": _words("utilityname company"),
    "service_class": _words("serviceclassification sc class rateclass"),
    "zone": _words("loadzone nyisozone zonename"),
    "volts": _words("voltage servicevoltage"),
    "first_day": _words(f"{_FIRST} periodstart effectivefrom effectivedate"),
    "last_day": _words(f"{_LAST} periodend effectiveto expirydate expirationdate"),
    "kwh": _words("usagekwh kwhusage energykwh consumptionkwh totalkwh billedkwh"),
    "max_kw": _words("maxdemand maxdemandkw maximumkw demandkw peakkw demand kw"),
    "on_peak_kwh": _words("peakkwh onpeak"),
    "kw": _words("allocationkw contractkw demandkw tagkw loadkw"),
    "allocation": _words("allocationid allocationnumber allocationno"),
    "loss": _words("losses lossrate"),
    "adjustment": _words("adjustmentfactor"),
    "percent": _words("percentage pct share"),
    "hour": _words("hourending he"),
    "holiday": _words("holidaydate"),
    "name": _words("holidayname description"),
    "start": _words("starttime intervalstart startdatetime intervalstarttime"),
    "minutes": _words("intervalminutes durationminutes mins durationmin intervalmin"),
    "quality": _words("readingquality qualityflag qualitycode"),
    "lbmp": _words("lbmpmwhr lbmpmwh damzonallbmp"),
    "time_stamp": _words("easterndatehour"),
}
CHOICES = {
    "chge": _words("centralhudson centralhudsongaselectric"),
    "coned": _words("conedison consolidatededison"),
    "nimo": _words("niagaramohawk"),
    "rge": _words("rochestergaselectric rochestergasandelectric"),
    "recharge-ny": _words("rechargenewyork rny"),
    "expansion": _words("expansionpower"),
    "replacement": _words("replacementpower"),
    "hlf": _words("highloadfactor"),
    "WKDAY": _words("weekday"),
    "WKEND": _words("weekend"),
    "cancelled": _words("canceled"),
}
ZONE_NAMES = {squeezed(text): name for pair in ZONES.items() for name in pair[1:] for text in pair}
ZONE_NAMES |= {squeezed(letter + name): name for letter, name in ZONES.items()}
ZONE_NAMES |= {"genesee": "GENESE", "central": "CENTRL", "mohawkvalley": "MHK VL"}
ZONE_NAMES |= {"capital": "CAPITL", "hudsonvalley": "HUD VL", "millwood": "MILLWD"}
ZONE_NAMES |= {"dunwoodie": "DUNWOD", "newyorkcity": "N.Y.C.", "longisland": "LONGIL"}

QUALITIES = {
    **dict.fromkeys(_words("actual a act valid validated good ok measured raw"), Quality.ACTUAL),
    **dict.fromkeys(_words("estimated estimate e est interpolated"), Quality.ESTIMATED),
    **dict.fromkeys(_words("edited edit manual"), Quality.EDITED),
}
