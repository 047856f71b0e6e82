"""The meanings that a layout may give to the columns of each table."""

from imports.readers.layouts.description import IGNORE
from imports.readers.layouts.table_headers import SHAPES, WITHDRAWN, Shape
from leafkit.book import PRICES, READINGS

_OF_READINGS = {
    "meter": "Meter",
    "start": "Start of the interval",
    "end": "End of the interval",
    "stamp": "Date and time, start or end",
    "date": "Date alone",
    "end_date": "Date of the end",
    "start_time": "Time of day at the start",
    "end_time": "Time of day at the end",
    "time": "Time of day, start or end",
    "minutes": "Length of the interval",
    "timezone": "Time zone",
    "kwh": "Energy delivered (kWh)",
    "kw": "Average power (kW)",
    "value": "Reading, in the stated unit",
    "received": "Energy exported",
    "net": "Net energy",
    "slot": "One interval of the row's day",
    "unit": "Unit",
    "direction": "Direction",
    "kind": "Kind of reading or channel",
    "quality": "Quality",
    "estimated": "Estimated, yes or no",
    "remark": "Remark",
    "version": "Version, of which the highest stands",
    "multiplier": "Multiplier to apply",
}
_OF_PRICES = {
    "time_stamp": "Start of the hour",
    "name": "Zone",
    "lbmp": "Day-ahead LBMP ($/MWh)",
    "ptid": "PTID",
    "time_zone": "Time zone",
    "market": "Market",
    "version": "Version, of which the highest stands",
}
_OF_ALL = {WITHDRAWN: "Withdrawn, yes or no", IGNORE: "Not used"}


def shapes() -> dict[str, Shape]:
    return {shape.table.name: shape for shape in SHAPES}


def table_names() -> list[str]:
    """The tables that a file can hold."""
    return list(shapes())


def meanings(table: str) -> dict[str, str]:
    """Each name that a layout may give to a column of this table, with its label."""
    if table == READINGS.name:
        return _OF_READINGS | _OF_ALL
    if table == PRICES.name:
        return _OF_PRICES | _OF_ALL
    names = shapes()[table].table.column
    return {name: name.replace("_", " ").capitalize() for name in names} | _OF_ALL
