"""An empty file for each table, to download and fill in."""

from imports.readers.layouts.table_headers import shapes
from leafkit.book import PRICES, READINGS

TEMPLATE_NAMES = tuple(shapes())
_HEADERS = {
    READINGS.name: ["meter", "start", "minutes", "kwh", "quality"],
    PRICES.name: ["Time Stamp", "Name", "PTID", "LBMP ($/MWHr)"],
}


def template(table_name: str) -> str:
    """CSV text: the header alone, so that no sample row can be imported by mistake.

    Raises KeyError for a name that is no table's.
    """
    return ",".join(_HEADERS.get(table_name) or shapes()[table_name].table.column) + "\r\n"
