"""The meanings that a layout may give to the columns of each table."""

from imports.readers.layouts.description import IGNORE, TITLES, Layout
from imports.readers.layouts.table_headers import WITHDRAWN, shapes
from imports.readers.report import Report
from leafkit.book import PRICES, READINGS

_OF_READINGS = {
    "meter": "Meter",
    "meter_label": "Meter, with a rate period or direction",
    "start": "Start of the interval",
    "end": "End of the interval",
    "stamp": "Date and time, start or end",
    "date": "Date alone",
    "start_date": "Date of the start",
    "end_date": "Date of the end",
    "start_time": "Time of day at the start",
    "end_time": "Time of day at the end",
    "time": "Time of day, start or end",
    "hour": "Hour of the day, by number",
    "minutes": "Length of the interval",
    "timezone": "Time zone",
    "kwh": "Energy delivered (kWh)",
    "kw": "Average power (kW)",
    "value": "Reading, in the stated unit",
    "received": "Energy exported",
    "net": "Net energy",
    "meter_values": "Readings of the meter in the heading",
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


def table_names() -> list[str]:
    """The tables that a file can hold."""
    return list(shapes())


def meanings(table: str) -> dict[str, str]:
    """Each name that a layout may give to a column of this table, with its label."""
    if table == READINGS.name:
        return _OF_READINGS | _OF_ALL
    if table == PRICES.name:
        return _OF_PRICES | _OF_ALL
    return {column.name: column.title for column in shapes()[table].table.columns} | _OF_ALL


def _columns_given(layout: Layout) -> set[str]:
    return {*layout.columns, *layout.constants, layout.sections} - {"", IGNORE, TITLES}


def tables_for(layout: Layout) -> list[str]:
    """The tables that have every column which the layout gives."""
    if layout.table or not (given := _columns_given(layout)):
        return [layout.table] if layout.table else table_names()
    return [table for table in table_names() if given <= meanings(table).keys()]


def unknown_meanings(layout: Layout) -> str:
    """What is wrong with the names that the layout uses, if anything."""
    if layout.table:
        known = meanings(layout.table)
        if unknown := sorted(layout.names - known.keys()):
            return f"{layout.table} has no column {', '.join(unknown)}, only {', '.join(known)}"
        return ""
    known_anywhere = {name for table in table_names() for name in meanings(table)}
    if unknown := sorted(layout.names - known_anywhere):
        return (
            f"no table has a column {', '.join(unknown)}; give --table to have its columns listed"
        )
    if not tables_for(layout):
        return f"no one table has the columns {', '.join(sorted(_columns_given(layout)))}"
    return ""


def note_idle_parts(layout: Layout, report: Report) -> None:
    """One import's options reach all its files, so a part that has no use here is no fault."""
    given = _columns_given(layout)
    for option, names in (("--code", layout.codes), ("--pad", layout.pad)):
        for name in sorted(names.keys() - given):
            report.note(f"{option} for {name} is not used, since the table has no such column")
    if layout.ends_exclusive and "last_day" not in given:
        report.note("--ends-exclusive is not used, since the table has no last_day")
    if layout.values == "register" and layout.table != READINGS.name:
        report.note("--values register is not used, since these are not readings")
