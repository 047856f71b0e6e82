"""Knows a file of prices by its header, and knows the markets that are not day-ahead."""

import re

from imports.readers.cells.spellings import COLUMNS, squeezed
from imports.readers.cells.units import words_of

WANTED = "the day-ahead zonal file (damlbmp_zone) is needed"
_OTHER_MARKET = re.compile(
    r"real.?time|hour.?ahead|(rt[cdm]?|ham)_?lb?mp|(?<![a-z])(twi|rt[cdm]?|ham)(?![a-z])"
)
_DAY_AHEAD = re.compile(r"day.?ahead|damlb?mp|(?<![a-z])dam?(?![a-z])")
# Each meaning's headings, the surest first.
_HEADINGS = {
    "time_stamp": (
        "timestamp|easterndatehour",
        "(interval|hour)(start|beginning)(utc)?|start(time|datetime)?",
    ),
    "name": ("name|zone|" + "|".join(sorted(COLUMNS["zone"])), "location(name)?"),
    "lbmp": ("(dam?|dayahead)?(zonal)?lb?mp(mwhr?|usdmwh)?",),
    "time_zone": (".*timezone|tz",),
    "market": ("market(type|name|runid)?",),
    "version": (".*(version|revision)",),
}


def is_other_market(text: str) -> bool:
    return bool(_OTHER_MARKET.search(text.casefold()))


def is_day_ahead(text: str) -> bool:
    return bool(_DAY_AHEAD.search(text.casefold())) and not is_other_market(text)


def speaks_of_prices(header: list[str]) -> bool:
    return any(re.search("lb?mp", word) for cell in header for word in words_of(cell[:200]))


def price_places(header: list[str]) -> dict[str, list[int]]:
    spelt = [squeezed(cell) for cell in header]
    places = {}
    for name, patterns in _HEADINGS.items():
        found = (
            [at for at, text in enumerate(spelt) if re.fullmatch(each, text)] for each in patterns
        )
        if best := next(filter(None, found), None):
            places[name] = best
    return places
