"""Reads a table by its layout, whether that was stated, saved or guessed."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from imports.readers import limits
from imports.readers.cells.quantities import UNITS, unit_in, words_of
from imports.readers.cells.spellings import squeezed
from imports.readers.containers.grid import Grid, Record
from imports.readers.formats.meter_files import read_meter_file
from imports.readers.formats.plain_tables import read_table
from imports.readers.formats.prices import read_prices
from imports.readers.formats.registers import ask_about_totals
from imports.readers.formats.streamed_rows import ReadingRows
from imports.readers.layouts.ambiguities import (
    Notes,
    ask_about_readings,
    ask_about_side,
    ask_about_zone,
    check_unused_in_prices,
    check_unused_in_readings,
    check_unused_in_table,
)
from imports.readers.layouts.laid_out_rows import LaidOut
from imports.readers.layouts.meter_columns import MeterColumns, meter_columns, refuse_as_incomplete
from imports.readers.layouts.meter_headings import zone_elsewhere
from imports.readers.layouts.recognise import Recognition, recognise
from imports.readers.layouts.table_headers import (
    WANTED,
    Match,
    best_matches,
    drop_idle_parts,
    is_other_market,
    shapes,
)
from imports.readers.pieces import IntervalChunk, Piece
from imports.readers.report import Report, quoted
from leafkit.book import PRICES, READINGS
from leafkit.errors import Option

# Below this, reading row by row takes less time than importing pyarrow.
FAST_FROM_BYTES = 400_000


def read_grids(grids: list[Grid], report: Report) -> Iterator[Piece]:
    """Reads the first of these views of one table that has a header."""
    yield from _follow(recognise(grids, report), report)
    yield from report.finish()


def _follow(found: Recognition, report: Report) -> Iterator[Piece]:
    grid, header, layout, columns, saved_as = found
    drop_idle_parts(layout, report)
    saved = report.options.saved[header.digest].layout if saved_as else None
    stated = report.given_layout
    report.follow(layout, stated.over(saved) if saved else stated, header.digest, saved_as)
    report.name_layout(map(squeezed, header.cells))
    body, notes = LaidOut(grid, header, layout, report), Notes.read(header.above)
    is_meter_file = layout.table == READINGS.name and not _is_the_books_table(body, notes)
    if is_meter_file:
        body = LaidOut(grid, header, layout, report, titled=True)
    if layout.table in (READINGS.name, PRICES.name):
        ask_about_zone(body, "".join(grid.zones), "its INT96 stamps name no zone, and suggest")
        body.check_footnotes = partial(_check_footnotes, body)
    if is_meter_file:
        return _read_meter_file(body, columns, notes)
    for name, places in body.places.items():
        if len(places) > 1:
            report.stop(header.row, f"more than one column gives {name}", "column")
    at = {name: places[0] for name, places in body.places.items()}
    match = Match(shapes()[layout.table], at, [], len(body.header))
    if layout.table == READINGS.name:
        check_unused_in_readings(body)
        ask_about_readings(body, notes)
        return _read_readings(body, match)
    if layout.table == PRICES.name:
        _check_market(body)
        check_unused_in_prices(body)
        zone = zone_elsewhere(body.header[at["time_stamp"]]) or notes.zone
        if not re.search(r"(?i)eastern|new.?york|local|^e[sdp]?t\b", zone):
            ask_about_zone(body, zone, "says")
        return read_prices(body, match)
    check_unused_in_table(body, match.shape.table)
    return read_table(body, match)


def _check_footnotes(body: LaidOut, records: list[Record]) -> None:
    notes = Notes.read(records)
    ask_about_zone(body, notes.zone, "a note below the table says")
    if body.layout.table == READINGS.name:
        ask_about_readings(body, notes)
        ask_about_side(body, Notes.read([*body.top.above, *records]))


def _is_the_books_table(body: LaidOut, notes: Notes) -> bool:
    """Only its own headings vouch for minutes, kWh and starts, and so allow the quick reader."""
    if body.layout.values == "register" or body.layout.sections:
        return False
    if (notes.zone or notes.of_every_reading) and "withdrawn" not in body.places:
        return False
    # Only the quick reader can withdraw, so mapped withdrawals go to it if they are in kWh.
    headings = [body.header[at] for at in body.places.get("kwh", ())]
    is_kwh = all(unit_in(words_of(text)) in (None, UNITS["kwh"]) for text in headings)
    options = body.report.options
    is_plain = is_kwh and options.unit in ("", "kWh") and options.stamps != "end"
    if "withdrawn" in body.places and body.report.stated.names and is_plain:
        meanings = {at: name for name, places in body.places.items() for at in places}
        header = [meanings.get(at, "") for at in range(len(body.header))]
    else:
        header = [text if at in body.used else "" for at, text in enumerate(body.header)]
    return any(
        {name: [at] for name, at in match.places.items()} == body.places
        for match in best_matches(header, [READINGS.name])
    )


def _check_market(body: LaidOut) -> None:
    titles = [(line, " ".join(cells)) for line, cells in body.top.above]
    headings = [(body.top.row, body.header[at]) for at in (*body.used, *body.unused)]
    for line, text in (*titles, *headings):
        if is_other_market(text):
            body.report.stop(line, f"{quoted(text)} says real-time or hour-ahead prices; {WANTED}")


def _read_meter_file(body: LaidOut, columns: MeterColumns | None, notes: Notes) -> Iterator[Piece]:
    header = body.top
    marks = [*map(squeezed, header.cells), *notes.customer]
    if not header.row:
        # Stored answers are found by these marks, so their spelling stays.
        named = sorted((at, name) for name, places in body.places.items() for at in places)
        first = re.sub("[0-9]+", "9", body.grid.top[len(header.above)][1][0])
        marks = [name.replace("stamp", "time") for _, name in named]
        marks += [*notes.customer, "no header", first]
    body.report.name_layout(marks)
    columns = columns or meter_columns(body) or refuse_as_incomplete(body)
    check_unused_in_readings(body)
    ask_about_readings(body, notes)
    return read_meter_file(body, columns, notes)


def _read_readings(body: LaidOut, match: Match) -> Iterator[Piece]:
    report = body.report
    rows = ReadingRows(body, match)
    body.leave_out(match.others)
    report.overrule("unit", "kWh")
    report.overrule("stamps", "start")
    for option in ("meter", "minutes"):
        given = getattr(report.options, option)
        if given and option in match.places and set(body.sample([match.places[option]])) != {given}:
            report.drop(Option(option), f"each row gives its {option}")
    yield report.recognised(READINGS.name, body.grid.format)
    first, may_be_totals = None, not report.described.values
    for chunk in chain(_chunks(body, rows, match), rows.stream.finish()):
        first = first or chunk
        yield replace(chunk, may_be_totals=may_be_totals)
    if first and may_be_totals and report.has_questions:
        ask_about_totals(first, report)


def _chunks(body: LaidOut, rows: ReadingRows, match: Match) -> Iterator[IntervalChunk]:
    path, is_plain = body.grid.utf8_path, body.is_as_written and not match.missing
    if path and path.stat().st_size >= FAST_FROM_BYTES and body.first_line and is_plain:
        from imports.readers.formats.bulk_readings import FastReader

        yield from FastReader(rows, path).read(body.first_line)
        body.finish()
    else:
        yield from rows.read(body.rows([match.places["start"]], limits.READINGS_ROWS))
