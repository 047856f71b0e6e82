"""Other names that people give to columns and values. All are written as `squeezed` leaves them."""

import re

from leafkit.book import FIRST_TABLES, ZONES
from leafkit.intervals import Quality


def squeezed(text: str) -> str:
    """Only the letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", text.casefold())


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# By column: the headings that the book's tables declare, and those of readings and prices.
COLUMNS = {
    **{
        column.name: _words(column.spellings)
        for table in FIRST_TABLES
        for column in table.columns
        if column.spellings
    },
    "start": _words("starttime intervalstart startdatetime intervalstarttime"),
    "minutes": _words("intervalminutes durationminutes mins durationmin intervalmin"),
    "quality": _words("readingquality qualityflag qualitycode"),
    "lbmp": _words("lbmpmwhr lbmpmwh damzonallbmp"),
    "time_stamp": _words("easterndatehour"),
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
