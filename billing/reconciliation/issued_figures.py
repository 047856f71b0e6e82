"""Reads a file of figures that another system issued. A bad cell spoils only its own row."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from imports.readers import (
    COLUMNS,
    Body,
    CellReader,
    Grid,
    NumberStyle,
    Options,
    Report,
    date_style,
    grids_of,
    limits,
    number_style,
    refuse,
    squeezed,
)
from leafkit.book import Column, Kind
from leafkit.errors import Refused
from leafkit.sheets import unguarded

_OTHER_SPELLINGS = {
    "subject": {"account", "group", *COLUMNS["account"]},
    "rule": {"ruleid", "rulename"},
    "first_day": COLUMNS["first_day"],
    "last_day": COLUMNS["last_day"],
    "name": {"linename", "lineitem", "item", "figure"},
    "value": {"amount", "issued", "issuedvalue", "billed", "billedvalue"},
}
# The column of our own bill files that tells bills from reversals and control totals.
_RECORD = "record"
# The rows under a header, and where it has each column.
_Table = tuple[Body, dict[str, int]]
_CHECKED = (
    Column("subject", Kind.ACCOUNT),
    Column("rule"),
    Column("first_day", Kind.DAY),
    Column("last_day", Kind.DAY),
    Column("name"),
)


class Issued(NamedTuple):
    """Days are canonical unless `fault` says otherwise. The value is as the file has it."""

    line: str  # with its sheet or member, where the file has several tables
    subject: str
    rule: str
    first_day: str
    last_day: str
    name: str
    value: str
    fault: str
    numbers: NumberStyle

    def amount(self, text: str) -> Decimal:
        """Raises ValueError."""
        return Decimal(CellReader(self.numbers).read(Column("value", Kind.NUMBER), text))


def read_issued(path: Path, name: str, options: Options) -> tuple[list[Issued], list[str]]:
    """The rows of every table in the file, and what was assumed or left out. Raises Refused."""
    tables: dict[str, list[Issued]] = {}
    notices: list[str] = []
    no_header = "has no header with all of Account, Rule, First day, Last day, Name and Value"
    try:
        for report, grids in groupby(grids_of(path, name, options), itemgetter(0)):
            for label, table in _tables(report, (grid for _, grid in grids)):
                if table:
                    tables.setdefault(label, []).extend(_rows(*table))
                    if _RECORD in table[1]:
                        notices.append(f"{label} is a bill file: only its bills are checked")
                else:
                    notices.append(f"{label} is left out, since it {no_header}")
            notices += [str(notice.problem) for notice in report.finish()]
    except OSError as error:
        refuse(name, f"cannot be read: {error.strerror or error}")
    rows = [
        row._replace(line=f"{row.line} of {label}") if len(tables) > 1 else row
        for label, of_table in tables.items()
        for row in of_table
    ]
    if not rows:
        refuse(name, "has a header and no rows to check" if tables else no_header)
    return rows, notices


def _tables(report: Report, grids: Iterator[Grid]) -> Iterator[tuple[str, _Table | None]]:
    """Each sheet is a table. A text file is one, under whichever separator gives it a header."""
    name, first = report.origin.name, next(grids)
    if not first.separator:
        for number, grid in enumerate(chain([first], grids), 1):
            if grid.top:
                yield f"{name}, sheet {number}", _header(grid, report)
        return
    table = next(filter(None, (_header(grid, report) for grid in chain([first], grids))), None)
    if not table and first.damage:
        raise Refused(first.damage)
    yield name, table


def _header(grid: Grid, report: Report) -> _Table | None:
    for line, cells in grid.top:
        spelt = [squeezed(cell) for cell in cells]
        places = {
            column: [at for at, text in enumerate(spelt) if text == squeezed(column)]
            or [at for at, text in enumerate(spelt) if text in others]
            for column, others in _OTHER_SPELLINGS.items()
        }
        if all(places.values()):
            for column, matches in places.items():
                if len(matches) > 1:
                    report.stop(line, f"has {len(matches)} columns that may be {column}; keep one")
            if spelt[:2] == ["record", "batch"]:
                places[_RECORD] = [0]
            return Body(grid, line, cells, report), {name: at for name, [at] in places.items()}
    return None


def _rows(body: Body, places: dict[str, int]) -> Iterator[Issued]:
    days = [places["first_day"], places["last_day"]]
    numbers = number_style(body.sample([places["value"]]), body.grid.separator, body.report)
    reader = CellReader(numbers, date_style(body.sample(days), numbers, body.report))
    for line, cells in body.rows(days, limits.TABLE_ROWS):
        if _RECORD in places and cells[places[_RECORD]] in ("reversal", "total", "end"):
            continue
        texts, faults = [], []
        for column in _CHECKED:
            text = unguarded(cells[places[column.name]])
            try:
                text = reader.read(column, text)
                faults += [] if text else [f"{column.name} is blank"]
            except ValueError as error:
                faults.append(f"{column.name} {error}")
            texts.append(text)
        subject, rule, first_day, last_day, name = texts
        value, fault = cells[places["value"]], "; ".join(faults)
        yield Issued(str(line), subject, rule, first_day, last_day, name, value, fault, numbers)
