"""An empty file for each table, to download and fill in."""

from imports.readers.layouts.table_headers import SHAPES
from leafkit.book import PRICES, READINGS

TEMPLATE_NAMES = tuple(shape.table.name for shape in SHAPES)
_HEADERS = {
    **{shape.table.name: [column.name for column in shape.table.columns] for shape in SHAPES},
    READINGS.name: ["meter", "start", "minutes", "kwh", "quality"],
    PRICES.name: ["Time Stamp", "Name", "PTID", "LBMP ($/MWHr)"],
}


def template(table_name: str) -> str:
    """CSV text: the header alone, so that no sample row can be imported by mistake.

    Raises KeyError for a name that is not in TEMPLATE_NAMES.
    """
    return ",".join(_HEADERS[table_name]) + "\r\n"
