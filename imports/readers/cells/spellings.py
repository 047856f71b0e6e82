"""Other names that people give to columns and values. All are written as `squeezed` leaves them."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from leafkit.book import FIRST_TABLES, ZONES
from leafkit.intervals import Quality

T = TypeVar("T")
_PUNCTUATION = re.compile(r"[\W_]+")
_LIKE_A_HEADING = re.compile(r"\D{0,60}")


def squeezed(text: str) -> str:
    """Only the letters and digits, in lower case."""
    text = text.casefold()
    return text if text.isalnum() else _PUNCTUATION.sub("", text)


def cached_for_headings(read: Callable[[str], T]) -> Callable[[str], T]:
    """Each guess asks about the same headings. Long texts and those with digits are not kept."""
    cached = lru_cache(maxsize=2000)(read)
    return lambda text: cached(text) if _LIKE_A_HEADING.fullmatch(text) else read(text)


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# By column: the headings that the book's tables declare, and those of readings and prices.
COLUMNS = {
    **{
        column.name: word_set(column.spellings)
        for table in FIRST_TABLES
        for column in table.columns
        if column.spellings
    },
    "start": word_set("starttime intervalstart startdatetime intervalstarttime"),
    "minutes": word_set("intervalminutes durationminutes mins durationmin intervalmin"),
    "quality": word_set("readingquality qualityflag qualitycode"),
    "lbmp": word_set("lbmpmwhr lbmpmwh damzonallbmp"),
    "time_stamp": word_set("easterndatehour"),
}
ZONE_NAMES = {squeezed(text): name for pair in ZONES.items() for name in pair[1:] for text in pair}
ZONE_NAMES |= {squeezed(letter + name): name for letter, name in ZONES.items()}
ZONE_NAMES |= {"genesee": "GENESE", "central": "CENTRL", "mohawkvalley": "MHK VL"}
ZONE_NAMES |= {"capital": "CAPITL", "hudsonvalley": "HUD VL", "millwood": "MILLWD"}
ZONE_NAMES |= {"dunwoodie": "DUNWOD", "newyorkcity": "N.Y.C.", "longisland": "LONGIL"}

NEW_YORK_CLOCK = word_set("americanewyork useastern eastern et")
QUALITIES = {
    **dict.fromkeys(word_set("actual a act valid validated good ok measured raw"), Quality.ACTUAL),
    **dict.fromkeys(word_set("estimated estimate e est interpolated"), Quality.ESTIMATED),
    **dict.fromkeys(word_set("edited edit manual"), Quality.EDITED),
}
